//! An `else` or a closer with arguments other than its opener's.

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::Analysis;
use crate::languages::cmake::builtins::text::is_off;
use crate::languages::cmake::builtins::variables::{is_cmakes_own, is_identifier, is_platform};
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
            // Where the closer has arguments, the style is to remark on each end of a block.
            let closer = echo.block.closer.map(|id| &analysis.file.commands[id]);
            let is_a_test = closer.is_some_and(|it| analysis.file.arguments(it).is_empty());
            let Some(severity) = weight(analysis, &echo) else { continue };
            let suffix = if analysis.text(echo.command.name) == "ELSE" { "IF" } else { "if" };
            Diagnostic::new(&RULE, span, "`else` ignores its arguments")
                .severity(severity)
                .note("this branch runs whenever no earlier one does")
                .help("write `elseif` to test this")
                .fix(is_a_test.then(|| Fix::repair([Edit::insert(echo.command.name.end, suffix)])))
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

/// A warning where an `else` is seen to take cases that its arguments leave out: a common system that
/// no arm names, or a switch that is off. A note where it may do so among the project's own values.
fn weight(analysis: &Analysis<'_>, echo: &Echo<'_>) -> Option<Severity> {
    let file = analysis.file;
    let words = |command| file.arguments(command).iter().map(|&argument| file.content(argument));
    let systems = |command| words(command).fold(0, |all, word| all | systems_named(word));
    let body = echo.block.others.last().map_or(&[][..], |arm| {
        file.commands.get(arm.header + 1..echo.block.inside.end).unwrap_or_default()
    });
    if matches!(body, [only] if only.builtin == "message") {
        return None;
    }
    if systems(echo.command) != 0 {
        let all = echo.block.arms().fold(0, |all, arm| all | systems(&file.commands[arm.header]));
        // Code that names only these two is mostly not for Windows.
        let severity = if all == MAC | LINUX { Severity::Note } else { RULE.severity };
        return (all != WINDOWS && all != WINDOWS | MAC | LINUX).then_some(severity);
    }
    if words(echo.command).any(|word| is_cmakes_own(word.trim_start_matches("${"))) {
        return None;
    }
    // A package that is left from a copy has nothing to do with the branch.
    let is_its_topic = |name: &str| {
        name.strip_suffix("_FOUND").is_none_or(|package| {
            let is_sought = analysis.surroundings.uses(package).any(|it| it.is_passed);
            (is_sought || analysis.surroundings.sets(name)) && analysis.mentions(body, package)
        })
    };
    // Branches that give one variable its two values leave no third case.
    let target =
        |command: &Command| analysis.argument(command, 0).filter(|_| command.builtin == "set");
    let first_arm = &file.commands[analysis.order().body(echo.block.first.header)];
    let mut work = body.iter().filter(|it| it.builtin != "message").map(target);
    let is_two_way = matches!((work.next(), work.next()), (Some(Some(only)), None)
        if [first_arm.first(), first_arm.last()].into_iter().flatten().any(|it| target(it) == Some(only)));
    let is_second_switch = echo.block.others.len() == 1
        && !is_two_way
        && words(echo.command).count() == 1
        && words(echo.command).all(is_its_topic);
    Some(if is_second_switch { RULE.severity } else { Severity::Note })
}

const WINDOWS: u8 = 1;
const MAC: u8 = 2;
const LINUX: u8 = 4;

fn systems_named(word: &str) -> u8 {
    match word {
        "WIN32" | "MSVC" | "MINGW" | "Windows" => WINDOWS,
        "APPLE" | "Darwin" => MAC,
        "LINUX" | "Linux" => LINUX,
        "UNIX" => MAC | LINUX,
        _ => 0,
    }
}

/// Old code describes the arm of an `else` in words taken from the tests above, or repeats them
/// after both `else` and `endif`, and means no new test.
fn is_description(analysis: &Analysis<'_>, block: &Block, command: &Command) -> bool {
    let (file, commands) = (analysis.file, &analysis.file.commands);
    let words = |command| {
        let all = file.arguments(command).iter();
        let all = all.map(|&it| file.sole_reference(it).unwrap_or(file.content(it)));
        all.filter(|word| !matches!(*word, "NOT" | "not" | "AND" | "OR" | "(" | ")")).take(64)
    };
    let tests = || {
        let headers = block.arms().take(64).map(|arm| &commands[arm.header]);
        headers.filter(|test| test.builtin != "else")
    };
    let is_among_tests = |word: &str| {
        let is_same = |own: &str| own == word || closest(word, [own]).is_some() && word.len() > 8;
        tests().flat_map(words).any(is_same)
    };
    let outer = analysis.arms_around(block.first.header).next().map(|(_, arm)| arm.header);
    // Between an `if` and a closer that repeats it, a name that is foreign to the file is left from a
    // rename or a copy.
    let is_foreign = |word: &str| {
        !analysis.surroundings.sets(word)
            || word.ends_with("_FOUND")
                && analysis.surroundings.found_package().is_some()
                && analysis.surroundings.own_names().get(word).is_none()
                && !analysis.accesses().is_read_in(word, 0..block.first.header)
    };
    let is_stale = || {
        block.closer.is_some_and(|id| words(&commands[id]).eq(words(analysis.opener(block))))
            && words(command).all(|word| {
                is_identifier(word)
                    && !is_platform(word)
                    && !is_cmakes_own(word)
                    && is_foreign(word)
            })
    };
    // `else(X STREQUAL "OFF")` says what is left after `if(X)`.
    let spells_the_rest = || match words(command).collect::<Vec<_>>()[..] {
        [name, "STREQUAL" | "MATCHES" | "EQUAL", value] => {
            is_off(value) && tests().any(|test| analysis.text(file.arguments_span(test)) == name)
        }
        _ => false,
    };
    // `else(STATIC)` before `set(STATIC 1)` names the outcome.
    let names_its_result = || {
        let first = block.others.last().and_then(|arm| commands.get(arm.header + 1));
        first.is_some_and(|it| it.builtin == "set" && words(command).eq(words(it).take(1)))
    };
    words(command).all(is_among_tests)
        || block.closer.into_iter().chain(outer).any(|id| words(&commands[id]).eq(words(command)))
        || words(command).eq(["UNIX"])
            && tests().flat_map(words).any(|word| matches!(word, "WIN32" | "MSVC"))
        || spells_the_rest()
        || names_its_result()
        || is_stale()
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
                "else" => {
                    block
                        .arms()
                        .map(|arm| &file.commands[arm.header])
                        .any(|test| test.builtin != "else" && words(test).eq(words(command)))
                        || is_description(analysis, block, command)
                }
                "endif" | "endwhile" => words(opener).eq(words(command)),
                "endblock" => false,
                // CMake expands the arguments, and accepts those that come to nothing.
                _ => {
                    first(opener) == first(command)
                        || file.literal(file.arguments(command)[0]).is_none()
                }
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
