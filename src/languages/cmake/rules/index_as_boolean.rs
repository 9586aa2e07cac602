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
    for (test, word) in analysis.operands().filter(|(_, word)| word.role == Role::Truth) {
        let (Some(name), Some(value)) =
            (word.variable(), word.value().filter(|value| value.origin == Origin::Index))
        else {
            continue;
        };
        // Beside a comparison with -1, the test is one for the first position.
        if test.neighbours(word).any(|other| other.variable() == Some(name)) {
            continue;
        }
        // `NOT position` is also a way to ask whether a text starts with another.
        let is_negated = test.words[..word.index]
            .iter()
            .rfind(|before| before.content != "(")
            .is_some_and(|before| before.content == "NOT");
        let may_mean_start =
            is_negated && analysis.source_of(value).is_none_or(|source| source.builtin != "list");
        let fix = (!may_mean_start && test.can_name(name))
            .then(|| Fix::repair([Edit::replace(word.span, format!("{name} GREATER -1"))]));
        let finding = Diagnostic::new(
            &RULE,
            word.span,
            format!("`{name}` is a position, not a truth value"),
        )
        .note("-1, for not found, is true; 0, for found at the start, is false")
        .help(format!(
            "write `{name} GREATER -1` for found, or `{name} EQUAL 0` for found at the start"
        ))
        .fix(fix);
        findings.push(
            value.place.into_iter().fold(finding, |finding, place| {
                finding.label(place, "the position comes from here")
            }),
        );
    }
}
