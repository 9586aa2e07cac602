//! Where a file writes and reads each variable by its name.

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::order::Order;
use super::unset_names::UnsetName;
use super::{Analysis, Role, Test, Word};
use crate::languages::cmake::builtins::text::constant_truth;
use crate::languages::cmake::builtins::variables::is_identifier;
use crate::languages::cmake::outline::reads::{each_read, references};
use crate::languages::cmake::outline::writes::{Write, each_write};
use crate::languages::cmake::syntax::{Argument, CommandId, File};
use crate::text::source::Span;

/// The rules on order compare each test of a name with each write, and stop at this many.
const MOST_WRITES: usize = 64;

#[derive(Default)]
pub(in crate::languages::cmake) struct Accesses<'a> {
    writes: FxHashMap<&'a str, SmallVec<[(CommandId, Write); 2]>>,
    reads: FxHashMap<&'a str, SmallVec<[CommandId; 4]>>,
}

/// What the rules on names and order share. Each part is worked out when it is first asked for.
#[derive(Default)]
pub(super) struct Shared<'a> {
    tested: OnceCell<Vec<Place<'a>>>,
    accesses: OnceCell<Accesses<'a>>,
    order: OnceCell<Order>,
    pub unset_names: OnceCell<Vec<UnsetName<'a>>>,
    pub words_in_use: RefCell<BTreeMap<[String; 2], bool>>,
}

/// A variable that a condition or the head of a `foreach` reads.
#[derive(Clone, Copy)]
pub(in crate::languages::cmake) struct Tested<'t, 'a> {
    pub name: &'a str,
    pub command: CommandId,
    /// The whole argument, or only the name when its reference is only a part of one.
    pub span: Span,
    /// The condition and its operand, when the operand is this variable and nothing else.
    pub operand: Option<(&'t Test<'a>, &'t Word<'a>)>,
}

/// A [`Tested`] with the indices of its test and word.
type Place<'a> = (&'a str, CommandId, Span, Option<(usize, usize)>);

impl<'a> Accesses<'a> {
    fn of(file: &File<'a>) -> Self {
        let mut accesses = Self::default();
        for (id, command) in file.commands.iter().enumerate() {
            each_write(file, command, |argument, write| {
                if let Some(name) = file.literal(argument) {
                    accesses.writes.entry(name).or_default().push((id, write));
                }
            });
            each_read(file, command, |name, _| accesses.reads.entry(name).or_default().push(id));
        }
        accesses
    }

    /// The writes in the order of the file; `None` when there are too many to compare.
    pub fn writes(&self, name: &str) -> Option<&[(CommandId, Write)]> {
        Some(self.writes.get(name).map_or(&[][..], SmallVec::as_slice))
            .filter(|writes| writes.len() <= MOST_WRITES)
    }

    /// The commands that read the variable, or may as a bare word of a condition.
    pub fn reads(&self, name: &str) -> &[CommandId] {
        self.reads.get(name).map_or(&[], SmallVec::as_slice)
    }

    /// Whether one of the commands is among those.
    pub fn is_read_in(&self, name: &str, commands: std::ops::Range<CommandId>) -> bool {
        let reads = self.reads(name);
        let first = reads.partition_point(|&id| id < commands.start);
        reads.get(first).is_some_and(|id| commands.contains(id))
    }
}

impl<'a> Analysis<'a> {
    pub fn accesses(&self) -> &Accesses<'a> {
        self.names.accesses.get_or_init(|| Accesses::of(self.file))
    }

    pub fn order(&self) -> &Order {
        self.names.order.get_or_init(|| Order::of(self.file))
    }

    /// Whether this file is seen to set the variable under a computed name, or as a keyword.
    pub fn computes(&self, name: &str) -> bool {
        let starts = |prefix: &String| !prefix.is_empty() && name.starts_with(prefix.as_str());
        self.facts.computed_names.contains(name) || self.facts.open_prefixes.iter().any(starts)
    }

    /// Whether any code of the repository might set the variable without spelling it out.
    pub fn may_be_computed(&self, name: &str) -> bool {
        self.may_be_computed_here(name) || self.surroundings.may_be_computed_elsewhere(name)
    }

    /// Whether the function around a command has by then called one of the project's own that makes
    /// up the names of its results, as a home-made parser of arguments does, or is given such a name.
    pub fn may_get_any_name(&self, id: CommandId) -> bool {
        const MOST_CALLS: usize = 32;
        let start = self.order().definition(id).unwrap_or(id);
        let calls = self.file.commands[start..id].iter().filter(|it| it.builtin.is_empty());
        let calls = calls.take(MOST_CALLS);
        let is_made_up = |&it: &Argument| self.file.raw(it).starts_with("_${");
        if calls.clone().any(|it| self.file.arguments(it).last().is_some_and(is_made_up)) {
            return true;
        }
        let names: Vec<_> = calls.map(|it| self.file.lower_name(it)).collect();
        self.surroundings.any_sets_computed_names(names.iter().map(AsRef::as_ref))
    }

    /// The same for this file and those on the way to it.
    pub fn may_be_computed_here(&self, name: &str) -> bool {
        // `check_type_size()` sets a second variable.
        name.strip_prefix("HAVE_").is_some_and(|size| self.surroundings.sets(size))
            || self.computes(name)
            || self.surroundings.may_be_computed_nearby(name)
    }

    /// Whether the literal parts of any computed name of the repository fit this one.
    pub fn may_fit_a_pattern(&self, name: &str) -> bool {
        self.surroundings.own_names().may_compute(name)
            || self.surroundings.model().is_some_and(|it| it.computed_names(name).next().is_some())
    }

    /// Whether only a prefix that some far file hands to a command could still stand for the name.
    pub fn is_hardly_computed(&self, name: &str) -> bool {
        !self.may_be_computed_here(name) && !self.may_fit_a_pattern(name)
    }

    /// Whether neither this file nor any other reads the variable.
    pub fn nothing_reads(&self, name: &str) -> bool {
        self.accesses().reads(name).is_empty() && !self.surroundings.anything_reads(name)
    }

    /// Whether a computed name of the repository spells out this one's start, and two more of its words.
    pub fn is_framed_by_a_pattern(&self, name: &str) -> bool {
        let is_frame = |parts: &[Box<str>]| matches!(parts, [start, rest @ ..] if !start.is_empty() && rest.iter().any(|it| it.matches('_').count() >= 2));
        let model = self.surroundings.model();
        self.surroundings.own_names().patterns_for(name).any(|it| is_frame(&it.0))
            || model.is_some_and(|model| model.computed_names(name).any(|it| is_frame(&it.item.0)))
    }

    /// Each variable that a condition or a `foreach` reads by its name.
    pub fn tested(&self) -> impl Iterator<Item = Tested<'_, 'a>> {
        let places = self.names.tested.get_or_init(|| self.find_tested());
        places.iter().map(|&(name, command, span, operand)| {
            let operand =
                operand.map(|(test, word)| (&self.tests[test], &self.tests[test].words[word]));
            Tested { name, command, span, operand }
        })
    }

    fn find_tested(&self) -> Vec<Place<'a>> {
        let (file, mut tested) = (self.file, Vec::new());
        let references = |command, argument: Argument| {
            let is_whole = file.sole_reference(argument).is_some();
            references(file, argument).map(move |(name, span)| {
                (name, command, if is_whole { argument.span } else { span }, None)
            })
        };
        for (index, test) in self.tests.iter().enumerate() {
            for (word, &argument) in test.words.iter().zip(file.arguments(test.command)) {
                // A bare word on the right of a comparison is usually meant as text.
                let is_text = |text| {
                    constant_truth(text).is_some()
                        || test.comparison(word).is_some_and(|(_, other)| other.index < word.index)
                };
                match word.variable().filter(|_| word.role != Role::Other) {
                    Some(_) if word.literal.is_some_and(is_text) => {}
                    Some(name) => {
                        tested.push((name, test.id, word.span, Some((index, word.index))))
                    }
                    None if word.literal.is_some() => {}
                    None => tested.extend(references(test.id, argument)),
                }
            }
        }
        for command in self.facts.loops.iter().map(|each| each.block.first.header) {
            let mut takes_lists = false;
            for &argument in file.arguments(&file.commands[command]).iter().skip(1) {
                match file.literal(argument) {
                    Some("LISTS" | "ZIP_LISTS") => takes_lists = true,
                    Some("ITEMS") => takes_lists = false,
                    Some(name) if takes_lists && is_identifier(name) => {
                        tested.push((name, command, argument.span, None))
                    }
                    Some(_) => {}
                    None => tested.extend(references(command, argument)),
                }
            }
        }
        tested
    }
}
