//! A generator expression in a condition, which runs long before those are evaluated.

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::{Analysis, Role};
use crate::languages::cmake::builtins::variables::is_identifier;
use crate::languages::cmake::syntax::shape::Class;

pub(super) static RULE: Rule = Rule {
    name: "cmake/generator-expression",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/generator-expression.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for (test, word) in analysis.operands() {
        let is_written = word.content.starts_with("$<") && word.content.ends_with('>');
        let is_misused = match (word.role, test.comparison(word)) {
            (Role::Truth, _) => {
                is_written
                    || word
                        .value()
                        .and_then(|value| value.only().flatten())
                        .is_some_and(is_boolean_expression)
            }
            // Comparing a variable with the expression's own text is a way to look for it.
            (_, Some((operator, other))) => {
                is_written
                    && operator.class != Class::InList
                    && other.literal.is_some_and(|text| {
                        other.is_quoted
                            || !is_identifier(text)
                            || (word.index < other.index && !analysis.surroundings.may_set(text))
                    })
            }
            (Role::Subject(_), _) => word.content.contains("$<"),
            _ => false,
        };
        if is_misused {
            findings.push(
                Diagnostic::new(
                    &RULE,
                    word.span,
                    "a generator expression is only text when a condition runs",
                )
                .note(
                    "it is evaluated at generation time, after the whole script; here its result \
                     plays no part",
                )
                .help(
                    "test a variable, or move the choice into the expression: \
                     `$<$<CONFIG:Debug>:...>`",
                ),
            );
        }
    }
}

fn is_boolean_expression(text: &str) -> bool {
    let kinds = [
        "BOOL",
        "AND",
        "OR",
        "NOT",
        "CONFIG",
        "STREQUAL",
        "EQUAL",
        "PLATFORM_ID",
        "CXX_COMPILER_ID",
        "C_COMPILER_ID",
        "TARGET_EXISTS",
    ];
    text.ends_with('>')
        && text
            .strip_prefix("$<")
            .and_then(|rest| rest.split_once(':'))
            .is_some_and(|(kind, _)| kinds.contains(&kind))
}
