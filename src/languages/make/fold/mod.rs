//! What `fold` shows.

pub(super) mod reduce;

use super::eval::{self, Facts, Outcome, World};
use super::syntax::{Call, Function, Makefile, Part};
use crate::frontend::Script;
use crate::frontend::verdict::{Folded, Verdict};
use crate::text::source::Span;

pub(super) fn fold(script: Script<'_>, makefile: &Makefile) -> Vec<Folded> {
    let facts = eval::evaluate(script, makefile, World::of(script.settings));
    let text = script.source.text.as_str();
    let mut rows = Vec::new();
    for (index, line) in makefile.lines.iter().enumerate() {
        if let Some(test) = line.directive().and_then(|directive| directive.test.as_ref()) {
            let outcome = facts.of_test(test);
            let verdict = match outcome {
                _ if makefile.is_in_doubt(line) => Verdict::Unknown,
                Some(outcome) => outcome.verdict,
                None => Verdict::Unreachable,
            };
            let dead = dead_branches(makefile, index, verdict);
            let reasons = reasons(outcome, verdict, text);
            rows.push(Folded {
                waits_for: Vec::new(),
                keyword: test.keyword,
                condition: test.span,
                verdict,
                reasons,
                dead,
            });
        }
        line.each_expression(|expression, _| {
            expression.walk(&mut |part| {
                if let Part::Call(call) = part {
                    rows.extend(constant_call(call, &facts, text));
                }
            });
        });
    }
    rows
}

/// The bodies that a verdict on the directive at a line makes dead.
fn dead_branches(makefile: &Makefile, index: usize, verdict: Verdict) -> Vec<Span> {
    let (skipped, taken) = match verdict {
        Verdict::True => (1, usize::MAX),
        Verdict::False => (0, 1),
        _ => return Vec::new(),
    };
    makefile.bodies(index).skip(skipped).take(taken).flatten().collect()
}

fn constant_call(call: &Call, facts: &Facts, text: &str) -> Option<Folded> {
    let outcome = facts.of_call(call).filter(|outcome| outcome.verdict != Verdict::Unknown)?;
    let (first, last) = (call.arguments.first()?, call.arguments.last()?);
    let (condition, dead) = match (call.function, outcome.verdict) {
        (Function::If, Verdict::True) => (first.span, call.arguments.get(2..)),
        (Function::If, Verdict::False) => (first.span, call.arguments.get(1..2)),
        (Function::If, _) => (first.span, None),
        _ => {
            (first.span.to(last.span), call.arguments.get(outcome.last_reached.saturating_add(1)..))
        }
    };
    Some(Folded {
        waits_for: Vec::new(),
        keyword: call.keyword(),
        condition,
        verdict: outcome.verdict,
        reasons: reasons(Some(outcome), outcome.verdict, text),
        dead: dead.unwrap_or_default().iter().map(|argument| argument.span).collect(),
    })
}

fn reasons(outcome: Option<&Outcome>, verdict: Verdict, text: &str) -> Vec<(Option<Span>, String)> {
    let Some(outcome) = outcome.filter(|_| verdict != Verdict::Unknown) else { return Vec::new() };
    let guards = outcome.guards.iter().map(|guard| {
        (Some(guard.span), format!("`{}` is {} here", guard.span.of(text), guard.holds))
    });
    guards.chain(outcome.reads.iter().map(|read| (read.place, read.describe()))).collect()
}
