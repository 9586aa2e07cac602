//! Reads one word and the substitutions in it.

use super::parser::Parser;
use super::store::take_from;
use super::{ErrorKind, Part, Quoting, Role, Variable, Word, is_space, split_element};
use crate::text::source::Span;

/// What ends a run of text and substitutions.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Until {
    Separator,
    SeparatorOrBracket,
    Quote,
    Parenthesis,
}

/// The bytes that may end a word or start a substitution.
const IS_SPECIAL: [bool; 256] = {
    let (mut table, special) = ([false; 256], b" \t\n\r\x0B\x0C;$[]\\\")");
    let mut index = 0;
    while index < special.len() {
        table[special[index] as usize] = true;
        index += 1;
    }
    table
};

impl<'a> Parser<'a> {
    pub(super) fn word(&mut self, in_brackets: bool) -> Word<'a> {
        let until = if in_brackets { Until::SeparatorOrBracket } else { Until::Separator };
        let mut expands = false;
        if self.bytes[self.at..].starts_with(b"{*}") {
            self.at += 3;
            expands = !self.at_end(until);
            self.at -= if expands { 0 } else { 3 };
        }
        let start = self.at;
        let (mut word, excess) = match self.peek() {
            Some(b'{') => (self.braced(), ErrorKind::TextAfterBrace),
            Some(b'"') => (self.quoted(), ErrorKind::TextAfterQuote),
            _ => {
                let parts = self.parts_until(until);
                return Word { expands, ..self.word_from(start, Quoting::Bare, parts) };
            }
        };
        if word.is_broken && word.quoting == Quoting::Quoted {
            self.restart_on_next_line(&mut word);
        } else if !self.at_end(until) {
            // The rest is read as the next word, which is what `}{` and `}else` were meant to be.
            self.error(self.at, excess);
        }
        Word { expands, ..word }
    }

    pub(super) fn word_from(
        &self,
        start: usize,
        quoting: Quoting,
        parts: &'a [Part<'a>],
    ) -> Word<'a> {
        let text = &self.text[start..self.at];
        Word { text, start, quoting, expands: false, is_broken: false, parts, role: Role::Data }
    }

    pub(super) fn only_part(&self, part: Part<'a>) -> &'a [Part<'a>] {
        std::slice::from_ref(self.store.parts.alloc(part))
    }

    pub(super) fn braced(&mut self) -> Word<'a> {
        let start = self.at;
        let close = self.braces.closing(self.bytes, start);
        self.at = close.map_or(self.bytes.len(), |close| close + 1);
        if close.is_none() {
            self.error(start, ErrorKind::UnclosedBrace);
        }
        Word { is_broken: close.is_none(), ..self.word_from(start, Quoting::Braced, &[]) }
    }

    pub(super) fn quoted(&mut self) -> Word<'a> {
        let (start, errors) = (self.at, self.errors.len());
        self.at += 1;
        let parts = self.parts_until(Until::Quote);
        let is_broken = !self.close(start, errors, ErrorKind::UnclosedQuote);
        Word { is_broken, ..self.word_from(start, Quoting::Quoted, parts) }
    }

    /// Steps over a closing character. If it is missing, and no error inside explains why, the
    /// opening one is blamed.
    fn close(&mut self, opener: usize, errors_before: usize, kind: ErrorKind) -> bool {
        let is_closed = self.peek().is_some();
        if is_closed {
            self.at += 1;
        } else if self.errors.len() <= errors_before {
            self.error(opener, kind);
        }
        is_closed
    }

    fn at_end(&self, until: Until) -> bool {
        let Some(byte) = self.peek() else { return true };
        match until {
            Until::Quote => byte == b'"',
            Until::Parenthesis => byte == b')',
            Until::SeparatorOrBracket if byte == b']' => true,
            _ => is_space(byte) || byte == b';' || self.at_continuation(),
        }
    }

    fn parts_until(&mut self, until: Until) -> &'a [Part<'a>] {
        let first = self.parts.len();
        let (mut text_start, mut needs_parts) = (self.at, until == Until::Parenthesis);
        loop {
            let rest = &self.bytes[self.at..];
            self.at +=
                rest.iter().position(|&byte| IS_SPECIAL[usize::from(byte)]).unwrap_or(rest.len());
            if self.at_end(until) {
                break;
            }
            let text = &self.text[text_start..self.at];
            if let Some(part) = self.substitution() {
                self.parts.extend((!text.is_empty()).then_some(Part::Text(text)));
                self.parts.push(part);
                (text_start, needs_parts) = (self.at, true);
            } else if self.peek() == Some(b'\\') {
                self.skip_escape();
                needs_parts = true;
            } else {
                self.at += 1;
            }
        }
        if needs_parts && text_start < self.at {
            self.parts.push(Part::Text(&self.text[text_start..self.at]));
        }
        take_from(&mut self.parts, first, &self.store.parts)
    }

    /// Reads the variable or the command that starts here, if one does.
    pub(super) fn substitution(&mut self) -> Option<Part<'a>> {
        let (start, errors) = (self.at, self.errors.len());
        match self.peek()? {
            b'$' => self.variable().map(Part::Variable),
            b'[' => {
                self.at += 1;
                let context = self.same_context();
                let outer = std::mem::replace(&mut self.context, context);
                let block = self.nested(|parser| parser.block(true));
                self.context = outer;
                self.close(start, errors, ErrorKind::UnclosedBracket);
                Some(Part::Command(block))
            }
            _ => None,
        }
    }

    fn variable(&mut self) -> Option<Variable<'a>> {
        let start = self.at;
        let rest = &self.bytes[start + 1..];
        if rest.first() == Some(&b'{') {
            return Some(self.braced_variable());
        }
        let length = name_length(rest);
        let has_index = rest.get(length) == Some(&b'(');
        if length == 0 && !has_index {
            return None;
        }
        self.at += 1 + length;
        let name = &self.text[start + 1..self.at];
        let index = has_index.then(|| {
            let (opener, errors) = (self.at, self.errors.len());
            self.at += 1;
            let parts = self.nested(|parser| parser.parts_until(Until::Parenthesis));
            self.close(opener, errors, ErrorKind::UnclosedIndex);
            parts
        });
        Some(Variable { span: Span::new(start, self.at), name, index })
    }

    fn braced_variable(&mut self) -> Variable<'a> {
        let start = self.at;
        let length = memchr::memchr(b'}', &self.bytes[start..]);
        self.at = length.map_or(self.bytes.len(), |length| start + length);
        let whole = &self.text[start + 2..self.at];
        self.close(start + 1, self.errors.len(), ErrorKind::UnclosedBrace);
        let (name, index) = split_element(whole);
        let index = index.map(|index| self.only_part(Part::Text(index)));
        Variable { span: Span::new(start, self.at), name, index }
    }
}

fn name_length(bytes: &[u8]) -> usize {
    let mut length = 0;
    loop {
        match bytes[length..] {
            [byte, ..] if byte.is_ascii_alphanumeric() || byte == b'_' => length += 1,
            [b':', b':', ..] => {
                length += bytes[length..].iter().take_while(|&&byte| byte == b':').count()
            }
            _ => return length,
        }
    }
}
