//! Applies several fixes to a text at once.

use std::collections::BTreeMap;

use crate::frontend::diagnostic::{Edit, Fix};
use crate::text::source::Span;

/// Fixes that do not touch each other.
#[derive(Default)]
pub(super) struct Batch<'a> {
    edits: Vec<&'a Edit>,
    /// The end of each edited span, by its start.
    taken: BTreeMap<usize, usize>,
}

impl<'a> Batch<'a> {
    /// Takes a fix, unless it touches one that is taken.
    pub fn offer(&mut self, fix: &'a Fix) -> bool {
        if fix.edits.iter().any(|edit| self.touches(edit.span)) {
            return false;
        }
        for edit in &fix.edits {
            let end = self.taken.entry(edit.span.start).or_default();
            *end = edit.span.end.max(*end);
        }
        self.edits.extend(&fix.edits);
        true
    }

    fn touches(&self, span: Span) -> bool {
        self.taken.range(..=span.end).next_back().is_some_and(|(_, &end)| end >= span.start)
    }

    /// The edited text, or `None` when one fix's own edits overlap or do not fit the text.
    pub fn apply(&mut self, text: &str) -> Option<String> {
        self.edits.sort_by_key(|edit| edit.span);
        let mut edited = String::with_capacity(text.len());
        let mut copied = 0;
        for edit in &self.edits {
            text.get(edit.span.start..edit.span.end)?;
            edited.push_str(text.get(copied..edit.span.start)?);
            edited.push_str(&edit.text);
            copied = edit.span.end;
        }
        edited.push_str(text.get(copied..)?);
        Some(edited)
    }

    /// After [`Batch::apply`], gives the old offset for a new one. New text stands where its edit
    /// began.
    pub fn way_back(&self) -> impl Fn(usize) -> usize + use<> {
        let (mut added, mut removed) = (0, 0);
        let place = |edit: &&Edit| {
            let start = edit.span.start + added - removed;
            added += edit.text.len();
            removed += edit.span.end - edit.span.start;
            (Span::new(start, start + edit.text.len()), edit.span)
        };
        let places: Vec<_> = self.edits.iter().map(place).collect();
        move |offset| match places[..places.partition_point(|(new, _)| new.start <= offset)].last()
        {
            None => offset,
            Some((new, old)) if offset < new.end => old.start,
            Some((new, old)) => old.end + (offset - new.end),
        }
    }
}
