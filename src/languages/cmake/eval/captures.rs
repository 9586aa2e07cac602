//! `CMAKE_MATCH_0` to `CMAKE_MATCH_9`, which every regular expression rewrites.

use super::Evaluator;
use super::value::{Origin, Value};
use crate::languages::cmake::builtins::regex::Captures;
use crate::languages::cmake::builtins::variables::{CAPTURE_COUNT, CAPTURES};
use crate::text::source::Span;

const PREFIX: &str = "CMAKE_MATCH_";
const COUNT_BIT: u16 = 1 << CAPTURES.len();

/// One bit for each capture that the text names. The others are not worth keeping up to date.
pub(super) fn mentioned(text: &str) -> u16 {
    memchr::memmem::find_iter(text.as_bytes(), PREFIX).fold(0, |bits, start| {
        match text.as_bytes().get(start + PREFIX.len()) {
            Some(digit @ b'0'..=b'9') => bits | COUNT_BIT | 1 << (digit - b'0'),
            _ => u16::MAX,
        }
    })
}

pub(super) fn is_untracked(name: &str, tracked: u16) -> bool {
    match name.strip_prefix(PREFIX).map(str::as_bytes) {
        Some([digit @ b'0'..=b'9']) => tracked & 1 << (digit - b'0') == 0,
        Some(b"COUNT") => tracked == 0,
        _ => false,
    }
}

/// One use of a regular expression.
#[derive(Default)]
pub(super) struct Search<'t> {
    pub place: Span,
    /// `None` when the expression is not known.
    pub groups: Option<usize>,
    /// The text and its match, when they are known.
    pub result: Option<(&'t str, Option<Captures>)>,
    /// Whether it may fail in a condition that holds all the same, as after `OR`.
    pub is_optional: bool,
}

impl Evaluator<'_> {
    pub(super) fn forget_captures(&mut self) {
        self.store_captures(&Search { place: self.here, ..Search::default() });
    }

    /// CMake empties the captures up to the last count, and then sets those that matched text.
    pub(super) fn store_captures(&mut self, search: &Search<'_>) {
        let (tracked, place) = (self.tracked_captures, Some(search.place));
        if tracked == 0 {
            return;
        }
        let old_count = self.store.read(CAPTURE_COUNT);
        let last_cleared =
            old_count.only().map(|count| count.map(|count| count.parse().unwrap_or(0)));
        let matched = |group: usize| {
            let (text, captures) = search.result.as_ref()?;
            let range = captures.as_ref()?[group].clone().filter(|range| !range.is_empty())?;
            Some(text.get(range).map_or(Value::some_text(Origin::Plain, place), |text| {
                Value::exactly(Some(text), place)
            }))
        };
        for (group, name) in
            CAPTURES.iter().enumerate().filter(|(group, _)| tracked & 1 << group != 0)
        {
            let old = self.store.read(name);
            let new = match (matched(group), last_cleared, old.only()) {
                (Some(value), _, _) => value,
                (None, Some(last), Some(text)) if search.result.is_some() => {
                    let is_cleared = last.is_some_and(|last: usize| group <= last);
                    Value::exactly(text.map(|text| if is_cleared { "" } else { text }), place)
                }
                _ => Value::unknown(Origin::Plain, place),
            };
            let is_lost = |groups: usize| {
                group > groups
                    || (search.is_optional
                        && matched(group).is_none()
                        && old.place.is_some_and(|earlier| self.here.contains(earlier.start)))
            };
            let origin = match (search.groups.filter(|_| group > 0), &old.origin, old.place) {
                (Some(groups), Origin::Capture, Some(earlier)) if is_lost(groups) => {
                    Origin::ClearedCapture(earlier)
                }
                (Some(groups), Origin::ClearedCapture(earlier), _) if is_lost(groups) => {
                    Origin::ClearedCapture(*earlier)
                }
                (Some(groups), _, _) if group <= groups => Origin::Capture,
                _ => Origin::Plain,
            };
            self.store.set_local(name, new.with(|value| value.origin = origin));
        }
        let count = match (&search.result, last_cleared) {
            (Some((_, Some(_))), _) => Value::exactly(
                Some(
                    &(0..CAPTURES.len())
                        .rfind(|&group| matched(group).is_some())
                        .map_or(String::new(), |last| last.to_string()),
                ),
                place,
            ),
            (Some((_, None)), Some(last)) => Value::exactly(last.map(|_| "0"), place),
            _ => Value::unknown(Origin::Plain, place),
        };
        self.store.set_local(CAPTURE_COUNT, count);
    }
}
