//! `ifndef CC`, which never holds.

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::{Analysis, Comparison, Tested};
use crate::languages::make::eval::built_in_program;
use crate::languages::make::syntax::{Form, trim};

pub(super) static RULE: Rule = Rule {
    name: "make/ifdef-of-built-in",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/make/ifdef-of-built-in.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for (index, &tested) in analysis.tests.iter().enumerate() {
        let test = tested.test;
        let Some((name, value)) = untouched_built_in(analysis, tested) else { continue };
        let first = analysis.usage(name).and_then(|it| it.assignments.first());
        let is_assigned_before = first.is_some_and(|line| line.span.start < test.span.start);
        let default = first.and_then(|line| line.assignment());
        // On most systems `cc` is `gcc`.
        let is_same = |text: &str| text == value || (text, value) == ("gcc", "cc");
        // A demand for the variable still serves under `-R`, and against an empty value.
        let is_harmless =
            default.is_some_and(|it| is_same(trim(&it.value.text))) || analysis.is_demand(tested);
        // A branch that compares the variable with make's own value knows of that value.
        let is_harmless = is_harmless
            || analysis.tests.get(index + 1).is_some_and(|inner| {
                analysis.branch(tested).contains(inner.test.span.start)
                    && Comparison::of(inner.test).and_then(|it| it.variable_and_text())
                        == Some((name, value))
            });
        if is_assigned_before || is_harmless || analysis.definitions().any(|it| it.drops_built_ins)
        {
            continue;
        }
        // `configure` leaves the variable empty where it finds no such program.
        if !test.is_negated && analysis.is_filled_by_configure(name) {
            continue;
        }
        let is_ifdef = matches!(test.form, Form::Defined(_));
        let compare = if test.is_negated == is_ifdef { "ifneq" } else { "ifeq" };
        let mended = format!("{compare} ($(filter default undefined,$(origin {name})),)");
        let finding = Diagnostic::new(
            &RULE,
            test.whole(),
            format!("`{name}` is always defined, by make itself"),
        )
        .note(format!("unless it is run with -R, make starts with `{name} = {value}`"))
        .help(format!("write `{mended}`"));
        // Any other branch has run, or not, by default until now, and may be relied on.
        let gives_default = analysis
            .usage(name)
            .is_some_and(|it| it.is_assigned_in(analysis.both_branches(tested)));
        findings.push(
            finding.fix(gives_default.then(|| Fix::repair([Edit::replace(test.whole(), mended)]))),
        );
    }
}

/// The built-in variable that a test expects to be unset at times, with make's value for it.
fn untouched_built_in<'a>(
    analysis: &Analysis<'_>,
    tested: Tested<'a>,
) -> Option<(&'a str, &'static str)> {
    if let Form::Defined(operand) = &tested.test.form {
        let name = operand.literal()?;
        let value = built_in_program(name)?;
        return analysis.subject(tested.test)?.assignments.is_empty().then_some((name, value));
    }
    // `ifeq ($(CC),)` also guards against an empty value, unless it is there to give a default.
    let (name, text) = Comparison::of(tested.test)?.variable_and_text()?;
    let value = built_in_program(name).filter(|_| text.is_empty() && !tested.test.is_negated)?;
    let gives_default = analysis.usage(name)?.is_assigned_in(analysis.branch(tested));
    (gives_default && !analysis.is_written_in_relative(name)).then_some((name, value))
}
