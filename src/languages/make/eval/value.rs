//! Text of which some stretches are unknown.

use std::fmt;
use std::hash::{Hash, Hasher};

use compact_str::CompactString;
use smallvec::{SmallVec, smallvec};

use crate::languages::make::syntax::{is_space, trim, words};
use crate::logic::Symbol;
use crate::text::source::Span;

/// Two values are equal when they are the same text in every run.
#[derive(Clone, Debug, Default)]
pub(in crate::languages::make) struct Value {
    text: CompactString,
    /// The unknown stretches, each with its offset in `text`.
    holes: SmallVec<[(usize, Symbol); 1]>,
    /// Where the first known text was written, to blame for a blank. A function's result has no
    /// such place.
    pub first_source: Option<Span>,
    pub last_source: Option<Span>,
}

impl Value {
    pub(super) fn text(text: impl Into<CompactString>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }

    pub(super) fn hole(symbol: Symbol) -> Self {
        Self { holes: smallvec![(0, symbol)], ..Self::default() }
    }

    /// Text that stands so in the script.
    pub(super) fn written(text: &str, source: Span) -> Self {
        Self { first_source: Some(source), last_source: Some(source), ..Self::text(text) }
    }

    pub(super) fn push_text(&mut self, text: &str, source: Span) {
        self.push_from(text, Some(source), Some(source));
    }

    pub(super) fn push(&mut self, other: &Self) {
        let shift = self.text.len();
        self.holes.extend(other.holes.iter().map(|&(offset, symbol)| (offset + shift, symbol)));
        self.push_from(&other.text, other.first_source, other.last_source);
    }

    fn push_from(&mut self, text: &str, first: Option<Span>, last: Option<Span>) {
        if text.is_empty() {
            return;
        }
        if self.text.is_empty() {
            self.first_source = first;
        }
        self.last_source = last;
        self.text.push_str(text);
    }

    /// The whole text, if all of it is known.
    pub fn known(&self) -> Option<&str> {
        self.holes.is_empty().then_some(&self.text)
    }

    /// The known stretches run together.
    pub fn known_parts(&self) -> &str {
        &self.text
    }

    /// The known stretches, one more than there are unknown ones.
    pub(super) fn segments(&self) -> impl Iterator<Item = &str> {
        let offsets = || self.holes.iter().map(|&(offset, _)| offset);
        let starts = std::iter::once(0).chain(offsets());
        starts.zip(offsets().chain([self.text.len()])).map(|(start, end)| &self.text[start..end])
    }

    pub(super) fn symbols(&self) -> impl Iterator<Item = Symbol> {
        self.holes.iter().map(|&(_, symbol)| symbol)
    }

    /// The symbol, if nothing at all is known.
    pub(super) fn as_symbol(&self) -> Option<Symbol> {
        match self.holes.as_slice() {
            [(_, symbol)] if self.text.is_empty() => Some(*symbol),
            _ => None,
        }
    }

    /// The text that it is known to start with.
    pub fn head(&self) -> &str {
        &self.text[..self.holes.first().map_or(self.text.len(), |&(offset, _)| offset)]
    }

    /// The text that it is known to end with.
    pub fn tail(&self) -> &str {
        &self.text[self.holes.last().map_or(0, |&(offset, _)| offset)..]
    }

    /// Whether the known text holds more than white space.
    pub fn has_words(&self) -> bool {
        !trim(&self.text).is_empty()
    }

    /// The words that no unknown stretch touches.
    pub(super) fn whole_words(&self) -> impl Iterator<Item = &str> {
        let last = self.holes.len();
        self.segments().enumerate().flat_map(move |(index, mut segment)| {
            if index > 0 {
                segment = segment.trim_start_matches(|character| !is_space(character));
            }
            if index < last {
                segment = segment.trim_end_matches(|character| !is_space(character));
            }
            words(segment)
        })
    }

    /// Roughly the bytes that a copy takes.
    pub(super) fn size(&self) -> usize {
        self.text.len() + self.holes.len() * size_of::<(usize, Symbol)>()
    }

    pub(super) fn substituted(&self, symbol: Symbol, replacement: &Self) -> Self {
        let mut result = Self::default();
        let mut symbols = self.symbols();
        for segment in self.segments() {
            result.push_from(segment, self.first_source, self.last_source);
            match symbols.next() {
                Some(next) if next == symbol => result.push(replacement),
                Some(next) => result.holes.push((result.text.len(), next)),
                None => {}
            }
        }
        result
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text && self.holes == other.holes
    }
}

impl Eq for Value {}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.text, &self.holes).hash(state);
    }
}

/// Shows each unknown stretch as an ellipsis, and shortens long text.
impl fmt::Display for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MOST_BYTES: usize = 80;
        let shown = self.segments().collect::<Vec<_>>().join("…").replace('\n', "\\n");
        if shown.len() <= MOST_BYTES {
            return formatter.write_str(&shown);
        }
        let head = &shown[..shown.floor_char_boundary(MOST_BYTES / 2)];
        let tail = &shown[shown.floor_char_boundary(shown.len() - MOST_BYTES / 2)..];
        write!(formatter, "{head}[...]{tail}")
    }
}
