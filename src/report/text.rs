//! Keeps text from a script or a path inert: it cannot drive a terminal or command a CI runner.

use std::fmt::Write;
use std::path::Path;

/// Prose is cut after this many characters.
const LINE_CHARACTERS: usize = 1000;

/// Prose on one line. A line break and the blanks after it become one space.
pub(crate) fn line(text: &str) -> String {
    let mut shown = String::new();
    let mut is_after_break = false;
    for (count, character) in text.chars().enumerate() {
        if count == LINE_CHARACTERS {
            shown.push('…');
            break;
        }
        match character {
            ' ' | '\t' | '\n' if is_after_break => continue,
            '\n' => shown.push(' '),
            _ => push_escaped(&mut shown, character),
        }
        is_after_break = character == '\n';
    }
    shown
}

/// A path for people to read.
pub(crate) fn path(path: &Path) -> String {
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"/._-+".contains(&byte);
    if let Some(plain) = path.to_str().filter(|text| text.bytes().all(is_plain)) {
        return plain.into();
    }
    let exact = exact_path(path);
    // GitHub's runner obeys a line that starts with two colons.
    let mut shown = String::from(if exact.trim_start().starts_with("::") { "./" } else { "" });
    exact.chars().for_each(|character| push_escaped(&mut shown, character));
    shown
}

/// A path for a format that does its own escaping. A byte that is not UTF-8 is written `\xFF`.
pub(crate) fn exact_path(path: &Path) -> String {
    let mut text = String::new();
    for chunk in path.as_os_str().as_encoded_bytes().utf8_chunks() {
        text.push_str(&chunk.valid().replace(std::path::MAIN_SEPARATOR, "/"));
        for byte in chunk.invalid() {
            let _ = write!(text, "\\x{byte:02X}");
        }
    }
    text
}

/// A path as a URI reference.
pub(crate) fn uri(path: &Path) -> String {
    let mut uri = String::from(match path.has_root() {
        true if cfg!(windows) => "file:///",
        true => "file://",
        false => "",
    });
    for &byte in path.as_os_str().as_encoded_bytes() {
        match char::from(byte) {
            separator if std::path::is_separator(separator) => uri.push('/'),
            plain if plain.is_ascii_alphanumeric() || "-._~".contains(plain) => uri.push(plain),
            _ => uri.push_str(&format!("%{byte:02X}")),
        }
    }
    uri
}

/// Source text, character for character, so that columns stay where they are.
pub(crate) fn code(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    text.chars().for_each(|character| push_code(&mut shown, character));
    shown
}

pub(crate) fn push_code(shown: &mut String, character: char) {
    let picture = |code: u32| char::from_u32(0x2400 + code).unwrap_or(char::REPLACEMENT_CHARACTER);
    shown.push(match character {
        '\t' => '\t',
        '\0'..' ' => picture(character.into()),
        '[' if opens_runner_command(shown) => '⟦',
        _ if is_active(character) => char::REPLACEMENT_CHARACTER,
        _ => character,
    });
}

/// Compact JSON, with escapes also for the active characters that JSON allows bare.
pub(crate) fn json(value: &impl serde::Serialize) -> String {
    let plain = serde_json::to_string(value).unwrap_or_else(|_| "null".into());
    let mut shown = String::with_capacity(plain.len());
    for character in plain.chars() {
        if is_active(character) || character == '[' && opens_runner_command(&shown) {
            let _ = write!(shown, "\\u{:04x}", u32::from(character));
        } else {
            shown.push(character);
        }
    }
    shown
}

/// `1 file`, `2 files`.
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

fn push_escaped(shown: &mut String, character: char) {
    if is_active(character) {
        shown.extend(character.escape_default());
    } else {
        push_code(shown, character);
    }
}

/// Control characters, those that break or reorder a line, and those that XML forbids.
fn is_active(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
        || matches!(character, '\u{FFFE}' | '\u{FFFF}')
}

/// The runners of GitHub and Azure obey `##[` and `##vso[` anywhere in a line.
fn opens_runner_command(before: &str) -> bool {
    before.ends_with("##") || before.ends_with("##vso")
}
