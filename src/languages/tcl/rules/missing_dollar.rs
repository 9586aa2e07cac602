//! A variable called `n`, `y`, `t` or `f` whose `$` was forgotten.

use super::File;
use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::builtins::number::boolean_word;
use crate::languages::tcl::syntax::parts::Site;
use crate::languages::tcl::syntax::{Level, Node, NodeKind, Operator};

pub(super) static RULE: Rule = Rule {
    name: "tcl/missing-dollar",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/missing-dollar.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    for site in &file.parts.expressions {
        if let Ok(root) = &site.expression.root {
            visit(file, site, root, Use::Truth, findings);
        }
    }
}

/// What is made of an operand.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    Number,
    Truth,
    Text,
}

fn visit(
    file: &File<'_>,
    site: &Site<'_>,
    node: &Node<'_>,
    usage: Use,
    findings: &mut Vec<Diagnostic>,
) {
    let usage = match &node.kind {
        NodeKind::Boolean(name) => {
            let is_meant =
                || usage == Use::Number || usage == Use::Truth && file.has_variable(site, name);
            if name.len() == 1 && is_meant() {
                findings.push(finding(node, name, file.has_variable(site, name)));
            }
            return;
        }
        NodeKind::Group(_) => usage,
        NodeKind::Choice(nodes) => {
            let uses = [Use::Truth, Use::Text, Use::Text];
            return nodes
                .iter()
                .zip(uses)
                .for_each(|(node, usage)| visit(file, site, node, usage, findings));
        }
        NodeKind::Unary(b'!', _) | NodeKind::Call("bool", _) => Use::Truth,
        NodeKind::Chain(first, links) => match links[0].operator.level() {
            Level::And | Level::Or => Use::Truth,
            Level::Equality | Level::Order => {
                // `$answer eq y` compares with the letter, but `y == 3` cannot be meant so.
                let is_numeric =
                    node.children().any(|operand| matches!(operand.kind, NodeKind::Number(_)));
                let is_text = matches!(
                    links[0].operator,
                    Operator::TextEqual
                        | Operator::TextNotEqual
                        | Operator::Equal
                        | Operator::NotEqual
                );
                let usage = |is_first: bool| {
                    if is_numeric {
                        Use::Number
                    } else if is_text && !is_first {
                        Use::Text
                    } else {
                        Use::Truth
                    }
                };
                visit(file, site, first, usage(true), findings);
                return links
                    .iter()
                    .for_each(|link| visit(file, site, &link.operand, usage(false), findings));
            }
            _ => Use::Number,
        },
        _ => Use::Number,
    };
    node.children().for_each(|child| visit(file, site, child, usage, findings));
}

fn finding(node: &Node<'_>, name: &str, is_variable: bool) -> Diagnostic {
    let value = boolean_word(name).unwrap_or_default();
    Diagnostic::new(&RULE, node.span, format!("`{name}` probably lacks its `$`"))
        .note(format!("Tcl raises no syntax error, since `{name}` is also a word for {value}"))
        .help(format!("write `${name}`"))
        .fix(is_variable.then(|| Fix::repair([Edit::insert(node.span.start, "$")])))
}
