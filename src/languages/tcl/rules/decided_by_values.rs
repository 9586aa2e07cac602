//! A test that the file's own assignments decide.

use super::File;
use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};

pub(super) static RULE: Rule = Rule {
    name: "tcl/decided-by-values",
    severity: Severity::Note,
    on_by_default: false,
    page: include_str!("../../../../rules/tcl/decided-by-values.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    for (command, word) in file.conditions() {
        let Some((holds, seen)) = file.decided_by_values(word) else { continue };
        // A last `elseif` spells out the remaining values, and a loop may be left from inside.
        if holds && (command.name != "if" || word.start != command.words[1].start) {
            continue;
        }
        let message = format!("with the values that the file sets, this is always {holds}");
        findings.push(
            file.with_reasons(Diagnostic::new(&RULE, file.condition_span(word), message), seen),
        );
    }
}
