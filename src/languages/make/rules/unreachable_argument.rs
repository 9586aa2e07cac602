//! An argument of `$(if)`, `$(or)` or `$(and)` that make never expands.

use super::{bare_variable_name, one_letter_reference};
use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::{Analysis, is_identifier, is_switch_word};
use crate::languages::make::syntax::{Expression, Function};

pub(super) static RULE: Rule = Rule {
    name: "make/unreachable-argument",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/make/unreachable-argument.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for (_, call) in analysis.calls.iter().filter(|(_, call)| call.function.is_conditional()) {
        if !call.conditions().iter().any(|condition| decides_itself(call.function, condition)) {
            continue;
        }
        let Some(outcome) = analysis.verdicts().of_call(call) else { continue };
        let index = if call.function == Function::If { 0 } else { outcome.last_reached };
        let Some(condition) =
            call.conditions().get(index).filter(|it| decides_itself(call.function, it))
        else {
            continue;
        };
        if bare_variable_name::bare_condition(analysis, condition).is_some()
            || one_letter_reference::is_in(analysis, condition)
        {
            continue;
        }
        let (message, note) = match call.function {
            Function::And => {
                ("this argument is always empty", "`and` stops at the first empty argument")
            }
            Function::Or => (
                "this argument is never empty",
                "`or` stops at the first argument that is not empty",
            ),
            _ => (
                "this condition is never empty, and so always true",
                "make has no operators: any text counts as true",
            ),
        };
        let mut finding = Diagnostic::new(&RULE, condition.span, message).note(note);
        if condition.leading_text().starts_with('$') {
            finding =
                finding.help("`$$` is a plain dollar here: write `$(`, or in a template `$$(if`");
        } else if let Some(name) = condition.literal().filter(|text| is_identifier(text)) {
            finding = finding.help(format!("for the variable, write `$({name})`"));
        }
        let dead = call.arguments.get(if call.function == Function::If { 2 } else { index + 1 });
        findings.push(
            dead.iter().fold(finding, |it, dead| it.label(dead.span, "make never expands this")),
        );
    }
}

/// Whether a condition's own text, and not a value, ends the call. A bare `1` is meant to.
fn decides_itself(function: Function, condition: &Expression) -> bool {
    let counts = condition.call().is_some_and(|call| {
        matches!(call.function, Function::Words | Function::Origin | Function::Flavor)
    });
    match function {
        Function::And => condition.parts.is_empty(),
        Function::If if condition.literal().is_some_and(is_switch_word) => false,
        _ => condition.has_words() || counts,
    }
}
