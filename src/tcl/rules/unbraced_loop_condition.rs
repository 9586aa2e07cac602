//! A `while` or `for` condition that is substituted only once.

use super::File;
use super::bracing;
use crate::diagnostic::{Diagnostic, Fix};
use crate::rule::{Rule, Severity};
use crate::tcl::syntax::{Form, Part};

pub(super) static RULE: Rule = Rule {
    name: "tcl/unbraced-loop-condition",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../rules/tcl/unbraced-loop-condition.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    for (command, word) in file.conditions() {
        if !matches!(command.form, Form::Loop { .. }) || !word.substitutes() {
            continue;
        }
        // A procedure that builds a control structure gets its test as a value, as it does its body.
        let has_computed_body = command.words.last().is_some_and(|body| body.substitutes());
        let quotes_later_substitution = word.parts.iter().any(
            |part| matches!(part, Part::Text(text) if text.contains("\\$") || text.contains("\\[")),
        );
        let builds_expression = word.sole_command().is_some_and(|inner| {
            matches!(inner.name, "list" | "concat" | "format" | "subst" | "join")
        });
        if has_computed_body || quotes_later_substitution || builds_expression {
            continue;
        }
        findings.push(
            Diagnostic::new(&RULE, word.span(), "the loop's condition is substituted only once")
                .note("Tcl substitutes the word before the loop starts, so the test never changes")
                .help("put it in braces")
                .fix(bracing(file, word.span(), word.inner()).map(Fix::repair)),
        );
    }
}
