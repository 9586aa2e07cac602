//! Names that stand nowhere but in their tests. Less likeness to another name is then enough.

use std::cell::LazyCell;

use super::accesses::Tested;
use super::spelling::{differing_word, has_meant_s, is_local_style, is_near};
use super::unset_names::{Reason, Slip, is_a_word_in_use, is_alternative, may_be_text};
use super::{Analysis, Role};
use crate::languages::cmake::builtins::documented::is_documented;
use crate::languages::cmake::builtins::modules::{is_package_result, split_result};
use crate::languages::cmake::builtins::variables::{
    is_cmakes_own, known_values, platform_variable,
};
use crate::languages::cmake::outline::hearsay::Hearsay;
use crate::languages::cmake::outline::names::Use;
use crate::project::outline;
use crate::text::spelling::has_same_words;

/// The words that make a switch of a feature's name. Projects mix them, and rename one to another.
pub(super) const SWITCH_WORDS: [&str; 7] =
    ["USE", "WITH", "ENABLE", "BUILD", "HAVE", "HAS", "WANT"];

/// The most tests of one switch that are looked at.
const MOST_TESTS: usize = 16;

/// The words that packages and `find_package()` put in the names that they set.
pub(in crate::languages::cmake) const RESULT_WORDS: [&str; 9] = [
    "EXECUTABLE",
    "FOUND",
    "INCLUDE",
    "LDFLAGS",
    "LIBRARIES",
    "LIBRARY",
    "QUIETLY",
    "REQUIRED",
    "VERSION",
];

/// `kin` are the names that are set and spelt nearly so, and `lookalikes` all such words of the
/// scripts.
pub(super) fn reason(
    analysis: &Analysis<'_>,
    tested: &Tested<'_, '_>,
    kin: &[String],
    lookalikes: &[String],
) -> Option<Reason> {
    let (name, surroundings) = (tested.name, analysis.surroundings);
    let sure =
        |meant| Reason::new(Slip::Letters(meant), Hearsay::None).outweighing_computed_names();
    if let Some((odd, word)) = misspelt_result_word(name) {
        return (!is_a_word_in_use(analysis, name, odd)).then(|| sure(name.replacen(odd, word, 1)));
    }
    if name.starts_with("MAKE_") && is_documented(&format!("C{name}")) {
        return Some(sure(format!("C{name}")));
    }
    let compared = tested.operand.and_then(|(test, word)| test.comparison(word));
    if let Some((_, other)) =
        compared.filter(|_| name.contains('_') && surroundings.runs_in_a_configure())
        && name != "BUILD_TYPE"
        && is_documented(&format!("CMAKE_{name}"))
        && known_values(&format!("CMAKE_{name}")).contains(&other.content)
    {
        return Some(Reason::new(Slip::Prefix(format!("CMAKE_{name}")), Hearsay::None));
    }
    if let Some(meant) = platform_variable(name).filter(|_| surroundings.runs_in_a_configure()) {
        // The sources may well test the compiler's own macro.
        let most_hearsay = if name.starts_with('_') { Hearsay::Text } else { Hearsay::None };
        return Some(Reason::new(Slip::Letters(meant.into()), most_hearsay));
    }
    let role = tested.operand.map(|(_, word)| word.role);
    if let Some(rest) =
        name.strip_prefix("NOT").filter(|rest| rest.len() > 3 && rest.rfind('_') != Some(0))
        && role == Some(Role::Truth)
        && (is_cmakes_own(rest) || surroundings.sets(rest))
    {
        return Some(sure(format!("NOT {rest}")));
    }
    if let Some(slip) =
        well_known(analysis, name, role, lookalikes).or_else(|| unmarked_local(analysis, tested))
    {
        return Some(Reason::new(slip, Hearsay::None).outweighing_computed_names());
    }
    if name.len() < 7 || role == Some(Role::Name) || is_cmakes_own(name) || is_local_style(name) {
        return None;
    }
    let slip = one_edit_away(analysis, name, kin)
        .or_else(|| beheaded(tested))
        .or_else(|| bare_feature(analysis, tested))
        .map(Slip::Letters)
        .or_else(|| other_switch(analysis, name, kin).map(|meant| Slip::Renamed(Some(meant))))?;
    let (Slip::Letters(meant) | Slip::Renamed(Some(meant))) = &slip else { return None };
    let body = analysis.order().body(tested.command);
    let is_alias = analysis.accesses().writes(meant)?.iter().any(|(id, _)| body.contains(id));
    // A prefix that some far file hands to a command is no excuse for a name so near another.
    let is_slip = !is_alias
        // A block that uses the name as well is there for a setting of that name.
        && !analysis.is_leftover(name, tested.command)
        && !is_alternative(analysis, tested, meant)
        && analysis.is_hardly_computed(name);
    is_slip.then(|| Reason::new(slip, Hearsay::None).outweighing_computed_names())
}

/// A word of the name that is one slip from a word of packages' results, and that word.
pub(in crate::languages::cmake) fn misspelt_result_word(
    name: &str,
) -> Option<(&str, &'static str)> {
    let words = name.split(|it: char| !it.is_ascii_alphabetic()).skip(1);
    words.filter(|odd| odd.len() >= 5 && !odd.ends_with("FLAGS")).find_map(|odd| {
        let ends = |text: &str| (text.bytes().next(), text.bytes().next_back());
        let is_meant = |word: &&str| {
            ends(word) == ends(odd) && !word.eq_ignore_ascii_case(odd) && is_near(odd, word)
        };
        Some((odd, RESULT_WORDS.into_iter().find(is_meant)?))
    })
}

/// A name that several other places read, spelt nearly so. It may well be a computed one, or come
/// from outside.
fn well_known(
    analysis: &Analysis<'_>,
    name: &str,
    role: Option<Role>,
    lookalikes: &[String],
) -> Option<Slip> {
    let (surroundings, accesses) = (analysis.surroundings, analysis.accesses());
    let model = (!lookalikes.is_empty()).then(|| surroundings.model())??;
    if !surroundings.is_only_here(name) {
        return None;
    }
    let is_read_once = accesses.reads(name).len() <= 1;
    let is_switch = role == Some(Role::Truth)
        && is_read_once
        && surroundings.has_branches
        && name.split('_').any(|it| SWITCH_WORDS.contains(&it));
    // Other names of the file may show that its first word is spelt so on purpose.
    let has_own_prefix = |other: &str| {
        let prefix = name.split_inclusive('_').next().unwrap_or(name);
        !other.starts_with(prefix)
            && analysis.tested().any(|it| it.name != name && it.name.starts_with(prefix))
    };
    let is_slip = |other: &&String| match other.eq_ignore_ascii_case(name) {
        true => is_switch && accesses.reads(other).is_empty() && !has_own_prefix(other),
        false if name.trim_matches('_') == other.trim_matches('_') => false,
        false if has_same_words(name, other) => false,
        false => {
            let (odd, usual) = (differing_word(name, other), differing_word(other, name));
            name.len() >= 10
                && odd.len() >= 4
                && (is_near(name, other) || split_result(name).is_none())
                && [odd, usual]
                    .iter()
                    .all(|word| word.bytes().all(|byte| byte.is_ascii_alphabetic()))
                && name.trim_end_matches(['S', 's']) != other.trim_end_matches(['S', 's'])
                && !is_a_word_in_use(analysis, name, odd)
        }
    };
    let is_known = |other: &&String| {
        let far = model.mentions(other).filter(|it| it.item.role == outline::Role::Read);
        let reads = accesses.reads(other).len() + far.take(2).count();
        // Of two names that are each read once, the one with a real word is the right one.
        reads >= 2
            || reads == 1
                && is_read_once
                && !other.eq_ignore_ascii_case(name)
                && is_a_word_in_use(analysis, other, differing_word(other, name))
    };
    let meant = lookalikes.iter().filter(is_slip).find(is_known)?.clone();
    if !is_switch && may_be_result(analysis, name, &meant) {
        return None;
    }
    Some(if meant.eq_ignore_ascii_case(name) { Slip::Case(meant) } else { Slip::Letters(meant) })
}

/// A package has many results that the project does not name, and some differ in a letter.
pub(super) fn may_be_result(analysis: &Analysis<'_>, name: &str, other: &str) -> bool {
    let (surroundings, (owner, _)) =
        (analysis.surroundings, name.split_once('_').unwrap_or_default());
    let is_package = |used: &Use| used.is_package;
    other.starts_with(owner)
        && (surroundings.uses(owner).any(is_package)
            || surroundings.files_that_name(owner, is_package).next().is_some())
}

/// `x`, where the commands before have given `_x` a value that is not taken from `x`.
fn unmarked_local(analysis: &Analysis<'_>, tested: &Tested<'_, '_>) -> Option<Slip> {
    let name = tested.name;
    let is_suspect = tested.operand.map_or(is_local_style(name), |(test, word)| {
        let is_compared_local =
            is_local_style(name) && test.comparison(word).is_some() && !may_be_text(test, word);
        (word.role == Role::Truth || is_compared_local) && name.contains('_')
    });
    let meant = is_suspect.then(|| format!("_{name}"))?;
    analysis.surroundings.own_names().get(&meant)?;
    let accesses = analysis.accesses();
    let is_passed =
        analysis.is_passed_by_name(&meant) && accesses.is_read_in(&meant, 0..usize::MAX);
    let is_slip = (is_passed || analysis.writes_before(&meant, tested.command).next().is_some())
        && !accesses.is_read_in(name, 0..tested.command)
        && !analysis.is_leftover(name, tested.command)
        && !analysis.mentions(
            &analysis.file.commands[analysis.order().body(tested.command)],
            &format!("({meant}"),
        )
        && !analysis.may_be_computed_here(name);
    is_slip.then_some(Slip::Letters(meant))
}

fn one_edit_away(analysis: &Analysis<'_>, name: &str, kin: &[String]) -> Option<String> {
    let mut near = kin.iter().filter(|other| is_near(name, other));
    let other = near.next().filter(|_| near.next().is_none())?;
    let is_slip = match () {
        // `_X` is often a script's own copy of the setting `X`, but nobody else sets `_X`.
        () if other.starts_with('_') || other.eq_ignore_ascii_case(name) => false,
        () if name.starts_with('_') => {
            name[1..] == *other && analysis.surroundings.own_names().get(other).is_some()
        }
        // A package may set either of `X_DIR` and `X_DIRS`.
        () if name.trim_end_matches('S').ends_with("_DIR") || is_package_result(name) => false,
        () if other.len() == name.len() => has_no_namesake(analysis, name, other),
        () if has_meant_s(name, other) => false,
        // `USE_GTK2` and `USE_GTK` stand for different things.
        () => !name.contains(|it: char| it.is_ascii_digit()),
    };
    (is_slip && analysis.surroundings.anything_shares(other)).then(|| other.clone())
}

/// The one operand whose prefix lacks the first letter that its neighbour's has.
fn beheaded(tested: &Tested<'_, '_>) -> Option<String> {
    let (test, word) = tested.operand?;
    let (end, _) = tested.name.match_indices('_').nth(1)?;
    test.neighbours(word).filter_map(|it| it.variable()).find_map(|other| {
        let (first, rest) = other.split_at_checked(1).filter(|(first, _)| *first != "_")?;
        let meant = format!("{first}{}", tested.name);
        (rest.starts_with(&tested.name[..=end]) && meant != other).then_some(meant)
    })
}

/// The option for a feature whose name alone is tested, once in the repository.
fn bare_feature(analysis: &Analysis<'_>, tested: &Tested<'_, '_>) -> Option<String> {
    let (name, surroundings) = (tested.name, analysis.surroundings);
    tested.operand.filter(|(_, word)| word.role == Role::Truth)?;
    let mut options = SWITCH_WORDS.iter().map(|word| format!("{word}_{name}"));
    let meant = options.find(|it| surroundings.is_option(it))?;
    (analysis.accesses().reads(name).len() == 1 && surroundings.is_only_here(name)).then_some(meant)
}

/// Whether two names differ in a letter of a word that the project has nowhere else, and share
/// so many other words that they are hardly two things.
fn has_no_namesake(analysis: &Analysis<'_>, name: &str, other: &str) -> bool {
    let odd = differing_word(name, other);
    name.split('_').count() >= 4
        && odd.bytes().all(|byte| byte.is_ascii_alphabetic())
        && !is_a_word_in_use(analysis, name, odd)
}

/// Whether a switch's word marks the result of a check, and no choice of the user's.
pub(super) fn is_verdict(word: &str) -> bool {
    matches!(word, "HAVE" | "HAS")
}

/// The switch for the same feature that the project does set.
fn other_switch(analysis: &Analysis<'_>, name: &str, kin: &[String]) -> Option<String> {
    let surroundings = analysis.surroundings;
    let words: Vec<_> = name.split('_').collect();
    let at = words.iter().position(|word| SWITCH_WORDS.contains(word))?;
    let feature = *words.get(at + 1).filter(|_| surroundings.runs_in_a_configure())?;
    // A find module comes from elsewhere, and brings its own switches.
    if surroundings.found_package().is_some() && !is_verdict(words[at]) {
        return None;
    }
    // A command that is given the bare feature may well make the verdict's name from it.
    if is_verdict(words[at])
        && surroundings.uses(&words[at + 1..].join("_")).any(|it| it.is_argument)
    {
        return None;
    }
    let with = |index: usize, word: &str| {
        let replaced =
            words.iter().enumerate().map(|(own, &it)| if own == index { word } else { it });
        replaced.filter(|it| !it.is_empty()).collect::<Vec<_>>().join("_")
    };
    let library = feature.strip_prefix("LIB").map_or(format!("LIB{feature}"), str::to_owned);
    // A switch that turns a search on comes before any verdict such as `HAVE_X`.
    let starts_search = || {
        let mut tests = analysis.accesses().reads(name).iter().take(MOST_TESTS);
        surroundings.is_named_by_another_file(feature, |it| it.is_package)
            || tests.any(|&id| {
                analysis.file.commands.get(id + 1).is_some_and(|it| it.builtin == "find_package")
            })
    };
    let may_be_verdict = LazyCell::new(|| is_verdict(words[at]) || !starts_search());
    let others = SWITCH_WORDS.iter().filter(|it| !is_verdict(it) || *may_be_verdict);
    let swapped = others.map(|word| with(at, word)).chain([with(at + 1, &library)]);
    let shortened = Some(with(at, "")).filter(|_| at > 0);
    // No user sets the result of a check, so a word too many is a slip there.
    let is_shorter_check = |other: &&String| {
        is_verdict(words[at]) && name.rsplit_once('_').is_some_and(|(start, _)| start == *other)
    };
    // An option with a word of the project's own in the place of the switch's.
    let renamed = || {
        let is_renamed = |other: &&str| {
            other.split('_').nth(at).is_some_and(|word| with(at, word) == *other)
                && !is_verdict(words[at])
                && !other.split('_').any(|it| matches!(it, "DISABLE" | "NO" | "WITHOUT" | "SKIP"))
                && surroundings.is_option(other)
        };
        let model = surroundings.model().filter(|_| at > 0 && surroundings.has_branches)?;
        model.vocabulary().with_another_part(name).filter(is_renamed).min().map(str::to_owned)
    };
    let mut candidates = swapped
        .chain(shortened)
        .chain(kin.iter().find(is_shorter_check).cloned())
        .chain(std::iter::once_with(renamed).flatten());
    // Many projects declare their options with a command of their own.
    let is_declared = |used: &Use| used.is_shared || used.is_argument;
    // Of a long name that only this file has, other scripts may read the shorter form.
    let is_known = |other: &str| {
        let model = surroundings.model().filter(|_| words.len() > 4 && other.len() < name.len());
        model.is_some_and(|it| {
            surroundings.is_only_here(name) && it.scripts_with(other).nth(1).is_some()
        })
    };
    candidates.find(|other| {
        other != name
            && (surroundings.uses(other).any(is_declared)
                || surroundings.sets_globally(other)
                || is_known(other))
    })
}
