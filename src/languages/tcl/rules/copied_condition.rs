//! A branch that was copied from the one before it, and was changed in only its test or its body.

use super::File;
use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::syntax::{Command, Form};
use crate::text::copies::Block;

pub(super) static RULE: Rule = Rule {
    name: "tcl/copied-condition",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/copied-condition.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    for (command, [before, _]) in file.parts.controls_with_neighbours() {
        let mut original =
            before.filter(|it| it.words.len() == 3).and_then(|it| branches(it).next());
        for copy in branches(command) {
            let found = original
                .replace(copy)
                .and_then(|it| Diagnostic::of_half_changed_copy(&RULE, file.text, it, copy));
            findings.extend(found);
        }
    }
}

/// The branches of an `if` that have a test.
fn branches(command: &Command<'_>) -> impl Iterator<Item = Block> {
    let clauses = if let Form::If(chain) = &command.form { &chain.clauses[..] } else { &[] };
    clauses.iter().filter_map(|clause| {
        Some(Block {
            test: command.words[clause.condition?].span(),
            body: command.words.get(clause.body)?.span(),
            is_later_arm: clause.keyword > 0,
        })
    })
}
