//! The result of a `FIND` as a truth value.

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::{Analysis, Role};
use crate::languages::cmake::eval::Origin;

pub(super) static RULE: Rule = Rule {
    name: "cmake/index-as-boolean",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/index-as-boolean.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for (_, word) in analysis.operands().filter(|(_, word)| word.role == Role::Truth) {
        let (Some(name), Some(value)) =
            (word.variable(), word.value().filter(|value| value.origin == Origin::Index))
        else {
            continue;
        };
        let finding =
            Diagnostic::new(&RULE, word.span, format!("`{name}` is a position, not a truth value"))
                .note("-1, for not found, is true; 0, for found at the start, is false")
                .help(format!("write `{name} GREATER -1`"))
                .fix(Fix::repair([Edit::replace(word.span, format!("{name} GREATER -1"))]));
        findings.push(
            value.place.into_iter().fold(finding, |finding, place| {
                finding.label(place, "the position comes from here")
            }),
        );
    }
}
