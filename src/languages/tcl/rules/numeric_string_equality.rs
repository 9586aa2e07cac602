//! `==` with quoted text that Tcl compares as a number.

use super::{File, text_operator};
use crate::frontend::diagnostic::{Diagnostic, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::builtins::number::{Dialect, Number, Reading};
use crate::languages::tcl::syntax::Operator;

pub(super) static RULE: Rule = Rule {
    name: "tcl/numeric-string-equality",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/numeric-string-equality.md"),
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
        let equal = match number {
            _ if plain != text => plain.clone(),
            Number::Double(value) if value.is_finite() && !text.contains('e') => format!("{text}0"),
            _ if number.is_nan() => plain,
            _ => continue,
        };
        let note = match number.is_nan() {
            true => "it reads as NaN, which equals nothing, not even itself".into(),
            false => format!("quotes do not make it text, so {equal} is equal to it too"),
        };
        let severity =
            if number.is_nan() || looks_like_name(text) { RULE.severity } else { Severity::Note };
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

/// Whether a number is written as a version such as `1.10`, or a hash such as `12e4`, would be.
fn looks_like_name(text: &str) -> bool {
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let is_version = text
        .split_once('.')
        .is_some_and(|(_, minor)| minor.ends_with('0') && !minor.starts_with('0'));
    is_version
        || text
            .split_once(['e', 'E'])
            .is_some_and(|(left, right)| is_digits(left) && is_digits(right))
}
