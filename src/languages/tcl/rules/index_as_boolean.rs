//! The result of a search, tested as if it were true or false.

use std::cell::OnceCell;

use super::File;
use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::eval::gives_position;
use crate::languages::tcl::syntax::{NodeKind, Word};

pub(super) static RULE: Rule = Rule {
    name: "tcl/index-as-boolean",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/index-as-boolean.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    let knows_idiom = OnceCell::new();
    for (node, asker) in file.truth_operands() {
        let command = node.without_parentheses().word().and_then(Word::sole_command);
        let Some(command) = command.filter(|command| gives_position(command)) else { continue };
        let is_negated = asker.is_some_and(|asker| matches!(asker.kind, NodeKind::Unary(..)));
        // `![string first $prefix $text]` is an old way to ask how a text starts. Who writes it knows
        // what the command gives without the `!`, too.
        let severity = match (command.literal(1), command.literal(2)) {
            (Some("first"), Some(sought))
                if !sought.starts_with(char::is_numeric)
                    && !*knows_idiom.get_or_init(|| file.text.contains("![string first"))
                    && !is_negated =>
            {
                Severity::Note
            }
            (Some("first"), _) => continue,
            _ => RULE.severity,
        };
        let fix = match asker.filter(|_| is_negated) {
            Some(asker) => Edit::replace(asker.span, format!("({} < 0)", node.span.of(file.text))),
            None => Edit::insert(node.span.end, " >= 0"),
        };
        findings.push(
            Diagnostic::new(&RULE, node.span, "a position is tested as if it meant \"found\"")
                .severity(severity)
                .note("-1, for no match, is true; 0, for a match at the start, is false")
                .help("compare it: `>= 0` for found, `== 0` for found at the start")
                .fix((severity == RULE.severity).then(|| Fix::repair([fix]))),
        );
    }
}
