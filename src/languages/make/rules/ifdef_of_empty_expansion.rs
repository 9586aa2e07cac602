//! `ifdef` of a variable whose text is not empty, though its value can be.

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::{Analysis, Tested};
use crate::languages::make::builtins::variables::is_automatic;
use crate::languages::make::eval::Assigned;
use crate::languages::make::syntax::{Function, Line, Operator, Part};

pub(super) static RULE: Rule = Rule {
    name: "make/ifdef-of-empty-expansion",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/make/ifdef-of-empty-expansion.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for (tested, operand) in analysis.definedness_tests() {
        let test = tested.test;
        let Some((name, subject)) = operand.literal().zip(analysis.subject(test)) else { continue };
        let is_hollow = |assigned: &Assigned| {
            assigned.is_defined && assigned.values.iter().any(|case| !case.is_filled)
        };
        let Some(first) = subject.assignments.first() else { continue };
        if subject.may_be_unset
            || !subject.assignments.iter().all(is_hollow)
            || !analysis.searches.grant_one()
            || is_macro(analysis, name)
            || expects_output(analysis, tested, name)
            || is_derived_default(analysis, name)
        {
            continue;
        }
        let mended =
            format!("{} ($(strip $({name})),)", if test.is_negated { "ifeq" } else { "ifneq" });
        let message = format!("`{name}` counts as defined even when it expands to nothing");
        let result = !test.is_negated;
        let finding = Diagnostic::new(&RULE, test.whole(), message)
            .label(first.place, "this text is not empty")
            .note(format!("make does not expand the value here, so by default this is {result}"))
            .help(format!("write `{mended}`"));
        findings.push(finding.fix(Fix::repair([Edit::replace(test.whole(), mended)])));
    }
}

/// Whether the variable is text to run elsewhere, so that the test asks only if there is any.
fn is_macro(analysis: &Analysis<'_>, name: &str) -> bool {
    let lines = analysis.usage(name).into_iter().flat_map(|usage| &usage.assignments);
    lines.filter_map(|line| line.assignment()).any(|assignment| {
        let mut is_macro = assignment.is_define;
        assignment.value.expression.walk(&mut |part| {
            is_macro |= match part {
                Part::Reference(reference) => reference
                    .variable()
                    .is_some_and(|name| is_automatic(name) || name.parse::<u8>().is_ok()),
                Part::Call(call) => call.function.always_expands_to_nothing(),
                _ => false,
            };
        });
        is_macro
    })
}

/// Whether the variable only has a default that adds to the words of another. Who wants none sets
/// the variable itself to nothing.
fn is_derived_default(analysis: &Analysis<'_>, name: &str) -> bool {
    let [line] = analysis.usage(name).map_or(&[][..], |it| &it.assignments) else { return false };
    line.assignment().is_some_and(|it| {
        let function = it.value.expression.call().map(|call| call.function);
        it.operator == Operator::IfUnset
            && matches!(function, Some(Function::Addprefix | Function::Addsuffix))
    })
}

/// Whether the value is a program's output, and neither its command nor the test allows for none.
fn expects_output(analysis: &Analysis<'_>, tested: Tested<'_>, name: &str) -> bool {
    const SEARCHES: [&str; 10] =
        ["2>", "&&", "||", "command -v", "find ", "grep", "ls ", "type ", "which ", "where"];
    let always_prints = |line: &&Line| {
        let call = line.assignment().and_then(|it| it.value.expression.call());
        call.is_some_and(|it| {
            let command = it.span.of(analysis.text);
            it.function == Function::Shell && !SEARCHES.iter().any(|it| command.contains(it))
        })
    };
    !tested.test.is_negated
        && analysis.branch(tested) == analysis.both_branches(tested)
        && analysis.usage(name).is_some_and(|it| it.assignments.iter().all(always_prints))
}
