//! What the rules need to know about the operands of a binary operator.

use super::value::{Kind, Value};
use super::{Evaluator, Mode};
use crate::languages::tcl::builtins::number::{self, Reading};
use crate::languages::tcl::syntax::{Level, Operator};
use crate::text::source::Span;

impl Evaluator<'_> {
    pub(super) fn note_operands(&mut self, operator: Operator, [left, right]: [(&Value, Span); 2]) {
        if self.is_surveying || self.mode == Mode::Logic {
            return;
        }
        for ((value, span), (other, _)) in [(left, right), (right, left)] {
            let other = other.text().unwrap_or_default();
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
