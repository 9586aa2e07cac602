//! A linter and formatter for the conditionals and blocks of CMake, GNU Make and Tcl scripts.
//!
//! [`check`], [`fix`], [`format()`] and [`fold`] work on one script in memory. They read no
//! configuration and no other file, and they never run the script.
#![warn(missing_docs)]

mod cli;
mod engine;
mod frontend;
mod languages;
mod logic;
mod project;
mod report;
mod server;
mod text;
mod workspace;

#[doc(hidden)]
pub use crate::cli::main as run_command_line;
pub use crate::engine::finding::{Condition, Finding, Mend, Range, Replacement};
pub use crate::engine::library::{Error, Fixed, Options, check, fix, fold, format};
pub use crate::frontend::diagnostic::Applicability;
pub use crate::frontend::rule::Severity;
pub use crate::frontend::verdict::Verdict;
pub use crate::languages::Language;
