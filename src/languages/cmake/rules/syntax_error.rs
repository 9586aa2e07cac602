//! Text that CMake refuses to parse.

use super::causes::first_for_all;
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
    let errors = &analysis.file.errors;
    let each = errors.iter().map(|error| {
        let finding = Diagnostic::new(&RULE, error.span, &error.cause)
            .note("CMake stops before it runs any command of this file");
        error.label.into_iter().fold(finding, |finding, (span, text)| finding.label(span, text))
    });
    // What follows a first error may be its effect, so it is mended only if all of it can be.
    let edits: Option<Vec<_>> = errors.iter().map(|error| error.repair.clone()).collect();
    findings.extend(first_for_all(each).map(|first| first.fix(edits.map(Fix::repair))));
}
