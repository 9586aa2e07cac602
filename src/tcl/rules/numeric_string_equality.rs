//! `==` with quoted text that Tcl compares as a number.

use super::File;
use super::text_operator;
use crate::diagnostic::{Diagnostic, Fix};
use crate::rule::{Rule, Severity};
use crate::tcl::number::{Dialect, Number, Reading};
use crate::tcl::syntax::Operator;

pub(super) static RULE: Rule = Rule {
    name: "tcl/numeric-string-equality",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../rules/tcl/numeric-string-equality.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    for (node, left, link) in file.binaries() {
        if !matches!(link.operator, Operator::Equal | Operator::NotEqual) {
            continue;
        }
        let quoted =
            [left, &link.operand].into_iter().find_map(|operand| operand.word()?.literal());
        let Some(text) = quoted else { continue };
        let Reading::Number(number) = Dialect::Nine.read(text) else { continue };
        let plain = number.to_string();
        let (severity, note) = match number {
            _ if number.is_nan() => {
                (RULE.severity, "it reads as NaN, which equals nothing, not even itself".into())
            }
            _ if plain != text => (
                RULE.severity,
                format!("quotes do not make it text, so {plain} is equal to it too"),
            ),
            Number::Double(value) if value.is_finite() && !text.contains('e') => (
                Severity::Note,
                format!("quotes do not make it text, so {text}0 is equal to it too"),
            ),
            _ => continue,
        };
        findings.push(
            Diagnostic::new(
                &RULE,
                node.span,
                format!("`{}` compares \"{text}\" as a number", link.span.of(file.text)),
            )
            .severity(severity)
            .note(note)
            .help("use `eq` or `ne` for text, or leave the quotes out for a number")
            .fix(Fix::repair([text_operator(file, link)])),
        );
    }
}
