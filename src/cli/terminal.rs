//! Standard output and standard error.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anstream::AutoStream;
use clap::ColorChoice;

use super::arguments::Arguments;
use crate::frontend::rule::Severity;
use crate::report::paint::Paint;
use crate::workspace::{Fatal, disk};

#[derive(Clone)]
pub(super) struct Terminal {
    /// What stands in for standard output.
    file: Option<PathBuf>,
    pub out: Paint,
    pub err: Paint,
    /// Whether a person reads standard output, so that raw bytes must not reach it.
    pub is_watched: bool,
    pub is_verbose: bool,
    pub is_quiet: bool,
}

impl Terminal {
    pub fn new(arguments: &Arguments) -> Self {
        // anstream takes any value of this variable for a yes.
        let is_unforced = std::env::var_os("CLICOLOR_FORCE").is_some_and(|value| value == "0");
        let paint = |detected: anstream::ColorChoice, is_terminal: bool| Paint {
            is_coloured: match arguments.color {
                ColorChoice::Auto => {
                    detected != anstream::ColorChoice::Never && (is_terminal || !is_unforced)
                }
                choice => choice == ColorChoice::Always,
            },
        };
        let out = paint(AutoStream::choice(&io::stdout()), io::stdout().is_terminal());
        Self {
            out,
            err: paint(AutoStream::choice(&io::stderr()), io::stderr().is_terminal()),
            file: None,
            is_watched: out.is_coloured || io::stdout().is_terminal(),
            is_verbose: arguments.verbose,
            is_quiet: arguments.quiet,
        }
    }

    /// The same, with a file in the place of standard output if one is given.
    pub fn redirected(&self, file: Option<&Path>) -> Self {
        let Some(file) = file else { return self.clone() };
        let out = Paint { is_coloured: false };
        Self { file: Some(file.into()), out, is_watched: false, ..self.clone() }
    }

    /// Writes to standard output. A reader that has gone away is no error.
    pub fn print(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Fatal> {
        if let Some(path) = &self.file {
            let written = disk::create_report(path).map(BufWriter::new);
            let written = written.and_then(|mut out| write(&mut out).and_then(|()| out.flush()));
            return written
                .map_err(|error| Fatal::at(path, format!("not written: {}", disk::cause(&error))));
        }
        let mut out = BufWriter::with_capacity(64 << 10, io::stdout().lock());
        match write(&mut out).and_then(|()| out.flush()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(Fatal(format!("cannot write the output: {}", disk::cause(&error))))
            }
            _ => Ok(()),
        }
    }

    /// Writes to standard error, whose failure there is no way to report.
    pub fn print_aside(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) {
        let mut err = BufWriter::new(io::stderr().lock());
        let _ = write(&mut err).and_then(|()| err.flush());
    }

    pub fn error(&self, message: &str) {
        self.labelled(Severity::Error, message);
    }

    pub fn labelled(&self, severity: Severity, message: &str) {
        let label = self.err.severity(severity, severity.word());
        self.print_aside(|err| writeln!(err, "{label}: {message}"));
    }

    pub fn summary(&self, sentences: &str) {
        if !self.is_quiet {
            self.print_aside(|err| writeln!(err, "{sentences}"));
        }
    }
}
