//! What a variable may hold.

use std::cell::Cell;
use std::ops::Deref;
use std::rc::Rc;

use smallvec::SmallVec;

use crate::logic::Symbol;
use crate::text::limits;
use crate::text::source::Span;

/// The most texts that a value keeps apart.
pub(in crate::languages::cmake) const MOST_TEXTS: usize = 8;

#[derive(Clone, Debug)]
pub(in crate::languages::cmake) struct Value(Rc<Possibilities>);

#[derive(Clone, Debug)]
pub(in crate::languages::cmake) struct Possibilities {
    /// Texts that it is seen to take. Beside `may_be_other` they prove nothing, but rules cite
    /// them as evidence.
    pub texts: SmallVec<[Known; 1]>,
    pub may_be_unset: bool,
    pub may_be_other: bool,
    /// The same for every copy, so that a guard on one tells about all.
    pub symbol: Symbol,
    pub origin: Origin,
    /// The command that last set it.
    pub place: Option<Span>,
    /// The later command that may have changed it.
    pub forgotten_at: Option<Span>,
    pub absence: Option<Absence>,
    /// The unknown that keeps it from being known, when that is another variable or a fact.
    pub waits_for: Option<Rc<str>>,
    /// Whether a keyword that steers an assignment went into a list that is not known.
    pub may_hold_keyword: bool,
    /// In a project: how a text that is not known starts and ends.
    pub ends: Option<Rc<(String, String)>>,
    /// In a project: the lists, some of them known, that a call's arguments are made of.
    pub parts: Option<Rc<[Value]>>,
}

/// A way in which a variable that is not fully known is seen to end up unset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::languages::cmake) enum Absence {
    /// Only some branches set it.
    Skipped,
    /// `set(x ${y})`, where `y` may be empty.
    Vanished,
    /// `get_property()` of a property that may be missing.
    NoProperty,
}

#[derive(Clone, Debug)]
pub(in crate::languages::cmake) struct Known {
    pub text: Rc<str>,
    pub place: Option<Span>,
}

/// What kind of thing a value is, as far as its source tells.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(in crate::languages::cmake) enum Origin {
    #[default]
    Plain,
    /// The file has not set it.
    Outside,
    /// The file has not set it and no unknown code has run, so only the user can have.
    CommandLine,
    /// `unset()`, or `set()` without a value.
    Removed,
    /// `option()`, or a flag of `cmake_parse_arguments()`.
    Switch,
    CacheEntry,
    Parameter,
    /// A keyword of `cmake_parse_arguments()` that the caller may leave out.
    OptionalArgument,
    List,
    Path,
    /// `find_program()` and its kin.
    Found,
    /// `string(FIND)` or `list(FIND)`.
    Index,
    /// `list(LENGTH)` of this list.
    Length(Rc<str>),
    /// One less than the length of this list.
    LastIndex(Rc<str>),
    /// A condition's tokens, stored by `set()`.
    Expression,
    /// The same within one pair of quotes.
    QuotedExpression,
    /// `string(TOLOWER)`.
    LowerCase,
    /// `string(TOUPPER)`.
    UpperCase,
    /// A group of a regular expression.
    Capture,
    /// A group of the expression at this place, which a later one has cleared.
    ClearedCapture(Span),
    /// The variable of a loop that has ended.
    EndedLoop,
}

pub(super) fn fresh_symbol() -> Symbol {
    thread_local! {
        static NEXT: Cell<u32> = const { Cell::new(0) };
    }
    Symbol(NEXT.replace(NEXT.get().wrapping_add(1)))
}

impl Possibilities {
    /// No possibility yet.
    pub(super) fn none(place: Option<Span>) -> Self {
        Self {
            texts: SmallVec::new(),
            may_be_unset: false,
            may_be_other: false,
            symbol: fresh_symbol(),
            origin: Origin::Plain,
            place,
            forgotten_at: None,
            absence: None,
            waits_for: None,
            may_hold_keyword: false,
            ends: None,
            parts: None,
        }
    }

    /// Adds a text, or with `None` the possibility of being unset.
    pub(super) fn add(&mut self, text: Option<&str>) {
        match text {
            Some(text) => self.add_known(&Known { text: text.into(), place: self.place }),
            None => self.may_be_unset = true,
        }
    }

    fn add_known(&mut self, known: &Known) {
        if self.texts.iter().any(|own| own.text == known.text) {
            return;
        }
        if self.texts.len() == MOST_TEXTS || known.text.len() > limits::VALUE_BYTES {
            self.may_be_other = true;
        } else {
            self.texts.push(known.clone());
        }
    }

    /// Adds everything that `other` may hold when it is set.
    pub(super) fn add_texts_of(&mut self, other: &Self) {
        other.texts.iter().for_each(|known| self.add_known(known));
        self.may_be_other |= other.may_be_other;
        self.may_hold_keyword |= other.may_hold_keyword;
    }

    /// The one thing that it holds: a text, or with `None` nothing.
    pub fn only(&self) -> Option<Option<&str>> {
        match (self.texts.as_slice(), self.may_be_unset, self.may_be_other) {
            ([known], false, false) => Some(Some(&known.text)),
            ([], true, false) => Some(None),
            _ => None,
        }
    }

    /// Each known text, and `None` if it may be unset.
    pub fn cases(&self) -> impl Iterator<Item = Option<&str>> + Clone {
        self.texts.iter().map(|known| Some(&*known.text)).chain(self.may_be_unset.then_some(None))
    }

    /// The cases that the script is seen to produce. An unknown value may always be unset, which
    /// is no evidence that it ever is.
    pub(super) fn seen_cases(&self) -> impl Iterator<Item = Option<&str>> + Clone {
        self.cases()
            .filter(|case| case.is_some() || !self.may_be_other || self.origin == Origin::Removed)
    }

    pub fn is_from_outside(&self) -> bool {
        matches!(self.origin, Origin::Outside | Origin::CommandLine)
    }
}

impl Value {
    pub(super) fn exactly(text: Option<&str>, place: Option<Span>) -> Self {
        let mut value = Possibilities::none(place);
        value.add(text);
        value.into()
    }

    /// Any text, or none.
    pub(super) fn unknown(origin: Origin, place: Option<Span>) -> Self {
        Possibilities {
            may_be_unset: true,
            may_be_other: true,
            origin,
            ..Possibilities::none(place)
        }
        .into()
    }

    /// Any text.
    pub(super) fn some_text(origin: Origin, place: Option<Span>) -> Self {
        Possibilities { may_be_other: true, origin, ..Possibilities::none(place) }.into()
    }

    /// The same value with other remarks.
    pub(super) fn with(mut self, change: impl FnOnce(&mut Possibilities)) -> Self {
        change(Rc::make_mut(&mut self.0));
        self
    }

    /// What is left of the value after a command that may have changed it. Such a command is
    /// often there to fill an empty variable, so emptiness is no longer evidence.
    pub(super) fn forgotten(&self, at: Option<Span>) -> Self {
        let is_default = self.origin == Origin::CacheEntry;
        let texts = self
            .texts
            .iter()
            .filter(|known| is_default || !known.text.is_empty())
            .cloned()
            .collect();
        let origin = match &self.origin {
            Origin::CommandLine | Origin::EndedLoop => Origin::Outside,
            Origin::Removed | Origin::ClearedCapture(_) => Origin::Plain,
            other => other.clone(),
        };
        Possibilities {
            texts,
            may_be_unset: true,
            may_be_other: true,
            origin,
            forgotten_at: at,
            ..Possibilities::none(self.place)
        }
        .into()
    }

    /// A value that may be either.
    pub(super) fn join(&self, other: &Self) -> Self {
        if self.symbol == other.symbol {
            return self.clone();
        }
        let origin = match (&self.origin, &other.origin) {
            (own, theirs) if own == theirs => own.clone(),
            (Origin::List, _) | (_, Origin::List) => Origin::List,
            (Origin::Outside, Origin::CommandLine) | (Origin::CommandLine, Origin::Outside) => {
                Origin::Outside
            }
            _ => Origin::Plain,
        };
        let is_skipped = [(self, other), (other, self)].iter().any(|(untouched, set)| {
            untouched.origin == Origin::CommandLine && set.only().flatten().is_some()
        });
        let mut joined = Possibilities {
            absence: self.absence.or(other.absence).or(is_skipped.then_some(Absence::Skipped)),
            may_be_unset: self.may_be_unset || other.may_be_unset,
            origin,
            forgotten_at: self.forgotten_at.or(other.forgotten_at),
            waits_for: self.waits_for.clone().or_else(|| other.waits_for.clone()),
            ..Possibilities::none(self.place.or(other.place))
        };
        joined.add_texts_of(self);
        joined.add_texts_of(other);
        joined.into()
    }
}

impl From<Possibilities> for Value {
    fn from(possibilities: Possibilities) -> Self {
        Self(Rc::new(possibilities))
    }
}

impl Deref for Value {
    type Target = Possibilities;

    fn deref(&self) -> &Possibilities {
        &self.0
    }
}
