//! An `else` or a closer with arguments other than its opener's.

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::Analysis;
use crate::languages::cmake::syntax::{Block, Command};
use crate::text::spelling::closest;

pub(super) static RULE: Rule = Rule {
    name: "cmake/mismatched-block-arguments",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/mismatched-block-arguments.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for echo in echoes(analysis).filter(|echo| !echo.is_repeat) {
        let (span, opener) =
            (analysis.file.arguments_span(echo.command), analysis.file.arguments_span(echo.opener));
        let finding = if echo.command.builtin == "else" {
            let words = |command| {
                analysis
                    .file
                    .arguments(command)
                    .iter()
                    .map(|&argument| analysis.file.content(argument))
                    .filter(|word| !matches!(*word, "NOT" | "AND" | "OR" | "(" | ")"))
            };
            // Old code describes the arm in words taken from the tests above, or repeats them after
            // both `else` and `endif`, and means no new test.
            let commands = &analysis.file.commands;
            let tests = || {
                echo.block
                    .arms()
                    .take(64)
                    .map(|arm| &commands[arm.header])
                    .filter(|test| test.builtin != "else")
            };
            let closer = echo.block.closer.map(|id| &commands[id]);
            let is_among_tests = |word: &str| {
                let is_same =
                    |own: &str| own == word || closest(word, [own]).is_some() && word.len() > 8;
                tests().any(|test| words(test).take(64).any(is_same))
            };
            // Where the closer has arguments, the style is to remark on each end of a block.
            let is_a_test = closer.is_some_and(|closer| words(closer).next().is_none());
            let is_description = words(echo.command).take(64).all(is_among_tests)
                || closer.is_some_and(|closer| words(closer).eq(words(echo.command)))
                || words(echo.command).eq(["UNIX"])
                    && tests().all(|test| !words(test).any(|word| word == "UNIX"))
                    && tests().flat_map(words).any(|word| matches!(word, "WIN32" | "MSVC"));
            let finding = Diagnostic::new(&RULE, span, "`else` ignores its arguments")
                .note("this branch runs whenever no earlier one does");
            match is_description {
                true => finding
                    .severity(Severity::Note)
                    .help("remove them")
                    .fix(removal(analysis, echo.command)),
                false => finding.help("write `elseif` to test this").fix(is_a_test.then(|| {
                    Fix::repair([Edit::insert(
                        echo.command.name.end,
                        if analysis.text(echo.command.name) == "ELSE" { "IF" } else { "if" },
                    )])
                })),
            }
        } else {
            Diagnostic::new(
                &RULE,
                span,
                format!(
                    "these arguments differ from those of the `{}` that this closes",
                    echo.opener.builtin
                ),
            )
            .note("CMake warns, and closes the innermost block all the same")
            .help("check the nesting, and remove the arguments")
            .fix(removal(analysis, echo.command))
        };
        findings.push(finding.label(opener, "the block starts with this"));
    }
}

/// An `else` or a closer that has arguments.
pub(super) struct Echo<'a> {
    pub command: &'a Command,
    block: &'a Block,
    opener: &'a Command,
    pub is_repeat: bool,
}

pub(super) fn echoes<'a>(analysis: &'a Analysis<'_>) -> impl Iterator<Item = Echo<'a>> {
    let file = analysis.file;
    let words =
        move |command: &Command| file.arguments(command).iter().map(|&argument| file.raw(argument));
    analysis.blocks.iter().flat_map(move |block| {
        let opener = &file.commands[block.first.header];
        let ends = block
            .others
            .last()
            .map(|arm| arm.header)
            .into_iter()
            .chain(block.closer)
            .map(|id| &file.commands[id]);
        let is_echo = move |command: &&Command| {
            (command.builtin == "else" || command.closes() == Some(opener.builtin))
                && !command.is_broken
                && !file.arguments(command).is_empty()
        };
        ends.filter(is_echo).map(move |command| {
            let first =
                |command| file.arguments(command).first().map(|&argument| file.content(argument));
            let is_repeat = match command.builtin {
                "else" => block
                    .arms()
                    .map(|arm| &file.commands[arm.header])
                    .any(|test| test.builtin != "else" && words(test).eq(words(command))),
                "endif" | "endwhile" => words(opener).eq(words(command)),
                "endblock" => false,
                _ => first(opener) == first(command),
            };
            Echo { command, block, opener, is_repeat }
        })
    })
}

/// Removes arguments that CMake ignores, unless a comment is among them.
pub(super) fn removal(analysis: &Analysis<'_>, command: &Command) -> Option<Fix> {
    (!analysis.text(command.parentheses).contains('#'))
        .then(|| Fix::safe([Edit::replace(command.parentheses, "()")]))
}
