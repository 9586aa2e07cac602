//! "Did you mean" for misspelt names.

/// The candidate that `word` most likely misspells: the same but for case, or within one edit
/// for every four characters.
pub(crate) fn closest<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let word = word.to_ascii_lowercase();
    let allowed = (word.len() / 4).clamp(1, 4);
    // An edit brings in one character and takes out one, which is far cheaper to count.
    let letters = |text: &str| {
        text.chars().fold(0_u128, |set, it| set | 1 << (u32::from(it.to_ascii_lowercase()) % 128))
    };
    let own_letters = letters(&word);
    candidates
        .into_iter()
        .filter(|candidate| candidate.len().abs_diff(word.len()) <= allowed)
        .filter(|candidate| (letters(candidate) ^ own_letters).count_ones() as usize <= 2 * allowed)
        .map(|candidate| (strsim::osa_distance(&word, &candidate.to_ascii_lowercase()), candidate))
        .filter(|(distance, _)| *distance <= allowed)
        .min()
        .map(|(_, candidate)| candidate)
}

/// The word that the longer of two names has, if they are otherwise the same.
pub(crate) fn extra_word<'a>(name: &'a str, other: &'a str) -> Option<&'a str> {
    let (long, short) = if name.len() > other.len() { (name, other) } else { (other, name) };
    // The shorter one is the start and the end of the longer, which rules out most pairs at a glance.
    let start = long.bytes().zip(short.bytes()).take_while(|(own, theirs)| own == theirs).count();
    if long.len() == short.len() || !long.as_bytes().ends_with(&short.as_bytes()[start..]) {
        return None;
    }
    let shared =
        long.split('_').zip(short.split('_')).take_while(|(left, right)| left == right).count();
    let mut rest = long.split('_').skip(shared);
    rest.next().filter(|_| rest.eq(short.split('_').skip(shared)))
}

/// Whether two names have the same words in another order.
pub(crate) fn is_reordered(name: &str, other: &str) -> bool {
    let count = |text: &str, word| text.split('_').filter(|it| *it == word).count();
    let sum = |text: &str| text.bytes().map(usize::from).sum::<usize>();
    name.len() == other.len()
        && sum(name) == sum(other)
        && name != other
        && name.split('_').all(|word| count(name, word) == count(other, word))
}

/// Whether two names differ only in their underscores.
pub(crate) fn is_respaced(name: &str, other: &str) -> bool {
    let letters = |text| str::bytes(text).filter(|&byte| byte != b'_');
    name != other && letters(name).eq(letters(other))
}

/// Whether a name has just the words of another: with other underscores, in another order, or with
/// one of them twice in a row.
pub(crate) fn has_same_words(name: &str, other: &str) -> bool {
    let pairs = || name.split('_').zip(name.split('_').skip(1));
    let is_doubled = |word: &str| pairs().any(|pair| pair == (word, word));
    // An underscore at an end marks a script's own copy of a setting.
    name.trim_matches('_') != other.trim_matches('_')
        && (is_respaced(name, other)
            || is_reordered(name, other)
            || name.len() > other.len() && extra_word(name, other).is_some_and(is_doubled))
}

/// Whether one word of a name ends otherwise after a long stem, as in `RELOCATE_PATH` and
/// `RELOCATION_PATH`.
pub(crate) fn has_other_ending(name: &str, other: &str) -> bool {
    const STEM: usize = 6;
    if name.len().abs_diff(other.len()) > 3
        || name.as_bytes().get(..STEM) != other.as_bytes().get(..STEM)
        || name.split('_').count() != other.split('_').count()
    {
        return false;
    }
    let mut unlike = name.split('_').zip(other.split('_')).filter(|(own, theirs)| own != theirs);
    let (Some((own, theirs)), None) = (unlike.next(), unlike.next()) else { return false };
    let stem = own.bytes().zip(theirs.bytes()).take_while(|(own, theirs)| own == theirs).count();
    stem >= STEM && own.len().max(theirs.len()) <= stem + 3 && own.len().min(theirs.len()) > stem
}

pub(crate) fn have_same_digits(name: &str, other: &str) -> bool {
    name.bytes().filter(u8::is_ascii_digit).eq(other.bytes().filter(u8::is_ascii_digit))
}
