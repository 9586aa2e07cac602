//! Text that some tool replaces before the script runs.

use super::File;
use crate::text::source::Span;

/// The marks around a name, such as `{{ top }}`, `<%= top %>`, `__TOP__` and `<TOP>`.
const MARKS: [(&str, &str); 4] = [("{{", "}}"), ("<%", "%>"), ("__", "__"), ("<", ">")];
/// The most bytes beside a place that are searched.
const REACH: usize = 80;

/// Whether a text is there for a build step to replace, as `@VERSION@` and `%NAME%` are.
pub(in crate::languages::tcl) fn is_placeholder(text: &str) -> bool {
    ['@', '%'].into_iter().any(|mark| text.matches(mark).count() >= 2)
}

impl File<'_> {
    /// Whether a place overlaps a name in the marks of a template engine.
    pub fn touches_gap(&self, span: Span) -> bool {
        let start = self.text.floor_char_boundary(span.start.saturating_sub(REACH));
        let near = &self.text[start..self.text.floor_char_boundary(span.start + REACH)];
        MARKS.iter().any(|&(open, close)| {
            near.match_indices(open).any(|(at, _)| {
                let Some((inner, _)) = near[at + open.len()..].split_once(close) else {
                    return false;
                };
                let end = start + at + open.len() + inner.len() + close.len();
                start + at <= span.end && span.start < end && is_name_in(open, inner)
            })
        })
    }
}

fn is_name_in(mark: &str, inner: &str) -> bool {
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"_.".contains(&byte);
    let name = match mark {
        "{{" | "<%" => inner.trim_matches(['{', '=', '-', ' ']),
        _ if inner.contains(|it: char| it.is_ascii_lowercase()) => return false,
        _ => inner,
    };
    name.starts_with(|first: char| first.is_ascii_alphabetic() || first == '.')
        && name.bytes().all(is_plain)
}
