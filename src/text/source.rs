//! A file's bytes as text, and the way back to the same bytes.

use std::borrow::Cow;
use std::sync::OnceLock;

/// A range of byte offsets into [`Source::text`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self { start, end }
    }

    /// The empty span at an offset, where text can be inserted.
    pub fn at(offset: usize) -> Self {
        Self::new(offset, offset)
    }

    /// The smallest span that covers both.
    pub fn to(self, other: Self) -> Self {
        Self::new(self.start.min(other.start), self.end.max(other.end))
    }

    pub fn contains(self, offset: usize) -> bool {
        self.start <= offset && offset < self.end
    }

    /// The spanned text, or nothing when the span does not fit.
    pub fn of(self, text: &str) -> &str {
        text.get(self.start..self.end).unwrap_or_default()
    }
}

/// A line and a column in characters, both from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Position {
    pub line: usize,
    pub column: usize,
}

/// A decoded file.
///
/// A byte-order mark is removed. CRLF becomes LF when every line ends so; in a file with mixed
/// endings the parsers meet the CR. Bytes that are not UTF-8 are read as Latin-1, which maps
/// each byte to one character and back. [`Source::encode`] undoes all three.
#[derive(Debug)]
pub(crate) struct Source {
    pub text: String,
    has_bom: bool,
    is_crlf: bool,
    is_latin1: bool,
    index: OnceLock<Index>,
}

/// What makes a position cheap to find, however long its line is.
#[derive(Debug)]
struct Index {
    line_starts: Vec<usize>,
    /// The characters before each block of [`BLOCK`] bytes.
    characters: Vec<usize>,
}

const BLOCK: usize = 256;
const BOM: &[u8] = b"\xEF\xBB\xBF";

impl Source {
    /// Decodes a file. The error names the encoding that no interpreter reads.
    pub fn decode(mut bytes: Vec<u8>) -> Result<Self, &'static str> {
        if let Some(cause) = wide_encoding(&bytes) {
            return Err(cause);
        }
        let has_bom = bytes.starts_with(BOM);
        if has_bom {
            bytes.drain(..BOM.len());
        }
        let is_crlf = ends_every_line_in_crlf(&bytes);
        if is_crlf {
            bytes.retain(|&byte| byte != b'\r');
        }
        let (text, is_latin1) = match String::from_utf8(bytes) {
            Ok(text) => (text, false),
            Err(error) => (error.as_bytes().iter().map(|&byte| char::from(byte)).collect(), true),
        };
        Ok(Self { text, has_bom, is_crlf, is_latin1, index: OnceLock::new() })
    }

    /// Text that came from no file, such as a condition on the command line.
    pub fn plain(text: String) -> Self {
        Self { text, has_bom: false, is_crlf: false, is_latin1: false, index: OnceLock::new() }
    }

    /// Other text in this file's encoding, as it would be read back.
    pub fn with_text(&self, text: String) -> Self {
        let source = Self { text, index: OnceLock::new(), ..*self };
        // A fix may remove the last byte that was not UTF-8, and the next run would read it so.
        let reread = self.is_latin1.then(|| Self::decode(source.encode()).ok()).flatten();
        reread.unwrap_or(source)
    }

    /// Whether characters beyond ASCII stand for other bytes than their UTF-8 form. An evaluator
    /// cannot know the length or the order of such text.
    pub fn is_latin1(&self) -> bool {
        self.is_latin1
    }

    pub fn encode(&self) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(self.text.len() + BOM.len());
        if self.has_bom {
            bytes.extend_from_slice(BOM);
        }
        if !self.is_crlf && !self.is_latin1 {
            bytes.extend_from_slice(self.text.as_bytes());
            return bytes;
        }
        for character in self.text.chars() {
            match u8::try_from(character) {
                Ok(b'\n') if self.is_crlf => bytes.extend_from_slice(b"\r\n"),
                Ok(byte) if self.is_latin1 || byte.is_ascii() => bytes.push(byte),
                _ => bytes.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
            }
        }
        bytes
    }

    /// Text that is to be put into the file by another program, with the file's line endings.
    pub fn with_line_endings(&self, text: &str) -> String {
        if self.is_crlf { text.replace('\n', "\r\n") } else { text.to_owned() }
    }

    /// The offset at which each line starts.
    pub fn line_starts(&self) -> &[usize] {
        &self.index().line_starts
    }

    /// A line, counted from 1, without its ending.
    pub fn line_span(&self, line: usize) -> Span {
        let start_of = |index: usize| self.line_starts().get(index).copied();
        let start = start_of(line.saturating_sub(1)).unwrap_or(self.text.len());
        let end = start_of(line).map_or(self.text.len(), |next| next.saturating_sub(1));
        let has_return = Span::new(start, end).of(&self.text).ends_with('\r');
        Span::new(start, end - usize::from(has_return))
    }

    /// The line of an offset, from 1.
    pub fn line(&self, offset: usize) -> usize {
        self.line_starts().partition_point(|&start| start <= offset)
    }

    pub fn position(&self, offset: usize) -> Position {
        let offset = self.text.floor_char_boundary(offset);
        let line = self.line(offset);
        let start = self.line_starts()[line - 1];
        Position {
            line,
            column: self.characters_before(offset) - self.characters_before(start) + 1,
        }
    }

    fn characters_before(&self, offset: usize) -> usize {
        let block = offset / BLOCK;
        self.index().characters[block] + characters(&self.text.as_bytes()[block * BLOCK..offset])
    }

    fn index(&self) -> &Index {
        self.index.get_or_init(|| {
            let bytes = self.text.as_bytes();
            let ending = if ends_lines_in_cr(&self.text) { b'\r' } else { b'\n' };
            let starts = memchr::memchr_iter(ending, bytes).map(|offset| offset + 1);
            let totals = bytes.chunks(BLOCK).scan(0, |total, block| {
                *total += characters(block);
                Some(*total)
            });
            Index {
                line_starts: std::iter::once(0).chain(starts).collect(),
                characters: std::iter::once(0).chain(totals).collect(),
            }
        })
    }
}

/// As [`String::from_utf8_lossy`], which is several times slower on valid text.
pub(crate) fn lossy(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes).map_or_else(|_| String::from_utf8_lossy(bytes), Cow::Borrowed)
}

/// The characters that begin in a piece of UTF-8.
fn characters(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count()
}

fn wide_encoding(bytes: &[u8]) -> Option<&'static str> {
    match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
            Some("the file is saved as UTF-32, which the interpreter cannot read; save it as UTF-8")
        }
        [0xFF, 0xFE, ..]
        | [0xFE, 0xFF, ..]
        | [1..=127, 0, 1..=127, 0, ..]
        | [0, 1..=127, 0, 1..=127, ..] => {
            Some("the file is saved as UTF-16, which the interpreter cannot read; save it as UTF-8")
        }
        _ => None,
    }
}

/// Whether the lines end as on classic Mac OS. Of the interpreters, only Tcl reads that.
pub(crate) fn ends_lines_in_cr(text: &str) -> bool {
    !text.contains('\n') && text.trim_ascii_end().contains('\r')
}

fn ends_every_line_in_crlf(bytes: &[u8]) -> bool {
    let mut pairs = 0;
    for offset in memchr::memchr_iter(b'\r', bytes) {
        if bytes.get(offset + 1) != Some(&b'\n') {
            return false;
        }
        pairs += 1;
    }
    pairs > 0 && pairs == memchr::memchr_iter(b'\n', bytes).count()
}
