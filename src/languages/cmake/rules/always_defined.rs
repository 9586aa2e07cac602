//! `DEFINED` of a variable that always is.

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::{Analysis, Role};
use crate::languages::cmake::eval::Origin;

pub(super) static RULE: Rule = Rule {
    name: "cmake/always-defined",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/always-defined.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for (test, word) in analysis.operands().filter(|(_, word)| word.role == Role::Name) {
        let (Some(name), Some(value)) = (word.bare(), word.value()) else { continue };
        // Beside a test of the value it is only a precaution.
        if test.neighbours(word).any(|other| other.variable() == Some(name)) {
            continue;
        }
        let reason = match value.origin {
            Origin::Switch => "it is defined whether it is on or off",
            Origin::Parameter => "a function's parameter is defined even when it is empty",
            Origin::Found => "a search that fails sets it to `...-NOTFOUND`",
            Origin::CacheEntry if !value.may_be_unset => {
                "the cache entry exists even when it is empty"
            }
            _ => continue,
        };
        let finding = Diagnostic::new(&RULE, word.span, format!("`{name}` is always defined here"))
            .note(reason)
            .help(format!("test `{name}` itself, without `DEFINED`"));
        findings.push(
            value
                .place
                .into_iter()
                .fold(finding, |finding, place| finding.label(place, "defined here")),
        );
    }
}
