//! Between byte offsets and the protocol's lines and columns.

use gen_lsp_types::{Position, Range};

use crate::text::source::Span;

/// What a column counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Encoding {
    Utf8,
    Utf16,
}

impl Encoding {
    fn width(self, character: char) -> usize {
        if self == Self::Utf8 { character.len_utf8() } else { character.len_utf16() }
    }
}

/// The lines of a text, which end in LF, CRLF or CR. So a decoded source has the same positions as
/// the editor's text, although it has lost its CRs.
pub(super) struct Positions<'a> {
    text: &'a str,
    line_starts: Vec<usize>,
    encoding: Encoding,
    /// The columns of a byte-order mark that the editor's text has, and this one has not.
    mark: usize,
}

impl<'a> Positions<'a> {
    pub fn new(text: &'a str, encoding: Encoding) -> Self {
        let bytes = text.as_bytes();
        let ends = memchr::memchr2_iter(b'\n', b'\r', bytes);
        let starts = ends.filter(|&end| !bytes[end..].starts_with(b"\r\n")).map(|end| end + 1);
        let encoding = if text.is_ascii() { Encoding::Utf8 } else { encoding };
        Self { text, line_starts: std::iter::once(0).chain(starts).collect(), encoding, mark: 0 }
    }

    /// For the decoded form of what the editor holds.
    pub fn of_decoded(text: &'a str, in_editor: &str, encoding: Encoding) -> Self {
        let mark = if in_editor.starts_with('\u{FEFF}') { encoding.width('\u{FEFF}') } else { 0 };
        Self { mark, ..Self::new(text, encoding) }
    }

    pub fn range(&self, span: Span) -> Range {
        Range { start: self.position(span.start), end: self.position(span.end) }
    }

    fn position(&self, offset: usize) -> Position {
        let offset = self.text.floor_char_boundary(offset);
        let line = self.line_starts.partition_point(|&start| start <= offset) - 1;
        let before = &self.text[self.line_starts[line]..offset];
        let column = match self.encoding {
            Encoding::Utf8 => before.len(),
            Encoding::Utf16 => before.encode_utf16().count(),
        };
        let mark = if line == 0 { self.mark } else { 0 };
        Position { line: line as u32, character: (column + mark) as u32 }
    }

    /// An end past the text is its end, as editors send it. `None` if the range starts there too,
    /// or runs backwards.
    pub fn span(&self, range: Range) -> Option<Span> {
        let is_valid =
            range.start.line as usize <= self.line_starts.len() && range.start <= range.end;
        is_valid.then(|| Span::new(self.offset(range.start), self.offset(range.end)))
    }

    /// A column past the end of its line is that end.
    fn offset(&self, Position { line, character }: Position) -> usize {
        let Some(&start) = self.line_starts.get(line as usize) else { return self.text.len() };
        let mut left = (character as usize).saturating_sub(if line == 0 { self.mark } else { 0 });
        for (offset, character) in self.text[start..].char_indices() {
            match left.checked_sub(self.encoding.width(character)) {
                Some(rest) if !matches!(character, '\n' | '\r') => left = rest,
                _ => return start + offset,
            }
        }
        self.text.len()
    }
}

/// Whether two spans share a place. A cursor just after a word is on it.
pub(super) fn touch(left: Span, right: Span) -> bool {
    left.start <= right.end && right.start <= left.end
}
