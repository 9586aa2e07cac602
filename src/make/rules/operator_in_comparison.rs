//! `||`, `&&` or `==` inside the parentheses of `ifeq`.

use super::analysis::{Analysis, Comparison};
use crate::diagnostic::Diagnostic;
use crate::make::syntax::words;
use crate::rule::{Rule, Severity};

pub(super) static RULE: Rule = Rule {
    name: "make/operator-in-comparison",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../rules/make/operator-in-comparison.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for comparison in analysis.comparisons() {
        let Some(operator) = operator(comparison) else { continue };
        let help = match operator {
            "||" => "for \"or\", write `ifneq ($(filter a b,$(X)),)`",
            "&&" => "for \"and\", nest two conditionals",
            _ => "write `ifeq (A,B)` or `ifneq (A,B)`",
        };
        let message = format!("`{operator}` is plain text to make, not an operator");
        let finding = Diagnostic::new(&RULE, comparison.test.span, message)
            .note("make splits the operands at the first comma, and compares the two as text");
        findings.push(finding.help(help));
    }
}

pub(super) fn operator(comparison: Comparison<'_>) -> Option<&'static str> {
    // An operand that is nothing but an operator is a value that was meant.
    let operands = comparison
        .test
        .operands()
        .filter(|operand| operand.literal().is_none_or(|text| words(text).count() > 1));
    let mut texts = operands.filter(|_| !comparison.is_quoted).flat_map(|operand| operand.texts());
    texts.find_map(|text| {
        ["||", "&&", "==", "!="]
            .into_iter()
            .find(|operator| words(text).any(|word| word.trim_matches(['(', ')']) == *operator))
    })
}
