//! A test that names one variable twice, where a copy was to be changed.

use rustc_hash::FxHashMap;

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::Analysis;
use crate::languages::make::syntax::{Expression, Function, Part};
use crate::logic::LIST_OF_OPERANDS;
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "make/repeated-operand",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/make/repeated-operand.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for (operand, other) in analysis.comparisons().flat_map(|comparison| comparison.sides()) {
        if other.literal().is_some_and(is_row_of_switches) {
            findings.extend(first_repeat(analysis, joined_references(operand)));
        }
    }
    for (_, call) in &analysis.calls {
        for condition in call.conditions() {
            findings.extend(first_repeat(analysis, joined_references(condition)));
        }
        // `$(and $(A),$(B),$(A))` gives the value of `A` when both are set.
        let operands = match call.function {
            Function::Or if gives_a_default(analysis, &call.arguments) => continue,
            Function::Or => call.arguments.as_slice(),
            Function::And if call.arguments.len() == 2 => call.arguments.as_slice(),
            Function::And => call.conditions(),
            _ => continue,
        };
        let variables = operands.iter().filter(|it| it.variable().is_some());
        findings.extend(first_repeat(analysis, variables.map(|it| it.span).collect()));
    }
}

/// `$(or $(A),$(A),text)` is written as `$(if)` would be, and does the same.
fn gives_a_default(analysis: &Analysis<'_>, arguments: &[Expression]) -> bool {
    matches!(arguments, [test, value, default] if default.literal().is_some()
        && test.span.of(analysis.text) == value.span.of(analysis.text))
}

/// Whether text is what switches give when they are joined, such as `yy`, `1:0` or nothing.
fn is_row_of_switches(text: &str) -> bool {
    let letters = ["yes", "no", "true", "false"]
        .iter()
        .fold(text.to_owned(), |it, word| it.replace(word, ""));
    letters.chars().all(|character| "yYnNm01x:,-_ ".contains(character))
}

/// The references of an operand that holds no calls.
fn joined_references(operand: &Expression) -> Vec<Span> {
    let stripped = operand.call().filter(|call| call.function == Function::Strip);
    let parts = &stripped.map_or(operand, |call| &call.arguments[0]).parts;
    let span = |part: &Part| match part {
        Part::Reference(reference) => Some(reference.span),
        _ => None,
    };
    parts
        .iter()
        .filter(|part| part.text().is_none())
        .map(span)
        .collect::<Option<_>>()
        .unwrap_or_default()
}

fn first_repeat(analysis: &Analysis<'_>, references: Vec<Span>) -> Option<Diagnostic> {
    const SEPARATORS: [&str; 5] = ["space", "sp", "comma", "empty", "null"];
    if references.len() < 2 {
        return None;
    }
    // In a long list a repeat is mostly idle.
    let severity =
        if references.len() >= LIST_OF_OPERANDS { Severity::Note } else { RULE.severity };
    let mut seen = FxHashMap::default();
    references.into_iter().find_map(|span| {
        let name = span.of(analysis.text).trim_matches(['$', '(', ')', '{', '}']);
        let first = seen.insert(name, span)?;
        if SEPARATORS.iter().any(|it| it.eq_ignore_ascii_case(name)) {
            return None;
        }
        let message = format!("this test names `{}` twice", span.of(analysis.text));
        let finding =
            Diagnostic::new(&RULE, span, message).severity(severity).label(first, "first here");
        Some(finding.help("name the variable that was meant, or remove the copy"))
    })
}
