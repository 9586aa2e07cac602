//! The command line: arguments, configuration, and finding, reading and writing files. All of the
//! program's I/O is here.

mod arguments;
mod baseline;
mod check;
mod config;
mod discover;
mod disk;
mod editorconfig;
mod fold;
mod format;
mod manual;
mod memory;
mod rewrite;
mod run;
mod terminal;
mod workers;
mod workspace;

use std::process::ExitCode;

use clap::Parser;

use arguments::{Arguments, Command};
use terminal::Terminal;

/// Runs the program on the process's own arguments.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let terminal = Terminal::new(&arguments);
    memory::prepare();
    workers::record_panics();
    let command = arguments.command.unwrap_or(Command::Check(arguments.check));
    let outcome = workers::guarded(|| match command {
        Command::Check(check) => check::run(&check, &terminal),
        Command::Format(layout) => format::run(&layout, &terminal),
        Command::Fold(fold) => fold::run(&fold, &terminal),
        Command::Eval(eval) => fold::eval(&eval, &terminal),
        Command::Explain { rule } => manual::explain(&rule, &terminal),
        Command::Rules { output_format } => manual::rules(output_format, &terminal),
        Command::Completions { shell } => manual::completions(shell, &terminal),
        Command::Man => manual::man_page(&terminal),
    });
    let status = outcome.map_err(Fatal).flatten().unwrap_or_else(|Fatal(message)| {
        terminal.error(&message);
        Status::Failed
    });
    ExitCode::from(status as u8)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Clean = 0,
    Reported = 1,
    Failed = 2,
}

impl Status {
    fn of(has_failed: bool, has_reported: bool) -> Self {
        match (has_failed, has_reported) {
            (true, _) => Self::Failed,
            (false, true) => Self::Reported,
            (false, false) => Self::Clean,
        }
    }
}

/// What stops a whole run, in words that are safe to print.
#[derive(Clone, Debug)]
struct Fatal(String);

impl Fatal {
    fn at(path: &std::path::Path, cause: impl Into<String>) -> Self {
        Self(crate::report::Failure::new(cause).describe(path))
    }
}
