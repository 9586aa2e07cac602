//! A spelling that stands once in the repository, beside a like one that is in use. That one need
//! not be set: it may come from the user, from a framework or from make itself.

use crate::languages::make::analysis::Analysis;
use crate::languages::make::analysis::spelling::{is_slip_of, is_within};
use crate::text::spelling::{has_other_ending, has_same_words, have_same_digits, is_respaced};

/// Make's own variables that are long enough to be told from a slip of them.
const OF_MAKE: [&str; 5] =
    ["MAKECMDGOALS", "MAKEFILE_LIST", "MAKE_VERSION", "MAKEFLAGS", "MAKELEVEL"];
/// The words that make a switch of a feature's name.
const OF_SWITCHES: [&str; 5] = ["USE", "WITH", "ENABLE", "HAVE", "HAS"];

pub(super) fn meant<'a>(analysis: &'a Analysis<'_>, name: &str) -> Option<&'a str> {
    let is_alike =
        |other: &str| other != name && is_slip_of(name, other) || has_same_words(name, other);
    if let Some(own) = OF_MAKE.into_iter().find(|it| is_alike(it) && !is_respaced(name, it)) {
        return Some(own);
    }
    let usage = analysis.usage(name)?;
    if name.contains('-') && usage.mentions.len() == 1 {
        let joined = name.replace('-', "_");
        return analysis.used_names().into_iter().find(|it| *it == joined);
    }
    if name.len() < 8 || usage.mentions.len() != 1 || !super::is_only_in_code(analysis, name) {
        return None;
    }
    let model = analysis.model()?;
    let uses = |other: &str| {
        let own = analysis.usage(other).map_or(0, |it| it.mentions.len() + it.assignments.len());
        own + model.mentions(other).take(3).count()
    };
    let is_meant = |other: &&str| match () {
        // One letter for another rather tells two inputs apart, unless it is inside a long word.
        () if let Some(at) = replaced_letter(name, other) => {
            is_deep_in_a_word(name, at) && is_alike(other) && uses(other) >= 3
        }
        () if is_alike(other) => uses(other) >= 2,
        // In a short word, it takes a well-known name to tell a slip from a sibling.
        () => (is_garbled_within(name, other) || is_shuffled(name, other)) && uses(other) >= 3,
    };
    let of_this_file = || {
        let is_switch = name.split('_').any(|word| OF_SWITCHES.contains(&word));
        let is_twin = |other: &&str| {
            is_switch && is_other_switch(name, other)
                || name.matches('_').count() >= 2 && has_other_ending(name, other)
                || name.strip_prefix('D') == Some(other)
        };
        analysis.used_names().into_iter().filter(is_twin).filter(|it| uses(it) >= 2).min()
    };
    model.words_like(name).filter(is_meant).min().or_else(of_this_file)
}

/// The one place in which two names of the same length differ.
fn replaced_letter(name: &str, other: &str) -> Option<usize> {
    let pairs = name.bytes().zip(other.bytes()).enumerate();
    let mut places = pairs.filter(|(_, (own, other))| own != other).map(|(at, _)| at);
    places.next().filter(|_| name.len() == other.len() && places.next().is_none())
}

fn is_deep_in_a_word(name: &str, at: usize) -> bool {
    let (head, tail) = name.as_bytes().split_at(at);
    let before = head.iter().rev().take_while(|it| it.is_ascii_alphabetic()).count();
    let after = tail.iter().take_while(|it| it.is_ascii_alphabetic()).count();
    before >= 2 && after >= 3 && before + after >= 8
}

/// Whether two names are switches for one feature, as `USE_ZLIB` and `WITH_ZLIB` are.
fn is_other_switch(name: &str, other: &str) -> bool {
    let mut differences =
        name.split('_').zip(other.split('_')).filter(|(own, theirs)| own != theirs);
    name.split('_').count() == other.split('_').count()
        && differences.next().is_some_and(|(own, theirs)| {
            OF_SWITCHES.contains(&own) && OF_SWITCHES.contains(&theirs)
        })
        && differences.next().is_none()
}

/// Whether one edit that is neither at an end nor of a digit turns one name into the other. Words of
/// one or two letters lie too close together.
fn is_garbled_within(name: &str, other: &str) -> bool {
    let mut words = name.split('_').zip(other.split('_'));
    words.all(|(own, theirs)| own == theirs || own.len().max(theirs.len()) > 2)
        && name.as_bytes().first() == other.as_bytes().first()
        && !name.starts_with(other)
        && !other.starts_with(name)
        && is_within(name, other, 1)
        && have_same_digits(name, other)
}

/// Whether one letter of a long name has moved by two places.
fn is_shuffled(name: &str, other: &str) -> bool {
    let sorted = |text: &str| {
        let mut letters = text.as_bytes().to_vec();
        letters.sort_unstable();
        letters
    };
    name.len() >= 12
        && name != other
        && is_within(name, other, 2)
        && have_same_digits(name, other)
        && sorted(name) == sorted(other)
}
