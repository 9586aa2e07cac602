//! A test whose answer the tests on the way to it have already given.

use super::covered_branch::rests_on_chain;
use super::{File, decided_by_values};
use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::syntax::Form;

pub(super) static RULE: Rule = Rule {
    name: "tcl/decided-by-guard",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/decided-by-guard.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    for (command, word) in file.conditions() {
        let Some((holds, seen)) = file.decided(file.logic(), word) else { continue };
        if seen.guards.is_empty() || rests_on_chain(command, word.start, seen) {
            continue;
        }
        // The last steps of a ladder often spell out what is left, for clarity.
        if holds && command.words[1].start != word.start {
            continue;
        }
        let has_else = matches!(&command.form, Form::If(chain) if chain.clauses.len() > 1);
        if holds && !has_else && !file.settings.is_selected(&decided_by_values::RULE) {
            continue;
        }
        let (severity, note) = match holds {
            true if has_else => (Severity::Note, "the branches after it never run"),
            true => (Severity::Note, "the test is needless, unless another variable was meant"),
            false if command.leaves_after(word) => {
                (Severity::Note, "the check is needless, unless another variable was meant")
            }
            false => (RULE.severity, "its body never runs"),
        };
        let finding = Diagnostic::new(
            &RULE,
            file.condition_span(word),
            format!("an earlier test makes this always {holds}"),
        );
        findings.push(file.with_reasons(finding.severity(severity).note(note), seen));
    }
}
