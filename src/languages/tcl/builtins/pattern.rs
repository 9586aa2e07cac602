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
        || !text.is_empty() && !text.contains(char::is_alphanumeric)
}
