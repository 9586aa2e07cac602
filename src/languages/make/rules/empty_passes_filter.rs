//! `ifeq ($(X),$(filter $(X),1 yes))`, which holds when the switch is not set.

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::{Analysis, Comparison, is_switch_word, means_no};
use crate::languages::make::syntax::{Function, trim, words};
use crate::project::outline::Role;

pub(super) static RULE: Rule = Rule {
    name: "make/empty-passes-filter",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/make/empty-passes-filter.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for &tested in &analysis.tests {
        let Some((name, list)) = Comparison::of(tested.test).and_then(filtered) else { continue };
        // With a word for "off" in the list, a switch that is not set is meant to pass.

        let is_switch = words(list).all(|word| is_switch_word(word) && !means_no(word))
            && words(list).any(|it| it == "1" || it.parse::<u64>().is_err());
        // An outer test may have made sure that there is a value.
        let is_guarded = tested.line.depth > 0
            && analysis.usage(name).is_some_and(|it| it.mentions[0] < tested.line.span.start);
        let is_check = tested.test.is_negated && analysis.is_safeguard(tested);
        if !is_switch || is_guarded || is_check || has_value_when_off(analysis, name) {
            continue;
        }
        let keyword = if tested.test.is_negated { "ifeq" } else { "ifneq" };
        let message = format!("both sides are equal when `{name}` is not set");
        let finding = Diagnostic::new(&RULE, tested.test.span, message)
            .note("`filter` gives nothing for nothing, so off counts as on");
        findings.push(finding.help(format!("write `{keyword} ($(filter {list},$({name})),)`")));
    }
}

/// Whether the project assigns a switch anything but a word for "on".
fn has_value_when_off(analysis: &Analysis<'_>, name: &str) -> bool {
    let is_off = |value: Option<&str>| value.is_none_or(means_no);
    let mut own = analysis.usage(name).into_iter().flat_map(|it| &it.assignments);
    own.any(|line| {
        line.depth == 0
            || is_off(line.assignment().and_then(|it| it.value.expression.literal()).map(trim))
    }) || analysis.definitions().any(|it| it.filled.contains(name))
        || analysis.is_given_value(name, "0")
        || analysis.model().is_some_and(|model| {
            model
                .mentions(name)
                .any(|it| it.item.role == Role::Set && is_off(it.item.value.as_deref()))
        })
}

/// The variable and the words, if a variable is compared with what `filter` leaves of it.
fn filtered(comparison: Comparison<'_>) -> Option<(&str, &str)> {
    comparison.sides().into_iter().find_map(|(side, other)| {
        let name = side.variable()?;
        let call = other.call().filter(|call| call.function == Function::Filter)?;
        let [first, second] = call.arguments.as_slice() else { return None };
        let list = [(first, second), (second, first)]
            .into_iter()
            .find_map(|(own, list)| list.literal().filter(|_| own.variable() == Some(name)))?;
        Some((name, trim(list))).filter(|(_, list)| !list.is_empty())
    })
}
