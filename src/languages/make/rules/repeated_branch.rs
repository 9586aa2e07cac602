//! An `else ifeq` that an earlier branch of the same conditional has covered.

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::{Analysis, Tested};
use crate::languages::make::eval::{Guard, Outcome};
use crate::languages::make::syntax::words;
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "make/repeated-branch",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/make/repeated-branch.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for tested in &analysis.tests {
        let Some((false, outcome)) = analysis.constant(tested.test) else { continue };
        if !is_covered_by_its_chain(tested, outcome) {
            continue;
        }
        let finding = Diagnostic::new(
            &RULE,
            tested.test.whole(),
            "an earlier branch has already taken this case",
        )
        .severity(if is_mere_copy(analysis, *tested, outcome) {
            Severity::Note
        } else {
            RULE.severity
        })
        .note("make takes the first branch whose test holds, so it never takes this one")
        .help("test what was meant, or merge the two branches");
        findings.push(
            outcome.guards.iter().fold(finding, |it, guard| it.label(guard.span, "taken here")),
        );
    }
}

/// Whether the branch that takes the case does the same, so that nothing is lost.
fn is_mere_copy(analysis: &Analysis<'_>, tested: Tested<'_>, outcome: &Outcome) -> bool {
    let body = |tested| words(analysis.branch(tested).of(analysis.text));
    let mut earlier = outcome.guards.iter().map(|guard| analysis.test_at(guard.span.start));
    body(tested).next().is_some()
        && earlier.all(|it| it.is_some_and(|it| body(it).eq(body(tested))))
}

pub(super) fn is_covered_by_its_chain(tested: &Tested<'_>, outcome: &Outcome) -> bool {
    let is_earlier_branch = |guard: &Guard| guard.opener == Some(tested.directive.opener);
    !outcome.guards.is_empty() && outcome.guards.iter().all(is_earlier_branch)
}

pub(super) fn with_guards(finding: Diagnostic, outcome: &Outcome) -> Diagnostic {
    let label = |finding: Diagnostic, guard: &Guard| {
        finding.label(guard.span, format!("this is {} there", guard.holds))
    };
    outcome.guards.iter().fold(finding, label)
}

/// What the tests share that the same guards decide in the same way.
pub(super) fn cause<'a>(
    analysis: &Analysis<'a>,
    tested: &Tested<'_>,
    outcome: &Outcome,
) -> (&'a str, Vec<Span>) {
    (tested.test.whole().of(analysis.text), outcome.guards.iter().map(|guard| guard.span).collect())
}
