//! Reasoning over conditions whose parts are unknown: contradiction, tautology, and a test that
//! its guards have already decided.
//!
//! An evaluator gives each unknown value a [`Symbol`], and a new one whenever the value may have
//! changed. What was learnt about a symbol therefore stays true for good.

mod guards;
mod solver;

use std::cmp::Ordering;
use std::rc::Rc;

use smallvec::{SmallVec, smallvec};

pub(crate) use self::guards::{Decision, Guards};

/// From so many operands on, a chain is a list of cases, in which one that comes twice hides none.
pub(crate) const LIST_OF_OPERANDS: usize = 7;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Symbol(pub u32);

type Symbols = SmallVec<[Symbol; 4]>;

/// One fact about one unknown value. Tests of different kinds are independent of each other,
/// except that a plain word equals no number.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Test {
    /// A yes-or-no fact about which nothing else is known.
    Holds,
    /// The value is exactly this text, and so no other.
    Is(Rc<str>),
    /// The value is a number that stands so to this one. For a value that is no number, all
    /// three orderings are false.
    Compares(Ordering, f64),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Formula {
    Constant(bool),
    Atom(Symbol, Test),
    Not(Rc<Formula>),
    All(Rc<[Formula]>),
    Any(Rc<[Formula]>),
}

impl Formula {
    pub fn holds(symbol: Symbol) -> Self {
        Self::Atom(symbol, Test::Holds)
    }

    pub fn is(symbol: Symbol, text: &str) -> Self {
        Self::Atom(symbol, Test::Is(text.into()))
    }

    pub fn compares(symbol: Symbol, ordering: Ordering, bound: f64) -> Self {
        Self::Atom(symbol, Test::Compares(ordering, bound))
    }

    pub fn negated(&self) -> Self {
        match self {
            Self::Constant(value) => Self::Constant(!value),
            Self::Not(inner) => (**inner).clone(),
            other => Self::Not(Rc::new(other.clone())),
        }
    }

    /// Give a long chain its parts at once: a formula's depth is the depth of recursion over it.
    pub fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::combine(parts, true, Self::All)
    }

    pub fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::combine(parts, false, Self::Any)
    }

    fn combine(
        parts: impl IntoIterator<Item = Self>,
        neutral: bool,
        make: fn(Rc<[Self]>) -> Self,
    ) -> Self {
        let mut kept = SmallVec::<[Self; 4]>::new();
        for part in parts {
            match part {
                Self::Constant(value) if value == neutral => {}
                Self::Constant(_) => return part,
                _ => kept.push(part),
            }
        }
        if kept.len() > 1 {
            return make(kept.into_iter().collect());
        }
        kept.pop().unwrap_or(Self::Constant(neutral))
    }

    pub fn constant(&self) -> Option<bool> {
        match self {
            Self::Constant(value) => Some(*value),
            _ => None,
        }
    }

    /// Whether it is one plain fact or its opposite, which by itself may hold or not.
    fn is_plain(&self) -> bool {
        let atom = if let Self::Not(inner) = self { inner } else { self };
        matches!(atom, Self::Atom(_, Test::Holds | Test::Is(_)))
    }

    /// The symbols of the formula, or `None` when it is too large to reason about.
    fn symbols(&self) -> Option<Symbols> {
        const MOST_NODES: usize = 512;
        if let Self::Atom(symbol, _) = if let Self::Not(inner) = self { inner } else { self } {
            return Some(smallvec![*symbol]);
        }
        let mut symbols = Symbols::new();
        let mut pending: SmallVec<[&Self; 8]> = smallvec![self];
        for _ in 0..MOST_NODES {
            match pending.pop() {
                None => {
                    symbols.sort_unstable();
                    symbols.dedup();
                    return Some(symbols);
                }
                Some(Self::Constant(_)) => {}
                Some(Self::Atom(symbol, _)) => symbols.push(*symbol),
                Some(Self::Not(inner)) => pending.push(inner),
                Some(Self::All(parts) | Self::Any(parts)) => {
                    pending.extend(parts.iter().take(MOST_NODES))
                }
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const X: Symbol = Symbol(0);
    const Y: Symbol = Symbol(1);

    fn decide(guards: &[Formula], test: &Formula) -> Option<(bool, Vec<usize>)> {
        let mut stack = Guards::default();
        for (index, guard) in guards.iter().enumerate() {
            stack.push(guard.clone(), index);
        }
        stack.decide(test).map(|decision| (decision.value, decision.because))
    }

    #[test]
    fn a_value_differs_from_one_of_two_texts() {
        let test = Formula::any([Formula::is(X, "a").negated(), Formula::is(X, "b").negated()]);
        assert_eq!(decide(&[], &test), Some((true, vec![])));
        let test = Formula::any([Formula::is(X, "a").negated(), Formula::is(Y, "b").negated()]);
        assert_eq!(decide(&[], &test), None);
    }

    #[test]
    fn a_word_equals_no_number() {
        let one = [Formula::compares(X, Ordering::Equal, 1.0)];
        assert_eq!(decide(&one, &Formula::is(X, "end")), Some((false, vec![0])));
        assert_eq!(decide(&one, &Formula::is(X, "0x1")), None);
        assert_eq!(decide(&[one[0].negated()], &Formula::is(X, "end")), None);
    }

    #[test]
    fn only_the_guards_that_matter_are_blamed() {
        let (x, y) = (Formula::holds(X), Formula::holds(Y));
        let guards =
            [Formula::any([x.clone(), y.clone()]), Formula::is(X, "a").negated(), y.negated()];
        assert_eq!(decide(&guards, &x), Some((true, vec![0, 2])));
    }

    #[test]
    fn every_arm_of_a_choice_meets_the_other_choices() {
        let (x, y) = (Formula::holds(X), Formula::holds(Y));
        let either = |a: &Formula, b: &Formula| Formula::any([a.clone(), b.clone()]);
        let guards = [either(&x, &y), either(&x.negated(), &y), either(&x, &y.negated())];
        let both = Formula::all([x, y]);
        assert_eq!(decide(&guards, &both), Some((true, vec![0, 1, 2])));
        assert_eq!(decide(&guards[1..], &both), None);
    }

    #[test]
    fn ranges_cover_each_other() {
        let above = |bound| Formula::compares(X, Ordering::Greater, bound);
        assert_eq!(decide(&[above(5.0).negated()], &above(9.0)), Some((false, vec![0])));
        assert_eq!(decide(&[above(9.0).negated()], &above(5.0)), None);
        assert_eq!(decide(&[above(5.0)], &Formula::compares(X, Ordering::Less, 6.0)), None);
    }

    #[test]
    fn a_range_of_one_point_can_be_excluded() {
        let [below, at, above] = [Ordering::Less, Ordering::Equal, Ordering::Greater]
            .map(|ordering| Formula::compares(X, ordering, 5.0));
        let positive = Formula::compares(X, Ordering::Greater, 0.0);
        let guards = [positive, below.negated(), above.negated()];
        assert_eq!(decide(&guards, &at), Some((true, vec![0, 1, 2])));
        assert_eq!(decide(&guards[1..], &at), None);
    }

    #[test]
    fn a_value_may_be_no_number() {
        let orderings = [Ordering::Less, Ordering::Equal, Ordering::Greater];
        assert_eq!(
            decide(
                &[],
                &Formula::any(orderings.map(|ordering| Formula::compares(X, ordering, 0.0)))
            ),
            None
        );
    }
}
