//! What a term stands for, and the unknowns that are made of it.

use super::Reading;
use crate::languages::cmake::eval::value::{Origin, Value, fresh_symbol};
use crate::languages::cmake::syntax::shape::Term;
use crate::logic::Formula;
use crate::text::source::Span;
use std::rc::Rc;

pub(super) enum Operand {
    Text(Rc<str>),
    /// A value, and the text that stands in for it when it is unset.
    Open(Value, Rc<str>),
}

impl Reading<'_, '_> {
    /// An unknown that is the same for the same operands.
    pub(super) fn opaque(&mut self, kind: &'static str, operands: &[&Operand]) -> Formula {
        let (mut key, mut symbols) = (String::new(), Vec::new());
        for operand in operands {
            let (marker, text) = match operand {
                Operand::Text(text) => ('\0', text),
                Operand::Open(value, if_unset) => {
                    symbols.push(value.symbol);
                    ('\x01', if_unset)
                }
            };
            key.push(marker);
            key.push_str(text);
        }
        Formula::holds(self.evaluator.atom(kind, &key, symbols))
    }

    /// An unknown about files, targets or a variable whose name is open. The rules take it to stay
    /// the same until the next command; a verdict cannot, as other programs change files too.
    pub(super) fn of_the_world(&mut self, kind: &'static str, operands: &[&Operand]) -> Formula {
        self.is_volatile = true;
        if !self.evaluator.is_linting() && !matches!(kind, "TARGET" | "TEST" | "COMMAND" | "POLICY")
        {
            return Formula::holds(fresh_symbol());
        }
        let revision = self.evaluator.store.ambient.revision;
        let moment = Operand::Open(
            Value::some_text(Origin::Plain, None).with(|moment| moment.symbol = revision),
            "".into(),
        );
        self.opaque(kind, &[operands, &[&moment]].concat())
    }

    /// A term's own text.
    pub(super) fn written(&mut self, term: Term) -> Operand {
        match term {
            Term::Token(index) => match &self.tokens[index].text {
                Ok(text) => Operand::Text((**text).into()),
                Err(value) => Operand::Open(value.clone(), "".into()),
            },
            Term::Node(index) => match self.results[index].constant() {
                Some(truth) => Operand::Text(if truth { "1" } else { "0" }.into()),
                None => Operand::Open(
                    Value::exactly(Some("0"), None).join(&Value::exactly(Some("1"), None)),
                    "".into(),
                ),
            },
        }
    }

    /// The value of the variable that a bare term names, or else its own text.
    pub(super) fn looked_up(&mut self, term: Term) -> Operand {
        let written = self.written(term);
        if !matches!(term, Term::Token(index) if self.tokens[index].is_bare) {
            return written;
        }
        match written {
            Operand::Text(name) => {
                let value = self.variable(&name, term);
                match value.only() {
                    Some(text) => Operand::Text(text.map_or(name, Rc::from)),
                    None => Operand::Open(value, name),
                }
            }
            Operand::Open(name, _) => {
                self.is_volatile = true;
                let symbol = self.evaluator.atom(
                    "named by",
                    "",
                    vec![name.symbol, self.evaluator.store.ambient.revision],
                );
                Operand::Open(
                    Value::some_text(Origin::Plain, None).with(|value| value.symbol = symbol),
                    "".into(),
                )
            }
        }
    }

    /// Whether the rules take a bare word, such as the `Debug` of `x STREQUAL Debug`, for text.
    pub(super) fn is_plain_word(&self, term: Term, other_side: &str) -> bool {
        let (Term::Token(index), Some(surroundings)) = (term, self.evaluator.surroundings()) else {
            return false;
        };
        let is_plain = |word: &str| {
            word != other_side
                && !word.contains('_')
                && !self.evaluator.store.is_bound(word)
                && !surroundings.may_set_plain_word(word)
        };
        self.tokens[index].text.as_deref().is_ok_and(is_plain)
            && self.tokens[index - 1].text.as_deref().is_ok_and(|operator| operator == "STREQUAL")
    }

    pub(super) fn variable(&mut self, name: &str, term: Term) -> Value {
        self.evaluator.read(name, self.place(term))
    }

    pub(super) fn place(&self, term: Term) -> Span {
        match term {
            Term::Token(index) => self.evaluator.place(self.tokens[index].argument.span),
            Term::Node(_) => self.evaluator.here,
        }
    }
}
