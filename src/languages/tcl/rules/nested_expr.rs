//! `[expr ...]` as an operand of an expression.

use super::File;
use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::syntax::parts::Site;
use crate::languages::tcl::syntax::{Level, Node, NodeKind, Operator, Quoting, Role, Word};
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "tcl/nested-expr",
    severity: Severity::Note,
    on_by_default: false,
    page: include_str!("../../../../rules/tcl/nested-expr.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    for &(node, site) in &file.parts.nodes {
        let word = node.word().filter(|word| word.quoting == Quoting::Bare);
        let Some(command) =
            word.and_then(Word::sole_command).filter(|command| command.name == "expr")
        else {
            continue;
        };
        let fix = match &command.words[1..] {
            // `[expr $formula]` evaluates a computed expression, and has to stay.
            [argument] if argument.parts.len() == 1 && argument.substitutes() => continue,
            [argument] if argument.quoting == Quoting::Braced => {
                unwrapping(file, &file.parts.expressions[site], node, argument)
            }
            _ => None,
        };
        findings.push(
            Diagnostic::new(&RULE, node.span, "`expr` is needless inside an expression")
                .help("use parentheses instead")
                .fix(fix),
        );
    }
}

fn unwrapping(
    file: &File<'_>,
    site: &Site<'_>,
    node: &Node<'_>,
    argument: &Word<'_>,
) -> Option<Fix> {
    let Role::Expression(expression) = &argument.role else { return None };
    let inner = expression.root.as_ref().ok().filter(|_| expression.needs_tcl_9.is_empty())?;
    // `if {0}` would turn its body into a comment.
    let is_literal = inner.literal().is_some();
    if is_literal
        || site.word.quoting != Quoting::Braced
        || node.span.of(file.text).contains(['#', ';'])
    {
        return None;
    }
    let is_whole = site.word.expression().is_some_and(|root| root.span == node.span);
    let [open, close] = if is_whole { ["", ""] } else { ["(", ")"] };
    let edits = [
        Edit::replace(Span::new(node.span.start, inner.span.start), open),
        Edit::replace(Span::new(inner.span.end, node.span.end), close),
    ];
    // `expr` respells a number such as `0x10`, which parentheses do not.
    let is_safe = is_whole && site.is_condition()
        || is_computed(inner) && !site.word.expression().is_some_and(has_choice);
    is_safe.then(|| Fix::safe(edits))
}

/// Whether Tcl respells the result of one arm of `?:` depends on the shape of the other.
fn has_choice(node: &Node<'_>) -> bool {
    matches!(node.kind, NodeKind::Choice(_)) || node.children().any(has_choice)
}

/// Whether the result is always a new number, and never an operand as it was spelt.
fn is_computed(node: &Node<'_>) -> bool {
    match &node.without_parentheses().kind {
        NodeKind::Unary(sign, _) => *sign != b'+',
        NodeKind::Chain(_, links) => links.last().is_some_and(|link| {
            !matches!(link.operator.level(), Level::Power | Level::Shift)
                && link.operator != Operator::Remainder
        }),
        _ => false,
    }
}
