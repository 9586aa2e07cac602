//! What `fold` shows.

pub(super) mod build;
mod files;
pub(super) mod reduce;
pub(super) mod why;

use self::files::{File, Files};
use super::eval::{self, Outcome, World};
use super::syntax::{Call, Function, Makefile, Part};
use crate::frontend::Script;
use crate::frontend::verdict::{Folded, Verdict};
use crate::text::source::Span;

pub(super) fn fold(script: Script<'_>, makefile: &Makefile) -> Vec<Folded> {
    build::rows(script, makefile).unwrap_or_else(|| {
        let facts = eval::evaluate(script, makefile, World::of(script.settings));
        let files = Files::new(script, makefile, &facts);
        rows(&files, files.all[0])
    })
}

fn rows(files: &Files<'_>, file: File<'_>) -> Vec<Folded> {
    let mut rows = Vec::new();
    for (index, line) in file.makefile.lines.iter().enumerate() {
        if let Some(test) = line.directive().and_then(|directive| directive.test.as_ref()) {
            let outcome = files.facts.at(file.base + test.keyword.start);
            let verdict = match outcome {
                _ if file.makefile.is_in_doubt(line) => Verdict::Unknown,
                Some(outcome) => outcome.verdict,
                None => Verdict::Unreachable,
            };
            let (unknown, decided) = match verdict {
                Verdict::Unknown => (outcome, None),
                _ => (None, outcome),
            };
            rows.push(Folded {
                keyword: test.keyword,
                condition: test.span,
                verdict,
                reasons: decided.map(|outcome| reasons(files, file, outcome)).unwrap_or_default(),
                dead: dead_branches(file.makefile, index, verdict),
                waits_for: unknown.map(|outcome| waits_for(files, outcome)).unwrap_or_default(),
            });
        }
        line.each_expression(|expression, _| {
            expression.walk(&mut |part| {
                if let Part::Call(call) = part {
                    rows.extend(constant_call(files, file, call));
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

fn constant_call(files: &Files<'_>, file: File<'_>, call: &Call) -> Option<Folded> {
    let outcome = files
        .facts
        .at(file.base + call.span.start)
        .filter(|outcome| outcome.verdict != Verdict::Unknown)?;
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
        keyword: call.keyword(),
        condition,
        verdict: outcome.verdict,
        reasons: reasons(files, file, outcome),
        dead: dead.unwrap_or_default().iter().map(|argument| argument.span).collect(),
        waits_for: Vec::new(),
    })
}

fn reasons(files: &Files<'_>, file: File<'_>, outcome: &Outcome) -> Vec<(Option<Span>, String)> {
    let guards = outcome.guards.iter().map(|guard| {
        (Some(guard.span), format!("`{}` is {} here", files.text(guard.span), guard.holds))
    });
    let reads = outcome.reads.iter().map(|read| (read.place, read.describe()));
    guards.chain(reads).map(|(span, text)| files.reason(file, span, text)).collect()
}

fn waits_for(files: &Files<'_>, outcome: &Outcome) -> Vec<String> {
    let line = outcome.lost_at.filter(|span| *span != Span::default());
    let unread = line.map(|span| format!("whatever {} sets", files.named_place(span)));
    distinct(&outcome.waits_for).into_iter().chain(unread).collect()
}

fn distinct(names: &[String]) -> Vec<String> {
    let is_first = |(index, name): &(usize, &String)| !names[..*index].contains(name);
    names.iter().enumerate().filter(is_first).map(|(_, name)| name.clone()).collect()
}
