//! A tested name that is set only in another case.

use super::misspelt_variable::once_for_each_name;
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
    let slips = analysis.slips().iter().filter_map(|tested| match &tested.slip {
        Slip::Case(meant) => Some((tested, meant.as_str())),
        _ => None,
    });
    let each = once_for_each_name(analysis, &RULE, slips);
    findings.extend(each.map(|finding| finding.note("variable names are case-sensitive")));
}
