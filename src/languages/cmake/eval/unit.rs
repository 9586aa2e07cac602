//! One file among those of a run. Offsets and commands are numbered through all of them, so that
//! a value or a guard can point into any.

use std::path::Path;

use super::Evaluator;
use super::facts::{Facts, Guard};
use crate::frontend::Script;
use crate::languages::cmake::syntax::{CommandId, Tree};
use crate::text::source::{Source, Span};

#[derive(Clone, Copy)]
pub(in crate::languages::cmake) struct Unit<'a> {
    pub source: &'a Source,
    pub tree: &'a Tree<'a>,
    pub path: Option<&'a Path>,
    pub offset: usize,
    pub first_command: CommandId,
    /// What any other file does is put down to the command that brought it in.
    pub is_own: bool,
}

impl<'a> Unit<'a> {
    pub fn alone(script: Script<'a>, tree: &'a Tree<'a>) -> Self {
        let Script { source, path, .. } = script;
        Self { source, tree, path, offset: 0, first_command: 0, is_own: true }
    }
}

impl<'a> Facts<'a> {
    /// The file that holds a place, and the place within it.
    pub fn locate(&self, place: Span) -> Option<(&Unit<'a>, Span)> {
        let unit =
            self.units[..self.units.partition_point(|unit| unit.offset <= place.start)].last()?;
        Some((unit, Span::new(place.start - unit.offset, place.end - unit.offset)))
    }

    /// The file that holds a command, and the command's index within it.
    pub fn locate_command(&self, id: CommandId) -> Option<(&Unit<'a>, CommandId)> {
        let unit =
            self.units[..self.units.partition_point(|unit| unit.first_command <= id)].last()?;
        Some((unit, id - unit.first_command))
    }
}

impl<'a> Evaluator<'a> {
    /// Makes a file the running one, and gives the one that was.
    pub(super) fn switch_to(&mut self, unit: Unit<'a>) -> Unit<'a> {
        self.file = &unit.tree.file;
        std::mem::replace(&mut self.unit, unit)
    }

    /// A span of the running file as a place in the run.
    pub(super) fn place(&self, span: Span) -> Span {
        let Unit { offset, is_own, .. } = self.unit;
        if is_own { Span::new(offset + span.start, offset + span.end) } else { self.here }
    }

    pub(super) fn test_guard(&self, chain: CommandId, test: CommandId, holds: bool) -> Guard {
        let Unit { first_command: first, is_own, .. } = self.unit;
        if is_own {
            Guard::Test { chain: first + chain, test: first + test, holds }
        } else {
            Guard::Values
        }
    }

    pub(super) fn survival_guard(&self, chain: CommandId) -> Guard {
        if self.unit.is_own {
            Guard::Survived(self.unit.first_command + chain)
        } else {
            Guard::Values
        }
    }
}
