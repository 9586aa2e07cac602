//! A spelling that stands once in the repository, beside another of the same words that is in use.
//! No command computes the two alike, so a computed name is no excuse for it.

use super::accesses::Tested;
use super::lone_names::RESULT_WORDS;
use super::spelling::{has_humps, has_meant_s, is_in_one_case};
use super::unset_names::{Reason, Slip};
use super::{Analysis, Role};
use crate::languages::cmake::builtins::documented::is_documented;
use crate::languages::cmake::builtins::modules::package_of_results;
use crate::languages::cmake::builtins::variables::is_cmakes_own;
use crate::languages::cmake::outline::hearsay::Hearsay;
use crate::project::outline;
use crate::text::spelling::{has_same_words, is_respaced};

pub(super) fn reason(
    analysis: &Analysis<'_>,
    tested: &Tested<'_, '_>,
    kin: &[String],
    lookalikes: &[String],
) -> Option<Reason> {
    let (name, surroundings, accesses) = (tested.name, analysis.surroundings, analysis.accesses());
    let model = (!lookalikes.is_empty() || !kin.is_empty()).then(|| surroundings.model())??;
    let first_word = name.trim_matches('_').split_once('_').map(|(word, _)| word);
    let first_word = first_word.or(has_humps(name).then_some(""))?;
    if name.len() < 8
        || is_cmakes_own(name)
        || tested.operand.is_some_and(|(_, word)| word.role == Role::Name)
        || accesses.reads(name).len() > 1
        || !surroundings.is_only_here(name)
    {
        return None;
    }
    let package = name.strip_suffix("_FOUND").map(package_of_results);
    if package.is_some_and(|package| surroundings.uses(package).any(|it| it.is_package)) {
        return None;
    }
    // Packages and checks do give their results under several spellings.
    let is_result =
        name.split('_').any(|it| matches!(it, "FIND" | "HAVE") || RESULT_WORDS.contains(&it));
    let is_slip = |other: &&String| match other.eq_ignore_ascii_case(name) {
        // A caller may choose the first word, and a command may convert the whole.
        true => {
            !is_result
                && !is_in_one_case(name)
                && (other.contains(first_word) || has_humps(other) || is_documented(other))
        }
        // No package doubles an underscore in a second spelling.
        false if has_same_words(name, other) => {
            !(is_result && is_respaced(name, other))
                || (name.contains("__") || other.contains("__"))
                    && !analysis.may_be_computed_here(name)
        }
        false => {
            name.trim_end_matches('S') == other.trim_end_matches('S')
                && !has_meant_s(name, other)
                && surroundings.is_option(other)
                // A command may make an option of the last word.
                && !(analysis.may_fit_a_pattern(name)
                    && name.rsplit('_').take(1).any(|it| surroundings.is_named_nearby(it)))
        }
    };
    // Of two spellings that are each read once, either may be the right one.
    let is_in_use = |other: &&String| {
        let far = model.mentions(other).filter(|it| it.item.role == outline::Role::Read);
        is_documented(other)
            || surroundings.uses(other).any(|it| it.is_shared || it.is_argument)
            || accesses.reads(other).len() + far.take(2).count() >= 2
    };
    let meant = lookalikes.iter().chain(kin).filter(is_slip).find(is_in_use)?.clone();
    let slip = if meant.eq_ignore_ascii_case(name) { Slip::Case } else { Slip::Letters };
    Some(Reason::new(slip(meant), Hearsay::None).outweighing_computed_names())
}
