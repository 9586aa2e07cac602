//! `==` with quoted text that Tcl compares as a number.

use super::{File, text_operator, wants_harmless};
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
        let sides = [(left, &link.operand), (&link.operand, left)];
        let quoted =
            sides.into_iter().find_map(|(one, other)| Some((one.word()?.literal()?, other)));
        let Some((text, other)) = quoted else { continue };
        // The result of arithmetic is a number, however the other side is written.
        if other.without_parentheses().word().is_none_or(|word| word.text.starts_with("[expr")) {
            continue;
        }
        let Reading::Number(number) = Dialect::Nine.read(text) else { continue };
        let plain = number.to_string();
        let is_plain = plain == text;
        let equal = match number {
            _ if !is_plain => plain,
            Number::Double(value) if value.is_finite() && !text.contains('e') => format!("{text}0"),
            _ if number.is_nan() => plain,
            _ => continue,
        };
        let note = match number.is_nan() {
            true => "it reads as NaN, which equals nothing, not even itself".into(),
            false => format!("quotes do not make it text, so {equal} is equal to it too"),
        };
        let subject = other.span.of(file.text).to_ascii_lowercase();
        // The releases of systems that such a test confuses lie decades apart.
        if subject.contains("(osversion)") && !wants_harmless(file) {
            continue;
        }
        let is_version =
            text.contains('.') && ["ver", "rel", "patch"].iter().any(|part| subject.contains(part));
        let is_padded = text.len() > 2
            && text.starts_with('0')
            && text.bytes().all(|byte| byte.is_ascii_digit());
        let severity = if number.is_nan()
            || is_hash(text)
            || ends_in_zero(text) && (is_version || text.ends_with(".10") && !text.starts_with('0'))
        {
            RULE.severity
        } else if (is_version && !is_plain || is_padded && text.bytes().any(|it| it != b'0'))
            && wants_harmless(file)
        {
            Severity::Note
        } else {
            continue;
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
            .fix((severity == RULE.severity).then(|| Fix::repair([text_operator(file, link)]))),
        );
    }
}

/// As a version, `1.10` is not `1.1`.
fn ends_in_zero(text: &str) -> bool {
    text.split_once('.').is_some_and(|(_, minor)| minor.ends_with('0') && !minor.starts_with('0'))
}

/// A hash such as `12e4` reads as a number with an exponent.
fn is_hash(text: &str) -> bool {
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    text.split_once(['e', 'E']).is_some_and(|(left, right)| is_digits(left) && is_digits(right))
}
