//! Logical lines: joining continuations and cutting comments, with a map back to the source.

use std::borrow::Cow;
use std::ops::Range;

use crate::text::source::Span;

/// Text as make sees it, and where each of its bytes came from.
pub(super) struct Text<'a> {
    text: Cow<'a, str>,
    start: usize,
    /// The source offset of each byte and of the end. Empty while the text is a plain slice.
    offsets: Vec<usize>,
}

impl<'a> Text<'a> {
    /// Reads a stretch of source, where each backslash-newline and the blanks around it become
    /// one space.
    pub fn joined(source: &'a str, span: Span) -> Self {
        let raw = span.of(source);
        if memchr::memchr(b'\n', raw.as_bytes()).is_none() {
            return Self { text: Cow::Borrowed(raw), start: span.start, offsets: Vec::new() };
        }
        let mut text = String::with_capacity(raw.len());
        let mut offsets = Vec::with_capacity(raw.len() + 1);
        let (mut position, mut is_continuation) = (span.start, false);
        for physical in raw.split_inclusive('\n') {
            let mut kept = without_line_ending(physical);
            let ends_line = kept.len() < physical.len();
            let mut from = position;
            if is_continuation {
                let trimmed = kept.trim_start_matches(is_blank);
                from += kept.len() - trimmed.len();
                kept = trimmed;
            }
            let backslashes = trailing_backslashes(kept);
            is_continuation = ends_line && backslashes % 2 == 1;
            if is_continuation {
                kept = &kept[..kept.len() - backslashes.div_ceil(2)];
            }
            text.push_str(kept);
            offsets.extend(from..from + kept.len());
            if is_continuation {
                text.truncate(text.trim_end_matches(is_blank).len());
                offsets.truncate(text.len());
            }
            if ends_line {
                text.push(if is_continuation { ' ' } else { '\n' });
                offsets.push(from + kept.len());
            }
            position += physical.len();
        }
        offsets.push(span.end);
        Self { text: Cow::Owned(text), start: span.start, offsets }
    }

    /// Cuts the comment off and turns `\#` into `#`. Gives the comment's source offset.
    pub fn remove_comment(&mut self) -> Option<usize> {
        memchr::memchr(b'#', self.text.as_bytes())?;
        let (mut escapes, mut end) = (Vec::new(), None);
        let mut from = 0;
        while let Some(hash) = find_outside_references(&self.text, from, |byte| byte == b'#') {
            let backslashes = trailing_backslashes(&self.text[..hash]);
            if backslashes > 0 {
                escapes.push(hash - backslashes.div_ceil(2)..hash);
            }
            if backslashes.is_multiple_of(2) {
                end = Some(hash);
                break;
            }
            from = hash + 1;
        }
        let comment = end.map(|hash| self.offset(hash));
        let end = end.unwrap_or(self.text.len());
        match &mut self.text {
            _ if !escapes.is_empty() => self.rebuild_without(escapes, end),
            Cow::Borrowed(text) => *text = &text[..end],
            Cow::Owned(text) => text.truncate(end),
        }
        comment
    }

    fn rebuild_without(&mut self, cuts: Vec<Range<usize>>, end: usize) {
        let (mut text, mut offsets, mut from) = (String::new(), Vec::new(), 0);
        for cut in cuts.into_iter().chain(std::iter::once(end..end)) {
            text.push_str(&self.text[from..cut.start]);
            offsets.extend((from..cut.start).map(|index| self.offset(index)));
            from = cut.end;
        }
        offsets.push(self.offset(end));
        (self.text, self.offsets) = (Cow::Owned(text), offsets);
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }

    pub fn len(&self) -> usize {
        self.text.len()
    }

    pub fn offset(&self, index: usize) -> usize {
        self.offsets.get(index).copied().unwrap_or(self.start + index)
    }

    pub fn span(&self, range: Range<usize>) -> Span {
        if range.is_empty() {
            return Span::at(self.offset(range.start));
        }
        Span::new(self.offset(range.start), self.offset(range.end - 1) + 1)
    }

    /// The index of the first character from `from` on that is not white space.
    pub fn skip_space(&self, from: usize) -> usize {
        self.len() - self.text[from..].trim_start_matches(is_space).len()
    }

    /// The word that starts at `from`.
    pub fn word(&self, from: usize) -> &str {
        let rest = &self.text[from..];
        &rest[..rest.find(is_space).unwrap_or(rest.len())]
    }

    /// The range without white space at either end.
    pub fn trimmed(&self, range: Range<usize>) -> Range<usize> {
        let rest = self.text[range.clone()].trim_start_matches(is_space);
        let start = range.end - rest.len();
        start..start + rest.trim_end_matches(is_space).len()
    }

    /// As `trimmed`, for text that make expands first: `$ ` is a reference, and keeps its blank.
    pub fn trimmed_outside_references(&self, range: Range<usize>) -> Range<usize> {
        let kept = self.trimmed(range.clone());
        let dollars =
            self.text[kept.clone()].bytes().rev().take_while(|&byte| byte == b'$').count();
        kept.start..range.end.min(kept.end + dollars % 2)
    }
}

/// The logical line that starts at an offset, without its line ending, and the start of the next.
pub(super) fn logical_line(source: &str, start: usize) -> (Span, usize) {
    let mut from = start;
    while let Some(found) = memchr::memchr(b'\n', &source.as_bytes()[from..]) {
        let next = from + found + 1;
        let physical = without_line_ending(&source[from..next]);
        if trailing_backslashes(physical).is_multiple_of(2) {
            return (Span::new(start, from + physical.len()), next);
        }
        from = next;
    }
    (Span::new(start, source.len()), source.len())
}

fn without_line_ending(physical: &str) -> &str {
    physical.strip_suffix('\n').map_or(physical, |line| line.strip_suffix('\r').unwrap_or(line))
}

pub(in crate::languages::make) fn trailing_backslashes(text: &str) -> usize {
    text.bytes().rev().take_while(|&byte| byte == b'\\').count()
}

/// The first wanted byte from `from` on that is not part of a reference.
pub(super) fn find_outside_references(
    text: &str,
    mut from: usize,
    is_wanted: impl Fn(u8) -> bool,
) -> Option<usize> {
    let bytes = text.as_bytes();
    loop {
        from = match *bytes.get(from)? {
            b'$' => match *bytes.get(from + 1)? {
                b'(' | b'{' => closing_bracket(bytes, from + 1)? + 1,
                _ => from + 2,
            },
            byte if is_wanted(byte) => return Some(from),
            _ => from + 1,
        };
    }
}

/// The bracket that closes the one at `open`. Like make, this counts one kind of bracket only.
pub(super) fn closing_bracket(bytes: &[u8], open: usize) -> Option<usize> {
    let (opener, closer) = if bytes[open] == b'(' { (b'(', b')') } else { (b'{', b'}') };
    let mut depth = 0_usize;
    for (index, &byte) in bytes.iter().enumerate().skip(open) {
        if byte == opener {
            depth += 1;
        } else if byte == closer {
            depth -= 1;
            if depth == 0 {
                return Some(index);
            }
        }
    }
    None
}

pub(in crate::languages::make) fn is_blank(character: char) -> bool {
    matches!(character, ' ' | '\t')
}

/// What C's `isspace` accepts, which is what separates make's words.
pub(in crate::languages::make) fn is_space(character: char) -> bool {
    matches!(character, ' ' | '\t'..='\r')
}

pub(in crate::languages::make) fn trim(text: &str) -> &str {
    text.trim_matches(is_space)
}

pub(in crate::languages::make) fn words(
    text: &str,
) -> impl DoubleEndedIterator<Item = &str> + Clone {
    text.split(is_space).filter(|word| !word.is_empty())
}
