//! Names that stand only once in a project, and are a slip of the hand away from another.

use rustc_hash::FxHashMap;

use super::File;
use super::locals::is_plain;
use super::routines::is_switch_in;
use crate::languages::tcl::builtins::commands::{GLOBALS, SET_BY_EXPECT};
use crate::languages::tcl::outline::TclOutliner;
use crate::languages::tcl::syntax::{
    Level, Operator, Word, has, is_in_name, place_of, split_element, tail, words_at,
};
use crate::project::typos::Proofreader;
use crate::text::source::Span;
use crate::text::spelling::have_same_digits;

/// The most names of one file that are compared with all of its others.
const MOST_SUSPECTS: usize = 64;
/// Shorter names are alike by chance.
pub(super) const SHORTEST: usize = 5;

impl<'a> File<'a> {
    /// The misspelt variables of conditions, in any scope, each with the one that was meant.
    pub fn misspelt_names(&self) -> Vec<(&'a str, Span, String)> {
        let mut suspects: Vec<_> = self
            .tested_names()
            .map(|(scope, name, span)| match name.contains("::") {
                true => (tail(name), span, 0),
                false => (name, span, scope),
            })
            .filter(|(name, ..)| {
                name.len() >= SHORTEST && is_plain(name) && !self.sets_anywhere(name)
            })
            .filter(|(name, ..)| !GLOBALS.contains(name) && !SET_BY_EXPECT.contains(name))
            .collect();
        suspects.sort_unstable();
        suspects.dedup_by_key(|&mut (name, ..)| name);
        let slips = suspects.into_iter().take(MOST_SUSPECTS).filter_map(|(name, span, scope)| {
            let known = self.parts.writes.iter().chain(&self.parts.reads).map(|it| tail(it.1));
            let is_qualified = span.of(self.text).contains("::");
            // A namespace's variable is no slip of a local one.
            let is_in_reach = |it: &&str| !is_qualified || self.is_shared(it);
            let meant = match known.filter(|it| is_slip_of(name, it)).filter(is_in_reach).min() {
                Some(own) => own.to_owned(),
                None if is_qualified => self.shared_name_like(name)?,
                None => self.proofreader().name(name)?,
            };
            let is_computed = |it: &(usize, &str)| it.0 == scope && it.1.starts_with(['$', '[']);
            let is_derived =
                self.parts.writes.iter().any(is_computed) || is_switch_in(self.text, name);
            (!is_derived && self.is_unique(name)).then_some((name, span, meant))
        });
        slips.collect()
    }

    /// The same for the keys of the elements that conditions read or ask for.
    pub fn misspelt_keys(&self) -> Vec<(&'a str, Span, String)> {
        let slips = self.lone_keys().into_iter().filter(|it| it.1.len() >= SHORTEST);
        let slips = slips.take(MOST_SUSPECTS).filter_map(|(array, key, span)| {
            let known = self.elements().keys().filter(|it| it.0 == array).map(|it| it.1);
            let meant = match known.filter(|it| is_slip_of(key, it)).min() {
                Some(meant) => self.is_unique(key).then(|| meant.to_owned()),
                None => self.proofreader().value(key, array),
            };
            Some((key, span, meant?))
        });
        slips.collect()
    }

    /// The keys that are the name of a variable, with which the lines around index the same array.
    /// An array that has other fixed keys is a record, and may well have a field of that name.
    pub fn unread_keys(&self) -> Vec<(&'a str, Span)> {
        const NEARBY: usize = 1500;
        let slips =
            self.lone_keys().into_iter().take(MOST_SUSPECTS).filter_map(|(array, key, span)| {
                let [from, to] = [span.start.saturating_sub(NEARBY), span.end + NEARBY];
                let around = &self.text
                    [self.text.floor_char_boundary(from)..self.text.floor_char_boundary(to)];
                let is_slip = has(around, &format!("{array}(${key})"))
                    && self.elements().keys().all(|it| it.0 != array || it.1 == key)
                    && !self.is_named_elsewhere_with(&format!("{array}({key})"));
                is_slip.then(|| (key, Span::new(span.end - 1 - key.len(), span.end - 1)))
            });
        slips.filter(|(key, span)| span.of(self.text) == *key).collect()
    }

    fn is_named_elsewhere_with(&self, element: &str) -> bool {
        let model = self.surroundings.script.model(&TclOutliner);
        model.is_some_and(|it| it.texts_with(element).any(|text| has(&text, element)))
    }

    fn elements(&self) -> &FxHashMap<(&'a str, &'a str), usize> {
        self.elements.get_or_init(|| elements(self.text))
    }

    /// The elements that conditions read or ask for, and that the file has nowhere else.
    fn lone_keys(&self) -> Vec<(&'a str, &'a str, Span)> {
        let reads = self.parts.tested_reads.iter().map(|(_, read)| read.span);
        let probes = self.parts.tested_commands.iter().filter_map(|(_, it)| it.probed_variable());
        let tested = reads.chain(probes.map(|word| word.inner_span())).filter_map(|span| {
            let (array, key) = split_element(span.of(self.text));
            let key = key.filter(|key| is_plain(key))?;
            Some((tail(array.trim_start_matches('$')), key, span))
        });
        tested.filter(|&(array, key, _)| self.elements().get(&(array, key)) == Some(&1)).collect()
    }

    /// The words that are compared with a value, and are a slip of another that it may be.
    pub fn misspelt_words(&self) -> Vec<(&'a str, Span, String)> {
        let slips = self.compared_texts().into_iter().filter_map(|(subject, word, span)| {
            let word = Some(word).filter(|it| !it.contains(' '))?;
            let subject = subject.inner().trim_start_matches(['$', ':']);
            let meant = self.proofreader().value(word, subject)?;
            // A branch that replaces the word with the other takes it for an older spelling.
            let after = &self.text[span.end..self.text.floor_char_boundary(span.end + 128)];
            (!after.contains(&format!("set {subject} {meant}"))).then_some((word, span, meant))
        });
        slips.collect()
    }

    /// The fixed texts that a value is held against, each after that value.
    fn compared_texts(&self) -> Vec<(&'a Word<'a>, &'a str, Span)> {
        const MOST_ITEMS: usize = 16;
        let mut texts = Vec::new();
        for (_, left, link) in self.binaries().filter(|it| it.2.operator.level() == Level::Equality)
        {
            let right = &link.operand;
            if let (Operator::In | Operator::NotIn, Some(subject)) = (link.operator, left.word()) {
                let list = right.word().and_then(Word::literal).unwrap_or_default();
                let items = list.split_ascii_whitespace().map(|it| it.trim_matches('"'));
                texts.extend(
                    items.take(MOST_ITEMS).map(|it| (subject, it, place_of(it, self.text))),
                );
                continue;
            }
            let pairs = [(left, right), (right, left)].into_iter();
            texts.extend(
                pairs.filter_map(|(one, other)| Some((one.word()?, other.literal()?, other.span))),
            );
        }
        for &(_, command) in &self.parts.tested_commands {
            if let ("string", Some("equal" | "compare"), [_, _, one, other]) =
                (command.name, command.literal(1), command.words)
            {
                let pairs =
                    [(one, other), (other, one)].into_iter().filter(|it| it.0.substitutes());
                texts.extend(
                    pairs.filter_map(|(one, other)| Some((one, other.literal()?, other.span()))),
                );
            }
        }
        texts
    }

    pub fn proofreader(&self) -> &Proofreader<'a> {
        let model = || self.surroundings.script.model(&TclOutliner);
        self.proofreader.get_or_init(|| Proofreader::new(self.text, model(), true))
    }

    /// A variable of Tcl or of another script that a name is a slip of.
    fn shared_name_like(&self, name: &str) -> Option<String> {
        if let Some(own) = GLOBALS.iter().find(|it| is_garbled(name, it)) {
            return Some((*own).to_owned());
        }
        let model = self.surroundings.script.model(&TclOutliner)?;
        if model.scripts_with(name).next().is_some() {
            return None;
        }
        let alike = model.words_like(name).filter(|it| is_garbled(name, it));
        alike.filter(|it| model.sets(it)).min().map(str::to_owned)
    }

    /// A name that stands a second time is one that a tool or a caller provides.
    fn is_unique(&self, name: &str) -> bool {
        words_at(self.text, name).count() == 1 && !self.is_named_elsewhere(name)
    }
}

/// How often a text has each `array(key)`.
fn elements(text: &str) -> FxHashMap<(&str, &str), usize> {
    let mut counts = FxHashMap::default();
    for open in memchr::memchr_iter(b'(', text.as_bytes()) {
        let (before, after) = (&text[..open], &text[open + 1..]);
        let array = &before[before.trim_end_matches(is_in_name).len()..];
        let rest = after.trim_start_matches(is_in_name);
        if rest.starts_with(')') {
            *counts.entry((array, &after[..after.len() - rest.len()])).or_default() += 1;
        }
    }
    counts
}

/// Whether two names differ as by a slip of the hand, and not as an input and its copy or the
/// members of a family do: by their first letter, by a digit, or by the case of the whole.
pub(super) fn is_slip_of(name: &str, other: &str) -> bool {
    let is_shouted = |text: &str| !text.contains(|it: char| it.is_ascii_lowercase());
    let initial = |text: &str| text.bytes().next().map(|byte| byte.to_ascii_lowercase());
    name.len().abs_diff(other.len()) <= 1
        && initial(name) == initial(other)
        && name != other
        && is_shouted(name) == is_shouted(other)
        && strsim::osa_distance(&name.to_ascii_lowercase(), &other.to_ascii_lowercase()) <= 1
        && have_same_digits(name, other)
}

/// The same for words that need have nothing to do with each other, and so may well differ in their
/// case, in their ending, or by one letter for another.
fn is_garbled(word: &str, other: &str) -> bool {
    let differences = word.bytes().zip(other.bytes()).filter(|(own, theirs)| own != theirs);
    !word.starts_with(other)
        && !other.starts_with(word)
        && !word.eq_ignore_ascii_case(other)
        && is_slip_of(word, other)
        && (word.len() != other.len() || differences.count() == 2)
}
