//! Conditions and continued lines that take several lines, and so count as one place.

use std::ops::RangeInclusive;

use crate::frontend::Script;
use crate::languages::Language;

/// The lines of each, in order.
pub(super) struct Statements(Vec<RangeInclusive<usize>>);

impl Statements {
    pub fn of(language: Language, script: Script<'_>) -> Self {
        let source = script.source;
        let rows = language.frontend().fold(script).unwrap_or_default();
        let conditions = rows.iter().map(|row| row.keyword.to(row.condition));
        let mut spans: Vec<_> = conditions
            .map(|span| (source.line(span.start), source.line(span.end)))
            .filter(|(first, last)| first < last)
            .collect();
        let is_continued = |&line: &usize| source.line_span(line).of(&source.text).ends_with('\\');
        spans.extend(
            (1..source.line_starts().len()).filter(is_continued).map(|line| (line, line + 1)),
        );
        spans.sort_unstable();
        let mut merged: Vec<RangeInclusive<usize>> = Vec::new();
        for (first, last) in spans {
            match merged.last_mut().filter(|lines| lines.contains(&first)) {
                Some(lines) => *lines = *lines.start()..=last.max(*lines.end()),
                None => merged.push(first..=last),
            }
        }
        Self(merged)
    }

    /// The first line of the statement that a line belongs to.
    pub fn first_line(&self, line: usize) -> usize {
        let index = self.0.partition_point(|lines| *lines.end() < line);
        self.0.get(index).map_or(line, |lines| line.min(*lines.start()))
    }
}
