//! `DEFINED` of a variable that always is.

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::generators::Generators;
use crate::languages::cmake::analysis::{Analysis, Role, Test, Word};
use crate::languages::cmake::builtins::text::constant_truth;
use crate::languages::cmake::eval::{Origin, Value};
use crate::languages::cmake::syntax::{Command, CommandId};

pub(super) static RULE: Rule = Rule {
    name: "cmake/always-defined",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/always-defined.md"),
};

const OF_A_SWITCH: &str = "it is defined whether it is on or off";

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    findings.extend(analysis.tests.iter().filter_map(|test| late_prefix(analysis, test)));
    for (test, word) in analysis.operands().filter(|(_, word)| word.role == Role::Name) {
        let (Some(name), Some(value)) = (word.bare(), word.value()) else { continue };
        // Beside a test of the value, or around one, it is only a precaution.
        if test.neighbours(word).any(|other| other.variable() == Some(name))
            || only_holds_a_test_of(analysis, test, name)
        {
            continue;
        }
        // A demand for an option only states what the file expects of those that load it.
        let is_demand = analysis.only_stops(test) && test.words[0].content == "NOT";
        if only_supplies_a_default(analysis, test, word, name)
            || is_demand && analysis.surroundings.is_option(name)
        {
            continue;
        }
        let is_given_empty =
            value.origin == Origin::Parameter && gets_empty_text(analysis, test, name);
        let reason = match value.origin {
            _ if value.is_from_outside() && is_defined_by_project(analysis, test, name) => {
                findings.push(finding(word, name, "`project()` has made its cache entry").help(
                    match name {
                        "CMAKE_BUILD_TYPE" => "test `NOT CMAKE_BUILD_TYPE`",
                        _ => "test `CMAKE_INSTALL_PREFIX_INITIALIZED_TO_DEFAULT`",
                    },
                ));
                continue;
            }
            _ if is_part_of_version(analysis, test, name) => {
                "`project()` makes a missing part empty"
            }
            _ if is_verdict_of_search(analysis, test, name) => "a search that fails sets it too",
            _ if analysis.check_before(name, test.id).is_some() => "a check that fails sets it too",
            _ if value.is_from_outside() => {
                findings.extend(declared_elsewhere(analysis, test, word, name));
                continue;
            }
            _ if names_others_in_turn(analysis, test, name) => {
                let mend = format!("${{{name}}}");
                findings.push(
                    finding(word, name, "it is the variable of the loop")
                        .help(format!("write `DEFINED {mend}` for the variable that it names")),
                );
                continue;
            }
            Origin::Switch => OF_A_SWITCH,
            Origin::Parameter
                if is_given_empty
                    || !matches!(analysis.branch(test), [only] if only.builtin == "message") =>
            {
                "a function's parameter is defined even when it is empty"
            }
            Origin::Found => "a search that fails sets it to `...-NOTFOUND`",
            Origin::CacheEntry
                if !value.may_be_unset && starts_without_a_value(analysis, value) =>
            {
                "the cache entry exists even when it is empty"
            }
            _ => continue,
        };
        let only_reports = analysis.body(test.block).iter().all(|it| {
            it.builtin == "else"
                || it.builtin == "message" && analysis.argument(it, 0) == Some("STATUS")
        }) && analysis.mentions(analysis.branch(test), &format!("${{{name}}}"));
        let is_harmless = value.origin == Origin::Parameter && !is_given_empty || only_reports;
        let finding = finding(word, name, reason).severity(if is_harmless {
            Severity::Note
        } else {
            RULE.severity
        });
        findings.push(
            value
                .place
                .into_iter()
                .fold(finding, |finding, place| finding.label(place, "defined here")),
        );
    }
}

/// Whether the name is the `_FOUND` of the `find_package()` before the test. The project's own
/// module may leave it unset.
fn is_verdict_of_search(analysis: &Analysis<'_>, test: &Test<'_>, name: &str) -> bool {
    analysis.search_before(test.id).is_some_and(|(id, package)| {
        let call = &analysis.file.commands[id..=id];
        name.strip_suffix("_FOUND") == Some(package)
            && !analysis.mentions(call, "REQUIRED")
            && analysis.surroundings.included_by(&call[0]).is_none()
            && !analysis.surroundings.is_named_by_another_file(name, |it| it.is_assigned)
    })
}

/// Whether a block without further branches has nothing but an `if` on a variable.
fn only_holds_a_test_of(analysis: &Analysis<'_>, test: &Test<'_>, name: &str) -> bool {
    let is_inner = |inner: &Test<'_>| {
        inner.block.inside.end + 1 == test.block.inside.end
            && inner.words.iter().any(|it| it.variable() == Some(name))
    };
    test.block.others.is_empty() && analysis.test_at(test.id + 1).is_some_and(is_inner)
}

/// Whether the name is a late part of the version that this file's `project()` was given.
fn is_part_of_version(analysis: &Analysis<'_>, test: &Test<'_>, name: &str) -> bool {
    matches!(name, "PROJECT_VERSION_PATCH" | "PROJECT_VERSION_TWEAK")
        && analysis.writes_before(name, test.id).next().is_none()
        && project_before(analysis, test).is_some_and(|(id, project)| {
            analysis.always_precedes(id, test.id)
                && analysis
                    .file
                    .arguments(project)
                    .iter()
                    .any(|&it| analysis.file.raw(it) == "VERSION")
        })
}

fn project_before<'a>(
    analysis: &Analysis<'a>,
    test: &Test<'_>,
) -> Option<(CommandId, &'a Command)> {
    analysis.file.commands[..test.id].iter().enumerate().rfind(|(_, it)| it.builtin == "project")
}

/// `if(NOT CMAKE_INSTALL_PREFIX)` around a default that differs from CMake's own.
fn late_prefix(analysis: &Analysis<'_>, test: &Test<'_>) -> Option<Diagnostic> {
    let [_, word] = &test.words[..] else { return None };
    let name = word.bare().filter(|it| *it == "CMAKE_INSTALL_PREFIX")?;
    let is_slip = word.value()?.is_from_outside() && is_defined_by_project(analysis, test, name);
    is_slip.then(|| {
        finding(word, name, "`project()` has given it a value")
            .help("test `CMAKE_INSTALL_PREFIX_INITIALIZED_TO_DEFAULT`")
    })
}

/// Whether the test is to give a default to a setting that `project()` has already defined.
fn is_defined_by_project(analysis: &Analysis<'_>, test: &Test<'_>, name: &str) -> bool {
    let sets_it = |it: &Command| {
        it.builtin == "set"
            && analysis.argument(it, 0) == Some(name)
            && analysis.argument(it, 1).map(|it| it.trim_end_matches('/')) != Some("/usr/local")
    };
    let has_project = || {
        match project_before(analysis, test) {
            Some((id, project)) => {
                analysis.always_precedes(id, test.id)
                    && !analysis.text(project.parentheses).contains("NONE")
            }
            // A folder with a project of its own may also be configured alone.
            None => analysis.surroundings.has_project && !analysis.declares_a_project(),
        }
    };
    (name == "CMAKE_INSTALL_PREFIX"
        || name == "CMAKE_BUILD_TYPE"
            && analysis.generators_around(test.id) != Some(Generators::OfSeveralTypes))
        && test.words[0].content == "NOT"
        && test.keywords.iter().flatten().all(|operator| operator.word != "OR")
        && analysis.branch(test).iter().any(sets_it)
        && has_project()
}

/// Whether a loop around the test binds the name, and the block looks its value up.
fn names_others_in_turn(analysis: &Analysis<'_>, test: &Test<'_>, name: &str) -> bool {
    analysis.loop_over(name, test.id).is_some() && analysis.looks_up(test, name)
}

/// Whether a call in this file gives a parameter as `""`.
fn gets_empty_text(analysis: &Analysis<'_>, test: &Test<'_>, name: &str) -> bool {
    let Some((position, calls)) = analysis.parameter(test.id, name) else { return false };
    calls.iter().any(|&call| analysis.argument(&analysis.file.commands[call], position) == Some(""))
}

fn starts_without_a_value(analysis: &Analysis<'_>, value: &Value) -> bool {
    let default = analysis.source_of(value).and_then(|source| analysis.argument(source, 1));
    default.is_none_or(|text| matches!(text, "" | "CACHE") || text.starts_with('$'))
}

/// Whether the test has nothing to do but to give a switch a default that it has no need of.
fn only_supplies_a_default(
    analysis: &Analysis<'_>,
    test: &Test<'_>,
    word: &Word<'_>,
    name: &str,
) -> bool {
    let mut rest = analysis.file.commands[test.id + 1..].iter();
    let mut next = |builtin| rest.next().filter(|it| it.builtin == builtin);
    let mut is_default = || {
        if word.index == 1 {
            next("else")?;
        }
        let set = next("set").filter(|set| analysis.argument(set, 0) == Some(name))?;
        next("endif")?;
        // A flag that is left out is false, so a true default would be lost.
        let is_flag = word.value().is_some_and(|value| !value.may_be_other);
        Some(!constant_truth(analysis.argument(set, 1)?)? || !is_flag)
    };
    word.is_switch()
        && test.words.len() == word.index + 1
        && word.index <= 2
        && is_default() == Some(true)
}

/// An option that a file on the way has declared, where the block does not just supply a default.
fn declared_elsewhere(
    analysis: &Analysis<'_>,
    test: &Test<'_>,
    word: &Word<'_>,
    name: &str,
) -> Option<Diagnostic> {
    let surroundings = analysis.surroundings;
    let declared =
        surroundings.declaration(name, word.span.start).filter(|it| it.has_always_run)?;
    let is_passed_on = analysis.accesses().is_read_in(name, analysis.order().body(test.id));
    if !surroundings.is_option(name)
        || is_passed_on
        || analysis.order().definition(test.id).is_some()
    {
        return None;
    }
    let finding = finding(word, name, OF_A_SWITCH);
    Some(finding.label_in(declared.path?, declared.declaration.span, "defined here"))
}

fn finding(word: &Word<'_>, name: &str, reason: &str) -> Diagnostic {
    Diagnostic::new(&RULE, word.span, format!("`{name}` is always defined here"))
        .note(reason)
        .help(format!("test `{name}` itself, without `DEFINED`"))
}
