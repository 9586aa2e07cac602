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

/// Many words, filed under the weight of their letters, so that those like a name are looked up.
pub(crate) struct Vocabulary {
    /// A weight above the index of its word, in order. A word is also filed under its weight
    /// without each part, inverted.
    entries: Vec<u64>,
    /// Whether any entry's weight has this place. It spares most searches.
    is_filed: Vec<bool>,
    words: Vec<Box<str>>,
}

impl Vocabulary {
    pub fn of<'a>(words: impl Iterator<Item = &'a str>) -> Self {
        let words: Vec<Box<str>> = words.map(Box::from).collect();
        let mut entries = Vec::with_capacity(3 * words.len());
        for (index, word) in (0..=u32::MAX).zip(&words) {
            let weights = without_each_part(word).map(|it| !it).chain([weight(word.as_bytes())]);
            entries.extend(weights.map(|weight| u64::from(weight) << 32 | u64::from(index)));
        }
        entries.sort_unstable();
        let mut is_filed = vec![false; 8 * entries.len() + 1];
        for entry in &entries {
            let place = place_of((entry >> 32) as u32, is_filed.len());
            is_filed[place] = true;
        }
        Self { entries, is_filed, words }
    }

    /// The words that could be the name after one edit, in another case or order, or with a part
    /// added or dropped, and a few more. In no order.
    pub fn like(&self, name: &str) -> impl Iterator<Item = &str> + use<'_> {
        const LETTERS: &[u8] = b"_abcdefghijklmnopqrstuvwxyz0123456789";
        let whole = weight(name.as_bytes());
        let mut shortened: Vec<_> =
            name.bytes().chain(*b"_").map(|byte| whole.wrapping_sub(weight(&[byte]))).collect();
        shortened.sort_unstable();
        shortened.dedup();
        let edited = shortened.iter().flat_map(|rest| {
            LETTERS.iter().map(move |&letter| rest.wrapping_add(weight(&[letter])))
        });
        let filed_under = |weight: u32| {
            let first = self.entries.partition_point(|entry| entry >> 32 < u64::from(weight));
            self.entries[first..].iter().take_while(move |&entry| entry >> 32 == u64::from(weight))
        };
        let weights = edited.chain(without_each_part(name)).chain([!whole]);
        let weights = weights.filter(|&it| self.is_filed[place_of(it, self.is_filed.len())]);
        let mut found: Vec<_> = weights.flat_map(filed_under).map(|&entry| entry as u32).collect();
        found.sort_unstable();
        found.dedup();
        found.into_iter().map(|index| &*self.words[index as usize])
    }
}

/// Scales a weight to an index below `count`.
fn place_of(weight: u32, count: usize) -> usize {
    ((u128::from(weight) * count as u128) >> 32) as usize
}

/// The weight of a name without each of its parts in turn.
fn without_each_part(name: &str) -> impl Iterator<Item = u32> {
    let whole = weight(name.as_bytes());
    let parts = name.as_bytes().split(|&byte| byte == b'_');
    let others = parts.filter(move |part| (1..name.len()).contains(&part.len()));
    others.map(move |part| whole.wrapping_sub(weight(part)))
}

/// A sum over the letters, which their order and case do not change, nor do underscores.
fn weight(text: &[u8]) -> u32 {
    let scattered = |byte: &u8| {
        let product = u32::from(byte.to_ascii_lowercase() ^ b'_').wrapping_mul(0x9E37_79B1);
        (product ^ product >> 15).wrapping_mul(0x85EB_CA6B)
    };
    text.iter().map(scattered).fold(0, u32::wrapping_add)
}

#[cfg(test)]
mod tests {
    use super::Vocabulary;

    #[test]
    fn each_kind_of_slip_is_looked_up() {
        let near = "use_big_fan USE_BIG_FANS USE_BIG_FA USE_BIG_PAN USE_BIG_FNA USE_BIGFAN \
            BIG_FAN_USE USE_FAN USE_VERY_BIG_FAN USE_BIG_FAN2";
        let all = near.split(' ').chain(["USE_SMALL_FAN", "OVEN"]);
        let vocabulary = Vocabulary::of(all);
        assert!(vocabulary.like("USE_BIG_FAN").eq(near.split(' ')));
    }
}
