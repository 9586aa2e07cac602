//! A small tableau search for values that make a set of formulas hold.

use std::cell::Cell;
use std::cmp::Ordering;

use smallvec::SmallVec;

use super::{Formula, Symbol, Test};

/// The work after which the search gives up and answers "possible", which is never wrong.
const STEPS: usize = 2_000;

/// A formula and the truth value that it has to take.
pub(super) type Goal<'a> = (&'a Formula, bool);

/// Takes its steps out of `budget`.
pub(super) fn is_possible<'a>(goals: impl Iterator<Item = Goal<'a>>, budget: &Cell<usize>) -> bool {
    let allowed = STEPS.min(budget.get());
    let (choices, assumed) = (SmallVec::new(), SmallVec::new());
    let mut search = Search { goals: goals.collect(), choices, assumed, steps_left: allowed };
    let is_possible = search.solve();
    budget.set(budget.get() - (allowed - search.steps_left));
    is_possible
}

struct Search<'a> {
    goals: SmallVec<[Goal<'a>; 16]>,
    /// Goals that are met when any one of their arms takes the value.
    choices: SmallVec<[(&'a [Formula], bool); 8]>,
    assumed: SmallVec<[Fact<'a>; 8]>,
    steps_left: usize,
}

struct Fact<'a> {
    symbol: Symbol,
    test: &'a Test,
    value: bool,
    /// What this and the earlier comparisons leave of the symbol's values.
    range: Range,
    /// Whether this or an earlier fact of the symbol is true.
    has_truth: bool,
}

/// Each end is a bound and a side of it: `(5.0, Greater)` lies just above 5.
#[derive(Clone, Copy)]
struct Range {
    low: (f64, Ordering),
    high: (f64, Ordering),
    /// Until some comparison holds, the value need not be a number at all.
    is_number: bool,
}

impl Range {
    const WHOLE: Self = Self {
        low: (f64::NEG_INFINITY, Ordering::Less),
        high: (f64::INFINITY, Ordering::Greater),
        is_number: false,
    };

    fn narrowed(self, ordering: Ordering, bound: f64, holds: bool) -> Self {
        let end = (bound, if holds { ordering } else { Ordering::Equal });
        let side = if holds { ordering } else { ordering.reverse() };
        let applies = holds || ordering != Ordering::Equal;
        Self {
            low: if applies && side.is_ge() && end > self.low { end } else { self.low },
            high: if applies && side.is_le() && end < self.high { end } else { self.high },
            is_number: self.is_number || holds,
        }
    }
}

impl<'a> Search<'a> {
    /// Settles every goal that leaves no choice, and then tries the arms of one that does.
    /// The choices that were open before are open again afterwards, so that no arm needs a copy.
    fn solve(&mut self) -> bool {
        while let Some((formula, wanted)) = self.goals.pop() {
            if self.steps_left == 0 {
                return true;
            }
            self.steps_left -= 1;
            match (formula, wanted) {
                (Formula::Constant(value), _) if *value != wanted => return false,
                (Formula::Constant(_), _) => {}
                (Formula::Atom(symbol, test), _) => {
                    if !self.assume(*symbol, test, wanted) {
                        return false;
                    }
                }
                (Formula::Not(inner), _) => self.goals.push((inner, !wanted)),
                (Formula::All(parts), true) | (Formula::Any(parts), false) => {
                    self.goals.extend(parts.iter().map(|part| (part, wanted)))
                }
                (Formula::All(parts) | Formula::Any(parts), _) => {
                    self.choices.push((parts, wanted))
                }
            }
        }
        let Some((arms, wanted)) = self.choices.pop() else { return true };
        let (facts, choices) = (self.assumed.len(), self.choices.len());
        let is_met = arms.iter().any(|arm| {
            self.goals.clear();
            self.goals.push((arm, wanted));
            let is_met = self.solve();
            self.assumed.truncate(facts);
            self.choices.truncate(choices);
            is_met
        });
        self.choices.push((arms, wanted));
        is_met
    }

    /// Adds a fact, and says whether it fits with the earlier ones.
    fn assume(&mut self, symbol: Symbol, test: &'a Test, value: bool) -> bool {
        let earlier = || self.assumed.iter().rev().filter(|fact| fact.symbol == symbol);
        let (mut range, had_truth) =
            earlier().next().map_or((Range::WHOLE, false), |fact| (fact.range, fact.has_truth));
        let contradicts = |fact: &Fact<'_>| fact.value && is_word_and_number(test, fact.test);
        let fits = match *test {
            _ if value && earlier().any(contradicts) => false,
            Test::Compares(ordering, bound) => {
                let was_point = range.is_number && range.low == range.high;
                range = range.narrowed(ordering, bound, value);
                let point = Test::Compares(Ordering::Equal, range.low.0);
                let is_excluded = || {
                    !value && *test == point
                        || !was_point && earlier().any(|fact| !fact.value && *fact.test == point)
                };
                !range.is_number
                    || range.low < range.high
                    || range.low == range.high && !is_excluded()
            }
            // The failed tests of a long chain cannot contradict each other.
            _ if !value && !had_truth => true,
            _ => !earlier().any(|fact| match (test, fact.test) {
                _ if test == fact.test => value != fact.value,
                (Test::Is(_), Test::Is(_)) => value && fact.value,
                _ => false,
            }),
        };
        self.assumed.push(Fact { symbol, test, value, range, has_truth: had_truth || value });
        fits
    }
}

/// Whether one test finds a number, and the other a text that no language reads as one.
fn is_word_and_number(one: &Test, other: &Test) -> bool {
    let ((Test::Is(text), Test::Compares(Ordering::Equal, _))
    | (Test::Compares(Ordering::Equal, _), Test::Is(text))) = (one, other)
    else {
        return false;
    };
    let mut threes = text.as_bytes().windows(3);
    !text.contains(char::is_numeric) && !threes.any(|it| it.eq_ignore_ascii_case(b"inf"))
}
