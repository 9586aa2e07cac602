//! `$@` in a conditional directive, where it is still empty.

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::{Analysis, Comparison, Tested};
use crate::languages::make::eval::is_automatic;
use crate::languages::make::syntax::{Context, Function, Operator, Part};

pub(super) static RULE: Rule = Rule {
    name: "make/automatic-variable-in-directive",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/make/automatic-variable-in-directive.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for &tested in &analysis.tests {
        let found = direct(analysis, tested).or_else(|| through_variable(analysis, tested));
        let note = "make decides directives as it reads the file, and sets this only for a recipe";
        findings.extend(found.map(|finding| finding.note(note)));
    }
}

const HELP: &str = "test it inside the recipe, with `$(if ...)` or the shell's `if`";

fn direct(analysis: &Analysis<'_>, tested: Tested<'_>) -> Option<Diagnostic> {
    let names = tested.names();
    let (_, span) = names.into_iter().find(|(name, _)| is_automatic(name))?;
    let written = span.of(analysis.text);
    let is_shell = |function| function == Function::Shell;
    let help = match written == "$?" && tested.test.operands().any(|it| it.calls(is_shell)) {
        true => "for the shell's exit status, write `$$?`",
        false => HELP,
    };
    let message = format!("`{written}` has no value yet in a directive");
    Some(Diagnostic::new(&RULE, span, message).help(help))
}

/// A test inside a recipe, of a variable such as `NAME = $(notdir $@)`.
fn through_variable(analysis: &Analysis<'_>, tested: Tested<'_>) -> Option<Diagnostic> {
    let comparison =
        Comparison::of(tested.test).filter(|_| tested.line.context == Context::OPEN)?;
    let (name, _) = comparison.variable_and_text()?;
    let [line] = analysis.usage(name)?.assignments[..] else { return None };
    let is_above = line.span.start < tested.line.span.start;
    let assignment =
        line.assignment().filter(|it| is_above && it.operator == Operator::Recursive)?;
    let mut automatic = None;
    assignment.value.expression.walk(&mut |part| match part {
        Part::Reference(it) if it.variable().is_some_and(is_automatic) => automatic = Some(it.span),
        _ => {}
    });
    let written = automatic?.of(analysis.text);
    let message = format!("`{name}` rests on `{written}`, which has no value yet in a directive");
    Some(
        Diagnostic::new(&RULE, tested.test.span, message)
            .label(automatic?, "empty here")
            .help(HELP),
    )
}
