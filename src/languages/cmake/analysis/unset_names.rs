//! Tested names that nothing sets, and the reasons to think that another name was meant.
//!
//! Most such names are settings from outside, so being unset is no evidence by itself.

use rustc_hash::FxHashMap;

use super::accesses::Tested;
use super::spelling::{
    differing_word, is_in_one_case, is_local_style, is_near, is_typo, replaces_a_letter,
};
use super::{Analysis, Role};
use crate::languages::cmake::builtins::documented::{documented, documented_names, is_documented};
use crate::languages::cmake::builtins::variables::{is_call_argument, is_cmakes_own, is_platform};
use crate::languages::cmake::eval::Origin;
use crate::languages::cmake::outline::hearsay::Hearsay;
use crate::languages::cmake::syntax::CommandId;
use crate::text::source::Span;

/// Each name is compared with every other, so only this many of a file are.
const MOST_NAMES: usize = 256;

/// A tested name that no file spells out where it sets a variable.
pub(in crate::languages::cmake) struct UnsetName<'a> {
    pub name: &'a str,
    pub span: Span,
    pub command: CommandId,
    /// The names that are set and that differ from it only in case or in one place, sorted.
    pub similar: Vec<String>,
    pub slip: Option<Slip>,
}

/// How the name differs from the one that was meant.
pub(in crate::languages::cmake) enum Slip {
    Case(String),
    Letters(String),
    /// It lacks the prefix of the names beside it.
    Prefix(String),
    /// It can only be the script's own variable, and perhaps this one has taken its place.
    Renamed(Option<String>),
}

impl<'a> Analysis<'a> {
    pub fn unset_names(&self) -> &[UnsetName<'a>] {
        self.names.unset_names.get_or_init(|| {
            let mut known = FxHashMap::default();
            let unset = self.tested().into_iter().filter_map(|tested| {
                let Tested { name, span, command, .. } = tested;
                if !known.contains_key(name) && known.len() < MOST_NAMES && self.is_stranger(name) {
                    known.insert(name, Suspect::of(self, &tested));
                }
                let suspect = known.get_mut(name)?.as_mut()?;
                let slip = suspect.slip(self, &tested);
                Some(UnsetName { name, span, command, similar: suspect.similar.clone(), slip })
            });
            unset.collect()
        })
    }

    fn is_stranger(&self, name: &str) -> bool {
        name.len() > 2
            && !is_call_argument(name)
            && !is_platform(name)
            && !(is_cmakes_own(name) && is_documented(name))
            && !self.computes(name)
            && !self.surroundings.is_named_nearby(name)
    }
}

/// What is known of one name. The answers that read the repository are worked out on demand.
struct Suspect {
    similar: Vec<String>,
    is_set: Option<bool>,
    is_computed: Option<bool>,
    hearsay: Option<Hearsay>,
}

impl Suspect {
    /// `None` when the name turns out to be set.
    fn of(analysis: &Analysis<'_>, tested: &Tested<'_, '_>) -> Option<Self> {
        let (name, surroundings) = (tested.name, analysis.surroundings);
        let names = surroundings.own_names();
        let own = names
            .all()
            .filter(|other| {
                is_near(name, other) && names.get(other).is_some_and(|it| it.is_assigned)
            })
            .chain(analysis.facts.computed_names.iter().map(AsRef::as_ref));
        let mut similar: Vec<_> = own.filter(|it| is_near(name, it)).map(str::to_owned).collect();
        if is_cmakes_own(name) {
            // The project's own `CMAKE_` names stand beside many of CMake's that have no page.
            similar.clear();
        }
        similar.extend(documented_names(name).filter(|other| is_near(name, other)));
        // A lone script is mostly given its names, so only its long operands are worth a search.
        let is_worth_a_search = !is_cmakes_own(name)
            && (surroundings.has_branches || tested.operand.is_some() && name.contains('_'));
        if let Some(model) = surroundings.model().filter(|_| is_worth_a_search) {
            if surroundings.is_named_by_another_file(name, |_| true) {
                return None;
            }
            similar.extend(model.set_names(|it| is_near(name, it)).into_iter().map(str::to_owned));
        }
        similar.sort_unstable();
        similar.dedup();
        Some(Self { similar, is_set: None, is_computed: None, hearsay: None })
    }

    fn slip(&mut self, analysis: &Analysis<'_>, tested: &Tested<'_, '_>) -> Option<Slip> {
        let (name, surroundings) = (tested.name, analysis.surroundings);
        let Reason { slip, most_hearsay, outweighs_computed_names } = self
            .misspelling(analysis, tested)
            .or_else(|| super::intent::reason(analysis, tested))?;
        let is_set = || {
            surroundings.is_widespread(name) && !is_local_style(name)
                || surroundings.is_named_by_another_file(name, |_| true)
        };
        let is_excused = *self.is_set.get_or_insert_with(is_set)
            || (!outweighs_computed_names
                && *self.is_computed.get_or_insert_with(|| analysis.may_be_computed(name)))
            || (most_hearsay < Hearsay::Given
                && *self.hearsay.get_or_insert_with(|| surroundings.hearsay(analysis.file, name))
                    > most_hearsay);
        (!is_excused).then_some(slip)
    }

    fn misspelling(&self, analysis: &Analysis<'_>, tested: &Tested<'_, '_>) -> Option<Reason> {
        let name = tested.name;
        let value = tested.operand.and_then(|(_, word)| word.value());
        let is_only_from_user = value.is_some_and(|value| value.origin == Origin::CommandLine);
        let upper = name.to_ascii_uppercase();
        let customary = match name {
            "CMAKE_COMPILER_ID" => Some(Slip::Letters("CMAKE_CXX_COMPILER_ID".into())),
            "WINDOWS" if is_only_from_user => Some(Slip::Letters("WIN32".into())),
            "MACOS" | "MACOSX" | "OSX" if is_only_from_user => Some(Slip::Letters("APPLE".into())),
            _ => (is_platform(&upper)
                && tested.operand.is_some()
                && (is_only_from_user || !is_in_one_case(name)))
            .then_some(Slip::Case(upper)),
        };
        if let Some(slip) = customary {
            return Some(Reason::new(slip, Hearsay::Text));
        }
        let mut candidates = self.similar.iter().filter(|it| !is_alternative(analysis, tested, it));
        // Scripts often keep a lower-case copy of an upper-case setting from outside.
        let recased = candidates.clone().find(|other| {
            other.eq_ignore_ascii_case(name)
                && (is_only_from_user || !is_in_one_case(name) || !is_in_one_case(other))
        });
        if let Some(meant) = recased {
            return Some(Reason::new(Slip::Case(meant.clone()), Hearsay::Text));
        }
        let meant = candidates.find(|other| {
            // A related name would have to come from a package or a caller.
            let has_no_kin =
                is_only_from_user || is_documented(other) || analysis.surroundings.is_option(other);
            is_typo(name, other, has_no_kin)
        })?;
        let is_a_word = is_a_word_in_use(analysis, name, differing_word(name, meant));
        (!is_a_word || !replaces_a_letter(name, meant)).then(|| Reason {
            outweighs_computed_names: !is_a_word,
            ..Reason::new(Slip::Letters(meant.clone()), Hearsay::Text)
        })
    }
}

/// Why a name looks like a slip, and what it takes to excuse it.
pub(super) struct Reason {
    pub slip: Slip,
    /// Anything stronger suggests that the name comes from outside.
    pub most_hearsay: Hearsay,
    pub outweighs_computed_names: bool,
}

impl Reason {
    pub fn new(slip: Slip, most_hearsay: Hearsay) -> Self {
        Self { slip, most_hearsay, outweighs_computed_names: false }
    }
}

/// Whether the script accepts both spellings: it tests them side by side, or copies one to the other.
fn is_alternative(analysis: &Analysis<'_>, tested: &Tested<'_, '_>, other: &str) -> bool {
    let Some((test, word)) = tested.operand else { return false };
    let body = analysis.order().body(test.id);
    let writes = analysis.accesses().writes(other).unwrap_or_default();
    let is_copied = matches!(word.role, Role::Truth | Role::Name)
        && !test.follows_not(word)
        && writes.iter().any(|(id, _)| body.contains(id))
        && (tested.name.eq_ignore_ascii_case(other)
            || analysis.accesses().is_read_in(tested.name, body));
    is_copied
        || test.neighbours(word).any(|it| it.role == word.role && it.variable() == Some(other))
}

/// Whether CMake or any script has a word of a name outside that name, in any case.
fn is_a_word_in_use(analysis: &Analysis<'_>, name: &str, word: &str) -> bool {
    let has_word =
        |other: &str| other != name && other.split('_').any(|it| it.eq_ignore_ascii_case(word));
    let is_apart = |it: char| !it.is_ascii_alphanumeric() && it != '_';
    documented().any(has_word)
        || analysis.file.text.split(is_apart).any(has_word)
        || analysis.surroundings.model().is_some_and(|model| model.script_words().any(has_word))
}
