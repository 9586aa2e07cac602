//! Syntax in an expression that Tcl 8.6 rejects.

use super::File;
use super::bad_octal::is_bad_octal;
use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::builtins::number::Dialect;

pub(super) static RULE: Rule = Rule {
    name: "tcl/needs-tcl-9",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/needs-tcl-9.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    for span in file.needs_tcl_9().filter(|span| !is_bad_octal(span.of(file.text))) {
        let text = span.of(file.text);
        let (message, help) = match text.as_bytes()[0] {
            b'#' => ("a comment in an expression needs Tcl 9".into(), "move it above the command"),
            b'l' | b'g' => (format!("`{text}` needs Tcl 9"), "use `string compare`"),
            _ => (format!("the number `{text}` needs Tcl 9"), "write it in plain digits"),
        };
        let severity =
            if file.exact().dialect == Dialect::Eight { Severity::Error } else { RULE.severity };
        findings.push(
            Diagnostic::new(&RULE, span, message)
                .severity(severity)
                .note("Tcl 8.6 stops with a syntax error")
                .help(format!("{help}, or say `package require Tcl 9`")),
        );
    }
}
