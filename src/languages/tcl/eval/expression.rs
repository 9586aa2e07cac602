//! Evaluates an expression: its order of evaluation, its laziness and its truth.

use std::cmp::Ordering;

use super::arithmetic::{self, Outcome};
use super::conditions::decide;
use super::value::{Kind, Value};
use super::{Cause, Evaluator, Failure, Flow, Mode, Stop, fail, functions};
use crate::languages::tcl::builtins::number::{self, Dialect, Number, Reading};
use crate::languages::tcl::syntax::{
    Expression, FaultKind, Level, Link, Node, NodeKind, Operator, Word,
};
use crate::logic::{Formula, Guards};
use crate::text::source::Span;

impl<'a> Evaluator<'a> {
    pub(super) fn expression(&mut self, expression: &'a Expression<'a>) -> Flow<Value> {
        let malformed = |span| Err(Stop::Fail(Box::new(Failure { span, cause: Cause::Malformed })));
        match (&expression.root, expression.needs_tcl_9.first(), self.facts.dialect) {
            // The rules on logic still read the code that a malformed expression cuts off.
            (Err(fault), ..) if self.mode == Mode::Logic || fault.kind == FaultKind::BrokenWord => {
                self.lose_control();
                Ok(self.unknown())
            }
            (Err(fault), ..) => malformed(fault.span),
            (Ok(_), Some(&span), Dialect::Eight) if self.mode == Mode::Exact => malformed(span),
            (Ok(root), Some(_), Dialect::Either | Dialect::Eight) => {
                drop(self.perhaps(|evaluator| evaluator.node(root)));
                Ok(self.unknown())
            }
            (Ok(root), ..) => self.node(root),
        }
    }

    fn node(&mut self, node: &'a Node<'a>) -> Flow<Value> {
        self.spend(1);
        let (value, action) = match &node.kind {
            NodeKind::Number(text) | NodeKind::Boolean(text) => return Ok(self.known(text)),
            NodeKind::Word(word) if !word.substitutes() => return self.word(word),
            NodeKind::Word(word) => (self.operand(word)?, "substitute"),
            NodeKind::Group(inner) => (self.node(inner)?, "drop the parentheses"),
            NodeKind::Unary(sign, operand) => (self.unary(*sign, operand)?, "apply the prefix"),
            NodeKind::Chain(..) if node.level().is_some_and(Level::is_logical) => {
                return self.logical(node);
            }
            NodeKind::Chain(first, links) => return self.chain(first, links),
            NodeKind::Choice(nodes) => (self.choice(nodes)?, "choose"),
            NodeKind::Call(name, arguments) => {
                (self.call(name, arguments, node.span)?, "call the function")
            }
        };
        self.step(node.span, &value, || action.into());
        Ok(value)
    }

    /// The expressions inside an operand's commands are no steps of this one.
    fn operand(&mut self, word: &'a Word<'a>) -> Flow<Value> {
        let steps = self.steps.take();
        let flow = self.word(word);
        self.steps = steps;
        flow
    }

    fn unary(&mut self, sign: u8, operand: &'a Node<'a>) -> Flow<Value> {
        let value = self.node(operand)?;
        if sign == b'!' {
            let formula = self.truth(&value, operand.span)?;
            return Ok(self.truth_value(formula.negated()));
        }
        let outcome =
            self.number(&value, operand.span)?.map(|number| arithmetic::unary(sign, number));
        let name = match sign {
            b'-' => "negative",
            b'+' => "positive",
            _ => "complement",
        };
        self.computed(outcome, name, vec![value], sign == b'+', operand.span)
    }

    fn chain(&mut self, first: &'a Node<'a>, links: &'a [Link<'a>]) -> Flow<Value> {
        let (mut left, mut left_span) = (self.node(first)?, first.span);
        for link in links {
            let right = self.node(&link.operand)?;
            let whole = left_span.to(link.operand.span);
            let mut action = String::new();
            if self.steps.is_some() {
                action = self.action(link, &left, &right);
            }
            self.note_operands(link.operator, [(&left, left_span), (&right, link.operand.span)]);
            left = if link.operator.level().compares() {
                let formula = self.comparison(link.operator, &left, &right, link.operand.span)?;
                self.truth_value(formula)
            } else {
                let numbers =
                    self.number(&left, left_span)?.zip(self.number(&right, link.operand.span)?);
                let outcome =
                    numbers.map(|(left, right)| arithmetic::binary(link.operator, left, right));
                let may_copy = matches!(link.operator.level(), Level::Power | Level::Shift)
                    || link.operator == Operator::Remainder;
                self.computed(outcome, link.span.of(self.text), vec![left, right], may_copy, whole)?
            };
            left_span = whole;
            self.step(whole, &left, || action);
        }
        Ok(left)
    }

    /// A run of `&&` or of `||`, which stops at the first operand that settles it.
    fn logical(&mut self, node: &'a Node<'a>) -> Flow<Value> {
        let (settling, compared) = (node.level() == Some(Level::Or), self.compared.len());
        let mut parts = Vec::new();
        for operand in node.children() {
            let test = |evaluator: &mut Self| {
                let value = evaluator.node(operand)?;
                evaluator.truth(&value, operand.span)
            };
            let part = match parts.is_empty() {
                true => test(self)?,
                false => match self.perhaps(test) {
                    Ok(part) => part,
                    Err(_) => {
                        // Nothing after it is reached, and whether it is reached is not known.
                        let flag = self.symbols.flag();
                        return Ok(self.symbols.unknown(flag));
                    }
                },
            };
            let constant = part.constant();
            parts.extend((constant != Some(!settling)).then_some(part));
            if constant == Some(settling) {
                break;
            }
        }
        let has_several = parts.len() > 1;
        let formula = if settling { Formula::any(parts) } else { Formula::all(parts) };
        if self.mode == Mode::Logic
            && has_several
            && !self.is_surveying
            && formula.constant().is_none()
        {
            let facts = self.facts_about(self.compared[compared..].to_vec());
            let decision = decide(&mut Guards::default(), facts, &formula);
            self.facts.settled.extend(decision.map(|decision| (node.span, decision.value)));
        }
        let value = self.truth_value(formula);
        self.step(node.span, &value, || match settling {
            true => "`||` stops at the first true operand".into(),
            false => "`&&` stops at the first false operand".into(),
        });
        Ok(value)
    }

    fn choice(&mut self, [test, yes, no]: &'a [Node<'a>; 3]) -> Flow<Value> {
        let value = self.node(test)?;
        if let Some(holds) = self.truth(&value, test.span)?.constant() {
            let value = self.node(if holds { yes } else { no })?;
            // Tcl respells the result if it can work the choice out while it compiles.
            return Ok(match self.reading(&value) {
                Some(Reading::Number(number)) if value.text() != Some(&number.to_string()) => {
                    Value::Number(number.to_string().into())
                }
                Some(Reading::Unsure) => self.unknown(),
                _ => value,
            });
        }
        let results = [yes, no].map(|node| self.perhaps(|evaluator| evaluator.node(node)).ok());
        Ok(match results {
            [Some(yes), Some(no)] => self.result("?", vec![value, yes, no], Kind::Any),
            _ => self.unknown(),
        })
    }

    fn call(&mut self, name: &'a str, arguments: &'a [Node<'a>], span: Span) -> Flow<Value> {
        let values = arguments.iter().map(|node| self.node(node)).collect::<Flow<Vec<_>>>()?;
        let Some(arity) = functions::arity(name).filter(|_| !self.defines_functions) else {
            self.lose_control();
            return Ok(self.unknown());
        };
        if !arity.contains(&values.len()) {
            return fail(span, format!("`{name}` is given the wrong number of arguments"));
        }
        match name {
            "rand" | "srand" => return Ok(self.symbols.unknown(Kind::Number)),
            "bool" => {
                let formula = self.truth(&values[0], arguments[0].span)?;
                return Ok(self.truth_value(formula));
            }
            _ => {}
        }
        let numbers =
            values.iter().zip(arguments).map(|(value, node)| self.number(value, node.span));
        let numbers = numbers.collect::<Flow<Option<Vec<_>>>>()?;
        let outcome = numbers.map(|numbers| functions::call(name, numbers, self.facts.dialect));
        self.computed(outcome, name, values, true, span)
    }

    /// The value of an arithmetic result. `may_copy` says that Tcl may hand back an operand as it
    /// was spelt.
    fn computed(
        &mut self,
        outcome: Option<Outcome>,
        name: &'a str,
        operands: Vec<Value>,
        may_copy: bool,
        span: Span,
    ) -> Flow<Value> {
        let number = match outcome {
            Some(Outcome::Error(cause)) => return fail(span, cause),
            Some(Outcome::Number(number)) => number,
            Some(Outcome::Unsure) | None => {
                let keeps_spelling =
                    |value: &Value| !self.symbols.is_number(value) && !self.is_respelt(value);
                // In Tcl 8.6 a square root may be NaN, which no comparison takes for a number.
                let kind = if name == "sqrt" || may_copy && operands.iter().any(keeps_spelling) {
                    Kind::Any
                } else {
                    Kind::Number
                };
                return Ok(self.result(name, operands, kind));
            }
        };
        Ok(match self.number_value(&number) {
            Value::Text(text)
                if may_copy && !operands.iter().all(|value| self.is_respelt(value)) =>
            {
                Value::Number(text)
            }
            value => value,
        })
    }

    fn is_respelt(&self, value: &Value) -> bool {
        let Some(text) = value.text().filter(|text| text.len() < 32) else { return false };
        let reading = self.facts.dialect.read(text);
        matches!(reading, Reading::Number(number) if number.to_string() == text)
    }

    fn number_value(&mut self, number: &Number) -> Value {
        let is_sure = match number {
            Number::Integer(value) => self.spend((value.bits() / 4) as usize),
            Number::Double(value) => !self.sets_precision && number::has_one_spelling(*value),
        };
        if is_sure { self.known(&number.to_string()) } else { self.symbols.unknown(Kind::Number) }
    }

    /// The result of a whole expression. Whether Tcl respells a number that comes out of
    /// parentheses, `?:` or `**` depends on how the script is compiled.
    pub(super) fn result_of(&mut self, expression: &Expression<'_>, value: Value) -> Value {
        let may_keep_spelling = expression.root.as_ref().is_ok_and(|root| {
            matches!(root.kind, NodeKind::Group(_) | NodeKind::Choice(_))
                || root.level() == Some(Level::Power)
        });
        let respelt = self.respelt(value.clone());
        if may_keep_spelling && respelt != value { self.unknown() } else { respelt }
    }

    /// A number as Tcl writes it, and any other value as it is.
    fn respelt(&mut self, value: Value) -> Value {
        match self.reading(&value) {
            // Whether NaN is an error here depends on how the script is compiled, too.
            Some(Reading::Number(number)) if number.is_nan() => self.unknown(),
            Some(Reading::Number(number)) => self.number_value(&number),
            Some(Reading::Text) => value,
            None if self.symbols.is_number(&value) => value,
            _ => self.result("expr", vec![value], Kind::Any),
        }
    }

    /// How a known value reads as a number.
    pub(super) fn reading(&mut self, value: &Value) -> Option<Reading> {
        match value {
            Value::Unknown(_) => None,
            Value::Text(text) | Value::Number(text) => {
                Some(match text.len() < 32 || self.spend(text.len()) {
                    true => self.facts.dialect.read(text),
                    false => Reading::Unsure,
                })
            }
        }
    }

    /// An operand of arithmetic, if it is known.
    fn number(&mut self, value: &Value, span: Span) -> Flow<Option<Number>> {
        match self.reading(value) {
            Some(Reading::Number(number)) if !number.is_nan() => Ok(Some(number)),
            Some(Reading::Unsure) | None => Ok(None),
            Some(_) => {
                fail(span, format!("{} is not a number", self.shown(value.text().unwrap_or("NaN"))))
            }
        }
    }

    pub(super) fn truth(&mut self, value: &Value, span: Span) -> Flow<Formula> {
        let dialect = self.facts.dialect;
        let symbol = match value {
            Value::Unknown(symbol) => *symbol,
            Value::Text(text) | Value::Number(text) => {
                let is_affordable = text.len() < 32 || self.spend(text.len());
                return match if is_affordable { dialect.truth(text) } else { Ok(None) } {
                    Ok(Some(holds)) => Ok(Formula::Constant(holds)),
                    Ok(None) => Ok(Formula::holds(self.symbols.fresh(Kind::Any))),
                    Err(_) => {
                        let cause = Cause::NotBoolean(self.shown(text));
                        Err(Stop::Fail(Box::new(Failure { span, cause })))
                    }
                };
            }
        };
        Ok(match self.symbols.kind(symbol) {
            Kind::Truth(formula) => formula.clone(),
            Kind::Number | Kind::AtLeast(_) => {
                Formula::compares(symbol, Ordering::Equal, 0.0).negated()
            }
            _ => {
                let by_case = self.by_case(value, |_, text| dialect.truth(text).ok().flatten());
                by_case.unwrap_or_else(|| Formula::holds(symbol))
            }
        })
    }

    pub(super) fn truth_value(&mut self, formula: Formula) -> Value {
        match formula.constant() {
            Some(holds) => Value::Text(if holds { "1" } else { "0" }.into()),
            None => self.symbols.unknown(Kind::Truth(formula)),
        }
    }
}
