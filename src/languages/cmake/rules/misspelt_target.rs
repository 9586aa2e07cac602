//! `TARGET` with a name that stands nowhere else, and is one slip away from a target's.

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::spelling::is_typo;
use crate::languages::cmake::analysis::{Analysis, Role, Word};
use crate::languages::cmake::builtins::variables::is_identifier;
use crate::languages::cmake::syntax::{Command, File};
use crate::text::spelling::is_respaced;

pub(super) static RULE: Rule = Rule {
    name: "cmake/misspelt-target",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/misspelt-target.md"),
};

/// Each name is looked for in the whole file, so only this many are.
const MOST_NAMES: usize = 64;

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let asks_for_target =
        |role| matches!(role, Role::Subject(operator) if operator.word == "TARGET");
    let words = analysis.operands().filter(|(_, word)| asks_for_target(word.role));
    for (_, word) in words.take(MOST_NAMES) {
        findings.extend(lone_colon(analysis, word));
        let Some(name) = word.literal else { continue };
        let mistyped =
            || (!is_identifier(name)).then(|| analysis.surroundings.proofreader().name(name))?;
        let Some(meant) = target_like(analysis, name).or_else(mistyped) else { continue };
        let message = format!("the project has no target `{name}`; was `{meant}` meant?");
        findings.push(Diagnostic::new(&RULE, word.span, message).help(format!("write `{meant}`")));
    }
}

/// A target that the project makes, for which less likeness is enough.
fn target_like(analysis: &Analysis<'_>, name: &str) -> Option<String> {
    let (file, surroundings) = (analysis.file, analysis.surroundings);
    let is_test = |it: &Command| matches!(it.builtin, "if" | "elseif" | "else" | "endif");
    let mut others = file.commands.iter().filter(|it| !is_test(it));
    if !is_identifier(name)
        || !surroundings.lies_in_a_project()
        || others.any(|it| analysis.text(it.parentheses).contains(name))
    {
        return None;
    }
    let model = surroundings.model().filter(|_| surroundings.is_only_here(name))?;
    let is_slip = |other: &&str| {
        name.trim_end_matches('s') != other.trim_end_matches('s')
            && (is_typo(name, other, false) || is_respaced(name, other))
    };
    let is_target = |other: &&str| {
        adds_target(file, other)
            || model
                .scripts_with(other)
                .any(|it| surroundings.script_has(it, |it| adds_target(it, other)))
    };
    model.words_like(name).filter(is_slip).filter(is_target).min().map(str::to_owned)
}

/// `Zlib:Zlib`, where no command of the file makes a target of that name.
fn lone_colon(analysis: &Analysis<'_>, word: &Word<'_>) -> Option<Diagnostic> {
    let (owner, rest) = word.literal?.split_once(':')?;
    (is_identifier(owner) && is_identifier(rest) && !adds_target(analysis.file, word.content)).then(
        || {
            Diagnostic::new(&RULE, word.span, "two colons follow the namespace of a target")
                .help(format!("write `{owner}::{rest}`"))
        },
    )
}

/// A project's name is often that of its target too.
fn adds_target(file: &File<'_>, name: &str) -> bool {
    file.commands.iter().any(|command| {
        matches!(
            command.builtin,
            "add_library" | "add_executable" | "add_custom_target" | "project"
        ) && file.arguments(command).first().is_some_and(|&first| file.content(first) == name)
    })
}
