//! What make rejects in every run.

use super::analysis::Analysis;
use crate::diagnostic::Diagnostic;
use crate::make::syntax::Fault;
use crate::rule::{Rule, Severity};

pub(super) static RULE: Rule = Rule {
    name: "make/syntax-error",
    severity: Severity::Error,
    on_by_default: true,
    page: include_str!("../../../rules/make/syntax-error.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let faults = analysis.makefile.faults.iter().filter(|fault| fault.is_certain);
    findings.extend(faults.map(|fault| {
        finding(&RULE, fault).note(format!("make stops with \"{}\"", fault.complaint))
    }));
}

pub(super) fn finding(rule: &'static Rule, fault: &Fault) -> Diagnostic {
    let finding = Diagnostic::new(rule, fault.span, &fault.cause);
    fault.related.into_iter().fold(finding, |finding, (span, text)| finding.label(span, text))
}
