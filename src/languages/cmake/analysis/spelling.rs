//! How two names differ, and whether that looks like a slip.

/// Whether a name is written as scripts write their own locals, and not their settings.
pub(in crate::languages::cmake) fn is_local_style(name: &str) -> bool {
    name.bytes().any(|byte| byte.is_ascii_lowercase())
        && !name.bytes().any(|byte| byte.is_ascii_uppercase())
}

pub(super) fn is_in_one_case(name: &str) -> bool {
    is_local_style(name) || !name.bytes().any(|byte| byte.is_ascii_lowercase())
}

/// Whether capitals divide a name into three words or more, as in `BoardHasFan`.
pub(super) fn has_humps(name: &str) -> bool {
    let pairs = name.as_bytes().windows(2);
    pairs.filter(|pair| pair[0].is_ascii_lowercase() && pair[1].is_ascii_uppercase()).count() >= 2
}

/// The word of a name in which it differs from a near one.
pub(super) fn differing_word<'t>(name: &'t str, other: &str) -> &'t str {
    let at = name.bytes().zip(other.bytes()).take_while(|(own, theirs)| own == theirs).count();
    let start = name.as_bytes()[..at].iter().rposition(|&it| it == b'_').map_or(0, |it| it + 1);
    name[start..].split('_').next().unwrap_or_default()
}

/// Whether one letter is replaced by another.
pub(super) fn replaces_a_letter(name: &str, other: &str) -> bool {
    matches!(difference(name, other), Some((_, [_], [_])))
}

pub(in crate::languages::cmake) fn is_near(name: &str, other: &str) -> bool {
    name.len().abs_diff(other.len()) <= 1
        && (name.eq_ignore_ascii_case(other) || difference(name, other).is_some())
}

/// Where two names differ and what each has there, if that is one character or a swap of two.
fn difference<'t>(name: &'t str, other: &'t str) -> Option<(usize, &'t [u8], &'t [u8])> {
    let start = name.bytes().zip(other.bytes()).take_while(|(own, theirs)| own == theirs).count();
    let (name, other) = (&name.as_bytes()[start..], &other.as_bytes()[start..]);
    let end =
        name.iter().rev().zip(other.iter().rev()).take_while(|(own, theirs)| own == theirs).count();
    let (own, theirs) = (&name[..name.len() - end], &other[..other.len() - end]);
    (matches!((own, theirs), ([] | [_], [_]) | ([_], []))
        || matches!((own, theirs), ([a, b], [c, d]) if a == d && b == c))
    .then_some((start, own, theirs))
}

/// Whether the difference looks like a slip, and not like that between two related names, such
/// as `GTK2` and `GTK3`, `_X` and `X`, or `SSL` and `SDL`. `DIR` and `DIRS` are related too, unless
/// the other name is known to have no kin.
pub(in crate::languages::cmake) fn is_typo(name: &str, other: &str, has_no_kin: bool) -> bool {
    let Some((at, own, theirs)) =
        difference(name, other).filter(|_| name.len() >= 6 && !name.eq_ignore_ascii_case(other))
    else {
        return false;
    };
    if has_meant_s(name, other) {
        return false;
    }
    let longer = if name.len() > other.len() { name } else { other }.as_bytes();
    let is_letter = |byte: &&u8| byte.is_ascii_alphabetic();
    let (before, after) = (
        longer[..at].iter().rev().take_while(is_letter).count(),
        longer[at..].iter().take_while(is_letter).count(),
    );
    let is_swap = own.len() == 2;
    let is_ending = after == 1 && matches!(longer[at], b's' | b'S' | b'd' | b'D');
    let is_in_long_word = before + after >= 5 && !is_ending;
    let is_dropped_or_added = has_no_kin && own.len() != theirs.len() && before + after >= 4;
    let is_inner = at > 0
        && longer[at - 1].is_ascii_alphabetic()
        && longer.get(at + 1).is_some_and(u8::is_ascii_alphabetic);
    if has_no_kin && is_inner && [own, theirs].concat() == b"_" {
        return true;
    }
    own.iter().chain(theirs).all(u8::is_ascii_alphabetic)
        && (is_swap || (before > 0 && (is_in_long_word || is_dropped_or_added)))
}

/// Whether two names differ in one long word alone, by two letters or by a doubled ending.
pub(super) fn has_garbled_word(name: &str, other: &str) -> bool {
    let (odd, usual) = (differing_word(name, other), differing_word(other, name));
    let is_doubled = || odd.strip_prefix(usual).is_some_and(|end| usual.ends_with(end));
    odd.len().min(usual.len()) >= 7
        && odd.as_bytes()[0] == usual.as_bytes()[0]
        && !odd.eq_ignore_ascii_case(usual)
        && (is_doubled() || !usual.starts_with(odd) && strsim::osa_distance(odd, usual) <= 2)
        && name.replacen(odd, usual, 1) == other
}

/// Whether two names differ in a last `S` that is no plural, as in `LDAP` and `LDAPS`.
pub(super) fn has_meant_s(name: &str, other: &str) -> bool {
    let stem = name.trim_end_matches('S');
    stem == other.trim_end_matches('S')
        && ["HTTP", "LDAP", "FTP", "IMAP", "SMTP"].iter().any(|it| stem.ends_with(it))
}

/// Whether two names differ in one word alone, which has the same stem: `DIR` and `DIRECTORY`, or
/// `TESTS` and `TESTING`. A mere plural does not count.
pub(super) fn has_abridged_word(name: &str, other: &str) -> bool {
    const ENDINGS: [&str; 10] =
        ["ECTORIE", "ECTORY", "ER", "ING", "ION", "RARIE", "RARY", "SION", "UMENTATION", "URATION"];
    const LONGEST_ENDING: usize = 10;
    if name.as_bytes().first() != other.as_bytes().first()
        || name.len().abs_diff(other.len()) > LONGEST_ENDING
    {
        return false;
    }
    let (odd, usual) = (differing_word(name, other), differing_word(other, name));
    let mut stems = [odd, usual].map(|word| word.trim_end_matches('S'));
    stems.sort_unstable_by_key(|stem| stem.len());
    let ending = stems[1].strip_prefix(stems[0]).filter(|_| stems[0].len() >= 3);
    ending.is_some_and(|it| ENDINGS.contains(&it)) && name.replacen(odd, usual, 1) == other
}
