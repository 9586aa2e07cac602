//! A test of a preprocessor macro, which is no variable of CMake.

use rustc_hash::FxHashMap;

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::{Analysis, Role};
use crate::languages::cmake::outline::hearsay::Hearsay;

pub(super) static RULE: Rule = Rule {
    name: "cmake/definition-as-variable",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/definition-as-variable.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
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
