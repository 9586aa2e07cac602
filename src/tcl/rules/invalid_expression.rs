//! Any other expression that Tcl cannot parse.

use super::File;
use crate::diagnostic::{Diagnostic, Edit, Fix};
use crate::rule::{Rule, Severity};
use crate::tcl::syntax::FaultKind;

pub(super) static RULE: Rule = Rule {
    name: "tcl/invalid-expression",
    severity: Severity::Error,
    on_by_default: true,
    page: include_str!("../../../rules/tcl/invalid-expression.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    for (_, fault) in file.faults() {
        if matches!(
            fault.kind,
            FaultKind::Bareword | FaultKind::SingleEquals | FaultKind::BrokenWord
        ) {
            continue;
        }
        let mut finding = Diagnostic::new(&RULE, fault.span, fault.kind.cause())
            .note("Tcl stops with a syntax error when it reaches the expression");
        let meant = match fault.span.of(file.text) {
            "and" | "AND" => Some("&&"),
            "or" | "OR" => Some("||"),
            "'" => {
                finding = finding.help("Tcl has no single quotes; use double quotes");
                None
            }
            _ => None,
        };
        if let Some(meant) = meant {
            finding = finding
                .help(format!("Tcl spells it `{meant}`"))
                .fix(Fix::repair([Edit::replace(fault.span, meant)]));
        }
        findings.push(finding);
    }
}
