//! `ifdef X`, where `X` is switched off with `0`.

use super::analysis::{Analysis, means_no};
use crate::diagnostic::Diagnostic;
use crate::make::syntax::trim;
use crate::rule::{Rule, Severity};

pub(super) static RULE: Rule = Rule {
    name: "make/ifdef-of-switch",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../rules/make/ifdef-of-switch.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for (tested, operand) in analysis.definedness_tests() {
        let Some((name, subject)) = operand.literal().zip(analysis.subject(tested.test)) else {
            continue;
        };
        let off = subject.assignments.iter().find_map(|assigned| {
            let mut texts = assigned.values.iter().filter_map(|case| case.value.known().map(trim));
            Some((assigned.place, texts.find(|text| means_no(text))?))
        });
        let Some((place, value)) = off else { continue };
        // Branches that read or set the variable treat it as a value, not as a switch.
        let branches = analysis.both_branches(tested);
        if analysis
            .usage(name)
            .is_some_and(|it| it.is_mentioned_in(branches) || it.is_assigned_in(branches))
        {
            continue;
        }
        let compare = if tested.test.is_negated { "ifeq" } else { "ifneq" };
        let finding = Diagnostic::new(
            &RULE,
            tested.test.whole(),
            format!("`{name}` counts as defined when it is `{value}`"),
        )
        .label(place, "switched off here")
        .note("to make, any text that is not empty is defined");
        findings
            .push(finding.help(format!("write `{compare} ($(filter-out {value},$({name})),)`")));
    }
}
