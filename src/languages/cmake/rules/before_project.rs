//! A test of the platform or the compiler before `project()` has found them.

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::{Analysis, Role, Test, Word};
use crate::languages::cmake::builtins::variables::{broader_platform, is_set_by_project};
use crate::languages::cmake::syntax::{Arm, Block, Command};

pub(super) static RULE: Rule = Rule {
    name: "cmake/before-project",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/before-project.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let file = analysis.file;
    let surroundings = analysis.surroundings;
    let own = file.commands.iter().position(|command| command.builtin == "project");
    let project = match own {
        Some(id) if surroundings.is_entry_point && !surroundings.has_project => id,
        None if surroundings.is_included_before_project() => {
            let enables = |command: &Command| command.builtin == "enable_language";
            file.commands.iter().position(enables).unwrap_or(file.commands.len())
        }
        _ => return,
    };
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
        .filter(|(test, word)| is_premature(analysis, test, word))
        .take(64);
    while let Some((_, word)) = early.find(|(test, _)| !is_inside(test.id, &["function", "macro"]))
    {
        let name = word.variable().unwrap_or_default();
        let finding =
            Diagnostic::new(&RULE, word.span, format!("`{name}` has no value before `project()`"));
        findings.push(match own {
            Some(id) => finding
                .label(file.commands[id].span(), "CMake finds the platform and the compiler here")
                .help("move this test after `project()`"),
            None if surroundings.may_set_itself(name) => continue,
            None => finding.help("include this file after `project()`"),
        });
    }
}

fn is_premature(analysis: &Analysis<'_>, test: &Test<'_>, word: &Word<'_>) -> bool {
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
    // A branch that keeps the value is there for one that the user gave.
    let is_kept = || {
        let mut branch = analysis.branch(test).iter();
        branch.any(|command| analysis.copied_variable(command) == Some(name))
    };
    let is_spare = broader_platform(name).is_some_and(|broader| {
        test.neighbours(word).any(|other| other.content == broader)
            && test.keywords.iter().flatten().all(|operator| operator.word == "OR")
    });
    !asks_host
        && !is_spare
        && !may_have_a_parent(analysis, test)
        && !is_kept()
        && word.value().is_some_and(|value| value.is_from_outside())
        && (name != "CMAKE_SYSTEM_NAME" || test.comparison(word).is_some_and(is_native_system))
}

/// Whether the test stands in a branch of a file that asks if it is the top one. Below a parent,
/// `project()` has run.
fn may_have_a_parent(analysis: &Analysis<'_>, test: &Test<'_>) -> bool {
    let asks = |earlier: &Test<'_>| {
        let has = |name| earlier.words.iter().any(|it| it.variable() == Some(name));
        has("CMAKE_SOURCE_DIR") && has("CMAKE_CURRENT_SOURCE_DIR")
    };
    let is_otherwise = |(block, arm): (&Block, &Arm)| arm.header != block.first.header;
    analysis.arms_around(test.id).any(is_otherwise)
        && analysis.tests.iter().take_while(|it| it.id < test.id).take(64).any(asks)
}
