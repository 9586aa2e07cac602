//! How CMake reads text as a truth value, a list, a number, a version or a path.
//!
//! `None` means that the answer depends on the version of CMake or on the platform.

use std::borrow::Cow;
use std::cmp::Ordering;

pub(in crate::languages::cmake) fn is_on(text: &str) -> bool {
    ["1", "ON", "YES", "TRUE", "Y"].iter().any(|word| text.eq_ignore_ascii_case(word))
}

pub(in crate::languages::cmake) fn is_off(text: &str) -> bool {
    ["", "0", "OFF", "NO", "FALSE", "N", "IGNORE"]
        .iter()
        .any(|word| text.eq_ignore_ascii_case(word))
        || text == "NOTFOUND"
        || text.ends_with("-NOTFOUND")
}

/// The truth of a word that is a constant or a number. Any other word names a variable.
pub(in crate::languages::cmake) fn constant_truth(text: &str) -> Option<bool> {
    if is_on(text) || is_off(text) {
        return Some(is_on(text));
    }
    leading_number(text)
        .filter(|(_, length)| *length == text.len())
        .map(|(number, _)| number != 0.0)
}

/// The items of a list, empty ones included.
pub(in crate::languages::cmake) fn split_list(list: &str) -> impl Iterator<Item = Cow<'_, str>> {
    let mut rest = Some(list);
    std::iter::from_fn(move || {
        let text = rest?;
        let (mut depth, mut has_escape, mut previous) = (0_isize, false, 0);
        let end = text.bytes().position(|byte| {
            let is_escaped = std::mem::replace(&mut previous, byte) == b'\\';
            depth += isize::from(byte == b'[') - isize::from(byte == b']');
            has_escape |= byte == b';' && is_escaped;
            byte == b';' && !is_escaped && depth == 0
        });
        rest = end.map(|end| &text[end + 1..]);
        let item = &text[..end.unwrap_or(text.len())];
        Some(if has_escape { item.replace("\\;", ";").into() } else { item.into() })
    })
}

/// The arguments that an unquoted argument with this text turns into.
pub(in crate::languages::cmake) fn split_arguments(
    text: &str,
) -> impl Iterator<Item = Cow<'_, str>> {
    split_list(text).filter(|item| !item.is_empty())
}

/// The number that a numeric comparison reads, as `sscanf` does. Other text gives NaN, with
/// which every comparison is false.
pub(in crate::languages::cmake) fn compared_number(text: &str) -> Option<f64> {
    let Some((number, length)) = leading_number(text) else { return Some(f64::NAN) };
    // C libraries differ on a broken-off `0x` or `infinity`.
    let next = text.as_bytes().get(length).map(u8::to_ascii_lowercase);
    let is_broken_off =
        (number == 0.0 && next == Some(b'x')) || (number.is_infinite() && next == Some(b'i'));
    (!is_broken_off).then_some(number)
}

/// The number at the start of text and its length, as `strtod` reads it.
fn leading_number(text: &str) -> Option<(f64, usize)> {
    let signed = text.trim_start_matches(is_c_space);
    let body = signed.strip_prefix(['+', '-']).unwrap_or(signed);
    let starts_with =
        |word: &str| body.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
    let (number, length) = match body.bytes().next()? {
        b'0'..=b'9' | b'.' => starts_with("0x")
            .then(|| hexadecimal(&body[2..]))
            .flatten()
            .or_else(|| decimal(body))?,
        _ if starts_with("infinity") => (f64::INFINITY, 8),
        _ if starts_with("inf") => (f64::INFINITY, 3),
        _ if starts_with("nan") => {
            let payload = body[3..].strip_prefix('(').and_then(|rest| rest.split_once(')'));
            let payload = payload.filter(|(inside, _)| {
                inside.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
            });
            (f64::NAN, 3 + payload.map_or(0, |(inside, _)| inside.len() + 2))
        }
        _ => return None,
    };
    Some((if signed.starts_with('-') { -number } else { number }, text.len() - body.len() + length))
}

fn decimal(text: &str) -> Option<(f64, usize)> {
    let mantissa = mantissa_length(text, 10)?;
    let length = mantissa + exponent_length(&text[mantissa..], ['e', 'E']);
    Some((text[..length].parse().ok()?, length))
}

fn hexadecimal(text: &str) -> Option<(f64, usize)> {
    let mantissa = mantissa_length(text, 16)?;
    let exponent = exponent_length(&text[mantissa..], ['p', 'P']);
    let digits = text[..mantissa]
        .chars()
        .filter_map(|digit| digit.to_digit(16))
        .fold(0.0, |sum, digit| sum * 16.0 + f64::from(digit));
    let fraction = text[..mantissa].split_once('.').map_or(0, |(_, fraction)| fraction.len());
    let power: f64 = text
        .get(mantissa + 1..mantissa + exponent)
        .and_then(|power| power.parse().ok())
        .unwrap_or(0.0);
    let number = if digits == 0.0 { 0.0 } else { digits * (power - 4.0 * fraction as f64).exp2() };
    Some((number, 2 + mantissa + exponent))
}

fn mantissa_length(text: &str, radix: u32) -> Option<usize> {
    let whole = count_digits(text, radix);
    let fraction = text[whole..].strip_prefix('.').map(|rest| count_digits(rest, radix));
    (whole + fraction.unwrap_or(0) > 0).then(|| whole + fraction.map_or(0, |digits| digits + 1))
}

fn exponent_length(text: &str, markers: [char; 2]) -> usize {
    let Some(signed) = text.strip_prefix(markers) else { return 0 };
    let digits = signed.strip_prefix(['+', '-']).unwrap_or(signed);
    match count_digits(digits, 10) {
        0 => 0,
        count => text.len() - digits.len() + count,
    }
}

fn count_digits(text: &str, radix: u32) -> usize {
    text.chars().take_while(|character| character.is_digit(radix)).count()
}

pub(in crate::languages::cmake) fn is_c_space(character: char) -> bool {
    matches!(character, ' ' | '\t'..='\r')
}

/// The integer at the start of text, as `atoi` reads it.
pub(in crate::languages::cmake) fn leading_integer(text: &str) -> Option<i32> {
    let signed = text.trim_start_matches(is_c_space);
    let sign = usize::from(signed.starts_with(['+', '-']));
    signed[..sign + count_digits(&signed[sign..], 10)].parse().ok()
}

pub(in crate::languages::cmake) fn compare_versions(
    mut left: &str,
    mut right: &str,
) -> Option<Ordering> {
    let starts_with_digit = |text: &str| count_digits(text.get(..1).unwrap_or_default(), 10) > 0;
    while starts_with_digit(left) || starts_with_digit(right) {
        let order = version_component(&mut left)?.cmp(&version_component(&mut right)?);
        if order.is_ne() {
            return Some(order);
        }
    }
    Some(Ordering::Equal)
}

/// Takes one component and its dot. Only CMake 3 reads blanks and signs, and only CMake 4 orders
/// very large numbers.
fn version_component(text: &mut &str) -> Option<u32> {
    let digits = count_digits(text, 10);
    let unsigned = text.trim_start_matches(is_c_space).trim_start_matches(['+', '-']);
    if digits == 0 && count_digits(unsigned, 10) > 0 {
        return None;
    }
    let (number, rest) = text.split_at(digits);
    *text = rest.strip_prefix('.').unwrap_or(rest);
    if digits == 0 { Some(0) } else { number.parse().ok() }
}

/// The components of a path. The root is one, and so is a final slash.
pub(in crate::languages::cmake) fn path_components(path: &str) -> Option<Vec<&str>> {
    if path.contains(['\\', ':']) || path.starts_with("//") {
        return None;
    }
    let mut components: Vec<_> =
        path.split('/').filter(|component| !component.is_empty()).collect();
    if path.ends_with('/') && !components.is_empty() {
        components.push("");
    }
    if path.starts_with('/') {
        components.insert(0, "/");
    }
    Some(components)
}

pub(in crate::languages::cmake) fn is_absolute(path: &str) -> Option<bool> {
    match path.as_bytes() {
        [b'/', _, ..] => Some(true),
        [b'/' | b'~' | b'\\', ..] | [_, b':', ..] => None,
        _ => Some(false),
    }
}

/// Stands for the build folder of a fresh configure. It equals no other path, and nothing else is
/// known of its spelling.
pub(in crate::languages::cmake) const NEW_BUILD_FOLDER: &str = "/<build-folder>";

pub(in crate::languages::cmake) fn holds_new_build_folder(text: &str) -> bool {
    text.contains(NEW_BUILD_FOLDER)
}

/// Whether CMake stores a list of paths as it is written, with no slash or `~` to tidy.
pub(in crate::languages::cmake) fn is_tidy_path(list: &str) -> bool {
    let is_tidy = |path: &str| {
        !path.is_empty()
            && !path.contains(['\\', '"', '[', ']'])
            && !path.contains("//")
            && !path.starts_with('~')
            && (path == "/" || !path.ends_with('/'))
    };
    list.is_empty() || list.split(';').all(is_tidy)
}
