//! A number such as `08`, which Tcl 8 reads as octal and rejects.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use super::File;
use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::builtins::number::Dialect;
use crate::languages::tcl::syntax::Operator;
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "tcl/bad-octal",
    severity: Severity::Error,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/bad-octal.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    let operators = OnceCell::new();
    for span in file.needs_tcl_9().filter(|span| is_bad_octal(span.of(file.text))) {
        let digits = span.of(file.text);
        let decimal = digits.trim_start_matches('0');
        let meant = match operators.get_or_init(|| operators_by_operand(file)).get(&span) {
            Some(Operator::TextEqual | Operator::TextNotEqual | Operator::In | Operator::NotIn) => {
                Some(format!("\"{digits}\""))
            }
            // The other side may be `08` as well as `8`, and a mask may be a slip in an octal number.
            Some(
                Operator::Equal
                | Operator::NotEqual
                | Operator::BitAnd
                | Operator::BitOr
                | Operator::BitXor,
            ) => None,
            _ => Some(decimal.to_owned()),
        };
        findings.push(
            Diagnostic::new(&RULE, span, format!("`{digits}` is not an octal number"))
                .note("before Tcl 9 a leading zero means octal, and Tcl stops at an 8 or a 9")
                .help(format!("write `{decimal}`, or compare with `eq \"{digits}\"` if it is text"))
                .fix(meant.map(|meant| Fix::repair([Edit::replace(span, meant)]))),
        );
    }
    for &span in file.exact().padded.iter().filter(|_| file.exact().dialect != Dialect::Nine) {
        let operand = span.of(file.text);
        if operand.starts_with(['$', '[', '"', '(']) {
            findings.push(
                Diagnostic::new(&RULE, span, "this can be `08` or `09`, which are no numbers")
                    .severity(Severity::Warning)
                    .note("in Tcl 8 they are bad octals: they compare as text, and fail in sums")
                    .help("read the value with `scan $value %d`"),
            );
        }
    }
}

fn operators_by_operand(file: &File<'_>) -> FxHashMap<Span, Operator> {
    let sides = file.binaries().flat_map(|(_, left, link)| {
        [left, &link.operand].map(|side| (side.without_parentheses().span, link.operator))
    });
    sides.collect()
}

pub(super) fn is_bad_octal(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}
