//! What `fold` and `eval` show.

use super::eval::{self, Facts, Origin, Outcome, Read, World};
use super::syntax::{
    Call, Directive, Form, Function, Line, Makefile, Part, Prefix, Role, parse_alone, trim, words,
};
use crate::language::Script;
use crate::project::Project;
use crate::settings::Settings;
use crate::source::{Source, Span};
use crate::verdict::{Folded, Reduction, Verdict};

fn world(settings: &Settings) -> World {
    if settings.closed { World::Closed } else { World::Open }
}

pub(super) fn fold(script: Script<'_>, makefile: &Makefile) -> Vec<Folded> {
    let facts = eval::evaluate(script, makefile, world(script.settings));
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
pub(super) fn dead_branches(makefile: &Makefile, index: usize, verdict: Verdict) -> Vec<Span> {
    let (skipped, taken) = match verdict {
        Verdict::True => (1, usize::MAX),
        Verdict::False => (0, 1),
        _ => return Vec::new(),
    };
    let branches = makefile.branches(index).filter(|(_, directive)| directive.role != Role::End);
    let body = |(line, directive): (&Line, &Directive)| {
        let last = &makefile.lines[directive.next - 1];
        (last.span.end > line.span.end).then(|| Span::new(line.span.end + 1, last.span.end))
    };
    branches.skip(skipped).take(taken).filter_map(body).collect()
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
    guards.chain(outcome.reads.iter().map(|read| (read.place, describe(read)))).collect()
}

pub(super) fn describe(read: &Read) -> String {
    match (&read.value, read.origin) {
        (None, _) => format!("{} is not set", read.name),
        (Some(value), Origin::CommandLine) => format!("{} is \"{value}\", from -D", read.name),
        (Some(value), _) => format!("{} is \"{value}\"", read.name),
    }
}

/// Evaluates a directive, the operands of an `ifeq`, or text that is true when it is not empty.
pub(super) fn reduce(condition: &str, settings: &Settings) -> Result<Reduction, String> {
    let condition = trim(condition);
    let first = words(condition).next().ok_or("the condition is empty")?;
    let head = match first {
        _ if condition.starts_with(['(', '"', '\'']) => "ifeq ",
        _ if condition.starts_with('$') => "_ := ",
        _ => "",
    };
    let tail = if head == "_ := " { "" } else { "\nendif" };
    let source = Source::plain(format!("{head}{condition}{tail}\n"));
    let text = source.text.as_str();
    let makefile = parse_alone(text, Prefix::TAB).map_err(|refusal| refusal.cause)?;
    let line = makefile.lines.first().filter(|line| line.span.end == head.len() + condition.len());
    let line = line.ok_or("a condition is one line")?;
    let project = Project::empty();
    let script = Script { source: &source, path: None, settings, project: &project };
    let facts = eval::trace(script, &makefile, world(settings));
    let mut steps = substitutions(&facts, text, Span::new(head.len(), line.span.end));
    let test =
        line.directive().filter(|it| it.misspelling.is_none()).and_then(|it| it.test.as_ref());
    let outcome = match (test, line.assignment().filter(|_| tail.is_empty())) {
        (Some(test), _) => match test.form {
            Form::Invalid(cause) => {
                steps.push((condition.into(), format!("make stops: {cause}")));
                None
            }
            _ => facts.of_test(test),
        },
        (None, Some(assignment)) => {
            match assignment.value.expression.call().and_then(|call| facts.of_call(call)) {
                Some(outcome) => Some(outcome),
                None => return reduce_text(condition, settings, steps),
            }
        }
        (None, None) => {
            return Err(
                "expected `ifeq`, `ifneq`, `ifdef` or `ifndef` with its operands, or text \
                        that starts with `$`"
                    .into(),
            );
        }
    };
    if let (Some(Form::Defined(_)), Some(outcome)) = (test.map(|test| &test.form), outcome) {
        let shown = steps.last().map_or(condition.into(), |(shown, _)| shown.clone());
        steps.extend(outcome.reads.last().map(|read| (shown, describe(read))));
    }
    Ok(Reduction { steps, verdict: outcome.map_or(Verdict::Error, |outcome| outcome.verdict) })
}

fn reduce_text(
    text: &str,
    settings: &Settings,
    steps: Vec<(String, String)>,
) -> Result<Reduction, String> {
    let verdict = reduce(&format!("ifneq (,{text})"), settings)?.verdict;
    Ok(Reduction { steps, verdict })
}

/// The condition after each reference or call has been replaced by its value.
fn substitutions(facts: &Facts, text: &str, whole: Span) -> Vec<(String, String)> {
    const MOST_STEPS: usize = 200;
    let mut replaced: Vec<(Span, String)> = Vec::new();
    let mut steps = Vec::new();
    for (span, value) in facts.steps.iter().take(MOST_STEPS) {
        replaced.retain(|(inner, _)| inner.end <= span.start || span.end <= inner.start);
        replaced.push((*span, value.to_string()));
        replaced.sort();
        let (mut shown, mut copied) = (String::new(), whole.start);
        for (span, value) in &replaced {
            shown.extend([Span::new(copied, span.start).of(text), value]);
            copied = span.end;
        }
        shown.push_str(Span::new(copied, whole.end).of(text));
        let what = match value.known() {
            None if value.known_parts().is_empty() => "is unknown".into(),
            _ => format!("is \"{value}\""),
        };
        steps.push((shown, format!("{} {what}", span.of(text))));
    }
    steps
}
