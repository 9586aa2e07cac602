//! `$(if 0,...)`, and `$(if $(X),...)` where `X` is switched off with `0`.

use crate::frontend::diagnostic::{Diagnostic, merged};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::{Analysis, means_no};
use crate::languages::make::syntax::{Expression, Function, trim};
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "make/false-text-is-true",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/make/false-text-is-true.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let mut by_cause = Vec::new();
    // The value of an `$(or)` condition is also its result, and `0` is a good result.
    for (_, call) in analysis
        .calls
        .iter()
        .filter(|(_, call)| matches!(call.function, Function::If | Function::And))
    {
        let is_plain = |it: &Expression| it.variable().or(it.literal()).is_some();
        if !call.conditions().iter().any(|it| is_plain(it) && analysis.may_be_misleading(it)) {
            continue;
        }
        let Some(outcome) = analysis.defaults().of_call(call) else { continue };
        let found = outcome.conditions.iter().find_map(|(index, case)| {
            let condition = call.conditions().get(*index)?;
            let text = case.value.known().map(trim).filter(|text| means_no(text))?;
            let rest = Span::new(condition.span.end, call.span.end);
            let is_switch = match condition.variable() {
                Some(name) => {
                    let usage = analysis.usage(name)?;
                    // An arm that reads the variable takes `0` for a number like any other.
                    let is_read = usage.is_mentioned_in(rest)
                        || (text == "0" && analysis.depends_on(rest, name));
                    // What a search has found is no word for "off".
                    let mut calls = usage
                        .assignments
                        .iter()
                        .take(64)
                        .filter_map(|it| it.assignment()?.value.expression.call());
                    let is_found = calls
                        .any(|it| matches!(it.function, Function::Filter | Function::Findstring));
                    !usage.is_bound
                        && !is_read
                        && !is_found
                        && !analysis.replaces_above(name, text, call.span)
                }
                None => condition.literal().is_some(),
            };
            let source = case.value.first_source;
            (is_switch && source.is_none_or(|it| !analysis.exclude_each_other(it, call.span)))
                .then_some((condition, text, source))
        });
        let Some((condition, text, source)) = found else { continue };
        let written = condition.span.of(analysis.text);
        let finding =
            Diagnostic::new(&RULE, condition.span, format!("`{text}` counts as true here"))
                .note("only empty text is false");
        let source = source.filter(|_| condition.literal().is_none());
        let finding = match source {
            Some(source) => finding
                .label(source, "switched off here")
                .help(format!("write `$(filter-out {text},{written})`")),
            None => finding.help("leave the condition empty"),
        };
        by_cause.push((source.unwrap_or(condition.span), finding));
    }
    let by_line = merged(by_cause, |_| "and here".into()).into_iter();
    let by_line = by_line.map(|it| (analysis.makefile.index_at(it.span.start), it));
    findings.extend(merged(by_line, |later| later.message.clone()));
}
