//! A command, a target or a policy, tested as if it were a variable.

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::{Analysis, Role, Test, Word};
use crate::languages::cmake::builtins::modules::split_result;
use crate::languages::cmake::builtins::variables::is_identifier;
use crate::languages::cmake::outline::hearsay::Hearsay;
use crate::languages::cmake::syntax::Command;

pub(super) static RULE: Rule = Rule {
    name: "cmake/missing-keyword",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/missing-keyword.md"),
};

/// How far into a branch the use of a name is sought.
const MOST_COMMANDS: usize = 64;

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    findings.extend(analysis.operands().filter_map(|(test, word)| finding(analysis, test, word)));
}

fn finding(analysis: &Analysis<'_>, test: &Test<'_>, word: &Word<'_>) -> Option<Diagnostic> {
    let name = word.bare().filter(|_| matches!(word.role, Role::Truth | Role::Name))?;
    word.value().filter(|value| value.is_from_outside())?;
    // A switch is often named after the target or the command that it is for, so a bare name needs more.
    let (surroundings, is_bare) = (analysis.surroundings, word.role == Role::Truth);
    let mut branch = analysis.branch(test).iter().take(if is_bare { 3 } else { MOST_COMMANDS });
    let is_for_lack = !is_bare || test.follows_not(word);
    let keyword = match has_namespace(analysis, name) {
        true => "TARGET",
        false => branch.find_map(|it| keyword_for(analysis, it, name, is_for_lack))?,
    };
    let may_be_switch = || match keyword {
        _ if !is_identifier(name) => false,
        "TARGET" if is_bare => !surroundings.nothing_sets(name),
        "COMMAND" if is_bare => {
            !name.contains('_') || surroundings.own_names().get(name).is_some_and(|it| it.is_passed)
        }
        _ => !is_bare && analysis.may_fit_a_pattern(name),
    };
    if surroundings.is_named_by_another_file(name, |it| it.is_assigned)
        || may_be_switch()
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

/// `Zlib::Zlib`. A package of such a name has results like `Zlib::Zlib_FOUND`, which are variables.
fn has_namespace(analysis: &Analysis<'_>, name: &str) -> bool {
    let is_sought = |package| analysis.surroundings.uses(package).any(|it| it.is_package);
    name.split_once("::").is_some_and(|(owner, rest)| is_identifier(owner) && !rest.is_empty())
        && !split_result(name).is_some_and(|(package, _)| is_sought(package))
}

/// The test for what a command takes a name to be. One that makes such a thing counts only where the
/// test may be for its lack.
fn keyword_for(
    analysis: &Analysis<'_>,
    command: &Command,
    name: &str,
    is_for_lack: bool,
) -> Option<&'static str> {
    let has_at = |index| analysis.argument(command, index) == Some(name);
    match command.builtin {
        _ if command.name.of(analysis.file.text) == name => Some("COMMAND"),
        "function" | "macro" if is_for_lack && has_at(0) => Some("COMMAND"),
        "cmake_policy" if has_at(1) => Some("POLICY"),
        "add_library" | "add_executable" | "add_custom_target" if is_for_lack && has_at(0) => {
            Some("TARGET")
        }
        "add_dependencies" | "set_target_properties" if has_at(0) => Some("TARGET"),
        builtin if builtin.starts_with("target_") && has_at(0) => Some("TARGET"),
        _ => None,
    }
}
