//! The assignments to one variable, as `fold --why` shows them.

use std::path::Path;

use super::rows::{Locator, distinct};
use crate::frontend::verdict::{self, Assignment, Place};
use crate::languages::cmake::eval::{Gate, Step, describe_value};
use crate::text::source::Span;

impl Locator<'_, '_> {
    pub fn assignments(&self) -> Vec<Assignment> {
        self.facts.trail.iter().filter_map(|step| self.assignment(step)).collect()
    }

    fn assignment(&self, step: &Step) -> Option<Assignment> {
        let (unit, span) = self.facts.locate(step.place)?;
        Some(Assignment {
            place: self.line(step.place),
            statement: span.of(&unit.source.text).to_owned(),
            runs: step.runs,
            value: step.value.as_ref().map(describe_value),
            gates: step.gates.iter().filter_map(|gate| self.gate(gate)).collect(),
        })
    }

    fn gate(&self, gate: &Gate) -> Option<verdict::Gate> {
        Some(verdict::Gate {
            place: self.line(gate.place)?,
            condition: gate.text.clone(),
            verdict: gate.verdict,
            reasons: distinct(&gate.reads).map(|read| self.of_read(None, read).1).collect(),
        })
    }

    fn line(&self, place: Span) -> Option<Place> {
        let (unit, span) = self.facts.locate(place)?;
        Some(Place { path: unit.path.map(Path::to_path_buf), line: unit.source.line(span.start) })
    }
}
