//! A guard that is meant to protect an expansion in the same condition.

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::{Analysis, Role, Test, Word};
use crate::languages::cmake::eval::Origin;

pub(super) static RULE: Rule = Rule {
    name: "cmake/no-short-circuit",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/no-short-circuit.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for (test, word) in analysis.operands() {
        let Some(guard) = failed_guard(test, word) else { continue };
        findings.push(
            Diagnostic::new(
                &RULE,
                word.span,
                format!(
                    "`{}` is expanded before any test runs, so the guard does not protect it",
                    word.content
                ),
            )
            .label(guard.span, "this guard")
            .note(
                "when the value is empty the argument vanishes, and CMake rejects or misreads \
                 what is left",
            )
            .help(format!("write `\"{}\"`", word.content))
            .fix(super::vanishing_expansion::repair(test, word)),
        );
    }
}

/// The earlier word of the condition that tests whether this word's variable has a value.
pub(super) fn failed_guard<'t, 'a>(test: &'t Test<'a>, word: &Word<'a>) -> Option<&'t Word<'a>> {
    let seen = word
        .seen
        .filter(|seen| !word.is_quoted && seen.may_be_empty && word.role != Role::Truth)?;
    // A parameter's value is often a variable's name, which is never empty.
    let name = word
        .reference
        .or(word.environment_reference().and(word.content.get(1..)))
        .filter(|_| seen.value.origin != Origin::Parameter)?;
    let tests_it = |guard: &&Word<'_>| {
        guard.index < word.index
            && (guard.role == Role::Truth || (guard.role == Role::Name && seen.value.may_be_unset))
            && guard.literal == Some(name)
    };
    test.neighbours(word).find(tests_it).filter(|_| test.breaks_with(word, &[]))
}
