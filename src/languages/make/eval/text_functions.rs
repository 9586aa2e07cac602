//! Make's text and file-name functions, on known text.

use rustc_hash::FxHashSet;

use crate::languages::make::syntax::{Function, is_space, trailing_backslashes, trim, words};
use crate::text::limits;

pub(super) enum Failure {
    /// Make stops.
    Fatal,
    /// The result is too long, or depends on the version, the system or the current folder.
    Unknown,
}

pub(super) fn apply(function: Function, arguments: &[&str]) -> Result<String, Failure> {
    match (function, arguments) {
        (Function::Subst, &["", to, text]) => Ok(format!("{text}{to}")),
        (Function::Subst, &[from, to, text]) => {
            fits(text.matches(from).count() * to.len())?;
            Ok(text.replace(from, to))
        }
        (Function::Patsubst, &[from, to, text]) => {
            patsubst(&Pattern::new(from), &Pattern::new(to), text)
        }
        (Function::Strip, &[text]) => spaced(words(text)),
        (Function::Findstring, &[sought, text]) => {
            Ok(if text.contains(sought) { sought } else { "" }.into())
        }
        (Function::Filter, &[patterns, text]) => Ok(filter(patterns, words(text), true)),
        (Function::FilterOut, &[patterns, text]) => Ok(filter(patterns, words(text), false)),
        // Beyond ASCII the order depends on whether C's `char` is signed.
        (Function::Sort, &[text]) if text.is_ascii() => {
            let mut sorted: Vec<&str> = words(text).collect();
            sorted.sort_unstable();
            sorted.dedup();
            spaced(sorted)
        }
        (Function::Word, &[index, text]) => {
            let index = number(index)?.checked_sub(1).ok_or(Failure::Fatal)?;
            Ok(words(text).nth(index).unwrap_or_default().into())
        }
        (Function::Wordlist, &[first, last, text]) => wordlist(number(first)?, number(last)?, text),
        (Function::Words, &[text]) => Ok(words(text).count().to_string()),
        (Function::Firstword, &[text]) => spaced(words(text).next()),
        (Function::Lastword, &[text]) => spaced(words(text).next_back()),
        (Function::Dir, &[text]) => {
            spaced(words(text).map(|word| word.rfind('/').map_or("./", |slash| &word[..=slash])))
        }
        (Function::Notdir, &[text]) => {
            spaced(words(text).filter_map(|word| word.rsplit('/').next()))
        }
        (Function::Suffix, &[text]) => {
            spaced(words(text).filter_map(|word| Some(&word[last_dot(word)?..])))
        }
        (Function::Basename, &[text]) => {
            spaced(words(text).map(|word| &word[..last_dot(word).unwrap_or(word.len())]))
        }
        (Function::Addprefix, &[prefix, text]) => {
            spaced(words(text).map(|word| format!("{prefix}{word}")))
        }
        (Function::Addsuffix, &[suffix, text]) => {
            spaced(words(text).map(|word| format!("{word}{suffix}")))
        }
        (Function::Join, &[left, right]) => {
            let (mut left, mut right) = (words(left), words(right));
            spaced(std::iter::from_fn(|| match (left.next(), right.next()) {
                (None, None) => None,
                (left, right) => Some(format!("{}{}", left.unwrap_or(""), right.unwrap_or(""))),
            }))
        }
        (Function::Abspath, &[text])
            if words(text).all(|word| word.starts_with('/') && word.len() < 1024) =>
        {
            spaced(words(text).map(without_dots))
        }
        _ => Err(Failure::Unknown),
    }
}

/// `$(NAME:from=to)` on a known value.
pub(super) fn substitute_suffix(from: &str, to: &str, text: &str) -> Option<String> {
    let from = Pattern::new(from);
    if from.tail.is_some() {
        return patsubst(&from, &Pattern::new(to), text).ok();
    }
    let ending = |tail| Pattern { head: String::new(), tail: Some(tail) };
    patsubst(&ending(&from.head), &ending(to), text).ok()
}

pub(super) fn filter<'a>(
    patterns: &str,
    list: impl Iterator<Item = &'a str>,
    keeps_matches: bool,
) -> String {
    let (wild, exact): (Vec<_>, Vec<_>) =
        words(patterns).map(Pattern::new).partition(|pattern| pattern.tail.is_some());
    let exact: FxHashSet<&str> = exact.iter().map(|pattern| pattern.head.as_str()).collect();
    let matches =
        |word: &str| exact.contains(word) || wild.iter().any(|it| it.stem(word).is_some());
    list.filter(|word| matches(word) == keeps_matches).collect::<Vec<_>>().join(" ")
}

/// Text that is split at its first `%` without a backslash, if it has one.
struct Pattern<'a> {
    head: String,
    tail: Option<&'a str>,
}

impl<'a> Pattern<'a> {
    fn new(mut text: &'a str) -> Self {
        let mut head = String::new();
        while let Some((before, after)) = text.split_once('%') {
            let backslashes = trailing_backslashes(before);
            head.push_str(&before[..before.len() - backslashes.div_ceil(2)]);
            if backslashes.is_multiple_of(2) {
                return Self { head, tail: Some(after) };
            }
            head.push('%');
            text = after;
        }
        Self { head: head + text, tail: None }
    }

    fn stem<'w>(&self, word: &'w str) -> Option<&'w str> {
        word.strip_prefix(&self.head)?.strip_suffix(self.tail?)
    }
}

fn patsubst(from: &Pattern<'_>, to: &Pattern<'_>, text: &str) -> Result<String, Failure> {
    let filled =
        |stem: &str| to.tail.map_or(to.head.clone(), |tail| format!("{}{stem}{tail}", to.head));
    if from.tail.is_none() {
        return replace_words(&from.head, &filled("%"), text);
    }
    spaced(words(text).filter_map(|word| match from.stem(word) {
        Some(_) if to.head.is_empty() && to.tail.is_none() => None,
        Some(stem) => Some(filled(stem)),
        None => Some(word.into()),
    }))
}

/// Without a `%`, `patsubst` replaces whole words and keeps the white space between them.
fn replace_words(from: &str, to: &str, text: &str) -> Result<String, Failure> {
    if from.is_empty() {
        let ends_between_words = text.is_empty() || text.ends_with(is_space);
        return Ok(format!("{text}{}", if ends_between_words { to } else { "" }));
    }
    let (mut result, mut copied) = (String::new(), 0);
    for (start, _) in text.match_indices(from) {
        let (before, after) = (&text[..start], &text[start + from.len()..]);
        if (before.is_empty() || before.ends_with(is_space))
            && (after.is_empty() || after.starts_with(is_space))
        {
            result.push_str(&text[copied..start]);
            result.push_str(to);
            copied = start + from.len();
            fits(result.len())?;
        }
    }
    Ok(result + &text[copied..])
}

/// The words from one position to another, with the white space between them as it is.
fn wordlist(first: usize, last: usize, text: &str) -> Result<String, Failure> {
    let skipped = first.checked_sub(1).ok_or(Failure::Fatal)?;
    let after_words = |count: usize| {
        (0..count.min(text.len())).fold(text, |rest, _| {
            rest.trim_start_matches(is_space).trim_start_matches(|character| !is_space(character))
        })
    };
    let (start, end) =
        (text.len() - after_words(skipped).len(), text.len() - after_words(last).len());
    Ok(trim(text.get(start..end).unwrap_or_default()).into())
}

fn number(text: &str) -> Result<usize, Failure> {
    let digits = trim(text);
    if !text.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit() || b"+-".contains(&byte))
    {
        // The versions of make differ on signs, on blanks alone and on numbers that overflow.
        let is_plain = digits.len() < 10 && !digits.starts_with('+');
        return digits.parse().ok().filter(|_| is_plain).ok_or(Failure::Unknown);
    }
    Err(Failure::Fatal)
}

fn last_dot(word: &str) -> Option<usize> {
    word.rfind(['.', '/']).filter(|&index| word[index..].starts_with('.'))
}

fn without_dots(path: &str) -> String {
    let mut kept = Vec::new();
    for component in path.split('/') {
        match component {
            "" | "." => {}
            ".." => drop(kept.pop()),
            name => kept.push(name),
        }
    }
    format!("/{}", kept.join("/"))
}

fn spaced(items: impl IntoIterator<Item = impl AsRef<str>>) -> Result<String, Failure> {
    let mut result = String::new();
    for item in items {
        result.push_str(item.as_ref());
        result.push(' ');
        fits(result.len())?;
    }
    result.pop();
    Ok(result)
}

fn fits(bytes: usize) -> Result<(), Failure> {
    if bytes <= limits::VALUE_BYTES { Ok(()) } else { Err(Failure::Unknown) }
}
