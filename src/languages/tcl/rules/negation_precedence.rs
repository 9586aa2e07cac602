//! `!$name eq "x"`, where `!` takes only the first operand.

use super::File;
use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::syntax::{NodeKind, Operator};

pub(super) static RULE: Rule = Rule {
    name: "tcl/negation-precedence",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/negation-precedence.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    for (node, left, link) in file.binaries() {
        let NodeKind::Unary(b'!', operand) = &left.kind else { continue };
        let is_negated = |kind: &NodeKind<'_>| matches!(kind, NodeKind::Unary(b'!', _));
        let is_slip = match link.operator {
            _ if is_negated(&operand.kind) || is_negated(&link.operand.kind) => false,
            Operator::In | Operator::NotIn => true,
            // The 0 or 1 that `!` gives may well be compared with another truth value.
            operator if operator.level().compares() => {
                link.operand.literal().is_some_and(|text| !matches!(text, "0" | "1"))
            }
            _ => false,
        };
        if is_slip {
            findings.push(
                Diagnostic::new(
                    &RULE,
                    node.span,
                    format!("`!` binds tighter than `{}`", link.span.of(file.text)),
                )
                .label(left.span, "this is evaluated first, and gives 0 or 1 or an error")
                .help("put the comparison in parentheses, or use the opposite operator")
                .fix(Fix::repair([
                    Edit::insert(operand.span.start, "("),
                    Edit::insert(node.span.end, ")"),
                ])),
            );
        }
    }
}
