//! What is known to hold on the path to a test.

use std::cell::Cell;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::solver::is_possible;
use super::{Formula, Symbol, Symbols, Test};
use crate::text::limits;

/// The most guards that one question consults. The bound keeps a long chain of branches linear.
const MOST_CONSULTED: usize = 96;

/// A stack of formulas that hold, each with a tag that says where it came from.
pub(crate) struct Guards<Tag> {
    stack: Vec<(Formula, Symbols, Tag)>,
    by_symbol: FxHashMap<Symbol, SmallVec<[usize; 2]>>,
    /// What the solver may still spend. Each question adds to it, and the evaluator's own budget
    /// bounds the questions.
    solver_steps: Cell<usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct Decision<Tag> {
    pub value: bool,
    /// The guards that the value rests on, outermost first. None means that the test decides
    /// itself.
    pub because: Vec<Tag>,
}

impl<Tag> Default for Guards<Tag> {
    fn default() -> Self {
        Self {
            stack: Vec::new(),
            by_symbol: FxHashMap::default(),
            solver_steps: Cell::new(limits::SOLVER_STEPS_AT_FIRST),
        }
    }
}

impl<Tag: Clone> Guards<Tag> {
    pub fn push(&mut self, formula: Formula, tag: Tag) {
        let symbols = formula.symbols().unwrap_or_default();
        for symbol in &symbols {
            self.by_symbol.entry(*symbol).or_default().push(self.stack.len());
        }
        self.stack.push((formula, symbols, tag));
    }

    pub fn depth(&self) -> usize {
        self.stack.len()
    }

    /// Drops the guards pushed since the stack had this depth.
    pub fn truncate(&mut self, depth: usize) {
        for (_, symbols, _) in self.stack.drain(depth.min(self.stack.len())..) {
            for symbol in symbols {
                self.by_symbol.get_mut(&symbol).and_then(SmallVec::pop);
            }
        }
    }

    /// Whether any guard says something about the symbol.
    pub fn mentions(&self, symbol: Symbol) -> bool {
        self.by_symbol.get(&symbol).is_some_and(|guards| !guards.is_empty())
    }

    /// The texts that the innermost guards on a symbol say it may be, so that an evaluator can
    /// try a test on each.
    pub fn candidate_texts(&self, symbol: Symbol) -> Vec<Rc<str>> {
        const MOST: usize = 8;
        let guards = self.by_symbol.get(&symbol).into_iter().flatten().rev().take(MOST);
        let mut pending: Vec<_> = guards.map(|&index| (&self.stack[index].0, true)).collect();
        let mut texts = Vec::new();
        while let Some((formula, is_positive)) = pending.pop().filter(|_| texts.len() < MOST) {
            match formula {
                Formula::Atom(other, Test::Is(text))
                    if *other == symbol && is_positive && !texts.contains(text) =>
                {
                    texts.push(text.clone())
                }
                Formula::Not(inner) => pending.push((inner, !is_positive)),
                Formula::All(parts) | Formula::Any(parts) => {
                    pending.extend(parts.iter().map(|part| (part, is_positive)))
                }
                Formula::Atom(..) | Formula::Constant(_) => {}
            }
        }
        texts
    }

    /// The value that a test must have here, if there is only one.
    pub fn decide(&self, test: &Formula) -> Option<Decision<Tag>> {
        if let Some(value) = test.constant() {
            return Some(Decision { value, because: Vec::new() });
        }
        let mut relevant = self.related_to(test.symbols()?);
        self.solver_steps.update(|steps| steps + limits::SOLVER_STEPS_PER_QUESTION);
        if relevant.is_empty() && test.is_plain() {
            return None;
        }
        let forces = |guards: &[usize], value: bool| {
            let goals = guards.iter().map(|&index| (&self.stack[index].0, true));
            !is_possible(goals.chain([(test, !value)]), &self.solver_steps)
        };
        let value = [false, true].into_iter().find(|&value| forces(&relevant, value))?;
        // Halving first finds a lone culprit in a long chain without trying every guard.
        let mut chunk = relevant.len();
        while chunk > 0 && self.solver_steps.get() > 0 {
            let mut start = 0;
            while start < relevant.len() {
                let end = (start + chunk).min(relevant.len());
                let rest = [&relevant[..start], &relevant[end..]].concat();
                if forces(&rest, value) {
                    relevant = rest;
                } else {
                    start = end;
                }
            }
            chunk /= 2;
        }
        let because = relevant.into_iter().map(|index| self.stack[index].2.clone()).collect();
        Some(Decision { value, because })
    }

    /// The innermost guards that share a symbol with the test, directly or through each other.
    fn related_to(&self, mut symbols: Symbols) -> Vec<usize> {
        let mut found = Vec::new();
        let mut next = 0;
        while let Some(symbol) = symbols.get(next).filter(|_| next < 4 * MOST_CONSULTED) {
            next += 1;
            for &index in self.by_symbol.get(symbol).into_iter().flatten().rev() {
                if found.len() == MOST_CONSULTED {
                    break;
                }
                if found.contains(&index) {
                    continue;
                }
                found.push(index);
                for symbol in &self.stack[index].1 {
                    if !symbols.contains(symbol) {
                        symbols.push(*symbol);
                    }
                }
            }
        }
        found.sort_unstable();
        found
    }
}
