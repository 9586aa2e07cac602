//! A loop that never ends, or a `for` that never starts.

use super::File;
use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::syntax::parts::Parts;
use crate::languages::tcl::syntax::{Command, Form, Word};

pub(super) static RULE: Rule = Rule {
    name: "tcl/stuck-loop",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/stuck-loop.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    for (command, word) in
        file.conditions().filter(|(command, _)| matches!(command.form, Form::Loop { .. }))
    {
        let Some((holds, seen)) = file.decided_by_values(word) else { continue };
        let start = command.words[1].span();
        let rests_on_start = seen
            .values
            .iter()
            .all(|(origin, _)| origin.is_some_and(|origin| start.contains(origin.start)));
        let (message, help) = match holds {
            true if file.exact().endless.contains(&word.start) && !has_exit(command) => (
                "the loop never ends, since nothing in it changes this test",
                "does it update another variable?",
            ),
            false if rests_on_start => (
                "the loop never runs, since its start fails this test",
                "is the comparison the wrong way round?",
            ),
            _ => continue,
        };
        // `while {$forever}` may be meant so.
        let is_flag = holds && word.expression().is_some_and(|root| root.word().is_some());
        let severity = if is_flag { Severity::Note } else { RULE.severity };
        let finding = Diagnostic::new(&RULE, file.condition_span(word), message)
            .severity(severity)
            .help(help);
        findings.push(file.with_reasons(finding, seen));
    }
}

/// A command that is not known needs no mention: it would have made the test unknown.
fn has_exit(command: &Command<'_>) -> bool {
    command.words.iter().filter_map(Word::body).any(|body| {
        Parts::of_live_code(&body.block).commands().any(|inner| {
            matches!(inner.name, "break" | "return" | "exit" | "error" | "throw" | "tailcall")
        })
    })
}
