//! `AND` and `OR` in one chain without parentheses.

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::{Analysis, Test, Word};
use crate::languages::cmake::builtins::origins::describes_platform;
use crate::languages::cmake::syntax::shape::{Class, Node, Term};

pub(super) static RULE: Rule = Rule {
    name: "cmake/mixed-and-or",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/mixed-and-or.md"),
};

/// A longer chain is not worth drawing or comparing.
const LONGEST_CHAIN: usize = 12;

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for test in &analysis.tests {
        for top in test.shape.tops() {
            let (mut operands, mut junctions) = (Vec::new(), Vec::new());
            test.shape.chain(top, &mut operands, &mut junctions);
            if junctions.iter().all(|junction| junction.operator == junctions[0].operator) {
                continue;
            }
            let mut finding = Diagnostic::new(
                &RULE,
                test.span_of(top),
                "`AND` does not bind tighter than `OR` in CMake",
            )
            .help("add parentheses to say which grouping is meant");
            if operands.len() <= LONGEST_CHAIN {
                finding = finding
                    .note(format!("CMake reads it as `{}`", grouping(analysis, test, top, None)));
                if agrees_with_other_languages(test, top, &operands, &junctions) {
                    if !ends_in_kin(test, &operands, &junctions) {
                        continue;
                    }
                    finding.message = "`AND` and `OR` are mixed without parentheses".into();
                    finding = finding.severity(Severity::Note);
                } else {
                    let excludes = ends_in_exclusion(analysis, test, top, &junctions);
                    match (excludes, groups_kin(test, &operands, &junctions)) {
                        (true, true) => continue,
                        (_, true) if starts_with_two_forms(test, &operands) => continue,
                        (false, false) => {}
                        _ => finding = finding.severity(Severity::Note),
                    }
                }
            }
            findings.push(finding);
        }
    }
}

fn junction<'a>(test: &'a Test<'_>, term: Term) -> Option<(Term, &'a str, Term)> {
    let node = test.shape.node(term).filter(|node| node.operator.class == Class::Junction)?;
    Some((node.left?, node.operator.word, node.right?))
}

fn grouping(analysis: &Analysis<'_>, test: &Test<'_>, term: Term, outer: Option<&str>) -> String {
    let Some((left, word, right)) = junction(test, term) else {
        return analysis
            .text(test.span_of(term))
            .split_ascii_whitespace()
            .collect::<Vec<_>>()
            .join(" ");
    };
    let text = format!(
        "{} {word} {}",
        grouping(analysis, test, left, Some(word)),
        grouping(analysis, test, right, Some(word))
    );
    if outer.is_some_and(|outer| outer != word) { format!("({text})") } else { text }
}

/// Whether the two sides of the last `OR` are more alike in their names than the first operand is to
/// them, as in `FOUND AND V EQUAL 1 OR V EQUAL 2`, so that they may be meant as one group.
fn ends_in_kin(test: &Test<'_>, operands: &[Term], junctions: &[&Node]) -> bool {
    let shared = |one: &Term, other: &Term| likeness(test, *one, *other);
    let [first, .., left, right] = operands else { return false };
    junctions.last().is_some_and(|last| last.operator.word == "OR")
        && shared(left, right) > shared(first, left).max(2)
}

fn first_name<'a>(test: &Test<'a>, term: Term) -> Option<&'a str> {
    test.words[test.shape.tokens(term)].iter().find_map(Word::variable)
}

/// How many letters the first names of two operands start with alike.
fn likeness(test: &Test<'_>, one: Term, other: Term) -> usize {
    let (one, other) = first_name(test, one).zip(first_name(test, other)).unwrap_or_default();
    one.bytes()
        .zip(other.bytes())
        .take_while(|(own, theirs)| own.eq_ignore_ascii_case(theirs))
        .count()
}

/// Whether CMake's one `OR` joins two operands that are more alike than any others are to them, as
/// in `LIB_DEBUG OR LIB_RELEASE AND HEADER`, or two platforms. That is then the grouping that is meant.
fn groups_kin(test: &Test<'_>, operands: &[Term], junctions: &[&Node]) -> bool {
    let mut choices = junctions.iter().filter(|it| it.operator.word == "OR");
    let (Some(Node { left: Some(left), right: Some(right), .. }), None) =
        (choices.next(), choices.next())
    else {
        return false;
    };
    let others = operands.iter().filter(|it| *it != left && *it != right);
    let is_platform = |term: &Term| first_name(test, *term).is_some_and(describes_platform);
    // A platform after them may narrow only the second, unless it is shut out.
    let narrows = |term: &Term| {
        is_platform(term) && test.words[test.shape.tokens(*term).start].content != "NOT"
    };
    let are_platforms = is_platform(left) && is_platform(right) && !others.clone().any(narrows);
    let rivals = others.flat_map(|&it| [*left, *right].map(|side| likeness(test, it, side)));
    operands.contains(left)
        && operands.contains(right)
        && (are_platforms || likeness(test, *left, *right) > rivals.fold(2, usize::max))
}

/// Whether the first two operands are forms of one thing, as in `LIB OR LIB_DEBUG`.
fn starts_with_two_forms(test: &Test<'_>, operands: &[Term]) -> bool {
    let stem = |term: &Term| {
        Some(first_name(test, *term)?.trim_end_matches("_RELEASE").trim_end_matches("_DEBUG"))
    };
    let [first, second, ..] = operands else { return false };
    let rest = stem(first).zip(stem(second)).and_then(|(own, other)| other.strip_prefix(own));
    rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('_'))
}

/// In `A OR B AND NOT C` the exclusion is nearly always meant for all, where CMake reads it so.
fn ends_in_exclusion(
    analysis: &Analysis<'_>,
    test: &Test<'_>,
    top: Term,
    junctions: &[&Node],
) -> bool {
    let Some((_, "AND", last)) = junction(test, top) else { return false };
    junctions.iter().rev().skip(1).all(|it| it.operator.word == "OR")
        && analysis.text(test.span_of(last)).trim_start_matches(['(', ' ']).starts_with("NOT ")
}

/// Whether the chain has the value that it would have if `AND` did bind tighter.
fn agrees_with_other_languages(
    test: &Test<'_>,
    top: Term,
    operands: &[Term],
    junctions: &[&Node],
) -> bool {
    fn value(test: &Test<'_>, term: Term, truth: &impl Fn(Term) -> bool) -> bool {
        match junction(test, term) {
            Some((left, "AND", right)) => value(test, left, truth) && value(test, right, truth),
            Some((left, _, right)) => value(test, left, truth) || value(test, right, truth),
            None => truth(term),
        }
    }
    let starts_alternative = |index: usize| junctions[index - 1].operator.word == "OR";
    let indexes: Vec<_> = (0..operands.len()).collect();
    (0..1_u32 << operands.len()).all(|truths| {
        let holds = |index: &usize| truths >> index & 1 == 1;
        let usual = indexes
            .chunk_by(|_, next| !starts_alternative(*next))
            .any(|alternative| alternative.iter().all(holds));
        usual
            == value(test, top, &|term| {
                operands
                    .iter()
                    .position(|operand| *operand == term)
                    .is_some_and(|index| holds(&index))
            })
    })
}
