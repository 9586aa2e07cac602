//! A pattern of a shell or a regular expression, given to a function that has none such.

use crate::frontend::diagnostic::{Diagnostic, merged};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::Analysis;
use crate::languages::make::syntax::{Call, Expression, Function, words};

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

fn misread<'a>(call: &'a Call) -> Option<Diagnostic> {
    let [sought, within] = call.arguments.as_slice() else { return None };
    let function = call.function.name();
    // A mark by itself is sought for its own sake.
    let has_letters = |word: &&str| {
        word.bytes().filter(u8::is_ascii_alphanumeric).count() > 1 || word.starts_with("*.")
    };
    let find = |text: &'a Expression, is_wanted: fn(&str) -> bool| {
        words(text.literal()?)
            .filter(has_letters)
            .find(|it| is_wanted(it) && !it.contains('\\') && !is_placeholder(it))
    };
    let finding = |place: &Expression, message: String, help: &str| {
        Some(Diagnostic::new(&RULE, place.span, message).help(help))
    };
    if call.function == Function::Findstring {
        let word = find(sought, |it| it.starts_with(['%', '*']) || it.ends_with(['%', '*']))?;
        let message = format!("`findstring` has no wildcards, and looks for `{word}` as it stands");
        return finding(sought, message, "leave the wildcard out, or use `$(filter)` with `%`");
    }
    if !matches!(call.function, Function::Filter | Function::FilterOut) {
        return None;
    }
    if sought.literal().is_none() {
        let word = find(within, |it| it.starts_with('%') || it.ends_with('%'))?;
        let message = format!("`{word}` is a pattern only in the first argument of `{function}`");
        return finding(within, message, "swap the arguments");
    }
    let is_glob = |it: &str| (it.starts_with('*') || it.ends_with('*')) && !it.contains('%');
    if let Some(word) = find(sought, is_glob) {
        let message = format!("to `{function}`, the `*` of `{word}` is a plain character");
        return finding(sought, message, "write `%` for any text");
    }
    if let Some(word) = find(sought, |it| it.starts_with('%') && it.ends_with('%')) {
        let message = format!("only the first `%` of `{word}` stands for any text");
        return finding(sought, message, "use `$(findstring)` for a part of a word");
    }
    let word = find(sought, |it| it.contains('|'))?;
    let message = format!("to `{function}`, the `|` of `{word}` is a plain character");
    finding(sought, message, "separate the choices with blanks")
}

/// `%NAME%` marks a gap in a text.
fn is_placeholder(word: &str) -> bool {
    word.starts_with('%')
        && word.ends_with('%')
        && !word.contains(|it: char| it.is_ascii_lowercase())
}
