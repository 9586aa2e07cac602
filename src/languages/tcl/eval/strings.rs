//! The `string` and `format` commands on known ASCII text. `None` stands for a result that is not
//! known, which an error is too.

use super::lists;
use crate::languages::tcl::builtins::number::{self, Dialect, Number, Reading};
use crate::text::limits;

/// The most comparisons that one match or one mapping may make.
const MOST_WORK: usize = 1 << 16;

pub(super) fn run(arguments: &[&str], dialect: Dialect) -> Option<String> {
    let flag = |holds: bool| u8::from(holds).to_string();
    let position =
        |found: Option<usize>| found.map_or("-1".into(), |position| position.to_string());
    Some(match *arguments {
        ["length", text] => text.len().to_string(),
        ["tolower", text] => text.to_ascii_lowercase(),
        ["toupper", text] => text.to_ascii_uppercase(),
        ["reverse", text] => text.chars().rev().collect(),
        ["cat", ref texts @ ..] => texts.concat(),
        ["equal", left, right] => flag(left == right),
        ["compare", left, right] => (left.cmp(right) as i8).to_string(),
        ["match", pattern, text] => flag(glob_match(pattern, text)?),
        [action @ ("equal" | "compare" | "match"), "-nocase", left, right] => {
            return run(
                &[action, &left.to_ascii_lowercase(), &right.to_ascii_lowercase()],
                dialect,
            );
        }
        ["first" | "last", "", _] => "-1".into(),
        ["first", needle, text] => position(text.find(needle)),
        ["last", needle, text] => position(text.rfind(needle)),
        ["index", text, at] => text[lists::range(at, at, text.len(), dialect)?].into(),
        ["range", text, first, last] => {
            text[lists::range(first, last, text.len(), dialect)?].into()
        }
        ["repeat", text, count] => {
            let count = lists::small_integer(count, dialect)?.max(0) as usize;
            (text.len() * count <= limits::VALUE_BYTES).then(|| text.repeat(count))?
        }
        [side @ ("trim" | "trimleft" | "trimright"), text] => {
            trimmed(side, text, " \t\n\x0B\x0C\r")
        }
        [side @ ("trim" | "trimleft" | "trimright"), text, set] if set.len() <= 128 => {
            trimmed(side, text, set)
        }
        ["map", mapping, text] => mapped(mapping, text)?,
        ["is", "list", text] | ["is", "list", "-strict", text] if !text.contains('\\') => {
            flag(lists::split(text).is_some())
        }
        ["is", class, ""] => is(class, "0", dialect).map(|_| flag(true))?,
        ["is", class, "-strict", ""] => is(class, "0", dialect).map(|_| flag(false))?,
        ["is", class, text] | ["is", class, "-strict", text] => flag(is(class, text, dialect)?),
        _ => return None,
    })
}

/// `format` with no other fields than `%s` and `%d`.
pub(super) fn format(arguments: &[&str], dialect: Dialect) -> Option<String> {
    let (mut rest, mut values) = (*arguments.first()?, arguments[1..].iter());
    let mut result = String::new();
    while let Some((before, after)) = rest.split_once('%') {
        result.push_str(before);
        match after.get(..1)? {
            "%" => result.push('%'),
            "s" => result.push_str(values.next()?),
            "d" => result.push_str(&lists::small_integer(values.next()?, dialect)?.to_string()),
            _ => return None,
        }
        rest = &after[1..];
    }
    Some(result + rest)
}

fn trimmed(side: &str, text: &str, set: &str) -> String {
    let is_in_set = |character| set.contains(character);
    match side {
        "trimleft" => text.trim_start_matches(is_in_set),
        "trimright" => text.trim_end_matches(is_in_set),
        _ => text.trim_matches(is_in_set),
    }
    .into()
}

fn mapped(mapping: &str, text: &str) -> Option<String> {
    let pairs = lists::split(mapping).filter(|items| items.len() % 2 == 0)?;
    if mapping.len() * text.len() > MOST_WORK {
        return None;
    }
    let (mut result, mut rest) = (String::new(), text);
    while !rest.is_empty() {
        let found =
            pairs.chunks_exact(2).find(|pair| !pair[0].is_empty() && rest.starts_with(&*pair[0]));
        let (length, replacement) = found.map_or((1, &rest[..1]), |pair| (pair[0].len(), &pair[1]));
        result.push_str(replacement);
        rest = &rest[length..];
    }
    Some(result)
}

fn is(class: &str, text: &str, dialect: Dialect) -> Option<bool> {
    let all = |test: fn(&u8) -> bool| Some(text.as_bytes().iter().all(test));
    let boolean = || match text {
        "0" | "1" => Some(text == "1"),
        _ => number::boolean_word(text),
    };
    match (class, dialect.read(text)) {
        ("alpha", _) => all(u8::is_ascii_alphabetic),
        ("alnum", _) => all(u8::is_ascii_alphanumeric),
        ("digit", _) => all(u8::is_ascii_digit),
        ("xdigit", _) => all(u8::is_ascii_hexdigit),
        ("lower", _) => all(u8::is_ascii_lowercase),
        ("upper", _) => all(u8::is_ascii_uppercase),
        ("boolean", _) => Some(boolean().is_some()),
        ("true", _) => Some(boolean() == Some(true)),
        ("false", _) => Some(boolean() == Some(false)),
        ("double" | "integer" | "entier" | "wideinteger", Reading::Text) => Some(false),
        ("double", Reading::Number(_)) => Some(true),
        ("integer" | "entier" | "wideinteger", Reading::Number(Number::Double(_))) => Some(false),
        ("integer" | "entier" | "wideinteger", Reading::Number(Number::Integer(value))) => {
            (class == "entier" || value.bits() < 32).then_some(true)
        }
        _ => None,
    }
}

/// Matches a pattern whose only special characters are `*` and `?`.
pub(in crate::languages::tcl) fn glob_match(pattern: &str, text: &str) -> Option<bool> {
    if pattern.contains(['[', '\\']) || pattern.len() * text.len() > MOST_WORK {
        return None;
    }
    let (pattern, text) = (pattern.as_bytes(), text.as_bytes());
    let (mut next, mut at, mut after_star) = (0, 0, None);
    while at < text.len() {
        (next, at) = match pattern.get(next) {
            Some(b'*') => *after_star.insert((next + 1, at)),
            Some(&byte) if byte == b'?' || byte == text[at] => (next + 1, at + 1),
            _ => match after_star {
                Some((resume, taken)) => *after_star.insert((resume, taken + 1)),
                None => return Some(false),
            },
        };
    }
    Some(pattern[next..].iter().all(|&byte| byte == b'*'))
}
