//! A condition, or a part of one, whose own logic makes it always true or always false.

use super::File;
use crate::diagnostic::Diagnostic;
use crate::rule::{Rule, Severity};
use crate::tcl::syntax::{Level, Node, NodeKind};

pub(super) static RULE: Rule = Rule {
    name: "tcl/constant-condition",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../rules/tcl/constant-condition.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    let mut settled = file.logic().settled.clone();
    for (_, word) in file.conditions() {
        let Some((holds, seen)) = file.decided(file.logic(), word) else { continue };
        let root = word.expression().filter(|root| seen.guards.is_empty() && !is_deliberate(root));
        settled.extend(root.map(|root| (root.span, holds)));
    }
    settled.sort_by_key(|&(span, _)| (span.start, std::cmp::Reverse(span.end)));
    let mut reported = 0;
    for (span, holds) in settled {
        if span.start < reported {
            continue;
        }
        reported = span.end;
        let level =
            file.node_at(span).and_then(|node| Some((node.without_parentheses().level()?, node)));
        let finding = Diagnostic::new(&RULE, span, format!("this is always {holds}"));
        findings.push(match level {
            Some((Level::Or, node)) if node.children().any(|operand| operand.literal().is_some()) => {
                finding.help("each side of `||` needs a comparison of its own; `in` tests for one of several values")
            }
            Some((Level::Or, _)) if holds => finding.note("every value passes one of the tests").help("was `&&` meant?"),
            Some((Level::And, _)) if !holds => finding.note("no value passes all of the tests").help("was `||` meant?"),
            _ => finding.note("no value of its operands gives another result"),
        });
    }
}

/// Whether a condition is a switch that its author has set, or text for a template to replace.
fn is_deliberate(node: &Node<'_>) -> bool {
    match &node.kind {
        NodeKind::Number(_) | NodeKind::Boolean(_) => true,
        NodeKind::Word(word) => {
            !word.substitutes()
                || word
                    .sole_command()
                    .is_some_and(|command| command.words.iter().all(|word| !word.substitutes()))
        }
        NodeKind::Chain(..) if node.level().is_some_and(Level::is_logical) => {
            node.children().any(|operand| {
                let is_other_number =
                    matches!(operand.kind, NodeKind::Number(text) if text != "0" && text != "1");
                !is_other_number && is_deliberate(operand)
            })
        }
        _ => {
            node.children().all(|operand| is_deliberate(operand) && !is_forgotten_variable(operand))
        }
    }
}

/// Whether an operand looks like a variable's name that was put in quotes without its `$`.
fn is_forgotten_variable(node: &Node<'_>) -> bool {
    let text = node.word().and_then(|word| word.literal()).unwrap_or_default();
    text.starts_with('$')
        || text.starts_with(|first: char| first.is_ascii_lowercase())
            && !super::is_placeholder(text)
}
