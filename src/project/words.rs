//! Words in raw text: what the model's searches and indexes are made of.

use memchr::memmem::Finder;

static IS_IN_WORD: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0);
    while byte < table.len() {
        table[byte] = (byte as u8).is_ascii_alphanumeric() || byte as u8 == b'_';
        byte += 1;
    }
    table
};

pub(super) fn is_in_word(byte: u8) -> bool {
    IS_IN_WORD[usize::from(byte)]
}

/// Visits each run of letters, digits and underscores. `-DNAME` has the word `NAME` too.
pub(super) fn each_word<'a>(text: &'a [u8], mut visit: impl FnMut(&'a [u8])) {
    let mut end = 0;
    while let Some(gap) = text[end..].iter().position(|&byte| is_in_word(byte)) {
        let start = end + gap;
        let length = text[start..].iter().position(|&byte| !is_in_word(byte));
        end = length.map_or(text.len(), |length| start + length);
        visit(&text[start..end]);
        if end - start > 1 && text[..=start].ends_with(b"-D") {
            visit(&text[start + 1..end]);
        }
    }
}

/// Whether [`each_word`] would find the word.
pub(super) fn has_word(text: &[u8], word: &Finder<'_>) -> bool {
    word.find_iter(text).any(|start| {
        let (before, after) = (&text[..start], text.get(start + word.needle().len()));
        let is_boundary = |byte: Option<&u8>| !byte.is_some_and(|&byte| is_in_word(byte));
        is_boundary(after) && (is_boundary(before.last()) || before.ends_with(b"-D"))
    })
}

/// The longest word of a name such as `a.b-c`, which every text with the name has.
pub(super) fn key_word(name: &str) -> &[u8] {
    let words = name.as_bytes().split(|&byte| !is_in_word(byte));
    words.max_by_key(|word| word.len()).unwrap_or_default()
}

/// Visits the words that touch a reference, as in `HAVE_${x}` and `$(1)-dir`. A computed name is
/// made of such.
pub(super) fn each_fragment<'a>(text: &'a [u8], mut visit: impl FnMut(&'a [u8])) {
    let is_joint = |byte: &&u8| b"-.:".contains(byte);
    let is_word = |byte: &&u8| is_in_word(**byte);
    for at in memchr::memchr3_iter(b'$', b')', b'}', text) {
        let fragment = if text[at] == b'$' {
            let end = at - text[..at].iter().rev().take_while(is_joint).count();
            &text[end - text[..end].iter().rev().take_while(is_word).count()..end]
        } else {
            let start = at + 1 + text[at + 1..].iter().take_while(is_joint).count();
            &text[start..start + text[start..].iter().take_while(is_word).count()]
        };
        // A lone `_` would match every name.
        if fragment.len() > 1 {
            visit(fragment);
        }
    }
}
