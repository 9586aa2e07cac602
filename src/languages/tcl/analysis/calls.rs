//! What is known of the commands that conditions call.

use std::ops::RangeInclusive;

use super::File;
use super::slips::is_slip_of;
use crate::languages::tcl::builtins::commands::{KNOWN, QUESTIONS, is_known};
use crate::languages::tcl::syntax::{
    Command, Word, is_in_name, qualifier, tail, targets, words_at,
};

/// The index of a call's first argument, and how many it may have.
type Counts = (usize, RangeInclusive<usize>);

impl File<'_> {
    pub fn defines_command(&self, name: &str) -> bool {
        self.surroundings.signatures(name).next().is_some()
    }

    /// What the procedures of the call's name take, if none takes the call and one is meant by it.
    pub fn argument_counts(&self, command: &Command<'_>) -> Option<Counts> {
        let (name, count) = (command.name, command.words.len() - 1);
        if name.is_empty() || is_known(name) {
            return built_in_counts(command);
        }
        let (mut fewest, mut most, mut is_meant) = (usize::MAX, 0, false);
        for (signature, is_own) in self.surroundings.signatures(name) {
            let counts = signature.counts.as_ref().filter(|it| !it.contains(&count))?;
            (fewest, most) = (fewest.min(*counts.start()), most.max(*counts.end()));
            // Another file may have a stub, or a namesake, of a command that a tool provides.
            let is_compound =
                name.get(1..).is_some_and(|it| it.contains(|it: char| !it.is_lowercase()));
            is_meant |= signature.is_at_margin
                && *signature.qualifier == *qualifier(name)
                && (is_own || name.contains("::") || is_compound && count < *counts.start());
        }
        is_meant.then_some((1, fewest..=most))
    }

    /// The command that was meant by a name which nothing defines, and no other file has.
    pub fn meant_command(&self, written: &str) -> Option<&str> {
        const MOST_CALLS: usize = 3;
        let name = tail(written);
        if name.len() < 5
            || !name.chars().all(is_in_name)
            || is_known(name)
            || self.defines_command(name)
        {
            return None;
        }
        let is_in_reach = |other: &&str| {
            let mut signatures = self.surroundings.signatures(other);
            name == written || signatures.any(|(it, _)| *it.qualifier == *qualifier(written))
        };
        let defined = KNOWN.iter().copied().chain(self.surroundings.defined_names());
        let meant = defined.filter(|it| is_slip_of(name, it)).filter(is_in_reach).min()?;
        let is_call = |(index, at): (usize, usize)| {
            let before = self.text[..at].trim_end_matches(|it| is_in_name(it) || it == ':');
            index < MOST_CALLS && before.trim_ascii_end().ends_with('[')
        };
        (words_at(self.text, name).enumerate().all(is_call) && !self.is_named_elsewhere(name))
            .then_some(meant)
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
