//! Tested names that nothing sets, and the reasons to think that another name was meant.
//!
//! Most such names are settings from outside, so being unset is no evidence by itself.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use super::accesses::Tested;
pub(in crate::languages::cmake) use super::intent::{counterpart, may_be_text};
use super::spelling::{
    differing_word, has_garbled_word, is_in_one_case, is_local_style, is_near, is_typo,
    replaces_a_letter,
};
use super::{
    Analysis, Role, Word, declared_kin, intent, lone_names, made_up_names, sole_spellings, vicinity,
};
use crate::languages::cmake::builtins::documented::{documented, documented_like, is_documented};
use crate::languages::cmake::builtins::module_commands::is_tidy_package;
use crate::languages::cmake::builtins::modules::{is_package_result, is_request_for};
use crate::languages::cmake::builtins::variables::{
    is_call_argument, is_cmakes_own, is_platform, known_values, platform_variable,
};
use crate::languages::cmake::eval::Origin;
use crate::languages::cmake::outline::hearsay::Hearsay;
use crate::languages::cmake::outline::reads::references;
use crate::languages::cmake::syntax::CommandId;
use crate::project::typos::shares_part;
use crate::text::source::Span;
use crate::text::spelling::{extra_word, has_same_words, is_reordered, is_respaced};

/// Each name is compared with every other, so only this many of a file are.
const MOST_NAMES: usize = 256;
/// Later tests of one name get the verdict of so many, if those agree.
const MOST_TESTS: usize = 16;

/// A test of a name that nothing sets, and that looks like a slip.
pub(in crate::languages::cmake) struct UnsetName<'a> {
    pub name: &'a str,
    pub span: Span,
    pub command: CommandId,
    pub slip: Slip,
    /// Whether no second name is spelt as nearly so.
    pub is_only_reading: bool,
}

/// How the name differs from the one that was meant.
#[derive(Clone, PartialEq)]
pub(in crate::languages::cmake) enum Slip {
    Case(String),
    Letters(String),
    /// It lacks the prefix of the names beside it.
    Prefix(String),
    /// It can only be the project's own variable, and perhaps this one has taken its place.
    Renamed(Option<String>),
    /// It is one word away from another name, as many a setting from outside is too.
    Reworded(String),
}

impl Slip {
    pub fn meant(&self) -> Option<&str> {
        match self {
            Self::Case(it) | Self::Letters(it) | Self::Prefix(it) | Self::Reworded(it) => Some(it),
            Self::Renamed(it) => it.as_deref(),
        }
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

    pub fn outweighing_computed_names(self) -> Self {
        Self { outweighs_computed_names: true, ..self }
    }
}

impl<'a> Analysis<'a> {
    pub fn slips(&self) -> &[UnsetName<'a>] {
        self.names.unset_names.get_or_init(|| {
            let mut suspects = FxHashMap::default();
            let slips = self.tested().filter(|it| self.is_from_outside(it)).filter_map(|tested| {
                let Tested { name, span, command, .. } = tested;
                if let Some(meant) = intent::bare_keyword(self, &tested) {
                    let slip = Slip::Prefix(meant);
                    return Some(UnsetName { name, span, command, slip, is_only_reading: true });
                }
                if self.surroundings.is_named_nearby(name) {
                    return None;
                }
                if suspects.len() < MOST_NAMES {
                    suspects.entry(name).or_insert_with(|| Suspect::of(self, &tested));
                }
                let suspect = suspects.get_mut(name)?;
                let slip = suspect.judge(self, &tested)?;
                let is_only_reading = suspect.near(name).count() <= 1;
                Some(UnsetName { name, span, command, slip, is_only_reading })
            });
            slips.collect()
        })
    }

    /// Whether neither CMake nor a file on the way is seen to set the name.
    pub fn is_stranger(&self, tested: &Tested<'_, '_>) -> bool {
        self.is_from_outside(tested) && !self.surroundings.is_named_nearby(tested.name)
    }

    fn is_from_outside(&self, tested: &Tested<'_, '_>) -> bool {
        let (name, value) = (tested.name, tested.operand.and_then(|(_, word)| word.value()));
        let is_cmakes = is_cmakes_own(name) && is_documented(name);
        name.len() > 2
            && value.is_none_or(|value| value.is_from_outside())
            && !is_call_argument(name)
            && !is_platform(name)
            && !is_cmakes
            && !self.surroundings.found_package().is_some_and(|it| is_request_for(it, name))
            && !self.computes(name)
    }
}

/// What is known of one name. The answers that read the repository are worked out on demand.
#[derive(Default)]
struct Suspect {
    /// The names that are set and that differ in case, in one place or in their words, sorted.
    kin: Vec<String>,
    /// The words of the scripts, set or not, that differ from it in case or in one place.
    lookalikes: Vec<String>,
    is_widespread: bool,
    verdicts: Vec<Option<Slip>>,
    is_set: OnceCell<bool>,
    is_computed: OnceCell<bool>,
    is_demanded: OnceCell<bool>,
    is_alias: OnceCell<bool>,
    hearsay: OnceCell<Hearsay>,
}

impl Suspect {
    fn of(analysis: &Analysis<'_>, tested: &Tested<'_, '_>) -> Self {
        let (name, surroundings) = (tested.name, analysis.surroundings);
        let is_alike = |name: &str, other: &str| is_near(name, other) || is_reordered(name, other);
        let mut kin = documented_like(name, &is_alike);
        let (mut lookalikes, mut is_widespread) = (Vec::new(), false);
        // The project's own `CMAKE_` names stand beside many of CMake's that have no page.
        if !is_cmakes_own(name) {
            let names = surroundings.own_names();
            let own = names.all().filter(|other| is_alike(name, other) || is_respaced(name, other));
            let own = own.filter(|other| names.get(other).is_some_and(|used| used.is_assigned));
            let computed = analysis.facts.computed_names.iter().map(AsRef::as_ref);
            kin.extend(own.chain(computed.filter(|other| is_near(name, other))).map(str::to_owned));
            // A lone script is mostly given its names, so only its operands are worth a search.
            let is_searched =
                surroundings.has_branches || tested.operand.is_some() && name.contains('_');
            is_widespread = is_searched && surroundings.is_widespread(name);
            if is_searched
                && !is_widespread
                && let Some(model) = surroundings.model()
            {
                let is_kin = |other: &&str| {
                    is_alike(name, other)
                        || is_respaced(name, other)
                        || other.contains('_') && extra_word(name, other).is_some()
                };
                let far: Vec<_> =
                    model.words_like(name).filter(|it| *it != name).filter(is_kin).collect();
                let near = far.iter().filter(|it| is_near(name, it) || has_same_words(name, it));
                let garbled = model.vocabulary().with_another_part(name);
                let garbled = garbled.filter(|it| has_garbled_word(name, it));
                lookalikes.extend(near.copied().chain(garbled).map(str::to_owned));
                kin.extend(
                    far.into_iter()
                        .filter(|it| surroundings.anything_shares(it))
                        .map(str::to_owned),
                );
            }
        }
        kin.sort_unstable();
        kin.dedup();
        lookalikes.sort_unstable();
        Self { kin, lookalikes, is_widespread, ..Self::default() }
    }

    fn near<'s>(&'s self, name: &'s str) -> impl Iterator<Item = &'s String> + Clone {
        self.kin.iter().filter(move |other| is_near(name, other))
    }

    fn judge(&mut self, analysis: &Analysis<'_>, tested: &Tested<'_, '_>) -> Option<Slip> {
        if self.verdicts.len() == MOST_TESTS {
            let is_agreed = self.verdicts.iter().all(|it| *it == self.verdicts[0]);
            return self.verdicts[0].clone().filter(|_| is_agreed);
        }
        let slip = self.slip(analysis, tested);
        self.verdicts.push(slip.clone());
        slip
    }

    fn slip(&self, analysis: &Analysis<'_>, tested: &Tested<'_, '_>) -> Option<Slip> {
        let judge = |reason| self.unless_excused(analysis, tested, reason);
        judge(self.reason(analysis, tested))
            .or_else(|| {
                judge(sole_spellings::reason(analysis, tested, &self.kin, &self.lookalikes))
            })
            .or_else(|| {
                if self.is_widespread {
                    return None;
                }
                judge(declared_kin::reason(analysis, tested))
                    .or_else(|| judge(mistyped(analysis, tested)))
            })
    }

    fn reason(&self, analysis: &Analysis<'_>, tested: &Tested<'_, '_>) -> Option<Reason> {
        intent::recased_result(analysis, tested)
            .or_else(|| self.misspelling(analysis, tested))
            .or_else(|| intent::reason(analysis, tested))
            .or_else(|| {
                let is_lone = !self.is_widespread;
                is_lone
                    .then(|| lone_names::reason(analysis, tested, &self.kin, &self.lookalikes))?
            })
            .or_else(|| vicinity::reason(analysis, tested))
            .or_else(|| self.rewording(analysis, tested))
    }

    fn unless_excused(
        &self,
        analysis: &Analysis<'_>,
        tested: &Tested<'_, '_>,
        reason: Option<Reason>,
    ) -> Option<Slip> {
        let (name, surroundings) = (tested.name, analysis.surroundings);
        let Reason { slip, most_hearsay, outweighs_computed_names } = reason?;
        // A spare name beside a test of the system's or the compiler's own name loses nothing.
        let is_spare = tested.operand.is_some_and(|(test, word)| {
            (name.starts_with("CMAKE_COMPILER_IS_") || platform_variable(name).is_some())
                && test
                    .neighbours(word)
                    .filter_map(Word::variable)
                    .any(|it| !known_values(it).is_empty())
        });
        let is_spare = is_spare
            || name.ends_with("WIN64") && is_alternative(analysis, tested, "WIN32")
            || name.ends_with("_IS_MINGW")
                && tested.operand.is_some_and(|(test, word)| {
                    test.has_alternative(word, "CMAKE_COMPILER_IS_GNUCC")
                });
        let is_alias = |meant: &str| {
            analysis.tested().any(|it| it.name == name && is_alternative(analysis, &it, meant))
        };
        // Whoever asks whether a name is defined knows that it may not be.
        let is_asked_for = |it: Tested<'_, '_>| {
            it.name == name && it.operand.is_some_and(|(_, word)| word.role == Role::Name)
        };
        let is_a_guess = match &slip {
            Slip::Renamed(_) | Slip::Reworded(_) => !is_cmakes_own(name),
            Slip::Letters(meant) => name.strip_prefix('_') == Some(meant),
            Slip::Case(_) | Slip::Prefix(_) => false,
        };
        // Projects make up names like CMake's own, in a file that may be out of sight.
        let may_be_out_of_sight = matches!(slip, Slip::Renamed(_) | Slip::Reworded(_))
            && !is_local_style(name)
            && (surroundings.lacks_a_module()
                || is_cmakes_own(name) && surroundings.is_never_loaded());
        let is_left_to_cmake = |package: &str| {
            is_tidy_package(package)
                && surroundings.is_named_by_another_file(package, |it| it.is_package)
                && !analysis.file.commands.iter().any(|it| analysis.searches_for(it, package))
        };
        let is_upper_case_verdict = |meant: &str| {
            name == meant.to_ascii_uppercase()
                && meant.strip_suffix("_FOUND").is_some_and(|it| {
                    surroundings.has_standard_module(it)
                        || is_left_to_cmake(it)
                        || has_upper_case_results(analysis, tested, it)
                })
        };
        // The names of packages lie close together, as those of OpenCL and OpenGL do.
        let is_other_package = |meant: &str| {
            is_package_result(name)
                && replaces_a_letter(name, meant)
                && name.starts_with(differing_word(name, meant))
                || name.ends_with("_FOUND") && has_option_for_each(analysis, name, meant)
        };
        let is_set = || surroundings.is_named_by_another_file(name, |_| true);
        let is_excused = matches!(&slip, Slip::Case(meant) | Slip::Letters(meant) if is_alternative(analysis, tested, meant))
            || matches!(&slip, Slip::Case(meant) if is_upper_case_verdict(meant))
            || matches!(&slip, Slip::Letters(meant) if is_other_package(meant))
            || is_spare
            || may_be_out_of_sight
            || matches!(slip, Slip::Renamed(_)) && analysis.is_framed_by_a_pattern(name)
            || is_a_guess && analysis.tested().any(is_asked_for)
            || matches!(&slip, Slip::Renamed(Some(meant)) if *self.is_alias.get_or_init(|| is_alias(meant)))
            || *self.is_set.get_or_init(is_set)
            || (!outweighs_computed_names
                && *self.is_computed.get_or_init(|| analysis.may_be_computed(name)))
            || *self.is_demanded.get_or_init(|| is_demanded(analysis, name))
            || *self.hearsay.get_or_init(|| surroundings.hearsay(name)) > most_hearsay;
        (!is_excused).then_some(slip)
    }

    fn misspelling(&self, analysis: &Analysis<'_>, tested: &Tested<'_, '_>) -> Option<Reason> {
        let name = tested.name;
        let value = tested.operand.and_then(|(_, word)| word.value());
        let is_only_from_user = value.is_some_and(|value| value.origin == Origin::CommandLine);
        if let Some(slip) = made_up_names::slip(analysis, tested, is_only_from_user) {
            let outweighs_computed_names = is_cmakes_own(name);
            return Some(Reason { outweighs_computed_names, ..Reason::new(slip, Hearsay::Text) });
        }
        let mut candidates = self.near(name).filter(|it| !is_alternative(analysis, tested, it));
        // Each `project()` sets these, and scripts ask for them to know which one they are in.
        let names_a_project = !is_in_one_case(name)
            && matches!(name.split_once('_'), Some((_, "SOURCE_DIR" | "BINARY_DIR")));
        // Unrelated variables share one plain word, such as `LICENSE` and `License`, by chance.
        let is_common_word = |other: &str| {
            name.bytes().all(|byte| byte.is_ascii_uppercase())
                && analysis.writes_before(other, tested.command).next().is_none()
                && !analysis.surroundings.is_option(other)
        };
        // Scripts often keep a lower-case copy of an upper-case setting from outside.
        let recased = candidates.clone().find(|other| {
            let is_a_copy = !is_only_from_user && is_in_one_case(name) && is_in_one_case(other);
            let is_apart =
                || is_a_copy || names_a_project && is_documented(other) || is_common_word(other);
            let is_fetched = || analysis.unread_results(tested.command).any(|it| it.0 == *other);
            other.eq_ignore_ascii_case(name) && (!is_apart() || is_fetched())
        });
        if let Some(meant) = recased {
            // A package may come in any case, but no command converts a word in the middle of a name.
            let outweighs_computed_names = name.split('_').next() == meant.split('_').next()
                && name.split('_').count() > 2
                && analysis.surroundings.own_names().get(meant).is_some_and(|it| it.is_assigned)
                && !is_in_one_case(name);
            let reason = Reason::new(Slip::Case(meant.clone()), Hearsay::Text);
            return Some(Reason { outweighs_computed_names, ..reason });
        }
        let meant = candidates.find(|other| {
            // A related name would have to come from a package or a caller.
            let has_no_kin = || {
                is_only_from_user || is_documented(other) || analysis.surroundings.is_option(other)
            };
            is_typo(name, other, false) || is_typo(name, other, true) && has_no_kin()
        })?;
        let reason = Reason::new(Slip::Letters(meant.clone()), Hearsay::Text);
        // A computed name would have to get the odd word from somewhere.
        if !is_a_word_in_use(analysis, name, differing_word(name, meant)) {
            return Some(reason.outweighing_computed_names());
        }
        let outweighs_computed_names = is_cmakes_own(name);
        // With a real word in it, a name that other files have too is a name of its own.
        let most_hearsay = if is_cmakes_own(name) { Hearsay::Text } else { Hearsay::Remark };
        // A block that works with the results of a package of that name is written for it.
        let is_other_package = name.starts_with(differing_word(name, meant))
            && analysis.is_leftover(name, tested.command);
        (!replaces_a_letter(name, meant) && !is_other_package).then_some(Reason {
            outweighs_computed_names,
            most_hearsay,
            ..reason
        })
    }

    /// The words of one other name, with one more or less, or put together otherwise.
    fn rewording(&self, analysis: &Analysis<'_>, tested: &Tested<'_, '_>) -> Option<Reason> {
        let (name, surroundings) = (tested.name, analysis.surroundings);
        if tested.operand.is_some_and(|(_, word)| word.role == Role::Name) || !name.contains('_') {
            return None;
        }
        // `_X` is often the script's own copy of the setting `X`.
        let others = (self.kin.iter())
            .filter(|other| name.trim_start_matches('_') != other.trim_start_matches('_'));
        let mut rearranged =
            others.clone().filter(|it| is_reordered(name, it) || is_respaced(name, it));
        let mut reworded = others.filter(|other| {
            // Names that differ in their last words mostly stand for different things.
            let is_same_kind = name.rsplit('_').next() == other.rsplit('_').next()
                && !is_package_result(name)
                && other.trim_matches('_').contains('_');
            // A prefix tells the namesakes of several projects apart, so it takes an option on the way.
            if other.ends_with(name) {
                return extra_word(name, other).is_some()
                    && surroundings.uses(other).any(|it| it.is_option);
            }
            extra_word(name, other).is_some() && (is_same_kind || surroundings.is_option(other))
        });
        let (meant, slip) = match rearranged.next() {
            Some(meant) => (meant, Slip::Renamed(Some(meant.clone()))),
            None => {
                let meant = reworded.next().filter(|_| reworded.next().is_none())?;
                // A file that reads both knows them apart, and a word more than a name that is in
                // use makes a setting of its own.
                let is_lone =
                    analysis.accesses().reads(name).len() == 1 && surroundings.is_only_here(name);
                let is_shortened =
                    name.len() < meant.len() && is_lone && surroundings.is_option(meant);
                let is_in_use = !is_shortened
                    && (analysis.accesses().is_read_in(meant, 0..analysis.file.commands.len())
                        || name.len() > meant.len() && surroundings.anything_reads(meant));
                (!is_in_use).then(|| (meant, Slip::Reworded(meant.clone())))?
            }
        };
        (!is_alternative(analysis, tested, meant)).then(|| Reason::new(slip, Hearsay::None))
    }
}

/// A word that stands nowhere else, so that no command could compute a name with it.
fn mistyped(analysis: &Analysis<'_>, tested: &Tested<'_, '_>) -> Option<Reason> {
    let is_text = tested.operand.is_some_and(|(test, word)| may_be_text(test, word));
    let meant = (!is_text).then(|| analysis.surroundings.proofreader().name(tested.name))??;
    (!lone_names::may_be_result(analysis, tested.name, &meant))
        .then(|| Reason::new(Slip::Letters(meant), Hearsay::None).outweighing_computed_names())
}

/// Whether a test's branch reads more results in capitals that the project does not set, so that the
/// package's own config file must spell them so.
fn has_upper_case_results(analysis: &Analysis<'_>, tested: &Tested<'_, '_>, package: &str) -> bool {
    const MOST_COMMANDS: usize = 16;
    let (file, start) = (analysis.file, format!("{}_", package.to_ascii_uppercase()));
    let is_result = |name: &str| {
        name.starts_with(&start)
            && name != tested.name
            && !analysis.surroundings.sets(name)
            && !analysis.surroundings.is_named_by_another_file(name, |it| it.is_assigned)
    };
    let branch = tested.operand.map(|(test, _)| analysis.branch(test)).unwrap_or_default();
    let arguments = branch.iter().take(MOST_COMMANDS).flat_map(|command| file.arguments(command));
    arguments.flat_map(|&argument| references(file, argument)).any(|(name, _)| is_result(name))
}

/// Whether the file has twin options for the packages of two results, as in `WITH_GTK` and `WITH_GTK3`.
fn has_option_for_each(analysis: &Analysis<'_>, result: &str, other: &str) -> bool {
    let package = |name: &str| name.split('_').next().unwrap_or(name).to_ascii_uppercase();
    let (own, other, surroundings) = (package(result), package(other), analysis.surroundings);
    own != other
        && surroundings.own_names().all().any(|option| {
            option.strip_suffix(&own).is_some_and(|start| {
                surroundings.is_option(option) && surroundings.is_option(&format!("{start}{other}"))
            })
        })
}

/// Whether the script stops without the name, and asks for it: it is an argument of the script.
fn is_demanded(analysis: &Analysis<'_>, name: &str) -> bool {
    analysis.tests.iter().any(|test| {
        let words = test.words.iter().map(|word| word.content);
        let asks = |text: &str| analysis.mentions(analysis.branch(test), text);
        words.eq(["NOT", "DEFINED", name]) && asks("FATAL_ERROR") && asks(name)
    })
}

/// Whether the script knows both spellings: it tests them side by side, copies one to the other, or
/// tells the user which is right.
pub(super) fn is_alternative(
    analysis: &Analysis<'_>,
    tested: &Tested<'_, '_>,
    other: &str,
) -> bool {
    let Some((test, word)) = tested.operand else { return false };
    let body = analysis.order().body(test.id);
    let writes = analysis.accesses().writes(other).unwrap_or_default();
    let is_copied = matches!(word.role, Role::Truth | Role::Name)
        && !test.follows_not(word)
        && writes.iter().any(|(id, _)| body.contains(id))
        && (tested.name.eq_ignore_ascii_case(other)
            || is_respaced(tested.name, other)
            || word.role == Role::Truth && analysis.branch(test).len() == 1
            || analysis.accesses().is_read_in(tested.name, body));
    let corrects_the_user = matches!(word.role, Role::Truth | Role::Name)
        && !test.follows_not(word)
        && analysis.branch(test).iter().any(|command| {
            let text = analysis.text(command.parentheses);
            command.builtin == "message"
                && [tested.name, other].iter().all(|name| {
                    text.split(|it: char| it.is_whitespace() || "\".,'`".contains(it))
                        .any(|it| it == *name)
                })
        });
    let earlier = test.block.arms().take(64).filter(|arm| arm.header < test.id);
    let mut earlier =
        earlier.map(|arm| analysis.file.arguments(&analysis.file.commands[arm.header]));
    is_copied
        || corrects_the_user
        || test.words.len() == 1
            && earlier.any(|it| matches!(*it, [only] if analysis.file.content(only) == other))
        || test.neighbours(word).any(|it| it.role == word.role && it.variable() == Some(other))
}

/// Whether CMake or any script has a word of a name outside that name, in any case.
pub(super) fn is_a_word_in_use(analysis: &Analysis<'_>, name: &str, word: &str) -> bool {
    let mut known = analysis.names.words_in_use.borrow_mut();
    *known.entry([name, word].map(str::to_owned)).or_insert_with(|| {
        documented().any(|other| shares_part(other, name, word))
            || analysis.surroundings.proofreader().has_part(name, word)
    })
}
