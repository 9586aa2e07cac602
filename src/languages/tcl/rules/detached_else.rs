//! An `else` or `elseif` that starts a command of its own.

use super::File;
use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::syntax::{Command, Form};
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "tcl/detached-else",
    severity: Severity::Error,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/detached-else.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    for (command, [before, _]) in file.parts.controls_with_neighbours() {
        if !matches!(command.name, "else" | "elseif") {
            continue;
        }
        let keyword = command.name;
        let finding = |message| {
            Diagnostic::new(&RULE, command.words[0].span(), message)
                .note(format!("Tcl looks for a command called `{keyword}`, and stops"))
        };
        findings.push(match before.filter(|before| is_open(before)) {
            Some(before) => {
                finding(format!("`{keyword}` must follow the closing brace on its line"))
                    .label(Span::at(before.span().end), "the `if` ends here")
                    .help(format!("write `}} {keyword} {{`"))
                    .fix(file.joining(before, command))
            }
            None => finding(format!("no complete `if` comes before this `{keyword}`")),
        });
    }
}

/// Whether a command is an `if` that could take another branch.
fn is_open(command: &Command<'_>) -> bool {
    let Form::If(chain) = &command.form else { return false };
    chain.fault.is_none() && chain.clauses.iter().all(|clause| clause.condition.is_some())
}
