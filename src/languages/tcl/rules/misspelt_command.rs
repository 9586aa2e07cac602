//! A condition that calls a command which nothing defines.

use std::cell::LazyCell;

use super::File;
use crate::frontend::diagnostic::{Diagnostic, merged};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::syntax::Command;
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "tcl/misspelt-command",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/misspelt-command.md"),
};

/// The most names of one file that are compared with all of its others.
const MOST_SUSPECTS: usize = 512;

/// Subcommands that are written without their command.
const ORPHANS: [(&str, &str); 5] = [
    ("isdirectory", "file isdirectory"),
    ("isfile", "file isfile"),
    ("length", "llength"),
    ("tolower", "string tolower"),
    ("toupper", "string toupper"),
];

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    let calls = file.parts.tested_commands.iter().map(|&(_, call)| call);
    let mut calls: Vec<_> = calls.filter(|call| file.may_be_misspelt(call.name)).collect();
    calls.sort_by_key(|call| (call.name, call.span()));
    let familiar = LazyCell::new(|| file.familiar_commands());
    let suspects = calls.chunk_by(|one, other| one.name == other.name);
    for calls in suspects.take(MOST_SUSPECTS) {
        let name = calls[0].name;
        let orphan = ORPHANS.iter().find(|it| it.0 == name && !file.defines_command(name));
        let meant = orphan.map(|it| it.1).or_else(|| file.meant_command(name, || &familiar));
        let mistyped = || (!file.defines_command(name)).then(|| file.proofreader().name(name))?;
        let Some(meant) = meant.map(str::to_owned).or_else(mistyped) else { continue };
        let found = calls.iter().map(|call| ((), undefined(call.words[0].span(), name, &meant)));
        findings.extend(merged(found, |_| "it is called here too".into()));
    }
    findings.extend(file.parts.tested_commands.iter().filter_map(|(_, call)| probe(file, call)));
}

/// A question whether there is a command or a window, which is a command too.
fn probe(file: &File<'_>, call: &Command<'_>) -> Option<Diagnostic> {
    let (("info", "commands" | "command" | "procs") | ("winfo", "exists"), Some(name)) =
        ((call.name, call.literal(1)?), call.literal(2))
    else {
        return None;
    };
    let meant = file.proofreader().name(name)?;
    Some(undefined(call.words[2].span(), name, &meant))
}

fn undefined(span: Span, name: &str, meant: &str) -> Diagnostic {
    Diagnostic::new(&RULE, span, format!("nothing in the project defines `{name}`"))
        .help(format!("was `{meant}` meant?"))
}
