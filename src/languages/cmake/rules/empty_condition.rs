//! An `if`, `elseif` or `while` without a condition.

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::{Analysis, Test};

pub(super) static RULE: Rule = Rule {
    name: "cmake/empty-condition",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/empty-condition.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for test in analysis.tests.iter().filter(|test| test.words.is_empty()) {
        let span = test.command.span();
        findings.push(match test.command.builtin {
            "while" => Diagnostic::new(&RULE, span, "`while` needs a condition")
                .note("CMake stops here with an error")
                .severity(Severity::Error),
            "elseif" => {
                let is_last = test.block.others.last().is_some_and(|last| last.header == test.id);
                let name = analysis.text(test.command.name).get(..4).unwrap_or("else");
                Diagnostic::new(
                    &RULE,
                    span,
                    "an empty `elseif()` is false, so its branch never runs",
                )
                .severity(if only_clears(analysis, test) { Severity::Note } else { RULE.severity })
                .help("write `else()`")
                .fix(is_last.then(|| Fix::repair([Edit::replace(test.command.name, name)])))
            }
            // A template leaves this behind when a placeholder is empty.
            _ => Diagnostic::new(&RULE, span, "an empty `if()` is false, so its branch never runs")
                .help("write the condition, or `if(FALSE)`")
                .severity(Severity::Note),
        });
    }
}

/// Whether the branch does no more than to empty variables that have got no value before it.
fn only_clears(analysis: &Analysis<'_>, test: &Test<'_>) -> bool {
    let may_have_run = |write| !test.block.inside.contains(&write);
    analysis.branch(test).iter().all(|command| {
        command.builtin == "set"
            && analysis.file.arguments(command).len() == 2
            && analysis.argument(command, 1) == Some("")
            && analysis
                .argument(command, 0)
                .is_some_and(|name| !analysis.writes_before(name, test.id).any(may_have_run))
    })
}
