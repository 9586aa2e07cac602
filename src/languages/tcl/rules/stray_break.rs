//! `break` or `continue` in a procedure, with no loop around it.

use super::File;
use crate::frontend::diagnostic::{Diagnostic, merged};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::syntax::{Block, Command, Form, Role, Runs, Word};

pub(super) static RULE: Rule = Rule {
    name: "tcl/stray-break",
    severity: Severity::Error,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/stray-break.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    // A test provokes the error, or hands the code to a caller that is written in C.
    if file.is_named_as_test() {
        return;
    }
    let mut found = Vec::new();
    for [_, body] in &file.parts.procedures {
        let mut strays = Vec::new();
        body.body().inspect(|it| in_block(&it.block, &mut strays));
        found.extend(strays.into_iter().map(|command| {
            let finding = Diagnostic::new(
                &RULE,
                command.span(),
                format!("no loop of this procedure holds this `{}`", command.name),
            )
            .note("Tcl stops with \"invoked outside of a loop\"; an arm of `switch` ends by itself")
            .help(format!("remove it, or write `return` or `return -code {}`", command.name));
            (body.start, finding)
        }));
    }
    findings.extend(merged(found, |_| "nor this one".into()));
}

/// Only branches are entered, since any other command may be a loop or may catch.
fn in_block<'a>(block: &'a Block<'a>, strays: &mut Vec<&'a Command<'a>>) {
    for command in block.commands {
        match (command.name, &command.form) {
            ("break" | "continue", _) if command.words.len() == 1 => strays.push(command),
            // What follows a malformed loop may be its body.
            ("return" | "error" | "exit", _) | (_, Form::Misshapen) => break,
            (_, Form::If(_) | Form::Switch(_)) => in_words(command.words, strays),
            _ => {}
        }
    }
}

fn in_words<'a>(words: &'a [Word<'a>], strays: &mut Vec<&'a Command<'a>>) {
    for word in words {
        match &word.role {
            Role::Script(body) if body.runs == Runs::Here => in_block(&body.block, strays),
            Role::List(items) => in_words(items, strays),
            _ => {}
        }
    }
}
