//! What is known of the commands that conditions call.

use std::ops::RangeInclusive;

use rustc_hash::FxHashSet;

use super::File;
use super::slips::{SHORTEST, is_slip_of};
use crate::languages::tcl::builtins::commands::{KNOWN, QUESTIONS, is_known};
use crate::languages::tcl::outline::signatures::Signature;
use crate::languages::tcl::syntax::{
    Command, Word, is_in_name, qualifier, tail, targets, words_at,
};

/// The index of a call's first argument, and how many it may have.
type Counts = (usize, RangeInclusive<usize>);

/// The most definitions of one name that a call is compared with.
const MOST_NAMESAKES: usize = 16;

impl File<'_> {
    pub fn defines_command(&self, name: &str) -> bool {
        self.surroundings.signatures(name).next().is_some()
    }

    /// Whether a command starts the script of a `catch`.
    pub fn is_caught(&self, command: &Command<'_>) -> bool {
        self.text[..command.span().start].trim_ascii_end().ends_with("catch {")
    }

    /// Whether a procedure of the project may reach the variables that its arguments name.
    pub fn may_take_names(&self, name: &str) -> bool {
        !is_known(name) && self.surroundings.reaches_caller(name)
    }

    /// What the script's procedures of the call's name take, if one is meant by it and no
    /// procedure of the project takes it.
    pub fn argument_counts(&self, command: &Command<'_>) -> Option<Counts> {
        let (name, count) = (command.name, command.words.len() - 1);
        if name.is_empty() || is_known(name) {
            return built_in_counts(command);
        }
        let own = self.surroundings.own_signatures(name);
        let is_meant = |it: &Signature| {
            it.is_at_margin
                && (*it.qualifier == *qualifier(name)
                    || command.words[0].text == tail(name)
                        && *it.qualifier == *self.namespace_around(command))
        };
        if own.len() > MOST_NAMESAKES || !own.iter().any(is_meant) {
            return None;
        }
        let (mut fewest, mut most) = (usize::MAX, 0);
        for signature in self.surroundings.signatures(name) {
            let counts = signature.counts.as_ref().filter(|it| !it.contains(&count))?;
            (fewest, most) = (fewest.min(*counts.start()), most.max(*counts.end()));
        }
        Some((1, fewest..=most))
    }

    /// The namespace in the name of the procedure that holds a command.
    fn namespace_around(&self, command: &Command<'_>) -> &str {
        let outermost = self.tree.root.commands;
        let holder =
            outermost.get(outermost.partition_point(|it| it.span().end < command.span().end));
        holder.filter(|it| it.name == "proc").and_then(|it| it.literal(1)).map_or("", qualifier)
    }

    /// The commands that Tcl has, and those that the script defines or calls, without namespace.
    pub fn familiar_commands(&self) -> FxHashSet<&str> {
        let called = self.parts.commands().map(|it| tail(it.name));
        KNOWN.iter().copied().chain(self.surroundings.own_names()).chain(called).collect()
    }

    /// Whether only the project can tell if a name is that of a command, and it is long enough not
    /// to be like another by chance.
    pub fn may_be_misspelt(&self, written: &str) -> bool {
        let name = tail(written);
        name.len() >= SHORTEST
            && name.chars().all(is_in_name)
            && !is_known(name)
            && self.surroundings.own_signatures(name).is_empty()
    }

    /// The command, familiar or of the project, that was meant by a name which no other file has.
    pub fn meant_command<'f, 'n: 'f>(
        &'n self,
        written: &str,
        familiar: impl FnOnce() -> &'f FxHashSet<&'n str>,
    ) -> Option<&'n str> {
        const MOST_CALLS: usize = 3;
        let name = tail(written);
        let is_call = |(index, at): (usize, usize)| {
            let before = self.text[..at].trim_end_matches(|it| is_in_name(it) || it == ':');
            index < MOST_CALLS && before.trim_ascii_end().ends_with('[')
        };
        if self.defines_command(name) || !words_at(self.text, name).enumerate().all(is_call) {
            return None;
        }
        // The commands of a host are like those of a large project by chance, unless they are long.
        let is_compound = name.len() >= 2 * SHORTEST && name.contains('_') || name != written;
        let far = is_compound.then(|| self.surroundings.names_like(name)).into_iter().flatten();
        let far =
            far.filter(|it| it.eq_ignore_ascii_case(name) || strsim::osa_distance(name, it) == 1);
        let near = familiar().iter().copied().chain(far);
        let is_in_reach = |other: &&str| {
            let mut signatures = self.surroundings.signatures(other);
            name == written && is_known(other)
                || signatures.any(|it| name == written || *it.qualifier == *qualifier(written))
        };
        let meant = near
            .filter(|it| is_slip_of(name, it) && it.chars().all(is_in_name))
            .filter(is_in_reach)
            .min()?;
        (!self.is_named_elsewhere(name)).then_some(meant)
    }
}

pub(in crate::languages::tcl) fn built_in_counts(command: &Command<'_>) -> Option<Counts> {
    let action = command.literal(1).unwrap_or_default();
    let action = if action == "exist" { "exists" } else { action };
    let &(_, action, fewest, most) = QUESTIONS.iter().find(|&&(name, known, ..)| {
        name == command.name && (known.is_empty() || known == action)
    })?;
    Some((1 + usize::from(!action.is_empty()), fewest..=most))
}

/// The pattern of `regexp` or `regsub`, if it has the usual syntax.
pub(in crate::languages::tcl) fn regular_expression<'c, 'a>(
    command: &'c Command<'a>,
) -> Option<&'c Word<'a>> {
    let is_usual = matches!(command.name, "regexp" | "regsub")
        && command.words.iter().all(|word| word.text != "-expanded" && !word.expands);
    targets::operands(Some(command).filter(|_| is_usual)?)?.first()
}
