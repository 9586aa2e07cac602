//! A test that the conditionals around it have ruled out.

use super::repeated_branch::{cause, is_covered_by_its_chain, with_guards};
use crate::frontend::diagnostic::{Diagnostic, merged};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::{Analysis, Tested};

pub(super) static RULE: Rule = Rule {
    name: "make/contradicted-condition",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/make/contradicted-condition.md"),
};

/// The most later tests that are searched for a step of the same conditional.
const MOST_STEPS: usize = 16;

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let mut found = Vec::new();
    for tested in &analysis.tests {
        let Some((false, outcome)) = analysis.constant(tested.test) else { continue };
        if outcome.guards.is_empty() || is_covered_by_its_chain(tested, outcome) {
            continue;
        }
        // A branch that only complains is a safeguard, and meant to be dead.
        let body = analysis.makefile.bodies(tested.index).next().flatten();
        if body.is_some_and(|it| {
            it.of(analysis.text).contains("$(") && analysis.makefile.only_complains(it)
        }) {
            continue;
        }
        // A ladder over all the values is often pasted whole, and one of its steps still holds.
        let is_step = |other: &&Tested<'_>| other.directive.opener == tested.directive.opener;
        let is_settled = |other: &Tested<'_>| matches!(analysis.constant(other.test), Some((true, it)) if !it.guards.is_empty());
        let later =
            &analysis.tests[analysis.tests.partition_point(|it| it.index <= tested.index)..];
        let later = later.iter().take_while(|it| it.line.depth >= tested.line.depth);
        if later.take(MOST_STEPS).filter(is_step).any(is_settled) {
            continue;
        }
        let help = match outcome.guards.iter().any(|guard| guard.holds) {
            true => "check whether an `endif` or an `else` is in the wrong place",
            false => "test what was meant, or remove the branch",
        };
        let finding = Diagnostic::new(
            &RULE,
            tested.test.whole(),
            "this test cannot hold inside the conditional around it",
        )
        .note("nothing changes the variable in between, so make never takes this branch")
        .help(help);
        found.push((cause(analysis, tested, outcome), with_guards(finding, outcome)));
    }
    findings.extend(merged(found, |_| "nor can this one".into()));
}
