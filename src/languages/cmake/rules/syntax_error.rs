//! Text that CMake refuses to parse.

use crate::frontend::diagnostic::{Diagnostic, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::Analysis;

pub(super) static RULE: Rule = Rule {
    name: "cmake/syntax-error",
    severity: Severity::Error,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/syntax-error.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for error in &analysis.file.errors {
        let mut finding = Diagnostic::new(&RULE, error.span, &error.cause)
            .note("CMake stops before it runs any command of this file");
        if let Some((span, text)) = error.label {
            finding = finding.label(span, text);
        }
        findings.push(finding.fix(error.repair.clone().map(|edit| Fix::repair([edit]))));
    }
}
