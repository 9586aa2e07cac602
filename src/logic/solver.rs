//! A small tableau search for values that make a set of formulas hold.

use std::cmp::Ordering;

use super::{Formula, Symbol, Test};

/// The work after which the search gives up and answers "possible", which is never wrong.
const STEPS: usize = 2_000;

/// A formula and the truth value that it has to take.
pub(super) type Goal<'a> = (&'a Formula, bool);

pub(super) fn is_possible(goals: Vec<Goal<'_>>) -> bool {
    Search { assumed: Vec::new(), steps_left: STEPS }.solve(goals, Vec::new())
}

struct Search<'a> {
    assumed: Vec<(Symbol, &'a Test, bool)>,
    steps_left: usize,
}

impl<'a> Search<'a> {
    /// Settles every goal that leaves no choice, and then tries the arms of one that does.
    fn solve(&mut self, mut goals: Vec<Goal<'a>>, mut choices: Vec<(&'a [Formula], bool)>) -> bool {
        while let Some((formula, wanted)) = goals.pop() {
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
                (Formula::Not(inner), _) => goals.push((inner, !wanted)),
                (Formula::All(parts), true) | (Formula::Any(parts), false) => {
                    goals.extend(parts.iter().map(|part| (part, wanted)))
                }
                (Formula::All(parts) | Formula::Any(parts), _) => choices.push((parts, wanted)),
            }
        }
        let Some((arms, wanted)) = choices.pop() else { return true };
        let mark = self.assumed.len();
        arms.iter().any(|arm| {
            self.assumed.truncate(mark);
            self.solve(vec![(arm, wanted)], choices.clone())
        })
    }

    /// Adds a fact, and says whether it fits with the earlier ones.
    fn assume(&mut self, symbol: Symbol, test: &'a Test, value: bool) -> bool {
        let clashes = self.assumed.iter().any(|&(other_symbol, other, other_value)| {
            other_symbol == symbol
                && match (test, other) {
                    _ if test == other => value != other_value,
                    (Test::Is(_), Test::Is(_)) => value && other_value,
                    _ => false,
                }
        });
        self.assumed.push((symbol, test, value));
        !clashes && (!matches!(test, Test::Compares(..)) || self.some_number_fits(symbol))
    }

    fn some_number_fits(&self, symbol: Symbol) -> bool {
        let comparisons = || {
            self.assumed.iter().filter_map(move |&(other, test, value)| match test {
                Test::Compares(ordering, bound) if other == symbol => {
                    Some((*ordering, *bound, value))
                }
                _ => None,
            })
        };
        if comparisons().all(|(_, _, value)| !value) {
            return true;
        }
        // Between two bounds every real number behaves alike, so it is enough to try each bound
        // and the points just beside it.
        let sides = [Ordering::Equal, Ordering::Less, Ordering::Greater];
        comparisons().any(|(_, point, _)| {
            sides.into_iter().any(|side| {
                comparisons().all(|(ordering, bound, value)| {
                    (point.partial_cmp(&bound).map(|order| order.then(side)) == Some(ordering))
                        == value
                })
            })
        })
    }
}
