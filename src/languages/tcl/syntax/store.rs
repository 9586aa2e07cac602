//! Where the nodes of a tree live. Arenas spare the many small allocations.

use typed_arena::Arena;

use super::{Command, Part, Word};

pub(in crate::languages::tcl) struct Store<'a> {
    pub(super) commands: Arena<Command<'a>>,
    pub(super) words: Arena<Word<'a>>,
    pub(super) parts: Arena<Part<'a>>,
}

impl Store<'_> {
    /// With room for a part of what a text needs. The rest comes in steps that double.
    pub fn for_text(text: &str) -> Self {
        let commands = (text.len() / 128).clamp(4, 512);
        Self {
            commands: Arena::with_capacity(commands),
            words: Arena::with_capacity(4 * commands),
            parts: Arena::with_capacity(commands),
        }
    }
}

/// Moves the top of a stack into an arena.
pub(super) fn take_from<'a, T>(
    stack: &mut Vec<T>,
    first: usize,
    into: &'a Arena<T>,
) -> &'a mut [T] {
    if first == stack.len() { &mut [] } else { into.alloc_extend(stack.drain(first..)) }
}
