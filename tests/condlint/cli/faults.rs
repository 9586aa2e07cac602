//! Whatever goes wrong, the original is kept and the other files are done.

use std::fs::{self, Permissions};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{PermissionsExt, symlink};

use super::{BUGGY, FLAT, INDENTED};
use crate::support::{Scratch, entries};

#[test]
fn a_write_keeps_the_mode_and_follows_a_link() {
    let project = Scratch::new();
    project.write("real/a.cmake", FLAT);
    fs::set_permissions(project.path("real/a.cmake"), Permissions::from_mode(0o750)).unwrap();
    symlink("real/a.cmake", project.path("link.cmake")).unwrap();
    project.run(&["--fix", "link.cmake"]).exits(0);
    assert!(project.path("link.cmake").is_symlink());
    assert_eq!(project.read("real/a.cmake"), INDENTED.as_bytes());
    assert_eq!(
        project.path("real/a.cmake").metadata().unwrap().permissions().mode() & 0o777,
        0o750
    );
    assert_eq!(entries(&project.path("real")).len(), 1);
}

#[test]
fn a_link_and_its_target_are_one_file() {
    let project = Scratch::new();
    project.write("real.cmake", BUGGY);
    symlink("real.cmake", project.path("link.cmake")).unwrap();
    assert_eq!(project.places(&[]), ["real.cmake:1"]);
}

#[test]
fn a_read_only_file_is_left_alone() {
    let project = Scratch::new();
    project.write("a.cmake", FLAT).write("b.cmake", FLAT);
    fs::set_permissions(project.path("a.cmake"), Permissions::from_mode(0o444)).unwrap();
    project.run(&["--fix"]).exits(2).says("a.cmake: not written: the file is read-only");
    assert_eq!(project.read("a.cmake"), FLAT.as_bytes());
    assert_eq!(project.read("b.cmake"), INDENTED.as_bytes());
}

fn long_script() -> String {
    INDENTED.repeat(500) + FLAT
}

/// A limit on file size makes a write fail part of the way, as a full disk does.
#[test]
fn a_write_that_fails_half_way_loses_nothing() {
    let project = Scratch::new();
    project.write("big.cmake", long_script()).write("small.cmake", FLAT);
    project
        .shell("trap '' XFSZ; ulimit -f 2; exec $0 format")
        .exits(2)
        .says("big.cmake: not written");
    assert_eq!(project.read("big.cmake"), long_script().as_bytes());
    assert_eq!(project.read("small.cmake"), INDENTED.as_bytes());
    assert_eq!(entries(project.root()).len(), 2);
}

/// Untrapped, the same limit kills the process in the middle of its write.
#[test]
fn a_kill_during_a_write_loses_nothing() {
    let project = Scratch::new();
    project.write("big.cmake", long_script());
    project.shell("ulimit -c 0; ulimit -f 2; exec $0 format").exits(-1);
    assert_eq!(project.read("big.cmake"), long_script().as_bytes());
    project.run(&["format"]).exits(0).says("Reformatted 1 of 1 file");
}

#[test]
fn loops_and_fifos_do_not_hold_up_a_run() {
    let project = Scratch::new();
    project.write("a.cmake", format!("include(${{CMAKE_CURRENT_LIST_DIR}}/pipe.cmake)\n{BUGGY}"));
    symlink(".", project.path("again")).unwrap();
    symlink("loop.cmake", project.path("loop.cmake")).unwrap();
    project.shell("mkfifo pipe.cmake pipe .editorconfig").exits(0);
    project.run(&["--diff"]).exits(0);
    project.run(&[]).exits(1).says("Checked 1 file").says("Skipped 2 files");
    let named = project.run(&["pipe.cmake", "loop.cmake", "a.cmake"]).exits(2);
    named.says("pipe.cmake: it is not a regular file").says("loop.cmake: ").says("Checked 1 file");
}

#[test]
fn odd_names_are_fixed_and_shown_escaped() {
    let project = Scratch::new();
    let names: [&[u8]; 3] = [b"a b.cmake", b"new\nline.cmake", b"\xFF.cmake"];
    for name in names {
        project.write(std::ffi::OsStr::from_bytes(name), FLAT);
    }
    let listed = project.run(&["format", "--check"]).stdout.replace("Would reformat: ", "");
    assert_eq!(listed, "a b.cmake\nnew\\nline.cmake\n\\xFF.cmake\n");
    project.run(&["--fix"]).exits(0);
    for name in names {
        assert_eq!(project.read(std::ffi::OsStr::from_bytes(name)), INDENTED.as_bytes());
    }
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let project = Scratch::new();
    project.write("a.cmake", BUGGY);
    for (arguments, code) in [(&["--quiet"][..], 1), (&["rules"], 0), (&["completions", "zsh"], 0)]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = project.command(crate::support::BINARY);
        let output = command.args(arguments).stdout(writer).output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(code), Vec::new()));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn output_that_cannot_be_written_is_an_error() {
    let project = Scratch::new();
    project.write("a.cmake", BUGGY);
    project.shell("$0 > /dev/full").exits(2).says("cannot write the output: no space left");
}
