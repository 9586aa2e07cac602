//! A test that a Kconfig symbol cannot pass, or cannot fail, because of its type.

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::symbols::unstripped;
use crate::languages::make::analysis::{Analysis, Comparison, Tested};
use crate::languages::make::syntax::{Expression, Function, Line, trim, words};
use crate::project::kconfig::Type;
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "make/symbol-type",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/make/symbol-type.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let mut report =
        |name: &str, text: &str, span: Span| findings.extend(mismatch(analysis, name, text, span));
    for comparison in analysis.comparisons() {
        comparison
            .variable_and_text()
            .inspect(|(name, text)| report(name, text, comparison.test.span));
    }
    for (tested, name) in analysis.definedness_tests() {
        name.literal().inspect(|name| report(name, "", tested.test.span));
    }
    for (_, call) in &analysis.calls {
        match (call.function, call.arguments.as_slice()) {
            (Function::If, [condition, _, ..]) => {
                unstripped(condition).variable().inspect(|name| report(name, "", condition.span));
            }
            (Function::Filter, [first, second]) => {
                let sought = sought_word(first, second).or_else(|| sought_word(second, first));
                sought.inspect(|(name, word)| report(name, word, call.span));
            }
            _ => {}
        }
    }
}

/// The variable and the one word that `filter` holds it against.
fn sought_word<'a>(variable: &'a Expression, list: &'a Expression) -> Option<(&'a str, &'a str)> {
    let word = list.literal().map(trim).filter(|it| words(it).count() == 1 && !it.contains('%'))?;
    Some((variable.variable()?, word))
}

fn mismatch(analysis: &Analysis<'_>, name: &str, text: &str, span: Span) -> Option<Diagnostic> {
    if text != trim(text) || text.contains(['(', ')']) {
        return None;
    }
    let symbol = analysis.symbol(name)?;
    let is_number = text.starts_with(|first: char| first.is_ascii_digit() || first == '-');
    let (message, note, help) = match symbol.kind? {
        Type::Bool | Type::Tristate if matches!(text, "" | "y" | "m") => return None,
        Type::Bool | Type::Tristate if is_number && is_converted(analysis, name) => return None,
        Type::Bool | Type::Tristate => (
            format!("`{name}` is a switch of Kconfig, and never `{text}`"),
            "it is `y` when it is on, and empty when it is off",
            "compare it with `y`".to_owned(),
        ),
        Type::Int | Type::Hex if !text.is_empty() && !is_number => (
            format!("`{name}` is a number in Kconfig, and never `{text}`"),
            "Kconfig writes a number without quotes",
            "compare it with a number".to_owned(),
        ),
        Type::String if text == "y" => (
            format!("`{name}` is a string in Kconfig, and no switch"),
            "the test cannot tell whether the string is given",
            "take out its quotes, and test it for emptiness".to_owned(),
        ),
        Type::String if text.contains('"') || !analysis.strings_keep_quotes() => return None,
        Type::String if !text.is_empty() => (
            format!("`{name}` has quotes, so it is never `{text}`"),
            "Kconfig writes a string with its quotes, which make keeps",
            format!("write `\"{text}\"`"),
        ),
        Type::String
            if symbol.has_prompt
                && !symbol.has_filled_default
                && !knows_of_quotes(analysis, name, span)
                && !analysis
                    .test_at(span.start)
                    .is_some_and(|it| only_unquotes(analysis, it, name)) =>
        {
            (
                format!("`{name}` is `\"\"` when it is left empty, which is not empty to make"),
                "Kconfig writes a string with its quotes, which make keeps",
                format!("test `$(subst \",,$({name}))`"),
            )
        }
        _ => return None,
    };

    (!analysis.overrides_symbol(name))
        .then(|| Diagnostic::new(&RULE, span, message).note(note).help(help))
}

/// Whether no makefile around reads the configuration, so that a tool in between may write the values
/// in its own way. The symbol's bare name is a sign of that, and so is a file that knows only numbers.
fn is_converted(analysis: &Analysis<'_>, name: &str) -> bool {
    const SEVERAL: usize = 3;
    let compared = || analysis.comparisons().filter_map(Comparison::variable_and_text).take(64);
    let knows_only_numbers = || {
        compared().filter(|it| it.1 == "1").count() >= SEVERAL && compared().all(|it| it.1 != "y")
    };
    (analysis.kconfig().is_some_and(|it| it.symbol_of(name).is_none()) || knows_only_numbers())
        && !analysis.definitions().any(|it| it.reads_kconfig)
}

/// Whether a comparison beside it holds the string against `""`, so that this test only asks whether
/// the symbol is there at all.
fn knows_of_quotes(analysis: &Analysis<'_>, name: &str, span: Span) -> bool {
    let first = analysis.tests.partition_point(|tested| tested.line.span.end < span.start);
    let near = analysis.tests[first.saturating_sub(1)..].iter().take(3);
    let mut compared = near.filter_map(|it| Comparison::of(it.test)?.variable_and_text());
    compared.any(|it| it == (name, "\"\""))
}

/// Whether the branch only appends the string through a call, which takes off its quotes, or so gives
/// a variable its first value.
fn only_unquotes(analysis: &Analysis<'_>, tested: Tested<'_>, name: &str) -> bool {
    let is_call =
        |line: &Line| line.assignment().is_some_and(|it| it.value.expression.calls(|_| true));
    let is_first_value = |line: &Line| {
        let Some(assignment) = line.assignment() else { return false };
        let Some(usage) = assignment.name.literal().and_then(|it| analysis.usage(it)) else {
            return false;
        };
        let call = assignment.value.expression.call();
        call.is_some_and(|it| it.span.of(analysis.text).contains(name))
            && usage.assignments.first().is_some_and(|it| it.span == line.span)
            && usage.tests > 0
    };
    (analysis.bears_empty(tested, |it| it == name)
        || analysis.is_whole_branch(tested, is_first_value))
        && analysis.makefile.lines.get(tested.index + 1).is_some_and(is_call)
}
