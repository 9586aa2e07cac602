//! A script that Tcl cannot split into commands and words.

use super::File;
use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::syntax::ErrorKind;

pub(super) static RULE: Rule = Rule {
    name: "tcl/syntax-error",
    severity: Severity::Error,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/syntax-error.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    // After a brace that is never closed, or that `else{` hides, what closes what is a guess.
    let errors = &file.tree.errors;
    let unclosed = errors.iter().filter(|error| error.kind == ErrorKind::UnclosedBrace);
    let words = file.parts.controls.iter().flat_map(|command| &command.words);
    let hidden = words.filter(|word| word.text.ends_with('{') && word.glued_keyword().is_some());
    let doubt = unclosed.map(|error| error.span.start).chain(hidden.map(|word| word.start)).min();
    for error in errors {
        if error.kind == ErrorKind::StrayBrace
            && doubt.is_some_and(|start| start < error.span.start)
        {
            continue;
        }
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
