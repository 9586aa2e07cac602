//! The steps by which `eval` reduces one condition.

use super::conditions::decide;
use super::value::Value;
use super::{Cause, Evaluator, Mode, Stop};
use crate::frontend::settings::{Settings, Version};
use crate::frontend::verdict::{Reduction, Verdict};
use crate::languages::tcl::builtins::number::Reading;
use crate::languages::tcl::syntax::{self, Link, Operator};
use crate::text::source::Span;

/// The most steps that are shown, since each repeats the whole condition.
const MOST_STEPS: usize = 200;

pub(in crate::languages::tcl) fn reduce(
    text: &str,
    settings: &Settings,
) -> Result<Reduction, String> {
    let mut reduction = reduce_once(text, settings)?;
    if reduction.verdict == Verdict::Unknown && settings.tcl_version.is_none() {
        let verdict_in = |version| {
            let settings = Settings { tcl_version: Some(version), ..settings.clone() };
            reduce_once(text, &settings).map(|reduction| reduction.verdict.word())
        };
        let (eight, nine) = (verdict_in(Version(8, 6))?, verdict_in(Version(9, 0))?);
        if eight != nine {
            conclude(
                &mut reduction.steps,
                format!("{eight} in Tcl 8.6 and {nine} in Tcl 9; see --tcl-version"),
            );
        }
    }
    Ok(reduction)
}

/// Adds a step that leaves the condition as it stands.
fn conclude(steps: &mut Vec<(String, String)>, action: String) {
    let state = steps.last().map(|(state, _)| state.clone()).unwrap_or_default();
    steps.push((state, action));
}

fn reduce_once(text: &str, settings: &Settings) -> Result<Reduction, String> {
    let store = syntax::Store::for_text(text);
    let expression =
        syntax::parse_expression(text, settings, &store).map_err(|refusal| refusal.cause)?;
    let tree = syntax::parse("", settings, &store).map_err(|refusal| refusal.cause)?;
    let mut evaluator = Evaluator::new(text, &tree, settings, Mode::Exact);
    evaluator.define_from_outside();
    evaluator.steps = Some(Vec::new());
    let whole = Span::new(0, text.len());
    let flow = evaluator.expression(&expression).and_then(|value| evaluator.truth(&value, whole));

    let mut steps = vec![(text.to_owned(), String::new())];
    let mut replaced: Vec<(Span, String)> = Vec::new();
    for (span, value, action) in
        evaluator.steps.take().unwrap_or_default().into_iter().take(MOST_STEPS)
    {
        replaced.retain(|(earlier, _)| earlier.start < span.start);
        replaced.push((span, value));
        steps.push((with_replacements(text, &replaced), action));
    }
    let verdict = match flow {
        Ok(test) => {
            let facts = evaluator.facts_about(evaluator.compared.clone());
            let value =
                decide(&mut evaluator.place.guards, facts, &test).map(|decision| decision.value);
            if value.is_some() && test.constant().is_none() {
                conclude(&mut steps, "the same whatever the unknown values are".into());
            }
            Verdict::of(value)
        }
        Err(Stop::Fail(failure)) => {
            let culprit = failure.span.of(text);
            conclude(
                &mut steps,
                match (failure.cause, &expression.root) {
                    (Cause::Malformed, Err(fault))
                        if matches!(culprit, "" | "=" | "(" | ")" | "?") =>
                    {
                        fault.kind.cause().into()
                    }
                    (Cause::Malformed, Err(fault)) => {
                        format!("`{culprit}`: {}", fault.kind.cause())
                    }
                    (Cause::Malformed, Ok(_)) => format!("`{culprit}` needs Tcl 9"),
                    (cause, _) => cause.to_string(),
                },
            );
            Verdict::Error
        }
        Err(_) => Verdict::Unknown,
    };
    Ok(Reduction { steps, verdict })
}

fn with_replacements(text: &str, replaced: &[(Span, String)]) -> String {
    let (mut state, mut copied) = (String::new(), 0);
    for (span, value) in replaced {
        state.extend([Span::new(copied, span.start).of(text), value]);
        copied = span.end;
    }
    state + Span::new(copied, text.len()).of(text)
}

impl Evaluator<'_> {
    /// Notes that a part of the condition has become a value, if that value is known.
    pub(super) fn step(&mut self, span: Span, value: &Value, action: impl FnOnce() -> String) {
        let (Some(_), Value::Text(text) | Value::Number(text)) = (&self.steps, value) else {
            return;
        };
        let shown = self.shown(text);
        if let Some(steps) = self.steps.as_mut().filter(|_| shown != span.of(self.text)) {
            steps.push((span, shown, action()));
        }
    }

    /// What an operator does with these operands.
    pub(super) fn action(&mut self, link: &Link<'_>, left: &Value, right: &Value) -> String {
        let mut is_text = |value| self.reading(value) == Some(Reading::Text);
        let action = match link.operator {
            Operator::In | Operator::NotIn => "looks through the list",
            Operator::TextEqual | Operator::TextNotEqual => "compares text",
            operator if operator.orders_text() => "compares text",
            operator if !operator.level().compares() => "computes",
            _ if is_text(left) || is_text(right) => "compares text, since one side is no number",
            _ => "compares numbers",
        };
        format!("`{}` {action}", link.span.of(self.text))
    }
}
