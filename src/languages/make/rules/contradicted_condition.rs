//! A test that the conditionals around it have ruled out.

use super::repeated_branch::{cause, is_covered_by_its_chain, with_guards};
use crate::frontend::diagnostic::{Diagnostic, merged};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::{Analysis, Tested};
use crate::languages::make::syntax::Role;

pub(super) static RULE: Rule = Rule {
    name: "make/contradicted-condition",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/make/contradicted-condition.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let mut found = Vec::new();
    for tested in &analysis.tests {
        let Some((false, outcome)) = analysis.constant(tested.test) else { continue };
        if outcome.guards.is_empty() || is_covered_by_its_chain(tested, outcome) {
            continue;
        }
        // A safeguard is meant to be dead, and a choice is often pasted whole.
        if analysis.is_safeguard(*tested) || has_live_branch(analysis, tested) {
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

fn has_live_branch(analysis: &Analysis<'_>, tested: &Tested<'_>) -> bool {
    /// The most later branches that are searched.
    const MOST_STEPS: usize = 16;
    let later = analysis.makefile.branches(tested.index).skip(1).take(MOST_STEPS);
    later.filter(|(_, it)| it.role == Role::Else).any(|(_, it)| {
        it.test.as_ref().is_none_or(|test| matches!(analysis.constant(test), Some((true, _))))
    })
}
