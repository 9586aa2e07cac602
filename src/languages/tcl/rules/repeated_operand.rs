//! The same test twice in one run of `&&` or `||`, or one value on both sides of a comparison.

use std::cell::LazyCell;

use rustc_hash::FxHashMap;

use super::File;
use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::analysis::fingerprint::Fingerprint;
use crate::languages::tcl::syntax::{Level, Node, Operator, is_in_name};
use crate::logic::LIST_OF_OPERANDS;

pub(super) static RULE: Rule = Rule {
    name: "tcl/repeated-operand",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/repeated-operand.md"),
};

/// So many doubled guards in one file come from a search and replace.
const HABIT: usize = 3;

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    let has_habit = LazyCell::new(|| {
        file.parts.nodes.iter().filter_map(|(node, _)| doubled_guard(file, node)).count() >= HABIT
    });
    for &(node, site) in &file.parts.nodes {
        let site = &file.parts.expressions[site];
        let is_value = !site.is_condition()
            && site.word.expression().is_some_and(|root| root.span == node.span);
        match node.level() {
            // `expr {$flag && $flag}` turns any boolean into 0 or 1.
            Some(Level::And | Level::Or)
                if is_value && node.binary().is_some_and(|(left, _)| left.word().is_some()) => {}
            // `$x ne "" && $x ne ""` is what a rewrite leaves of two spellings.
            Some(Level::And | Level::Or)
                if doubled_guard(file, node)
                    .is_some_and(|own| *has_habit || reads_only(file, node, own))
                    && !super::wants_harmless(file) => {}
            Some(Level::And | Level::Or) => repeated_tests(file, node, findings),
            Some(Level::Equality | Level::Order) => findings.extend(self_comparison(file, node)),
            _ => {}
        }
    }
}

fn repeated_tests(file: &File<'_>, node: &Node<'_>, findings: &mut Vec<Diagnostic>) {
    let is_list = node.children().count() >= LIST_OF_OPERANDS || lists_values(file, node);
    if is_list && !super::wants_harmless(file) {
        return;
    }
    let mut earlier = FxHashMap::default();
    for operand in node.children().filter(|operand| operand.literal().is_none()) {
        let Some(fingerprint) = Fingerprint::of(operand, file.text) else {
            earlier = FxHashMap::default();
            continue;
        };
        let severity =
            if fingerprint.calls_unknown || is_list { Severity::Note } else { RULE.severity };
        let (first, reported) = earlier.entry(fingerprint).or_insert((operand.span, None::<usize>));
        if let Some(index) = *reported {
            findings[index].labels.push((operand.span, "and again".into()));
            findings[index].replaced.push((&RULE, operand.span));
        } else if *first != operand.span {
            *reported = Some(findings.len());
            findings.push(
                Diagnostic::new(&RULE, operand.span, "this test is made twice")
                    .severity(severity)
                    .label(*first, "it is first made here")
                    .help("was one of them meant to test something else?")
                    .replaces(&RULE, operand.span),
            );
        }
    }
}

/// Whether a row of several alternatives holds one variable against one value after another.
fn lists_values(file: &File<'_>, node: &Node<'_>) -> bool {
    const SEVERAL: usize = 4;
    let ends_name = |it: char| !is_in_name(it) && !matches!(it, ':' | '(');
    let reads = node.span.of(file.text).split('$').skip(1);
    let mut names = reads.map(|it| it.split(ends_name).next());
    node.level() == Some(Level::Or)
        && node.children().count() >= SEVERAL
        && names.next().is_some_and(|first| names.all(|it| it == first))
}

/// Whether the `if` around a test has no second variable that the test may be for.
fn reads_only(file: &File<'_>, node: &Node<'_>, own: &str) -> bool {
    file.condition_around(node.span.start).is_some_and(|(command, _)| {
        let text = command.span().of(file.text);
        command.words.len() <= 5 && text.matches('$').count() == text.matches(own).count()
    })
}

/// The value that both operands compare with the empty text.
fn doubled_guard<'a>(file: &File<'a>, node: &Node<'_>) -> Option<&'a str> {
    let (left, _) = node
        .binary()
        .filter(|(left, link)| left.span.of(file.text) == link.operand.span.of(file.text))?;
    let (value, link) = left.without_parentheses().binary()?;
    (link.operand.literal() == Some("")).then(|| value.span.of(file.text))
}

fn self_comparison(file: &File<'_>, node: &Node<'_>) -> Option<Diagnostic> {
    let (left, link) = node.binary()?;
    let is_same = left.span.of(file.text) == link.operand.span.of(file.text);
    // `$x != $x` is the test for NaN.
    if !is_same
        || left.literal().is_some()
        || matches!(link.operator, Operator::NotEqual | Operator::In | Operator::NotIn)
    {
        return None;
    }
    Fingerprint::of(left, file.text).filter(|fingerprint| !fingerprint.calls_unknown)?;
    // `$x == $x` is the same test, where the value is known to be a double.
    let line = file.text[..node.span.start].rsplit('\n').next().unwrap_or_default();
    if link.operator == Operator::Equal && line.contains("is double") {
        return None;
    }
    let severity = if link.operator == Operator::Equal { Severity::Note } else { RULE.severity };
    let finding = Diagnostic::new(&RULE, node.span, "this compares a value with itself");
    Some(finding.severity(severity).help("was one side meant to be something else?"))
}
