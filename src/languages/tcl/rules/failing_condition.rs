//! A condition that raises an error whenever it is evaluated.

use super::File;
use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::eval::Cause;

pub(super) static RULE: Rule = Rule {
    name: "tcl/failing-condition",
    severity: Severity::Error,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/failing-condition.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    for (seen, failure) in file.failures() {
        if let Cause::Other(cause) = &failure.cause {
            let finding = Diagnostic::new(
                &RULE,
                failure.span,
                format!("the condition always fails: {cause}"),
            )
            .note("Tcl stops with an error here");
            findings.push(file.with_reasons(finding, seen));
        }
    }
}
