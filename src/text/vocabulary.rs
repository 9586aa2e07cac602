//! An index of words, in which those that are spelt like a name are looked up.

/// Many words, filed under the weight of their letters, so that those like a name are looked up.
pub(crate) struct Vocabulary {
    /// The words, one after another.
    text: String,
    /// A word is also filed under its weight without each part, inverted.
    entries: Vec<Entry>,
    /// The latest entry whose weight has each place.
    heads: Vec<u32>,
}

struct Entry {
    weight: u32,
    word: (u32, u32),
    /// The entry before it in the same place. An index past the end stands for none.
    earlier: u32,
}

impl Vocabulary {
    pub fn of<'a>(words: impl Iterator<Item = &'a str>) -> Self {
        let (mut text, mut entries) = (String::new(), Vec::new());
        for word in words.filter(|word| !is_data(word)) {
            let start = text.len() as u32;
            text.push_str(word);
            let (whole, place) = (weight(word.as_bytes()), (start, text.len() as u32));
            let weights = without_each_part(word, whole).map(|it| !it).chain([whole]);
            entries.extend(weights.map(|weight| Entry { weight, word: place, earlier: u32::MAX }));
        }
        let mut heads = vec![u32::MAX; 2 * entries.len() + 1];
        for (index, entry) in (0..u32::MAX).zip(&mut entries) {
            let place = place_of(entry.weight, heads.len());
            entry.earlier = std::mem::replace(&mut heads[place], index);
        }
        Self { text, entries, heads }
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
        let weights = edited.chain(without_each_part(name, whole)).chain([!whole]);
        let mut found: Vec<_> = weights.flat_map(|it| self.filed_under(it)).collect();
        found.sort_unstable();
        found.dedup();
        found.into_iter().filter_map(|it| self.word(it))
    }

    /// The words that could be the name with one part replaced, and a few more. In no order.
    /// A very large family is left out, since comparing each member with the rest is quadratic.
    pub fn with_another_part(&self, name: &str) -> impl Iterator<Item = &str> {
        const LARGEST_FAMILY: usize = 256;
        let weights = without_each_part(name, weight(name.as_bytes()));
        let small = weights.filter(|it| self.filed_under(!it).nth(LARGEST_FAMILY).is_none());
        small.flat_map(|it| self.filed_under(!it)).filter_map(|it| self.word(it))
    }

    fn filed_under(&self, weight: u32) -> impl Iterator<Item = (u32, u32)> {
        let entry = |index: u32| self.entries.get(index as usize);
        let latest = entry(self.heads[place_of(weight, self.heads.len())]);
        let all = std::iter::successors(latest, move |later| entry(later.earlier));
        all.filter(move |entry| entry.weight == weight).map(|entry| entry.word)
    }

    fn word(&self, (start, end): (u32, u32)) -> Option<&str> {
        self.text.get(start as usize..end as usize)
    }
}

/// Whether a word is a number or a checksum, which no name is a slip of.
fn is_data(word: &str) -> bool {
    word.bytes().all(|byte| byte.is_ascii_digit())
        || word.len() >= 32 && word.bytes().all(|byte| byte.is_ascii_hexdigit())
}

/// Scales a weight to an index below `count`.
fn place_of(weight: u32, count: usize) -> usize {
    ((u128::from(weight) * count as u128) >> 32) as usize
}

/// The weight of a name without each of its parts in turn, given that of the whole.
fn without_each_part(name: &str, whole: u32) -> impl Iterator<Item = u32> {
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

    #[test]
    fn a_very_large_family_is_not_searched() {
        let kin = |count| {
            let names: Vec<_> = (0..count).map(|number| format!("WITH_PART{number}")).collect();
            Vocabulary::of(names.iter().map(String::as_str)).with_another_part("WITH_FAN").count()
        };
        assert_eq!((kin(100), kin(1000)), (100, 0));
    }
}
