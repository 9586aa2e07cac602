//! An `if`, `elseif` or `while` without a condition.

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::Analysis;
use crate::languages::cmake::syntax::Command;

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
                // A variable that stays unset mostly reads as the empty one that was meant.
                let clears = |it: &Command| {
                    it.builtin == "set"
                        && analysis.file.arguments(it).len() <= 2
                        && analysis.argument(it, 1).is_none_or(str::is_empty)
                };
                let only_clears =
                    !analysis.branch(test).is_empty() && analysis.branch(test).iter().all(clears);
                let name = analysis.text(test.command.name).get(..4).unwrap_or("else");
                Diagnostic::new(
                    &RULE,
                    span,
                    "an empty `elseif()` is false, so its branch never runs",
                )
                .severity(if only_clears { Severity::Note } else { RULE.severity })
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
