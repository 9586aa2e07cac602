//! What the rules need to know about the operands of a binary operator.

use super::value::{Kind, Value};
use super::{Evaluator, Mode, Shape};
use crate::languages::tcl::builtins::number::{self, Reading};
use crate::languages::tcl::syntax::{Level, Operator};
use crate::text::source::Span;

impl Evaluator<'_> {
    pub(super) fn note_operands(&mut self, operator: Operator, [left, right]: [(&Value, Span); 2]) {
        if self.is_surveying || self.mode == Mode::Logic {
            return;
        }
        for ((value, span), (other, other_span)) in [(left, right), (right, left)] {
            let other = other.text().unwrap_or_default();
            self.note_fit(operator, (value, span), (other, other_span));
            if operator.level().compares() && number::boolean_word(other).is_some() {
                let is_number = self.is_surely_number(value);
                *self.facts.is_number.entry(span.start).or_insert(true) &= is_number;
            }
            if self.reads.is_some() && self.may_be_padded(value) && misreads_padded(operator, other)
            {
                self.facts.padded.insert(span);
            }
        }
    }

    /// Notes whether a value of a known shape can be a text that is written out.
    pub(super) fn note_fit(
        &mut self,
        operator: Operator,
        (value, span): (&Value, Span),
        (text, place): (&str, Span),
    ) {
        if self.is_surveying
            || self.mode == Mode::Logic
            || text.is_empty()
            || place.of(self.text).contains(['$', '['])
        {
            return;
        }
        let shape = match self.symbols.kind_of(value) {
            Kind::Shaped(shape) => Some(*shape),
            _ => Shape::of_variable(span.of(self.text)),
        };
        let Some(shape) = shape else {
            self.facts.misfits.entry(place).and_modify(|misfit| *misfit = None);
            return;
        };
        let is_excluded = match operator {
            Operator::TextEqual | Operator::TextNotEqual => shape.excludes(text),
            // As numbers, texts of different lengths may be equal.
            Operator::Equal | Operator::NotEqual
                if self.facts.dialect.read(text) != Reading::Text =>
            {
                shape == Shape::Short(1) && text.parse::<u32>().is_ok_and(|number| number > 9)
            }
            Operator::Equal | Operator::NotEqual => shape.excludes(text),
            _ => false,
        };
        let misfit = self.facts.misfits.entry(place).or_insert(Some((shape, text.len())));
        misfit.take_if(|_| !is_excluded);
    }

    fn is_surely_number(&self, value: &Value) -> bool {
        let is_number = |text: &str| {
            text.len() < 64 && matches!(self.facts.dialect.read(text), Reading::Number(_))
        };
        self.symbols.is_number(value)
            || self
                .symbols
                .alternatives(value)
                .is_some_and(|texts| texts.iter().all(|text| is_number(text)))
    }

    fn may_be_padded(&self, value: &Value) -> bool {
        matches!(self.symbols.kind_of(value), Kind::Padded)
            || self
                .symbols
                .alternatives(value)
                .is_some_and(|texts| texts.iter().any(|text| matches!(&**text, "08" | "09")))
    }
}

/// Whether Tcl 8, for which `08` and `09` are text, stops or gives another result than for 8 and 9.
fn misreads_padded(operator: Operator, other: &str) -> bool {
    match (operator, operator.level()) {
        (Operator::Equal | Operator::NotEqual, _) => matches!(other, "8" | "9"),
        (_, Level::Equality) => false,
        (_, Level::Order) => !operator.orders_text() && matches!(other.as_bytes(), [b'1'..=b'9']),
        _ => true,
    }
}
