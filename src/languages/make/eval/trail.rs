//! The assignments to one variable, with the tests on the way to each.

use std::ops::Range;

use super::variables::Body;
use super::{Evaluator, Read};
use crate::frontend::verdict::Verdict;
use crate::languages::make::syntax::{Kind, Makefile};
use crate::text::source::Span;

/// The most assignments that are kept, which a loop of `eval`s may pass.
const MOST_STEPS: usize = 1000;

pub(in crate::languages::make) struct Step {
    pub place: Span,
    pub runs: Option<bool>,
    /// What the variable is afterwards.
    pub value: Option<String>,
    pub gates: Vec<Passed>,
}

/// A test that make has decided on its way.
#[derive(Clone)]
pub(in crate::languages::make) struct Passed {
    pub span: Span,
    pub verdict: Verdict,
    pub reads: Vec<Read>,
    pub waits_for: Vec<String>,
}

impl Evaluator<'_> {
    pub(super) fn watching(self, name: Option<&str>) -> Self {
        Self { watched: name.map(str::to_owned), ..self }
    }

    pub(super) fn note_assigned(&mut self, name: &str, span: Span) {
        if self.watched.as_deref() != Some(name) || self.is_late || self.is_halted() {
            return;
        }
        let value = self.shown_value(name);
        self.add_step(span, (self.choices == 0).then_some(true), Some(value));
    }

    /// Notes the assignments of a branch that make skips.
    pub(super) fn note_skipped(&mut self, makefile: &Makefile, lines: Range<usize>) {
        if self.watched.is_none() || !self.is_in_own_line() {
            return;
        }
        for line in &makefile.lines[lines] {
            if matches!(&line.kind, Kind::Assignment(it) if it.name.literal() == self.watched.as_deref())
            {
                self.add_step(line.span, Some(false), None);
            }
        }
    }

    fn add_step(&mut self, span: Span, runs: Option<bool>, value: Option<String>) {
        if self.facts.trail.len() < MOST_STEPS {
            let step = Step { place: self.place(span), runs, value, gates: self.gates.clone() };
            self.facts.trail.push(step);
        }
    }

    /// Expands a variable aside, so that the run goes on as if it had not been.
    fn shown_value(&mut self, name: &str) -> String {
        if self.variables.get(name).definitions.iter().all(|it| it.body == Body::Undefined) {
            return "unset".into();
        }
        let (start, hazards, watched) =
            (self.variables.checkpoint(), self.hazards, self.watched.take());
        let value = self.read(name);
        self.variables.restore(start);
        (self.hazards, self.watched) = (hazards, watched);
        let cases = self.symbols.cases_of(&value);
        if cases.iter().any(|case| case.known().is_none() && case.known_parts().is_empty()) {
            return "not known".into();
        }
        cases.iter().map(|case| format!("\"{case}\"")).collect::<Vec<_>>().join(" or ")
    }
}
