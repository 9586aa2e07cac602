//! A condition that raises an error whenever it is evaluated.

use super::File;
use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::builtins::commands::QUESTIONS;
use crate::languages::tcl::eval::Cause;
use crate::languages::tcl::syntax::{Command, Operator, Word};

pub(super) static RULE: Rule = Rule {
    name: "tcl/failing-condition",
    severity: Severity::Error,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/failing-condition.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    for (seen, failure) in file.failures() {
        if let Cause::Other(cause) = &failure.cause {
            let finding = Diagnostic::new(
                &RULE,
                failure.span,
                format!("the condition always fails: {cause}"),
            )
            .note("Tcl stops with an error here");
            findings.push(file.with_reasons(finding, seen));
        }
    }

    findings.extend(file.parts.tested_commands.iter().filter_map(|&(_, command)| misuse(command)));
}

/// A call of a built-in command that fails whatever the values of its arguments are.
fn misuse(command: &Command<'_>) -> Option<Diagnostic> {
    let words = &*command.words;
    let forms = QUESTIONS.iter().filter(|(name, ..)| *name == command.name);
    forms.clone().next()?;
    let action = command.literal(1).unwrap_or_default();
    let Some(&(name, action, fewest, most)) =
        forms.clone().find(|(_, known, ..)| known.is_empty() || *known == action)
    else {
        // Any prefix will do, and a project may add subcommands of its own.
        let is_slip =
            |known: &&str| !known.starts_with(action) && strsim::osa_distance(action, known) == 1;
        let meant = forms.map(|&(_, known, ..)| known).find(is_slip)?;
        let span = words[1].span();
        let finding = Diagnostic::new(
            &RULE,
            span,
            format!("`{}` has no subcommand `{action}`", command.name),
        );
        return Some(
            finding
                .help(format!("was `{meant}` meant?"))
                .fix(Fix::repair([Edit::replace(span, meant)])),
        );
    };
    let count = words.len() - 1 - usize::from(!action.is_empty());
    // An operator among them is the finding of `tcl/condition-as-command`.
    let is_open = |word: &Word<'_>| {
        word.expands || word.text == "-about" || Operator::spelt(word.text).is_some()
    };
    (!(fewest..=most).contains(&count) && !words.iter().any(is_open)).then(|| {
        let amount = if count < fewest { "few" } else { "many" };
        let call = format!("{name} {action}");
        Diagnostic::new(
            &RULE,
            command.span(),
            format!("`{}` is given too {amount} arguments", call.trim_end()),
        )
        .note("Tcl stops with \"wrong # args\"")
    })
}
