//! Bounds that keep time and memory finite on any input.

use std::cell::Cell;

/// A larger file is refused.
pub(crate) const FILE_BYTES: u64 = 64 << 20;
/// A file whose blocks, parentheses or references nest deeper is refused.
pub(crate) const NESTING: usize = 256;
/// A longer value is unknown.
pub(crate) const VALUE_BYTES: usize = 64 << 10;
/// A Tcl integer of more bits is unknown.
pub(crate) const TCL_INTEGER_BITS: usize = 16_384;
/// Files that are included more deeply are not followed.
pub(crate) const INCLUDE_DEPTH: usize = 32;
/// Fixes that still change a file after this many passes are given up.
pub(crate) const FIX_PASSES: usize = 64;
/// How often a file is checked again to try its repairs. One that was not tried is not offered.
pub(crate) const REPAIR_TRIALS: usize = 24;
/// The stack of a thread that parses and evaluates, which recurse once per level of nesting.
pub(crate) const STACK_BYTES: usize = 64 << 20;

/// The solver's part of an evaluator's budget: a reserve, and a share for each question. When it
/// is spent, a test that only a long search would decide is `unknown`.
pub(crate) const SOLVER_STEPS_AT_FIRST: usize = 50_000;
pub(crate) const SOLVER_STEPS_PER_QUESTION: usize = 500;

/// The steps that an evaluator may spend on a file before its verdicts become `unknown`.
pub(crate) fn evaluation_steps(file_bytes: usize) -> usize {
    200_000 + 4 * file_bytes
}

/// The steps that `fold` may spend on a whole CMake project, beside those for each of its files.
pub(crate) const PROJECT_STEPS: usize = 4_000_000;
/// The share of those that one call into a package or a module of CMake's may take.
pub(crate) const PACKAGE_STEPS: usize = 200_000;

pub(crate) fn project_steps_for(file_bytes: usize) -> usize {
    16 * file_bytes
}

/// How often the rules may still search a whole file to confirm a suspicion. Without a bound, a file
/// full of suspects would take quadratic time.
pub(crate) struct Searches(Cell<usize>);

impl Searches {
    pub fn of(text: &str) -> Self {
        Self(Cell::new(64 + (16 << 20) / (text.len() + 1)))
    }

    /// Takes one. A rule that gets none drops its suspicion.
    pub fn grant_one(&self) -> bool {
        self.0.replace(self.0.get().saturating_sub(1)) > 0
    }
}

/// What is said of a file past [`FILE_BYTES`].
pub(crate) fn too_large() -> String {
    format!("the file is larger than the limit of {} MiB", FILE_BYTES >> 20)
}
