//! Words that a repository has once, and that a slip of the hand has made of another.

use super::model::Model;
use super::words::{lines_with, words_of, words_with_a_half_of};
use crate::text::limits::Searches;
use crate::text::spelling::is_respaced;

/// What conditions compare with in any project, so that none has to show how it is spelt.
const CUSTOMARY: &str = "true false Linux Darwin Windows Windows_NT Android FreeBSD OpenBSD NetBSD \
    Emscripten Debug Release RelWithDebInfo MinSizeRel Clang AppleClang MSVC aarch64 \
    STATIC_LIBRARY SHARED_LIBRARY INTERFACE_LIBRARY EXECUTABLE";

/// Shorter words are alike by chance, and those below the second length are in a whole repository.
const SHORTEST: usize = 4;
const SHORTEST_AFAR: usize = 6;
/// The most other scripts that are read for the uses of a spelling.
const MOST_SCRIPTS: usize = 16;

/// Holds the words of one script against the rest of it, and against its repository.
pub(crate) struct Proofreader<'a> {
    text: &'a str,
    model: Option<Model<'a>>,
    /// Whether the right spelling is sought in other scripts too, for which they all are read.
    looks_afar: bool,
    searches: Searches,
}

impl<'a> Proofreader<'a> {
    pub fn new(text: &'a str, model: Option<Model<'a>>, looks_afar: bool) -> Self {
        Self { text, model, looks_afar, searches: Searches::of(text) }
    }

    /// What was meant by a text that `subject` is compared with.
    pub fn value(&self, phrase: &str, subject: &str) -> Option<String> {
        let has_subject = |line: &str| lines_with(line, subject).next().is_some();
        self.corrected(phrase, |typo| {
            if typo.slip == Slip::Replaced {
                // `tree` and `Cling` are words of their own.
                return is_customary(typo.usual) && typo.letters >= SHORTEST_AFAR;
            }
            if is_customary(typo.usual) {
                return true;
            }
            let uses = self.uses(&typo.meant, has_subject);
            uses.fitting > 0 && (uses.all > 1 || typo.slip == Slip::Lost)
                || uses.all > 2 && typo.letters > SHORTEST_AFAR
        })
    }

    /// What was meant by a name that the script does not define.
    pub fn name(&self, phrase: &str) -> Option<String> {
        self.corrected(phrase, |typo| {
            if typo.slip == Slip::Replaced {
                return false;
            }
            let uses = self.uses(&typo.meant, |_| true);
            let is_long = typo.letters >= SHORTEST_AFAR;
            uses.all > 1 && (uses.own > 0 && phrase.len() > SHORTEST || uses.all > 2 && is_long)
        })
    }

    fn corrected(&self, phrase: &str, is_likely: impl Fn(&Typo<'_>) -> bool) -> Option<String> {
        const MOST_WORDS: usize = 4;
        let words = words_of(phrase).filter_map(|word| str::from_utf8(word).ok());
        words.take(MOST_WORDS).find_map(|word| {
            let line = self.only_line_with(word)?;
            let others = self.spellings_like(word)?;
            let mut typos = others.iter().filter_map(|other| Typo::of(phrase, word, other));
            // A test of both spellings accepts both.
            let typo = typos.find(|it| is_likely(it) && !line.contains(&it.meant))?;
            let is_known = self.has_part(word, differing_part(word, typo.usual))
                || self.model.as_ref().is_some_and(|model| model.has_word(word));
            (!is_known).then_some(typo.meant)
        })
    }

    /// The one line of the script that has a word, but for those that repeat it to close a block.
    fn only_line_with<'s>(&'s self, word: &'s str) -> Option<&'s str> {
        let is_suspect = word.len() >= SHORTEST
            && word.starts_with(|it: char| !it.is_ascii_digit())
            && !is_customary(word)
            && self.searches.grant_one();
        let is_repeat = |line: &str| {
            let start = line.trim_ascii_start().split(['(', ' ']).next().unwrap_or_default();
            start.eq_ignore_ascii_case("endif")
                || start.eq_ignore_ascii_case("else") && !line.contains(" if")
        };
        let mut lines = lines_with(self.text, is_suspect.then_some(word)?);
        lines.next().filter(|_| lines.all(is_repeat))
    }

    /// The words that one is a slip of, sorted. `None` if another script has it as it is.
    fn spellings_like(&self, word: &str) -> Option<Vec<String>> {
        let afar = self.model.as_ref().filter(|_| self.looks_afar && word.len() >= SHORTEST_AFAR);
        if afar.is_some_and(|model| model.scripts_with(word).next().is_some()) {
            return None;
        }
        let mut others = Vec::new();
        let mut consider = |other: &str| {
            others.extend(Slip::between(word, other).map(|_| other.to_owned()));
        };
        let customary = CUSTOMARY.split(' ').filter(|it| it.len().abs_diff(word.len()) <= 1);
        customary.for_each(|it| consider(&in_case_of(word, it)));
        words_with_a_half_of(self.text, word).for_each(&mut consider);
        afar.into_iter().flat_map(|model| model.words_like(word)).for_each(consider);
        others.sort_unstable();
        others.dedup();
        Some(others)
    }

    /// Whether another word of the scripts has a part of this one.
    pub fn has_part(&self, word: &str, part: &str) -> bool {
        let has_it = |other: &str| shares_part(other, word, part);
        self.text.split(|it: char| !it.is_ascii_alphanumeric() && it != '_').any(has_it)
            || self.model.as_ref().is_some_and(|model| model.script_words().any(has_it))
    }

    /// Whether one letter for another tells two names apart, in a part that is a word of its own.
    pub fn is_a_sibling(&self, name: &str, other: &str) -> bool {
        strsim::hamming(name, other) == Ok(1)
            && !name.eq_ignore_ascii_case(other)
            && self.has_part(name, differing_part(name, other))
    }

    fn uses(&self, phrase: &str, fits: impl Fn(&str) -> bool) -> Uses {
        let counts = |text: &str| {
            let add = |(all, fitting), line| (all + 1, fitting + usize::from(fits(line)));
            lines_with(text, phrase).fold((0, 0), add)
        };
        let own = counts(self.text);
        let texts = self.model.iter().flat_map(|model| model.texts_with(phrase));
        let others = texts.take(MOST_SCRIPTS).map(|text| counts(&text));
        let (all, fitting) = others.fold(own, |sum, it| (sum.0 + it.0, sum.1 + it.1));
        Uses { own: own.0, all, fitting }
    }
}

/// How often a phrase stands in this script, in all, and on a line that bears on the test.
struct Uses {
    own: usize,
    all: usize,
    fitting: usize,
}

/// One way to read a phrase as mistyped.
struct Typo<'t> {
    meant: String,
    /// The word of that which was mistyped, and the length of the part that has the slip.
    usual: &'t str,
    letters: usize,
    slip: Slip,
}

impl<'t> Typo<'t> {
    fn of(phrase: &str, word: &str, usual: &'t str) -> Option<Self> {
        let (meant, letters) = (phrase.replacen(word, usual, 1), differing_part(usual, word).len());
        Some(Self { meant, usual, letters, slip: Slip::between(word, usual)? })
    }
}

/// What has become of a letter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Slip {
    Lost,
    Added,
    Swapped,
    /// This rather tells two things apart.
    Replaced,
}

impl Slip {
    /// The members of a family differ at an end, by a digit, or in a short part, so none of these counts.
    fn between(word: &str, usual: &str) -> Option<Self> {
        if word.len() + 1 == usual.len()
            && is_respaced(word, usual)
            && usual.trim_matches('_') != word.trim_matches('_')
        {
            return Some(Self::Lost);
        }
        let (own, theirs) = (differing_part(word, usual), differing_part(usual, word));
        let [own, theirs] = [own, theirs].map(|it| it.trim_end_matches(char::is_numeric));
        // In a longer name, even the letters of an abbreviation are seldom swapped on purpose.
        let is_swapped_abbreviation = theirs.len() == 3
            && word.len() > SHORTEST_AFAR
            && strsim::hamming(own, theirs) == Ok(2);
        let is_slip = (is_swapped_abbreviation
            || theirs.len() >= SHORTEST && own.as_bytes().first() == theirs.as_bytes().first())
            && own.bytes().chain(theirs.bytes()).all(|byte| byte.is_ascii_alphabetic())
            && !own.starts_with(theirs)
            && theirs.strip_prefix(own).is_none_or(|lost| own.ends_with(lost))
            && !own.eq_ignore_ascii_case(theirs)
            && word.replacen(own, theirs, 1) == usual
            && strsim::osa_distance(own, theirs) == 1;
        is_slip.then(|| match strsim::hamming(own, theirs) {
            Ok(1) => Self::Replaced,
            Ok(_) => Self::Swapped,
            Err(_) if own.len() < theirs.len() => Self::Lost,
            Err(_) => Self::Added,
        })
    }
}

/// Whether `other` is another word than `word`, and has a part of it too, in any case.
pub(crate) fn shares_part(other: &str, word: &str, part: &str) -> bool {
    other != word && other.split('_').any(|it| it.eq_ignore_ascii_case(part))
}

fn is_customary(word: &str) -> bool {
    CUSTOMARY.split(' ').any(|it| it.eq_ignore_ascii_case(word))
}

/// A word in the case of a sample, if that is all in one.
fn in_case_of(sample: &str, word: &str) -> String {
    match (sample.contains(char::is_lowercase), sample.contains(char::is_uppercase)) {
        (true, false) => word.to_ascii_lowercase(),
        (false, true) => word.to_ascii_uppercase(),
        _ => word.to_owned(),
    }
}

/// The part of a word, between underscores, in which it first differs from another.
fn differing_part<'t>(word: &'t str, other: &str) -> &'t str {
    let mut pairs = word.split('_').zip(other.split('_').chain(std::iter::repeat("")));
    pairs.find(|(own, theirs)| own != theirs).map_or(word, |(own, _)| own)
}

#[cfg(test)]
mod tests {
    use super::Slip;

    #[test]
    fn a_slip_is_one_letter_inside_a_long_part() {
        assert_eq!(Slip::between("USE_HETER", "USE_HEATER"), Some(Slip::Lost));
        assert_eq!(Slip::between("aaarch64", "aarch64"), Some(Slip::Added));
        assert_eq!(Slip::between("oevn_2", "oven_2"), Some(Slip::Swapped));
        assert_eq!(Slip::between("heated", "heater"), Some(Slip::Replaced));
        let families = [("oven", "ovens"), ("oven2", "oven3"), ("A_FN", "A_FAN"), ("m3x0", "m3y0")];
        assert!(families.iter().all(|(word, other)| Slip::between(word, other).is_none()));
    }
}
