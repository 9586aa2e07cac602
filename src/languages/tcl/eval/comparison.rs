//! The comparison operators, as formulas over what is unknown.

use std::cmp::Ordering;
use std::rc::Rc;

use super::value::{Kind, Value};
use super::{Evaluator, Flow, Mode, fail, lists};
use crate::languages::tcl::builtins::number::Reading;
use crate::languages::tcl::syntax::Operator;
use crate::logic::{Formula, Symbol};
use crate::text::source::Span;

/// The longest list whose items `in` is reasoned about one by one.
const MOST_ITEMS: usize = 32;

impl<'a> Evaluator<'a> {
    pub(super) fn comparison(
        &mut self,
        operator: Operator,
        left: &Value,
        right: &Value,
        right_span: Span,
    ) -> Flow<Formula> {
        use Ordering::{Equal, Greater, Less};
        let orderings: &[Ordering] = match operator {
            Operator::TextEqual => return Ok(self.same_text(left, right)),
            Operator::TextNotEqual => return Ok(self.same_text(left, right).negated()),
            Operator::In => return self.membership(left, right, right_span),
            Operator::NotIn => return Ok(self.membership(left, right, right_span)?.negated()),
            Operator::NotEqual => return Ok(self.order(left, right, &[Equal]).negated()),
            Operator::Less | Operator::TextLess => &[Less],
            Operator::Greater | Operator::TextGreater => &[Greater],
            Operator::AtMost | Operator::TextAtMost => &[Less, Equal],
            Operator::AtLeast | Operator::TextAtLeast => &[Greater, Equal],
            _ => &[Equal],
        };
        if !operator.orders_text() {
            return Ok(self.order(left, right, orderings));
        }
        Ok(match self.texts(&[left.clone(), right.clone()]) {
            Some(texts) => Formula::Constant(orderings.contains(&texts[0].cmp(texts[1]))),
            None => self.anything(),
        })
    }

    pub(super) fn same_text(&mut self, left: &Value, right: &Value) -> Formula {
        match (left, right) {
            (Value::Number(_), _) | (_, Value::Number(_)) => self.anything(),
            (Value::Text(text), _) | (_, Value::Text(text)) if !self.affords(text) => {
                self.anything()
            }
            (Value::Text(left), Value::Text(right)) => Formula::Constant(left == right),
            (unknown @ Value::Unknown(symbol), Value::Text(text))
            | (Value::Text(text), unknown @ Value::Unknown(symbol)) => self
                .by_case(unknown, |_, case| Some(case == &**text))
                .unwrap_or_else(|| match self.symbols.is_number(unknown) && self.is_text(text) {
                    true => Formula::Constant(false),
                    false => Formula::is(*symbol, text),
                }),
            (Value::Unknown(left), Value::Unknown(right)) if left == right => {
                Formula::Constant(true)
            }
            (&Value::Unknown(left), &Value::Unknown(right)) => {
                Formula::holds(self.pair("eq", left, right))
            }
        }
    }

    fn membership(&mut self, item: &Value, list: &Value, list_span: Span) -> Flow<Formula> {
        if let Some(text) = list.text().filter(|text| self.spend(text.len() / 2)) {
            match lists::split(text) {
                Some(items) if items.len() <= MOST_ITEMS || item.text().is_some() => {
                    let items = items.iter().map(|other| Value::Text(other.as_ref().into()));
                    return Ok(Formula::any(
                        items.map(|other| self.same_text(item, &other)).collect::<Vec<_>>(),
                    ));
                }
                None if !text.contains('\\') => {
                    return fail(list_span, format!("{} is not a list", self.shown(text)));
                }
                _ => {}
            }
        }
        if [item, list].iter().any(|value| matches!(value, Value::Number(_))) {
            return Ok(self.anything());
        }
        Ok(Formula::holds(self.result_symbol("in", vec![item.clone(), list.clone()], Kind::Any)))
    }

    /// Whether `left` stands to `right` in one of these ways: as numbers if both are numbers, and
    /// else as text.
    fn order(&mut self, left: &Value, right: &Value, orderings: &[Ordering]) -> Formula {
        let reversed = || orderings.iter().map(|ordering| ordering.reverse()).collect::<Vec<_>>();
        match (left, right) {
            (&Value::Unknown(one), &Value::Unknown(other)) if one > other => {
                self.order(right, left, &reversed())
            }
            (&Value::Unknown(one), &Value::Unknown(other)) => {
                // The pair is a value of its own, which stands to 0 as the one does to the other.
                let pair = self.pair("<", one, other);
                self.against(pair, orderings, 0.0)
            }
            (&Value::Unknown(symbol), known) => self.order_unknown(symbol, known, orderings),
            (known, &Value::Unknown(symbol)) => self.order_unknown(symbol, known, &reversed()),
            _ => self
                .order_known(left, right, orderings)
                .map_or_else(|| self.anything(), Formula::Constant),
        }
    }

    fn order_known(&mut self, left: &Value, right: &Value, orderings: &[Ordering]) -> Option<bool> {
        let ordering = match (self.reading(left)?, self.reading(right)?) {
            (Reading::Number(left), Reading::Number(right)) => left.compare(&right)?,
            (Reading::Text, _) | (_, Reading::Text) => Some(left.text()?.cmp(right.text()?)),
            _ => return None,
        };
        Some(ordering.is_some_and(|ordering| orderings.contains(&ordering)))
    }

    fn order_unknown(&mut self, symbol: Symbol, known: &Value, orderings: &[Ordering]) -> Formula {
        let unknown = Value::Unknown(symbol);
        let by_case = self.by_case(&unknown, |evaluator, case| {
            evaluator.order_known(&Value::Text(case.into()), known, orderings)
        });
        if let Some(formula) = by_case {
            return formula;
        }
        let is_equality = orderings == [Ordering::Equal];
        let bound = match self.reading(known) {
            Some(Reading::Text) if is_equality => return self.same_text(&unknown, known),
            Some(Reading::Number(number)) => number.to_exact_double(),
            _ => None,
        };
        let is_numeric =
            is_equality || self.mode == Mode::Logic || self.symbols.is_number(&unknown);
        // Text that is no number is ordered as text. That agrees with the order of numbers only
        // among those that are written with the same number of digits.
        let (group, bound) = match (bound, known.text()) {
            (Some(bound), _) if is_numeric => return self.against(symbol, orderings, bound),
            (Some(bound), Some(text)) if bound >= 0.0 && text == (bound as u64).to_string() => {
                (Value::Number(text.len().to_string().into()), bound)
            }
            (_, Some(_)) => (known.clone(), 0.0),
            (_, None) => return self.anything(),
        };
        let symbol = self.result_symbol("order", vec![unknown, group], Kind::Any);
        self.against(symbol, orderings, bound)
    }

    fn against(&mut self, symbol: Symbol, orderings: &[Ordering], bound: f64) -> Formula {
        if orderings != [Ordering::Equal] || matches!(self.symbols.kind(symbol), Kind::AtLeast(_)) {
            self.compared.push(symbol);
        }
        Formula::any(orderings.iter().map(|&ordering| Formula::compares(symbol, ordering, bound)))
    }

    /// Tests a value that is one of a few texts by trying each of them.
    pub(super) fn by_case(
        &mut self,
        value: &Value,
        test: impl Fn(&mut Self, &str) -> Option<bool>,
    ) -> Option<Formula> {
        let Value::Unknown(symbol) = *value else { return None };
        match self.symbols.kind(symbol) {
            Kind::Truth(formula) => {
                let formula = formula.clone();
                Some(match (test(self, "0")?, test(self, "1")?) {
                    (false, true) => formula,
                    (true, false) => formula.negated(),
                    (both, _) => Formula::Constant(both),
                })
            }
            Kind::OneOf(texts) => {
                let (texts, mut passing) = (Rc::clone(texts), Vec::new());
                for text in texts.iter() {
                    if !self.affords(text) {
                        return None;
                    }
                    passing.extend(test(self, text)?.then(|| Formula::is(symbol, text)));
                }
                self.compared.push(symbol);
                Some(if passing.len() == texts.len() {
                    Formula::Constant(true)
                } else {
                    Formula::any(passing)
                })
            }
            _ => None,
        }
    }

    fn is_text(&self, text: &str) -> bool {
        self.facts.dialect.read(text) == Reading::Text
    }

    fn affords(&mut self, text: &str) -> bool {
        text.len() < 64 || self.spend(text.len() / 8)
    }

    fn pair(&mut self, operation: &'a str, one: Symbol, other: Symbol) -> Symbol {
        self.symbols.result(
            operation,
            [one.min(other), one.max(other)].map(Value::Unknown),
            Kind::Any,
        )
    }

    /// A formula that may or may not hold.
    fn anything(&mut self) -> Formula {
        Formula::holds(self.symbols.fresh(Kind::Any))
    }
}
