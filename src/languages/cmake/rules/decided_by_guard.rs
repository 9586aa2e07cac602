//! A test that the tests on the way to it have already decided.

use rustc_hash::FxHashMap;

use super::causes::first_for_all;
use super::covered_branch::{earlier_arms, platform_note};
use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::frontend::verdict::Verdict;
use crate::languages::cmake::analysis::{Analysis, Role, Test};
use crate::languages::cmake::builtins::text::is_on;
use crate::languages::cmake::builtins::variables::{broader_platform, is_platform};
use crate::languages::cmake::eval::{Cause, Guard, describe_guard};

pub(super) static RULE: Rule = Rule {
    name: "cmake/decided-by-guard",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/decided-by-guard.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    findings.extend(
        analysis
            .tests
            .windows(2)
            .filter_map(|pair| after_true_default(analysis, &pair[0], &pair[1])),
    );
    // The tests that one guard makes false, by that guard.
    let mut dead = FxHashMap::<_, Vec<_>>::default();
    for test in analysis.tests.iter().filter(|test| earlier_arms(test).is_none()) {
        let Cause::Guards(guards) = &test.facts.cause else { continue };
        if guards.contains(&Guard::Values) {
            continue;
        }
        let excluded = excluded_case(analysis, test, guards);
        let stops = analysis.only_stops(test)
            || matches!(analysis.branch(test), [only] if only.builtin == "return");
        // A block that was copied under another platform's test loses nothing by it.
        let is_dead_platform =
            test.words.len() == 1 && !test.block.others.is_empty() && platform_note(test).is_some();
        let finding = match test.facts.verdict {
            Verdict::False
                if excluded.is_some_and(is_platform) || stops && test.words.len() > 2 =>
            {
                continue;
            }
            Verdict::False => Diagnostic::new(
                &RULE,
                test.span,
                "this is always false here, so its branch never runs",
            )
            .severity(match stops || excluded.is_some() || is_dead_platform {
                false if looks_like_a_slip(analysis, test, guards) => RULE.severity,
                _ => Severity::Note,
            })
            .help("test what was meant, or remove the dead branch"),
            _ => continue,
        };
        let finding = platform_note(test).into_iter().fold(finding, Diagnostic::note);
        let labels = guards.iter().filter_map(|guard| describe_guard(analysis.file, *guard));
        let finding = labels.fold(finding, |finding, (span, text)| finding.label(span, text));
        match (test.facts.verdict, &guards[..]) {
            (Verdict::False, [Guard::Test { test: guard, .. }]) => {
                dead.entry(*guard).or_default().push(finding)
            }
            _ => findings.push(finding),
        }
    }
    findings.extend(dead.into_values().filter_map(first_for_all));
}

/// Whether the author had the guard in sight, or has just worked out a value that the test ignores.
/// Far from its guard, a dead test is mostly a precaution.
fn looks_like_a_slip(analysis: &Analysis<'_>, test: &Test<'_>, guards: &[Guard]) -> bool {
    const IN_SIGHT: usize = 4;
    // What a fatal error has ruled out is mostly kept for the day when that is lifted.
    let is_refusal = |guard: usize| {
        let first = analysis.file.commands.get(guard + 1);
        first.is_some_and(|it| analysis.argument(it, 0) == Some("FATAL_ERROR"))
    };
    let is_in_sight = |guard: &Guard| match guard {
        Guard::Test { test: guard, .. } | Guard::Survived(guard) => {
            test.id <= guard + IN_SIGHT && !is_refusal(*guard)
        }
        Guard::Values | Guard::Axiom => false,
    };
    guards.iter().any(is_in_sight) || analysis.unread_results(test.id).next().is_some()
}

/// The case that a branch is for, if a guard has shut that out by its name. Such a branch is mostly
/// left from the time before the guard.
fn excluded_case<'a>(
    analysis: &Analysis<'_>,
    test: &Test<'a>,
    guards: &[Guard],
) -> Option<&'a str> {
    let [Guard::Test { test: guard, .. }] = guards else { return None };
    let case =
        test.words.iter().find(|word| !matches!(word.content, "TARGET" | "DEFINED" | "("))?;
    let words = analysis.file.arguments(analysis.file.commands.get(*guard)?);
    let is_named = words.iter().any(|&word| analysis.file.raw(word) == case.content)
        || test.words.len() > 1
            && words.windows(2).any(|pair| {
                analysis.file.raw(pair[0]) == "NOT"
                    && broader_platform(case.content) == Some(analysis.file.raw(pair[1]))
            });
    (is_named && matches!(case.role, Role::Truth | Role::Name | Role::Subject(_)))
        .then_some(case.content)
}

/// `if(x)` right after `if(NOT x) set(x ON) endif()`, which replaces OFF as well as no value.
fn after_true_default(
    analysis: &Analysis<'_>,
    default: &Test<'_>,
    test: &Test<'_>,
) -> Option<Diagnostic> {
    let ([not, tested], [word], [set]) =
        (&default.words[..], &test.words[..], analysis.branch(default))
    else {
        return None;
    };
    let name = word.bare().filter(|name| not.content == "NOT" && tested.content == *name)?;
    let is_slip = test.id == default.id + 3
        && test.command.builtin == "if"
        && default.command.builtin == "if"
        && test.facts.verdict != Verdict::Unreachable
        && !matches!(test.facts.cause, Cause::Guards(_))
        && set.builtin == "set"
        && analysis.file.arguments(set).len() == 2
        && analysis.argument(set, 0) == Some(name)
        && analysis.argument(set, 1).is_some_and(is_on);
    is_slip.then(|| {
        Diagnostic::new(
            &RULE,
            test.span,
            format!("this is always true, so `{name}` cannot be switched off"),
        )
        .label(default.span, "the default replaces every false value")
        .help(format!("give the default only when `\"${{{name}}}\" STREQUAL \"\"`"))
    })
}
