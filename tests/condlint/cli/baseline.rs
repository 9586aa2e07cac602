//! Gating only new findings.

use super::{BUGGY, NONE};
use crate::support::Scratch;

const GATE: [&str; 2] = ["--baseline", "ci/baseline.json"];

fn with_baseline(script: &str) -> Scratch {
    let project = Scratch::new();
    project.write("src/a.cmake", script).write("ci/keep", "");
    let written = project.run(&["--write-baseline", GATE[1]]).exits(0).says("Recorded 1 finding");
    assert_eq!(written.stdout, "");
    project
}

#[test]
fn it_survives_moved_lines_and_reformatting() {
    let project = with_baseline("IF (A OR ENV{CI})\nENDIF ()\n");
    project.run(&GATE).exits(0).says("The baseline hides 1.");
    project.write(
        "src/a.cmake",
        "message(a)\nif(B)\r\n  if(\n    A\n    OR ENV{CI}\n  )\n  endif()\nendif()\n",
    );
    assert_eq!(project.places(&GATE), NONE);
    project.shell("cd src && $0 --baseline ../ci/baseline.json a.cmake").exits(0);
}

#[test]
fn the_new_finding_is_the_one_reported() {
    let project = with_baseline(BUGGY);
    project
        .write("src/a.cmake", format!("if(A OR ENV{{CI}})\nendif()\n{BUGGY}"))
        .write("src/b.cmake", BUGGY);
    assert_eq!(project.places(&GATE), ["src/a.cmake:1", "src/b.cmake:1"]);
    project.write("src/a.cmake", BUGGY.repeat(2));
    assert_eq!(project.places(&GATE), ["src/a.cmake:3", "src/b.cmake:1"]);
}

#[test]
fn the_first_format_is_still_read_and_written() {
    let first = r#"{"version": 1, "findings": [
  {"path":"../src/a.cmake","rule":"cmake/env-always-false","code":"env{ci}","context":"if(env{ci})"}
]}
"#;
    assert_eq!(String::from_utf8(with_baseline(BUGGY).read(GATE[1])).unwrap(), first);
}

#[test]
fn a_baseline_that_cannot_be_used_is_an_error() {
    let project = Scratch::new();
    project.run(&GATE).exits(2).says("--write-baseline makes a baseline");
    project.write(GATE[1], r#"{"version": 2, "new": []}"#).run(&GATE).exits(2).says("version 2");
    project.write(GATE[1], "<<<<<<<").run(&GATE).exits(2).says("line 1");
}

#[test]
fn a_script_is_never_overwritten_with_a_baseline() {
    let project = Scratch::new();
    project
        .write("a.cmake", BUGGY)
        .run(&["--write-baseline", "a.cmake"])
        .exits(2)
        .says("not a baseline");
    assert_eq!(project.read("a.cmake"), BUGGY.as_bytes());
}

#[test]
fn a_slip_or_a_failure_loses_no_record() {
    let project = with_baseline(BUGGY);
    let before = project.read(GATE[1]);
    let write = |paths: &[&str]| project.run(&[&["--write-baseline", GATE[1]], paths].concat());
    write(&["scr"]).exits(2).says("a named path does not exist");
    write(&["ci"]).exits(2).says("no script was checked");
    project.write("b.cmake", "").write("src/a.cmake", b"\xFF\xFEi\0");
    write(&["b.cmake", "scr"]).exits(2).says("not written");
    write(&[]).exits(2).says("UTF-16").says("Recorded 1 finding");
    assert_eq!(project.read(GATE[1]), before);
}

#[test]
fn a_new_copy_of_a_habit_is_reported() {
    let habits = [
        ("a.cmake", "set(config_path /a)\n", "if(EXISTS config_path)\nendif()\n"),
        ("a.mk", "\n", "ifeq ($(shell uname),\"Linux\")\nendif\n"),
        ("a.tcl", "\n", "if {$size = 0} {\n}\n"),
    ];
    for (name, head, slip) in habits {
        let project = Scratch::new();
        project.write(name, [head, &slip.repeat(5)].concat()).write("ci/keep", "");
        assert_eq!(project.places(&[]), [format!("{name}:2")]);
        project.run(&["--write-baseline", GATE[1]]).exits(0);
        assert_eq!(project.places(&GATE), NONE);
        project.write(name, [head, &slip.repeat(6)].concat());
        assert_eq!(project.places(&GATE), [format!("{name}:12")]);
    }
}
