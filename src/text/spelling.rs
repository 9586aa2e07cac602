//! "Did you mean" for misspelt names.

/// The candidate that `word` most likely misspells: the same but for case, or within one edit
/// for every four characters.
pub(crate) fn closest<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let word = word.to_ascii_lowercase();
    let allowed = (word.len() / 4).clamp(1, 4);
    candidates
        .into_iter()
        .filter(|candidate| candidate.len().abs_diff(word.len()) <= allowed)
        .map(|candidate| (strsim::osa_distance(&word, &candidate.to_ascii_lowercase()), candidate))
        .filter(|(distance, _)| *distance <= allowed)
        .min()
        .map(|(_, candidate)| candidate)
}

/// The word that the longer of two names has, if they are otherwise the same.
pub(crate) fn extra_word<'a>(name: &'a str, other: &'a str) -> Option<&'a str> {
    let (long, short) = if name.len() > other.len() { (name, other) } else { (other, name) };
    let shared =
        long.split('_').zip(short.split('_')).take_while(|(left, right)| left == right).count();
    let mut rest = long.split('_').skip(shared);
    rest.next().filter(|_| rest.eq(short.split('_').skip(shared)))
}

/// Whether two names have the same words in another order.
pub(crate) fn is_reordered(name: &str, other: &str) -> bool {
    let count = |text: &str, word| text.split('_').filter(|it| *it == word).count();
    name.len() == other.len()
        && name != other
        && name.split('_').all(|word| count(name, word) == count(other, word))
}

/// Many words, each with the set of its letters, so that most are told from a name at a glance.
#[derive(Default)]
pub(crate) struct Vocabulary {
    letters: Vec<u32>,
    words: Vec<Box<str>>,
}

impl Vocabulary {
    pub fn of<'a>(words: impl Iterator<Item = &'a str>) -> Self {
        let (letters, words) = words.map(|word| (letters(word), Box::from(word))).unzip();
        Self { letters, words }
    }

    /// The words that could be the name after one edit, in another case or order, or with a part
    /// added or dropped. In no order.
    pub fn like(&self, name: &str) -> impl Iterator<Item = &str> + use<'_> {
        let own = letters(name);
        let is_like = move |other: u32| {
            let (only_own, only_other) = (own & !other, other & !own);
            only_own == 0 || only_other == 0 || (only_own | only_other).count_ones() == 2
        };
        let all = self.letters.iter().zip(&self.words);
        all.filter(move |(other, _)| is_like(**other)).map(|(_, word)| &**word)
    }
}

fn letters(word: &str) -> u32 {
    word.bytes().filter(u8::is_ascii_alphabetic).fold(0, |set, letter| set | 1 << (letter % 32))
}
