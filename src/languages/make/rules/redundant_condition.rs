//! A test that the conditionals around it have already established.

use super::repeated_branch::with_guards;
use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::frontend::verdict::Verdict;
use crate::languages::make::analysis::Analysis;
use crate::languages::make::fold::dead_branches;

pub(super) static RULE: Rule = Rule {
    name: "make/redundant-condition",
    severity: Severity::Note,
    on_by_default: true,
    page: include_str!("../../../../rules/make/redundant-condition.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for tested in &analysis.tests {
        let Some((true, outcome)) = analysis.constant(tested.test) else { continue };
        if outcome.guards.is_empty() {
            continue;
        }
        let finding =
            Diagnostic::new(&RULE, tested.test.whole(), "this test always holds where it stands");
        let finding = with_guards(finding, outcome);
        findings.push(
            match dead_branches(analysis.makefile, tested.index, Verdict::True).first() {
                Some(dead) => {
                    finding.severity(Severity::Warning).label(*dead, "make never reads this")
                }
                None => finding.help("remove the test"),
            },
        );
    }
}
