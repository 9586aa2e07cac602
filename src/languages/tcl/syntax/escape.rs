//! The values of backslash sequences.
//!
//! Only ASCII text has a value here. What other characters stand for depends on the encoding in
//! which tclsh reads the file.

use std::borrow::Cow;

/// The value of text outside braces.
pub(in crate::languages::tcl) fn unescape(text: &str) -> Option<Cow<'_, str>> {
    decode(text, |value, rest| {
        let Some(&letter) = rest.as_bytes().first() else {
            value.push('\\');
            return Some(0);
        };
        let (code, length) = match letter {
            b'x' => code(rest, 1, 16, 2),
            b'u' => code(rest, 1, 16, 4),
            b'U' => code(rest, 1, 16, 8),
            b'0'..=b'7' => code(rest, 0, 8, 3),
            _ => (b"abtnvfr".iter().position(|&known| known == letter).map(|at| at as u32 + 7), 1),
        };
        let character = code.map_or(Some(char::from(letter)), char::from_u32);
        value.push(character.filter(|character| matches!(character, '\x01'..='\x7F'))?);
        Some(length)
    })
}

/// The value of text in braces, where only a backslash that ends a line is replaced.
pub(in crate::languages::tcl) fn unbrace(text: &str) -> Option<Cow<'_, str>> {
    decode(text, |value, rest| {
        let escaped = rest.get(..1).unwrap_or_default();
        value.extend(["\\", escaped]);
        Some(escaped.len())
    })
}

/// `escape` appends the value of what follows a backslash, and gives its length.
fn decode(text: &str, escape: fn(&mut String, &str) -> Option<usize>) -> Option<Cow<'_, str>> {
    // Most texts are short and plain, and one pass over them is the fastest.
    if text.bytes().all(|byte| matches!(byte, b' '..=b'[' | b']'..=b'~')) {
        return Some(text.into());
    }
    if !text.is_ascii() || memchr::memchr2(b'\0', b'\r', text.as_bytes()).is_some() {
        return None;
    }
    if !text.contains('\\') {
        return Some(text.into());
    }
    let (mut value, mut rest) = (String::with_capacity(text.len()), text);
    while let Some((before, after)) = rest.split_once('\\') {
        value.push_str(before);
        rest = match after.strip_prefix('\n') {
            Some(line) => {
                value.push(' ');
                line.trim_start_matches([' ', '\t'])
            }
            None => &after[escape(&mut value, after)?..],
        };
    }
    Some((value + rest).into())
}

/// The number that up to `most` digits spell after `skip` letters, and the length of both.
fn code(text: &str, skip: usize, radix: u32, most: usize) -> (Option<u32>, usize) {
    let digits = text[skip..].chars().take(most).take_while(|digit| digit.is_digit(radix)).count();
    (u32::from_str_radix(&text[skip..skip + digits], radix).ok(), skip + digits)
}
