//! A variable's bare name where CMake looks nothing up.

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::{Analysis, Role, Test, Word};
use crate::languages::cmake::builtins::variables::is_identifier;
use crate::languages::cmake::eval::Origin;
use crate::languages::cmake::syntax::shape::Class;

pub(super) static RULE: Rule = Rule {
    name: "cmake/unexpanded-variable",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/unexpanded-variable.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for (test, word) in analysis.operands() {
        let Some(name) = word.literal.filter(|name| is_identifier(name)) else { continue };
        let is_parameter = word.seen.is_some_and(|seen| seen.value.origin == Origin::Parameter);
        let is_constant_like =
            name.contains('_') && !name.bytes().any(|byte| byte.is_ascii_lowercase());
        let (is_variable, kind) = match word.role {
            Role::Subject(operator) if operator.class == Class::Existence => {
                (!word.is_quoted && (is_parameter || holds_a_name(analysis, test, word)), "name")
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
                    && !word.is_switch()
                    && (name.contains('_') || is_parameter || holds_a_pattern(word)),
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
                .severity(if analysis.only_makes_a_folder(test) {
                    Severity::Note
                } else {
                    RULE.severity
                })
                .note(format!("it takes the word \"{name}\" itself for the {kind}"))
                .help(format!("write `\"${{{name}}}\"`"))
                .fix(Fix::repair([Edit::replace(word.span, format!("\"${{{name}}}\""))])),
        );
    }
}

/// Whether the branch goes on to use the variable's value as a target, and never its name.
fn holds_a_name(analysis: &Analysis<'_>, test: &Test<'_>, word: &Word<'_>) -> bool {
    const NEARBY: usize = 8;
    let file = analysis.file;
    let first_arguments = || {
        let following = file.commands[test.id..test.block.inside.end].iter().skip(1).take(NEARBY);
        following
            .filter(|command| {
                command.builtin.contains("target") || command.builtin.starts_with("add_")
            })
            .flat_map(|command| file.arguments(command).iter().take(2))
    };
    word.names_a_set_variable()
        && first_arguments().any(|&argument| file.sole_reference(argument) == word.literal)
        && first_arguments().all(|&argument| file.literal(argument) != word.literal)
}

fn holds_a_pattern(word: &Word<'_>) -> bool {
    let text = word.value().and_then(|value| value.only().flatten());
    text.is_some_and(|text| text.contains(['^', '$', '*', '|', '[']))
}
