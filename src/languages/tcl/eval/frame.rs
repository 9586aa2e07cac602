//! The variables of one call frame.
//!
//! Every write has a time, so forgetting everything is one step: older writes no longer count. A
//! branch is left by undoing its writes, which costs no more than making them did.

use rustc_hash::{FxHashMap, FxHashSet};

use super::value::{Kind, Slot, Symbols};
use crate::languages::tcl::syntax::tail;
use crate::text::source::Span;

#[derive(Default)]
pub(super) struct Frame<'a> {
    /// By the name without its namespace, since `x` and `::x` may be one variable.
    entries: FxHashMap<&'a str, Entry<'a>>,
    /// The names that `upvar` has tied to other variables.
    aliases: FxHashSet<&'a str>,
    times: Times,
    clock: u64,
    /// The time of the frame's start, if it started without variables.
    empty_at: Option<u64>,
    undo: Vec<(&'a str, Option<Entry<'a>>)>,
    forks: usize,
    /// What was written since recording began; `None` stands for everything.
    journal: Vec<Option<&'a str>>,
    recordings: usize,
}

#[derive(Clone)]
struct Entry<'a> {
    name: &'a str,
    slot: Slot,
    time: u64,
    origin: Option<Span>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Times {
    forgot: u64,
    wrote: u64,
}

/// The variables that a script may write.
pub(super) enum Writes<'a> {
    Everything,
    Names(Vec<&'a str>),
}

/// Alternative paths from one state, and what those that go on have left behind.
pub(super) struct Fork<'a> {
    start: usize,
    forgot_before: u64,
    has_forgotten: bool,
    live_paths: usize,
    /// Each written variable, with the number of live paths that wrote it.
    written: FxHashMap<&'a str, (Entry<'a>, usize)>,
}

impl<'a> Frame<'a> {
    /// `number` differs for each frame, so that no two share a time.
    pub fn new(number: u64, is_empty: bool) -> Self {
        let clock = number << 32;
        let times = Times { forgot: clock, wrote: clock };
        Self { times, clock, empty_at: is_empty.then_some(clock), ..Self::default() }
    }

    /// What a variable holds, and the command that put it there.
    pub fn get(&self, name: &'a str, symbols: &mut Symbols<'a>) -> (Slot, Option<Span>) {
        let key = tail(name);
        let horizon = if self.is_alias(key) { self.times.wrote } else { self.times.forgot };
        let since = match self.entries.get(key).filter(|entry| entry.time >= horizon) {
            Some(entry) if entry.name == name => return (entry.slot.clone(), entry.origin),
            Some(entry) => entry.time,
            // stooop links the array without a name into each of its procedures.
            None if self.empty_at == Some(horizon)
                && key.len() == name.len()
                && !name.is_empty() =>
            {
                return (Slot::Unset, None);
            }
            None => horizon,
        };
        (Slot::Maybe(symbols.held_since(name, since)), None)
    }

    pub fn set(&mut self, name: &'a str, slot: Slot, origin: Option<Span>) {
        if self.is_alias(tail(name)) {
            self.forget_everything();
        }
        self.note(Some(name));
        self.store(Entry { name, slot, time: 0, origin });
    }

    fn store(&mut self, entry: Entry<'a>) {
        self.clock += 1;
        self.times.wrote = self.clock;
        let key = tail(entry.name);
        let old = self.entries.insert(key, Entry { time: self.clock, ..entry });
        if self.forks > 0 {
            self.undo.push((key, old));
        }
    }

    pub fn forget(&mut self, name: &'a str, symbols: &mut Symbols<'a>) {
        self.set(name, Slot::Maybe(symbols.fresh(Kind::Any)), None);
    }

    pub fn forget_everything(&mut self) {
        self.note(None);
        self.lose_sight();
    }

    /// Forgets everything without counting it as a write.
    pub fn lose_sight(&mut self) {
        self.clock += 1;
        self.times = Times { forgot: self.clock, wrote: self.clock };
    }

    pub fn alias(&mut self, name: &'a str, symbols: &mut Symbols<'a>) {
        self.forget(name, symbols);
        self.aliases.insert(tail(name));
    }

    fn is_alias(&self, key: &str) -> bool {
        !self.aliases.is_empty() && self.aliases.contains(key)
    }

    fn note(&mut self, name: Option<&'a str>) {
        if self.recordings > 0 {
            self.journal.push(name);
        }
    }

    /// Starts to record writes, also those that are later undone.
    pub fn record(&mut self) -> usize {
        self.recordings += 1;
        self.journal.len()
    }

    pub fn has_just_recorded_everything(&self) -> bool {
        self.journal.last() == Some(&None)
    }

    /// Ends a recording. Its caller forgets the writes, which tells any outer recording of them.
    pub fn recorded(&mut self, start: usize) -> Writes<'a> {
        self.recordings -= 1;
        let Some(mut names) = self.journal.drain(start..).collect::<Option<Vec<_>>>() else {
            return Writes::Everything;
        };
        names.sort_unstable();
        names.dedup();
        Writes::Names(names)
    }

    pub fn fork(&mut self) -> Fork<'a> {
        self.forks += 1;
        Fork {
            start: self.undo.len(),
            forgot_before: self.times.forgot,
            has_forgotten: false,
            live_paths: 0,
            written: FxHashMap::default(),
        }
    }

    /// The start of one path of a fork.
    pub fn enter(&self) -> (usize, Times) {
        (self.undo.len(), self.times)
    }

    /// Undoes a path. If it is live, what it wrote is kept for the join.
    pub fn leave(
        &mut self,
        fork: &mut Fork<'a>,
        (start, times): (usize, Times),
        is_live: bool,
        symbols: &mut Symbols<'a>,
    ) {
        if is_live {
            fork.live_paths += 1;
            fork.has_forgotten |= self.times.forgot != fork.forgot_before;
            for key in self.keys_since(start) {
                let Some(entry) =
                    self.entries.get(key).filter(|entry| entry.time >= self.times.forgot)
                else {
                    continue;
                };
                let entry = Entry { slot: self.get(entry.name, symbols).0, ..*entry };
                let (joined, paths) = fork.written.entry(key).or_insert_with(|| (entry.clone(), 0));
                *paths += 1;
                joined.slot = match joined.name == entry.name {
                    true => symbols.join(&joined.slot, &entry.slot),
                    false => Slot::Maybe(symbols.fresh(Kind::Any)),
                };
            }
        }
        for (key, old) in self.undo.drain(start..).rev() {
            match old {
                Some(entry) => self.entries.insert(key, entry),
                None => self.entries.remove(key),
            };
        }
        self.times = times;
    }

    /// Goes on with what the live paths have in common.
    pub fn join(&mut self, fork: Fork<'a>, symbols: &mut Symbols<'a>) {
        if fork.has_forgotten || self.times.forgot != fork.forgot_before {
            self.lose_sight();
        }
        // What was written between the paths, by the conditions, holds only on the later ones.
        for key in self.keys_since(fork.start) {
            let slot = Slot::Maybe(symbols.fresh(Kind::Any));
            self.store(Entry { name: key, slot, time: 0, origin: None });
        }
        for (mut entry, paths) in fork.written.into_values() {
            if paths < fork.live_paths {
                let (before, _) = self.get(entry.name, symbols);
                entry.slot = symbols.join(&entry.slot, &before);
            }
            self.store(entry);
        }
        self.forks -= 1;
        if self.forks == 0 {
            self.undo.clear();
        }
    }

    fn keys_since(&self, start: usize) -> Vec<&'a str> {
        let mut keys: Vec<_> = self.undo[start..].iter().map(|&(key, _)| key).collect();
        keys.sort_unstable();
        keys.dedup();
        keys
    }
}
