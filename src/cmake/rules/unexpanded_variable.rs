//! A variable's bare name where CMake looks nothing up.

use crate::cmake::analysis::{Analysis, Role};
use crate::cmake::eval::Origin;
use crate::cmake::shape::Class;
use crate::cmake::variables::is_identifier;
use crate::diagnostic::{Diagnostic, Edit, Fix};
use crate::rule::{Rule, Severity};

pub(super) static RULE: Rule = Rule {
    name: "cmake/unexpanded-variable",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../rules/cmake/unexpanded-variable.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for (test, word) in analysis.operands() {
        let Some(name) = word.literal.filter(|name| is_identifier(name)) else { continue };
        let is_parameter = word.seen.is_some_and(|seen| seen.value.origin == Origin::Parameter);
        let is_constant_like =
            name.contains('_') && !name.bytes().any(|byte| byte.is_ascii_lowercase());
        let (is_variable, kind) = match word.role {
            Role::Subject(operator) if operator.class == Class::Existence => {
                (is_parameter && !word.is_quoted, "name")
            }
            Role::Subject(_) => (
                word.names_a_set_variable()
                    || analysis.surroundings.sets(name)
                    || (is_constant_like && !word.is_quoted)
                    || name.starts_with("CMAKE_"),
                "path",
            ),
            Role::Regex => (
                !word.is_quoted
                    && word.names_a_set_variable()
                    && (name.contains('_') || is_parameter),
                "regular expression",
            ),
            _ => continue,
        };
        if !is_variable {
            continue;
        }
        let operator = match word.role {
            Role::Subject(operator) => operator.word,
            _ => test.words[word.index - 1].content,
        };
        findings.push(
            Diagnostic::new(&RULE, word.span, format!("`{operator}` does not look `{name}` up"))
                .note(format!("it takes the word \"{name}\" itself for the {kind}"))
                .help(format!("write `\"${{{name}}}\"`"))
                .fix(Fix::repair([Edit::replace(word.span, format!("\"${{{name}}}\""))])),
        );
    }
}
