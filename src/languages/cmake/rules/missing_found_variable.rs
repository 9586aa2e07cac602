//! `X_FOUND` or `X-NOTFOUND` after a search that sets another name.

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::{Analysis, Role, Test, Word};
use crate::languages::cmake::builtins::variables::is_identifier;
use crate::languages::cmake::eval::Origin;
use crate::languages::cmake::outline::hearsay::Hearsay;
use crate::languages::cmake::syntax::{Argument, Command};

pub(super) static RULE: Rule = Rule {
    name: "cmake/missing-found-variable",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/missing-found-variable.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    findings.extend(
        analysis.operands().filter_map(|(test, word)| wrong_failure_value(analysis, test, word)),
    );
    for (test, word) in analysis.operands().filter(|(_, word)| word.role == Role::Truth) {
        let Some(name) = word.bare() else { continue };
        if is_spare(test, word) {
            continue;
        }
        findings.extend(
            wrong_result_of_pkg_config(analysis, test, word, name)
                .or_else(|| bare_package(analysis, test, word, name)),
        );
        let finding = if let Some(variable) =
            name.strip_suffix("-NOTFOUND").filter(|variable| is_identifier(variable))
        {
            Diagnostic::new(
                &RULE,
                word.span,
                format!("`{name}` is a value that `{variable}` can have, not a variable"),
            )
            .note("as a condition it is always false")
            .help(format!("write `NOT {variable}`"))
            .fix(test.can_name(variable).then(|| {
                Fix::repair([if test.follows_not(word) {
                    Edit::replace(test.words[word.index - 1].span.to(word.span), variable)
                } else {
                    Edit::replace(word.span, format!("NOT {variable}"))
                }])
            }))
        } else if let Some(variable) = searched_variable(analysis, name)
            .filter(|_| word.value().is_some_and(|value| value.is_from_outside()))
            .filter(|variable| !test.has_alternative(word, variable))
        {
            Diagnostic::new(&RULE, word.span, format!("nothing sets `{name}`"))
                .note(format!(
                    "`find_program`, `find_library`, `find_path` and `find_file` set only \
                     `{variable}`, which is false when the search fails"
                ))
                .help(format!("write `{variable}`"))
                .fix(Fix::repair([Edit::replace(word.span, variable)]))
        } else {
            continue;
        };
        findings.push(finding);
    }
}

/// `NOT X OR X-NOTFOUND`, `X AND NOT X-NOTFOUND` and the like, whose other half does the work.
fn is_spare(test: &Test<'_>, word: &Word<'_>) -> bool {
    let Some(name) = word.content.strip_suffix("-NOTFOUND") else { return false };
    let has_at = |start: usize, words: [&str; 3]| {
        test.words[start..].iter().take(3).map(|word| word.content).eq(words)
    };
    has_at(word.index + 1, ["OR", "NOT", "EXISTS"])
        || has_at(word.index + 1, ["OR", "NOT", name])
        || has_at(word.index.saturating_sub(3), ["NOT", name, "OR"])
        || has_at(word.index.saturating_sub(3), [name, "AND", "NOT"])
        || test.follows_not(word) && has_at(word.index, [word.content, "AND", name])
}

/// The bare prefix of `pkg_check_modules()`, or `_FOUND` after the name of its module, in the test
/// that follows it.
fn wrong_result_of_pkg_config(
    analysis: &Analysis<'_>,
    test: &Test<'_>,
    word: &Word<'_>,
    name: &str,
) -> Option<Diagnostic> {
    let (file, surroundings) = (analysis.file, analysis.surroundings);
    word.value().filter(|value| value.is_from_outside())?;
    let (call, prefix) = analysis.pkg_config_calls(test.id).next()?;
    let meant = format!("{prefix}_FOUND");
    let is_slip = match name.strip_suffix("_FOUND") {
        None => name == prefix && !surroundings.sets(name),
        Some(stem) => {
            let is_module =
                |&argument: &Argument| file.content(argument).eq_ignore_ascii_case(stem);
            // A find module asks pkg-config only for hints, and tests its own result.
            let is_own_result = surroundings.found_package().is_some()
                || surroundings.is_named_nearby(stem)
                || (analysis.order().body(test.id).take(8))
                    .any(|id| file.commands[id].builtin.starts_with("find_"));
            call + 1 == test.id
                && !is_own_result
                && !stem.eq_ignore_ascii_case(prefix)
                && (prefix.ends_with(&format!("_{stem}"))
                    || file.arguments(&file.commands[call]).iter().any(is_module))
        }
    };
    (is_slip && !analysis.accesses().is_read_in(&meant, call..test.id + 1))
        .then(|| other_result(word, &file.commands[call], &meant))
}

/// The name of a package as the whole test of the `find_package()` before it.
fn bare_package(
    analysis: &Analysis<'_>,
    test: &Test<'_>,
    word: &Word<'_>,
    name: &str,
) -> Option<Diagnostic> {
    const NEARBY: usize = 8;
    let mut before = (test.id.saturating_sub(NEARBY)..test.id).rev();
    let call = before.find(|&id| analysis.searches_for(&analysis.file.commands[id], name))?;
    let surroundings = analysis.surroundings;
    // A name in capitals may well be a switch, or the program that the module has found.
    let is_slip = (name.contains(char::is_lowercase)
        || surroundings.hearsay(name) < Hearsay::Given)
        && analysis.accesses().reads(name).first() == Some(&test.id)
        && !analysis.accesses().is_read_in(&format!("{name}_FOUND"), call..test.id + 1)
        && !analysis.is_leftover(name, test.id)
        && !surroundings.sets(name)
        && !surroundings.is_named_by_another_file(name, |it| it.is_assigned);
    is_slip.then(|| other_result(word, &analysis.file.commands[call], &format!("{name}_FOUND")))
}

fn other_result(word: &Word<'_>, call: &Command, meant: &str) -> Diagnostic {
    let message = format!("this search sets `{meant}`, and not `{}`", word.content);
    Diagnostic::new(&RULE, word.span, message)
        .label(call.span(), "its results are named after its first argument")
        .help(format!("write `{meant}`"))
        .fix(Fix::repair([Edit::replace(word.span, meant)]))
}

/// A search that fails gives `X-NOTFOUND` for its own `X`, which is neither empty nor `NOTFOUND`. So
/// does `get_target_property()`, although a property may be empty.
fn wrong_failure_value(
    analysis: &Analysis<'_>,
    test: &Test<'_>,
    word: &Word<'_>,
) -> Option<Diagnostic> {
    let (name, (operator, other)) = (word.variable()?, test.comparison(word)?);
    let text = other.literal.filter(|_| operator.word == "STREQUAL")?;
    let is_fresh =
        word.seen.is_some_and(|seen| seen.value.origin == Origin::Found && !seen.is_guarded);
    let is_from = |start| {
        let source = analysis.sure_source(test, word);
        source.is_some_and(|it| {
            it.builtin.starts_with(start) && analysis.argument(it, 0) == Some(name)
        })
    };
    let is_wrong = match text {
        // A package may have set the name anew.
        "" => is_fresh && analysis.search_before(test.id).is_none(),
        "NOTFOUND" => is_fresh || is_from("get_target_property"),
        _ => {
            text.strip_suffix("-NOTFOUND").is_some_and(|stem| stem != name)
                && (is_fresh && is_from("find_") || is_from("get_target_property"))
        }
    };
    let is_only_test = test.neighbours(word).all(|other| other.variable() != Some(name));
    (is_wrong && is_only_test).then(|| {
        Diagnostic::new(
            &RULE,
            other.span,
            format!("a search that fails does not set `{name}` to \"{text}\""),
        )
        .note("it gives the variable's name followed by `-NOTFOUND`, which is false as a condition")
        .help(format!("test `{name}` or `NOT {name}`"))
    })
}

fn searched_variable<'t>(analysis: &Analysis<'_>, name: &'t str) -> Option<&'t str> {
    let surroundings = analysis.surroundings;
    name.strip_suffix("_FOUND")
        .filter(|variable| surroundings.searches_for(variable) && surroundings.nothing_sets(name))
}
