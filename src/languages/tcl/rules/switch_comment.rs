//! A comment among the arms of `switch`, where it is list data.

use super::File;
use crate::frontend::diagnostic::{Diagnostic, merged};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::syntax::Form;
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "tcl/switch-comment",
    severity: Severity::Error,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/switch-comment.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    for command in &file.parts.controls {
        let Form::Switch(switch) = &command.form else { continue };
        let total: usize = switch.comments.iter().map(|(_, words)| words).sum();
        let mut found = Vec::new();
        let (mut words_so_far, mut run_start) = (0, 0);
        for (index, &(span, words)) in switch.comments.iter().enumerate() {
            words_so_far += words;
            // Comment lines that follow each other are one run of words.
            let next = switch.comments.get(index + 1);
            if next.is_some_and(|(next, _)| {
                Span::new(span.end, next.start).of(file.text).trim_ascii().is_empty()
            }) {
                continue;
            }
            let run = switch.comments[run_start].0.to(span);
            let (severity, note) = match (words_so_far % 2, total % 2) {
                (0, _) => (
                    Severity::Note,
                    "its words pair up as patterns and bodies, while their number is even",
                ),
                (_, 0) => (
                    RULE.severity,
                    "its odd number of words makes Tcl take the bodies after it for patterns",
                ),
                _ => (
                    RULE.severity,
                    "its odd number of words leaves a pattern without a body, so Tcl stops",
                ),
            };
            found.push(
                Diagnostic::new(&RULE, run, "among the arms of `switch`, this is no comment")
                    .severity(severity)
                    .note(note)
                    .help("move it into the body of an arm"),
            );
            (words_so_far, run_start) = (0, index + 1);
        }
        found.sort_by_key(|it| std::cmp::Reverse(it.severity));
        findings.extend(merged(found.into_iter().map(|it| ((), it)), |_| "nor is this".into()));
    }
}
