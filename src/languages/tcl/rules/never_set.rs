//! `info exists` on a name that its procedure neither sets nor declares.

use super::File;
use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};

pub(super) static RULE: Rule = Rule {
    name: "tcl/never-set",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/never-set.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    for site in file.parts.expressions.iter().filter(|site| site.scope > 0) {
        let Some((holds, seen)) = file.decided_by_values(site.word) else { continue };
        let Some(span) = seen.absent else { continue };
        let name = span.of(file.text).split('(').next().unwrap_or_default();
        if file.writes_variable(site, name) {
            continue;
        }
        let message = format!("nothing in this procedure sets `{name}`, so this is always {holds}");
        findings.push(
            Diagnostic::new(&RULE, file.condition_span(site.word), message)
                .note("a procedure sees only its own variables")
                .help(format!("check the spelling, or add `global {name}` or `variable {name}`")),
        );
    }
}
