//! The list and dictionary commands on known text. `None` stands for a result that is not known,
//! which an error is too.

use std::borrow::Cow;

use num_traits::ToPrimitive;

use super::strings;
use crate::languages::tcl::builtins::number::{Dialect, Number, Reading};
pub(super) use crate::languages::tcl::syntax::list::split;
use crate::languages::tcl::syntax::{fits_in_braces, is_space, trim};
use crate::text::limits;

pub(super) fn run(name: &str, arguments: &[&str], dialect: Dialect) -> Option<String> {
    match (name, arguments) {
        ("list", items) => build(items),
        ("llength", [list]) => Some(split(list)?.len().to_string()),
        ("lindex", [list, indices @ ..]) if indices.len() <= 8 => {
            indices.iter().try_fold(list.to_string(), |list, text| {
                let items = split(&list)?;
                let position = usize::try_from(index(text, items.len(), dialect)?).ok();
                Some(
                    position
                        .and_then(|position| items.get(position))
                        .map(Cow::to_string)
                        .unwrap_or_default(),
                )
            })
        }
        ("lrange", [list, first, last]) => {
            let items = split(list)?;
            build(&items[range(first, last, items.len(), dialect)?])
        }
        ("lrepeat", [count, items @ ..]) => {
            let count = usize::try_from(small_integer(count, dialect)?).ok()?;
            let length = items.iter().map(|item| item.len() + 1).sum::<usize>();
            build(&(length.checked_mul(count)? <= 1024).then(|| items.repeat(count))?)
        }
        ("lreverse", [list]) => {
            let items: Vec<_> = split(list)?.into_iter().rev().collect();
            if items.is_empty() { Some(list.to_string()) } else { build(&items) }
        }
        ("lsort", [list]) => {
            let mut items = split(list)?;
            items.sort();
            build(&items)
        }
        ("lsearch", ["-exact", list, wanted]) => search(list, |item| Some(item == *wanted)),
        ("lsearch", [list, pattern] | ["-glob", list, pattern])
            if list.len() * pattern.len() < 1 << 16 =>
        {
            search(list, |item| strings::glob_match(pattern, item))
        }
        ("concat", texts) if !texts.iter().any(|text| text.contains('\\')) => {
            let texts = texts.iter().map(|text| trim(text)).filter(|text| !text.is_empty());
            Some(texts.collect::<Vec<_>>().join(" "))
        }
        ("join", [list]) => Some(split(list)?.join(" ")),
        ("join", [list, separator]) if list.len() * separator.len() <= limits::VALUE_BYTES => {
            Some(split(list)?.join(separator))
        }
        ("split", [""] | ["", _]) => Some(String::new()),
        ("split", [text]) => build(&text.split([' ', '\t', '\n', '\r']).collect::<Vec<_>>()),
        ("split", [text, ""]) => build(&text.matches(|_| true).collect::<Vec<_>>()),
        ("split", [text, separators]) if separators.len() <= 32 => {
            build(&text.split(|character| separators.contains(character)).collect::<Vec<_>>())
        }
        ("dict", [action, rest @ ..]) => dictionary(action, rest),
        _ => None,
    }
}

fn dictionary(action: &str, arguments: &[&str]) -> Option<String> {
    let items = match action {
        "create" => arguments.iter().map(|&text| Cow::Borrowed(text)).collect(),
        _ => split(arguments.first()?)?,
    };
    let mut keys: Vec<_> = items.iter().step_by(2).collect();
    keys.sort_unstable();
    if items.len() % 2 == 1 || keys.windows(2).any(|pair| pair[0] == pair[1]) {
        return None;
    }
    let find = |key: &str| {
        items.chunks_exact(2).find(|pair| pair[0] == key).map(|pair| pair[1].to_string())
    };
    match (action, arguments) {
        ("create", _) => build(&items),
        ("keys", [_]) => build(&items.iter().step_by(2).collect::<Vec<_>>()),
        ("values", [_]) => build(&items.iter().skip(1).step_by(2).collect::<Vec<_>>()),
        ("size", [_]) => Some(keys.len().to_string()),
        ("exists", [_, key]) => Some(u8::from(find(key).is_some()).to_string()),
        ("get", [_, key]) => find(key),
        _ => None,
    }
}

fn search(list: &str, is_wanted: impl Fn(&str) -> Option<bool>) -> Option<String> {
    for (position, item) in split(list)?.iter().enumerate() {
        if is_wanted(item)? {
            return Some(position.to_string());
        }
    }
    Some("-1".into())
}

/// The list that `lappend` makes of a list and more items.
/// A list that this function has made is tidy, and need not be read again.
pub(super) fn append(arguments: &[&str], is_tidy: bool) -> Option<String> {
    let (list, more) = arguments.split_first().filter(|(_, more)| !more.is_empty())?;
    if is_tidy {
        return Some([*list, " ", build(more)?.as_str()].concat());
    }
    let mut items = split(list)?;
    items.extend(more.iter().map(|&item| Cow::Borrowed(item)));
    build(&items)
}

/// Writes a list, if its items need no quoting other than plain braces.
fn build(items: &[impl AsRef<str>]) -> Option<String> {
    let mut list = String::new();
    for item in items.iter().map(AsRef::as_ref) {
        let needs_braces =
            item.is_empty() || item.bytes().any(|byte| is_space(byte) || b"$[;".contains(&byte));
        let has_braces = item.contains(['{', '}']);
        if item.contains(['\\', '"', ']'])
            || item.starts_with('#')
            || has_braces && !(needs_braces && fits_in_braces(item))
        {
            return None;
        }
        let (open, close) = if needs_braces { ("{", "}") } else { ("", "") };
        list.extend([if list.is_empty() { "" } else { " " }, open, item, close]);
    }
    Some(list)
}

/// A position such as `2`, `end` or `end-1`.
pub(super) fn index(text: &str, length: usize, dialect: Dialect) -> Option<i64> {
    let last = length as i64 - 1;
    match text.strip_prefix("end") {
        Some("") => Some(last),
        Some(offset) if offset.starts_with(['-', '+']) => {
            Some(last + small_integer(offset, dialect)?)
        }
        _ => small_integer(text, dialect),
    }
}

/// The positions from `first` to `last` that there are.
pub(super) fn range(
    first: &str,
    last: &str,
    length: usize,
    dialect: Dialect,
) -> Option<std::ops::Range<usize>> {
    let clamp = |position: i64| position.clamp(0, length as i64) as usize;
    let start = clamp(index(first, length, dialect)?);
    Some(start..clamp(index(last, length, dialect)? + 1).max(start))
}

pub(super) fn small_integer(text: &str, dialect: Dialect) -> Option<i64> {
    match dialect.read(text) {
        Reading::Number(Number::Integer(value)) if trim(text) == text && value.bits() < 31 => {
            value.to_i64()
        }
        _ => None,
    }
}
