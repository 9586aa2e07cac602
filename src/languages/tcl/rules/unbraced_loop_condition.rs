//! A `while` or `for` condition that is substituted only once.

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use super::{File, bracing};
use crate::frontend::diagnostic::{Diagnostic, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::syntax::{Command, Form, Part, Quoting};

pub(super) static RULE: Rule = Rule {
    name: "tcl/unbraced-loop-condition",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/unbraced-loop-condition.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    let formulas = OnceCell::new();
    for (command, word) in file.conditions() {
        if !matches!(command.form, Form::Loop { .. }) || !word.substitutes() {
            continue;
        }
        // A procedure that makes a control structure is given its test, as it is its body.
        let has_computed_body = command.words.last().is_some_and(|body| body.substitutes());
        let quotes_later_substitution = word.parts.iter().any(
            |part| matches!(part, Part::Text(text) if text.contains("\\$") || text.contains("\\[")),
        );
        let builds_expression = word.sole_command().is_some_and(|inner| {
            matches!(inner.name, "list" | "concat" | "format" | "subst" | "join")
        });
        let holds_expression = word
            .sole_variable()
            .is_some_and(|name| formulas.get_or_init(|| formula_variables(file)).contains(name));
        if has_computed_body || quotes_later_substitution || builds_expression || holds_expression {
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

/// The variables that are set to a text with substitutions still to be made.
fn formula_variables<'a>(file: &File<'a>) -> FxHashSet<&'a str> {
    let name = |command: &Command<'a>| {
        let ("set", [_, name, value]) = (command.name, &*command.words) else { return None };
        let is_deferred = match value.quoting {
            Quoting::Braced => value.text.contains(['$', '[']),
            _ => value.text.contains("\\$") || value.text.contains("\\["),
        };
        name.literal().filter(|_| is_deferred)
    };
    file.parts.commands().filter_map(name).collect()
}
