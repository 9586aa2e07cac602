//! Slips in regular expressions, in the syntax that CMake and Tcl have in common.

/// Whether a text is several words with bars between them, as in `debug|release`.
pub(crate) fn lists_words(text: &str) -> bool {
    let is_word = |text: &str| {
        text.len() > 1 && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
    };
    text.contains('|') && text.split('|').all(is_word)
}

/// Whether each part of a pattern may be left out and no anchor holds it, so that any text matches.
/// `.*` says so on purpose, and does not count.
pub(crate) fn is_all_optional(pattern: &str) -> bool {
    let mut rest = pattern.as_bytes();
    while !rest.is_empty() {
        match after_atom(rest) {
            Some([b'*' | b'?', after @ ..]) => rest = after,
            _ => return false,
        }
    }
    !matches!(pattern, "" | ".*" | "(.*)")
}

/// What follows the first character, class or group. `None` for an anchor, and where a class or a group
/// holds what CMake and Tcl read differently.
fn after_atom(pattern: &[u8]) -> Option<&[u8]> {
    match pattern {
        [b'\\', _, after @ ..] => Some(after),
        [b'[', b'^', _, class @ ..] | [b'[', _, class @ ..] => {
            let end = class.iter().position(|&byte| byte == b']')?;
            let is_plain = !pattern[1..pattern.len() - class.len() + end].contains(&b'[')
                && !pattern[..pattern.len() - class.len() + end].ends_with(b"\\");
            is_plain.then(|| &class[end + 1..])
        }
        [b'(', group @ ..] => {
            let end = group.iter().position(|&byte| byte == b')')?;
            let is_plain = !group[..end].iter().any(|byte| b"(\\[".contains(byte));
            is_plain.then(|| &group[end + 1..])
        }
        [b'^' | b'$' | b'|' | b')' | b'*' | b'+' | b'?' | b'{', ..] | [] => None,
        [_, after @ ..] => Some(after),
    }
}

#[cfg(test)]
mod tests {
    use super::is_all_optional;

    #[test]
    fn a_pattern_is_optional_if_each_part_is_and_nothing_anchors_it() {
        for pattern in ["[0-9]*", r"\d*\.?\d*", "(debug)?", "[^ ]*", "[]a]*", "a*"] {
            assert!(is_all_optional(pattern), "{pattern}");
        }
        for pattern in
            ["", ".*", "^[0-9]*$", "[0-9]*$", "ab*", "[0-9]+", "(a)(b)?", "[a]*]", "[", "*"]
        {
            assert!(!is_all_optional(pattern), "{pattern}");
        }
    }
}
