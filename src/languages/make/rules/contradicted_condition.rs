//! A test that the conditionals around it have ruled out.

use super::repeated_branch::{is_covered_by_its_chain, with_guards};
use crate::frontend::diagnostic::{Diagnostic, merged};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::{Analysis, Tested};
use crate::languages::make::eval::Outcome;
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
        if has_switch_in_comment(analysis, tested, outcome) {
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
        let guards: Vec<_> = outcome.guards.iter().map(|guard| guard.span).collect();
        found.push((guards, with_guards(finding, outcome)));
    }
    findings.extend(merged(found, |_| "nor can this one".into()));
}

/// Whether a comment between the guard and the test holds an assignment that a reader may turn on.
fn has_switch_in_comment(analysis: &Analysis<'_>, tested: &Tested<'_>, outcome: &Outcome) -> bool {
    const MOST_LINES: usize = 16;
    let test = tested.test.whole();
    let start = outcome.guards.iter().map(|guard| guard.span.end).max().unwrap_or(test.start);
    let between = analysis.text.get(start..test.start).unwrap_or_default();
    let comments =
        between.lines().rev().take(MOST_LINES).filter_map(|it| it.trim().strip_prefix('#'));
    let mut names =
        comments.filter_map(|it| Some(it.split_once('=')?.0.trim_matches([' ', '\t', ':', '?'])));
    names.any(|name| {
        test.of(analysis.text)
            .split([' ', '(', ')', '{', '}'])
            .any(|it| it == name && !it.is_empty())
    })
}

fn has_live_branch(analysis: &Analysis<'_>, tested: &Tested<'_>) -> bool {
    /// The most later branches that are searched.
    const MOST_STEPS: usize = 16;
    let later = analysis.makefile.branches(tested.index).skip(1).take(MOST_STEPS);
    later.filter(|(_, it)| it.role == Role::Else).any(|(_, it)| {
        it.test.as_ref().is_none_or(|test| matches!(analysis.constant(test), Some((true, _))))
    })
}
