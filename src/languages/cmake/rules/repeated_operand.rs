//! The same operand twice in one `AND` or `OR` chain.

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::Analysis;

pub(super) static RULE: Rule = Rule {
    name: "cmake/repeated-operand",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/repeated-operand.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for (later, earlier) in analysis.tests.iter().filter_map(|test| test.facts.repeated_operand) {
        findings.push(
            Diagnostic::new(
                &RULE,
                later,
                "this repeats an earlier operand, and so changes nothing",
            )
            .label(earlier, "the same test")
            .help("test what was meant here, or remove it"),
        );
    }
}
