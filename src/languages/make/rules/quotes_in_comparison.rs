//! Quotes around only one operand inside the parentheses of `ifeq`.

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::symbols::unstripped;
use crate::languages::make::analysis::{Analysis, Comparison, is_switch_word};
use crate::languages::make::eval::Case;
use crate::languages::make::outline::names::may_hold_quote;
use crate::languages::make::syntax::{Expression, Function, Operator, Part, trim, words};
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "make/quotes-in-comparison",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/make/quotes-in-comparison.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for comparison in analysis.comparisons() {
        comparison.test.operands().for_each(|it| findings.extend(quoted_search(analysis, it)));
        let Some(quoted) = quoted_side(analysis, comparison) else {
            findings.extend(quoted_value(analysis, comparison));
            continue;
        };
        if follows_ifdef(analysis, comparison) {
            continue;
        }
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
        // Without its quotes the text must still be one whole operand, with no half of a pair left.
        let is_plain = |operand: &Expression| {
            let written = operand.span.of(analysis.text);
            let inner = unquoted(written).unwrap_or(written);
            let has_no_quote =
                operand.texts().map(|text| text.matches(['"', '\'']).count()).sum::<usize>() <= 2;
            has_no_quote
                && trim(inner) == inner
                && operand.texts().all(|text| !text.contains([',', '\\']))
        };
        let can_fix = comparison.test.operands().all(is_plain);
        findings.push(finding.fix(can_fix.then(|| Fix::repair(both.flat_map(unquote)))));
    }
}

/// Whether a comparison with `""` stands under an `ifdef` of its variable, which has dealt with the
/// empty value already.
fn follows_ifdef(analysis: &Analysis<'_>, comparison: Comparison<'_>) -> bool {
    let Some((name, "\"\"")) = comparison.variable_and_text() else { return false };
    let makefile = analysis.makefile;
    let line = makefile.lines.get(makefile.index_at(comparison.test.span.start));
    line.into_iter().flat_map(|it| makefile.guards(it)).any(|(guard, must_hold)| {
        must_hold && words(guard.span.of(analysis.text)).eq(["ifdef", name])
    })
}

/// `MODE = "debug"` before `ifeq ($(MODE),debug)`.
fn quoted_value(analysis: &Analysis<'_>, comparison: Comparison<'_>) -> Option<Diagnostic> {
    comparison.sides().into_iter().find_map(|(operand, other)| {
        let (name, wanted) = (operand.variable()?, other.literal()?);
        let values = analysis.cases(comparison, operand).map(|(case, _)| &case.value);
        let value = values.clone().find(|it| it.known().and_then(unquoted) == Some(wanted))?;
        if values.clone().any(|value| value.known() == Some(wanted)) {
            return None;
        }
        let message = format!("`{name}` holds quotes that the other side lacks");
        let finding = Diagnostic::new(&RULE, operand.span, message)
            .label(value.first_source?, "these quotes are part of the value")
            .note(format!("with the project's own values make compares `{value}` with `{wanted}`"));
        Some(finding.help("remove the quotes from the assignment"))
    })
}

/// `$(findstring "arm",$(CPU))` or `$(wildcard "$(DIR)")`.
fn quoted_search(analysis: &Analysis<'_>, operand: &Expression) -> Option<Diagnostic> {
    use Function::{Filter, FilterOut, Findstring, Wildcard};
    let call = operand.call()?;
    let (sought, plain) = match (call.function, call.arguments.as_slice()) {
        (Wildcard, [path]) => (path, unquoted(trim(path.span.of(analysis.text)))?.to_owned()),
        (Filter | FilterOut | Findstring, [sought, within]) => {
            let text = sought.literal().filter(|_| sought.has_words())?;
            let plain = words(text).map(unquoted).collect::<Option<Vec<_>>>()?.join(" ");
            if plain.is_empty() || within.literal().is_some() || may_be_quoted(analysis, within) {
                return None;
            }
            (sought, plain)
        }
        _ => return None,
    };
    let message = format!("`{}` looks for these quotes too", call.function.name());
    let finding = Diagnostic::new(&RULE, sought.span, message)
        .note("to make, a quote is a character like any other");
    Some(finding.help(format!("write `{plain}`")))
}

fn unquoted(text: &str) -> Option<&str> {
    ['"', '\''].into_iter().find_map(|quote| text.strip_prefix(quote)?.strip_suffix(quote))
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
            // The name of a header keeps its quotes on the way to an `#include`.
            (Some(_), None) if side.trailing_text().ends_with(".h\"") => false,
            (Some(_), None) if is_printed_bare(analysis, side, other) => true,
            (Some(_), None) => {
                let has_quote = |case: &Case| case.value.known_parts().contains(['"', '\'']);
                !may_be_quoted(analysis, other)
                    && !analysis.cases(comparison, other).any(|(case, _)| has_quote(case))
            }
        };
    comparison.sides().into_iter().find(lacks_quotes).map(|(side, _)| side)
}

/// Whether an operand is the output of commands that give a quoted word without its quotes.
fn is_printed_bare(analysis: &Analysis<'_>, quoted: &Expression, output: &Expression) -> bool {
    let Some(word) = quoted.literal().and_then(unquoted) else { return false };
    let prints = |command: &Expression| prints_bare(command.span.of(analysis.text), word);
    let is_call = |text: &Expression| {
        let call = unstripped(text).call().filter(|it| it.function == Function::Shell);
        call.is_some_and(|it| prints(&it.arguments[0]))
    };
    let Some(name) = unstripped(output).variable() else { return is_call(output) };
    let lines = analysis.usage(name).map_or(&[][..], |it| &it.assignments);
    !lines.is_empty()
        && lines.len() <= 64
        && lines.iter().filter_map(|line| line.assignment()).all(|it| match it.operator {
            Operator::Shell => prints(&it.value.expression),
            _ => is_call(&it.value.expression),
        })
}

/// Whether a command echoes a word, whose quotes the shell removes, or has an answer such as `yes`
/// or nothing, which only the text of some file would put in quotes.
fn prints_bare(command: &str, word: &str) -> bool {
    const CUTTERS: &str = "awk gawk sed cut cat jq yq perl python python3 node tail head";
    // To see whether the quotes come back is a known way to tell the shell of Windows.
    if trim(command).strip_prefix("echo ").and_then(unquoted) == Some(word) {
        return false;
    }
    let has_both_quotes = ["'\"", "\"'"].iter().any(|it| command.contains(it));
    if has_both_quotes || command.contains("\\\"") || command.contains("\\'") {
        return false;
    }
    let tokens = || command.split([' ', '\t', '\n', ';', '|', '&', '(', ')', '`', '\\']);
    let tokens = || tokens().filter(|it| !it.is_empty() && *it != "-n");
    let echoes = tokens().zip(tokens().skip(1)).any(|(program, text)| {
        matches!(program, "echo" | "printf") && unquoted(text).unwrap_or(text) == word
    });
    // A script of the project may print any word, but hardly two quotes for nothing.
    let is_script = !word.is_empty()
        && tokens().next().is_none_or(|it| it.contains(['/', '$']) || it.ends_with("sh"));
    let cuts = tokens().any(|it| words(CUTTERS).any(|cutter| cutter == it));
    let repeats_value = command.contains("echo $") && !command.contains("echo $$?");
    echoes || is_switch_word(word) && !is_script && !cuts && !repeats_value
}

/// The quote that the operand both starts and ends with.
fn quote(operand: &Expression) -> Option<char> {
    let first =
        operand.leading_text().chars().next().filter(|first| matches!(first, '"' | '\''))?;
    (operand.trailing_text().ends_with(first) && operand.span.end - operand.span.start > 1)
        .then_some(first)
}

fn may_be_quoted(analysis: &Analysis<'_>, operand: &Expression) -> bool {
    let mut is_possible = may_hold_quote(operand);
    operand.walk(&mut |part| {
        let Part::Reference(reference) = part else { return };
        // Kconfig writes its strings with their quotes.
        is_possible |= reference.variable().is_none_or(|name| {
            name.contains("CONFIG_")
                || analysis.kconfig().is_some_and(|it| it.symbol_of(name).is_some())
                || analysis.symbol(name).is_some()
                || (analysis.definitions().any(|it| it.reads_kconfig)
                    && !analysis.is_assigned(name))
                || analysis.definitions().any(|definitions| definitions.quoted.contains(name))
                || analysis.definitions_anywhere(name).any(|it| it.quoted.contains(name))
        });
    });
    is_possible
}
