//! A name that the repository has only in its tests, and that is a word away from a declared one: a
//! variable of CMake, or a setting of the project.

use super::accesses::Tested;
use super::lone_names::{SWITCH_WORDS, is_verdict};
use super::spelling::{has_abridged_word, is_near, is_typo};
use super::unset_names::{Reason, Slip, is_alternative};
use super::{Analysis, Role};
use crate::languages::cmake::builtins::documented::{documented_like, is_documented};
use crate::languages::cmake::builtins::variables::{PLATFORMS, is_cmakes_own};
use crate::languages::cmake::outline::hearsay::Hearsay;
use crate::text::spelling::{extra_word, has_same_words};

pub(super) fn reason(analysis: &Analysis<'_>, tested: &Tested<'_, '_>) -> Option<Reason> {
    let role = tested.operand.map(|(_, word)| word.role);
    if role == Some(Role::Name) || !analysis.surroundings.lies_in_a_project() {
        return None;
    }
    let slip = of_cmake(tested.name, role)
        // A block that uses the name as well is there for a setting of that name.
        .filter(|it| {
            !lacks_inner_word(tested.name, it) || !analysis.is_leftover(tested.name, tested.command)
        })
        .map(Slip::Letters)
        .or_else(|| of_package(analysis, tested))
        .or_else(|| {
            matches!(role, None | Some(Role::Truth)).then(|| of_project(analysis, tested))?
        })?;
    // A generator expression has such a name too.
    let most_hearsay =
        if tested.name.ends_with("_COMPILER_ID") { Hearsay::Text } else { Hearsay::Remark };
    (!is_alternative(analysis, tested, slip.meant()?)
        && !analysis.may_be_computed_here(tested.name))
    .then(|| Reason::new(slip, most_hearsay).outweighing_computed_names())
}

fn of_cmake(name: &str, role: Option<Role>) -> Option<String> {
    let is_garbled = |platform: &&&str| {
        let is_swap =
            name.len() == platform.len() && name.bytes().all(|it| platform.contains(it as char));
        is_near(name, platform) && (is_swap && name.len() >= 4 || is_typo(name, platform, true))
    };
    if let Some(platform) = PLATFORMS.iter().find(is_garbled).filter(|_| role == Some(Role::Truth))
    {
        return Some((*platform).to_owned());
    }
    // Users have settings such as `CXX_STANDARD`, but none for what CMake finds out itself.
    let is_a_fact =
        ["COMPILER_IS_", "_COMPILER_ID", "_COMPILER_VERSION", "SIZEOF_VOID", "CURRENT_"];
    let prefixed = is_a_fact.iter().any(|it| name.contains(it)).then(|| format!("CMAKE_{name}"));
    let unprefixed = name.strip_prefix("CMAKE_").filter(|it| it.starts_with("PROJECT_"));
    (prefixed.into_iter().chain(unprefixed.map(str::to_owned)).find(|it| is_documented(it)))
        .or_else(|| {
            documented_like(name, &|name, other| {
                has_abridged_word(name, other)
                    || has_same_words(name, other)
                    || lacks_inner_word(name, other)
            })
            .into_iter()
            .min_by_key(|other| (!other.contains("_CXX_"), other.clone()))
        })
        // `BUILD_TESTS` is the usual name of a project's own switch.
        .filter(|meant| meant != "BUILD_TESTING")
}

/// `CMAKE_COMPILER_VERSION` beside `CMAKE_C_COMPILER_VERSION`.
fn lacks_inner_word(name: &str, other: &str) -> bool {
    name.len() < other.len()
        && name.strip_prefix("CMAKE_").is_some_and(|rest| rest.contains('_'))
        && extra_word(name, other).is_some_and(|word| !other.ends_with(word))
}

/// A package's verdict without its underscore. Under `NOT` it only repeats a search.
fn of_package(analysis: &Analysis<'_>, tested: &Tested<'_, '_>) -> Option<Slip> {
    let package = tested.name.strip_suffix("FOUND")?;
    let is_negated = tested.operand.is_some_and(|(test, word)| test.follows_not(word));
    let slip = if is_negated { Slip::Reworded } else { Slip::Letters };
    let is_sought = analysis.surroundings.uses(package).any(|it| it.is_package || it.is_prefix);
    is_sought.then(|| slip(format!("{package}_FOUND")))
}

fn of_project(analysis: &Analysis<'_>, tested: &Tested<'_, '_>) -> Option<Slip> {
    let (name, surroundings) = (tested.name, analysis.surroundings);
    // A find module comes from elsewhere, and brings its own switches.
    let is_of_module = surroundings.found_package().is_some()
        && name.split('_').any(|it| SWITCH_WORDS.contains(&it));
    if is_cmakes_own(name) || !name.contains('_') || is_of_module {
        return None;
    }
    let far = surroundings.has_branches.then(|| surroundings.model()).flatten();
    let far = far
        .into_iter()
        .flat_map(|it| it.words_like(name).chain(it.vocabulary().with_another_part(name)));
    let (likeness, meant) = (surroundings.own_names().all().chain(far))
        .filter_map(|other| Some((likeness(name, other)?, other)))
        .filter(|(_, other)| surroundings.is_setting(other))
        .min()?;
    // A block that uses the name as well is there for a setting of that name.
    let is_slip = !analysis.is_leftover(name, tested.command) && !analysis.may_fit_a_pattern(name);
    is_slip.then(|| match likeness {
        Likeness::GluedNot => Slip::Letters(format!("NOT {meant}")),
        // A setting off the way may be that of a bundled project.
        Likeness::Ending if surroundings.is_named_nearby(meant) => {
            Slip::Renamed(Some(meant.to_owned()))
        }
        _ => Slip::Reworded(meant.to_owned()),
    })
}

/// How a name differs from a setting's, from the surest sign of a slip to the least.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Likeness {
    /// `NOT_WITH_FAN` beside `WITH_FAN`.
    GluedNot,
    /// `WITH_TESTS` beside `WITH_TESTING`.
    Ending,
    /// `WITH_FAN` or `KILN_MOTOR_WITH_FAN` beside `KILN_WITH_FAN`.
    Owner,
    /// `KILN_DETECT_FAN` beside `KILN_USE_FAN`.
    Verb,
}

fn likeness(name: &str, setting: &str) -> Option<Likeness> {
    if name.strip_prefix("NOT_") == Some(setting) {
        return Some(Likeness::GluedNot);
    }
    if has_abridged_word(name, setting) {
        return Some(Likeness::Ending);
    }
    let is_switch = name.split_once('_').is_some_and(|(verb, _)| SWITCH_WORDS.contains(&verb));
    if (is_switch || name.matches('_').count() >= 2)
        && setting.split_once('_').is_some_and(|(_, rest)| rest == name)
    {
        return Some(Likeness::Owner);
    }
    // Most pairs end differently, and are not worth taking apart.
    if name.as_bytes().last() != setting.as_bytes().last() {
        return None;
    }
    let ([owner, verb, feature], [other_owner, other_verb, other_feature]) =
        (parts(name)?, parts(setting)?);
    let is_nested = owner.starts_with(other_owner) || other_owner.starts_with(owner);
    match (owner == other_owner, verb == other_verb) {
        _ if feature != other_feature => None,
        (false, true) if is_nested => Some(Likeness::Owner),
        // To install a thing is another choice than to build it.
        (true, false) if verb != "INSTALL" && other_verb != "INSTALL" => Some(Likeness::Verb),
        _ => None,
    }
}

/// What stands before the verb of a switch's name, that verb, and what follows it.
fn parts(name: &str) -> Option<[&str; 3]> {
    const RARER_VERBS: [&str; 5] = ["COMPILE", "CREATE", "DETECT", "INSTALL", "SUPPORT"];
    let mut starts = std::iter::once(0).chain(name.match_indices('_').map(|(at, _)| at + 1));
    starts.find_map(|start| {
        let (verb, feature) = name[start..].split_once('_')?;
        let is_verb = SWITCH_WORDS.contains(&verb) || RARER_VERBS.contains(&verb);
        (is_verb && !is_verdict(verb)).then_some([&name[..start], verb, feature])
    })
}
