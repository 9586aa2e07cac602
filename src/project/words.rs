//! Words in raw text: what the model's searches and indexes are made of.

use memchr::memmem::Finder;

pub(super) fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() | (byte == b'_')
}

/// A bit for each of up to 64 bytes, set where that is in a word. The form lets the compiler test
/// many bytes at once.
fn word_bits(block: &[u8]) -> u64 {
    /// Moves the lowest bit of each of eight bytes into the highest byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let mut flags = [0; 64];
    flags[..block.len()].copy_from_slice(block);
    flags.iter_mut().for_each(|byte| *byte = u8::from(is_in_word(*byte)));
    let eights = flags.as_chunks().0.iter().map(|&eight| u64::from_le_bytes(eight));
    eights.rfold(0, |bits, eight| bits << 8 | eight.wrapping_mul(GATHER) >> 56)
}

/// Visits each run of letters, digits and underscores. `-DNAME` has the word `NAME` too.
pub(super) fn each_word<'a>(text: &'a [u8], mut visit: impl FnMut(&'a [u8])) {
    let mut found = |start: usize, end: usize| {
        visit(&text[start..end]);
        if text[start] == b'D' && end - start > 1 && text[..start].ends_with(b"-") {
            visit(&text[start + 1..end]);
        }
    };
    // A bit for each byte finds the edges of the words without a branch on every byte.
    let mut start = None;
    for (offset, block) in (0..).step_by(64).zip(text.chunks(64)) {
        let bits = word_bits(block);
        let mut edges = bits ^ (bits << 1 | u64::from(start.is_some()));
        while edges != 0 {
            let edge = offset + edges.trailing_zeros() as usize;
            edges &= edges - 1;
            match start.take() {
                Some(start) => found(start, edge),
                None => start = Some(edge),
            }
        }
    }
    start.into_iter().for_each(|start| found(start, text.len()));
}

/// Whether [`each_word`] would find the word.
pub(super) fn has_word(text: &[u8], word: &Finder<'_>) -> bool {
    word.find_iter(text).any(|start| {
        let (before, after) = (&text[..start], text.get(start + word.needle().len()));
        let is_boundary = |byte: Option<&u8>| !byte.is_some_and(|&byte| is_in_word(byte));
        is_boundary(after) && (is_boundary(before.last()) || before.ends_with(b"-D"))
    })
}

/// The line around each place where a text has a phrase as whole words, or as much of it as is near.
pub(super) fn lines_with<'t>(text: &'t str, phrase: &'t str) -> impl Iterator<Item = &'t str> {
    const NEAR: usize = 256;
    let bytes = text.as_bytes();
    let is_apart = |byte: Option<&u8>| !byte.is_some_and(|&byte| is_in_word(byte));
    let places = memchr::memmem::find_iter(bytes, phrase).take_while(|_| !phrase.is_empty());
    places
        .filter(move |&at| is_apart(bytes[..at].last()) && is_apart(bytes.get(at + phrase.len())))
        .map(|at| {
            let from = text.floor_char_boundary(at.saturating_sub(NEAR));
            let to = text.floor_char_boundary(at + NEAR);
            let start = text[from..at].rfind('\n').map_or(from, |offset| from + offset + 1);
            &text[start..text[at..to].find('\n').map_or(to, |offset| at + offset)]
        })
}

/// The words of a text that may be one edit from a word, since that leaves its start or its end alone.
pub(super) fn words_with_a_half_of<'t>(
    text: &'t str,
    word: &'t str,
) -> impl Iterator<Item = &'t str> {
    let (bytes, middle) = (text.as_bytes(), word.len().saturating_sub(1) / 2);
    let [start, end] = [word.get(..middle), word.get(middle + 1..)].map(Option::unwrap_or_default);
    let is_in = move |at: usize| bytes.get(at).is_some_and(|&byte| is_in_word(byte));
    let lengths = move || word.len().saturating_sub(1)..=word.len() + 1;
    let starts =
        memchr::memmem::find_iter(bytes, start).filter(move |&at| !is_in(at.wrapping_sub(1)));
    let ends = memchr::memmem::find_iter(bytes, end)
        .map(|at| at + end.len())
        .filter(move |&at| !is_in(at));
    let from_start = starts.flat_map(move |at| lengths().map(move |length| (at, at + length)));
    let to_end =
        ends.flat_map(move |at| lengths().map(move |length| (at.wrapping_sub(length), at)));
    let whole = from_start
        .chain(to_end)
        .filter(move |&(from, to)| !is_in(from.wrapping_sub(1)) && !is_in(to));
    whole.filter_map(|(from, to)| text.get(from..to)).filter(|it| it.bytes().all(is_in_word))
}

/// The words of a name such as `a.b-c`, which every text with the name has.
pub(super) fn words_of(name: &str) -> impl Iterator<Item = &[u8]> {
    name.as_bytes().split(|&byte| !is_in_word(byte)).filter(|word| !word.is_empty())
}

/// The longest of those.
pub(super) fn key_word(name: &str) -> &[u8] {
    words_of(name).max_by_key(|word| word.len()).unwrap_or_default()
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

#[cfg(test)]
mod tests {
    #[test]
    fn each_word_one_edit_away_is_offered() {
        let near =
            ["heter", "haeter", "hetaer", "heaetr", "heatre", "heatter", "heeater", "heated"];
        let text = format!("{} preheater heaters_all oven", near.join(" "));
        let found: Vec<_> = super::words_with_a_half_of(&text, "heater").collect();
        assert!(
            near.iter().all(|it| found.contains(it)) && found.iter().all(|it| near.contains(it))
        );
    }

    #[test]
    fn words_are_whole_wherever_they_stand() {
        for padding in 0..140 {
            let text = format!("{}one -DTWO_2 \u{e9}x", " ".repeat(padding));
            let mut words = Vec::new();
            super::each_word(text.as_bytes(), |word| words.push(str::from_utf8(word).unwrap()));
            assert_eq!(words, ["one", "DTWO_2", "TWO_2", "x"]);
        }
    }
}
