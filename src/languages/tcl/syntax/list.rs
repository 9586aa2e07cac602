//! Text that is read as a list.

use std::borrow::Cow;

use super::{closing_brace, escape, is_space};

/// The items of a list, unless it is malformed or an item's value depends on the encoding.
pub(in crate::languages::tcl) fn split(list: &str) -> Option<Vec<Cow<'_, str>>> {
    let (mut items, mut rest) = (Vec::new(), list);
    loop {
        rest = &rest[rest.bytes().take_while(|&byte| is_space(byte)).count()..];
        let (item, length) = match rest.as_bytes() {
            [] => return Some(items),
            [b'{', inner @ ..] => {
                closing_brace(inner).map(|end| (rest[1..=end].into(), end + 2))?
            }
            [b'"', inner @ ..] => {
                let end = unescaped(inner, |byte| byte == b'"')?;
                (escape::unescape(&rest[1..=end])?, end + 2)
            }
            bytes => {
                let end = unescaped(bytes, is_space).unwrap_or(bytes.len());
                (escape::unescape(Some(&rest[..end]).filter(|text| !text.contains('\n'))?)?, end)
            }
        };
        rest = &rest[length..];
        if !rest.bytes().next().is_none_or(is_space) {
            return None;
        }
        items.push(item);
    }
}

fn unescaped(bytes: &[u8], is_wanted: impl Fn(u8) -> bool) -> Option<usize> {
    let mut is_escaped = false;
    bytes.iter().position(|&byte| {
        let is_found = !is_escaped && is_wanted(byte);
        is_escaped = !is_escaped && byte == b'\\';
        is_found
    })
}

/// The names in a procedure's parameter list, if each is written plainly.
pub(in crate::languages::tcl) fn parameter_names(list: &str) -> Option<Vec<&str>> {
    fn plain(item: Cow<'_, str>) -> Option<&str> {
        match item {
            Cow::Borrowed(text) => Some(text),
            Cow::Owned(_) => None,
        }
    }
    if list.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_ ".contains(&byte)) {
        return Some(list.split_ascii_whitespace().collect());
    }
    let name = |parameter| plain(split(plain(parameter)?)?.into_iter().next()?);
    split(list)?.into_iter().map(name).collect()
}
