//! `=` in an expression.

use super::File;
use crate::diagnostic::{Diagnostic, Edit, Fix};
use crate::rule::{Rule, Severity};
use crate::source::Span;
use crate::tcl::syntax::FaultKind;

pub(super) static RULE: Rule = Rule {
    name: "tcl/single-equals",
    severity: Severity::Error,
    on_by_default: true,
    page: include_str!("../../../rules/tcl/single-equals.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    for (site, fault) in file.faults().filter(|(_, fault)| fault.kind == FaultKind::SingleEquals) {
        let rest = Span::new(fault.span.start, site.word.inner_span().end).of(file.text);
        let (written, meant) = match rest.get(..2) {
            Some(written @ "=>") => (written, ">="),
            Some(written @ "=<") => (written, "<="),
            _ => ("=", "=="),
        };
        let span = Span::new(fault.span.start, fault.span.start + written.len());
        findings.push(
            Diagnostic::new(
                &RULE,
                span,
                format!("`{written}` is no operator; `{meant}` was probably meant"),
            )
            .note("Tcl stops with \"incomplete operator\"; an expression cannot assign")
            .fix((!rest.starts_with("=~")).then(|| Fix::repair([Edit::replace(span, meant)]))),
        );
    }
}
