//! `a < b < c`, which compares the result of one comparison.

use super::File;
use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::syntax::{Level, NodeKind, Operator};

pub(super) static RULE: Rule = Rule {
    name: "tcl/chained-comparison",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/chained-comparison.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    for (node, site) in &file.parts.nodes {
        let NodeKind::Chain(first, links) = &node.kind else { continue };
        let [one, other, rest @ ..] = &links[..] else { continue };
        let is_equality = |operator| matches!(operator, Operator::Equal | Operator::TextEqual);
        // `$a eq $b == 0` is an odd way to negate, and it works.
        let tests_result = matches!(other.operand.literal(), Some("0" | "1"))
            && (one.operator != other.operator || one.operand.literal().is_some());
        let is_chained = match one.operator.level() {
            Level::Order => true,
            Level::Equality => {
                is_equality(one.operator) && is_equality(other.operator) && !tests_result
            }
            _ => false,
        };
        if !is_chained {
            continue;
        }
        let middle = one.operand.span.of(file.text);
        let rises = |operator| matches!(operator, Operator::Less | Operator::AtMost);
        // In `$x > 1 < 5` it is not the middle that both tests are about.
        let can_repeat = rest.is_empty()
            && !middle.contains(['[', '('])
            && one.operand.literal().is_none()
            && rises(one.operator) == rises(other.operator)
            && (file.asker_of(node.span).is_some()
                || file.parts.expressions[*site]
                    .word
                    .expression()
                    .is_some_and(|root| root.span == node.span));
        findings.push(
            Diagnostic::new(&RULE, node.span, "comparisons do not chain in Tcl")
                .label(
                    first.span.to(one.operand.span),
                    "this gives 0 or 1, and that is compared next",
                )
                .help("join two comparisons with `&&`")
                .fix(can_repeat.then(|| {
                    Fix::repair([Edit::insert(one.operand.span.end, format!(" && {middle}"))])
                })),
        );
    }
}
