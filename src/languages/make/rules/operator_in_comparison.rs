//! `||`, `&&`, `==` or a pattern in an operand of `ifeq`.

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::{Analysis, Comparison, is_identifier};
use crate::languages::make::outline::names::is_shouted;
use crate::languages::make::syntax::{Expression, Line, Operator, trim, words};

pub(super) static RULE: Rule = Rule {
    name: "make/operator-in-comparison",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/make/operator-in-comparison.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    /// Each list is held against the whole file, so their number is bounded.
    const MOST_LISTS: usize = 64;
    // In a template, the text of `$$(shell a || b)` is a call by the time that it is compared.
    let is_final = |operand: &Expression| operand.texts().all(|text| !text.contains('$'));
    for comparison in analysis.comparisons().filter(|it| it.test.operands().all(is_final)) {
        let Some(operator) = operator(comparison) else {
            let found = pattern(comparison).or_else(|| third_operand(analysis, comparison));
            findings.extend(found);
            continue;
        };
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

    let is_list = |it: &Comparison<'_>| {
        it.variable_and_text().is_some_and(|(_, text)| words(text).nth(1).is_some())
    };
    let lists = analysis.comparisons().filter(is_list).take(MOST_LISTS);
    findings.extend(lists.filter_map(|it| choices(analysis, it)));
}

/// `ifeq ($(OS),MINGW*)` and `ifeq ($(CPU),x86|arm)`.
fn pattern(comparison: Comparison<'_>) -> Option<Diagnostic> {
    comparison.sides().into_iter().find_map(|(side, other)| {
        let text = side.literal().filter(|_| other.literal().is_none())?;
        let choices: Vec<&str> = text.split('|').filter(|choice| !choice.is_empty()).collect();
        let is_name =
            |choice: &&str| is_identifier(&choice.trim_matches(['*', '%']).replace('-', "_"));
        let sign = text.chars().find(|sign| matches!(sign, '|' | '*' | '%'))?;
        let is_pattern = choices.iter().all(is_name) && (sign != '|' || choices.len() > 1);
        // A function's result may well keep the sign that its own arguments have.
        let mut is_given = false;
        other.walk(&mut |part| is_given |= part.text().is_some_and(|text| text.contains(sign)));
        let message = format!("`{sign}` is plain text here, not a pattern");
        let finding = Diagnostic::new(&RULE, side.span, message)
            .note("make compares the two operands character by character")
            .help(format!("test `$(filter {},...)` instead", choices.join(" ").replace('*', "%")));
        let is_for_windows = text.starts_with('%') && text.ends_with('%') && is_shouted(text);
        (is_pattern && !is_given && !is_for_windows).then_some(finding)
    })
}

/// `ifeq ($(CPU),x86,arm)`, which is right only if the value has a comma.
fn third_operand(analysis: &Analysis<'_>, comparison: Comparison<'_>) -> Option<Diagnostic> {
    let right = comparison.right;
    let holds = |sign| right.texts().any(|text| text.contains(sign));
    if comparison.is_quoted || !holds(',') || holds('(') {
        return None;
    }
    let finding = Diagnostic::new(&RULE, right.span, "all of this is the second operand")
        .note("make splits the operands at the first comma, and takes further ones for text")
        .help("for \"or\", write `ifneq ($(filter a b,$(X)),)`");
    // No value ends in a comma.
    let is_stray = right.trailing_text().trim_ascii_end().ends_with(',')
        && comparison.left.variable().is_some();
    Some(match is_stray {
        true => finding.help("remove the last comma"),
        false if analysis.constant(comparison.test).is_some() => finding,
        false => finding.severity(Severity::Note),
    })
}

/// `ifeq ($(CPU),x86 arm)`, where the variable is known to hold one such word at a time.
fn choices(analysis: &Analysis<'_>, comparison: Comparison<'_>) -> Option<Diagnostic> {
    let (name, text) = comparison.variable_and_text()?;
    let is_word =
        |word: &str| word.bytes().all(|it| it.is_ascii_alphanumeric() || b"-_.".contains(&it));
    if !words(text).all(is_word) || analysis.is_external(name) {
        return None;
    }
    let is_value = |word: &str| {
        let mut compared = analysis.comparisons().filter_map(Comparison::variable_and_text);
        let mut values = analysis.definitions().filter_map(|it| it.words.get(name)).flatten();
        compared.any(|it| it == (name, word)) || values.any(|it| **it == *word)
    };
    let gives_list = |line: &&Line| {
        line.assignment().is_some_and(|it| {
            it.operator == Operator::Append || it.value.text.trim_ascii().contains(' ')
        })
    };
    let is_list = analysis.usage(name).is_some_and(|it| it.assignments.iter().any(gives_list));
    let is_written_twice = || {
        analysis.text.matches(trim(text)).count()
            > analysis
                .comparisons()
                .filter(|it| it.variable_and_text() == Some((name, text)))
                .count()
    };
    (!is_list && words(text).any(is_value) && !is_written_twice()).then(|| {
        Diagnostic::new(&RULE, comparison.test.span, "these words are one text, not a choice")
            .note(format!("`{name}` would have to hold all of `{text}`"))
            .help(format!("test `$(filter {text},$({name}))` instead"))
    })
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
