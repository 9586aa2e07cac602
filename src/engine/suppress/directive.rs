//! Reads one `# condlint: ...` comment.

use crate::text::source::Span;
use crate::text::spelling;

pub(super) enum Directive {
    /// `ignore[...]`, with the place of each name.
    Line(Vec<Span>),
    /// `ignore-file[...]`.
    File(Vec<Span>),
    Off,
    On,
    /// What is wrong with it, and how to write it.
    Malformed(String, String),
}

const PROGRAM: &str = "condlint";
const DIRECTIVES: &str = "the directives are `condlint: ignore[rule]`, `condlint: ignore-file[rule]`, `condlint: off` and `condlint: on`";

/// The directive in a comment. It starts the comment, or follows another `#` in it.
pub(super) fn parse(comment: Span, text: &str) -> Option<Directive> {
    let whole = comment.of(text);
    let marker = whole.find("condlint:").or_else(|| whole.find(PROGRAM))?;
    let lead = whole[..marker].trim_ascii_end();
    let starts_comment = lead.bytes().all(|byte| b"#[=;".contains(&byte));
    if !starts_comment && !lead.ends_with(" #") {
        return None;
    }
    let after = &whole[marker + PROGRAM.len()..];
    let Some(rest) = after.strip_prefix(':').map(str::trim_ascii_start) else {
        let message = "this comment is no directive of condlint, so it suppresses nothing";
        let malformed = || Directive::Malformed(message.into(), DIRECTIVES.into());
        return asks_for_silence(after.trim_start_matches([' ', '\t', '-', '_', '=', ':']))
            .then(malformed);
    };
    let (word, rest) = rest.split_at(rest.find(|c| !is_in_word(c)).unwrap_or(rest.len()));
    let list = rest.trim_ascii_start();
    let names = names(list, comment.end - list.len());
    match word {
        "ignore" | "ignore-file" if names.is_empty() => Some(Directive::Malformed(
            format!("this `{word}` names no rule, so it suppresses nothing"),
            format!("name the rules in brackets: `{word}[rule, rule]`"),
        )),
        "ignore" => Some(Directive::Line(names)),
        "ignore-file" => Some(Directive::File(names)),
        "off" | "on" if !names.is_empty() => Some(Directive::Malformed(
            format!("`{word}` takes no rule names"),
            "use `ignore[rule]` or `ignore-file[rule]` for single rules".into(),
        )),
        "off" if starts_comment => Some(Directive::Off),
        "on" if starts_comment => Some(Directive::On),
        _ => unknown(word, list).filter(|_| starts_comment),
    }
}

/// Prose may start with the program's name, so only what looks like a directive is reported.
fn unknown(word: &str, rest: &str) -> Option<Directive> {
    let help = match spelling::closest(word, ["ignore", "ignore-file", "off"]) {
        Some(meant) if word.len() > 3 || rest.is_empty() => format!("did you mean `{meant}`?"),
        _ if rest.is_empty() || rest.starts_with(['[', '=']) || is_silencing(word) => {
            DIRECTIVES.into()
        }
        _ => return None,
    };
    Some(Directive::Malformed(format!("`{word}` is not a directive of condlint"), help))
}

/// Whether a word is one that other linters use for a suppression.
fn is_silencing(word: &str) -> bool {
    let first = word.split(['-', '_']).next().unwrap_or(word).to_ascii_lowercase();
    ["ignore", "disable", "noqa", "nolint", "suppress", "skip", "allow", "off"].contains(&&*first)
}

/// Tells `condlint disable=rule` from prose such as `condlint ignores this file`.
fn asks_for_silence(text: &str) -> bool {
    is_silencing(text.split(|character| !is_in_word(character)).next().unwrap_or(text))
}

/// The names in `[a, b]`, which stands at `offset`.
fn names(list: &str, offset: usize) -> Vec<Span> {
    let inside = list.strip_prefix('[').and_then(|rest| rest.split_once(']'));
    let mut start = offset + 1;
    let mut spans = Vec::new();
    for name in inside.map_or("", |(inside, _)| inside).split([',', ' ', '\t']) {
        if !name.is_empty() {
            spans.push(Span::new(start, start + name.len()));
        }
        start += name.len() + 1;
    }
    spans
}

fn is_in_word(character: char) -> bool {
    character.is_ascii_alphabetic() || "-_".contains(character)
}
