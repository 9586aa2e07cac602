//! Built-in commands in more than one case within a file.

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::Analysis;
use crate::languages::cmake::syntax::Command;

pub(super) static RULE: Rule = Rule {
    name: "cmake/command-case",
    severity: Severity::Note,
    on_by_default: false,
    page: include_str!("../../../../rules/cmake/command-case.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let file = analysis.file;
    let builtins = || {
        file.commands.iter().filter(|command| {
            !command.builtin.is_empty() && command.name.of(file.text).len() == command.builtin.len()
        })
    };
    let is_lower = |command: &Command| command.name.of(file.text) == command.builtin;
    if builtins().all(is_lower) {
        return;
    }
    let is_upper = |command: &Command| {
        !command.name.of(file.text).bytes().any(|byte| byte.is_ascii_lowercase())
    };
    let keeps_upper = builtins().filter(|command| is_upper(command)).count()
        > builtins().filter(|command| is_lower(command)).count();
    let formatting_switches: Vec<_> = file
        .comments
        .iter()
        .filter_map(|comment| {
            Some((comment.start, crate::frontend::layout::format_switch(comment.of(file.text))?))
        })
        .collect();
    let is_formatted = |command: &&Command| {
        formatting_switches
            [..formatting_switches.partition_point(|(start, _)| *start < command.name.start)]
            .last()
            .is_none_or(|(_, is_on)| *is_on)
    };
    let strays = builtins()
        .filter(|command| if keeps_upper { !is_upper(command) } else { !is_lower(command) })
        .filter(is_formatted);
    let edits: Vec<_> = strays
        .map(|command| {
            Edit::replace(
                command.name,
                if keeps_upper {
                    command.builtin.to_ascii_uppercase()
                } else {
                    command.builtin.into()
                },
            )
        })
        .collect();
    let Some(first) = edits.first() else { return };
    let message = format!(
        "this file mixes the case of built-in commands: {} to change, starting with `{}`",
        edits.len(),
        first.span.of(file.text)
    );
    findings.push(
        Diagnostic::new(&RULE, first.span, message)
            .help(format!("write `{}`", first.text))
            .fix(Fix::safe(edits)),
    );
}
