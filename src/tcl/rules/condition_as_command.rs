//! An expression in brackets, which Tcl runs as a command.

use super::File;
use crate::diagnostic::{Diagnostic, Edit, Fix};
use crate::rule::{Rule, Severity};
use crate::source::Span;
use crate::tcl::syntax::{Command, Operator, Part, Quoting, Word};

pub(super) static RULE: Rule = Rule {
    name: "tcl/condition-as-command",
    severity: Severity::Error,
    on_by_default: true,
    page: include_str!("../../../rules/tcl/condition-as-command.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    let operands =
        file.outline.nodes.iter().filter_map(|(node, _)| Some((node.word()?, ["(", ")"])));
    let unbraced = file.conditions().map(|(_, word)| (word, ["{", "}"]));
    for (word, [open, close]) in operands.chain(unbraced) {
        if word.quoting != Quoting::Bare || !word.sole_command().is_some_and(is_expression) {
            continue;
        }
        let span = word.span();
        let edits = [
            Edit::replace(Span::new(span.start, span.start + 1), open),
            Edit::replace(Span::new(span.end - 1, span.end), close),
        ];
        let fits = word.text.ends_with(']') && crate::tcl::syntax::fits_in_braces(word.text);
        findings.push(
            Diagnostic::new(&RULE, span, "brackets run this condition as a command")
                .note("Tcl takes the first word's value for the name of a command")
                .help(format!("write `{open}...{close}`"))
                .fix(fits.then(|| Fix::repair(edits))),
        );
    }
}

fn is_expression(command: &Command<'_>) -> bool {
    match &*command.words {
        [first, ..] if first.text.starts_with('!') => {
            first.text[1..].bytes().next().is_none_or(|next| matches!(next, b'$' | b'[' | b'('))
        }
        [left, operator, right, ..] => {
            let Some(operator) = Operator::spelt(operator.text) else { return false };
            // An object may have a method called `==`, but hardly to compare itself with a literal.
            let has_literal =
                !right.substitutes() && !matches!(operator, Operator::In | Operator::NotIn);
            let level = operator.level();
            is_value(left)
                && (level.is_logical()
                    || level.compares()
                        && !operator.orders_text()
                        && (has_literal || is_built_in(left)))
        }
        _ => false,
    }
}

fn is_value(word: &Word<'_>) -> bool {
    matches!(&*word.parts, [Part::Variable(_) | Part::Command(_)])
}

/// Whether a word is the result of a command that gives no object.
fn is_built_in(word: &Word<'_>) -> bool {
    word.sole_command()
        .is_some_and(|command| matches!(command.name, "llength" | "string" | "info" | "lsearch"))
}
