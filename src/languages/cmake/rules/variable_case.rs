//! A tested name that is set only in another case.

use super::misspelt_variable::{finding, unset_names};
use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::Analysis;
use crate::languages::cmake::builtins::variables::is_platform;

pub(super) static RULE: Rule = Rule {
    name: "cmake/variable-case",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/variable-case.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for tested in unset_names(analysis) {
        let name = tested.name;
        let is_one_case = |text: &str| {
            !text.bytes().any(|byte| byte.is_ascii_lowercase())
                || !text.bytes().any(|byte| byte.is_ascii_uppercase())
        };
        // Scripts often keep a lower-case copy of an upper-case setting from outside.
        let is_slip = |other: &str| {
            other.eq_ignore_ascii_case(name)
                && (tested.is_only_from_user || !is_one_case(name) || !is_one_case(other))
        };
        let upper = name.to_ascii_uppercase();
        let meant = if is_platform(&upper) && (tested.is_only_from_user || !is_one_case(name)) {
            Some(upper.as_str())
        } else {
            tested.similar.iter().copied().find(|other| is_slip(other))
        };
        findings.extend(
            meant
                .and_then(|meant| finding(analysis, &RULE, tested, meant))
                .map(|finding| finding.note("variable names are case-sensitive")),
        );
    }
}
