//! What the code around an unset name says about the name that was meant.

use super::accesses::Tested;
use super::spelling::{is_in_one_case, is_local_style, is_near};
use super::unset_names::{Reason, Slip};
use super::{Analysis, Role, Test, Word};

use crate::languages::cmake::builtins::modules::{
    REQUESTS, asks_pkg_config, meant_install_folder, spelling_of_results, split_result,
};
use crate::languages::cmake::builtins::text::constant_truth;
use crate::languages::cmake::builtins::variables::{is_cmakes_own, is_identifier};
use crate::languages::cmake::outline::hearsay::Hearsay;
use crate::languages::cmake::outline::names::Use;
use crate::languages::cmake::outline::reads::each_read;
use crate::languages::cmake::outline::writes::{Write, each_write};
use crate::languages::cmake::syntax::{Command, CommandId};
use crate::text::spelling::{closest, is_respaced};

/// How many commands before and after a test count as standing beside it.
const NEARBY: usize = 8;

pub(super) fn reason(analysis: &Analysis<'_>, tested: &Tested<'_, '_>) -> Option<Reason> {
    if is_cmakes_own(tested.name) {
        return install_folder(analysis, tested);
    }
    recased_package(analysis, tested)
        .or_else(|| dropped_prefix(analysis, tested))
        .or_else(|| stray_local(analysis, tested))
        .or_else(|| misnamed_request(analysis, tested))
        .or_else(|| foreign_prefix(analysis, tested))
        .or_else(|| misnamed_verdict(analysis, tested))
        .or_else(|| verdict_of_namesake(analysis, tested))
        .or_else(|| unconverted_copy(analysis, tested))
}

impl<'a> Analysis<'a> {
    /// Whether the block that an unset name heads is there only to use that name. A rename misses a
    /// test, but a whole such block is left from a feature that is gone.
    pub fn is_leftover(&self, name: &str, head: CommandId) -> bool {
        self.accesses().is_read_in(name, self.order().body(head))
    }

    /// The `find_package()` that stands just before a command, and its package.
    pub fn search_before(&self, command: CommandId) -> Option<(CommandId, &'a str)> {
        let id = command.checked_sub(1)?;
        let call = Some(&self.file.commands[id]).filter(|it| it.builtin == "find_package")?;
        Some((id, self.file.literal(*self.file.arguments(call).first()?)?))
    }

    /// Whether a command is a `find_package()` of this package.
    pub fn searches_for(&self, command: &Command, package: &str) -> bool {
        command.builtin == "find_package" && self.argument(command, 0) == Some(package)
    }

    /// The calls of pkg-config shortly before a command, latest first, each with its prefix.
    pub fn pkg_config_calls(
        &self,
        before: CommandId,
    ) -> impl Iterator<Item = (CommandId, &'a str)> {
        (before.saturating_sub(NEARBY)..before).rev().filter_map(move |id| {
            let command = Some(&self.file.commands[id]).filter(|it| it.builtin.is_empty())?;
            let prefix = self.file.literal(*self.file.arguments(command).first()?)?;
            (asks_pkg_config(&self.file.lower_name(command)) && self.order().can_follow(id, before))
                .then_some((id, prefix))
        })
    }
}

/// A folder of GNUInstallDirs under a name that the module does not have.
fn install_folder(analysis: &Analysis<'_>, tested: &Tested<'_, '_>) -> Option<Reason> {
    // A project may accept a name of its own as well.
    let is_optional = tested.operand.is_some_and(|(test, word)| {
        matches!(word.role, Role::Name | Role::Truth)
            && !test.follows_not(word)
            && analysis.accesses().is_read_in(tested.name, analysis.order().body(test.id))
    });
    meant_install_folder(tested.name, is_near)
        .filter(|_| !is_optional)
        .map(|meant| Reason::new(Slip::Letters(meant), Hearsay::Text).outweighing_computed_names())
}

/// A result of pkg-config under another case of its prefix.
fn recased_package(analysis: &Analysis<'_>, tested: &Tested<'_, '_>) -> Option<Reason> {
    let meant = analysis.pkg_config_calls(tested.command).find_map(|(_, prefix)| {
        let (start, rest) = tested.name.split_at_checked(prefix.len())?;
        let is_other = |used| analysis.surroundings.is_named_nearby(used);
        let is_own_package =
            analysis.surroundings.found_package().is_some_and(|it| it.eq_ignore_ascii_case(start));
        (start.eq_ignore_ascii_case(prefix) && rest.starts_with('_'))
            .then(|| format!("{prefix}{rest}"))
            .filter(|_| !is_other(start) && !is_own_package)
    })?;
    Some(Reason::new(Slip::Case(meant), Hearsay::Text).outweighing_computed_names())
}

/// A result of a package under a case of its name that the package does not use.
pub(super) fn recased_result(analysis: &Analysis<'_>, tested: &Tested<'_, '_>) -> Option<Reason> {
    let (file, surroundings) = (analysis.file, analysis.surroundings);
    let (start, end) = split_result(tested.name)?;
    let is_own_package =
        surroundings.found_package().is_some_and(|it| it.eq_ignore_ascii_case(start));
    if is_own_package || tested.operand.is_some_and(|(_, word)| word.role == Role::Name) {
        return None;
    }
    let is_found = |name: &&str| surroundings.uses(name).any(|it| it.is_package || it.is_prefix);
    let is_kin = |other: &&str| other.eq_ignore_ascii_case(start);
    let package =
        surroundings.own_names().all().filter(is_kin).filter(is_found).min().or_else(|| {
            let model = surroundings.has_branches.then(|| surroundings.model())??;
            Some(start)
                .filter(is_found)
                .or_else(|| model.words_like(start).filter(is_kin).filter(is_found).min())
        })?;
    let mut calls = file.commands[..tested.command]
        .iter()
        .filter(|command| analysis.searches_for(command, package))
        .peekable();
    let is_config = |call: &Command| {
        file.arguments(call).iter().any(|&word| matches!(file.raw(word), "CONFIG" | "NO_MODULE"))
    };
    // Before the search, a name that its block uses is a setting for that search.
    if calls.peek().is_none()
        && (end == "_VERSION" || is_only_copied(analysis, tested))
        && analysis.is_leftover(tested.name, tested.command)
        && tested.operand.is_some_and(|(_, word)| word.role == Role::Truth)
    {
        return None;
    }
    let module = calls.peek().and_then(|call| surroundings.included_by(call));
    let upper = package.to_ascii_uppercase();
    // Some packages set it in upper case themselves, or else every run would complain.
    let would_be_noticed = || {
        tested.operand.is_some_and(|(test, word)| {
            test.follows_not(word)
                && analysis.branch(test).iter().any(|it| {
                    matches!(
                        analysis.argument(it, 0),
                        Some("WARNING" | "FATAL_ERROR" | "SEND_ERROR")
                    )
                })
        })
    };
    let spelling = match (module, end) {
        _ if !surroundings.uses(package).any(|it| it.is_package) => package.to_owned(),
        // `find_package_handle_standard_args()` sets this in upper case too.
        (None, "_FOUND")
            if start != upper
                || calls.peek().is_some() && calls.all(is_config) && !would_be_noticed() =>
        {
            package.to_owned()
        }
        (None, "_FOUND") => return None,
        (None, "_VERSION") => spelling_of_results(package).filter(|it| it == package)?,
        (None, _) => spelling_of_results(package)
            .or_else(|| (start != package && start != upper).then(|| package.to_owned()))?,
        (Some(module), _) => {
            let names = &module.names;
            let delegates =
                |it: &Use| it.is_package || it.is_prefix || end == "_FOUND" && it.is_argument;
            let is_set =
                |it: &&str| names.get(&format!("{it}{end}")).is_some_and(|it| it.is_assigned);
            if names.sets_any_name
                || [package, start].iter().any(|it| names.get(it).is_some_and(delegates))
            {
                return None;
            }
            [package, &upper].into_iter().find(is_set)?.to_owned()
        }
    };
    // Something else may name its results so.
    let is_rival = |it: &Use| it.is_prefix || start != package && (it.is_package || it.is_argument);
    // It may be a component of a package with a shorter name.
    let is_component = start
        .split_once('_')
        .is_some_and(|(owner, _)| surroundings.uses(owner).any(|it| it.is_package));
    if spelling == start
        || is_component
        || surroundings.uses(start).any(is_rival)
        || surroundings.is_named_by_another_file(start, is_rival)
    {
        return None;
    }
    let meant = format!("{spelling}{end}");
    // A computed name may be the package's in upper or lower case.
    let may_be_converted =
        (is_in_one_case(start) || start == package) && analysis.may_fit_a_pattern(tested.name);
    (!may_be_converted)
        .then(|| Reason::new(Slip::Case(meant), Hearsay::Text).outweighing_computed_names())
}

/// Whether a block does nothing but copy the tested name to another.
fn is_only_copied(analysis: &Analysis<'_>, tested: &Tested<'_, '_>) -> bool {
    tested.operand.is_some_and(|(test, _)| {
        matches!(analysis.body(test.block), [only] if analysis.copied_variable(only) == Some(tested.name))
    })
}

/// The one operand of a chain that lacks the prefix of the others.
fn dropped_prefix(analysis: &Analysis<'_>, tested: &Tested<'_, '_>) -> Option<Reason> {
    let (test, word) = tested.operand.filter(|(_, word)| word.role == Role::Truth)?;
    let others: Vec<_> = test
        .neighbours(word)
        .filter(|it| it.role == Role::Truth)
        .filter_map(|it| it.bare())
        .collect();
    let (first, rest) = others.split_first().filter(|(_, rest)| !rest.is_empty())?;
    let prefixes = first.rmatch_indices('_').map(|(end, _)| &first[..=end]);
    let meant = prefixes
        .filter(|prefix| rest.iter().all(|other| other.starts_with(prefix)))
        .map(|prefix| format!("{prefix}{}", tested.name))
        .find(|meant| !others.contains(&meant.as_str()) && analysis.surroundings.sets(meant))?;
    // A name that is tested in other places too is known to its authors.
    let (accesses, end) = (analysis.accesses(), analysis.file.commands.len());
    let mut mentions =
        analysis.surroundings.model().into_iter().flat_map(|it| it.mentions(tested.name));
    let is_read_elsewhere = accesses.is_read_in(tested.name, 0..test.id)
        || accesses.is_read_in(tested.name, test.id + 1..end)
        || mentions.next().is_some();
    (!is_read_elsewhere).then(|| Reason::new(Slip::Prefix(meant), Hearsay::Text))
}

/// A name in the style of a local, where no caller or user would be expected to give one.
fn stray_local(analysis: &Analysis<'_>, tested: &Tested<'_, '_>) -> Option<Reason> {
    let is_marked = |name: &str| {
        name.starts_with('_')
            && counterpart(analysis, tested.command)
                .is_some_and(|it| analysis.loop_over(it, tested.command).is_some())
    };
    let name = Some(tested.name).filter(|name| is_local_style(name) || is_marked(name))?;
    analysis.surroundings.model()?;
    let is_optional = tested.operand.is_some_and(|(_, word)| word.role == Role::Name);
    let is_for_authors = matches!(name.trim_start_matches('_'), "debug" | "verbose" | "trace");
    // The project that loads a module may spell its switches in lower case.
    let is_switch = !analysis.surroundings.lies_in_a_project()
        && ["use_", "with_", "enable_", "build_", "run_"].iter().any(|it| name.starts_with(it));
    // The files that `install(EXPORT)` writes share such names, and may be kept without each other.
    let is_of_export = name.starts_with("_cmake_import_");
    if is_optional
        || is_of_export
        || is_for_authors
        || is_switch
        || matches!(name, "not" | "and" | "defined" | "exists")
    {
        return None;
    }
    let may_be_text = tested.operand.is_some_and(|(test, word)| may_be_text(test, word));
    // A name in another style is no likely reading, unless it has the same words.
    let meant = tested.operand.and_then(|_| counterpart(analysis, tested.command)).filter(|it| {
        let has_word = |word: &str| name.split('_').any(|own| own.eq_ignore_ascii_case(word));
        is_local_style(it) || !is_local_style(name) || it.split('_').any(has_word)
    });
    let is_in_definition = analysis.order().definition(tested.command).is_some();
    let most_hearsay = match (is_in_definition, meant) {
        (_, None) if may_be_text => return None,
        (true, Some(_)) if may_be_text => Hearsay::Remark,
        (true, Some(_)) => Hearsay::Text,
        (true, None) if has_lower_case_options(analysis) && !name.starts_with('_') => return None,
        (true, None) if is_sample(analysis, tested) => return None,
        (true, None)
            if analysis.surroundings.nothing_sets(name)
                && analysis.may_get_any_name(tested.command) =>
        {
            return None;
        }
        (true, None) => Hearsay::None,
        // Two underscores mark the inner workings of a toolchain or of another's module.
        (false, None) if name.starts_with("__") => return None,
        // A script's arguments are often in lower case too.
        (false, _) if name.starts_with('_') => Hearsay::None,
        (false, _) => {
            let names = analysis.surroundings.own_names();
            let is_set = |other: &&str| names.get(other).is_some_and(|used| used.is_shared);
            let alike = closest(name, names.all().filter(|it| is_local_style(it)).filter(is_set));
            let meant = alike.filter(|it| {
                name.contains('_')
                    && !name.contains(|it: char| it.is_ascii_digit())
                    && !may_be_text
                    && it.trim_start_matches('_') != name
                    // A name with a test of its own is a sibling.
                    && analysis.tested().all(|other| other.name != *it)
            })?;
            // A name with another word that is in use has most likely a purpose of its own.
            let slip = match is_near(name, meant) || analysis.accesses().reads(meant).is_empty() {
                true => Slip::Renamed(Some(meant.to_owned())),
                false => Slip::Reworded(meant.to_owned()),
            };
            return Some(Reason::new(slip, Hearsay::None));
        }
    };
    Some(Reason::new(Slip::Renamed(meant.map(str::to_owned)), most_hearsay))
}

/// Whether a test's file has the name in a function that it never calls.
fn is_sample(analysis: &Analysis<'_>, tested: &Tested<'_, '_>) -> bool {
    analysis.definition_around(tested.command).is_some_and(|it| analysis.calls_of(it).is_empty())
        && analysis.surroundings.belongs_to_tests()
}

/// Whether the project spells settings as others spell their locals.
fn has_lower_case_options(analysis: &Analysis<'_>) -> bool {
    let names = analysis.tested().map(|it| it.name).filter(|name| is_local_style(name));
    names.take(64).any(|name| analysis.surroundings.is_option(name))
}

/// The variable that a block works on although its head does not read it: one that was just
/// fetched, one that was gathered and is used nowhere else, or a parameter.
pub(in crate::languages::cmake) fn counterpart<'a>(
    analysis: &Analysis<'a>,
    head: CommandId,
) -> Option<&'a str> {
    let (file, order, accesses) = (analysis.file, analysis.order(), analysis.accesses());
    let mut used = Vec::new();
    for command in order.body(head).take(NEARBY).map(|id| &file.commands[id]) {
        each_read(file, command, |name, _| used.push((name, true)));
        each_write(file, command, |it, _| used.extend(file.literal(it).map(|name| (name, false))));
    }
    // A parameter that names the result is no input.
    let is_input = |name: &str| {
        let commands = order.body(head).take(NEARBY).map(|id| &file.commands[id]);
        let mut targets = commands.flat_map(|it| analysis.targets(it));
        is_identifier(name) && !targets.any(|it| file.sole_reference(it) == Some(name))
    };
    let unread =
        used.into_iter().filter(|(name, _)| is_input(name)).filter_map(|(name, is_read)| {
            let &(id, write) =
                accesses.writes(name)?.iter().rfind(|&&(id, write)| match write {
                    Write::Bind => order.body(id).contains(&head),
                    _ => order.can_follow(id, head),
                })?;
            let is_fresh = match (write, file.commands[id].builtin) {
                (Write::Bind, _) | (_, "list") => is_read,
                (Write::Unset(_), _) | (_, "set") => false,
                _ => head - id <= 2,
            };
            (is_fresh && !accesses.is_read_in(name, id + 1..head + 1)).then_some((id, name))
        });
    unread.max_by_key(|&(id, _)| id).map(|(_, name)| name)
}

/// What `find_package()` tells a find module, under a name that it does not use.
fn misnamed_request(analysis: &Analysis<'_>, tested: &Tested<'_, '_>) -> Option<Reason> {
    let (owner, request) = tested.name.split_once("_FIND_")?;
    let package = analysis.surroundings.found_package()?;
    let meant = REQUESTS.into_iter().find(|known| *known == request);
    let known = meant.or((request == "QUIET").then_some("QUIETLY"))?;
    let own = format!("{package}_FIND_{known}");
    // A module that reads its own request too knows the two packages apart.
    let is_copied =
        || matches!(known, "REQUIRED" | "QUIETLY") && analysis.accesses().reads(&own).is_empty();
    let slip = match owner.eq_ignore_ascii_case(package) {
        false if is_copied() => Slip::Letters(own),
        true if known != request => Slip::Letters(own),
        true if owner != package => Slip::Case(own),
        _ => return None,
    };
    Some(Reason::new(slip, Hearsay::Text).outweighing_computed_names())
}

/// The variable of a keyword of `cmake_parse_arguments()` that is tested without its prefix. That
/// callers pass the word is no excuse here.
pub(super) fn bare_keyword(analysis: &Analysis<'_>, tested: &Tested<'_, '_>) -> Option<String> {
    let (&start, (_, prefix)) =
        analysis.facts.argument_parsers.range(..tested.span.start).next_back()?;
    let meant = format!("{prefix}_{}", tested.name);
    let is_deliberate = tested.operand.is_some_and(|(test, word)| {
        word.role == Role::Name
            || may_be_text(test, word)
            || test.neighbours(word).any(|other| other.variable() == Some(&meant))
    });
    if !analysis.facts.computed_names.contains(&*meant) || is_deliberate {
        return None;
    }
    let header = analysis.order().definition(tested.command)?;
    // A setting of the same name may be the keyword's default.
    let is_default = analysis.is_leftover(tested.name, tested.command);
    // It would be idle to ask whether a keyword has a value, once it has been given a default.
    let is_never_false = tested.operand.is_some_and(|(_, word)| word.role == Role::Truth)
        && analysis.writes_before(&meant, tested.command).any(|id| {
            let value = analysis.argument(&analysis.file.commands[id], 1);
            value.is_some_and(|it| is_identifier(it) && constant_truth(it).is_none())
                && analysis.file.commands[id].builtin == "set"
        });
    let (name, surroundings) = (tested.name, analysis.surroundings);
    let is_slip = analysis.file.commands[header].name.start < start
        && !is_default
        && !is_never_false
        && !surroundings.sets(name)
        && !surroundings.is_named_by_another_file(name, |it| it.is_shared)
        && !analysis.may_fit_a_pattern(name)
        && surroundings.hearsay(name) < Hearsay::Given;
    is_slip.then_some(meant)
}

/// A keyword that the function declares and never reads, under the prefix of another function.
fn foreign_prefix(analysis: &Analysis<'_>, tested: &Tested<'_, '_>) -> Option<Reason> {
    let (&start, (_, prefix)) =
        analysis.facts.argument_parsers.range(..tested.span.start).next_back()?;
    let header = analysis.order().definition(tested.command)?;
    // A longer prefix in capitals makes a setting of the project.
    let mut starts = tested.name.match_indices('_').map(|(at, _)| tested.name.split_at(at));
    let meant = starts.find_map(|(start, keyword)| {
        let meant = format!("{prefix}{keyword}");
        let is_prefix = !start.contains('_') || is_local_style(start);
        (is_prefix && analysis.facts.computed_names.contains(&*meant)).then_some(meant)
    })?;
    let is_slip = analysis.file.commands[header].name.start < start
        && !analysis.accesses().is_read_in(&meant, analysis.order().body(header))
        && !analysis.may_fit_a_pattern(tested.name);
    is_slip.then(|| {
        Reason::new(Slip::Renamed(Some(meant)), Hearsay::None).outweighing_computed_names()
    })
}

/// The verdict of a find module, tested just after it is made, with other underscores or under the
/// name of the module that it was copied from.
fn misnamed_verdict(analysis: &Analysis<'_>, tested: &Tested<'_, '_>) -> Option<Reason> {
    let start = tested.name.strip_suffix("_FOUND")?.to_ascii_uppercase();
    let call = analysis.file.commands[..tested.command].iter().rev().take(NEARBY).find(|it| {
        it.builtin.is_empty() && analysis.file.lower_name(it) == "find_package_handle_standard_args"
    })?;
    let package = analysis.argument(call, 0)?;
    let (meant, upper) = (format!("{package}_FOUND"), package.to_ascii_uppercase());
    if is_respaced(&start, &upper) {
        return Some(Reason::new(Slip::Letters(meant), Hearsay::Text));
    }
    let is_copied = analysis.file.commands[tested.command - 1].span() == call.span()
        && start != upper
        && is_identifier(package)
        && tested.operand.is_some_and(|(test, _)| {
            test.words.len() == 1 && analysis.mentions(analysis.branch(test), package)
        });
    is_copied.then(|| Reason::new(Slip::Renamed(Some(meant)), Hearsay::Remark))
}

/// `FFTW_FOUND` after `find_package(FFTW3)`, where the project's own module sets no such name.
fn verdict_of_namesake(analysis: &Analysis<'_>, tested: &Tested<'_, '_>) -> Option<Reason> {
    let start = tested.name.strip_suffix("_FOUND")?;
    let (id, package) = analysis.search_before(tested.command)?;
    let names = &analysis.surroundings.included_by(&analysis.file.commands[id])?.names;
    // The standard handler sets the verdict in upper case, for whichever name it is given.
    let is_handled =
        |it: &str| it.eq_ignore_ascii_case(start) && names.get(it).is_some_and(|it| it.is_argument);
    if start == start.to_ascii_uppercase() && names.all().any(is_handled) {
        return None;
    }
    let stem = |name: &str| {
        let letters = name.to_ascii_uppercase().replace(|it: char| !it.is_ascii_alphabetic(), "");
        letters.trim_start_matches("LIB").trim_end_matches("LIB").to_owned()
    };
    let is_passed = |used: &Use| used.is_passed;
    let is_slip = !start.eq_ignore_ascii_case(package)
        && stem(start) == stem(package)
        && !names.sets_any_name
        && !analysis.may_fit_a_pattern(tested.name)
        && !analysis.surroundings.uses(start).any(is_passed)
        && !analysis.surroundings.is_named_by_another_file(start, is_passed);
    let upper = format!("{}_FOUND", package.to_ascii_uppercase());
    let meant = if names.get(&upper).is_some() { upper } else { format!("{package}_FOUND") };
    is_slip.then(|| Reason::new(Slip::Letters(meant), Hearsay::Remark).outweighing_computed_names())
}

/// A name such as `X_UPPER`, which only a script's own conversion of `X` could have set.
fn unconverted_copy(analysis: &Analysis<'_>, tested: &Tested<'_, '_>) -> Option<Reason> {
    let is_case = |word: &str| {
        ["upper", "uppercase", "lower", "lowercase"].iter().any(|it| word.eq_ignore_ascii_case(it))
    };
    let (first, last) = (tested.name.split_once('_')?, tested.name.rsplit_once('_')?);
    let is_converted = is_case(first.0) || is_case(last.1);
    let is_compared = tested.operand.is_some_and(|(test, word)| test.comparison(word).is_some());
    (is_converted && is_compared && analysis.surroundings.model().is_some())
        .then(|| Reason::new(Slip::Renamed(None), Hearsay::None))
}

/// Whether a bare word is compared in a way that makes sense for its own text.
pub(in crate::languages::cmake) fn may_be_text(test: &Test<'_>, word: &Word<'_>) -> bool {
    let other = test.comparison(word).filter(|_| word.literal.is_some());
    other.is_some_and(|(_, other)| other.literal.is_none() || other.role == Role::ListName)
}
