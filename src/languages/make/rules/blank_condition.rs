//! A condition of `$(if)`, `$(or)` or `$(and)` that is true because it holds a blank.

use rustc_hash::FxHashSet;

use super::whitespace_in_comparison::strip;
use crate::frontend::diagnostic::{Diagnostic, merged};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::Analysis;
use crate::languages::make::eval::{Case, built_in_program};
use crate::languages::make::syntax::{Call, Expression, Function, Part, trim};
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "make/blank-condition",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/make/blank-condition.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let mut found = Vec::new();
    for (_, call) in analysis.calls.iter().filter(|(_, call)| call.function.is_conditional()) {
        // `$(and ...,)` is there to throw its result away.
        if call.function == Function::And
            && call.arguments.last().is_some_and(|it| it.parts.is_empty())
        {
            continue;
        }
        // To print a blank line does no harm.
        if let [_, arm] = call.arguments.as_slice()
            && arm.call().is_some_and(|it| {
                it.function == Function::Info && it.arguments[0].variable().is_some()
            })
        {
            continue;
        }
        let finding = |condition: &Expression| {
            Diagnostic::new(
                &RULE,
                condition.span,
                "this condition is true even when it is only blanks",
            )
            .note("make strips a condition before it expands it, not after")
            .help("put `$(strip ...)` around it, or remove the blank")
            .fix(strip(analysis, condition))
        };
        let by_value = blank_by_value(analysis, call).map(|(condition, source)| {
            (source, finding(condition).label(source, "the blank comes from here"))
        });
        let by_form = |condition: &Expression| {
            let note = analysis.source_of_blanks(condition)?;
            Some((condition.span, finding(condition).note(note)))
        };
        found.extend(by_value.or_else(|| call.conditions().iter().find_map(by_form)));
    }
    findings.extend(merged(found, |_| "so is this one".into()));
}

/// The condition that the project's own values leave blank, and where the blank was written.
fn blank_by_value<'a>(analysis: &Analysis<'_>, call: &'a Call) -> Option<(&'a Expression, Span)> {
    call.conditions().iter().find(|it| analysis.may_be_misleading(it))?;
    let outcome = analysis.defaults().of_call(call)?;
    let is_blank = |case: &Case| !case.is_filled && !case.value.known_parts().is_empty();
    let may_be_empty: FxHashSet<usize> = outcome
        .conditions
        .iter()
        .filter(|(_, case)| case.value.known() == Some(""))
        .map(|(index, _)| *index)
        .collect();
    outcome.conditions.iter().find_map(|(index, case)| {
        let source = case.value.last_source.filter(|_| is_blank(case))?;
        let is_sure = case.value.known().is_some()
            || !may_be_empty.contains(index) && !copies_tested_value(analysis, source);
        let is_filled = || {
            joins_words(analysis, source)
                || analysis.joins_found_files(source)
                || case.value.known().is_none()
                    && (follows_program(analysis, source) || pads_value(analysis, source))
        };
        Some((call.conditions().get(*index).filter(|_| is_sure && !is_filled())?, source))
    })
}

/// Whether the blank parts a program, such as `$(HOSTCC)`, from its arguments.
fn follows_program(analysis: &Analysis<'_>, blank: Span) -> bool {
    let line = &analysis.makefile.lines[analysis.makefile.index_at(blank.start)];
    let first = line.assignment().and_then(|it| it.value.expression.parts.first());
    let Some(Part::Reference(first)) = first else { return false };
    first.variable().is_some_and(|name| {
        built_in_program(name).is_some() || name.ends_with("CC") || name.ends_with("CXX")
    })
}

/// Whether the blank stands in an arm of `$(if)` beside the value that it has found, or beside the
/// output of a program.
fn pads_value(analysis: &Analysis<'_>, blank: Span) -> bool {
    let line = &analysis.makefile.lines[analysis.makefile.index_at(blank.start)];
    let mut is_padding = false;
    let mut visit = |part: &Part| {
        let Part::Call(Call { function: Function::If, arguments, .. }) = part else { return };
        let written = |text: &Expression| trim(text.span.of(analysis.text));
        is_padding |= arguments.iter().enumerate().skip(1).any(|(index, arm)| {
            let is_value = index == 1 && written(arm) == written(&arguments[0]);
            arm.span.contains(blank.start) && (is_value || written(arm).starts_with("$(shell "))
        });
    };
    line.each_expression(|expression, _| expression.walk(&mut visit));
    is_padding
}

/// Whether the blank follows a variable that a test around its assignment has looked at.
fn copies_tested_value(analysis: &Analysis<'_>, blank: Span) -> bool {
    let makefile = analysis.makefile;
    let line = &makefile.lines[makefile.index_at(blank.start)];
    let parts = line.assignment().into_iter().flat_map(|it| &it.value.expression.parts);
    let mut usages = parts.filter_map(|part| match part {
        Part::Reference(reference) => analysis.usage(reference.name.literal()?),
        _ => None,
    });
    usages.any(|usage| makefile.guards(line).any(|(guard, _)| usage.is_mentioned_in(guard.span)))
}

/// Whether the blank stands beside a variable that only other makefiles set, and give a word.
fn joins_words(analysis: &Analysis<'_>, blank: Span) -> bool {
    let line = &analysis.makefile.lines[analysis.makefile.index_at(blank.start)];
    let parts = line.assignment().into_iter().flat_map(|it| &it.value.expression.parts);
    let mut names = parts.filter_map(|part| match part {
        Part::Reference(reference) => reference.variable().filter(|it| !analysis.is_local(it)),
        _ => None,
    });
    names.any(|name| analysis.definitions_anywhere(name).any(|it| it.filled.contains(name)))
}
