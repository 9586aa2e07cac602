//! What the code around an unset name says about the name that was meant.

use super::accesses::Tested;
use super::spelling::{differs_by_a_word, is_local_style};
use super::unset_names::{Reason, Slip};
use super::{Analysis, Role};
use crate::languages::cmake::builtins::modules::asks_pkg_config;
use crate::languages::cmake::builtins::variables::{is_cmakes_own, is_identifier};
use crate::languages::cmake::outline::hearsay::Hearsay;
use crate::languages::cmake::outline::reads::each_read;
use crate::languages::cmake::outline::writes::{Write, each_write};
use crate::languages::cmake::syntax::CommandId;

/// How many commands before and after a test count as standing beside it.
const NEARBY: usize = 8;

pub(super) fn reason(analysis: &Analysis<'_>, tested: &Tested<'_, '_>) -> Option<Reason> {
    if is_cmakes_own(tested.name) {
        return None;
    }
    recased_package(analysis, tested)
        .or_else(|| dropped_prefix(analysis, tested))
        .or_else(|| stray_local(analysis, tested))
        .or_else(|| reworded_option(analysis, tested))
}

impl<'a> Analysis<'a> {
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
    Some(Reason { outweighs_computed_names: true, ..Reason::new(Slip::Case(meant), Hearsay::Text) })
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
    Some(Reason::new(Slip::Prefix(meant), Hearsay::Text))
}

/// A name in the style of a local, where no caller or user would be expected to give one.
fn stray_local(analysis: &Analysis<'_>, tested: &Tested<'_, '_>) -> Option<Reason> {
    let name = Some(tested.name).filter(|name| is_local_style(name))?;
    analysis.surroundings.model()?;
    let mut may_be_text = false;
    if let Some((test, word)) = tested.operand {
        if word.role == Role::Name || matches!(name, "not" | "and" | "defined" | "exists") {
            return None;
        }
        let other = test.comparison(word).filter(|_| word.literal.is_some());
        may_be_text =
            other.is_some_and(|(_, it)| it.literal.is_none() || it.role == Role::ListName);
    }
    let meant = tested.operand.and_then(|_| counterpart(analysis, tested.command));
    let is_in_definition = analysis.order().definition(tested.command).is_some();
    let most_hearsay = match (is_in_definition, meant) {
        (_, None) if may_be_text => return None,
        (true, Some(_)) if may_be_text => Hearsay::Remark,
        (true, Some(_)) => Hearsay::Text,
        (true, None) => Hearsay::None,
        // A script's arguments are often in lower case too.
        (false, _) if name.starts_with('_') => Hearsay::None,
        (false, _) => return None,
    };
    Some(Reason::new(Slip::Renamed(meant.map(str::to_owned)), most_hearsay))
}

/// The variable that a block works on although its head does not read it: one that was just
/// fetched, one that was gathered and is used nowhere else, or a parameter.
fn counterpart<'a>(analysis: &Analysis<'a>, head: CommandId) -> Option<&'a str> {
    let (file, order, accesses) = (analysis.file, analysis.order(), analysis.accesses());
    let mut used = Vec::new();
    for command in order.body(head).take(NEARBY).map(|id| &file.commands[id]) {
        each_read(file, command, |name, _| used.push((name, true)));
        each_write(file, command, |it, _| used.extend(file.literal(it).map(|name| (name, false))));
    }
    let unread =
        used.into_iter().filter(|(name, _)| is_identifier(name)).filter_map(|(name, is_read)| {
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

/// One word more or less than an option, and not a word of it anywhere else.
fn reworded_option(analysis: &Analysis<'_>, tested: &Tested<'_, '_>) -> Option<Reason> {
    let (name, surroundings) = (tested.name, analysis.surroundings);
    tested.operand.filter(|(_, word)| word.role == Role::Truth && name.contains('_'))?;
    let model = surroundings.model().filter(|_| surroundings.has_branches)?;
    let own = surroundings.own_names().all().filter(|other| differs_by_a_word(name, other));
    let mut options: Vec<_> =
        own.chain(model.set_names(|it| differs_by_a_word(name, it))).collect();
    options.retain(|other| other.contains('_') && surroundings.is_option(other));
    options.sort_unstable();
    options.dedup();
    let [meant] = options[..] else { return None };
    Some(Reason::new(Slip::Renamed(Some(meant.to_owned())), Hearsay::None))
}
