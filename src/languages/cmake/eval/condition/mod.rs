//! One condition: its tokens, its formula, and the verdict that follows.

mod chains;
mod choices;
mod comparison;
mod operands;
mod operators;
mod relations;
mod steps;

use std::borrow::Cow;
use std::rc::Rc;

use smallvec::SmallVec;

use self::choices::Choices;
pub(super) use self::relations::OpenSearch;
use super::expand::Expansion;
use super::facts::{Cause, Condition, Guard};
use super::value::{Value, fresh_symbol};
use super::{Evaluator, Purpose};
use crate::frontend::settings::Version;
use crate::frontend::verdict::Verdict;
use crate::languages::cmake::builtins::policy::{Policy, Status};
use crate::languages::cmake::builtins::text::split_arguments;
use crate::languages::cmake::syntax::shape::{Class, Keyword, Shape, keyword};
use crate::languages::cmake::syntax::{Argument, Command, CommandId, Quoting};
use crate::logic::{Formula, Symbol};
use crate::text::source::Span;

/// What makes two unknown things the same: their kind, their text and the values in them.
pub(super) type AtomKey = (&'static str, Box<str>, Vec<Symbol>);

/// The text that stands for "unset" in a formula. No script can write it.
const UNSET: &str = "\0";

/// That a value is this text, or with `None` that it is unset.
pub(super) fn case_formula(symbol: Symbol, case: Option<&str>) -> Formula {
    Formula::is(symbol, case.unwrap_or(UNSET))
}

struct Token<'a> {
    text: Result<Cow<'a, str>, Value>,
    /// Whether CMake takes it for a variable's name or an operator.
    is_bare: bool,
    argument: Argument,
}

/// One way in which a condition can be read and evaluated.
struct Reading<'e, 'a> {
    evaluator: &'e mut Evaluator<'a>,
    choices: &'e mut Choices,
    tokens: Vec<Token<'a>>,
    /// The result of each node of the shape so far.
    results: Vec<Formula>,
    has_or: bool,
    /// Whether a constant such as `0` was written as a truth value.
    has_literal: bool,
    /// Whether it looks at more than variables, such as at files.
    is_volatile: bool,
    may_fail: bool,
    /// The first policy that it had to try both ways.
    doubted_policy: Option<Policy>,
}

enum Ending {
    Value(Formula),
    Error(Span, String),
    Unknown,
}

impl<'a> Evaluator<'a> {
    /// Evaluates and records the condition of an `if`, `elseif` or `while`.
    pub(super) fn condition(&mut self, id: CommandId) -> (Verdict, Formula) {
        let command = &self.file.commands[id];
        self.arrive_at(command);
        self.open_questions.clear();
        let mut record = Condition::new(Verdict::Unknown, self.policies());
        if self.is_linting() && self.is_recording {
            record.seen = self.inspect(command);
            record.is_unguarded = self.guards.depth() == 0;
            record.macro_parameters = self.macro_parameters();
        }
        self.reads = Some(Vec::new());
        let ending = if command.is_broken {
            Ending::Unknown
        } else {
            self.read_every_way(command, &mut record)
        };
        record.reads = self.reads.take().unwrap_or_default();
        let mut formula = Formula::holds(fresh_symbol());
        match ending {
            Ending::Value(value) => {
                formula = value;
                self.decide(&formula, &mut record);
            }
            // Before CMP0130 a malformed `while` is skipped.
            Ending::Error(..)
                if command.builtin == "while"
                    && self.is_new(Policy::WhileErrors) != Some(true)
                    && !self.is_linting() => {}
            Ending::Error(span, cause) => {
                (record.verdict, record.failure) = (Verdict::Error, Some((span, cause)))
            }
            Ending::Unknown => {}
        }
        // The rules go on after an error, to find what else is wrong. In another's file, an error
        // more likely comes of something that was not modelled.
        let verdict =
            if record.verdict == Verdict::Error && (self.is_linting() || !self.unit.is_own) {
                Verdict::Unknown
            } else {
                record.verdict
            };
        self.pass_gate(id, verdict, &record.reads);
        if verdict == Verdict::Unknown {
            record.waits_for = std::mem::take(&mut self.open_questions);
            self.store.blame = record.waits_for.first().cloned();
        }
        if self.is_recording && self.unit.is_own {
            let id = self.unit.first_command + id;
            if let Some(earlier) = self.facts.conditions.remove(&id) {
                record = record.after(earlier);
            }
            self.facts.conditions.insert(id, record);
        }
        (verdict, formula)
    }

    fn decide(&self, formula: &Formula, record: &mut Condition<'a>) {
        let Some(decision) = self.guards.decide(formula) else { return };
        record.verdict = Verdict::of(Some(decision.value));
        if formula.constant().is_none() {
            let guards: Vec<_> =
                decision.because.into_iter().filter(|guard| *guard != Guard::Axiom).collect();
            record.cause = if guards.is_empty() { Cause::Logic } else { Cause::Guards(guards) };
        }
    }

    /// Evaluates under each combination of the versions, policies and values that matter to it.
    fn read_every_way(&mut self, command: &Command, record: &mut Condition<'a>) -> Ending {
        let mut choices = Choices::default();
        let mark = self.store.mark();
        let mut ending = self.read_one_way(command, &mut choices, record);
        if !choices.has_more() {
            self.store.release(mark);
            return ending;
        }
        let mut outcomes = vec![self.store.outcome(&mark)];
        while choices.advance() {
            self.store.roll_back(&mark);
            ending = match (ending, self.read_one_way(command, &mut choices, record)) {
                (Ending::Value(first), Ending::Value(second)) if first == second => {
                    Ending::Value(first)
                }
                (error @ Ending::Error(..), Ending::Error(..)) => error,
                _ => Ending::Unknown,
            };
            outcomes.push(self.store.outcome(&mark));
        }
        self.store.merge(mark, outcomes);
        if choices.has_more() {
            self.forget_captures();
            return Ending::Unknown;
        }
        ending
    }

    fn read_one_way(
        &mut self,
        command: &Command,
        choices: &mut Choices,
        record: &mut Condition<'a>,
    ) -> Ending {
        let mut reading = Reading {
            evaluator: self,
            choices,
            tokens: Vec::new(),
            results: Vec::new(),
            has_or: false,
            has_literal: false,
            is_volatile: false,
            may_fail: false,
            doubted_policy: None,
        };
        let ending = reading.evaluate(command, record);
        let uses_values = !reading.has_literal
            && reading
                .evaluator
                .reads
                .iter()
                .flatten()
                .any(|read| read.value.place.is_some() || !read.value.texts.is_empty());
        if let Some(policy) = reading.doubted_policy
            && reading.evaluator.open_questions.is_empty()
        {
            reading.evaluator.ask(format!("the policy {}", policy.id()).into());
        }
        record.cause = if uses_values { Cause::Values } else { Cause::Literals };
        record.never_changes = !reading.is_volatile && matches!(ending, Ending::Value(_));
        if !matches!(ending, Ending::Value(_)) {
            self.forget_captures();
        }
        ending
    }

    /// The cases of a value that are worth trying a test on.
    pub(super) fn candidate_cases(&self, value: &Value) -> Vec<Option<Rc<str>>> {
        let mut cases: Vec<_> = value
            .texts
            .iter()
            .map(|known| Some(known.text.clone()))
            .chain(value.may_be_unset.then_some(None))
            .collect();
        if value.may_be_other {
            for text in self
                .guards
                .candidate_texts(value.symbol)
                .into_iter()
                .chain(["".into()])
                .filter(|text| &**text != UNSET)
            {
                if !cases.contains(&Some(text.clone())) {
                    cases.push(Some(text));
                }
            }
        }
        cases
    }

    fn atom(&mut self, kind: &'static str, text: &str, symbols: Vec<Symbol>) -> Symbol {
        *self.atoms.entry((kind, text.into(), symbols)).or_insert_with(fresh_symbol)
    }
}

impl<'a> Reading<'_, 'a> {
    fn evaluate(&mut self, command: &Command, record: &mut Condition<'a>) -> Ending {
        let whole = self.evaluator.file.arguments_span(command);
        if let Err(ending) = self.expand(command) {
            return ending;
        }
        if command.builtin == "while" && self.evaluator.file.arguments(command).is_empty() {
            return Ending::Error(command.span(), "`while` needs a condition".into());
        }
        self.evaluator.spend(self.tokens.len() / 2);
        let keywords: SmallVec<[_; 8]> =
            (0..self.tokens.len()).map(|index| self.keyword(index)).collect();
        self.has_or = keywords.iter().flatten().any(|operator| operator.word == "OR");
        let shape = Shape::of(&keywords);
        let has_groups = shape.nodes.iter().any(|node| node.operator.class == Class::Open);
        // CMake 3 forgets an error within parentheses at a later group, or at a policy's warning.
        let may_be_forgotten = |this: &mut Self, is_erased: bool| {
            let policies = this.evaluator.policies();
            !this.evaluator.is_linting()
                && has_groups
                && ((is_erased && this.evaluator.is_at_least(Version(4, 5)) != Some(true))
                    || policies.status(Policy::Constants) != Status::New)
        };
        if let Some(fault) = &shape.fault {
            let is_doubtful = may_be_forgotten(self, fault.is_erased)
                || self.tokens.iter().any(|token| token.is_bare && token.text.is_err())
                || (fault.leftovers.is_empty() && fault.is_erased);
            let cause = if fault.leftovers.is_empty() {
                "a `(` has no `)`"
            } else {
                "words are left over that no operator joins"
            };
            self.write_down(&shape, Some(cause));
            return if is_doubtful { Ending::Unknown } else { Ending::Error(whole, cause.into()) };
        }
        for node in &shape.nodes {
            match self.reduce(node) {
                Ok(result) => self.results.push(result),
                Err(_)
                    if may_be_forgotten(
                        self,
                        shape
                            .nodes
                            .iter()
                            .any(|later| later.operator.class == Class::Open && later.at > node.at),
                    ) =>
                {
                    return Ending::Unknown;
                }
                Err((span, cause)) => {
                    self.write_down(&shape, Some(&cause));
                    return Ending::Error(span, cause);
                }
            }
        }
        let formula = shape.root.map_or(Formula::Constant(false), |root| self.truth(root, true));
        self.write_down(&shape, None);
        if self.evaluator.is_linting() {
            self.review_chains(&shape, record);
        } else if self.may_fail {
            return Ending::Unknown;
        }
        Ending::Value(formula)
    }

    fn expand(&mut self, command: &Command) -> Result<(), Ending> {
        for &argument in self.evaluator.file.arguments(command) {
            let first_read = self.evaluator.reads.as_ref().map_or(0, Vec::len);
            let text = match self.evaluator.expand(argument) {
                Expansion::Invalid(cause) => {
                    return Err(Ending::Error(argument.span, cause.into()));
                }
                Expansion::Text(text) => Ok(text),
                Expansion::Open(value) => Err(self.identified(value, argument, first_read)),
            };
            let is_unquoted = argument.quoting == Quoting::Unquoted;
            // Whatever version it is, it is one word and no name.
            let is_version =
                text.as_ref().is_err_and(|value| self.evaluator.is_cmake_version(value));
            let is_bare = !is_version && (is_unquoted || self.acts_as_bare(&text));
            let text = match text {
                Err(value) if is_bare && !self.evaluator.is_linting() => {
                    Ok(self.choose_text(&value)?)
                }
                other => other,
            };
            match text {
                Ok(text) if is_unquoted && (text.is_empty() || text.contains(';')) => {
                    self.tokens.extend(split_arguments(&text).map(|item| Token {
                        text: Ok(item.into_owned().into()),
                        is_bare,
                        argument,
                    }));
                }
                text => self.tokens.push(Token { text, is_bare, argument }),
            }
        }
        Ok(())
    }

    /// Gives the same text around the same values the same symbol.
    fn identified(&mut self, value: Value, argument: Argument, first_read: usize) -> Value {
        let content = self.evaluator.file.content(argument);
        let parts: Vec<_> = self
            .evaluator
            .reads
            .iter()
            .flatten()
            .skip(first_read)
            .map(|read| read.value.symbol)
            .collect();
        // A reference that left no read, such as one whose name is unknown, has no identity.
        if parts.len() != content.matches('$').count() || parts.is_empty() || content.contains('@')
        {
            self.is_volatile = true;
            return value;
        }
        if let [read] = &self.evaluator.reads.as_deref().unwrap_or_default()[first_read..]
            && content.strip_prefix('$').is_some_and(|rest| {
                *rest == *read.name
                    || rest.strip_prefix('{').and_then(|rest| rest.strip_suffix('}'))
                        == Some(&read.name)
            })
        {
            return read.value.clone();
        }
        if content.match_indices("${").any(|(start, _)| {
            content[start + 2..].split('}').next().is_some_and(|name| name.contains('$'))
        }) {
            self.is_volatile = true;
            return value;
        }
        let symbol = self.evaluator.atom("text", content, parts);
        value.with(|value| value.symbol = symbol)
    }

    /// Whether a quoted argument is looked up as if it had no quotes, as it is before CMP0054.
    fn acts_as_bare(&mut self, text: &Result<Cow<'a, str>, Value>) -> bool {
        if !self.evaluator.is_linting() {
            return !self.is_new(Policy::QuotedArguments);
        }
        let status = self.evaluator.policies().status(Policy::QuotedArguments);
        let store = &self.evaluator.store;
        match text {
            _ if status == Status::New => false,
            Ok(text) => {
                status != Status::Unknown && (store.is_bound(text) || keyword(text).is_some())
            }
            Err(value) => value.texts.iter().any(|known| store.is_bound(&known.text)),
        }
    }

    fn choose_text(&mut self, value: &Value) -> Result<Cow<'a, str>, Ending> {
        let value = self.evaluator.pinned(value.clone());
        let cases: Vec<_> = value.cases().collect();
        if value.may_be_other || cases.is_empty() {
            return Err(Ending::Unknown);
        }
        Ok(cases[self.choices.pick(cases.len())].unwrap_or_default().to_owned().into())
    }

    fn keyword(&mut self, index: usize) -> Keyword {
        let token = &self.tokens[index];
        let operator = keyword(token.text.as_ref().ok().filter(|_| token.is_bare)?)?;
        let is_available = match operator.policy {
            Some(policy) => self.is_new(policy),
            None if let Some(has_it) = self.evaluator.is_at_least(operator.since) => has_it,
            // A word that came out of a variable is hardly meant as an operator that is so new.
            None if self.evaluator.is_linting() => {
                self.evaluator.file.bare(token.argument).is_some()
            }
            None => self.choices.pick(2) == 0,
        };
        is_available.then_some(operator)
    }

    fn is_new(&mut self, policy: Policy) -> bool {
        self.evaluator.is_linting()
            || self.evaluator.is_new(policy).unwrap_or_else(|| {
                self.doubted_policy.get_or_insert(policy);
                self.choices.is_new(policy)
            })
    }

    fn write_down(&mut self, shape: &Shape, error: Option<&str>) {
        if matches!(self.evaluator.purpose, Purpose::Explain(_))
            && self.evaluator.facts.steps.is_empty()
        {
            self.evaluator.facts.steps = self.steps(shape, error);
        }
    }
}
