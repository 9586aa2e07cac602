//! An unquoted expansion that is seen to vanish, to split or to turn into an operator.

mod left_empty;

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::frontend::settings::Version;
use crate::languages::cmake::analysis::{Analysis, Role, Test, Word, suggests_a_name};
use crate::languages::cmake::builtins::text::split_arguments;
use crate::languages::cmake::builtins::variables::is_call_argument;
use crate::languages::cmake::eval::{Absence, Origin, Seen, quote};
use crate::languages::cmake::outline::hearsay::Hearsay;
use crate::languages::cmake::syntax::shape::keyword;
use crate::languages::cmake::syntax::{Argument, Command, CommandId, Statement};
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "cmake/vanishing-expansion",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/vanishing-expansion.md"),
};

/// What every environment has on Windows.
const OF_WINDOWS: [&str; 5] =
    ["COMPUTERNAME", "OS", "PROCESSOR_ARCHITECTURE", "USERNAME", "WINDIR"];

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for (test, word) in analysis.operands().filter(|(_, word)| word.is_unquoted_expansion()) {
        let Some(seen) =
            word.seen.filter(|_| super::no_short_circuit::failed_guard(test, word).is_none())
        else {
            continue;
        };
        let Some((trouble, place)) =
            by_known_value(test, word, seen).or_else(|| by_kind(analysis, test, word, seen))
        else {
            continue;
        };
        // What came of an earlier check may be lost to the evaluator, in a flag or after a call.
        let is_checked = word.reference.zip(place).is_some_and(|(name, place)| {
            analysis.checks_for_a_value(name, place.end..test.span.start)
        });
        if is_checked && seen.value.may_be_other && seen.value.origin != Origin::List {
            continue;
        }
        if (is_checked_as_truth(analysis, test, word)
            || copies_a_checked_value(analysis, test, word)
            || is_checked_beside(test, word))
            && seen.value.origin != Origin::List
        {
            continue;
        }
        if seen.value.origin == Origin::OptionalArgument
            && (!is_seen_optional(analysis, test, word) || is_required(analysis, test, word))
        {
            continue;
        }
        let mut finding =
            Diagnostic::new(&RULE, word.span, format!("`{}` {trouble}", word.content))
                .note(
                    "CMake expands and splits unquoted arguments first, and then rejects or \
                     misreads the words that are left",
                )
                .help(format!("write `{}`", mend(test, word)))
                .fix(repair(test, word));
        // Without a value the run stops either way, and only the message is worse.
        if analysis.only_stops(test)
            && matches!(&test.words[..], [_, operator, other] if operator.content == "STREQUAL" && other.content.is_empty())
            && seen.value.origin != Origin::List
            || is_for_one_environment(analysis, test, word)
        {
            finding = finding.severity(Severity::Note);
        }
        if let Some(place) = place {
            finding = finding.label(place, "the value comes from here");
        }
        findings.push(finding);
    }
}

/// Whether a branch compares a variable of the environment with a value. The branch is then mostly
/// for a toolchain or a service that sets it.
fn is_for_one_environment(analysis: &Analysis<'_>, test: &Test<'_>, word: &Word<'_>) -> bool {
    word.environment_reference().is_some()
        && word.value().is_some_and(|value| value.is_from_outside())
        && test.comparison(word).is_some_and(|(_, other)| other.literal != Some(""))
        && analysis.arms_around(test.id).any(|(block, _)| analysis.opener(block).builtin == "if")
}

/// A variable that holds the name of another is unquoted on purpose, and needs a guard instead.
pub(super) fn repair(test: &Test<'_>, word: &Word<'_>) -> Option<Fix> {
    let mend = mend(test, word);
    let loses_truth = word.role == Role::Truth && word.reference.is_some() && mend.starts_with('"');
    let holds_a_name = word.reference.is_some_and(|name| name.to_ascii_lowercase().contains("var"));
    let is_clear = !word.content.contains('"') && !loses_truth && !holds_a_name;
    is_clear.then(|| Fix::repair([Edit::replace(word.span, mend)]))
}

pub(super) fn mend(test: &Test<'_>, word: &Word<'_>) -> String {
    match word.reference {
        Some(name)
            if matches!(word.role, Role::Truth | Role::ListName)
                && word.value().is_none_or(|value| value.origin != Origin::Parameter)
                && !is_call_argument(name)
                && test.can_name(name) =>
        {
            name.to_owned()
        }
        _ => format!("\"{}\"", word.content),
    }
}

/// Whether an earlier `if(${x})` or `if(NOT ${x} STREQUAL "")`, which are false without a value,
/// encloses the test or has left in its `else`.
fn is_checked_as_truth(analysis: &Analysis<'_>, test: &Test<'_>, word: &Word<'_>) -> bool {
    const NEARBY: usize = 16;
    let before = &analysis.tests[..analysis.tests.partition_point(|other| other.id < test.id)];
    let is_check = |check: &&Test<'_>| {
        let is = |words: &[&str]| check.words.iter().map(|it| it.content).eq(words.iter().copied());
        is(&[word.content]) || is(&["NOT", word.content, "STREQUAL", ""])
    };
    before.iter().rev().take(NEARBY).filter(is_check).any(|check| {
        let leaves = |statement: &Statement| {
            let Statement::Command(id) = statement else { return false };
            let command = &analysis.file.commands[*id];
            matches!(command.builtin, "return" | "continue" | "break") || analysis.argument(command, 0) == Some("FATAL_ERROR")
        };
        let leaves_otherwise = matches!(&check.block.others[..], [arm] if analysis.file.commands[arm.header].builtin == "else" && arm.body.iter().any(leaves));
        analysis.arms_around(test.id).any(|(_, arm)| arm.header == check.id)
            || (leaves_otherwise && test.id > check.block.inside.end && analysis.always_precedes(check.id, test.id))
    })
}

/// Whether a `"${x}" STREQUAL ""` before the word decides the condition where the word vanishes.
fn is_checked_beside(test: &Test<'_>, word: &Word<'_>) -> bool {
    let is_guard = |it: &&Word<'_>| {
        it.index < word.index
            && it.is_quoted
            && it.content == word.content
            && test.comparison(it).is_some_and(|(operator, other)| {
                operator.word == "STREQUAL" && other.index > it.index && other.literal == Some("")
            })
    };
    let guard = test.neighbours(word).find(is_guard);
    guard.is_some_and(|it| super::no_short_circuit::is_outvoted(test, word, it))
}

/// Whether the variable has just been copied from one that a test around the copy asks for.
fn copies_a_checked_value(analysis: &Analysis<'_>, test: &Test<'_>, word: &Word<'_>) -> bool {
    let last = word.reference.and_then(|name| analysis.writes_before(name, test.id).next());
    last.filter(|&copy| analysis.always_precedes(copy, test.id)).is_some_and(|copy| {
        let source = analysis.copied_variable(&analysis.file.commands[copy]);
        source.is_some_and(|source| analysis.is_checked_around(source, copy))
    })
}

/// Whether a run without the value has stopped at an assertion, or at a `string()` that needs it.
fn is_required(analysis: &Analysis<'_>, test: &Test<'_>, word: &Word<'_>) -> bool {
    const NEARBY: usize = 256;
    let file = analysis.file;
    let start = analysis.order().definition(test.id).unwrap_or(test.id);
    let demands_it = |command: &Command| {
        let is_given =
            |&it: &Argument| [word.reference, Some(word.content)].contains(&Some(file.content(it)));
        analysis.demanded_word(command) == Some(word.content)
            || file.arguments(command).iter().any(is_given)
                && file.lower_name(command).contains("assert")
    };
    (start..test.id)
        .take(NEARBY)
        .any(|id| demands_it(&file.commands[id]) && analysis.always_precedes(id, test.id))
}

/// Whether a keyword is seen to be left out or asked about. Many are simply required.
fn is_seen_optional(analysis: &Analysis<'_>, test: &Test<'_>, word: &Word<'_>) -> bool {
    let (file, Some(name), Some(definition)) =
        (analysis.file, word.reference, analysis.definition_around(test.id))
    else {
        return false;
    };
    let omits_it = |&call: &CommandId| {
        file.arguments(&file.commands[call]).iter().all(|&argument| {
            let text = file.content(argument);
            !text.contains("${ARG")
                && name.strip_suffix(text).is_none_or(|prefix| !prefix.ends_with('_'))
        })
    };
    let end = definition.closer.map_or(file.text.len(), |id| file.commands[id].name.start);
    // A loop may demand each of several keywords under a computed name.
    let prefix = name.split_inclusive('_').find(|part| *part != "_").unwrap_or(name);
    let is_demanded = || {
        let mut earlier = analysis.tests.iter().filter(|it| definition.inside.contains(&it.id));
        earlier.any(|it| {
            analysis.only_stops(it) && analysis.text(it.span).contains(&format!("{prefix}${{"))
        })
    };
    (test.comparison(word).is_some_and(|(_, other)| other.literal == Some(""))
        || analysis.checks_for_a_value(name, analysis.opener(definition).name.start..end)
        || analysis.calls_of(definition).iter().any(omits_it))
        && !is_demanded()
}

/// Whether every environment has the variable, another script sets it, a test around this one has asked for it, or an
/// earlier one has dealt with its absence.
fn is_present(analysis: &Analysis<'_>, test: &Test<'_>, name: &str) -> bool {
    let check = format!("DEFINED ENV{{{name}}}");
    let (lack, target) = (format!("NOT {check}"), format!("ENV{{{name}}}"));
    let deals_with_it = |command: &Command| match command.builtin {
        "set" => analysis.argument(command, 0) == Some(&target),
        builtin => builtin == "return" || analysis.argument(command, 0) == Some("FATAL_ERROR"),
    };
    let fails_without_it = |command: &Command| {
        analysis.demanded_word(command).and_then(|word| word.strip_prefix('$')) == Some(&target)
    };
    let earlier = &analysis.tests[..analysis.tests.partition_point(|other| other.id < test.id)];
    let is_on_windows = || {
        let mut arms =
            analysis.arms_around(test.id).map(|(_, arm)| &analysis.file.commands[arm.header]);
        arms.any(|it| {
            it.builtin != "else" && matches!(analysis.argument(it, 0), Some("WIN32" | "MSVC"))
        })
    };
    matches!(name, "PATH" | "HOME")
        || OF_WINDOWS.iter().any(|it| it.eq_ignore_ascii_case(name)) && is_on_windows()
        || analysis.surroundings.is_named_by_another_file(&target, |used| used.is_assigned)
        // A private name is no knob for users, but comes from the wrapper that starts CMake.
        || name.starts_with('_') && analysis.surroundings.hearsay(name) == Hearsay::Given
        || analysis.file.commands[..test.id].iter().rev().take(256).any(fails_without_it)
        || earlier.iter().rev().take(256).any(|other| {
            analysis.text(other.span).contains(&lack)
                && analysis.branch(other).iter().any(deals_with_it)
        })
        || analysis.arms_around(test.id).any(|(_, arm)| {
            let guard = analysis.text(analysis.file.commands[arm.header].parentheses);
            guard.contains(&check) && !guard.contains("NOT ") && !guard.contains(" OR ")
        })
}

/// Whether the commands around a test take the expansion for the name of a variable.
fn is_used_as_a_name(analysis: &Analysis<'_>, test: &Test<'_>, word: &Word<'_>) -> bool {
    const NEARBY: usize = 8;
    let lookup = format!("${{{}}}", word.content);
    let mut near =
        analysis.file.commands.iter().skip(test.id.saturating_sub(NEARBY)).take(2 * NEARBY);
    near.any(|command| {
        command.builtin == "list" && analysis.argument(command, 1) == Some(word.content)
            || analysis.text(command.parentheses).contains(&lookup)
    })
}

/// Whether `ARGN` may hold more than one optional argument: a call gives more, or a loop or
/// `cmake_parse_arguments()` expects them.
fn may_get_several(analysis: &Analysis<'_>, test: &Test<'_>) -> bool {
    let Some(definition) = analysis.definition_around(test.id) else { return true };
    let file = analysis.file;
    let with_one_more = file.arguments(analysis.opener(definition)).len();
    let gives_several = |&call: &CommandId| {
        let given = file.arguments(&file.commands[call]);
        given.len() > with_one_more
            || given.iter().any(|&it| matches!(file.raw(it), "${ARGN}" | "${ARGV}"))
    };
    let takes_a_list = |command: &Command| {
        matches!(command.builtin, "foreach" | "list" | "cmake_parse_arguments")
            && analysis.text(command.parentheses).contains("ARGN")
    };
    let calls = analysis.calls_of(definition);
    calls.is_empty()
        || calls.iter().any(gives_several)
        || analysis.body(definition).iter().any(takes_a_list)
}

/// Whether a name is the `_FOUND` of a call of pkg-config that may fail.
fn is_optional_module(analysis: &Analysis<'_>, test: &Test<'_>, name: &str) -> bool {
    analysis.pkg_config_calls(test.id).any(|(id, prefix)| {
        name.strip_suffix("_FOUND") == Some(prefix)
            && !analysis.mentions(&analysis.file.commands[id..=id], "REQUIRED")
            && analysis.writes_before(name, test.id).next().is_none_or(|write| write < id)
    })
}

fn by_known_value(test: &Test<'_>, word: &Word<'_>, seen: &Seen) -> Option<(String, Option<Span>)> {
    let value = &seen.value;
    let is_seen_unset =
        value.may_be_unset && (!value.may_be_other || value.origin == Origin::Removed);
    if is_seen_unset && test.breaks_with(word, &[]) {
        return Some((
            "can be unset here, and then vanishes from the condition".into(),
            value.place,
        ));
    }
    value.texts.iter().find_map(|known| {
        let keywords: Vec<_> = split_arguments(&known.text)
            .take(64)
            .map(|item| keyword(&item).filter(|operator| operator.since < Version(4, 0)))
            .collect();
        let trouble = match keywords[..] {
            [None] => return None,
            [] => "can be empty here, and then vanishes from the condition".into(),
            [Some(operator)] => {
                format!("can be `{}` here, which is taken for the operator", operator.word)
            }
            _ => format!(
                "can be the list {} here, which splits into several words",
                quote(&known.text)
            ),
        };
        test.breaks_with(word, &keywords).then_some((trouble, known.place))
    })
}

fn by_kind(
    analysis: &Analysis<'_>,
    test: &Test<'_>,
    word: &Word<'_>,
    seen: &Seen,
) -> Option<(String, Option<Span>)> {
    let value = Some(&seen.value).filter(|value| value.may_be_other)?;
    let name = word.reference.or(word.environment_reference())?;
    let is_the_rest = || {
        let copies = |id| analysis.copied_variable(&analysis.file.commands[id]) == Some("ARGN");
        name == "ARGN" || analysis.writes_before(name, test.id).any(copies)
    };
    if value.origin == Origin::List
        && matches!(word.role, Role::Compared(..))
        && test.breaks_with(word, &[None, None])
        && (!is_the_rest() || may_get_several(analysis, test))
    {
        return Some(("is a list, which splits into several words".into(), value.place));
    }
    // `if(NOT)` is false, so the default is given only where there is no need of it.
    let gives_a_default = word.role == Role::Truth
        && test.follows_not(word)
        && test.words.len() == 2
        && !name.ends_with("_FOUND")
        && !word.is_switch()
        && analysis.branch(test).iter().take(64).enumerate().any(|(index, it)| {
            (index == 0 && it.builtin == "set" || it.builtin.starts_with("find_"))
                && it.builtin != "find_package"
                && analysis.argument(it, 0) == Some(name)
        });
    let expects_empty = (gives_a_default
        || test.comparison(word).is_some_and(|(_, other)| other.literal == Some("")))
        && value.origin != Origin::Parameter
        && value.texts.is_empty()
        && !super::no_short_circuit::always_has_a_value(analysis, test, name)
        && !suggests_a_name(name)
        && !is_used_as_a_name(analysis, test, word);
    let trouble = match value.origin {
        _ if !seen.may_be_empty || !test.breaks_with(word, &[]) => return None,
        _ if word.environment_reference().is_some_and(|name| is_present(analysis, test, name)) => {
            return None;
        }
        _ if expects_empty => "vanishes from the condition in just the case that it tests for",
        _ if word.reference.is_none() && value.is_from_outside() => {
            "vanishes from the condition when the environment lacks it"
        }
        // Under a guard, or after several branches, the case without a value may well be ruled out.
        _ if value.texts.len() == 1
            && test.facts.is_unguarded
            && !analysis.has_got_a_default(name, test.id)
            && (value.absence == Some(Absence::Skipped)
                || analysis.is_set_on_some_ways(name, test)) =>
        {
            "is set only in some branches, and vanishes from the condition after the others"
        }
        _ if word.role == Role::Truth && is_optional_module(analysis, test, name) => {
            "is empty where pkg-config finds nothing, and then vanishes from the condition"
        }
        Origin::OptionalArgument => "vanishes from the condition when the caller leaves it out",
        _ if let Some(when) = left_empty::when(analysis, test, word) => {
            return Some((
                format!("is empty {when}, and then vanishes from the condition"),
                value.place,
            ));
        }
        _ if analysis.is_unset_by_default(name, seen) => {
            "is set nowhere in the project, and so vanishes from the condition"
        }
        _ => return None,
    };
    Some((trouble.into(), value.place))
}
