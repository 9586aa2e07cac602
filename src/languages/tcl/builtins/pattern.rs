//! Regular expressions.

/// Why Tcl cannot compile a pattern, for the commonest reasons.
pub(in crate::languages::tcl) fn fault(pattern: &str) -> Option<&'static str> {
    // These choose another syntax, hold a comment, or escape in a way of their own.
    let has_options =
        pattern.strip_prefix("(?").is_some_and(|it| it.starts_with(char::is_alphabetic));
    if has_options
        || ["***=", "***:"].iter().any(|it| pattern.starts_with(it))
        || ["(?#", "\\c"].iter().any(|it| pattern.contains(it))
    {
        return None;
    }
    let (mut rest, mut depth, mut has_atom) = (pattern.as_bytes(), 0_usize, false);
    while let [byte, after @ ..] = rest {
        rest = after;
        has_atom = match (byte, after) {
            (b'\\', [_, after @ ..]) => {
                rest = after;
                true
            }
            (b'[', _) => match after_class(after) {
                Some(after) => {
                    rest = after;
                    true
                }
                None => return Some("a `[` is never closed"),
            },
            (b'(', _) => {
                if let [b'?', b':' | b'=' | b'!', after @ ..] = after {
                    rest = after;
                }
                depth += 1;
                false
            }
            (b')', _) if depth == 0 => return Some("a `)` closes nothing"),
            (b')', _) => {
                depth -= 1;
                true
            }
            (b'*' | b'+' | b'?', _) if !has_atom => {
                return Some("a quantifier has nothing to repeat");
            }
            (b'*' | b'+' | b'?', _) => {
                rest = after.strip_prefix(b"?").unwrap_or(after);
                false
            }
            _ => !matches!(byte, b'|' | b'^' | b'$'),
        };
    }
    (depth > 0).then_some("a `(` is never closed")
}

/// What follows the `]` of a class whose `[` has been read.
fn after_class(class: &[u8]) -> Option<&[u8]> {
    let class = class.strip_prefix(b"^").unwrap_or(class);
    let mut rest = class.strip_prefix(b"]").unwrap_or(class);
    loop {
        rest = match rest {
            [b']', after @ ..] => return Some(after),
            [b'[', mark @ (b':' | b'.' | b'='), after @ ..] => {
                &after[after.windows(2).position(|pair| pair == [*mark, b']'])? + 2..]
            }
            [b'\\', _, after @ ..] | [_, after @ ..] => after,
            [] => return None,
        };
    }
}

/// Whether the text between two brackets is that of a class, and no command's name.
pub(in crate::languages::tcl) fn is_class(text: &str) -> bool {
    text.starts_with('^')
        || ["0-9", "a-z", "A-Z", "a-f", "A-F", "1-9"].iter().any(|range| text.starts_with(range))
        || !text.is_empty() && !text.contains(char::is_alphabetic)
}

/// The letter of the first `\d`, `\s` or `\w` that has a single backslash.
pub(in crate::languages::tcl) fn class_escape(text: &str) -> Option<char> {
    let is_escaped = |before: &str| before.ends_with('\\') && !before.ends_with("\\\\");
    // In `\Done` it is the backslash that is one too many.
    let starts_word =
        |rest: &str| rest.bytes().take(3).filter(u8::is_ascii_alphabetic).count() == 3;
    let mut letters = text.char_indices().filter(|&(_, letter)| "dswDSW".contains(letter));
    letters.find(|&(at, _)| is_escaped(&text[..at]) && !starts_word(&text[at..])).map(|it| it.1)
}

/// Whether a pattern has a word, and then one group that is there only to capture what varies.
pub(in crate::languages::tcl) fn captures_one_part(pattern: &str) -> bool {
    let Some((before, rest)) = pattern.split_once('(') else { return false };
    let Some((group, after)) = rest.split_once(')') else { return false };
    before.as_bytes().windows(3).any(|it| it.iter().all(u8::is_ascii_alphabetic))
        && !before.contains('[')
        && !before.ends_with('\\')
        && group.ends_with(['+', '*'])
        && !group.starts_with('?')
        && !group.contains(['(', '|'])
        && !after.starts_with(['?', '*', '+', '{'])
        && !after.contains('(')
}

/// What shows that a glob was written as a regular expression.
pub(in crate::languages::tcl) fn mark_of_regexp(glob: &str) -> Option<&'static str> {
    let is_word = |it: char| it.is_ascii_lowercase();
    let is_anchored = glob.strip_prefix('^').is_some_and(|rest| {
        rest.len() > 2 && rest.starts_with(|first| is_word(first) || "/[(#".contains(first))
    });
    let is_repeated = ["0-9]+", "a-z]+", "A-Z]+", "\\d+", "\\s+", "\\w+", "\\s*"];
    match () {
        _ if is_anchored => Some("the `^`"),
        _ if is_repeated.iter().any(|it| glob.contains(it)) => Some("a class and its `+` or `*`"),
        _ if glob.contains("[^") && !glob.contains("\\[^") => Some("the `^` of a class"),
        _ if glob.starts_with(".*") && glob.ends_with(".*") && glob.len() > 5 => {
            Some("the dot of `.*`")
        }
        _ => None,
    }
}
