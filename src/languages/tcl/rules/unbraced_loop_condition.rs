//! A `while` or `for` condition that is substituted only once.

use super::File;
use crate::frontend::diagnostic::{Diagnostic, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::syntax::{Form, is_in_name, words_at};

pub(super) static RULE: Rule = Rule {
    name: "tcl/unbraced-loop-condition",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/unbraced-loop-condition.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    for (command, word) in file.conditions() {
        if !matches!(command.form, Form::Loop { .. }) || !word.substitutes() {
            continue;
        }
        // A procedure that makes a control structure is given its test, as it is its body.
        let has_computed_body = command.words.last().is_some_and(|body| body.substitutes());
        if has_computed_body || file.holds_formula(word) {
            continue;
        }
        // A flag that the loop leaves alone is a long way to write `while 1`.
        let flag = word.inner().trim_matches(['(', ')']).strip_prefix('$');
        let is_steady = flag.zip(command.words.last()).is_some_and(|(name, body)| {
            name.chars().all(is_in_name)
                && words_at(body.text, name).all(|at| body.text[..at].ends_with('$'))
                && ["break", "return"].iter().any(|exit| body.text.contains(exit))
        });
        if is_steady && !super::wants_harmless(file) {
            continue;
        }
        findings.push(
            Diagnostic::new(&RULE, word.span(), "the loop's condition is substituted only once")
                .severity(if is_steady { Severity::Note } else { RULE.severity })
                .note("Tcl substitutes the word before the loop starts, so the test never changes")
                .help("put it in braces")
                .fix(file.bracing(std::slice::from_ref(word), word.inner()).map(Fix::repair)),
        );
    }
}
