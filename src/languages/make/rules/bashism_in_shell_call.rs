//! A test of a command that is written for bash, which make gives to `/bin/sh`.

use crate::frontend::diagnostic::{Diagnostic, merged};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::Analysis;
use crate::languages::make::syntax::{Function, Line, words};
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "make/bashism-in-shell-call",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/make/bashism-in-shell-call.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let calls = analysis.calls.iter().filter(|(_, call)| call.function == Function::Shell);
    let found = calls.filter_map(|(line, call)| {
        let (at, form) = bashism(call.span.of(analysis.text))?;
        let span = Span::new(call.span.start + at, call.span.start + at + form.text.len());
        let message = format!("`{}` is bash's, and make runs this test with `/bin/sh`", form.text);
        let finding = Diagnostic::new(&RULE, span, message).note(form.effect).help(form.help);
        (is_tested(analysis, line) && !may_run_in_bash(analysis, line))
            .then_some((form.text, finding))
    });
    findings.extend(merged(found, |_| "and this one".into()));
}

struct Form {
    text: &'static str,
    effect: &'static str,
    help: &'static str,
}

const BOTH_STREAMS: Form = Form {
    text: "&>",
    effect: "dash puts the command in the background, and takes it for a success",
    help: "write `>/dev/null 2>&1`",
};
const DOUBLE_BRACKET: Form = Form {
    text: "[[",
    effect: "dash has no such command, so the test always fails",
    help: "write `[ ... ]`, or `case` for a pattern",
};
const DOUBLE_EQUALS: Form = Form {
    text: "==",
    effect: "the `[` of dash rejects it, so the test always fails",
    help: "write `=`",
};

/// The first form outside quotes that changes a command's exit status, with its offset.
fn bashism(command: &str) -> Option<(usize, Form)> {
    // It may be for another shell to run.
    if words(command).any(|it| it.ends_with("bash") || it == "ssh") {
        return None;
    }
    let (mut quote, mut is_in_test) = (None, false);
    command.char_indices().find_map(|(at, character)| {
        let (before, rest) = command.split_at(at);
        match character {
            '"' | '\'' if quote.is_none() => quote = Some(character),
            _ if quote == Some(character) => quote = None,
            _ if quote.is_some() => {}
            '&' if rest.starts_with("&>") && uses_status(rest) => return Some((at, BOTH_STREAMS)),
            '[' if rest.starts_with("[[ ") => return Some((at, DOUBLE_BRACKET)),
            '[' => is_in_test = rest.starts_with("[ "),
            ']' => is_in_test = false,
            '=' if is_in_test && before.ends_with(' ') && rest.starts_with("== ") => {
                return Some((at, DOUBLE_EQUALS));
            }
            _ => {}
        }
        None
    })
}

fn uses_status(rest: &str) -> bool {
    ["&&", "||", "$$?", "then "].iter().any(|it| rest.contains(it))
}

/// Whether a line is a directive, or sets a variable that one reads.
fn is_tested(analysis: &Analysis<'_>, line: &Line) -> bool {
    let usage = || analysis.usage(line.assignment()?.name.literal()?);
    line.directive().is_some() || usage().is_some_and(|it| it.tests > 0)
}

/// On macOS `/bin/sh` is bash.
fn may_run_in_bash(analysis: &Analysis<'_>, line: &Line) -> bool {
    let is_for_macos = |(guard, _): (&Line, bool)| {
        let text = guard.span.of(analysis.text).to_ascii_lowercase();
        ["darwin", "osx", "mac", "ios"].iter().any(|it| text.contains(it))
    };
    analysis.makefile.guards(line).any(is_for_macos)
        || analysis.is_assigned("SHELL")
        || !analysis.is_self_contained()
        || analysis.may_be_set("SHELL")
}
