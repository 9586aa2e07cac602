//! A script that Tcl cannot split into commands and words.

use super::File;
use crate::diagnostic::{Diagnostic, Edit, Fix};
use crate::rule::{Rule, Severity};
use crate::tcl::syntax::ErrorKind;

pub(super) static RULE: Rule = Rule {
    name: "tcl/syntax-error",
    severity: Severity::Error,
    on_by_default: true,
    page: include_str!("../../../rules/tcl/syntax-error.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    let mut is_open = false;
    for error in &file.tree.errors {
        // Once a brace is left open, which of the later ones closes what is a guess.
        if is_open && error.kind == ErrorKind::StrayBrace {
            continue;
        }
        is_open |= error.kind == ErrorKind::UnclosedBrace;
        let finding = Diagnostic::new(&RULE, error.span, error.kind.cause());
        findings.push(match error.kind {
            ErrorKind::TextAfterBrace => {
                let is_word = file.text[error.span.start..]
                    .starts_with(|next: char| next == '{' || next.is_ascii_alphabetic());
                finding
                    .note("Tcl stops with \"extra characters after close-brace\"")
                    .help("separate the two words with a blank")
                    .fix(is_word.then(|| Fix::repair([Edit::insert(error.span.start, " ")])))
            }
            ErrorKind::TextAfterQuote => finding
                .note("Tcl stops with \"extra characters after close-quote\"")
                .help("write `\\\"` for a quote inside a string"),
            ErrorKind::UnclosedBrace => {
                finding.note("inside braces, Tcl also counts the braces in comments and strings")
            }
            ErrorKind::StrayBrace => finding.note("Tcl looks for a command called `}`"),
            ErrorKind::PatternWithoutBody => {
                finding.note("Tcl stops with \"extra switch pattern with no body\"")
            }
            _ => finding,
        });
    }
}
