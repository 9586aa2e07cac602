//! `$flags & 4 == 4`, where the comparison binds first.

use super::File;
use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::eval::gives_flag;
use crate::languages::tcl::syntax::{Level, Node, NodeKind, Operator, Word};
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "tcl/bitwise-precedence",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/bitwise-precedence.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    for (node, _) in &file.parts.nodes {
        let NodeKind::Chain(first, links) = &node.kind else { continue };
        let is_comparison = |operand: &Node<'_>| operand.level().is_some_and(Level::compares);
        // Between truth values, `&` and `|` do what `&&` and `||` do.
        if !matches!(node.level(), Some(Level::BitAnd | Level::BitXor | Level::BitOr))
            || node.children().all(is_truth)
        {
            continue;
        }
        let Some(comparison) = node.children().find(|operand| is_comparison(operand)) else {
            continue;
        };
        let NodeKind::Chain(left, compared) = &comparison.kind else { continue };
        // Nobody compares bits as text.
        if matches!(compared[0].operator, Operator::TextEqual | Operator::TextNotEqual)
            && compared[0].operand.word().is_some_and(|it| {
                it.literal()
                    .is_some_and(|text| !text.starts_with(|first: char| first.is_ascii_digit()))
            })
        {
            continue;
        }
        let operator = links[0].span.of(file.text);
        let last = &links[links.len() - 1].operand;
        let right = &compared[compared.len() - 1].operand;
        let masked = if last.span == comparison.span {
            let is_repeated = left.span.of(file.text) == right.span.of(file.text);
            (is_mask(file, left) || is_repeated).then(|| first.span.to(left.span))
        } else {
            (first.span == comparison.span && is_mask(file, left) && is_mask(file, last))
                .then(|| right.span.to(last.span))
        };
        // Without a mask, `$a != 0 & $b` and `$a | $b == 1` are meant as `&&` and `||`.
        let is_logical = masked.is_none() && (last.span != comparison.span || operator == "|");
        if is_logical && !super::wants_harmless(file) {
            continue;
        }
        // `1 == 1` and `1 != 0` are 1, so the test of the lowest bit comes out right.
        let is_lucky = operator == "&"
            && last.span == comparison.span
            && matches!(&*comparison.span.of(file.text).replace(' ', ""), "1==1" | "1!=0");
        let parentheses =
            |span: Span| Fix::repair([Edit::insert(span.start, "("), Edit::insert(span.end, ")")]);
        findings.push(
            Diagnostic::new(
                &RULE,
                node.span,
                format!("`{}` binds tighter than `{operator}`", compared[0].span.of(file.text)),
            )
            .severity(if is_lucky || is_logical { Severity::Note } else { RULE.severity })
            .label(comparison.span, "this is evaluated first, and gives 0 or 1")
            .help(format!("put the `{operator}` and its operands in parentheses"))
            .fix(masked.map(parentheses)),
        );
    }
}

/// Beside any other operand, `&` and `|` may be meant as `&&` and `||`.
fn is_mask(file: &File<'_>, node: &Node<'_>) -> bool {
    let (node, text) = (node.without_parentheses(), node.span.of(file.text));
    let is_constant = |word: &Word<'_>| {
        word.sole_variable().is_some_and(|name| !name.contains(char::is_lowercase))
    };
    matches!(node.kind, NodeKind::Number(_))
        || node.level() == Some(Level::Shift)
        || node.word().is_some_and(is_constant)
        || text.to_ascii_lowercase().contains("mask")
}

fn is_truth(node: &Node<'_>) -> bool {
    let node = node.without_parentheses();
    match (&node.kind, node.level()) {
        (NodeKind::Word(word), _) => word.sole_command().is_some_and(gives_flag),
        (_, Some(Level::BitAnd | Level::BitXor | Level::BitOr)) => node.children().all(is_truth),
        (_, Some(level)) => level.compares() || level.is_logical(),
        (kind, None) => matches!(kind, NodeKind::Unary(b'!', _)),
    }
}
