//! A test that the conditionals around it have already established.

use super::repeated_branch::{cause, with_guards};
use crate::frontend::diagnostic::{Diagnostic, merged};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::Analysis;
use crate::languages::make::syntax::Kind;
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "make/redundant-condition",
    severity: Severity::Note,
    on_by_default: true,
    page: include_str!("../../../../rules/make/redundant-condition.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let mut found = Vec::new();
    for tested in &analysis.tests {
        let Some((true, outcome)) = analysis.constant(tested.test) else { continue };
        if outcome.guards.is_empty() {
            continue;
        }
        let finding =
            Diagnostic::new(&RULE, tested.test.whole(), "this test always holds where it stands");
        let finding = with_guards(finding, outcome);
        let lines = &analysis.makefile.lines[..tested.index];
        let above = lines.iter().rposition(|line| !matches!(line.kind, Kind::Blank));
        // Further down, a test is often repeated to keep a block whole.
        if !outcome.guards.iter().any(|it| it.opener == above) {
            continue;
        }
        // A branch that only stops make is a safeguard, and meant to be dead.
        let is_work = |body: &Span| !analysis.makefile.only_complains(*body);
        match analysis.makefile.bodies(tested.index).skip(1).flatten().find(is_work) {
            Some(dead) => findings
                .push(finding.severity(Severity::Warning).label(dead, "make never reads this")),
            None if outcome.guards.iter().any(|it| it.holds) => {
                found.push((cause(analysis, tested, outcome), finding.help("remove the test")))
            }
            None => {}
        }
    }
    findings.extend(merged(found, |_| "so does this one".into()));
}
