//! A command, a target or a policy, tested as if it were a variable.

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::{Analysis, Role, Test, Word};
use crate::languages::cmake::outline::hearsay::Hearsay;
use crate::languages::cmake::syntax::Command;

pub(super) static RULE: Rule = Rule {
    name: "cmake/missing-keyword",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/missing-keyword.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    findings.extend(analysis.operands().filter_map(|(test, word)| finding(analysis, test, word)));
}

fn finding(analysis: &Analysis<'_>, test: &Test<'_>, word: &Word<'_>) -> Option<Diagnostic> {
    let name = word.bare().filter(|_| matches!(word.role, Role::Truth | Role::Name))?;
    word.value().filter(|value| value.is_from_outside())?;
    let keyword =
        analysis.branch(test).iter().take(3).find_map(|it| keyword_for(analysis, it, name))?;
    let surroundings = analysis.surroundings;
    // A switch is often named after the target or the command that it is for.
    if surroundings.is_named_by_another_file(name, |it| it.is_assigned)
        || keyword == "TARGET" && !surroundings.nothing_sets(name)
        || surroundings.hearsay(name) == Hearsay::Given
        || analysis.is_leftover(name, test.id)
        || surroundings.own_names().get(name).is_some_and(|it| it.is_assigned)
    {
        return None;
    }
    let start = if word.role == Role::Name { test.words[word.index - 1].span } else { word.span };
    let kind = keyword.to_ascii_lowercase();
    Some(
        Diagnostic::new(
            &RULE,
            word.span,
            format!("`{name}` is a {kind}, and this asks for a variable"),
        )
        .help(format!("write `{keyword} {name}`"))
        .fix(Fix::repair([Edit::replace(start.to(word.span), format!("{keyword} {name}"))])),
    )
}

/// The test for what a command takes a name to be.
fn keyword_for(analysis: &Analysis<'_>, command: &Command, name: &str) -> Option<&'static str> {
    let has_at = |index| analysis.argument(command, index) == Some(name);
    match command.builtin {
        _ if command.name.of(analysis.file.text) == name && name.contains('_') => Some("COMMAND"),
        "cmake_policy" if has_at(1) => Some("POLICY"),
        "add_dependencies" | "set_target_properties" if has_at(0) => Some("TARGET"),
        builtin if builtin.starts_with("target_") && has_at(0) => Some("TARGET"),
        _ => None,
    }
}
