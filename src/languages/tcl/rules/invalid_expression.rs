//! Any other expression that Tcl cannot parse.

use super::File;
use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::syntax::FaultKind;
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "tcl/invalid-expression",
    severity: Severity::Error,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/invalid-expression.md"),
};

/// Operators of other languages, each with the one that Tcl has.
const FOREIGN: [(&str, &str); 16] = [
    ("and", "&&"),
    ("AND", "&&"),
    ("or", "||"),
    ("OR", "||"),
    ("not in", "ni"),
    ("<>", "!="),
    ("neq", "ne"),
    ("equals", "eq"),
    ("equal", "eq"),
    ("mod", "%"),
    ("-eq", "=="),
    ("-ne", "!="),
    ("-lt", "<"),
    ("-gt", ">"),
    ("-le", "<="),
    ("-ge", ">="),
];

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    use FaultKind::{Bareword, BrokenWord, SingleEquals};
    let unbraced = file.unbraced_faults().iter().copied().filter(|fault| {
        matches!(fault.kind, FaultKind::UnclosedParenthesis | FaultKind::StrayParenthesis)
            || foreign_operator(file.text, fault.span).is_some()
    });
    for fault in file.faults().map(|(_, fault)| fault).chain(unbraced) {
        if matches!(fault.kind, Bareword | SingleEquals | BrokenWord) {
            continue;
        }
        let general = Diagnostic::new(&RULE, fault.span, fault.kind.cause());
        let finding = match (foreign_operator(file.text, fault.span), fault.span.of(file.text)) {
            (Some((span, meant)), _) => Diagnostic::new(
                &RULE,
                span,
                format!("`{}` is spelt `{meant}` in Tcl", span.of(file.text)),
            )
            .fix(Fix::repair([Edit::replace(span, meant)])),
            (None, "'" | "“" | "”" | "‘" | "’") => {
                general.help("quote text with plain double quotes")
            }
            (None, "." | "/" | "*") => {
                general.help("if this is part of a text, put the text in double quotes")
            }
            (None, _) => general,
        };
        findings.push(finding.note("Tcl stops with a syntax error when it reaches the expression"));
    }
}

/// The foreign operator that a fault lies in. Tcl takes the start of `<>` and `-eq` for its own.
fn foreign_operator(text: &str, fault: Span) -> Option<(Span, &'static str)> {
    FOREIGN.into_iter().find_map(|(written, meant)| {
        let start = fault.start.checked_sub(usize::from(written.starts_with(['<', '-'])))?;
        let span = Span::new(start, start + written.len());
        (span.of(text) == written && fault.end <= span.end).then_some((span, meant))
    })
}
