//! An `else` or `elseif` that starts a command of its own.

use rustc_hash::FxHashSet;

use super::File;
use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::syntax::{Command, Form, Quoting};
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "tcl/detached-else",
    severity: Severity::Error,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/detached-else.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    // Where the remains of a malformed `if` end, which has a finding of its own.
    let mut remains = FxHashSet::default();
    for (command, [before, next]) in file.parts.controls_with_neighbours() {
        let is_branch = matches!(command.name, "else" | "elseif");
        let is_remnant = is_branch && before.is_some_and(|it| remains.contains(&it.span().end));
        if is_remnant
            || matches!(&command.form, Form::If(chain) if !is_branch && chain.fault.is_some())
        {
            let body = next.filter(|next| next.words[0].quoting == Quoting::Braced);
            remains.insert(body.unwrap_or(command).span().end);
        }
        if !is_branch || is_remnant {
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
