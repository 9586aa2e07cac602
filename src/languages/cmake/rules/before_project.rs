//! A test of the platform or the compiler before `project()` has found them.

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::{Analysis, Role, Test, Word};
use crate::languages::cmake::builtins::variables::is_set_by_project;

pub(super) static RULE: Rule = Rule {
    name: "cmake/before-project",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/before-project.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let file = analysis.file;
    let Some(project) = file.commands.iter().position(|command| command.builtin == "project")
    else {
        return;
    };
    if analysis.surroundings.has_project || !analysis.surroundings.is_entry_point {
        return;
    }
    // A `project()` under a condition is there for when no parent project has run.
    let is_inside = |id: usize, kinds: &[&str]| {
        analysis.blocks.iter().take_while(|block| block.first.header < id).any(|block| {
            block.inside.contains(&id) && kinds.contains(&file.commands[block.first.header].builtin)
        })
    };
    if is_inside(project, &["if", "function", "macro"]) {
        return;
    }
    let mut early = analysis
        .operands()
        .take_while(|(test, _)| test.id < project)
        .filter(|(test, word)| is_premature(test, word))
        .take(64);
    while let Some((_, word)) = early.find(|(test, _)| !is_inside(test.id, &["function", "macro"]))
    {
        findings.push(
            Diagnostic::new(
                &RULE,
                word.span,
                format!(
                    "`{}` has no value before `project()`",
                    word.variable().unwrap_or_default()
                ),
            )
            .label(file.commands[project].span(), "CMake finds the platform and the compiler here")
            .help("move this test after `project()`"),
        );
    }
}

fn is_premature(test: &Test<'_>, word: &Word<'_>) -> bool {
    let Some(name) =
        word.variable().filter(|name| is_set_by_project(name) && word.role != Role::Name)
    else {
        return false;
    };
    // A cross build gives the system's name with -D, and a script may well look at that.
    let is_native_system = |(_, other): (_, &Word<'_>)| {
        let mut systems = other.content.split(|letter: char| !letter.is_ascii_alphanumeric());
        systems.any(|system| matches!(system, "Linux" | "Windows" | "Darwin" | "FreeBSD"))
    };
    // Whoever asks the host as well knows that the target may be unknown.
    let asks_host = test.neighbours(word).any(|other| other.content.contains("CMAKE_HOST_"));
    !asks_host
        && word.value().is_some_and(|value| value.is_from_outside())
        && (name != "CMAKE_SYSTEM_NAME" || test.comparison(word).is_some_and(is_native_system))
}
