//! A test with the same value in every run.

use super::{
    bare_variable_name, one_letter_reference, operator_in_comparison, quotes_in_comparison,
    shell_text_in_comparison, whitespace_in_comparison,
};
use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::{Analysis, Comparison, Tested, is_switch_word};
use crate::languages::make::syntax::{Call, Expression, Function, Line, Part, Test, trim};
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "make/constant-condition",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/make/constant-condition.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for tested in &analysis.tests {
        let test = tested.test;
        let Some((value, outcome)) = analysis.constant(test) else { continue };
        let comparison = Comparison::of(test);
        // `override X = 1` above a test of `X` alone is how a makefile chooses among its own blocks.
        let is_switch = comparison.is_none_or(|it| it.variable_and_text().is_some());
        if !outcome.guards.is_empty()
            || is_switch && outcome.reads.iter().any(|read| is_overridden(analysis, read.place))
            || comparison.is_some_and(|it| {
                is_deliberate(it)
                    || is_disarmed(analysis, *tested, it)
                    || has_own_rule(analysis, it)
            })
        {
            continue;
        }
        if comparison.is_some_and(tries_a_function) && analysis.is_safeguard(*tested) {
            continue;
        }
        let mut finding =
            Diagnostic::new(&RULE, test.whole(), format!("this test is always {value}"));
        for read in &outcome.reads {
            finding = match read.place {
                Some(place) => finding.label(place, read.describe()),
                None => finding.note(read.describe()),
            };
        }
        // A value set by `override`, or filled in by a configure script, is a way to configure.
        let may_be_meant =
            !outcome.reads.is_empty() || test.compares_literals() && !has_lost_dollar(test);
        findings.push(match may_be_meant {
            true => finding.severity(Severity::Note),
            false if value == test.is_negated => {
                finding.note("no value of any variable makes the two sides equal")
            }
            false => finding.note("the two sides are equal whatever the variables hold"),
        });
    }
}

fn is_overridden(analysis: &Analysis<'_>, place: Option<Span>) -> bool {
    let line =
        place.and_then(|it| analysis.makefile.lines.get(analysis.makefile.index_at(it.start)));
    line.and_then(Line::assignment).is_some_and(|it| it.value.expression.literal().is_some())
}

/// Two plain words, which switch a block off or which a configure script has filled in.
fn is_deliberate(comparison: Comparison<'_>) -> bool {
    let is_word = |side: &str| !trim(side).contains(['(', ')', '|', ' ', '$', '`']);
    let sides = comparison.left.literal().zip(comparison.right.literal());
    sides.is_some_and(|(left, right)| left == right || is_word(left) && is_word(right))
        || comparison.sides().into_iter().any(|(side, other)| {
            let stripped = side.call().filter(|it| it.function == Function::Strip);
            let word = stripped.and_then(|it| it.arguments.first()?.literal());
            word.is_some() && word == other.literal()
        })
}

/// Whether literal operands have the brackets of a reference, or the pipe of a command.
fn has_lost_dollar(test: &Test) -> bool {
    test.operands().filter_map(Expression::literal).any(|it| it.contains(['(', ')', '|']))
}

/// `ifeq (disabled-$(X),y)`, where words are put before a switch to turn its block off for now.
fn is_disarmed(analysis: &Analysis<'_>, tested: Tested<'_>, comparison: Comparison<'_>) -> bool {
    // A branch that reads a variable of that name shows that the test was to read it too.
    let is_read_in_branch = |name: &Expression| {
        let reference = format!("$({})", name.span.of(analysis.text));
        analysis.branch(tested).of(analysis.text).contains(&reference)
    };
    comparison.sides().into_iter().any(|(side, other)| {
        let [Part::Text(text, _), Part::Reference(_)] = side.parts.as_slice() else { return false };
        text.len() >= 4
            && text.bytes().all(|byte| byte.is_ascii_alphabetic() || b"-_".contains(&byte))
            && other.literal().is_some_and(is_switch_word)
            && !is_read_in_branch(side)
    })
}

/// Whether a function is called on plain words, to see if this make has it.
fn tries_a_function(comparison: Comparison<'_>) -> bool {
    comparison.sides().into_iter().any(|(side, other)| {
        let is_plain = |call: &Call| {
            !matches!(call.function, Function::Flavor | Function::Origin | Function::Wildcard)
                && call.arguments.iter().all(|it| it.literal().is_some())
        };
        other.literal().is_some() && side.call().is_some_and(is_plain)
    })
}

/// Whether another rule names the slip that makes the test constant.
fn has_own_rule(analysis: &Analysis<'_>, comparison: Comparison<'_>) -> bool {
    let is_only_joined = |(side, other): (&Expression, &Expression)| {
        other.literal().is_some()
            && side.texts().next().is_some()
            && !side.has_words()
            && side.literal().is_none()
    };
    bare_variable_name::bare_name(analysis, comparison).is_some()
        || operator_in_comparison::operator(comparison).is_some()
        || shell_text_in_comparison::written(comparison).is_some()
        || quotes_in_comparison::quoted_side(analysis, comparison).is_some()
        || !whitespace_in_comparison::padding(analysis, comparison).is_empty()
        || comparison.sides().into_iter().any(is_only_joined)
        || comparison.test.operands().any(|side| one_letter_reference::is_in(analysis, side))
}
