//! An `else` or a closer with arguments other than its opener's.

use super::echoes::{Echo, echoes, removal};
use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::Analysis;
use crate::languages::cmake::builtins::variables::is_cmakes_own;
use crate::languages::cmake::syntax::Command;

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
    let mut ends = [first_arm.first(), first_arm.last()].into_iter().flatten().map(target);
    let is_two_way = match (work.next(), work.next()) {
        (Some(only @ Some(_)), None) => ends.any(|it| it == only),
        _ => false,
    };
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
