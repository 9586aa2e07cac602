//! How two names differ.

/// Whether two names differ as a slip of the hand makes them, and not as the names of a family
/// do: by a digit, by a short word of their own, by a prefix, or by the case of the whole.
pub(in crate::languages::make) fn is_slip_of(name: &str, other: &str) -> bool {
    if name.len().abs_diff(other.len()) > 1 || !other.is_ascii() {
        return false;
    }
    let is_one_case =
        |text: &str| text == text.to_ascii_lowercase() || text == text.to_ascii_uppercase();
    if name.eq_ignore_ascii_case(other) {
        return !(is_one_case(name) && is_one_case(other));
    }
    let head = name.bytes().zip(other.bytes()).take_while(|(left, right)| left == right).count();
    let ends = name[head..].bytes().rev().zip(other[head..].bytes().rev());
    let tail = ends.take_while(|(left, right)| left == right).count();
    let (wrong, right) = (&name[head..name.len() - tail], &other[head..other.len() - tail]);
    let is_separator = |character| matches!(character, '_' | '-');
    let word_start = other[..head].rfind(is_separator).map_or(0, |index| index + 1);
    let word = other[word_start..].split(is_separator).next().unwrap_or_default();
    let is_one_edit = match (wrong.as_bytes(), right.as_bytes()) {
        ([first, second], [third, fourth]) => {
            return (first, second) == (fourth, third)
                && word.len() >= 4
                && !wrong.contains(|it: char| it.is_ascii_digit());
        }
        ([b'_' | b'-'], [b'_' | b'-']) => return true,
        ([] | [_], [] | [_]) => true,
        _ => false,
    };
    is_one_edit
        && word.len() >= 5
        && head > word_start
        && !wrong.chars().chain(right.chars()).any(|it| it.is_ascii_digit())
}

/// Whether so many edits turn one name into the other. To count the letters settles most pairs.
pub(in crate::languages::make) fn is_within(name: &str, other: &str, edits: usize) -> bool {
    let mut surplus = [0_isize; 32];
    name.bytes().for_each(|byte| surplus[usize::from(byte % 32)] += 1);
    other.bytes().for_each(|byte| surplus[usize::from(byte % 32)] -= 1);
    surplus.iter().map(|it| it.unsigned_abs()).sum::<usize>() <= 2 * edits
        && strsim::osa_distance(name, other) <= edits
}
