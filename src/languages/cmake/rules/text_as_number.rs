//! `EQUAL`, `LESS` or `GREATER` on something that is no number.

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::{Analysis, Role, Test, Word};
use crate::languages::cmake::builtins::policy::{Policy, Status};
use crate::languages::cmake::builtins::text::{compared_number, constant_truth};
use crate::languages::cmake::builtins::variables::{holds_path, holds_text};
use crate::languages::cmake::eval::{Origin, quote};
use crate::languages::cmake::syntax::Command;
use crate::languages::cmake::syntax::shape::{Class, Operator};

pub(super) static RULE: Rule = Rule {
    name: "cmake/text-as-number",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/text-as-number.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    findings.extend(analysis.operands().filter_map(|(_, word)| word_as_version(word)));
    for test in &analysis.tests {
        for node in test.shape.nodes.iter().filter(|node| node.operator.class == Class::Numeric) {
            let sides =
                [node.right, node.left].into_iter().flatten().filter_map(|term| test.word(term));
            let Some((word, text)) =
                sides.clone().find_map(|word| Some((word, non_number(analysis, test, word)?)))
            else {
                let mut texts = sides.filter(|word| is_some_text(analysis, test, word));
                findings.extend(texts.next().map(|word| of_variable(&test.words[node.at], word)));
                continue;
            };
            if is_counting_option(analysis, word) {
                continue;
            }
            let operator = &test.words[node.at];
            let is_boolean = constant_truth(text).is_some() && !text.is_empty();
            // Against a number, or with a broken reference, the slip is in the operand.
            let is_operand_wrong = text.contains(['$', '{', '}'])
                || sides.clone().any(|side| side.content.parse::<f64>().is_ok());
            let is_equality_of_text =
                operator.content == "EQUAL" && !is_boolean && !is_operand_wrong;
            findings.push(
                Diagnostic::new(
                    &RULE,
                    operator.span,
                    format!(
                        "`{}` compares numbers, so with {} it is always false",
                        operator.content,
                        quote(text)
                    ),
                )
                .label(word.span, "not a number")
                .help(if is_boolean {
                    "test the variable itself, as in `if(X)` or `if(NOT X)`".into()
                } else if is_operand_wrong {
                    "give it a number, or the name of a variable that holds one".into()
                } else {
                    format!("use `STR{}` for text", operator.content)
                })
                .fix(
                    is_equality_of_text
                        .then(|| Fix::repair([Edit::insert(operator.span.start, "STR")])),
                ),
            );
        }
    }
}

/// `VERSION_LESS "v1.2"`.
fn word_as_version(word: &Word<'_>) -> Option<Diagnostic> {
    let Role::Compared(operator, _) = word.role else { return None };
    let text = word.literal.filter(|_| operator.class == Class::Version && word.is_quoted)?;
    // Under old policies, a quoted name is looked up.
    let is_word = text.starts_with(|first: char| first.is_ascii_alphabetic())
        && !text.contains('_')
        && !word.names_a_set_variable();
    is_word.then(|| {
        let message = format!("`{}` takes {} for version 0", operator.word, quote(text));
        Diagnostic::new(&RULE, word.span, message)
            .note("a version ends at the first character that is no digit or dot")
            .help("leave the letters out, or use `STREQUAL`")
    })
}

/// An option keeps any value that it is given. One that a test of the file holds against a number
/// above 1, or counts from its default 0, stands for a number.
fn is_counting_option(analysis: &Analysis<'_>, word: &Word<'_>) -> bool {
    const MOST_TESTS: usize = 16;
    let value = word.value().filter(|it| it.may_be_other && it.origin == Origin::Switch);
    let Some((value, name)) = value.zip(word.variable()) else { return false };
    let starts_at_zero =
        analysis.source_of(value).is_some_and(|option| analysis.argument(option, 2) == Some("0"));
    let counts = |(operator, other): (&Operator, &Word<'_>)| {
        operator.class == Class::Numeric
            && (other.content.parse::<u32>().is_ok_and(|it| it > 1)
                || starts_at_zero && operator.word == "GREATER")
    };
    let reads = analysis.accesses().reads(name).iter().take(MOST_TESTS);
    reads.filter_map(|&id| analysis.test_at(id)).any(|test| {
        let uses = test.words.iter().filter(|it| it.variable() == Some(name));
        uses.filter_map(|it| test.comparison(it)).any(counts)
    })
}

/// Whether the operand's source says that it holds text, though not which.
fn is_some_text(analysis: &Analysis<'_>, test: &Test<'_>, word: &Word<'_>) -> bool {
    let (Some(name), Some(value)) = (word.variable(), word.value()) else {
        return leading_variable(word).is_some_and(holds_path);
    };
    let is_digest = |source: &Command| {
        matches!(source.builtin, "file" | "string")
            && analysis.argument(source, 0).is_some_and(|it| it == "MD5" || it.starts_with("SHA"))
    };
    let has_number = |(_, other): (_, &Word<'_>)| other.content.parse::<f64>().is_ok();
    holds_text(name) && value.texts.iter().all(|known| known.text.parse::<f64>().is_err())
        || matches!(value.origin, Origin::Path | Origin::Found)
            && !test.comparison(word).is_some_and(has_number)
        || analysis.source_of(value).is_some_and(is_digest)
}

/// The `X` of `${X}/more`.
fn leading_variable<'a>(word: &Word<'a>) -> Option<&'a str> {
    Some(word.content.strip_prefix("${")?.split_once('}')?.0)
}

fn of_variable(operator: &Word<'_>, word: &Word<'_>) -> Diagnostic {
    let name = word.variable().or(leading_variable(word)).unwrap_or_default();
    let written = operator.content;
    let message = format!("`{written}` compares numbers, and `{name}` holds text");
    Diagnostic::new(&RULE, operator.span, message)
        .label(word.span, "not a number")
        .help(format!("use `STR{written}` for text"))
        .fix((written == "EQUAL").then(|| Fix::repair([Edit::insert(operator.span.start, "STR")])))
}

/// A text that the operand has, if it never has a number.
fn non_number<'a>(analysis: &Analysis<'_>, test: &Test<'_>, word: &Word<'a>) -> Option<&'a str> {
    let is_text = |text: &&str| compared_number(text).is_some_and(f64::is_nan);
    let may_be_looked_up = |text: &str| {
        !word.is_quoted
            || (test.facts.policies.status(Policy::QuotedArguments) != Status::New
                && analysis.surroundings.sets(text))
    };
    if let Some(text) = word.literal.filter(|text| {
        // `n` and `y` are constants, and common names for a number too.
        let is_constant = text.len() > 1 && constant_truth(text).is_some();
        !may_be_looked_up(text)
            || (is_constant || *text == "FAILED_TO_RUN") && !word.names_a_set_variable()
    }) {
        return Some(text).filter(is_text);
    }
    let value =
        word.value().filter(|value| !value.may_be_other || value.origin == Origin::Switch)?;
    let mut texts = value.texts.iter().map(|known| &*known.text);
    // What an unquoted expansion gives is looked up once more.
    let is_final = |text: &str| {
        word.literal.is_some() || !may_be_looked_up(text) || constant_truth(text).is_some()
    };
    texts
        .clone()
        .all(|text| is_text(&text) && is_final(text))
        .then(|| texts.find(|text| !text.is_empty()))?
}
