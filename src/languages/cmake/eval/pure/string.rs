//! `string()`.

use super::integer;
use crate::languages::cmake::builtins::regex::{Captures, Regex};
use crate::languages::cmake::builtins::text::is_c_space;
use crate::text::limits;

/// The output's new value. `current` is its old one, for `APPEND` and `PREPEND`.
pub(super) fn compute(
    arguments: &[&str],
    current: Option<&str>,
    spent: &mut usize,
) -> Option<String> {
    let current = current.unwrap_or_default();
    let fits = |length: usize| length <= limits::VALUE_BYTES;
    Some(match *arguments {
        ["APPEND", _, ref pieces @ ..] if !pieces.is_empty() => {
            current.to_owned() + &pieces.concat()
        }
        ["PREPEND", _, ref pieces @ ..] if !pieces.is_empty() => pieces.concat() + current,
        ["CONCAT", _, ref pieces @ ..] => pieces.concat(),
        ["JOIN", glue, _, ref pieces @ ..] if fits(glue.len() * pieces.len()) => pieces.join(glue),
        ["TOLOWER", text, _] if text.is_ascii() => text.to_ascii_lowercase(),
        ["TOUPPER", text, _] if text.is_ascii() => text.to_ascii_uppercase(),
        ["LENGTH", text, _] => text.len().to_string(),
        ["STRIP", text, _] => text.trim_matches(is_c_space).to_owned(),
        ["REPEAT", text, count, _] => text.repeat(
            count
                .parse()
                .ok()
                .filter(|count: &usize| fits(count.saturating_mul(text.len().max(1))))?,
        ),
        ["HEX", text, _] if text.is_ascii() => {
            text.bytes().map(|byte| format!("{byte:02x}")).collect()
        }
        ["FIND", text, wanted, _] => {
            text.find(wanted).map_or("-1".into(), |index| index.to_string())
        }
        ["FIND", text, wanted, _, "REVERSE"] => {
            text.rfind(wanted).map_or("-1".into(), |index| index.to_string())
        }
        ["SUBSTRING", text, start, length, _] => {
            let rest = text.get(usize::try_from(integer(start)?).ok()?..)?;
            let length = integer(length).filter(|&length| length >= -1)?;
            rest.get(..rest.len().min(length.cast_unsigned()))?.to_owned()
        }
        ["REPLACE", old, new, _, ref pieces @ ..] if !old.is_empty() && !pieces.is_empty() => {
            let text = pieces.concat();
            fits(text.matches(old).count() * new.len()).then(|| text.replace(old, new))?
        }
        ["MAKE_C_IDENTIFIER", text, _] => {
            let name = text
                .bytes()
                .map(|byte| if byte.is_ascii_alphanumeric() { char::from(byte) } else { '_' });
            text.starts_with(|first: char| first.is_ascii_digit())
                .then_some('_')
                .into_iter()
                .chain(name)
                .collect()
        }
        ["COMPARE", relation, left, right, _] => u8::from(match relation {
            "EQUAL" => left == right,
            "NOTEQUAL" => left != right,
            "LESS" => left < right,
            "LESS_EQUAL" => left <= right,
            "GREATER" => left > right,
            "GREATER_EQUAL" => left >= right,
            _ => return None,
        })
        .to_string(),
        ["REGEX", "MATCH", pattern, _, ref pieces @ ..] if !pieces.is_empty() => {
            let text = pieces.concat();
            match Regex::new(pattern).ok()?.find(&text, 0, spent).ok()? {
                Some(captures) => {
                    text.get(captures[0].clone().filter(|whole| !whole.is_empty())?)?.to_owned()
                }
                None => String::new(),
            }
        }
        ["REGEX", "MATCHALL", pattern, _, ref pieces @ ..] if !pieces.is_empty() => {
            let text = pieces.concat();
            all_matches(pattern, &text, spent)?
                .into_iter()
                .map(|captures| text.get(captures[0].clone()?))
                .collect::<Option<Vec<_>>>()?
                .join(";")
        }
        ["REGEX", "REPLACE", pattern, replacement, _, ref pieces @ ..] if !pieces.is_empty() => {
            replace(pattern, replacement, &pieces.concat(), spent)?
        }
        _ => return None,
    })
}

fn replace(pattern: &str, replacement: &str, text: &str, spent: &mut usize) -> Option<String> {
    let (mut result, mut copied) = (String::new(), 0);
    // CMake checks the replacement even when nothing matches.
    expand_replacement(replacement, |_| Some(""), &mut String::new())?;
    for captures in all_matches(pattern, text, spent)? {
        let whole = captures[0].clone().filter(|_| result.len() <= limits::VALUE_BYTES)?;
        result.push_str(text.get(copied..whole.start)?);
        expand_replacement(replacement, |group| text.get(captures[group].clone()?), &mut result)?;
        copied = whole.end;
    }
    Some(result + text.get(copied..)?)
}

fn expand_replacement<'t>(
    replacement: &str,
    group: impl Fn(usize) -> Option<&'t str>,
    result: &mut String,
) -> Option<()> {
    let mut characters = replacement.chars();
    while let Some(character) = characters.next().filter(|_| result.len() <= limits::VALUE_BYTES) {
        if character != '\\' {
            result.push(character);
            continue;
        }
        match characters.next()? {
            'n' => result.push('\n'),
            '\\' => result.push('\\'),
            digit => result.push_str(group(digit.to_digit(10)? as usize)?),
        }
    }
    Some(())
}

/// Every match in turn. Versions differ on an empty match, and on whether `^` matches again
/// where the last match ended.
fn all_matches(pattern: &str, text: &str, spent: &mut usize) -> Option<Vec<Captures>> {
    let regex = Regex::new(pattern).ok()?;
    let (mut matches, mut from, limit) = (Vec::new(), 0, *spent + 200_000);
    loop {
        let found = regex.find(text, from, spent).ok().filter(|_| *spent < limit)?;
        if from > 0
            && regex.is_anchored_anywhere()
            && (found.is_some() || regex.find(text.get(from..)?, 0, spent).ok()?.is_some())
        {
            return None;
        }
        let Some(captures) = found else { return Some(matches) };
        from = captures[0].clone().filter(|whole| !whole.is_empty())?.end;
        matches.push(captures);
    }
}
