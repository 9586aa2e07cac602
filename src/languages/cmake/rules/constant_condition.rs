//! A condition that is true or false whatever its variables hold.

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::frontend::verdict::Verdict;
use crate::languages::cmake::analysis::{Analysis, Test};
use crate::languages::cmake::builtins::variables::{are_exclusive, is_platform};
use crate::languages::cmake::eval::Cause;
use crate::languages::cmake::syntax::shape::{Class, Term};
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "cmake/constant-condition",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/constant-condition.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for test in &analysis.tests {
        let whole = match test.facts.verdict {
            Verdict::True | Verdict::False if test.facts.cause == Cause::Logic => {
                Some((test.span, test.facts.verdict == Verdict::True))
            }
            _ => None,
        };
        let Some((span, value)) = whole.or(test.facts.constant_part) else {
            findings.extend(two_platforms(analysis, test));
            continue;
        };
        if is_compared_with_its_value(test, span) {
            continue;
        }
        let has = |word| test.keywords.iter().flatten().any(|operator| operator.word == word);
        let help = match value {
            true if has("OR") => "a value always differs from one of two others; was `AND` meant?",
            false if has("AND") => {
                "no value passes both tests; was `OR` meant, or another variable?"
            }
            _ => "one of the operands is probably not the one that was meant",
        };
        findings.push(
            Diagnostic::new(
                &RULE,
                span,
                format!("this is always {value}, whatever the variables hold"),
            )
            .help(help),
        );
    }
}

/// After `set(CC gcc)`, both sides of `${CC} STREQUAL gcc` look one name up. The value decides that.
fn is_compared_with_its_value(test: &Test<'_>, span: Span) -> bool {
    let expansions = test.words.iter().filter(|it| it.is_unquoted_expansion());
    expansions.filter(|word| span.contains(word.span.start)).any(|word| {
        test.comparison(word).zip(word.value()).is_some_and(|((_, other), value)| {
            matches!(&value.texts[..], [only] if &*only.text == other.content)
                && !value.may_be_other
        })
    })
}

/// `WIN32 AND APPLE`, or `NOT WIN32 OR NOT APPLE`.
fn two_platforms(analysis: &Analysis<'_>, test: &Test<'_>) -> Option<Diagnostic> {
    let platform = |term: Term, is_negated: bool| {
        let node = test.shape.node(term).filter(|it| it.operator.class == Class::Not);
        let word = test.word(if is_negated { node?.right? } else { term })?;
        word.bare().filter(|it| is_platform(it) && !analysis.surroundings.may_set_itself(it))
    };
    test.shape.nodes.iter().filter(|it| it.operator.class == Class::Junction).find_map(|node| {
        let (value, right) = (node.operator.word == "OR", node.right?);
        // In a longer chain of the one operator, the neighbour is the last operand on the left.
        let left = test
            .shape
            .node(node.left?)
            .filter(|it| it.operator.word == node.operator.word)
            .map_or(node.left, |it| it.right)?;
        let (one, other) = (platform(left, value)?, platform(right, value)?);
        // An old Cygwin has both `WIN32` and `UNIX`, and scripts do ask for that.
        let is_cygwin = !value && [one, other].contains(&"UNIX") && [one, other].contains(&"WIN32");
        (are_exclusive(one, other) && !is_cygwin).then(|| {
            let span = test.span_of(left).to(test.span_of(right));
            Diagnostic::new(
                &RULE,
                span,
                format!("this is always {value}: no platform is both `{one}` and `{other}`"),
            )
            .help(format!("was `{}` meant?", if value { "AND" } else { "OR" }))
        })
    })
}
