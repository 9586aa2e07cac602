//! `X STREQUAL ""`, which is false when X is unset.

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::generators::Generators;
use crate::languages::cmake::analysis::spelling::is_local_style;
use crate::languages::cmake::analysis::{Analysis, Role, Test, Word};
use crate::languages::cmake::builtins::variables::{
    is_call_argument, is_cmakes_own, is_identifier,
};
use crate::languages::cmake::eval::{Absence, Origin, Value};
use crate::languages::cmake::outline::hearsay::Hearsay;
use crate::languages::cmake::outline::writes::Write;
use crate::languages::cmake::syntax::{Command, CommandId, Quoting, Statement};
use crate::project::kconfig::USUAL_PREFIX;

pub(super) static RULE: Rule = Rule {
    name: "cmake/unset-compared-to-empty",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/unset-compared-to-empty.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for (test, word) in analysis.operands() {
        let (Some(name), Some(seen), Some((operator, other))) =
            (word.bare(), word.seen, test.comparison(word))
        else {
            continue;
        };
        if operator.word == "EQUAL" && other.content == "0" {
            findings.extend(unset_is_not_zero(analysis, test, word));
        }
        let tests_for_empty =
            matches!((operator.word, other.content), ("STREQUAL", "") | ("MATCHES", "^$"));
        let is_checked_here = || {
            test.neighbours(word).any(|other| {
                other.literal == Some(name) && matches!(other.role, Role::Truth | Role::Name)
            })
        };
        let absence = seen.value.absence.filter(|_| seen.may_be_empty && !seen.is_guarded);
        let may_be_unset = seen.value.may_be_unset || absence == Some(Absence::Vanished);
        if !tests_for_empty || !may_be_unset || !is_identifier(name) || is_checked_here() {
            continue;
        }
        if only_walks(analysis, test, name) {
            continue;
        }
        let reason = match seen.value.origin {
            Origin::OptionalArgument => "is unset when the caller leaves it out",
            Origin::Removed => "is unset here",
            Origin::Outside | Origin::CommandLine if analysis.is_unset_by_default(name, seen) => {
                "is set nowhere in the project"
            }
            Origin::Outside | Origin::CommandLine if is_left_to_the_user(analysis, test, word) => {
                "is unset unless the user gives it"
            }
            _ if !seen.value.may_be_other => "can be unset here",
            Origin::List if is_joined_from_lists(analysis, &seen.value) => {
                "is unset when the lists that it joins are empty"
            }
            _ if !seen.is_guarded && analysis.is_set_on_some_ways(name, test) => {
                "is set only in a branch or a loop that may not run"
            }
            Origin::List if !seen.is_guarded && is_cleared_and_refilled(analysis, test, name) => {
                "is cleared above, and may stay unset"
            }
            _ => match absence {
                Some(Absence::Skipped) if analysis.has_got_a_default(name, test.id) => continue,
                Some(Absence::Skipped) => "is set only in some branches",
                Some(Absence::Vanished)
                    if !is_surely_copied(analysis, test, name)
                        || copies_no_empty_value(analysis, test, name) =>
                {
                    continue;
                }
                Some(Absence::Vanished) => "is unset when its unquoted value is empty",
                Some(Absence::NoProperty) => "is unset when the property is missing",
                None if lacks_build_type(analysis, test, word) => {
                    "is unset under a generator of several configurations"
                }
                None => continue,
            },
        };
        // Such a generator seldom minds what is decided by the build type.
        let severity = if name == "CMAKE_BUILD_TYPE" && seen.value.may_be_other && absence.is_none()
        {
            Severity::Note
        } else {
            RULE.severity
        };
        let finding = Diagnostic::new(
            &RULE,
            word.span,
            format!("`{name}` {reason}, and then does not compare as empty"),
        )
        .severity(severity)
        .note(format!(
            "a bare word that names no variable stands for itself, so CMake compares the text \
             \"{name}\""
        ))
        .help(format!("write `\"${{{name}}}\"`"))
        .fix(Fix::repair([Edit::replace(word.span, format!("\"${{{name}}}\""))]));
        findings.push(
            seen.value
                .place
                .into_iter()
                .fold(finding, |finding, place| finding.label(place, "it gets its value here")),
        );
    }
}

/// Whether the block is nothing but a loop over the variable, which does nothing when that is unset.
fn only_walks(analysis: &Analysis<'_>, test: &Test<'_>, name: &str) -> bool {
    let [Statement::Block(inner)] = &test.block.first.body[..] else { return false };
    let head = analysis.opener(inner);
    test.block.others.is_empty()
        && test.words[0].content == "NOT"
        && head.builtin == "foreach"
        && matches!(analysis.file.arguments(head), &[_, list] if analysis.file.sole_reference(list) == Some(name))
}

/// Whether the variable is a setting to which nothing in the project has given a value by now.
fn is_left_to_the_user(analysis: &Analysis<'_>, test: &Test<'_>, word: &Word<'_>) -> bool {
    let (name, surroundings, order) = (word.content, analysis.surroundings, analysis.order());
    let comes_later = |&(id, _): &(CommandId, Write)| {
        id > test.id
            && order.definition(id).is_none()
            && order.definition(test.id).is_none()
            && !order.share_a_loop(id, test.id)
    };
    word.seen.is_some_and(|seen| !seen.is_guarded)
        && surroundings.runs_in_a_configure()
        && !(is_cmakes_own(name) || is_call_argument(name) || is_local_style(name))
        && analysis.accesses().writes(name).is_some_and(|writes| writes.iter().all(comes_later))
        && !surroundings.is_named_by_another_file(name, |_| true)
        && !analysis.may_be_computed(name)
        && !surroundings.is_handed_over(name)
        && surroundings.model().is_none_or(|it| !name.starts_with(USUAL_PREFIX) || it.kconfig().symbol_of(name).is_none())
        // Code that is not read may set a name that the project never speaks of.
        && (word.value().is_some_and(|value| value.origin == Origin::CommandLine)
            || surroundings.sets(name)
            || surroundings.is_named_after_the_project(name)
            || surroundings.hearsay(name) >= Hearsay::Remark)
}

/// `NOT count EQUAL 0` holds for an unset `count`, whose empty value the branch then uses.
fn unset_is_not_zero(
    analysis: &Analysis<'_>,
    test: &Test<'_>,
    word: &Word<'_>,
) -> Option<Diagnostic> {
    let (name, seen) =
        (word.bare()?, word.seen.filter(|seen| seen.value.may_be_unset && !seen.is_guarded)?);
    let is_slip = test.words.len() == 4
        && test.follows_not(word)
        && (seen.value.absence == Some(Absence::Skipped)
            || analysis.is_set_on_some_ways(name, test))
        && test.facts.is_unguarded
        && !analysis.has_got_a_default(name, test.id)
        && analysis.mentions(analysis.branch(test), &format!("${{{name}}}"));
    is_slip.then(|| {
        Diagnostic::new(
            &RULE,
            word.span,
            format!("`{name}` is set only in some branches, and otherwise does not compare as 0"),
        )
        .note("`EQUAL` is false without a number, so this branch runs with an empty value")
        .help(format!("test `{name}` alone, which is false for 0 and for no value"))
    })
}

/// Whether the value comes from `set(all ${some} ${others})`.
fn is_joined_from_lists(analysis: &Analysis<'_>, value: &Value) -> bool {
    let file = analysis.file;
    analysis.source_of(value).filter(|source| source.builtin == "set").is_some_and(|source| {
        let parts = file.arguments(source).get(1..).unwrap_or_default();
        parts.len() > 1
            && parts.iter().all(|&part| {
                part.quoting == Quoting::Unquoted && file.sole_reference(part).is_some()
            })
    })
}

/// Whether `set(list)` clears the variable, and nothing but a loop has appended to it since.
fn is_cleared_and_refilled(analysis: &Analysis<'_>, test: &Test<'_>, name: &str) -> bool {
    let command = |id: CommandId| &analysis.file.commands[id];
    let is_skippable = |&write: &CommandId| !analysis.always_precedes(write, test.id);
    let clears = |write: CommandId| {
        matches!(command(write).builtin, "set" | "unset")
            && analysis.file.arguments(command(write)).len() == 1
    };
    let mut writes = analysis.writes_before(name, test.id).peekable();
    let appends = |write: &CommandId| command(*write).builtin == "list" && is_skippable(write);
    if writes.next_if(appends).is_none() {
        return false;
    }
    while writes.next_if(appends).is_some() {}
    writes.find(|write| clears(*write) || !is_skippable(write)).is_some_and(clears)
        && !analysis.is_passed_by_name(name)
}

/// Whether the last copy is on every way to the test. Only then does the test show that what is
/// copied may be empty; otherwise it is there for the way without the copy.
fn is_surely_copied(analysis: &Analysis<'_>, test: &Test<'_>, name: &str) -> bool {
    let expands =
        |id: &CommandId| analysis.text(analysis.file.commands[*id].parentheses).contains('$');
    analysis
        .writes_before(name, test.id)
        .find(expands)
        .is_none_or(|copy| analysis.always_precedes(copy, test.id))
}

/// Whether each `set(name ${item})` copies what cannot be empty: an item of an unquoted list, a value
/// that is checked, or one without which a `string()` or `math()` has already failed.
fn copies_no_empty_value(analysis: &Analysis<'_>, test: &Test<'_>, name: &str) -> bool {
    const NEARBY: usize = 16;
    let file = analysis.file;
    let is_full = |copy: CommandId, item: &str| {
        let is_its_loop = |opener: &Command| {
            opener.builtin == "foreach"
                && analysis.argument(opener, 0) == Some(item)
                && file
                    .arguments(opener)
                    .iter()
                    .all(|&word| word.quoting == Quoting::Unquoted && file.content(word) != "LISTS")
        };
        let reference = format!("${{{item}}}");
        let needs_it = |command: &Command| analysis.demanded_word(command) == Some(&reference);
        let near = copy.saturating_sub(NEARBY)..file.commands.len().min(copy + NEARBY);
        matches!(item, "PROJECT_NAME" | "CMAKE_PROJECT_NAME")
            || analysis.arms_around(copy).any(|(block, _)| is_its_loop(analysis.opener(block)))
            || analysis.is_checked_around(item, copy)
            || analysis.checks_for_a_value(item, test.span.start..test.span.end)
            || file.commands[near].iter().any(needs_it)
    };
    let copied = |write: CommandId| match *file.arguments(&file.commands[write]) {
        [_, value] if value.quoting == Quoting::Unquoted && file.literal(value).is_none() => {
            Some((write, value))
        }
        _ => None,
    };
    let mut copies = analysis.writes_before(name, test.id).filter_map(copied).peekable();
    copies.peek().is_some()
        && copies
            .all(|(copy, value)| file.sole_reference(value).is_some_and(|item| is_full(copy, item)))
}

/// Whether the test is of `CMAKE_BUILD_TYPE`, and does more than to give it a default.
fn lacks_build_type(analysis: &Analysis<'_>, test: &Test<'_>, word: &Word<'_>) -> bool {
    let asks_the_generator =
        |other: &Word<'_>| other.content.to_ascii_lowercase().contains("config");
    word.content == "CMAKE_BUILD_TYPE"
        && !test.neighbours(word).any(asks_the_generator)
        && analysis.generators_around(test.id) != Some(Generators::OfOneType)
        && word.seen.is_some_and(|seen| !seen.is_guarded)
        && !analysis.branch(test).iter().any(|command| {
            command.builtin == "set" && analysis.argument(command, 0) == Some(word.content)
        })
}
