//! The command line: arguments and the terminal.

mod arguments;
mod baselines;
mod check;
mod command_word;
mod fold;
mod format;
mod init;
mod manual;
mod rewrite;
mod run;
mod terminal;

use std::process::ExitCode;

use clap::Parser;

use self::arguments::{Arguments, Command};
use self::terminal::Terminal;
use crate::server;
use crate::workspace::{Fatal, memory, workers};

/// Runs the program on the process's own arguments.
pub fn main() -> ExitCode {
    let words = command_word::bring_forward(std::env::args_os().collect());
    let arguments = Arguments::parse_from(words.unwrap_or_else(|error| error.exit()));
    let terminal = Terminal::new(&arguments);
    memory::prepare();
    workers::record_panics();
    let command = arguments.command.unwrap_or(Command::Check(arguments.check));
    let outcome = workers::guarded(|| match command {
        Command::Check(check) => check::run(&check, &terminal),
        Command::Format(layout) => format::run(&layout, &terminal),
        Command::Fold(fold) => fold::run(&fold, &terminal),
        Command::Eval(eval) => fold::eval(&eval, &terminal),
        Command::Server { .. } => server::run().map(|is_orderly| Status::of(false, !is_orderly)),
        Command::Init => init::run(&terminal),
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
