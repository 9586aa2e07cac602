//! Running `ifeq`, `ifdef` and their `else` chains.

use super::facts::{Assigned, Case, Guard, Outcome, Subject};
use super::symbols::{Key, Shape};
use super::value::Value;
use super::variables::{Body, Definition, Slot};
use super::{Evaluator, Passed, World};
use crate::frontend::verdict::Verdict;
use crate::languages::make::syntax::{
    Expression, Form, Function, Line, Makefile, Role, Test, is_space, words,
};
use crate::logic::Formula;

impl Evaluator<'_> {
    /// Runs the conditional that opens at a line, and gives the index of the line after it.
    pub(super) fn conditional(&mut self, makefile: &Makefile, opener: usize) -> usize {
        let (depth, gates) = (self.guards.depth(), self.gates.len());
        let mut fork = self.variables.fork();
        let choices = self.choices;
        let (mut index, mut is_settled) = (opener, false);
        for (line, directive) in makefile.branches(opener) {
            if directive.role == Role::End {
                break;
            }
            let body = index + 1..directive.next;
            index = directive.next;
            if is_settled || self.is_halted() {
                self.note_skipped(makefile, body);
                continue;
            }
            self.note_reached(body.start - 1);
            let formula = match &directive.test {
                Some(test) => self.within_budget(line, |this| this.test(test, line)),
                None => Formula::Constant(true),
            };
            match (formula.constant(), &directive.test) {
                (Some(false), _) => self.note_skipped(makefile, body),
                (None, Some(test)) => {
                    let span = self.place(test.whole());
                    let opener = self.is_in_own_line().then_some(opener);
                    let (next, outer) = (self.variables.checkpoint(), self.guards.depth());
                    self.choices = choices + 1;
                    self.guards.push(formula.clone(), Guard { span, holds: true, opener });
                    self.run(makefile, body);
                    self.variables.end_branch(&mut fork, next);
                    self.guards.truncate(outer);
                    self.guards.push(formula.negated(), Guard { span, holds: false, opener });
                }
                _ => {
                    self.run(makefile, body);
                    is_settled = true;
                }
            }
        }
        self.guards.truncate(depth);
        self.gates.truncate(gates);
        self.choices = choices;
        self.variables.join(fork);
        index + 1
    }

    /// Evaluates a test, records its outcome, and gives the statement that it holds.
    pub(super) fn test(&mut self, test: &Test, line: &Line) -> Formula {
        let mut outcome = Outcome::new(Verdict::Unknown);
        let (hazards, is_own) = (self.hazards, self.is_in_own_line());
        let positive = match &test.form {
            Form::Equal { left, right, .. } => {
                let sides = [self.expand(left), self.expand(right)];
                if is_own && self.world == World::Defaults {
                    outcome.pairs = self.pairs([left, right], &sides);
                }
                if is_own && self.keeps_steps && !self.is_halted() {
                    self.facts.compared = Some(sides.clone());
                }
                self.symbols.equality(&sides[0], &sides[1])
            }
            Form::Defined(name) => {
                if is_own && self.world == World::Defaults {
                    outcome.subject =
                        name.literal().or(name.variable()).map(|name| self.subject(name));
                }
                self.is_defined(name)
            }
            Form::Invalid(_) if line.directive().is_some_and(|it| it.role == Role::If) => {
                self.halt();
                Formula::Constant(false)
            }
            Form::Invalid(_) | Form::Unread => self.unknown_truth(),
        };
        let mut formula = if test.is_negated { positive.negated() } else { positive };
        let is_in_doubt = is_own && self.is_in_doubt(line);
        let is_switch = self.world == World::Defaults && !test.compares_literals();
        formula = if is_switch { self.unknown_truth() } else { self.decide(formula, &mut outcome) };
        if is_own {
            if !is_in_doubt {
                outcome.verdict = self.verdict(formula.constant(), hazards);
            }
            outcome.reads = std::mem::take(&mut self.reads);
            outcome.waits_for = std::mem::take(&mut self.unknowns);
            outcome.lost_at = self.variables.path.lost_at.filter(|_| self.world == World::Closed);
            if self.watched.is_some() {
                let Outcome { verdict, reads, waits_for, .. } = &outcome;
                let span = self.place(test.whole());
                self.gates.push(Passed {
                    span,
                    verdict: *verdict,
                    reads: reads.clone(),
                    waits_for: waits_for.clone(),
                });
            }
            self.record(test.keyword, outcome);
        }
        formula
    }

    fn pairs(&mut self, operands: [&Expression; 2], sides: &[Value; 2]) -> Vec<(Case, Case)> {
        let outside = operands.map(|operand| {
            let name = operand.variable()?;
            let slot = self.slot(name);
            Some((
                self.read_unknown(name, &slot, None),
                slot.definitions.contains(&Definition::UNDEFINED),
            ))
        });
        let case = |values: &[Value], side: usize| Case {
            is_from_outside: outside[side]
                .as_ref()
                .is_some_and(|(value, _)| *value == values[side]),
            may_be_unset: outside[side].as_ref().is_some_and(|(_, may_be_unset)| *may_be_unset),
            ..self.case(values[side].clone())
        };
        self.symbols.cases(sides).iter().map(|values| (case(values, 0), case(values, 1))).collect()
    }

    fn unknown_truth(&mut self) -> Formula {
        let text = self.symbols.fresh(Shape::Any);
        self.symbols.equality(&text, &Value::default())
    }

    /// Replaces a statement by its value where the guards on the way here decide it.
    pub(super) fn decide(&mut self, formula: Formula, outcome: &mut Outcome) -> Formula {
        if self.world == World::Defaults || formula.constant().is_some() {
            return formula;
        }
        let Some(decision) = self.guards.decide(&formula) else { return formula };
        outcome.guards.extend(decision.because);
        Formula::Constant(decision.value)
    }

    /// The verdict for a truth value, given the count of hazards before it was worked out.
    pub(super) fn verdict(&self, truth: Option<bool>, hazards: usize) -> Verdict {
        match truth {
            _ if self.is_halted() => Verdict::Error,
            _ if self.hazards != hazards => Verdict::Unknown,
            _ => Verdict::of(truth),
        }
    }

    pub(super) fn case(&self, value: Value) -> Case {
        Case {
            is_filled: self.symbols.is_filled(&value),
            is_from_outside: false,
            may_be_unset: false,
            value,
        }
    }

    fn is_defined(&mut self, name: &Expression) -> Formula {
        let name = self.expand(name);
        let Some(text) = name.known() else {
            let is_two_words = |case: &Value| case.whole_words().nth(1).is_some();
            if self.symbols.cases_of(&name).iter().all(is_two_words) {
                self.halt();
            }
            let stamps = [0, self.variables.path.last_write, self.scope];
            let key = Key { operation: "defined", operands: vec![name], stamps };
            return Formula::holds(self.symbols.symbol(key, Shape::Any));
        };
        let (name, rest) = text.split_at(text.find(is_space).unwrap_or(text.len()));
        if words(rest).next().is_some() {
            self.halt();
            return Formula::Constant(false);
        }
        if let Some(value) = self.binding(name).cloned() {
            return self.symbols.equality(&value, &Value::default()).negated();
        }
        let slot = self.slot(name);
        let mut answers = slot.definitions.iter().map(|definition| match definition.body {
            Body::Undefined => Some(false),
            Body::Unknown => None,
            Body::Written { is_empty, .. } => is_empty.map(|is_empty| !is_empty),
        });
        if let Some(Some(first)) = answers.next()
            && answers.all(|answer| answer == Some(first))
        {
            if let [definition] = *slot.definitions {
                let text = self.inspect(Function::Value, name);
                self.note_read(name, &definition, &text);
            }
            return Formula::Constant(first);
        }
        self.note_unknown(name);
        self.is_maybe_defined(name, &slot)
    }

    /// A variable whose value is not empty is defined, though the reverse does not hold.
    fn is_maybe_defined(&mut self, name: &str, slot: &Slot) -> Formula {
        let stamps = [slot.stamp, 0, 0];
        let key = Key { operation: "defined", operands: vec![Value::text(name)], stamps };
        let is_defined = Formula::holds(self.symbols.symbol(key, Shape::Any));
        // Only in this world does the symbol for a value last as long as the definition does.
        let is_plain = self.world == World::Steady && !self.keeps_eval && slot.may_be_unknown();
        if !is_plain {
            return is_defined;
        }
        let value = self.read_unknown(name, slot, None);
        Formula::any([is_defined, self.symbols.equality(&value, &Value::default()).negated()])
    }

    fn subject(&mut self, name: &str) -> Subject {
        let slot = self.slot(name);
        let mut assignments = Vec::new();
        for definition in slot.definitions.iter() {
            let (Body::Written { is_empty, .. }, Some(place)) = (definition.body, definition.place)
            else {
                continue;
            };
            let start = self.variables.checkpoint();
            let value = self.read_body(name, definition.body, None);
            self.variables.restore(start);
            let values =
                self.symbols.cases_of(&value).into_iter().map(|case| self.case(case)).collect();
            assignments.push(Assigned { place, is_defined: is_empty == Some(false), values });
        }
        let is_unset = |body, place: Option<_>| body != Body::Unknown && place.is_none();
        let may_be_unset = slot.definitions.iter().any(|it| is_unset(it.body, it.place));
        Subject { assignments, may_be_unset }
    }
}
