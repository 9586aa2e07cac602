//! Scripts in the arguments of commands whose grammar is not known. They are linted, and never
//! laid out, since a guess may be wrong.

use rustc_hash::FxHashSet;

use super::parser::{Context, Parser};
use super::reach::ANY_NAMESPACE;
use super::{Block, Command, Form, Quoting, Role, Runs, Word};
use crate::languages::tcl::builtins::commands::is_known;

impl<'a> Parser<'a> {
    /// Reads the braced arguments that plainly are scripts.
    pub(super) fn guess_scripts(&mut self, name: &str, words: &mut [Word<'a>]) {
        let variable = words.get(1).and_then(Word::literal);
        for word in words.iter_mut().skip(1) {
            let is_candidate = word.quoting == Quoting::Braced
                && matches!(word.role, Role::Data)
                && !word.is_broken
                && !word.expands
                && has_test(word.inner());
            if is_candidate && self.may_run_argument(name, variable) {
                self.guess(word);
            }
        }
    }

    /// The other built-in commands take data, which is often a template for a script.
    fn may_run_argument(&self, name: &str, first: Option<&str>) -> bool {
        match name {
            "set" => first.is_some_and(|name| {
                self.run_variables.get_or_init(|| run_variables(self.text)).contains(name)
            }),
            "after" | "bind" | "body" | "class" | "eval" | "namespace" | "package" | "proc"
            | "test" | "time" | "trace" | "uplevel" => true,
            _ => !is_known(name),
        }
    }

    fn guess(&mut self, word: &mut Word<'a>) {
        let mark = self.mark();
        // It may be a callback of Tk, or a test of a script that is wrong on purpose.
        let context = Context {
            namespace: ANY_NAMESPACE,
            in_binding: true,
            in_test: true,
            in_procedure: true,
            ..self.code_context()
        };
        self.script(word, Runs::AsBinding, context);
        if self.errors.len() == mark.errors && word.body().is_some_and(|body| is_code(&body.block))
        {
            self.guessed.push(word.span());
        } else {
            self.rewind(mark);
            word.role = Role::Data;
        }
    }
}

/// Whether a text has a test that is written as only Tcl writes one.
pub(in crate::languages::tcl) fn has_test(text: &str) -> bool {
    memchr::memchr2_iter(b'{', b'[', text.as_bytes()).any(|opener| {
        let gap = text[..opener].trim_end_matches('!');
        let before = gap.trim_end_matches([' ', '\t']);
        let keyword = ["if", "while", "for"].iter().find_map(|word| before.strip_suffix(word));
        before.len() < gap.len()
            && keyword.is_some_and(|rest| {
                let rest = rest.trim_end_matches([' ', '\t']);
                rest.is_empty() || rest.ends_with(['\n', '{', ';'])
            })
    })
}

/// Prose, markup and other languages can be split into commands too, but few of those look right.
pub(in crate::languages::tcl) fn is_code(block: &Block<'_>) -> bool {
    let is_name = |command: &Command<'_>| {
        let word = &command.words[0];
        let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"_:.-".contains(&byte);
        word.substitutes() && word.text.starts_with(['$', '['])
            || matches!(command.form, Form::Misshapen)
            || word.text.bytes().all(is_plain) && !word.text.ends_with([':', '.'])
    };
    let is_prose = |command: &&Command<'_>| {
        let is_word = |word: &Word<'_>| {
            word.text
                .trim_end_matches([',', '.', ':'])
                .bytes()
                .all(|byte| byte.is_ascii_alphabetic())
        };
        !is_known(command.name) && command.words.len() > 4 && command.words.iter().all(is_word)
    };
    block.commands.iter().all(is_name)
        && block.commands.iter().filter(is_prose).count() * 4 < block.commands.len()
}

/// The variables that a file runs as they are, as in `eval $script`.
fn run_variables(text: &str) -> FxHashSet<&str> {
    let runs = |line: &&str| {
        ["eval ", "uplevel ", "catch $", "proc "].iter().any(|command| line.contains(command))
            && !["subst", "map", "format"].iter().any(|command| line.contains(command))
    };
    let words = text.lines().filter(runs).flat_map(|line| line.split([' ', '\t', ']', '}']));
    words.filter_map(|word| word.strip_prefix('$')).collect()
}
