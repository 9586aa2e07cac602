//! Names for unknown text, what is known about each, and comparison in spite of them.

use std::cell::Cell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::value::Value;
use crate::languages::make::syntax::words;
use crate::logic::{Formula, Symbol};

/// The most cases that one value, or one set of operands, is split into.
const MOST_CASES: usize = 24;
/// Larger values are not split, since every case is a copy.
const LARGEST_SPLIT: usize = 4096;

/// What is known about a stretch of unknown text.
#[derive(Clone, Debug)]
pub(super) enum Shape {
    Any,
    /// It holds at least one word.
    Filled,
    /// The result of a search, which its author expects to be empty at times.
    Sought,
    /// A search whose results are among these words.
    Among(Rc<str>),
    OneOf(Rc<[Value]>),
}

/// How a text was computed. The same key always gives the same text.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Key {
    pub operation: &'static str,
    pub operands: Vec<Value>,
    /// The states of the variables that the text may also depend on.
    pub stamps: [u32; 3],
}

impl Key {
    pub fn pure(operation: &'static str, operands: Vec<Value>) -> Self {
        Self { operation, operands, stamps: [0; 3] }
    }

    pub fn with(mut self, operands: &[Value]) -> Self {
        self.operands.extend_from_slice(operands);
        self
    }
}

#[derive(Default)]
pub(super) struct Symbols {
    by_key: FxHashMap<Key, Symbol>,
    shapes: Vec<Shape>,
    /// For the result of a search, a statement under which it finds something.
    finds_when: FxHashMap<Symbol, Formula>,
    bytes_copied: Cell<usize>,
}

impl Symbols {
    /// The work done since the last call, for the evaluator's budget.
    pub fn take_bytes_copied(&self) -> usize {
        self.bytes_copied.take()
    }

    fn charge<'a>(&self, values: impl IntoIterator<Item = &'a Value>) {
        let bytes: usize = values.into_iter().map(|value| value.size() + size_of::<Symbol>()).sum();
        self.bytes_copied.update(|earlier| earlier + bytes);
    }

    /// Text that is related to no other.
    pub fn fresh(&mut self, shape: Shape) -> Value {
        Value::hole(self.add(shape))
    }

    pub fn named(&mut self, key: Key, shape: Shape) -> Value {
        Value::hole(self.symbol(key, shape))
    }

    pub fn symbol(&mut self, key: Key, shape: Shape) -> Symbol {
        self.charge(&key.operands);
        if let Some(symbol) = self.by_key.get(&key) {
            return *symbol;
        }
        let symbol = self.add(shape);
        self.by_key.insert(key, symbol);
        symbol
    }

    fn add(&mut self, shape: Shape) -> Symbol {
        self.shapes.push(shape);
        Symbol(self.shapes.len() as u32 - 1)
    }

    fn shape(&self, symbol: Symbol) -> &Shape {
        &self.shapes[symbol.0 as usize]
    }

    /// Notes that a search is not empty when some unknown text is one of these words.
    pub fn note_search(&mut self, result: Symbol, text: Symbol, sought: &str) {
        let sought = words(sought).filter(|word| !word.contains(['%', '\\'])).take(MOST_CASES);
        self.finds_when.insert(result, Formula::any(sought.map(|word| Formula::is(text, word))));
    }

    /// Text that is one of the candidates.
    pub fn one_of(&mut self, key: Key, mut candidates: Vec<Value>) -> Value {
        if candidates.windows(2).all(|pair| pair[0] == pair[1]) {
            return candidates.pop().unwrap_or_default();
        }
        let mut cases: Vec<Value> = Vec::new();
        let mut are_filled = true;
        for case in candidates.iter().flat_map(|candidate| self.cases_of(candidate)) {
            are_filled = are_filled && self.is_filled(&case);
            if cases.len() <= MOST_CASES && !cases.contains(&case) {
                cases.push(case);
            }
        }
        if cases.len() > MOST_CASES {
            cases.truncate(MOST_CASES - 1);
            cases.push(self.fresh(if are_filled { Shape::Filled } else { Shape::Any }));
        }
        self.named(key, Shape::OneOf(cases.into()))
    }

    pub fn cases_of(&self, value: &Value) -> Vec<Value> {
        if !self.has_cases(value) {
            self.charge([value]);
            return vec![value.clone()];
        }
        self.cases(std::slice::from_ref(value)).into_iter().flatten().collect()
    }

    fn has_cases(&self, value: &Value) -> bool {
        value.symbols().any(|symbol| matches!(self.shape(symbol), Shape::OneOf(_)))
    }

    /// Every combination that the values can take, as far as there are few.
    pub fn cases(&self, values: &[Value]) -> Vec<Vec<Value>> {
        let mut cases = vec![values.to_vec()];
        self.charge(values);
        if values.iter().map(Value::size).sum::<usize>() > LARGEST_SPLIT {
            return cases;
        }
        let mut symbols: Vec<Symbol> = values.iter().flat_map(Value::symbols).collect();
        symbols.sort_unstable();
        symbols.dedup();
        for symbol in symbols {
            let Shape::OneOf(candidates) = self.shape(symbol) else { continue };
            let uses =
                values.iter().flat_map(Value::symbols).filter(|used| *used == symbol).count();
            let is_large = candidates.iter().any(|case| case.size() * uses > LARGEST_SPLIT);
            if is_large || cases.len() * candidates.len() > MOST_CASES {
                continue;
            }
            let split = |case: &Vec<Value>, candidate| {
                case.iter().map(|value| value.substituted(symbol, candidate)).collect()
            };
            cases = cases
                .iter()
                .flat_map(|case| candidates.iter().map(move |candidate| split(case, candidate)))
                .collect();
            self.charge(cases.iter().flatten());
        }
        cases
    }

    /// Whether the value holds a word in every run.
    pub fn is_filled(&self, value: &Value) -> bool {
        value.has_words() || value.symbols().any(|symbol| self.is_filled_symbol(symbol))
    }

    fn is_filled_symbol(&self, symbol: Symbol) -> bool {
        let is_plainly_filled = |symbol| matches!(self.shape(symbol), Shape::Filled);
        match self.shape(symbol) {
            Shape::OneOf(cases) => {
                cases.iter().all(|case| case.has_words() || case.symbols().any(is_plainly_filled))
            }
            _ => is_plainly_filled(symbol),
        }
    }

    /// Whether the script itself shows that the value is sometimes without words.
    pub fn is_often_empty(&self, value: &Value) -> bool {
        let is_sought = |symbol| matches!(self.shape(symbol), Shape::Sought | Shape::Among(_));
        self.cases_of(value).iter().any(|case| !case.has_words() && case.symbols().all(is_sought))
    }

    /// Whether the value is empty, if that is the same in every run.
    pub fn is_empty(&self, value: &Value) -> Option<bool> {
        self.are_equal(value, &Value::default())
    }

    /// Whether two values are equal, if that is the same in every run.
    pub fn are_equal(&self, left: &Value, right: &Value) -> Option<bool> {
        self.are_plainly_equal(left, right).or_else(|| {
            if !self.has_cases(left) && !self.has_cases(right) {
                return None;
            }
            let cases = self.cases(&[left.clone(), right.clone()]);
            let mut answers = cases.iter().map(|case| self.are_plainly_equal(&case[0], &case[1]));
            let first = answers.next()??;
            answers.all(|answer| answer == Some(first)).then_some(first)
        })
    }

    fn are_plainly_equal(&self, left: &Value, right: &Value) -> Option<bool> {
        if left == right {
            return Some(true);
        }
        let may_be_equal = match (left.known(), right.known()) {
            (Some(_), Some(_)) => false,
            (Some(text), None) => self.may_be(right, text),
            (None, Some(text)) => self.may_be(left, text),
            (None, None) => {
                (left.head().starts_with(right.head()) || right.head().starts_with(left.head()))
                    && (left.tail().ends_with(right.tail()) || right.tail().ends_with(left.tail()))
            }
        };
        (!may_be_equal).then_some(false)
    }

    /// Whether a value with unknown stretches can turn out to be this text.
    fn may_be(&self, value: &Value, text: &str) -> bool {
        if let Some(Shape::Among(allowed)) = value.as_symbol().map(|symbol| self.shape(symbol)) {
            return words(text).take(MOST_CASES).all(|word| words(allowed).any(|it| it == word));
        }
        if self.is_filled(value) && words(text).next().is_none() {
            return false;
        }
        let mut rest = text;
        text.starts_with(value.head())
            && text.ends_with(value.tail())
            && value.segments().all(|segment| {
                rest.find(segment).inspect(|found| rest = &rest[found + segment.len()..]).is_some()
            })
    }

    /// The statement that two values are equal.
    pub fn equality(&mut self, left: &Value, right: &Value) -> Formula {
        if let Some(answer) = self.are_equal(left, right) {
            return Formula::Constant(answer);
        }
        let (value, text) = match (left.known(), right.known()) {
            (Some(text), _) => (right, text),
            (_, Some(text)) => (left, text),
            (None, None) => {
                let mut pair = vec![left.clone(), right.clone()];
                pair.sort_by_key(|side| side.symbols().next());
                return Formula::holds(self.symbol(Key::pure("equal", pair), Shape::Any));
            }
        };
        let core = text.strip_prefix(value.head()).and_then(|rest| rest.strip_suffix(value.tail()));
        let mut symbols = value.symbols();
        match (symbols.next(), symbols.next(), core) {
            (Some(symbol), None, Some(core)) => {
                let finds = self.finds_when.get(&symbol).filter(|_| core.is_empty());
                let is_core = Formula::is(symbol, core);
                Formula::all(finds.map(Formula::negated).into_iter().chain([is_core]))
            }
            _ => Formula::is(self.symbol(Key::pure("text", vec![value.clone()]), Shape::Any), text),
        }
    }
}
