//! `X STREQUAL ""`, which is false when X is unset.

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::{Analysis, Role};
use crate::languages::cmake::builtins::variables::is_identifier;
use crate::languages::cmake::eval::{Absence, Origin};

pub(super) static RULE: Rule = Rule {
    name: "cmake/unset-compared-to-empty",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/unset-compared-to-empty.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for (test, word) in analysis.operands() {
        let (Some(name), Some(seen), Some((operator, other))) =
            (word.bare(), word.seen, test.comparison(word))
        else {
            continue;
        };
        let tests_for_empty =
            matches!((operator.word, other.content), ("STREQUAL", "") | ("MATCHES", "^$"));
        let is_checked_here = || {
            test.neighbours(word).any(|other| {
                other.literal == Some(name) && matches!(other.role, Role::Truth | Role::Name)
            })
        };
        let absence = seen.value.absence.filter(|_| seen.may_be_empty && !seen.is_guarded);
        let may_be_unset = seen.value.may_be_unset || absence == Some(Absence::Vanished);
        if !tests_for_empty || !may_be_unset || !is_identifier(name) || is_checked_here() {
            continue;
        }
        let reason = match seen.value.origin {
            Origin::OptionalArgument => "is unset when the caller leaves it out",
            Origin::Removed => "is unset here",
            Origin::Outside | Origin::CommandLine if analysis.is_unset_by_default(name, seen) => {
                "is set nowhere in the project"
            }
            _ if !seen.value.may_be_other => "can be unset here",
            _ => match absence {
                Some(Absence::Skipped) => "is set only in some branches",
                Some(Absence::Vanished) => "is unset when its unquoted value is empty",
                Some(Absence::NoProperty) => "is unset when the property is missing",
                None => continue,
            },
        };
        let finding = Diagnostic::new(
            &RULE,
            word.span,
            format!("`{name}` {reason}, and then does not compare as empty"),
        )
        .note(format!(
            "a bare word that names no variable stands for itself, so CMake compares the text \
             \"{name}\""
        ))
        .help(format!("write `\"${{{name}}}\"`"))
        .fix(Fix::repair([Edit::replace(word.span, format!("\"${{{name}}}\""))]));
        findings.push(
            seen.value
                .place
                .into_iter()
                .fold(finding, |finding, place| finding.label(place, "it gets its value here")),
        );
    }
}
