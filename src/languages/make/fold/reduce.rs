//! What `eval` shows.

use crate::frontend::Script;
use crate::frontend::settings::Settings;
use crate::frontend::verdict::{Reduction, Verdict};
use crate::languages::make::eval::{self, Facts, World};
use crate::languages::make::syntax::{Form, Prefix, parse_alone, trim, words};
use crate::project::Project;
use crate::text::source::{Source, Span};

const EXPECTED: &str = "expected `ifeq`, `ifneq`, `ifdef` or `ifndef`, a blank and its operands, \
    or text that starts with `$`";

/// Evaluates a directive, the operands of an `ifeq`, or text that is true when it is not empty.
pub(in crate::languages::make) fn reduce(
    condition: &str,
    settings: &Settings,
) -> Result<Reduction, String> {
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
    let facts = eval::trace(script, &makefile, World::of(settings));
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
        (None, None) => return Err(EXPECTED.into()),
    };
    let shown = steps.last().map_or(condition.into(), |(shown, _)| shown.clone());
    match (test.map(|test| &test.form), &facts.compared) {
        (Some(Form::Defined(_)), _) => {
            let read = outcome.and_then(|outcome| outcome.reads.last());
            steps.extend(read.map(|read| (shown, read.describe())));
        }
        (_, Some([left, right])) => {
            steps.push((shown, format!("make compares \"{left}\" with \"{right}\"")));
        }
        _ => {}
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
        let Some(value) = value else {
            steps.push((span.of(text).into(), "make stops here".into()));
            break;
        };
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
