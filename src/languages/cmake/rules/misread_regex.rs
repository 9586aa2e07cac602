//! A regular expression that compiles, and matches other text than it seems to.

use super::causes::first_for_all;
use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::{Analysis, Role, Test, Word};
use crate::languages::cmake::builtins::regex::Regex;
use crate::languages::cmake::builtins::variables::holds_path;
use crate::languages::cmake::syntax::Quoting;
use crate::text::patterns::{is_all_optional, lists_words};

pub(super) static RULE: Rule = Rule {
    name: "cmake/misread-regex",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/misread-regex.md"),
};

/// A character of a pattern, as the regular expression gets it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Piece<'a> {
    Plain(char),
    /// After a backslash that reaches the regular expression.
    Escaped(char),
    /// After a backslash that the string has taken away.
    EscapedOnce(char),
    Reference(&'a str),
}

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let (mut loose_dots, mut paths) = (Vec::new(), Vec::new());
    for (test, word) in analysis.operands().filter(|(_, word)| word.role == Role::Regex) {
        paths.extend(path_as_pattern(word));
        findings.extend(empty_pattern(word).or_else(|| optional_pattern(analysis, test, word)));
        if !word.content.contains(['-', '|', '.', '^', '$', '\\']) {
            continue;
        }
        let is_bracket =
            analysis.file.arguments(test.command)[word.index].quoting == Quoting::Bracket;
        let (outside, sets) = split_sets(&pieces(word.content, is_bracket));
        let slip = sets
            .iter()
            .find_map(|set| accidental_range(word, set).or_else(|| words_in_a_set(word, set)))
            .or_else(|| loose_alternation(word))
            .or_else(|| lost_parenthesis(analysis, test, word, &outside))
            .or_else(|| doubled_dot(word, &outside))
            .or_else(|| inner_anchor(word, &outside));
        // One that does not compile has a rule of its own.
        let pattern = || word.literal.or_else(|| word.value()?.only()?);
        let compiles = |_: &Diagnostic| pattern().is_none_or(|pattern| Regex::new(pattern).is_ok());
        match slip {
            Some(finding) => findings.extend(Some(finding).filter(compiles)),
            None => loose_dots.extend(loose_dot(word, &outside).filter(compiles)),
        }
    }
    // These are habits, and seldom go wrong.
    findings.extend([loose_dots, paths].into_iter().flat_map(first_for_all));
}

fn empty_pattern(word: &Word<'_>) -> Option<Diagnostic> {
    (word.literal == Some("")).then(|| {
        Diagnostic::new(&RULE, word.span, "an empty pattern matches any text")
            .help("to test for an empty value, write `STREQUAL \"\"`")
    })
}

/// `[0-9]*`, unless the test is there for what it captures.
fn optional_pattern(
    analysis: &Analysis<'_>,
    test: &Test<'_>,
    word: &Word<'_>,
) -> Option<Diagnostic> {
    (word.literal.is_some_and(is_all_optional) && !uses_captures(analysis, test)).then(|| {
        Diagnostic::new(
            &RULE,
            word.span,
            "each part of this pattern is optional, so any text matches",
        )
        .help("put `^` and `$` around it, or write `+` for `*`")
    })
}

fn uses_captures(analysis: &Analysis<'_>, test: &Test<'_>) -> bool {
    const NEARBY: usize = 32;
    let commands = &analysis.file.commands[test.id..];
    analysis.mentions(&commands[..commands.len().min(NEARBY)], "CMAKE_MATCH_")
}

/// One of CMake's folders in a pattern, where the user's choice of a name decides what it means.
fn path_as_pattern(word: &Word<'_>) -> Option<Diagnostic> {
    let (name, _) = word.content.trim_start_matches('^').strip_prefix("${")?.split_once('}')?;
    holds_path(name).then(|| {
        Diagnostic::new(&RULE, word.span, format!("the path in `{name}` is taken as a pattern"))
            .severity(Severity::Note)
            .note("in a folder such as `c++` it does not compile, and in `a+b` it does not match")
            .help("use `STREQUAL`, `string(FIND)` or `cmake_path(IS_PREFIX)`")
    })
}

fn pieces(mut text: &str, is_bracket: bool) -> Vec<Piece<'_>> {
    let mut pieces = Vec::new();
    while let Some(first) = text.chars().next() {
        let after = |prefix: &str| {
            let mut rest = text.strip_prefix(prefix)?.chars();
            Some((rest.next()?, rest.as_str()))
        };
        let reference = text
            .strip_prefix("${")
            .filter(|_| !is_bracket)
            .map(|rest| rest.split_once('}').unwrap_or((rest, "")));
        let (piece, rest) = if let Some((name, rest)) = reference {
            (Piece::Reference(name), rest)
        } else if let Some((letter, rest)) = after("\\\\\\").filter(|_| !is_bracket) {
            (Piece::Escaped(letter), rest)
        } else if let Some((letter, rest)) = after(if is_bracket { "\\" } else { "\\\\" }) {
            (Piece::Escaped(letter), rest)
        } else if let Some((letter, rest)) = after("\\") {
            (Piece::EscapedOnce(letter), rest)
        } else {
            (Piece::Plain(first), &text[first.len_utf8()..])
        };
        pieces.push(piece);
        text = rest;
    }
    pieces
}

/// The pieces outside brackets, with a `]` for each set, and the characters of each set. A
/// backslash escapes nothing there.
fn split_sets<'a>(pieces: &[Piece<'a>]) -> (Vec<Piece<'a>>, Vec<String>) {
    let (mut outside, mut sets, mut open) = (Vec::new(), Vec::new(), None::<String>);
    for &piece in pieces {
        match (&mut open, piece) {
            (None, Piece::Plain('[') | Piece::EscapedOnce('[')) => open = Some(String::new()),
            (None, _) => outside.push(piece),
            (Some(set), Piece::Plain(']') | Piece::EscapedOnce(']') | Piece::Escaped(']'))
                if !matches!(set.as_str(), "" | "^") =>
            {
                sets.extend(open.take());
                outside.push(Piece::Plain(']'));
            }
            (Some(set), Piece::Plain(letter) | Piece::EscapedOnce(letter)) => set.push(letter),
            (Some(set), Piece::Escaped(letter)) => set.extend(['\\', letter]),
            (Some(set), Piece::Reference(_)) => set.push('\0'),
        }
    }
    (outside, sets)
}

/// A hyphen that is meant for itself, as in `[a-z+-_]`.
fn accidental_range(word: &Word<'_>, set: &str) -> Option<Diagnostic> {
    let mut rest = set.strip_prefix('^').unwrap_or(set).as_bytes();
    let (from, to) = loop {
        match *rest {
            // The runs between digits and letters are ranges that people write on purpose.
            [
                from @ (b'+' | b'.' | b'_' | b'/' | b'\\' | b'*' | b',' | b'=' | b':'),
                b'-',
                to,
                ..,
            ] if to.is_ascii_punctuation()
                && to > from
                && !matches!(&[from, to], b":@" | b"+." | b"+/" | b",." | b"*/") =>
            {
                break (char::from(from), char::from(to));
            }
            [_, b'-', _, ..] => rest = &rest[3..],
            [_, ..] => rest = &rest[1..],
            [] => return None,
        }
    };
    let extra = (from..to).find(|letter| !letter.is_ascii_alphanumeric() && !set.contains(*letter));
    let effect = match extra {
        _ if from > '-' => "it does not take `-`".into(),
        Some(extra) => format!("it takes `{extra}` and all else between the two"),
        None => return None,
    };
    Some(
        Diagnostic::new(&RULE, word.span, format!("`{from}-{to}` is a range of characters"))
            .note(effect)
            .help("put the `-` last in the brackets"),
    )
}

/// `[Debug|Release]`, which is one letter of either word.
fn words_in_a_set(word: &Word<'_>, set: &str) -> Option<Diagnostic> {
    lists_words(set).then(|| {
        Diagnostic::new(
            &RULE,
            word.span,
            format!("`[{set}]` matches one character, not one of the words"),
        )
        .help(format!("write `({set})`"))
    })
}

/// `"call\(\)"`. The author may mean a group, as in sed, where it has a use and no other parenthesis groups.
fn lost_parenthesis(
    analysis: &Analysis<'_>,
    test: &Test<'_>,
    word: &Word<'_>,
    pieces: &[Piece<'_>],
) -> Option<Diagnostic> {
    let close = pieces.iter().position(|it| *it == Piece::EscapedOnce(')'))?;
    let has_use = || {
        matches!(
            pieces.get(close + 1),
            Some(Piece::Plain('*' | '+' | '?') | Piece::EscapedOnce('+' | '?'))
        ) || word.content.contains('|')
            || uses_captures(analysis, test)
    };
    (pieces.contains(&Piece::EscapedOnce('('))
        && (pieces.contains(&Piece::Plain('(')) || !has_use()))
    .then(|| {
        let message = "the string takes the one backslash away, so `\\(` opens a group";
        Diagnostic::new(&RULE, word.span, message).help("write `[(]` or `\\\\(`, and `)` likewise")
    })
}

/// `^a|b$` and `W|walnut`, in which the bar splits the whole pattern.
fn loose_alternation(word: &Word<'_>) -> Option<Diagnostic> {
    let pattern = Some(word.content).filter(|pattern| pattern.contains('|'))?;
    let is_plain = |text: &str| {
        text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-| ".contains(&byte))
    };
    let mend = match *pattern.as_bytes() {
        [first, b'|', second, _, ..]
            if first != second && first.eq_ignore_ascii_case(&second) && is_plain(pattern) =>
        {
            format!("[{}{}]{}", char::from(first), char::from(second), &pattern[3..])
        }
        _ => format!(
            "^({})$",
            pattern.strip_prefix('^')?.strip_suffix('$').filter(|inner| is_plain(inner))?
        ),
    };
    Some(
        Diagnostic::new(&RULE, word.span, "`|` splits the whole pattern")
            .note(format!("`{}` alone is enough for a match", pattern.split('|').next()?))
            .help(format!("write `{mend}`")),
    )
}

/// A `^` after a letter or a `$` before one, with which nothing matches.
fn inner_anchor(word: &Word<'_>, pieces: &[Piece<'_>]) -> Option<Diagnostic> {
    let is_letter = |letter: char| letter.is_ascii_alphanumeric() || "_-/".contains(letter);
    let (anchor, end) = pieces.windows(2).find_map(|pair| match *pair {
        [Piece::Plain(letter), Piece::Plain('^') | Piece::EscapedOnce('^')]
            if is_letter(letter) =>
        {
            Some(('^', "start"))
        }
        [Piece::Plain('$') | Piece::EscapedOnce('$'), Piece::Plain(letter)]
            if is_letter(letter) || letter == '<' =>
        {
            Some(('$', "end"))
        }
        _ => None,
    })?;
    // `$ENV{name}` is a reference.
    (!word.content.contains('{') || anchor == '^').then(|| {
        Diagnostic::new(
            &RULE,
            word.span,
            format!("`{anchor}` matches only at the {end} of the text, so this never matches"),
        )
        .help(format!("move it to the {end}, or write `\\\\{anchor}` for the character"))
    })
}

/// A dot before a suffix of CMake's, which has its own.
fn doubled_dot(word: &Word<'_>, pieces: &[Piece<'_>]) -> Option<Diagnostic> {
    let name = pieces.windows(2).find_map(|pair| match *pair {
        [Piece::Escaped('.'), Piece::Reference(name)] => Some(name).filter(|name| {
            name.starts_with("CMAKE_")
                && ["_LIBRARY_SUFFIX", "_MODULE_SUFFIX", "_EXECUTABLE_SUFFIX"]
                    .iter()
                    .any(|end| name.ends_with(end))
        }),
        _ => None,
    })?;
    Some(
        Diagnostic::new(
            &RULE,
            word.span,
            format!("`{name}` starts with a dot, so this asks for two"),
        )
        .help("remove the dot before it"),
    )
}

/// `\.` in a string, or the bare dot of a file's suffix.
fn loose_dot(word: &Word<'_>, pieces: &[Piece<'_>]) -> Option<Diagnostic> {
    let is_letter =
        |piece: &&Piece<'_>| matches!(piece, Piece::Plain(letter) if letter.is_ascii_lowercase());
    // After a literal name or number, hardly any other character can stand in the dot's place.
    let is_exposed = |index: usize| {
        matches!(pieces[..index].last(), None | Some(Piece::Reference(_) | Piece::Plain('*')))
    };
    let ends_in_suffix = || {
        let Some(name) = pieces.strip_suffix(&[Piece::Plain('$')]) else { return false };
        let letters = name.iter().rev().take_while(is_letter).count();
        // A longer suffix is hardly the end of another word.
        (1..=2).contains(&letters)
            && name[..name.len() - letters].ends_with(&[Piece::Plain('.')])
            && is_exposed(name.len() - letters - 1)
    };
    // With two such dots, as in `.tar.gz`, nothing else is likely to match.
    let mut dots = (0..pieces.len()).filter(|&index| pieces[index] == Piece::EscapedOnce('.'));
    let message = if dots.next().is_some_and(is_exposed) && dots.next().is_none() {
        "the string takes the one backslash away, so this dot matches any character"
    } else if ends_in_suffix() {
        "the dot before the suffix matches any character"
    } else {
        return None;
    };
    Some(
        Diagnostic::new(&RULE, word.span, message)
            .severity(Severity::Note)
            .help("write `[.]` or `\\\\.`"),
    )
}
