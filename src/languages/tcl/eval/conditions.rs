//! Decides a condition from its value and its guards, and notes the verdict.

use std::cmp::Ordering;
use std::collections::hash_map::Entry;

use super::value::{Kind, Value};
use super::{Evaluator, Flow, Guard, Mode, Observation, Stop};
use crate::frontend::verdict::Verdict;
use crate::languages::tcl::builtins::number::Reading;
use crate::languages::tcl::syntax::{Command, Part, Role, Store, Word, parse_expression, trim};
use crate::logic::{Decision, Formula, Guards, Symbol};
use crate::text::source::Span;

/// The most variables that are given as the reasons for one verdict.
const MOST_REASONS: usize = 8;

/// What a condition found in a variable.
pub(super) enum Read {
    Holds(Value),
    IsSet,
    /// With the place of its name.
    IsUnset(Span),
}

/// A condition or an argument of `expr` that Tcl substitutes before it parses it.
pub(super) enum Unbraced {
    /// One unknown number, with or without a `!` before it.
    Number(Value, bool),
    Other(Value),
}

impl<'a> Evaluator<'a> {
    /// Substitutes all the words of an `if`, as Tcl does before it runs the command, and gives
    /// the conditions among them that are not written out.
    pub(super) fn unbraced_conditions(&mut self, command: &'a Command<'a>) -> Flow<Vec<Unbraced>> {
        let mut found = Vec::new();
        if command.words.iter().all(|word| word.parts.is_empty()) {
            return Ok(found);
        }
        let mut conditions = command.conditions().map(|(_, word)| word.start).peekable();
        for word in command.words {
            match conditions.next_if_eq(&word.start) {
                Some(_) if !word.parts.is_empty() => {
                    let mark = self.pending_mark();
                    found.push(self.unbraced(word)?);
                    self.note_waits(word.start, mark);
                }
                _ => self.substitute(word.parts)?,
            }
        }
        Ok(found)
    }

    fn unbraced(&mut self, word: &'a Word<'a>) -> Flow<Unbraced> {
        let (part, is_negated) = match word.parts {
            [part @ (Part::Variable(_) | Part::Command(_))] => (part, false),
            [Part::Text("!"), part] => (part, true),
            _ => return self.word(word).map(Unbraced::Other),
        };
        let value = self.part(part)?;
        let is_digit = matches!(value.text(), Some("0" | "1"));
        let is_number = is_digit || self.symbols.is_number(&value);
        if !self.is_surveying {
            *self.facts.substitutes_number.entry(word.start).or_insert(true) &= is_number;
        }
        if is_number {
            return Ok(Unbraced::Number(value, is_negated));
        }
        let sign = self.known(if is_negated { "!" } else { "" });
        Ok(Unbraced::Other(self.joined(vec![sign, value])))
    }

    /// Evaluates a condition. The formula is a constant if the verdict is known this time.
    pub(super) fn condition(
        &mut self,
        word: &'a Word<'a>,
        unbraced: Option<Unbraced>,
    ) -> Flow<Formula> {
        let outer = (self.reads.replace(Vec::new()), std::mem::take(&mut self.compared));
        let mark = self.pending_mark();
        let flow = self.condition_formula(word, unbraced);
        self.note_waits(word.start, mark);
        let reads = std::mem::replace(&mut self.reads, outer.0).unwrap_or_default();
        let compared = std::mem::replace(&mut self.compared, outer.1);
        if self.is_surveying {
            return flow;
        }
        let (mut verdict, mut guards, mut failure) = (Verdict::Unknown, Vec::new(), None);
        let flow = flow.map(|test| {
            let facts = self.facts_about(compared);
            let Some(decision) = decide(&mut self.place.guards, facts, &test) else { return test };
            verdict = Verdict::of(Some(decision.value));
            guards = decision.because.into_iter().flatten().collect();
            Formula::Constant(decision.value)
        });
        if let Err(Stop::Fail(cause)) = &flow {
            (verdict, failure) = (Verdict::Error, Some((**cause).clone()));
        }
        let mut values = Vec::new();
        if verdict != Verdict::Unknown && !self.facts.conditions.contains_key(&word.start) {
            for (name, read, origin) in reads.iter().take(MOST_REASONS) {
                let reason = (*origin, format!("`{name}` is {}", self.describe(read)));
                if !values.contains(&reason) {
                    values.push(reason);
                }
            }
        }
        let absent = reads.iter().find_map(|(_, read, _)| match read {
            Read::IsUnset(name) => Some(*name),
            _ => None,
        });
        self.observe(word, Observation { verdict, values, guards, failure, absent });
        flow
    }

    fn condition_formula(
        &mut self,
        word: &'a Word<'a>,
        unbraced: Option<Unbraced>,
    ) -> Flow<Formula> {
        let span = word.inner_span();
        let value = match (&word.role, unbraced) {
            (Role::Expression(expression), _) => self.expression(expression)?,
            (_, Some(Unbraced::Number(value, true))) => {
                return Ok(self.truth(&value, span)?.negated());
            }
            (_, Some(Unbraced::Number(value, false))) => value,
            (_, Some(Unbraced::Other(text))) => self.computed_expression(&text, span)?,
            (_, None) => {
                let text = self.word(word)?;
                self.computed_expression(&text, span)?
            }
        };
        self.truth(&value, span)
    }

    pub(super) fn expr(&mut self, arguments: &'a [Word<'a>]) -> Flow<Value> {
        if let [Word { role: Role::Expression(expression), .. }] = arguments {
            let compared = self.compared.len();
            let value = self.expression(expression)?;
            if self.reads.is_none() {
                self.compared.truncate(compared);
            }
            return Ok(self.result_of(expression, value));
        }
        let values = self.values(arguments)?;
        let text = match self.texts(&values) {
            Some(texts) => {
                self.known(&texts.iter().map(|text| trim(text)).collect::<Vec<_>>().join(" "))
            }
            None => self.unknown(),
        };
        self.computed_expression(&text, arguments.first().map(Word::span).unwrap_or_default())
    }

    /// Evaluates an expression that is itself a value. It may hold any command, unless it is known.
    fn computed_expression(&mut self, text: &Value, span: Span) -> Flow<Value> {
        let is_closed = |text: &&str| !text.contains(['$', '[', '\\']);
        let text = text.text().filter(is_closed).filter(|text| self.spend(text.len()));
        let store = Store::for_text(text.unwrap_or_default());
        let expression = text.and_then(|text| parse_expression(text, self.settings, &store).ok());
        let (Some(text), Some(expression)) = (text, &expression) else {
            self.lose_control();
            return Ok(self.unknown());
        };
        let mut inner = Evaluator::new(text, self.tree, self.settings, self.mode);
        (inner.facts.dialect, inner.sets_precision) = (self.facts.dialect, self.sets_precision);
        (inner.steps_left, inner.defines_functions) = (self.steps_left, self.defines_functions);
        let flow = inner.expression(expression).map(|value| inner.result_of(expression, value));
        self.steps_left = inner.steps_left;
        match flow {
            Ok(value @ Value::Text(_)) => Ok(value),
            Err(Stop::Fail(mut failure)) => {
                failure.span = span;
                Err(Stop::Fail(failure))
            }
            _ => {
                self.lose_control();
                Ok(self.unknown())
            }
        }
    }

    /// What is known of values that were compared with numbers.
    pub(super) fn facts_about(&self, mut compared: Vec<Symbol>) -> Vec<Formula> {
        compared.sort_unstable();
        compared.dedup();
        let fact = |symbol: Symbol| {
            let any = |orderings: &[Ordering], bound: i8| {
                Formula::any(
                    orderings
                        .iter()
                        .map(|&ordering| Formula::compares(symbol, ordering, bound.into())),
                )
            };
            match self.symbols.kind(symbol) {
                Kind::AtLeast(least) => Some(any(&[Ordering::Greater, Ordering::Equal], *least)),
                Kind::OneOf(texts) => {
                    Some(Formula::any(texts.iter().map(|text| Formula::is(symbol, text))))
                }
                kind if self.mode == Mode::Logic || matches!(kind, Kind::Number) => {
                    Some(any(&[Ordering::Less, Ordering::Equal, Ordering::Greater], 0))
                }
                _ => None,
            }
        };
        compared.into_iter().filter_map(fact).collect()
    }

    pub(super) fn observe_unknown(&mut self, word: &Word<'a>) {
        let (values, guards) = (Vec::new(), Vec::new());
        self.observe(
            word,
            Observation { verdict: Verdict::Unknown, values, guards, failure: None, absent: None },
        );
    }

    fn observe(&mut self, word: &Word<'a>, seen: Observation) {
        match self.facts.conditions.entry(word.start) {
            _ if self.is_surveying => {}
            Entry::Vacant(entry) => drop(entry.insert(seen)),
            Entry::Occupied(mut entry) => {
                entry.get_mut().verdict = entry.get().verdict.join(seen.verdict)
            }
        }
    }

    fn describe(&self, read: &Read) -> String {
        let value = match read {
            Read::IsSet => return "set".into(),
            Read::IsUnset(_) => return "not set".into(),
            Read::Holds(value) => value,
        };
        match self.symbols.kind_of(value) {
            Kind::OneOf(texts) => {
                texts.iter().map(|text| self.shown(text)).collect::<Vec<_>>().join(" or ")
            }
            _ => self.shown(value.text().unwrap_or_default()),
        }
    }

    /// A known text as an operand, cut short if it is long.
    pub(super) fn shown(&self, text: &str) -> String {
        const MOST_BYTES: usize = 60;
        match text.get(..MOST_BYTES).filter(|_| text.len() > MOST_BYTES) {
            Some(start) => format!("{start:?}…"),
            None if trim(text) == text && self.facts.dialect.read(text) != Reading::Text => {
                text.into()
            }
            None => format!("{text:?}"),
        }
    }
}

/// The value that a test must have, given the guards and some facts that hold besides.
pub(super) fn decide(
    guards: &mut Guards<Option<Guard>>,
    facts: Vec<Formula>,
    test: &Formula,
) -> Option<Decision<Option<Guard>>> {
    let depth = guards.depth();
    facts.into_iter().for_each(|fact| guards.push(fact, None));
    let decision = guards.decide(test);
    guards.truncate(depth);
    decision
}
