//! `ifndef CC`, which never holds.

use super::analysis::Analysis;
use crate::diagnostic::{Diagnostic, Edit, Fix};
use crate::make::eval::built_in_program;
use crate::rule::{Rule, Severity};

pub(super) static RULE: Rule = Rule {
    name: "make/ifdef-of-built-in",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../rules/make/ifdef-of-built-in.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for (tested, operand) in analysis.definedness_tests() {
        let test = tested.test;
        let Some((name, value)) =
            operand.literal().and_then(|name| Some((name, built_in_program(name)?)))
        else {
            continue;
        };
        let Some(subject) = analysis.subject(test) else { continue };
        let is_assigned_before = analysis
            .usage(name)
            .and_then(|it| it.assignments.first())
            .is_some_and(|line| line.span.start < test.span.start);
        if !subject.assignments.is_empty()
            || is_assigned_before
            || analysis.definitions().any(|it| it.drops_built_ins)
        {
            continue;
        }
        let compare = if test.is_negated { "ifneq" } else { "ifeq" };
        let mended = format!("{compare} ($(filter default undefined,$(origin {name})),)");
        let finding = Diagnostic::new(
            &RULE,
            test.whole(),
            format!("`{name}` is always defined, by make itself"),
        )
        .note(format!("unless it is run with -R, make starts with `{name} = {value}`"))
        .help(format!("write `{mended}`"));
        findings.push(finding.fix(Fix::repair([Edit::replace(test.whole(), mended)])));
    }
}
