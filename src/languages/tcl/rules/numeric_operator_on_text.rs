//! `==` with text that is no number, where `eq` says what is meant.

use super::{File, text_operator};
use crate::frontend::diagnostic::{Diagnostic, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::builtins::number::{Dialect, Reading};
use crate::languages::tcl::syntax::{Node, Operator};

pub(super) static RULE: Rule = Rule {
    name: "tcl/numeric-operator-on-text",
    severity: Severity::Note,
    on_by_default: false,
    page: include_str!("../../../../rules/tcl/numeric-operator-on-text.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    let is_text = |operand: &Node<'_>| {
        let text = operand.word().and_then(|word| word.literal());
        text.is_some_and(|text| {
            !text.contains('\\')
                && !crate::languages::tcl::analysis::is_placeholder(text)
                && Dialect::Either.read(text) == Reading::Text
        })
    };
    for (_, left, link) in file.binaries() {
        if matches!(link.operator, Operator::Equal | Operator::NotEqual)
            && (is_text(left) || is_text(&link.operand))
        {
            let edit = text_operator(file, link);
            findings.push(
                Diagnostic::new(
                    &RULE,
                    link.span,
                    format!("`{}` compares text here", link.span.of(file.text)),
                )
                .help(format!("write `{}`", edit.text.trim_ascii()))
                .fix(Fix::safe([edit])),
            );
        }
    }
}
