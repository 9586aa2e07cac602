//! A `while` whose body can neither change the condition nor leave.

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::frontend::verdict::Verdict;
use crate::languages::cmake::analysis::Analysis;

pub(super) static RULE: Rule = Rule {
    name: "cmake/endless-while",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/endless-while.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for test in analysis
        .tests
        .iter()
        .filter(|test| test.command.builtin == "while" && test.facts.never_changes)
    {
        let message = match test.facts.verdict {
            Verdict::True => "this loop never ends",
            Verdict::Unknown => "once this loop starts, it never ends",
            _ => continue,
        };
        findings.push(
            Diagnostic::new(&RULE, test.span, message)
                .note(
                    "nothing in the body changes what the condition reads, and it has no \
                     `break()` or `return()`",
                )
                .help("update the variable that the condition tests"),
        );
    }
}
