//! Values, and what is known about the unknown ones.

use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Shape;
use crate::logic::{Formula, Symbol};

/// The most texts that a value is known to be one of.
const MOST_ALTERNATIVES: usize = 8;
/// The most earlier writes to an array that a read looks through.
const MOST_ELEMENTS: usize = 32;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Value {
    /// Always ASCII.
    Text(Rc<str>),
    /// A number that Tcl may spell either so or as its operand was spelt. It lives only inside an
    /// expression.
    Number(Rc<str>),
    Unknown(Symbol),
}

impl Value {
    pub fn text(&self) -> Option<&str> {
        match self {
            Self::Text(text) => Some(text),
            _ => None,
        }
    }
}

/// What a variable holds.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Slot {
    Unset,
    Set(Value),
    /// The value, if the variable is set at all.
    Maybe(Symbol),
}

#[derive(Clone, Debug)]
pub(super) enum Kind {
    Any,
    /// Two digits from `clock format`.
    Padded,
    Shaped(Shape),
    /// A number as Tcl itself writes one.
    Number,
    /// An integer as Tcl itself writes one, that is no less than this.
    AtLeast(i8),
    /// `1` when the formula holds, and else `0`.
    Truth(Formula),
    OneOf(Rc<[Rc<str>]>),
    EmptyArray,
    /// The array `before`, with one element written.
    Array {
        before: Symbol,
        index: Rc<str>,
        element: Slot,
    },
}

pub(super) struct Symbols<'a> {
    kinds: Vec<Kind>,
    results: FxHashMap<(&'a str, Box<[Value]>), Symbol>,
    reads: FxHashMap<(&'a str, u64), Symbol>,
}

impl<'a> Symbols<'a> {
    /// With room for what a script of this length mostly needs.
    pub fn for_script(bytes: usize) -> Self {
        let room = (bytes / 256).min(1024);
        Self {
            kinds: Vec::with_capacity(4 * room),
            results: FxHashMap::with_capacity_and_hasher(room, FxBuildHasher),
            reads: FxHashMap::with_capacity_and_hasher(room, FxBuildHasher),
        }
    }

    pub fn fresh(&mut self, kind: Kind) -> Symbol {
        self.kinds.push(kind);
        Symbol(self.kinds.len() as u32 - 1)
    }

    pub fn unknown(&mut self, kind: Kind) -> Value {
        Value::Unknown(self.fresh(kind))
    }

    /// A `0` or a `1` about which nothing else is known.
    pub fn flag(&self) -> Kind {
        Kind::Truth(Formula::holds(Symbol(self.kinds.len() as u32)))
    }

    /// The result of an operation that depends on nothing but its operands.
    pub fn result(
        &mut self,
        operation: &'a str,
        operands: impl Into<Box<[Value]>>,
        kind: Kind,
    ) -> Symbol {
        let next = Symbol(self.kinds.len() as u32);
        let symbol = *self.results.entry((operation, operands.into())).or_insert(next);
        if symbol == next { self.fresh(kind) } else { symbol }
    }

    /// What a variable has held since a moment after which nothing wrote it.
    pub fn held_since(&mut self, name: &'a str, time: u64) -> Symbol {
        let next = Symbol(self.kinds.len() as u32);
        let symbol = *self.reads.entry((name, time)).or_insert(next);
        if symbol == next { self.fresh(Kind::Any) } else { symbol }
    }

    pub fn kind(&self, symbol: Symbol) -> &Kind {
        &self.kinds[symbol.0 as usize]
    }

    pub fn kind_of(&self, value: &Value) -> &Kind {
        match value {
            Value::Unknown(symbol) => self.kind(*symbol),
            _ => &Kind::Any,
        }
    }

    /// Whether a value is unknown but surely a number as Tcl writes one.
    pub fn is_number(&self, value: &Value) -> bool {
        matches!(self.kind_of(value), Kind::Number | Kind::AtLeast(_) | Kind::Truth(_))
    }

    pub fn element(&mut self, mut array: Symbol, index: &Value) -> Slot {
        for _ in 0..MOST_ELEMENTS {
            match (self.kind(array), index.text()) {
                (Kind::EmptyArray, _) => return Slot::Unset,
                (Kind::Array { index, element, .. }, Some(wanted)) if **index == *wanted => {
                    return element.clone();
                }
                (Kind::Array { before, .. }, Some(_)) => array = *before,
                _ => break,
            }
        }
        Slot::Maybe(self.result("element", [Value::Unknown(array), index.clone()], Kind::Any))
    }

    /// What a variable holds where paths meet that left it so.
    pub fn join(&mut self, left: &Slot, right: &Slot) -> Slot {
        let (left, right) = match (left, right) {
            _ if left == right => return left.clone(),
            (Slot::Set(left), Slot::Set(right)) => (left, right),
            _ => return Slot::Maybe(self.fresh(Kind::Any)),
        };
        let mut texts = self
            .alternatives(left)
            .zip(self.alternatives(right))
            .map(|(left, right)| [left, right].concat());
        texts.iter_mut().for_each(|texts| {
            texts.sort_unstable();
            texts.dedup();
        });
        let kind = match texts {
            Some(texts) if texts.len() <= MOST_ALTERNATIVES => Kind::OneOf(texts.into()),
            _ if self.is_number(left) && self.is_number(right) => Kind::Number,
            _ => Kind::Any,
        };
        Slot::Set(self.unknown(kind))
    }

    /// The texts that a value is known to be one of.
    pub fn alternatives<'v>(&'v self, value: &'v Value) -> Option<&'v [Rc<str>]> {
        match (value, self.kind_of(value)) {
            (Value::Text(text), _) => Some(std::slice::from_ref(text)),
            (_, Kind::OneOf(texts)) => Some(texts),
            _ => None,
        }
    }
}
