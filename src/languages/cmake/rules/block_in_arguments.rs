//! An `if` and its `endif` among the arguments of a command, where they are plain words.

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::Analysis;
use crate::languages::cmake::syntax::{Argument, Command};

pub(super) static RULE: Rule = Rule {
    name: "cmake/block-in-arguments",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/block-in-arguments.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    /// The words of `if(X) endif()`.
    const FEWEST: usize = 7;
    let file = analysis.file;
    // A command of the project's own may well run its arguments as code.
    let takes_data = |command: &&Command| {
        file.arguments(command).len() >= FEWEST
            && !matches!(command.builtin, "" | "cmake_language" | "file" | "string" | "message")
            && !command.is_broken
    };
    for command in file.commands.iter().filter(takes_data) {
        let opens = |pair: &&[Argument]| {
            pair[1].span.end - pair[1].span.start == 1 && file.raw(pair[1]) == "("
        };
        let mut calls = file.arguments(command).windows(2).filter(opens).map(|pair| pair[0]);
        let Some(opener) = calls.find(|&it| file.raw(it).eq_ignore_ascii_case("if")) else {
            continue;
        };
        if let Some(closer) = calls.find(|&it| file.raw(it).eq_ignore_ascii_case("endif")) {
            let message = format!(
                "among the arguments of `{}`, this is a plain word",
                analysis.text(command.name)
            );
            findings.push(
                Diagnostic::new(&RULE, opener.span, message)
                    .label(closer.span, "so is this")
                    .note("nothing is tested: the command gets the words of every branch, and the keywords too")
                    .help("choose the words with an `if` above the command, and pass them in a variable"),
            );
        }
    }
}
