//! A test of a preprocessor macro or a property, which is no variable of CMake.

use rustc_hash::FxHashMap;

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::{Analysis, Role, Test, Word};
use crate::languages::cmake::builtins::documented::is_documented;
use crate::languages::cmake::builtins::variables::{is_cmakes_own, is_identifier};
use crate::languages::cmake::outline::hearsay::Hearsay;

pub(super) static RULE: Rule = Rule {
    name: "cmake/definition-as-variable",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/definition-as-variable.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    findings.extend(
        analysis.operands().filter_map(|(test, word)| fetched_property(analysis, test, word)),
    );
    let (file, surroundings) = (analysis.file, analysis.surroundings);
    let mut definitions = FxHashMap::default();
    for (id, command) in file.commands.iter().enumerate().filter(|(_, it)| it.defines_macros()) {
        let has_flags = matches!(command.builtin, "add_definitions" | "add_compile_options");
        for &argument in file.arguments(command) {
            let text = file.raw(argument).trim_start_matches('"');
            let text = text.strip_prefix("-D").or((!has_flags).then_some(text));
            let name = text.and_then(|it| it.split(['=', '"']).next());
            if let Some(name) = name {
                definitions.entry(name).or_insert((id, argument.span));
            }
        }
    }
    if definitions.is_empty() {
        return;
    }
    for tested in analysis.tested() {
        // The first test decides: one before the definition, or around it, reads a setting.
        let Some((id, definition)) = definitions.remove(tested.name) else { continue };
        let name = tested.name;
        let is_slip =
            tested.operand.is_some_and(|(_, it)| matches!(it.role, Role::Truth | Role::Name))
                && id < tested.command
                && analysis.order().can_follow(id, tested.command)
                && analysis.is_stranger(&tested)
                && !analysis.accesses().is_read_in(name, 0..tested.command)
                && (surroundings.model().is_some() || analysis.declares_a_project())
                && !surroundings.is_named_by_another_file(name, |_| true)
                && !analysis.may_be_computed(name)
                && surroundings.hearsay(name) < Hearsay::Given;
        if is_slip {
            let message = format!("`{name}` is defined for the compiler, and is no variable");
            findings.push(
                Diagnostic::new(&RULE, tested.span, message)
                    .label(definition, "only the preprocessor sees this")
                    .help(format!("add `set({name} TRUE)` beside the definition")),
            );
        }
    }
}

/// The name of a property, where a command shortly before has put its value in another variable.
fn fetched_property(
    analysis: &Analysis<'_>,
    test: &Test<'_>,
    word: &Word<'_>,
) -> Option<Diagnostic> {
    const NEARBY: usize = 4;
    let name = word.variable().filter(|it| !is_cmakes_own(it))?;
    let is_fetch = |id: &usize| {
        let command = &analysis.file.commands[*id];
        matches!(command.builtin, "get_property" | "get_target_property" | "get_directory_property")
            && analysis
                .file
                .arguments(command)
                .last()
                .is_some_and(|&it| analysis.file.raw(it) == name)
    };
    let id = (test.id.saturating_sub(NEARBY)..test.id).rfind(is_fetch)?;
    let fetch = &analysis.file.commands[id];
    let holder = analysis.argument(fetch, 0).filter(|it| is_identifier(it))?;
    let surroundings = analysis.surroundings;
    let is_slip = word.value().is_some_and(|value| value.is_from_outside())
        && !analysis.accesses().is_read_in(holder, id + 1..test.id + 1)
        && !is_documented(name)
        && surroundings.nothing_sets(name)
        && surroundings.hearsay(name) < Hearsay::Given;
    is_slip.then(|| {
        Diagnostic::new(&RULE, word.span, format!("`{name}` is a property, and is no variable"))
            .label(fetch.span(), format!("this puts its value in `{holder}`"))
            .help(format!("test `{holder}`"))
    })
}
