//! The few lines that one finding shows. Long lines are cut down to the parts that are pointed
//! at, so that drawing a finding costs the same in any file.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use codespan_reporting::files::{Error, Files};

use super::text;
use crate::text::source::{Source, Span};

/// A longer line is cut.
const LINE_BYTES: usize = 200;
/// What is kept of a long line on each side of a span's ends.
const CONTEXT_BYTES: usize = 40;
/// Of a span with more lines, only the first is shown.
const SPAN_LINES: usize = 8;

pub(super) struct Excerpt<'a> {
    name: &'a str,
    text: String,
    /// The place of each shown line in `text`, by its index in the file.
    lines: BTreeMap<usize, Range<usize>>,
    /// The true column of the first span.
    column: usize,
    /// The place of each span in `text`.
    pub ranges: Vec<Range<usize>>,
}

impl<'a> Excerpt<'a> {
    pub fn new(name: &'a str, source: &Source, spans: impl Iterator<Item = Span>) -> Self {
        let spans: Vec<Span> = spans.map(|span| shown_part(span, source)).collect();
        let mut marks: BTreeMap<usize, usize> =
            spans.iter().flat_map(|span| [(span.start, 0), (span.end, 0)]).collect();
        // The renderer fills a gap of one line, so it needs the line after each span too.
        let numbers: BTreeSet<usize> = spans
            .iter()
            .flat_map(|span| source.line(span.start)..=source.line(span.end) + 1)
            .collect();
        let (mut text, mut lines) = (String::new(), BTreeMap::new());
        for number in numbers.into_iter().filter(|&number| number <= source.line_starts().len()) {
            let start = text.len();
            push_line(&mut text, &source.text, source.line_span(number), &mut marks);
            lines.insert(number - 1, start..text.len());
        }
        let ranges = spans.iter().map(|span| marks[&span.start]..marks[&span.end]).collect();
        let column = spans.first().map_or(1, |span| source.position(span.start).column);
        Self { name, text, lines, column, ranges }
    }
}

/// The part of a span that is underlined: both ends lie within a line, before its ending.
fn shown_part(span: Span, source: &Source) -> Span {
    let within_line = |offset: usize| {
        let offset = source.text.floor_char_boundary(offset);
        offset.min(source.line_span(source.line(offset)).end)
    };
    let start = within_line(span.start);
    let ends_in_break = span.of(&source.text).ends_with('\n');
    let end = within_line(span.end - usize::from(ends_in_break)).max(start);
    let first = source.line(start);
    let is_short = source.line(end) - first < SPAN_LINES;
    Span::new(start, if is_short { end } else { source.line_span(first).end })
}

/// Copies a line, and notes in `marks` where each marked offset of it lands.
fn push_line(shown: &mut String, text: &str, line: Span, marks: &mut BTreeMap<usize, usize>) {
    let mut centres: Vec<usize> = marks.range(line.start..=line.end).map(|(&at, _)| at).collect();
    if centres.is_empty() {
        centres.push(line.start);
    }
    let reach = if line.end - line.start > LINE_BYTES { CONTEXT_BYTES } else { LINE_BYTES };
    let mut copied = line.start;
    for centre in centres {
        let start = text.floor_char_boundary(centre.saturating_sub(reach)).max(copied);
        let end = text.floor_char_boundary(centre + reach).min(line.end);
        if start > copied {
            shown.push('…');
        }
        for (offset, character) in Span::new(start, end).of(text).char_indices() {
            marks.entry(start + offset).and_modify(|mark| *mark = shown.len());
            text::push_code(shown, character);
        }
        copied = end;
    }
    marks.entry(line.end).and_modify(|mark| *mark = shown.len());
    shown.push_str(if copied < line.end { "…\n" } else { "\n" });
}

impl<'a> Files<'a> for Excerpt<'_> {
    type FileId = ();
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, (): ()) -> Result<&'a str, Error> {
        Ok(self.name)
    }

    fn source(&'a self, (): ()) -> Result<&'a str, Error> {
        Ok(&self.text)
    }

    fn line_index(&'a self, (): (), offset: usize) -> Result<usize, Error> {
        let line = self.lines.iter().find(|(_, range)| range.contains(&offset));
        line.map(|(&index, _)| index).ok_or(Error::FileMissing)
    }

    fn column_number(&'a self, (): (), _: usize, _: usize) -> Result<usize, Error> {
        Ok(self.column)
    }

    fn line_range(&'a self, (): (), index: usize) -> Result<Range<usize>, Error> {
        self.lines.get(&index).cloned().ok_or(Error::FileMissing)
    }
}
