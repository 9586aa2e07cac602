//! `ifdef $(X)` or `$(origin $(X))`, where `X` holds a value and not the name of a variable.

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::{Analysis, Tested, is_identifier, is_switch_word};
use crate::languages::make::eval::Value;
use crate::languages::make::syntax::{Call, Function, Line, trim};

pub(super) static RULE: Rule = Rule {
    name: "make/ifdef-of-value",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/make/ifdef-of-value.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for (tested, operand) in analysis.definedness_tests() {
        let keyword = tested.test.keyword.of(analysis.text);
        let written = operand.span.of(analysis.text);
        let finding = |message: String| {
            Diagnostic::new(&RULE, operand.span, message).note(format!(
                "make expands `{written}`, and asks whether the result names a variable that is set"
            ))
        };
        if let Some(name) = operand.variable().filter(|name| holds_value(analysis, tested, name)) {
            let finding =
                finding(format!("`{keyword}` takes a name, but this is the value of `{name}`"));
            let fix = Fix::repair([Edit::replace(operand.span, name)]);
            findings.push(finding.help(format!("write `{keyword} {name}`")).fix(fix));
        } else if operand.call().is_some_and(|call| {
            matches!(
                call.function,
                Function::Wildcard | Function::Shell | Function::Realpath | Function::Findstring
            )
        }) {
            let compare = if tested.test.is_negated { "ifeq" } else { "ifneq" };
            let finding =
                finding(format!("`{keyword}` takes a name, but this is a function's result"));
            findings.push(finding.help(format!("write `{compare} ({written},)`")));
        }
    }
    findings.extend(
        analysis.calls.iter().filter_map(|(line, call)| origin_of_value(analysis, line, call)),
    );
}

/// `ifeq ($(origin $(CC)),default)`, where the branch shows that the variable itself is meant.
fn origin_of_value(analysis: &Analysis<'_>, line: &Line, call: &Call) -> Option<Diagnostic> {
    let operand = call.arguments.first().filter(|_| call.function == Function::Origin)?;
    let (name, tested) = (operand.variable()?, analysis.test_at(line.span.start)?);
    let usage = analysis.usage(name).filter(|it| !it.is_bound)?;
    let is_value =
        usage.is_assigned_in(analysis.both_branches(tested)) || analysis.is_external(name);
    is_value.then(|| {
        Diagnostic::new(
            &RULE,
            operand.span,
            format!("`origin` takes a name, but this is the value of `{name}`"),
        )
        .help(format!("write `$(origin {name})`"))
        .fix(Fix::repair([Edit::replace(operand.span, name)]))
    })
}

fn holds_value(analysis: &Analysis<'_>, tested: Tested<'_>, name: &str) -> bool {
    let Some(usage) = analysis.usage(name) else { return false };
    let Some(outcome) = analysis.defaults().of_test(tested.test) else { return false };
    if usage.holds_name || usage.is_bound || name.bytes().all(|byte| byte.is_ascii_digit()) {
        return false;
    }
    let assignments = outcome.subject.iter().flat_map(|subject| &subject.assignments);
    let values: Vec<_> =
        assignments.flat_map(|assigned| &assigned.values).map(|case| &case.value).collect();
    let may_be_name = |value: &&Value| match value.known().map(trim) {
        Some(text) if is_switch_word(text) => false,
        Some(text) => {
            let is_shouted =
                is_identifier(text) && !text.contains(|it: char| it.is_ascii_lowercase());
            is_shouted || analysis.usage(text).is_some() || analysis.is_assigned(text)
        }
        // A name that is put together, as in `CONFIG_$(feature)`.
        None => is_identifier(&value.known_parts().replace(['-', '.'], "_")),
    };
    let lower = name.to_ascii_lowercase();
    let is_called_a_name =
        lower.split(['_', '-']).any(|word| matches!(word, "var" | "variable" | "varname" | "key"));
    !values.iter().any(may_be_name) && !is_called_a_name
}
