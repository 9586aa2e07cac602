//! `ifdef X` or `ifneq ($(X),)`, where `X` is switched off with `0`.

use rustc_hash::FxHashSet;

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::{Analysis, Comparison, Tested, means_no};
use crate::languages::make::eval::Case;
use crate::languages::make::outline::names::Usage;
use crate::languages::make::syntax::{Form, Test, trim, words};
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "make/ifdef-of-switch",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/make/ifdef-of-switch.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let mut noted = FxHashSet::default();
    for &tested in &analysis.tests {
        let test = tested.test;
        let Some((name, value, place)) = switched_off(analysis, test) else {
            let name = compared_elsewhere(analysis, tested).filter(|name| noted.insert(*name));
            findings.extend(name.map(|name| disagreement(test, name)));
            continue;
        };
        if is_used_as_value(analysis, tested, name)
            || numbers_cases(analysis, name)
            || analysis.replaces_above(name, value, test.span)
            || analysis.may_be_reassigned(name, place, test.span)
        {
            continue;
        }
        let is_ifdef = matches!(test.form, Form::Defined(_));
        let state = if is_ifdef { "defined" } else { "set" };
        let compare = if test.is_negated == is_ifdef { "ifeq" } else { "ifneq" };
        let message = format!("`{name}` counts as {state} when it is `{value}`");
        let finding = Diagnostic::new(&RULE, test.whole(), message)
            .label(place, "switched off here")
            .note(format!("to make, any text that is not empty is {state}"))
            .help(format!("write `{compare} ($(filter-out {value},$({name})),)`"));
        findings.push(finding);
    }
}

/// Branches that read or set the variable treat it as a value, not as a switch. So does one that
/// only demands it. What the first test of this wording does holds for the later ones.
fn is_used_as_value(analysis: &Analysis<'_>, tested: Tested<'_>, name: &str) -> bool {
    const MOST_TESTS: usize = 256;
    let wording = |it: &Tested<'_>| it.test.span.of(analysis.text);
    let first =
        || analysis.tests.iter().take(MOST_TESTS).find(|it| wording(it) == wording(&tested));
    let is_value = |usage: &Usage<'_>| {
        let branches = analysis.both_branches(tested);
        usage.is_mentioned_in(branches)
            || usage.is_assigned_in(branches)
            || first().is_some_and(|it| usage.is_mentioned_in(analysis.both_branches(*it)))
    };
    analysis.usage(name).is_some_and(is_value) || analysis.is_safeguard(tested)
}

/// Whether the variable is given a number above one too, so that `0` is the first of several cases.
fn numbers_cases(analysis: &Analysis<'_>, name: &str) -> bool {
    let lines = analysis.usage(name).into_iter().flat_map(|it| &it.assignments);
    let mut numbers =
        lines.filter_map(|line| trim(&line.assignment()?.value.text).parse::<u32>().ok());
    numbers.any(|number| number > 1)
}

/// The variable of an `ifdef`, if only the user sets it and another test compares it with `1`.
fn compared_elsewhere<'a>(analysis: &Analysis<'_>, tested: Tested<'a>) -> Option<&'a str> {
    let Form::Defined(operand) = &tested.test.form else { return None };
    let name = operand.literal().filter(|name| !analysis.is_external(name))?;
    let is_compared = || analysis.definitions().any(|it| it.compared_with_one.contains(name));
    // A branch that writes the setting to a file asks only whether it has been chosen.
    let is_recorded = || analysis.branch(tested).of(analysis.text).contains(&format!("{name}="));
    let is_candidate = !is_used_as_value(analysis, tested, name) && is_compared() && !is_recorded();
    // With a third value it is no switch.
    let has_levels = || {
        let mut compared = analysis.comparisons().filter_map(Comparison::variable_and_text);
        compared.any(|(other, text)| other == name && !matches!(text, "" | "0" | "1"))
    };
    let is_switch = is_candidate
        && !analysis.is_assigned(name)
        && analysis.searches.grant_one()
        && !has_levels();
    // To say `0` is the obvious way to undo a switch that turns something off.
    let turns_off = name.split('_').any(|word| matches!(word, "NO" | "DISABLE" | "WITHOUT"));
    (is_switch && (turns_off || analysis.is_given_value(name, "0")) && !is_custom(analysis, name))
        .then_some(name)
}

/// Whether several other makefiles ask `ifdef` too, so that this test is not the odd one.
fn is_custom(analysis: &Analysis<'_>, name: &str) -> bool {
    let asks = |line: &str| {
        let mut words = words(line);
        matches!(words.next(), Some("ifdef" | "ifndef")) && words.next() == Some(name)
    };
    let texts = analysis.model().into_iter().flat_map(|model| model.texts_with(name));
    texts.filter(|text| text.lines().any(asks)).nth(1).is_some()
}

fn disagreement(test: &Test, name: &str) -> Diagnostic {
    let message = format!("`{name}=0` counts as on here, and as off where it is compared with `1`");
    let compare = if test.is_negated { "ifneq" } else { "ifeq" };
    Diagnostic::new(&RULE, test.whole(), message)
        .severity(Severity::Note)
        .note("to make, any text that is not empty is defined")
        .help(format!("write `{compare} ($({name}),1)`"))
}

/// The variable that is tested for emptiness, the word for "no" that it can hold, and its place.
fn switched_off<'a>(
    analysis: &'a Analysis<'_>,
    test: &'a Test,
) -> Option<(&'a str, &'a str, Span)> {
    let off = |case: &'a Case| case.value.known().map(trim).filter(|text| means_no(text));
    let reaches =
        |(.., place): &(&str, &str, Span)| !analysis.exclude_each_other(*place, test.span);
    if let Form::Defined(operand) = &test.form {
        let name = operand.literal()?;
        let assignments = analysis.subject(test)?.assignments.iter();
        return assignments
            .filter_map(|it| Some((name, it.values.iter().find_map(off)?, it.place)))
            .find(reaches);
    }
    let comparison = Comparison::of(test)?;
    let (operand, _) = comparison.sides().into_iter().find(|(_, other)| other.parts.is_empty())?;
    let name = operand.variable()?;
    let cases = analysis.cases(comparison, operand);
    cases.filter_map(|(case, _)| Some((name, off(case)?, case.value.first_source?))).find(reaches)
}
