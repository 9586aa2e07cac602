//! A test of a file by a relative path, which depends on where CMake was started.

use crate::frontend::diagnostic::{Diagnostic, merged};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::{Analysis, Role};
use crate::languages::cmake::builtins::variables::is_identifier;
use crate::languages::cmake::syntax::shape::Class;

pub(super) static RULE: Rule = Rule {
    name: "cmake/relative-path",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/relative-path.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    // A script that `cmake -P` runs is started in the folder that it is meant for.
    if !analysis.surroundings.runs_in_a_configure() && !analysis.declares_a_project() {
        return;
    }
    let mut targets = Vec::new();
    for (test, word) in analysis.operands() {
        let Role::Subject(operator) = word.role else { continue };
        if operator.class != Class::PathTest || operator.word == "IS_ABSOLUTE" {
            continue;
        }
        let path = word.content;
        let first = path.split(['/', '$']).next().unwrap_or_default();
        let is_relative =
            !first.is_empty() && !first.contains([':', '~', '\\', '@', '%', '{', ' ']);
        // Such a test asks on purpose what lies where CMake was started.
        let is_deliberate = matches!(path, "CMakeCache.txt" | "CMakeFiles" | "CMakeLists.txt");
        // A plain word may be a variable without its `${}`, which has a rule of its own.
        let is_path = !is_identifier(path) || analysis.surroundings.lies_beside(path);
        let is_used_as_target =
            || {
                analysis.branch(test).iter().take(64).any(|it| {
                    it.builtin.contains("target") && analysis.argument(it, 0) == Some(path)
                })
            };
        if is_relative && is_used_as_target() {
            let message = format!("`{}` looks for a file, and `{path}` is a target", operator.word);
            targets.push((path, Diagnostic::new(&RULE, word.span, message).help("write `TARGET`")));
        } else if is_relative && is_path && !is_deliberate {
            let message =
                format!("`{}` looks in the folder where CMake was started", operator.word);
            // What is not among the sources may well be meant to lie in the build folder.
            let is_source = first.starts_with('.') || analysis.surroundings.lies_beside(first);
            findings.push(
                Diagnostic::new(&RULE, word.span, message)
                    .severity(if is_source { RULE.severity } else { Severity::Note })
                    .note("a condition does not take a relative path from the source folder")
                    .help("start the path with `${CMAKE_CURRENT_SOURCE_DIR}/`"),
            );
        }
    }
    findings.extend(merged(targets, |_| "here too".into()));
}
