//! A linter and formatter for the conditionals and blocks of CMake, GNU Make and Tcl scripts.
//!
//! [`check`], [`fix`], [`format()`] and [`fold`] work on one script in memory. They read no
//! configuration and no other file, and they never run the script.
#![warn(missing_docs)]

mod api;
mod catalog;
mod cli;
mod cmake;
mod diagnostic;
mod finding;
mod fix;
mod language;
mod layout;
mod limits;
mod lint;
mod logic;
mod make;
mod project;
mod report;
mod rule;
mod settings;
mod source;
mod suggest;
mod suppress;
mod tcl;
mod verdict;

pub use api::{Error, Fixed, Options, check, fix, fold, format};
#[doc(hidden)]
pub use cli::main as run_command_line;
pub use diagnostic::Applicability;
pub use finding::{Condition, Finding, Mend, Range, Replacement};
pub use language::Language;
pub use rule::Severity;
pub use verdict::Verdict;
