//! A name that nothing sets, tested where another value stands ready and is left unused.

use super::accesses::Tested;
use super::lone_names::{RESULT_WORDS, SWITCH_WORDS};
use super::spelling::{differing_word, is_near, replaces_a_letter};
use super::unset_names::{Reason, Slip};
use super::{Analysis, Role, suggests_a_switch};
use crate::languages::cmake::builtins::outputs::Reach;
use crate::languages::cmake::builtins::variables::is_cmakes_own;
use crate::languages::cmake::outline::hearsay::Hearsay;
use crate::languages::cmake::outline::reads::each_read;
use crate::languages::cmake::outline::writes::{Write, each_write};
use crate::languages::cmake::syntax::CommandId;
use crate::text::spelling::{extra_word, has_other_ending, have_same_digits, is_respaced};

/// How many commands before a test count as preparing it.
const JUST_BEFORE: usize = 2;

pub(super) fn reason(analysis: &Analysis<'_>, tested: &Tested<'_, '_>) -> Option<Reason> {
    let name = tested.name;
    if is_cmakes_own(name) || tested.operand.is_some_and(|(_, word)| word.role == Role::Name) {
        return None;
    }
    if let Some(meant) = subject_of_chain(analysis, tested) {
        // A message in the chain tends to have the same slip.
        return Some(Reason::new(Slip::Renamed(Some(meant.to_owned())), Hearsay::Text));
    }
    if let Some(meant) = result_after_keyword(analysis, tested) {
        let slip = Slip::Renamed(Some(meant.to_owned()));
        return Some(Reason::new(slip, Hearsay::Text).outweighing_computed_names());
    }
    let meant = fresh_result(analysis, tested)
        .or_else(|| fresh_value(analysis, tested))
        .or_else(|| neglected_name(analysis, tested))
        .or_else(|| local_namesake(analysis, tested))
        .or_else(|| subject_of_block(analysis, tested))?;
    if !analysis.surroundings.is_only_here(name) {
        return None;
    }
    let reason = Reason::new(Slip::Renamed(Some(meant.to_owned())), Hearsay::None);
    // A package hardly has a name of its own that is so near.
    let outweighs_computed_names = is_garbled(name, meant)
        || analysis.nothing_reads(meant) && analysis.is_hardly_computed(name);
    Some(Reason { outweighs_computed_names, ..reason })
}

impl<'a> Analysis<'a> {
    /// What the commands just before a test have searched for, checked, declared or worked out, and
    /// neither they nor the test have read since.
    pub fn unread_results(&self, test: CommandId) -> impl Iterator<Item = (&'a str, Write)> {
        let mut results = Vec::new();
        // What stands above an `elseif` belongs to another arm.
        let reach = if self.file.commands[test].ends_body() { 0 } else { JUST_BEFORE };
        for id in (test.saturating_sub(reach)..test).rev() {
            let command = &self.file.commands[id];
            if command.opens_block() || command.ends_body() {
                break;
            }
            each_write(self.file, command, |argument, write| {
                let is_plain = matches!(command.builtin, "set" | "list" | "string" | "math")
                    && write != Write::Set(Reach::Cache);
                let name = self.file.literal(argument).filter(|_| write.gives_value() && !is_plain);
                results.extend(name.map(|name| (name, write, id)));
            });
        }
        let is_unread =
            move |&(name, _, id): &_| !self.accesses().is_read_in(name, id + 1..test + 1);
        results.into_iter().filter(is_unread).map(|(name, write, _)| (name, write))
    }
}

/// The variable that the `if` of a chain compares with one text, where an `elseif` compares a name with
/// a word more, less or shorter with another.
fn subject_of_chain<'a>(analysis: &Analysis<'a>, tested: &Tested<'_, '_>) -> Option<&'a str> {
    let (test, _) = tested.operand.filter(|(test, _)| test.command.builtin == "elseif")?;
    let first = analysis.test_at(test.block.first.header)?;
    let ([subject, operator, text], [own, own_operator, own_text]) =
        (&first.words[..], &test.words[..])
    else {
        return None;
    };
    let is_alike =
        |it: &&str| extra_word(tested.name, it).is_some() || abbreviates(tested.name, it);
    let meant = subject.variable().filter(is_alike)?;
    let is_slip = own.variable() == Some(tested.name)
        && operator.content == own_operator.content
        && text.literal? != own_text.literal?
        && analysis.surroundings.is_named_nearby(meant)
        && analysis.surroundings.is_only_here(tested.name);
    is_slip.then_some(meant)
}

/// The result that the command before has named after a keyword, where the keyword itself is tested.
fn result_after_keyword<'a>(analysis: &Analysis<'a>, tested: &Tested<'_, '_>) -> Option<&'a str> {
    let (file, keyword) =
        (analysis.file, Some(tested.name).filter(|it| it.ends_with("_VARIABLE"))?);
    let arguments = file.arguments(file.commands.get(tested.command.checked_sub(1)?)?);
    let pair = arguments.windows(2).find(|pair| file.raw(pair[0]) == keyword)?;
    let mut results = analysis.unread_results(tested.command).map(|(name, _)| name);
    results.find(|it| *it == file.raw(pair[1]))
}

fn fresh_result<'a>(analysis: &Analysis<'a>, tested: &Tested<'_, '_>) -> Option<&'a str> {
    let name = tested.name;
    let (meant, _) = analysis.unread_results(tested.command).find(|&(other, write)| {
        // Options stand in rows, and any test may follow one.
        let is_setting = matches!(write, Write::Option | Write::Set(Reach::Cache));
        if is_setting { is_garbled(name, other) } else { differ_in_one_word(name, other) }
    })?;
    (!analysis.is_leftover(name, tested.command)).then_some(meant)
}

/// What the command before has copied from a variable, and the block uses, under a longer or shorter name.
fn fresh_value<'a>(analysis: &Analysis<'a>, tested: &Tested<'_, '_>) -> Option<&'a str> {
    let (name, file, test) = (tested.name, analysis.file, tested.command);
    let before = file.commands.get(test.checked_sub(1)?).filter(|it| it.builtin == "set")?;
    let &[target, value] = file.arguments(before) else { return None };
    let meant = file.literal(target).filter(|it| extra_word(name, it).is_some())?;
    let is_slip = file.content(value).starts_with('$')
        && analysis.accesses().is_read_in(meant, analysis.order().body(test))
        && !analysis.accesses().is_read_in(meant, test..test + 1)
        && !analysis.is_leftover(name, test)
        && !suggests_a_switch(name);
    is_slip.then_some(meant)
}

/// A name of the file with a word more or less: an option that no script reads, or the result of a
/// search that the block uses.
fn neglected_name<'a>(analysis: &'a Analysis<'_>, tested: &Tested<'_, '_>) -> Option<&'a str> {
    let (name, surroundings, accesses) = (tested.name, analysis.surroundings, analysis.accesses());
    let (test, _) = tested.operand.filter(|(_, word)| word.role == Role::Truth)?;
    let names = surroundings.own_names();
    let is_neglected = |other: &&str| {
        names.get(other).is_some_and(|used| match used.is_option {
            true => !name.starts_with(other) && analysis.nothing_reads(other),
            false => {
                used.is_searched
                    && other.starts_with(name)
                    && accesses.is_read_in(other, analysis.order().body(test.id))
                    && !accesses.is_read_in(other, test.id..test.id + 1)
            }
        })
    };
    let is_alike =
        |other: &&str| extra_word(name, other).is_some() || has_other_middle(name, other);
    let meant = names.all().filter(is_alike).filter(is_neglected).min();
    meant.filter(|_| !analysis.is_leftover(name, test.id))
}

/// A variable with a word more, which the block begins by using, or by giving a default under `NOT`.
fn subject_of_block<'a>(analysis: &Analysis<'a>, tested: &Tested<'_, '_>) -> Option<&'a str> {
    let (name, file) = (tested.name, analysis.file);
    let (test, word) =
        tested.operand.filter(|it| it.1.role == Role::Truth && name.contains('_'))?;
    let (first, mut subjects) = (analysis.branch(test).first()?, Vec::new());
    match test.follows_not(word) {
        true => each_write(file, first, |it, _| subjects.extend(file.literal(it))),
        false => each_read(file, first, |it, _| subjects.push(it)),
    }
    let meant =
        subjects.into_iter().find(|it| it.len() > name.len() && extra_word(name, it).is_some())?;
    let is_slip = analysis.accesses().reads(name).len() == 1
        && !analysis.accesses().is_read_in(meant, test.id..test.id + 1)
        && analysis.surroundings.is_named_nearby(meant);
    is_slip.then_some(meant)
}

/// Whether two names differ only in their second word, where the other has a word for switches.
fn has_other_middle(name: &str, other: &str) -> bool {
    let parts = |text| {
        let (first, rest) = str::split_once(text, '_')?;
        rest.split_once('_').map(|(second, rest)| ((first, rest), second))
    };
    name.as_bytes().last() == other.as_bytes().last()
        && parts(name).zip(parts(other)).is_some_and(|(own, theirs)| {
            own.0 == theirs.0 && own.1 != theirs.1 && SWITCH_WORDS.contains(&theirs.1)
        })
}

/// A variable that the commands before have set under nearly this name, and that only the block reads.
/// With a word more or less, nothing at all may read it.
fn local_namesake<'a>(analysis: &'a Analysis<'_>, tested: &Tested<'_, '_>) -> Option<&'a str> {
    let (name, test) = (tested.name, tested.command);
    let (order, accesses) = (analysis.order(), analysis.accesses());
    if name.len() < 5 || accesses.reads(name).len() > 1 {
        return None;
    }
    let is_meant = |other: &&str| {
        let is_another_word =
            replaces_a_letter(name, other) && differing_word(name, other).len() < 4;
        let is_spelt_alike = is_near(name, other) && !is_another_word
            || is_respaced(name, other)
            || has_other_ending(name, other)
            || has_letters_typed_in(name, other);
        // A prefix tells a variable of the project from its namesake of a package.
        let is_reworded = extra_word(name, other).is_some() && !other.ends_with(name)
            || name.contains('_') && other.strip_prefix(name).is_some_and(|it| it.starts_with('_'));
        if !is_spelt_alike && !is_reworded
            || name.trim_matches('_') == other.trim_matches('_')
            || !have_same_digits(name, other)
        {
            return false;
        }
        let is_at_hand = |&&(id, write): &&(CommandId, Write)| match write {
            Write::Bind => order.body(id).contains(&test),
            _ => {
                write.gives_value()
                    && (!write.reaches_the_cache() || is_spelt_alike && write == Write::Check)
                    && order.can_follow(id, test)
                    && order.definition(id) == order.definition(test)
            }
        };
        let writes = accesses.writes(other).unwrap_or_default();
        writes.iter().rfind(is_at_hand).is_some_and(|&(id, _)| {
            let end = order.definition(test).map_or(usize::MAX, |it| order.body(it).end);
            let is_unread = !accesses.is_read_in(other, id + 1..end)
                && !analysis.surroundings.anything_reads(other);
            is_unread || is_spelt_alike && accesses.is_read_in(other, order.body(test))
        })
    };
    analysis.surroundings.own_names().all().filter(is_meant).min()
}

/// Whether two names differ only in that one cuts an inner word short.
fn abbreviates(name: &str, other: &str) -> bool {
    let (own, theirs) = (differing_word(name, other), differing_word(other, name));
    (own.starts_with(theirs) || theirs.starts_with(own))
        && own.len().abs_diff(theirs.len()) > 2
        && name.replacen(&format!("_{own}_"), &format!("_{theirs}_"), 1) == other
}

/// Whether a long name is another with some letters in the middle of a word.
fn has_letters_typed_in(name: &str, other: &str) -> bool {
    let start = name.bytes().zip(other.bytes()).take_while(|(own, theirs)| own == theirs).count();
    let (typed, rest) = (&name.as_bytes()[start..], &other.as_bytes()[start..]);
    other.len() >= 10
        && start >= 3
        && rest.len() >= 2
        && typed
            .strip_suffix(rest)
            .is_some_and(|it| (2..=5).contains(&it.len()) && it.iter().all(u8::is_ascii_alphabetic))
}

fn is_garbled(name: &str, other: &str) -> bool {
    name.len() >= 8 && strsim::osa_distance(name, other) <= 2 && have_same_digits(name, other)
}

/// Whether two names have the same subject, and one word is added, dropped or replaced.
fn differ_in_one_word(name: &str, other: &str) -> bool {
    let words = |name: &str| -> Vec<_> {
        name.split('_').filter(|it| !it.is_empty()).map(str::to_ascii_uppercase).collect()
    };
    let (own, theirs) = (words(name), words(other));
    let shared: Vec<_> = own.iter().filter(|word| theirs.contains(word)).collect();
    let is_subject = |word: &&String| {
        word.len() > 2 && !SWITCH_WORDS.iter().chain(&RESULT_WORDS).any(|it| it == word)
    };
    shared.len() + 1 >= own.len().max(theirs.len()) && shared.iter().any(is_subject)
}
