//! The functions that test their arguments for emptiness.

use super::facts::{Guard, Outcome};
use super::symbols::{Key, Shape};
use super::value::Value;
use super::{Evaluator, World};
use crate::frontend::verdict::Verdict;
use crate::languages::make::syntax::{Call, Expression, Function, Part};
use crate::logic::Formula;

impl Evaluator<'_> {
    /// `$(if)`, `$(or)` and `$(and)`. The verdict of the first is that of its condition; of the
    /// others, whether the result is not empty.
    pub(super) fn conditional_call(&mut self, call: &Call) -> Value {
        let mut outcome = Outcome::new(Verdict::Error);
        let is_own = self.is_in_own_line();
        let value = match call.function {
            Function::If if call.arguments.len() < 2 => self.halt(),
            Function::If => self.if_call(call, &mut outcome),
            _ => self.chain_call(call, &mut outcome),
        };
        if is_own {
            outcome.reads = self.reads.clone();
            self.record(call.span, outcome);
        }
        value
    }

    /// Expands one condition of a call, and gives it with the statement that it is not empty.
    fn call_condition(
        &mut self,
        call: &Call,
        index: usize,
        outcome: &mut Outcome,
    ) -> (Value, Formula) {
        let value = self.expand(&call.arguments[index]);
        if self.world == World::Defaults && self.is_in_own_line() {
            let cases = self.symbols.cases_of(&value);
            outcome.conditions.extend(cases.into_iter().map(|case| (index, self.case(case))));
        }
        let formula = self.symbols.equality(&value, &Value::default()).negated();
        (value, self.decide(formula, outcome))
    }

    fn assume(&mut self, formula: &Formula, holds: bool, condition: &Expression) {
        if formula.constant().is_none() {
            let guard = Guard { span: self.place(condition.span), holds, opener: None };
            self.guards.push(if holds { formula.clone() } else { formula.negated() }, guard);
        }
    }

    fn if_call(&mut self, call: &Call, outcome: &mut Outcome) -> Value {
        let hazards = self.hazards;
        let (condition, formula) = self.call_condition(call, 0, outcome);
        outcome.verdict = self.verdict(formula.constant(), hazards);
        let arms = [true, false].into_iter().filter(|holds| formula.constant() != Some(!holds));
        let results = self.each_of(arms, |this, holds| {
            let depth = this.guards.depth();
            this.assume(&formula, holds, &call.arguments[0]);
            let arm = call.arguments.get(if holds { 1 } else { 2 });
            let value = arm.map(|arm| this.expand(arm)).unwrap_or_default();
            this.guards.truncate(depth);
            // Default values go on past an error, but the blank beside it is never a result.
            let stops = this.world == World::Defaults && arm.is_some_and(raises_error);
            if stops { this.symbols.fresh(Shape::Any) } else { value }
        });
        self.symbols.one_of(Key::pure("if", vec![condition]).with(&results), results)
    }

    fn chain_call(&mut self, call: &Call, outcome: &mut Outcome) -> Value {
        let is_or = call.function == Function::Or;
        let (hazards, depth, choices) = (self.hazards, self.guards.depth(), self.choices);
        let mut fork = self.variables.fork();
        let (mut values, mut results, mut formulas) = (Vec::new(), Vec::new(), Vec::new());
        for (index, argument) in call.arguments.iter().enumerate() {
            let (value, formula) = self.call_condition(call, index, outcome);
            outcome.last_reached = index;
            if self.is_halted() {
                break;
            }
            values.push(value.clone());
            formulas.push(formula.clone());
            let is_last = index + 1 == call.arguments.len();
            if formula.constant() == Some(!is_or) && !is_last {
                continue;
            }
            let is_empty = formula.constant() == Some(false) || !(is_or || is_last);
            results.push(if is_empty { Value::default() } else { value });
            if formula.constant().is_some() || is_last {
                break;
            }
            let here = self.variables.checkpoint();
            self.variables.end_branch(&mut fork, here);
            self.assume(&formula, !is_or, argument);
            self.choices += 1;
        }
        self.guards.truncate(depth);
        self.choices = choices;
        self.variables.join(fork);
        let whole = if is_or { Formula::any(formulas) } else { Formula::all(formulas) };
        outcome.verdict = self.verdict(whole.constant(), hazards);
        self.symbols.one_of(Key::pure(call.function.name(), values).with(&results), results)
    }
}

fn raises_error(arm: &Expression) -> bool {
    arm.parts
        .iter()
        .any(|part| matches!(part, Part::Call(call) if call.function == Function::Error))
}
