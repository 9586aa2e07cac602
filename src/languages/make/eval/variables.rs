//! The variables along one path, with an undo log so that branches cost only what they write.

use std::rc::Rc;

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use super::World;
use crate::languages::make::builtins::variables::is_built_in;
use crate::languages::make::syntax::Context;
use crate::text::source::Span;

/// The most definitions that a variable keeps apart after branches have joined.
const MOST_DEFINITIONS: usize = 8;
/// The most patterns of forgotten names that are kept apart.
const MOST_PATTERNS: usize = 16;

/// One of the ways in which a variable may be defined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Definition {
    pub body: Body,
    pub origin: Origin,
    /// The assignment that wrote it last.
    pub place: Option<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Body {
    Undefined,
    /// Anything, of either flavor, or nothing.
    Unknown,
    /// Text that the script gave, by the index of its last chunk.
    Written {
        last: usize,
        is_recursive: bool,
        is_empty: Option<bool>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::languages::make) enum Origin {
    /// A plain assignment replaces it.
    File,
    /// As `File`, for make's own value and the environment's, where those are known.
    Default,
    Environment,
    CommandLine,
    Override,
    /// A plain assignment may or may not replace it.
    Unknown,
}

impl Definition {
    pub const UNDEFINED: Self = Self { body: Body::Undefined, origin: Origin::File, place: None };

    pub fn unknown(origin: Origin) -> Self {
        Self { body: Body::Unknown, origin, place: None }
    }
}

#[derive(Clone)]
pub(super) struct Slot {
    pub definitions: Rc<[Definition]>,
    /// Changes whenever the variable may have.
    pub stamp: u32,
}

impl Slot {
    pub fn may_be_unknown(&self) -> bool {
        self.definitions.iter().any(|definition| definition.body == Body::Unknown)
    }
}

/// A write to variables of which only the start and the end of the name are known.
#[derive(Clone, Default)]
pub(super) struct Forgetting {
    pub head: CompactString,
    pub tail: CompactString,
    /// Whether the write is known not to use `override`.
    pub is_plain: bool,
    pub stamp: u32,
}

/// What differs from path to path, beside the variables.
#[derive(Clone)]
pub(super) struct Path {
    forgotten: Rc<[Forgetting]>,
    /// Changes whenever any variable may have.
    pub last_write: u32,
    pub context: Context,
    /// Whether make has stopped with an error.
    pub is_halted: bool,
    /// The first line that may have set any variable.
    pub lost_at: Option<Span>,
}

pub(super) struct Variables {
    world: World,
    slots: FxHashMap<Rc<str>, Slot>,
    journal: Vec<(Rc<str>, Option<Slot>)>,
    clock: u32,
    /// The writes that may still be carried out of branches. Each level of nesting copies them.
    carries_left: usize,
    /// The definitions of a name that the script has not written, and of one that is make's own.
    unwritten: [Rc<[Definition]>; 2],
    pub path: Path,
    /// Whether a written definition was given up, and with it what expanding it would do.
    pub has_lost_text: bool,
    /// The line that is being read.
    pub line: Span,
}

/// A state to come back to.
#[derive(Clone)]
pub(super) struct Checkpoint {
    journal: usize,
    path: Path,
}

/// The ends of the branches that have left one point.
pub(super) struct Fork {
    start: Checkpoint,
    clock: u32,
    ends: Vec<Path>,
    /// For each written variable: its definitions, the branches that wrote it, and the last one.
    written: FxHashMap<Rc<str>, (Vec<Definition>, usize, usize)>,
}

impl Variables {
    pub fn new(world: World, budget: usize) -> Self {
        let outside = Definition::unknown(world.outside_origin());
        let unset: Rc<[Definition]> = match world {
            World::Closed => Rc::new([Definition::UNDEFINED]),
            _ => Rc::new([Definition::UNDEFINED, outside]),
        };
        let built_in = Definition::unknown(Origin::File);
        Self {
            world,
            slots: FxHashMap::default(),
            journal: Vec::new(),
            clock: 0,
            carries_left: budget,
            unwritten: [unset, Rc::new([Definition::UNDEFINED, built_in])],
            path: Path {
                forgotten: Rc::new([]),
                last_write: 0,
                context: Context::CLOSED,
                is_halted: false,
                lost_at: None,
            },
            has_lost_text: false,
            line: Span::default(),
        }
    }

    pub fn tick(&mut self) -> u32 {
        self.clock = self.clock.wrapping_add(1);
        self.clock
    }

    pub fn get(&self, name: &str) -> Slot {
        let mut slot = self.slots.get(name).cloned().unwrap_or_else(|| {
            let is_makes_own = self.world == World::Closed && is_built_in(name);
            Slot { definitions: Rc::clone(&self.unwritten[usize::from(is_makes_own)]), stamp: 0 }
        });
        let written = slot.stamp;
        for forgetting in self.path.forgotten.iter().filter(|forgetting| forgetting.stamp > written)
        {
            let is_pinned =
                |it: &Definition| matches!(it.origin, Origin::Override | Origin::CommandLine);
            if !name.starts_with(&*forgetting.head)
                || !name.ends_with(&*forgetting.tail)
                || (forgetting.is_plain && slot.definitions.iter().all(is_pinned))
            {
                continue;
            }
            let is_plain = forgetting.is_plain || self.world == World::Defaults;
            let unknown =
                Definition::unknown(if is_plain { Origin::File } else { Origin::Unknown });
            if !slot.definitions.contains(&unknown) {
                slot.definitions = slot.definitions.iter().copied().chain([unknown]).collect();
            }
            slot.stamp = forgetting.stamp;
        }
        slot
    }

    pub fn set(&mut self, name: &str, candidates: impl IntoIterator<Item = Definition>) {
        let mut definitions: Vec<Definition> = Vec::new();
        let mut lost = None;
        for definition in candidates {
            if definitions.contains(&definition) {
                continue;
            }
            let is_written = matches!(definition.body, Body::Written { .. });
            if definitions.len() < MOST_DEFINITIONS || !is_written {
                definitions.push(definition);
            } else if lost != Some(Origin::Unknown) {
                let is_plain = definition.origin == Origin::File;
                lost = Some(if is_plain { Origin::File } else { Origin::Unknown });
            }
        }
        self.has_lost_text |= lost.is_some();
        definitions.extend(lost.map(Definition::unknown).filter(|it| !definitions.contains(it)));
        let stamp = self.tick();
        self.path.last_write = stamp;
        let name: Rc<str> = name.into();
        let old =
            self.slots.insert(Rc::clone(&name), Slot { definitions: definitions.into(), stamp });
        self.journal.push((name, old));
    }

    pub fn forget_all(&mut self) {
        self.forget(Forgetting::default());
    }

    pub fn forget(&mut self, mut new: Forgetting) {
        if self.path.forgotten.len() >= MOST_PATTERNS {
            let is_plain = new.is_plain && self.path.forgotten.iter().all(|old| old.is_plain);
            new = Forgetting { is_plain, ..Forgetting::default() };
        }
        if new.head.is_empty() && new.tail.is_empty() {
            self.path.lost_at.get_or_insert(self.line);
        }
        new.stamp = self.tick();
        self.path.last_write = new.stamp;
        let is_covered = |old: &Forgetting| {
            old.head.starts_with(&*new.head)
                && old.tail.ends_with(&*new.tail)
                && (old.is_plain || !new.is_plain)
        };
        let kept = self.path.forgotten.iter().filter(|old| !is_covered(old)).cloned();
        self.path.forgotten = kept.chain([new.clone()]).collect();
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint { journal: self.journal.len(), path: self.path.clone() }
    }

    pub fn restore(&mut self, checkpoint: Checkpoint) {
        for (name, old) in self.journal.drain(checkpoint.journal..).rev() {
            match old {
                Some(slot) => self.slots.insert(name, slot),
                None => self.slots.remove(&name),
            };
        }
        self.path = checkpoint.path;
    }

    pub fn fork(&self) -> Fork {
        let (ends, written) = Default::default();
        Fork { start: self.checkpoint(), clock: self.clock, ends, written }
    }

    /// Notes the current state as the end of a branch, and goes back to where the next begins.
    pub fn end_branch(&mut self, fork: &mut Fork, next: Checkpoint) {
        let mut carried = fork.start.journal..self.journal.len();
        if carried.len() > self.carries_left {
            carried = 0..0;
            self.has_lost_text = true;
            self.forget_all();
        }
        self.carries_left -= carried.len();
        if !self.path.is_halted {
            fork.ends.push(self.path.clone());
            for (name, _) in &self.journal[carried] {
                let (definitions, count, last) = fork.written.entry(Rc::clone(name)).or_default();
                if std::mem::replace(last, fork.ends.len()) != fork.ends.len() {
                    definitions.extend(self.get(name).definitions.iter());
                    *count += 1;
                }
            }
        }
        self.restore(next);
    }

    /// Ends the last branch, and goes on in a state that covers them all.
    pub fn join(&mut self, mut fork: Fork) {
        if fork.ends.is_empty() {
            return;
        }
        let start = fork.start.clone();
        self.end_branch(&mut fork, start);
        self.path.context =
            fork.ends.iter().fold(Context::default(), |all, end| all.or(end.context));
        for end in &fork.ends {
            self.path.lost_at = self.path.lost_at.or(end.lost_at);
            for forgetting in end.forgotten.iter().filter(|it| it.stamp > fork.clock) {
                self.forget(forgetting.clone());
            }
        }
        for (name, (mut definitions, count, _)) in fork.written {
            if count < fork.ends.len() {
                definitions.splice(0..0, self.get(&name).definitions.iter().copied());
            }
            self.set(&name, definitions);
        }
    }
}
