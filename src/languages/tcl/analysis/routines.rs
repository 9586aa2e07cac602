//! The scripts that start with no variables but their parameters: procedures, and what `method`,
//! `ad_proc`, `instproc` and the like define.

use super::File;
use crate::languages::tcl::syntax::{
    Command, Form, Word, is_in_name, line_before, qualifier, split_element, tail, words_at,
};
use crate::text::source::Span;

/// The variables that snit, itcl and itk give to each method.
#[rustfmt::skip]
const IMPLICIT: [&str; 13] = [
    "hull", "itcl_hull", "itcl_options", "itk_component", "itk_interior", "itk_option", "options",
    "self", "selfns", "this", "thiswin", "type", "win",
];

pub(super) struct Routine<'a> {
    /// What stands between its name and its body, or a part of that with the parameters.
    pub head: Span,
    pub body: &'a Word<'a>,
    /// Whether `proc` or `apply` runs it, so that no class or framework lends it variables.
    pub is_plain: bool,
    /// Whether `method` or a library's command defines it, which may be that of any object system.
    pub is_method: bool,
}

impl<'a> File<'a> {
    pub(super) fn routines(&self) -> impl Iterator<Item = Routine<'a>> {
        let plain = self.parts.procedures.iter().map(|&[parameters, body]| Routine {
            head: parameters.span(),
            body,
            is_plain: true,
            is_method: false,
        });
        plain.chain(self.parts.commands().filter_map(definition))
    }

    /// Whether a place such as `opts(-force)` asks for a switch among the parameters of its
    /// routine, which the command that defines that has parsed.
    pub fn is_parsed_switch(&self, place: Span) -> bool {
        let key = split_element(place.of(self.text)).1.filter(|it| it.starts_with('-'));
        key.is_some_and(|key| {
            self.routines().filter(|it| it.body.span().contains(place.start)).any(|it| {
                it.head.of(self.text).split(['{', '}', ' ', '\t', '\n']).any(|word| word == key)
            })
        })
    }

    /// Whether a class, a framework or a procedure further down may give a routine a variable that
    /// it does not declare.
    pub(super) fn may_be_lent(&self, routine: &Routine<'_>, name: &str) -> bool {
        let head = routine.head.of(self.text);
        // The implementation of a callback has the parameters of its contract.
        let is_derived = is_switch_in(head, name) || head.contains("-impl ");
        let lends = |text: &str| {
            !routine.is_plain && declares_member(text, name) || reaches_past_caller(text, name)
        };
        !routine.is_plain
            && (IMPLICIT.contains(&name)
                || is_derived
                || self.is_in_open_class(routine.body.span()))
            || self.any_script_with(name, lends)
    }
}

/// Whether a text gives a name to `upvar` or `uplevel` with a level above the caller's.
fn reaches_past_caller(text: &str, name: &str) -> bool {
    words_at(text, name).any(|at| {
        let mut words = line_before(text, at).split_ascii_whitespace();
        words.any(|word| word.ends_with("upvar") || word.ends_with("uplevel"))
            && words.next().is_some_and(|level| level.parse().is_ok_and(|it: u8| it > 1))
    })
}

/// Whether a text declares a switch that gives a variable, as `-force:boolean` gives `force_p`.
pub(super) fn is_switch_in(text: &str, name: &str) -> bool {
    name.rsplit_once('_').is_some_and(|(stem, _)| text.contains(&format!("-{stem}:")))
}

fn definition<'a>(command: &'a Command<'a>) -> Option<Routine<'a>> {
    let (body, head) = command.words.split_last()?;
    body.body().filter(|_| matches!(command.form, Form::Plain))?;
    let defines = |word: &Word<'_>| {
        let name = tail(word.text);
        (name.ends_with("proc") || name.ends_with("method") || name == "body")
            && !name.starts_with('-')
    };
    let keyword = head.iter().take(2).position(defines)?;
    let [name, .., last] = &head[keyword + 1..] else { return None };
    let is_method = head[keyword].text.ends_with("method")
        || head[keyword].text.ends_with("proc") && !qualifier(head[keyword].text).is_empty();
    let head = Span::new(name.span().end, last.span().end);
    (command.name != "proc").then_some(Routine { head, body, is_plain: false, is_method })
}

/// Whether a text declares a name as classes declare their members. A declaration may list its
/// names on the lines below.
fn declares_member(text: &str, name: &str) -> bool {
    const KEYWORDS: [&str; 7] =
        ["variable", "common", "component", "public", "protected", "private", "declare"];
    const LONGEST: usize = 2048;
    words_at(text, name).filter(|&at| !text[..at].ends_with('$')).any(|at| {
        let mut lines = text[text.floor_char_boundary(at.saturating_sub(LONGEST))..at].rsplit('\n');
        let own = lines.next().unwrap_or_default();
        let continued =
            lines.clone().take_while(|line| line.trim_ascii_end().ends_with('\\')).last();
        let is_list = |line: &str| line.chars().all(|it| is_in_name(it) || it.is_whitespace());
        let opener = lines
            .find(|line| !is_list(line))
            .filter(|it| is_list(own) && it.trim_ascii_end().ends_with('{'));
        let is_routine = |line: &&str| line.contains("method ") || line.contains("proc ");
        let starts = [continued, opener.filter(|it| !is_routine(it)), Some(own)];
        !own.contains('$')
            && starts.iter().flatten().any(|line| KEYWORDS.iter().any(|it| line.contains(it)))
    })
}
