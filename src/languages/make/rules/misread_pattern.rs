//! A pattern of a shell or a regular expression, given to a function that has none such.

use crate::frontend::diagnostic::{Diagnostic, merged};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::Analysis;
use crate::languages::make::syntax::{Call, Function, words};

pub(super) static RULE: Rule = Rule {
    name: "make/misread-pattern",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/make/misread-pattern.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let found = analysis.calls.iter().filter_map(|(_, call)| misread(call));
    findings.extend(merged(found.map(|it| (it.help.clone(), it)), |_| "so here".into()));
}

fn misread(call: &Call) -> Option<Diagnostic> {
    let [sought, within] = call.arguments.as_slice() else { return None };
    let function = call.function.name();
    // A mark by itself is sought for its own sake.
    let has_letters = |word: &&str| {
        word.bytes().filter(u8::is_ascii_alphanumeric).count() > 1 || word.starts_with("*.")
    };
    let find = |text: Option<&str>, is_wanted: fn(&str) -> bool| {
        words(text?)
            .filter(has_letters)
            .find(|it| is_wanted(it) && !it.contains('\\') && !is_placeholder(it))
            .map(str::to_owned)
    };
    let is_glob =
        |word: &str| (word.starts_with('*') || word.ends_with('*')) && !word.contains('%');
    let (place, message, help) = match call.function {
        Function::Filter | Function::FilterOut => {
            if let Some(word) = find(sought.literal(), is_glob) {
                (
                    sought,
                    format!("to `{function}`, the `*` of `{word}` is a plain character"),
                    "write `%` for any text",
                )
            } else if let Some(word) =
                find(sought.literal(), |it| it.starts_with('%') && it.ends_with('%'))
            {
                (
                    sought,
                    format!("only the first `%` of `{word}` stands for any text"),
                    "use `$(findstring)` for a part of a word",
                )
            } else if let Some(word) = find(sought.literal(), |it| it.contains('|')) {
                (
                    sought,
                    format!("to `{function}`, the `|` of `{word}` is a plain character"),
                    "separate the choices with blanks",
                )
            } else {
                let word = find(within.literal().filter(|_| sought.literal().is_none()), |it| {
                    it.starts_with('%') || it.ends_with('%')
                })?;
                (
                    within,
                    format!("`{word}` is a pattern only in the first argument of `{function}`"),
                    "swap the arguments",
                )
            }
        }
        Function::Findstring => {
            let word = find(sought.literal(), |it| {
                it.starts_with(['%', '*']) || it.ends_with(['%', '*'])
            })?;
            (
                sought,
                format!("`findstring` has no wildcards, and looks for `{word}` as it stands"),
                "leave the wildcard out, or use `$(filter)` with `%`",
            )
        }
        _ => return None,
    };
    Some(Diagnostic::new(&RULE, place.span, message).help(help))
}

/// `%NAME%` marks a gap in a text.
fn is_placeholder(word: &str) -> bool {
    word.starts_with('%')
        && word.ends_with('%')
        && !word.contains(|it: char| it.is_ascii_lowercase())
}
