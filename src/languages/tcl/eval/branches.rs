//! `if` and `switch`.

use super::frame::Fork;
use super::value::{Kind, Value};
use super::{Evaluator, Flow, Guard, Stop, strings};
use crate::languages::tcl::syntax::{Command, If, Matching, Operator, Switch, Word};
use crate::logic::Formula;
use crate::text::source::Span;

/// The branches of one command that have been run so far.
struct Branches<'a> {
    /// `None` until a test is unknown.
    fork: Option<Fork<'a>>,
    /// How many guards still hold after the command: the earlier ones, and the failed tests of
    /// the first branches if none of those goes on.
    lasting_guards: usize,
    live: usize,
    /// The test of the first branch that goes on.
    first_live: Option<(Formula, Guard)>,
}

impl<'a> Evaluator<'a> {
    pub(super) fn conditional(&mut self, command: &'a Command<'a>, chain: &'a If) -> Flow {
        let words = command.words;
        let mut substituted = self.unbraced_conditions(command)?.into_iter();
        let mut branches = self.branches();
        for clause in &chain.clauses {
            let body = &words[clause.body];
            let Some(condition) = clause.condition.map(|index| &words[index]) else {
                return self.last_branch(branches, |evaluator| evaluator.body(body));
            };
            let unbraced = if condition.parts.is_empty() { None } else { substituted.next() };
            match self.condition(condition, unbraced) {
                Err(stop) => return self.last_branch(branches, |_| Err(stop)),
                Ok(Formula::Constant(false)) => {}
                Ok(Formula::Constant(true)) => {
                    return self.last_branch(branches, |evaluator| evaluator.body(body));
                }
                Ok(test) => self.branch(&mut branches, test, condition.inner_span(), body),
            }
        }
        self.last_branch(branches, |_| Ok(()))
    }

    pub(super) fn switch(&mut self, command: &'a Command<'a>, switch: &'a Switch) -> Flow {
        let arms = switch.arms(command);
        let is_plain = |word: &Word<'_>| !word.substitutes();
        let writes_matches = command.words[1..switch.subject]
            .iter()
            .any(|word| word.inner().starts_with("-m") || word.inner().starts_with("-i"));
        if arms.is_empty() || writes_matches || !arms.iter().all(is_plain) {
            return self.unmodelled(command);
        }
        let subject = self.word(&command.words[switch.subject])?;
        let mut branches = self.branches();
        let mut tests = Vec::new();
        for (index, arm) in arms.chunks_exact(2).enumerate() {
            let (pattern, body) = (&arm[0], &arm[1]);
            let is_default = pattern.literal() == Some("default") && 2 * index + 2 == arms.len();
            tests.push(match is_default {
                true => Formula::Constant(true),
                false => {
                    // Beside another pattern for the same body, one that cannot match does no harm.
                    let is_alone = tests.is_empty() && body.text != "-";
                    let span = is_alone.then(|| command.words[switch.subject].span());
                    self.matches((&subject, span), pattern, switch.matching)?
                }
            });
            if body.literal() == Some("-") {
                continue;
            }
            match Formula::any(tests.drain(..)) {
                Formula::Constant(false) => {}
                Formula::Constant(true) => {
                    return self.last_branch(branches, |evaluator| evaluator.body(body));
                }
                test => self.branch(&mut branches, test, pattern.span(), body),
            }
        }
        self.last_branch(branches, |_| Ok(()))
    }

    fn matches(
        &mut self,
        (subject, span): (&Value, Option<Span>),
        word: &'a Word<'a>,
        matching: Matching,
    ) -> Flow<Formula> {
        let pattern = self.word(word)?;
        let is_plain = pattern.text().is_some_and(|text| !text.contains(['*', '?', '[', '\\']));
        if matching == Matching::Exact || matching == Matching::Glob && is_plain {
            if let Some((span, text)) = span.zip(pattern.text()) {
                self.note_fit(Operator::TextEqual, (subject, span), (text, word.span()));
            }
            return Ok(self.same_text(subject, &pattern));
        }
        let operands = [pattern, subject.clone()];
        let texts = self.texts(&operands).filter(|_| matching == Matching::Glob);
        Ok(match texts.and_then(|texts| strings::glob_match(texts[0], texts[1])) {
            Some(is_match) => Formula::Constant(is_match),
            None => Formula::holds(self.symbols.fresh(Kind::Any)),
        })
    }

    fn branches(&self) -> Branches<'a> {
        Branches {
            fork: None,
            lasting_guards: self.place.guards.depth(),
            live: 0,
            first_live: None,
        }
    }

    /// Runs a body whose test is unknown, and goes on as if the test had failed.
    fn branch(
        &mut self,
        branches: &mut Branches<'a>,
        test: Formula,
        span: Span,
        body: &'a Word<'a>,
    ) {
        let (depth, guard) = (self.place.guards.depth(), Guard { span, holds: true });
        self.place.guards.push(test.clone(), Some(guard));
        let is_live = self.path(branches, |evaluator| evaluator.body(body));
        self.place.guards.truncate(depth);
        self.place.guards.push(test.negated(), Some(Guard { span, holds: false }));
        if branches.live == 0 {
            branches.lasting_guards = self.place.guards.depth();
        } else if is_live && branches.live == 1 {
            branches.first_live = Some((test, guard));
        }
    }

    /// Runs one path of the fork, and says whether it goes on after the command.
    fn path(&mut self, branches: &mut Branches<'a>, run: impl FnOnce(&mut Self) -> Flow) -> bool {
        let fork = branches.fork.get_or_insert_with(|| self.place.frame.fork());
        let start = self.place.frame.enter();
        let flow = run(self);
        self.place.may_have_jumped |= matches!(flow, Err(Stop::Break | Stop::Continue));
        self.place.frame.leave(fork, start, flow.is_ok(), &mut self.symbols);
        branches.live += usize::from(flow.is_ok());
        flow.is_ok()
    }

    /// Runs what happens when every unknown test has failed, and joins the paths.
    fn last_branch(
        &mut self,
        mut branches: Branches<'a>,
        run: impl FnOnce(&mut Self) -> Flow,
    ) -> Flow {
        if branches.fork.is_none() {
            return run(self);
        }
        self.path(&mut branches, run);
        if let Some(fork) = branches.fork {
            self.place.frame.join(fork, &mut self.symbols);
        }
        self.place.guards.truncate(branches.lasting_guards);
        match (branches.live, branches.first_live) {
            (0, _) => return Err(Stop::Leave),
            (1, Some((test, guard))) => self.place.guards.push(test, Some(guard)),
            _ => {}
        }
        Ok(())
    }
}
