//! A `#` inside `$(shell)`, which make 4.3 reads otherwise than the releases before it.

use crate::frontend::diagnostic::{Diagnostic, merged};
use crate::frontend::rule::{Rule, Severity};
use crate::frontend::settings::Version;
use crate::languages::make::analysis::Analysis;
use crate::languages::make::syntax::{Function, Kind, words};
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "make/hash-in-shell-call",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/make/hash-in-shell-call.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let is_old = analysis.script.settings.make_version.map(|it| it < Version(4, 3));
    let mut found = Vec::new();
    for (line, call) in analysis.calls.iter().filter(|(_, it)| it.function == Function::Shell) {
        let command = call.span.of(analysis.text);
        // No release looks for comments in a recipe or a `define`.
        if !command.contains('#')
            || matches!(line.kind, Kind::Recipe(_) | Kind::Rule(_))
            || line.assignment().is_some_and(|it| it.is_define)
            || analysis
                .makefile
                .guards(line)
                .any(|(it, _)| analysis.depends_on(it.span, "MAKE_VERSION"))
        {
            continue;
        }
        let finding = |at: usize, message: &str| {
            let start = call.span.start + at;
            Diagnostic::new(&RULE, Span::new(start, start + 1), message)
                .help("set `HASH := \\#` outside the call, and write `$(HASH)` here")
        };
        let is_bare = |at: &usize| !command[..*at].ends_with('\\');
        if let Some(at) = printed_backslash(command).filter(|_| is_old != Some(true)) {
            let finding = finding(at, "since make 4.3 this backslash is printed too");
            found.push((true, finding.note("make no longer takes it off a `#` inside a call")));
        } else if let Some(at) = command.match_indices('#').map(|(at, _)| at).find(is_bare)
            && is_old != Some(false)
        {
            let finding = finding(at, "before make 4.3 this `#` starts a comment")
                .severity(if is_old.is_some() { RULE.severity } else { Severity::Note });
            found.push((
                false,
                finding.note("make then stops with \"unterminated call to function\""),
            ));
        }
    }
    // A file that has both forms picks between them.
    if found.iter().any(|it| it.0) && found.iter().any(|it| !it.0) {
        return;
    }
    findings.extend(merged(found, |_| "and this one".into()));
}

/// The offset of a `\#` between quotes in an argument of `echo` or `printf`. Outside quotes the shell
/// takes the backslash off, and in a pattern it does no harm.
fn printed_backslash(call: &str) -> Option<usize> {
    let (mut quote, mut start, mut is_escaped) = (None, "$(shell".len(), false);
    for (at, character) in call.char_indices().skip(start) {
        if std::mem::take(&mut is_escaped) {
            continue;
        }
        match (character, quote) {
            ('\\', Some(_)) if call[at + 1..].starts_with('#') => {
                let program = words(&call[start..at]).next().and_then(|it| it.rsplit('/').next());
                if matches!(program, Some("echo" | "printf")) {
                    return Some(at);
                }
            }
            ('\\', None | Some('"')) => is_escaped = true,
            // A command inside double quotes has quotes of its own.
            ('(', None | Some('"')) if call[..at].ends_with("$$") => {
                (quote, start) = (None, at + 1)
            }
            ('`', None | Some('"')) => (quote, start) = (None, at + 1),
            ('"' | '\'', None) => quote = Some(character),
            ('|' | ';' | '&', None) => start = at + 1,
            _ if quote == Some(character) => quote = None,
            _ => {}
        }
    }
    None
}
