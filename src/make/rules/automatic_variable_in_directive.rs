//! `$@` in a conditional directive, where it is still empty.

use super::analysis::Analysis;
use crate::diagnostic::Diagnostic;
use crate::make::eval::is_automatic;
use crate::make::syntax::{Function, Part};
use crate::rule::{Rule, Severity};

pub(super) static RULE: Rule = Rule {
    name: "make/automatic-variable-in-directive",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../rules/make/automatic-variable-in-directive.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for tested in &analysis.tests {
        let names = analysis.tested_names(tested.test);
        let Some((_, span)) = names.iter().find(|(name, _)| is_automatic(name)) else { continue };
        let mut is_in_shell = false;
        for operand in tested.test.operands() {
            operand.walk(&mut |part| {
                is_in_shell |= matches!(part, Part::Call(call) if call.function == Function::Shell && call.span.contains(span.start));
            });
        }
        let written = span.of(analysis.text);
        let help = match is_in_shell && written == "$?" {
            true => "for the shell's exit status, write `$$?`",
            false => "test it inside the recipe, with `$(if ...)` or the shell's `if`",
        };
        let finding = Diagnostic::new(&RULE, *span, format!("`{written}` has no value yet in a directive"))
            .note("make decides conditionals as it reads the file, and sets this only when it runs a recipe");
        findings.push(finding.help(help));
    }
}
