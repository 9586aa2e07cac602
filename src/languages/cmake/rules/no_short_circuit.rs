//! A guard that is meant to protect an expansion in the same condition.

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::{Analysis, Role, Test, Word};
use crate::languages::cmake::eval::Origin;
use crate::languages::cmake::outline::writes::Write;
use crate::languages::cmake::syntax::shape::{Class, Shape};
use crate::languages::cmake::syntax::{Command, Quoting};

pub(super) static RULE: Rule = Rule {
    name: "cmake/no-short-circuit",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/no-short-circuit.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for (test, word) in analysis.operands() {
        let Some(guard) = failed_guard(test, word) else { continue };
        let has_a_value = |name| {
            always_has_a_value(analysis, test, name) || analysis.has_got_a_default(name, test.id)
        };
        if word.reference.is_some_and(has_a_value) || is_outvoted(test, word, guard) {
            continue;
        }
        findings.push(
            Diagnostic::new(
                &RULE,
                word.span,
                format!(
                    "`{}` is expanded before any test runs, so the guard does not protect it",
                    word.content
                ),
            )
            .label(guard.span, "this guard")
            .note(
                "when the value is empty the argument vanishes, and CMake rejects or misreads \
                 what is left",
            )
            .help(format!("write `\"{}\"`", word.content))
            .fix(super::vanishing_expansion::repair(test, word)),
        );
    }
}

/// In `X AND NOT ${X} STREQUAL a`, CMake accepts what is left and the guard decides.
pub(super) fn is_outvoted(test: &Test<'_>, word: &Word<'_>, guard: &Word<'_>) -> bool {
    let rest = [&test.keywords[..word.index], &test.keywords[word.index + 1..]].concat();
    // Parentheses that hold both are evaluated alone.
    let is_mark = |it: &Word<'_>| matches!(it.content, "(" | ")") && !it.is_quoted;
    let open = test.words[..word.index].iter().rfind(|it| is_mark(it));
    let close = test.words[word.index..].iter().find(|it| is_mark(it));
    let group = match open.zip(close) {
        Some((open, close))
            if (open.content, close.content) == ("(", ")") && open.index < guard.index =>
        {
            &rest[open.index..close.index]
        }
        _ => &rest,
    };
    let start = guard.index - usize::from(guard.role == Role::Name);
    let asks_for_none = test.follows_not(&test.words[start]) != test.comparison(guard).is_some();
    let junction = if asks_for_none { "OR" } else { "AND" };
    let mut junctions = group.iter().flatten().filter(|it| it.class == Class::Junction);
    junctions.all(|it| it.word == junction) && Shape::of(&rest).fault.is_none()
}

/// Whether the variable holds an item of an unquoted list, the result of a search or a process, or
/// what `project()` always finds.
pub(super) fn always_has_a_value(analysis: &Analysis<'_>, test: &Test<'_>, name: &str) -> bool {
    let file = analysis.file;
    if matches!(name, "CMAKE_C_COMPILER" | "CMAKE_CXX_COMPILER" | "CMAKE_SYSTEM_NAME") {
        let starts = |it: &Command| {
            it.builtin == "project"
                && !file.arguments(it).iter().any(|&it| {
                    matches!(file.raw(it), "LANGUAGES" | "NONE" | "C" | "CXX" | "Fortran")
                })
        };
        return file.commands[..test.id].iter().take(256).any(starts);
    }
    let Some(&(id, write)) =
        analysis.accesses().writes(name).and_then(|all| all.iter().rfind(|(id, _)| *id < test.id))
    else {
        return false;
    };
    let words = file.arguments(&file.commands[id]);
    match file.commands[id].builtin {
        "foreach" if write == Write::Bind => {
            analysis.order().body(id).contains(&test.id)
                && words
                    .iter()
                    .all(|&it| it.quoting == Quoting::Unquoted && file.raw(it) != "LISTS")
        }
        "execute_process" => {
            analysis.always_precedes(id, test.id)
                && words
                    .windows(2)
                    .any(|it| file.raw(it[0]) == "RESULT_VARIABLE" && file.content(it[1]) == name)
        }
        _ => analysis.holds_a_finding(name, test.id),
    }
}

/// The earlier word of the condition that tests whether this word's variable has a value.
pub(super) fn failed_guard<'t, 'a>(test: &'t Test<'a>, word: &Word<'a>) -> Option<&'t Word<'a>> {
    let seen = word.seen.filter(|seen| !word.is_quoted && seen.may_be_empty)?;
    // A parameter's value is often a variable's name, which is never empty.
    let name = word
        .reference
        .or(word.environment_reference().and(word.content.get(1..)))
        .filter(|_| seen.value.origin != Origin::Parameter)?;
    let tests_it = |guard: &&Word<'_>| {
        guard.index < word.index
            && (guard.role == Role::Truth || (guard.role == Role::Name && seen.value.may_be_unset))
            && guard.literal == Some(name)
    };
    test.neighbours(word).find(tests_it).filter(|_| test.breaks_with(word, &[]))
}
