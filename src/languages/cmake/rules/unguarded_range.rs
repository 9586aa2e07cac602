//! A `RANGE` over the indexes of a list that nothing shows to have any.

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::Analysis;

pub(super) static RULE: Rule = Rule {
    name: "cmake/unguarded-range",
    severity: Severity::Warning,
    on_by_default: false,
    page: include_str!("../../../../rules/cmake/unguarded-range.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for each in &analysis.facts.loops {
        let Some(list) = each.unchecked_list.as_ref().filter(|list| !list.is_seen_empty) else {
            continue;
        };
        let header = &analysis.file.commands[each.block.first.header];
        findings.push(
            Diagnostic::new(
                &RULE,
                analysis.file.arguments_span(header),
                format!("if `{}` is empty, this loop still runs twice", list.name),
            )
            .note("a `RANGE` whose end lies before its start counts down")
            .help("skip the loop for an empty list, or use `IN LISTS`"),
        );
    }
}
