//! An `$(error)` in a branch of a recipe's shell code, which fires before the shell runs.

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::Analysis;
use crate::languages::make::syntax::{Function, Kind, Part, Role, words};

pub(super) static RULE: Rule = Rule {
    name: "make/error-in-shell-branch",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/make/error-in-shell-branch.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let opens_branch = |word| matches!(word, "then" | "else" | "||" | "&&");
    for pair in analysis.makefile.lines.windows(2) {
        let Kind::Recipe(command) = &pair[1].kind else { continue };
        // Make's own test, straight above, is what guards this one.
        if pair[0].directive().is_some_and(|directive| directive.role != Role::End) {
            continue;
        }
        let is_error =
            |part: &Part| matches!(part, Part::Call(it) if it.function == Function::Error);
        let Some(index) = command.parts.iter().position(is_error) else { continue };
        let before = command.parts[..index].iter().filter_map(Part::text);
        let Part::Call(call) = &command.parts[index] else { continue };
        if before.flat_map(words).any(opens_branch) {
            let message = "this `error` fires whichever branch the shell would take";
            let finding = Diagnostic::new(&RULE, call.span, message)
                .note("make expands the whole recipe before it starts the shell");
            findings.push(finding.help("write `echo ... >&2; exit 1`, or test with `$(if ...)`"));
        }
    }
}
