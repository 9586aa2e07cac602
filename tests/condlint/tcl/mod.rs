//! Holds the Tcl evaluator and formatter against tclsh.

mod differential;
mod expressions;
mod harm;
mod library;
mod programs;
mod worlds;

use crate::support::{Ran, Scratch};

/// The interpreters to hold condlint against, separated by colons.
fn interpreters() -> Vec<String> {
    let list = std::env::var("CONDLINT_TEST_TCLSHS").unwrap_or("tclsh".into());
    list.split(':').map(str::to_owned).collect()
}

fn run_in(tclsh: &str, scratch: &Scratch, script: &str) -> Ran {
    scratch.write("run.txt", script);
    Ran::of(scratch.command(tclsh).arg("run.txt"), b"")
}

#[test]
fn a_repair_may_bring_a_hidden_syntax_error_to_light() {
    let scratch = Scratch::new();
    scratch.write("a.tcl", "if {$a}\n{puts \"b}\n");
    let ran = scratch.run(&["--fix", "--unsafe-fixes"]).exits(1);
    assert_eq!(scratch.read("a.tcl"), b"if {$a} {puts \"b}\n");
    assert!(ran.stdout.contains("tcl/syntax-error"), "{}", ran.stdout);
}

#[test]
fn eval_takes_a_condition_as_it_is_pasted() {
    for pasted in
        ["1 < 2", "{1 < 2}", "if {1 < 2}", "} elseif {1 < 2} {", "while \"1 < 2\" {", "{a} ne {b}"]
    {
        let ran = Scratch::new().run(&["eval", "--lang", "tcl", pasted]).exits(0);
        assert!(ran.stdout.contains("true"), "{pasted}: {}", ran.stdout);
    }
}

#[test]
fn a_script_with_a_nul_byte_is_not_formatted() {
    Scratch::new().pipe(&["format", "--lang", "tcl", "-"], " a\0b\0\n").exits(2).says("NUL byte");
}
