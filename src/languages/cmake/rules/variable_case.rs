//! A tested name that is set only in another case.

use super::misspelt_variable::finding;
use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::Analysis;
use crate::languages::cmake::analysis::unset_names::Slip;

pub(super) static RULE: Rule = Rule {
    name: "cmake/variable-case",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/variable-case.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for tested in analysis.slips() {
        if let Slip::Case(meant) = &tested.slip {
            let finding = finding(analysis, &RULE, tested, meant);
            findings.push(finding.note("variable names are case-sensitive"));
        }
    }
}
