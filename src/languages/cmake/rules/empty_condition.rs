//! An `if`, `elseif` or `while` without a condition.

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::Analysis;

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
