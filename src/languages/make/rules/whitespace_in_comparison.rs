//! A blank that makes an `ifeq` operand differ from what it looks like.

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix, merged};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::{Analysis, Comparison, Tested, is_balanced};
use crate::languages::make::eval::{Case, Value};
use crate::languages::make::syntax::{Expression, Role, is_space, trim};
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "make/whitespace-in-comparison",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/make/whitespace-in-comparison.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let (mut notes, mut in_values, first) = (Vec::new(), Vec::new(), findings.len());
    for &tested in &analysis.tests {
        let Some(comparison) = Comparison::of(tested.test) else { continue };
        let in_value = || {
            let found = blank_in_value(analysis, comparison)
                .or_else(|| built_with_blanks(analysis, comparison))?;
            let is_idle = only_fails_to_skip(analysis, tested, comparison);
            let found = found.severity(if is_idle { Severity::Note } else { RULE.severity });
            (!only_walks_list(analysis, tested, comparison)).then_some(found)
        };
        if let Some(finding) = padded(analysis, comparison) {
            findings.push(finding);
        } else if let Some(finding) = in_value() {
            let source = finding.labels.first().map_or(finding.span, |&(span, _)| span);
            in_values.push(((source, finding.severity), finding));
        } else {
            notes.extend(blank_in_other_setting(analysis, comparison));
        }
    }
    findings.extend(merged(in_values, |_| "it spoils this test too".into()));
    for note in merged(notes, |_| "nor would this test hold".into()) {
        let source = |found: &Diagnostic| found.labels.first().map(|&(span, _)| span);
        match findings[first..].iter_mut().find(|found| source(found) == source(&note)) {
            Some(found) => {
                found.labels.push((note.span, "it would spoil this test too".into()));
                found.stand_for(&note);
            }
            None => findings.push(note),
        }
    }
}

pub(super) fn check_template(template: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    findings.extend(template.comparisons().filter_map(|comparison| padded(template, comparison)));
}

/// Whether a test of a list guards only a loop over it or an `include`, to which blanks are nothing,
/// or a file that may be missing.
fn only_walks_list(
    analysis: &Analysis<'_>,
    tested: Tested<'_>,
    comparison: Comparison<'_>,
) -> bool {
    let Some((name, "")) = comparison.variable_and_text() else { return false };
    let Some((body, Role::End)) = analysis.makefile.lone_line_after(tested.index) else {
        return false;
    };
    let walks = [format!("include $({name})"), format!(" in $({name})"), "-include ".into()];
    walks.iter().any(|it| body.span.of(analysis.text).contains(it))
}

/// Whether a list that is joined from others guards a branch that has no `else` and does not complain.
/// That branch has run in every build so far, so it bears an empty list.
fn only_fails_to_skip(
    analysis: &Analysis<'_>,
    tested: Tested<'_>,
    comparison: Comparison<'_>,
) -> bool {
    let Some((name, "")) = comparison.variable_and_text() else { return false };
    let is_joined = |operand| {
        analysis
            .cases(comparison, operand)
            .any(|(case, _)| case.value.known().is_none() && !case.value.known_parts().is_empty())
    };
    comparison.when_unequal()
        && analysis.is_lone(tested)
        && !analysis.is_safeguard(tested)
        && comparison.test.operands().any(is_joined)
        && !analysis.is_external(name)
}

fn padded(analysis: &Analysis<'_>, comparison: Comparison<'_>) -> Option<Diagnostic> {
    let padding = padding(analysis, comparison);
    let (first, others) = padding.split_first()?;
    let known = || {
        analysis
            .cases(comparison, comparison.right)
            .filter_map(|(right, left)| Some((right.value.known()?, left.value.known())))
    };
    // The blank may be there to match one in the value.
    if known().any(|(right, left)| Some(right) == left) {
        return None;
    }
    // `$(EMPTY) ` is a way to write a space.
    let is_space_itself = known().next().is_some() && known().all(|(right, _)| right == " ");
    let fix = Fix::repair(padding.iter().copied().map(Edit::delete));
    let message = "a blank inside the parentheses is part of the operand";
    let finding = Diagnostic::new(&RULE, *first, message)
        .note("make drops the blanks beside the comma, but keeps those after `(` and before `)`")
        .help("remove the blank")
        .fix((!is_space_itself).then_some(fix));
    Some(others.iter().fold(finding, |it, span| it.label(*span, "so is this one")))
}

/// The blanks just inside the parentheses that make keeps.
pub(super) fn padding(analysis: &Analysis<'_>, comparison: Comparison<'_>) -> Vec<Span> {
    let Comparison { test, left, right, is_quoted } = comparison;
    if is_quoted || test.compares_literals() {
        return Vec::new();
    }
    let inside = Span::new(test.span.start + 1, test.span.end - 1);
    // A line's continuation is a blank too, but any other backslash is text.
    let written = inside.of(analysis.text).replace("\\\n", "  ").replace("\\\r\n", "   ");
    let before = Span::new(inside.start, inside.end - written.trim_start_matches(is_space).len());
    let after = Span::new(inside.start + written.trim_end_matches(is_space).len(), inside.end);
    let leading = left.leading_text().starts_with(is_space).then_some(before);
    leading.into_iter().chain(right.trailing_text().ends_with(is_space).then_some(after)).collect()
}

fn blank_in_value(analysis: &Analysis<'_>, comparison: Comparison<'_>) -> Option<Diagnostic> {
    comparison.test.operands().find_map(|operand| {
        let cases = analysis.cases(comparison, operand);
        let is_never_empty = cases.clone().all(|(case, _)| {
            case.is_from_outside || case.is_filled || !case.value.known_parts().is_empty()
        });
        // As in `ifeq ($(findstring $(space),$(PATH)),$(space))`.
        let is_sought = |case: &Case| {
            cases.clone().any(|(own, other)| own.value == case.value && other.value == case.value)
        };
        // The other side may be a saved copy of the same text, blank and all.
        let may_be_copy =
            cases.clone().any(|(_, other)| other.is_opaque() && !other.is_from_outside);
        // `$(A) $(B)` is held against two words, and a command such as `$(CC)` may have several.
        let is_meant = |other: &Case| {
            other.value.known().is_some_and(|it| it.contains(is_space))
                && operand.texts().any(|it| it.contains(is_space))
                || operand.variable().is_some_and(|it| analysis.is_external(it))
                    && other.value.has_words()
        };
        let is_judged = |case: &Case, other: &Case| {
            !is_sought(case) && (case.value.known().is_some() || !may_be_copy && !is_meant(other))
        };
        cases.clone().find_map(|(case, other)| {
            let source =
                stray_blank(case, other, is_never_empty).filter(|_| is_judged(case, other))?;
            if other.value.known() == Some("")
                && (analysis.joins_found_files(source) || analysis.joins_flags_on_one_path(source))
                || analysis.exclude_each_other(source, operand.span)
            {
                return None;
            }
            let fix = strip(analysis, operand)
                .filter(|_| survives_strip(&other.value) && survives_strip(&case.value));
            Some(finding(analysis, operand, [case, other], source).fix(fix))
        })
    })
}

fn built_with_blanks(analysis: &Analysis<'_>, comparison: Comparison<'_>) -> Option<Diagnostic> {
    let (operand, _) = comparison.sides().into_iter().find(|(_, other)| other.parts.is_empty())?;
    let source = analysis.source_of_blanks(operand)?;
    let message = "this can hold blanks and nothing else, and is then not empty";
    let finding = Diagnostic::new(&RULE, operand.span, message).note(source);
    Some(finding.help("put `$(strip ...)` around it").fix(strip(analysis, operand)))
}

/// `DEBUG = 0 # or 1` before `ifeq ($(DEBUG),1)`, which works until someone follows the comment.
fn blank_in_other_setting(
    analysis: &Analysis<'_>,
    comparison: Comparison<'_>,
) -> Option<(Span, Diagnostic)> {
    comparison.sides().into_iter().find_map(|(operand, other)| {
        let wanted = other.literal().filter(|text| !text.is_empty() && trim(text) == *text)?;
        let name = operand.variable()?;
        let mut cases = analysis.cases(comparison, operand).map(|(case, _)| &case.value);
        let value = cases.find(|value| value.has_words() && value.tail().ends_with(is_space))?;
        let source = value.last_source.filter(|it| analysis.text[it.end..].starts_with('#'))?;
        let message = format!("`{name}` would not equal `{wanted}` even if its line said so");
        let finding = Diagnostic::new(&RULE, operand.span, message)
            .severity(Severity::Note)
            .label(source, "the blank before the comment is part of the value")
            .help(format!("move the comment, or write `$(strip $({name}))`"));
        Some((source, finding.fix(strip(analysis, operand).filter(|_| !wanted.contains(is_space)))))
    })
}

/// Where the blank was written that keeps a value from ever being equal to the other.
fn stray_blank(case: &Case, other: &Case, is_never_empty: bool) -> Option<Span> {
    let (value, wanted) = (&case.value, other.value.known());
    let is_trailing = value.tail().ends_with(is_space);
    let is_at_edge = is_trailing || value.head().starts_with(is_space);
    let is_stray = match (value.known(), wanted) {
        (_, Some(wanted)) if trim(wanted) != wanted => false,
        (Some(text), Some(wanted)) => text != wanted && trim(text) == wanted,
        (Some(_), None) => is_trailing && value.has_words() && other.is_opaque(),
        (None, _) if value.has_words() || value.known_parts().is_empty() => false,
        // Where some path leaves a list unset, the test asks which path was taken.
        (None, Some("")) => is_never_empty && !case.is_filled && !case.may_be_unset,
        (None, Some(wanted)) => is_at_edge || (is_never_empty && !wanted.contains(is_space)),
        (None, None) => false,
    };
    if is_trailing { value.last_source } else { value.first_source }.filter(|_| is_stray)
}

fn finding(
    analysis: &Analysis<'_>,
    operand: &Expression,
    [case, other]: [&Case; 2],
    source: Span,
) -> Diagnostic {
    let written = operand.span.of(analysis.text);
    let message = match case.value.has_words() || case.is_filled || other.value.has_words() {
        true => format!("`{written}` has a blank that the other side lacks"),
        false => format!("`{written}` holds a blank even when it looks empty"),
    };
    let value = &case.value;
    Diagnostic::new(&RULE, operand.span, message)
        .label(source, "the blank comes from here")
        .note(format!(
            "with the project's own values it can be \"{value}\", and make compares every character"
        ))
        .help(format!("remove the blank, or write `$(strip {written})`"))
}

/// Whether `$(strip)` would change no more than the ends of a value.
fn survives_strip(value: &Value) -> bool {
    let text = trim(value.known_parts());
    !text.contains("  ") && !text.contains(|it| is_space(it) && it != ' ')
}

/// Puts `$(strip ...)` around an operand, unless a parenthesis in it would pair with the new ones,
/// or a `\#` would keep its backslash there.
pub(super) fn strip(analysis: &Analysis<'_>, operand: &Expression) -> Option<Fix> {
    let Span { start, end } = operand.span;
    let written = operand.span.of(analysis.text);
    (is_balanced(written) && !written.contains('#'))
        .then(|| Fix::repair([Edit::insert(start, "$(strip "), Edit::insert(end, ")")]))
}
