//! What the repository says of a name apart from reading and writing it.

use memchr::memmem;

use super::Surroundings;
use super::reads::each_read;
use crate::languages::cmake::syntax::{File, lex};

/// How strongly the other places of a word suggest that the variable comes from outside.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::languages::cmake) enum Hearsay {
    None,
    /// A script has it in a comment.
    Remark,
    /// It stands in an argument, or in a file that is no script.
    Text,
    /// Something gives it a value, as `-DNAME=1` does, or a `set(NAME` in a document.
    Given,
}

impl Surroundings<'_> {
    /// This reads the whole repository.
    pub fn hearsay(&self, name: &str) -> Hearsay {
        let (files, strongest) = (&self.script.project.files, self.hearsay_of_scripts(name));
        let Some(model) = self.model().filter(|_| strongest < Hearsay::Given) else {
            return strongest;
        };
        let texts = model.other_files_with(name).into_iter().filter_map(|it| files.read_words(it));
        let in_text = |text: Vec<u8>| match places(&text, name).any(|at| gives(&text, at, name)) {
            true => Hearsay::Given,
            false => Hearsay::Text,
        };
        texts.map(in_text).fold(strongest, Hearsay::max)
    }

    pub fn hearsay_of_scripts(&self, name: &str) -> Hearsay {
        let mut known = self.hearsay.borrow_mut();
        *known.entry(name.to_owned()).or_insert_with(|| self.search_scripts(name))
    }

    fn search_scripts(&self, name: &str) -> Hearsay {
        let texts = self.model().into_iter().flat_map(|model| model.texts_with(name));
        texts
            .map(|text| in_script(&lex(&text), name))
            .fold(in_script(self.file, name), Hearsay::max)
    }

    /// Whether another script hands the variable to a run of CMake that it starts.
    pub fn is_handed_over(&self, name: &str) -> bool {
        self.model().into_iter().flat_map(|model| model.texts_with(name)).any(|text| {
            let (file, text) = (lex(&text), text.as_bytes());
            places(text, name).any(|at| {
                text[..at].trim_ascii_end().ends_with(b"-D")
                    && !file.comments.iter().any(|it| it.contains(at))
            })
        })
    }
}

fn in_script(file: &File<'_>, name: &str) -> Hearsay {
    let (text, mut accesses) = (file.text.as_bytes(), Vec::new());
    let command_at = |at| file.commands.partition_point(|it| it.name.start <= at).checked_sub(1);
    let mut commands: Vec<_> = places(text, name).filter_map(command_at).collect();
    commands.dedup();
    for command in commands.into_iter().map(|id| &file.commands[id]) {
        if command.ends_body() && command.builtin != "elseif" {
            // A closer repeats its condition, in its arguments or in a comment.
            let rest = &text[command.name.start..];
            let line = rest.iter().take(256).take_while(|&&byte| byte != b'\n').count();
            accesses
                .push(command.name.start..command.parentheses.end.max(command.name.start + line));
        } else if let ("set" | "unset", [first, ..]) = (command.builtin, file.arguments(command)) {
            accesses.push(first.span.start..first.span.end);
        }
        each_read(file, command, |read, span| {
            accesses.extend((read == name).then_some(span.start..span.end))
        });
    }
    let is_for_the_compiler = |at: usize| {
        command_at(at)
            .map(|id| &file.commands[id])
            .is_some_and(|it| it.parentheses.contains(at) && it.defines_macros())
    };
    let at_place = |at: usize| {
        let access = accesses.partition_point(|access| access.end <= at);
        let comment = file.comments.partition_point(|comment| comment.end <= at);
        match () {
            () if accesses.get(access).is_some_and(|it| it.contains(&at)) => Hearsay::None,
            () if gives(text, at, name) && !is_for_the_compiler(at) => Hearsay::Given,
            () if file.comments.get(comment).is_some_and(|it| it.contains(at)) => Hearsay::Remark,
            () => Hearsay::Text,
        }
    };
    places(text, name).map(at_place).max().unwrap_or(Hearsay::None)
}

/// Where the text has the name as a word of its own.
fn places<'t>(text: &'t [u8], name: &'t str) -> impl Iterator<Item = usize> + 't {
    let is_in_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
    memmem::find_iter(text, name).filter(move |&at| {
        !text.get(at + name.len()).is_some_and(is_in_word)
            && (!text[..at].last().is_some_and(is_in_word) || text[..at].ends_with(b"-D"))
    })
}

fn gives(text: &[u8], at: usize, name: &str) -> bool {
    let (before, after) = (&text[..at], &text[at + name.len()..]);
    let follows = |start: &str| {
        let end = before.len().checked_sub(start.len()).map(|from| &before[from..]);
        end.is_some_and(|end| end.eq_ignore_ascii_case(start.as_bytes()))
    };
    // A lower-case word before `=` is as likely a variable of another language.
    let is_setting = name.bytes().any(|byte| byte.is_ascii_uppercase())
        && ["=", ":BOOL", ":STRING", ":PATH", ":FILEPATH", "\":", "':", "\"]", "']"]
            .iter()
            .any(|end| after.starts_with(end.as_bytes()));
    is_setting || ["-D", "-D ", "set(", "set (", "set( "].into_iter().any(follows)
}
