//! `=` in an expression.

use super::File;
use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::syntax::FaultKind;
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "tcl/single-equals",
    severity: Severity::Error,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/single-equals.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    let braced = file
        .faults()
        .map(|(site, fault)| (fault, site.is_condition() || site.word.text.contains('?')));
    let faults = braced.chain(file.unbraced_faults().iter().map(|&fault| (fault, true)));
    for (fault, is_test) in faults.filter(|(fault, _)| fault.kind == FaultKind::SingleEquals) {
        // The fault of `===` and `!==` is their last character.
        let at = fault.span.start;
        let before = Span::new(at.saturating_sub(2), at).of(file.text);
        let (span, meant) = match (before, file.text.get(at..at + 2)) {
            ("==" | "!=", _) => (Span::new(at - 2, at + 1), before),
            (_, Some("=>")) => (Span::new(at, at + 2), ">="),
            (_, Some("=<")) => (Span::new(at, at + 2), "<="),
            (_, Some("=!")) => (Span::new(at, at + 2), "!="),
            (_, Some("=~")) => (Span::new(at, at + 2), "regexp"),
            _ => (fault.span, "=="),
        };
        let message =
            format!("`{}` is no operator; `{meant}` was probably meant", span.of(file.text));
        let (above, after) = (file.text[..span.start].trim_ascii_end(), &file.text[span.end..]);
        // `$line = [gets $file]` may be meant to assign, and `=!$done` to negate.
        let may_assign = span == fault.span
            && (!is_test || after.trim_ascii_start().starts_with('[') && !above.ends_with(']'));
        let is_operator = meant != "regexp"
            && !may_assign
            && !after.trim_ascii_start().starts_with('=')
            && !above.ends_with(['<', '>', '!', '+', '-', '*', '/', '&', '|'])
            && (span.of(file.text) != "=!" || after.starts_with(' '));
        findings.push(
            Diagnostic::new(&RULE, span, message)
                .note("Tcl stops with a syntax error when it reaches the expression")
                .fix(is_operator.then(|| Fix::repair([Edit::replace(span, meant)]))),
        );
    }
}
