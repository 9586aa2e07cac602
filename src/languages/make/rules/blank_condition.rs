//! A condition of `$(if)`, `$(or)` or `$(and)` that is true because it holds a blank.

use rustc_hash::FxHashSet;

use super::whitespace_in_comparison::strip;
use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::Analysis;
use crate::languages::make::eval::Case;

pub(super) static RULE: Rule = Rule {
    name: "make/blank-condition",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/make/blank-condition.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for (_, call) in analysis.calls.iter().filter(|(_, call)| call.function.is_conditional()) {
        let Some(outcome) = analysis.defaults().of_call(call) else { continue };
        let is_blank = |case: &Case| !case.is_filled && !case.value.known_parts().is_empty();
        let may_be_empty: FxHashSet<usize> = outcome
            .conditions
            .iter()
            .filter(|(_, case)| case.value.known() == Some(""))
            .map(|(index, _)| *index)
            .collect();
        let found = outcome.conditions.iter().find_map(|(index, case)| {
            let is_sure = case.value.known().is_some() || !may_be_empty.contains(index);
            Some((
                call.conditions().get(*index)?,
                case.value.last_source.filter(|_| is_blank(case) && is_sure)?,
            ))
        });
        let Some((condition, source)) = found else { continue };
        let finding = Diagnostic::new(
            &RULE,
            condition.span,
            "this condition is true even when it is only blanks",
        )
        .label(source, "the blank comes from here")
        .note("make strips a condition before it expands it, not after")
        .help("put `$(strip ...)` around it, or remove the blank");
        findings.push(finding.fix(strip(analysis, condition)));
    }
}
