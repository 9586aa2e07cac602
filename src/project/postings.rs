//! A table from words to the files that have them.

use std::collections::hash_map::Entry;
use std::hash::Hasher;

use rustc_hash::{FxHashMap, FxHashSet, FxHasher};
use smallvec::{SmallVec, smallvec};

use crate::text::source::lossy;

/// A place in the repository's sorted list of files.
pub(super) type FileId = u32;

/// Stands for a word, so that a lookup follows no pointer. Should two words ever share one, each
/// would only seem to be in the other's files too.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Fingerprint(u64);

impl Fingerprint {
    pub fn of(word: &[u8]) -> Self {
        let mut hasher = FxHasher::default();
        hasher.write(word);
        Self(hasher.finish())
    }
}

/// The latest of some words, in a table that is small enough to stay in the processor's cache.
pub(super) struct Recent(Vec<u64>);

impl Default for Recent {
    fn default() -> Self {
        Self(vec![0; Self::SIZE])
    }
}

impl Recent {
    const SIZE: usize = 1 << 14;

    pub fn has(&self, word: Fingerprint) -> bool {
        self.0[word.0 as usize % Self::SIZE] == word.0
    }

    pub fn add(&mut self, word: Fingerprint) {
        self.0[word.0 as usize % Self::SIZE] = word.0;
    }
}

#[derive(Default)]
pub(super) struct Postings {
    by_word: FxHashMap<Fingerprint, Posting>,
    /// The words, one after another.
    text: String,
}

struct Posting {
    /// Its start and its end in the text.
    word: (u32, u32),
    /// In order. Most words are in a few files.
    files: SmallVec<[FileId; 4]>,
}

impl Postings {
    pub fn files(&self, word: &[u8]) -> &[FileId] {
        self.by_word.get(&Fingerprint::of(word)).map_or(&[], |posting| &posting.files)
    }

    pub fn has(&self, word: Fingerprint) -> bool {
        self.by_word.contains_key(&word)
    }

    /// In no order.
    pub fn words(&self) -> impl Iterator<Item = &str> {
        let places = self.by_word.values().map(|posting| posting.word);
        places.filter_map(|(start, end)| self.text.get(start as usize..end as usize))
    }

    /// Files are added in order.
    pub fn add(&mut self, word: &[u8], file: FileId) {
        self.add_among_first(usize::MAX, word, file, |_| true);
    }

    /// Adds a file unless the word has `most` already, or is new and not wanted. In those cases
    /// it gives false, since no later file will be added either.
    pub fn add_among_first(
        &mut self,
        most: usize,
        word: &[u8],
        file: FileId,
        is_wanted: impl FnOnce(Fingerprint) -> bool,
    ) -> bool {
        let fingerprint = Fingerprint::of(word);
        match self.by_word.get_mut(&fingerprint) {
            Some(Posting { files, .. }) if files.len() >= most => return false,
            Some(Posting { files, .. }) if files.last() == Some(&file) => {}
            Some(Posting { files, .. }) => files.push(file),
            None if is_wanted(fingerprint) => {
                let start = self.text.len() as u32;
                self.text.push_str(&lossy(word));
                let word = (start, self.text.len() as u32);
                self.by_word.insert(fingerprint, Posting { word, files: smallvec![file] });
            }
            None => return false,
        }
        true
    }

    /// Makes these the words of a file.
    pub fn replace(&mut self, file: FileId, words: &FxHashSet<&[u8]>) {
        let kept: FxHashSet<_> = words.iter().map(|word| Fingerprint::of(word)).collect();
        self.by_word.retain(|word, Posting { files, .. }| {
            match (files.binary_search(&file), kept.contains(word)) {
                (Ok(place), false) => drop(files.remove(place)),
                (Err(place), true) => files.insert(place, file),
                _ => {}
            }
            !files.is_empty()
        });
        // What is left to add are the words that no file had.
        words.iter().for_each(|word| _ = self.add_among_first(0, word, file, |_| true));
    }

    pub fn absorb(&mut self, other: Self) {
        if self.by_word.is_empty() {
            return *self = other;
        }
        let shift = self.text.len() as u32;
        self.text.push_str(&other.text);
        for (fingerprint, Posting { word: (start, end), files }) in other.by_word {
            match self.by_word.entry(fingerprint) {
                Entry::Occupied(mut known) => {
                    let all = &mut known.get_mut().files;
                    all.extend_from_slice(&files);
                    all.sort();
                }
                Entry::Vacant(place) => {
                    let word = (start.wrapping_add(shift), end.wrapping_add(shift));
                    place.insert(Posting { word, files });
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Postings;

    #[test]
    fn parts_are_joined_in_order_and_a_file_can_be_revised() {
        let (mut all, mut part) = (Postings::default(), Postings::default());
        [(b"fan", 0), (b"fan", 2), (b"led", 2)].iter().for_each(|(word, id)| all.add(*word, *id));
        [(b"fan", 1), (b"usb", 1)].iter().for_each(|(word, id)| part.add(*word, *id));
        all.absorb(part);
        assert_eq!(all.files(b"fan"), [0, 1, 2]);
        all.replace(1, &[&b"led"[..], b"pump"].into_iter().collect());
        let mut words: Vec<_> = all.words().map(|it| (it, all.files(it.as_bytes()))).collect();
        words.sort_unstable();
        assert_eq!(words, [("fan", &[0, 2][..]), ("led", &[1, 2]), ("pump", &[1])]);
    }
}
