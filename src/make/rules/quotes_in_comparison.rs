//! Quotes around only one operand inside the parentheses of `ifeq`.

use super::analysis::{Analysis, Comparison};
use crate::diagnostic::{Diagnostic, Edit, Fix};
use crate::make::names::may_hold_quote;
use crate::make::syntax::{Expression, Part};
use crate::rule::{Rule, Severity};
use crate::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "make/quotes-in-comparison",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../rules/make/quotes-in-comparison.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for comparison in analysis.comparisons() {
        let Some(quoted) = quoted_side(analysis, comparison) else { continue };
        let both = comparison.test.operands().filter(|operand| quote(operand).is_some());
        let unquote = |operand: &Expression| {
            let Span { start, end } = operand.span;
            [Edit::delete(Span::new(start, start + 1)), Edit::delete(Span::new(end - 1, end))]
        };
        let finding = Diagnostic::new(
            &RULE,
            quoted.span,
            "these quotes are part of the text, and the other side lacks them",
        )
        .note(format!(
            "inside parentheses make compares quotes like any character, so this is {}",
            comparison.when_unequal()
        ))
        .help("remove the quotes");
        let is_plain =
            |operand: &Expression| operand.texts().all(|text| !text.contains([',', '\\']));
        let can_fix = comparison.test.operands().all(is_plain);
        findings.push(finding.fix(can_fix.then(|| Fix::repair(both.flat_map(unquote)))));
    }
}

/// The operand whose quotes the other one cannot have.
pub(super) fn quoted_side<'a>(
    analysis: &Analysis<'_>,
    comparison: Comparison<'a>,
) -> Option<&'a Expression> {
    if comparison.is_quoted || comparison.test.compares_literals() {
        return None;
    }
    let lacks_quotes =
        |(side, other): &(&Expression, &Expression)| match (quote(side), quote(other)) {
            (None, _) => false,
            (Some(own), Some(others)) => own != others,
            (Some(_), None) => !may_be_quoted(analysis, comparison, other),
        };
    comparison.sides().into_iter().find(lacks_quotes).map(|(side, _)| side)
}

/// The quote that the operand both starts and ends with.
fn quote(operand: &Expression) -> Option<char> {
    let first =
        operand.leading_text().chars().next().filter(|first| matches!(first, '"' | '\''))?;
    (operand.trailing_text().ends_with(first) && operand.span.end - operand.span.start > 1)
        .then_some(first)
}

fn may_be_quoted(
    analysis: &Analysis<'_>,
    comparison: Comparison<'_>,
    operand: &Expression,
) -> bool {
    let mut is_possible = may_hold_quote(operand);
    operand.walk(&mut |part| {
        let Part::Reference(reference) = part else { return };
        // Kconfig writes its strings with their quotes.
        is_possible |= reference.variable().is_none_or(|name| {
            name.contains("CONFIG_")
                || name.starts_with("BR2_")
                || (analysis.definitions().any(|it| it.reads_kconfig)
                    && !analysis.is_assigned(name))
                || analysis.definitions().any(|definitions| definitions.quoted.contains(name))
        });
    });
    let is_left = std::ptr::eq(operand, comparison.left);
    let pairs = analysis.defaults().of_test(comparison.test).into_iter().flat_map(|it| &it.pairs);
    let mut values = pairs.map(|(left, right)| if is_left { left } else { right });
    is_possible || values.any(|case| case.value.known_parts().contains(['"', '\'']))
}
