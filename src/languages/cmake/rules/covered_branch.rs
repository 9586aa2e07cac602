//! An `elseif` that the arms before it leave nothing for.

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::frontend::verdict::Verdict;
use crate::languages::cmake::analysis::{Analysis, Test, Word};
use crate::languages::cmake::builtins::variables::broader_platform;
use crate::languages::cmake::eval::{Cause, Guard, describe_guard};
use crate::languages::cmake::syntax::{Arm, Command};

pub(super) static RULE: Rule = Rule {
    name: "cmake/covered-branch",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/covered-branch.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for test in &analysis.tests {
        let Some(guards) = earlier_arms(test) else { continue };
        let is_later_test = |arm: &Arm| {
            arm.header > test.id && analysis.file.commands[arm.header].builtin == "elseif"
        };
        let names_the_system = |it: &Command| {
            it.builtin == "set" && analysis.argument(it, 0) == Some("CMAKE_SYSTEM_NAME")
        };
        let finding = match test.facts.verdict {
            Verdict::False if analysis.only_remarks(test) => continue,
            // A toolchain file runs before CMake has made the platform's variables agree.
            _ if platform_note(test).is_some()
                && analysis.branch(test).iter().any(names_the_system) =>
            {
                continue;
            }
            Verdict::False => Diagnostic::new(
                &RULE,
                test.span,
                "this branch is never taken: an earlier one takes every case that it tests for",
            )
            .severity(match loses_nothing(analysis, test, guards) {
                true => Severity::Note,
                false => RULE.severity,
            })
            .help("test what was meant here, or move this branch before the broader one"),
            Verdict::True if test.block.others.iter().rev().take(2).any(is_later_test) => {
                Diagnostic::new(
                    &RULE,
                    test.span,
                    "this holds whenever it is reached, so the branches after it are never taken",
                )
                .severity(Severity::Note)
            }
            _ => continue,
        };
        let finding = platform_note(test).into_iter().fold(finding, Diagnostic::note);
        let earlier = guards.iter().filter_map(|guard| describe_guard(analysis.file, *guard));
        findings
            .push(earlier.fold(finding, |finding, (span, _)| finding.label(span, "tested before")));
    }
}

/// Whether the arms that take a branch's cases do the same as it would.
fn loses_nothing(analysis: &Analysis<'_>, test: &Test<'_>, guards: &[Guard]) -> bool {
    let file = analysis.file;
    let work = |header| {
        let commands = file.commands.get(analysis.order().body(header)).unwrap_or_default();
        commands.iter().map(|it| analysis.text(it.span()))
    };
    let does_the_same = |guard: &Guard| matches!(guard, Guard::Test { test: arm, .. } if work(*arm).eq(work(test.id)));
    // Empty arms before one that works are there to leave cases out.
    !analysis.body(test.block).iter().all(Command::starts_later_arm)
        && guards.iter().all(does_the_same)
}

/// Explains a verdict that may rest on one platform variable implying another.
pub(super) fn platform_note(test: &Test<'_>) -> Option<String> {
    test.words.iter().filter_map(Word::bare).find_map(|name| {
        Some(format!("wherever CMake sets `{name}`, it sets `{}` too", broader_platform(name)?))
    })
}

/// The guards that decide a test, if they are all arms of its own `if`.
pub(super) fn earlier_arms<'a>(test: &Test<'a>) -> Option<&'a [Guard]> {
    let Cause::Guards(guards) = &test.facts.cause else { return None };
    guards
        .iter()
        .all(
            |guard| matches!(guard, Guard::Test { chain, .. } if *chain == test.block.first.header),
        )
        .then_some(guards)
}
