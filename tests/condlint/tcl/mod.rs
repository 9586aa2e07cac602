//! Holds the Tcl evaluator and formatter against tclsh.

mod differential;
mod expressions;
mod library;
mod programs;

use crate::support::{Ran, Scratch};

fn tclsh(scratch: &Scratch, script: &str) -> Ran {
    scratch.write("run.txt", script);
    Ran::of(scratch.command("tclsh").arg("run.txt"), b"")
}
