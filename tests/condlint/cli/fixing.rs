//! `--fix`, `--diff` and `format`.

use super::{BUGGY, FLAT, INDENTED, REPAIRED, TABBED};
use crate::support::{Scratch, files_under};

#[test]
fn repairs_wait_for_unsafe_fixes() {
    let project = Scratch::new();
    project.write("a.cmake", BUGGY);
    project.run(&["--fix"]).exits(1).says("--fix --unsafe-fixes can mend 1");
    assert_eq!(project.read("a.cmake"), BUGGY.as_bytes());
    project.run(&["--fix", "--unsafe-fixes"]).exits(0).says("mended 1 finding");
    assert_eq!(project.read("a.cmake"), REPAIRED.as_bytes());
}

#[test]
fn fix_formats_unless_told_not_to() {
    let project = Scratch::new();
    project.write("a.cmake", FLAT).write("Makefile", TABBED);
    project.run(&[]).exits(0).says("--fix can mend 1");
    project.run(&["--fix", "--no-format"]).exits(0);
    assert_eq!(project.read("a.cmake"), FLAT.as_bytes());
    project.run(&["--fix", "--exit-non-zero-on-fix"]).exits(1);
    assert_eq!(project.read("a.cmake"), INDENTED.as_bytes());
    project.run(&["--fix", "--exit-non-zero-on-fix"]).exits(0).says("Changed 0 of 2 files");
}

#[test]
fn what_remains_is_placed_in_the_new_text() {
    let project = Scratch::new();
    project.write("a.cmake", format!("if(A)\n{BUGGY}endif()\n"));
    let rows = project.run(&["--fix", "--output-format", "json"]).exits(1).rows();
    assert_eq!((&rows[0]["line"], &rows[0]["column"]), (&2.into(), &6.into()));
}

#[test]
fn check_and_diff_write_nothing() {
    let project = Scratch::new();
    project.write("a.cmake", FLAT).write("b.cmake", INDENTED);
    assert_eq!(project.run(&["format", "--check"]).exits(1).stdout, "Would reformat: a.cmake\n");
    let diff = "--- a/a.cmake\n+++ b/a.cmake\n@@ -1,3 +1,3 @@\n if(A)\n-message(a)\n+  message(a)\n endif()\n";
    assert_eq!(project.run(&["format", "--diff"]).exits(1).stdout, diff);
    assert_eq!(project.run(&["--diff", "./a.cmake"]).exits(1).stdout, diff);
    assert_eq!(project.read("a.cmake"), FLAT.as_bytes());
    project.run(&["format", "--check", "b.cmake"]).exits(0);
}

#[test]
fn a_syntax_error_fails_format_but_is_a_finding_for_fix() {
    let project = Scratch::new();
    project.write("a.cmake", "if(A)\nmessage(a)\n").write("b.cmake", FLAT);
    project.run(&["format"]).exits(2).says("a.cmake:1:1: ");
    assert_eq!(project.read("b.cmake"), INDENTED.as_bytes());
    assert!(project.run(&["--fix"]).exits(1).stdout.contains("cmake/syntax-error"));
    project.run(&["--fix", "--ignore", "syntax-error"]).exits(0).says("not formatted");
}

#[test]
fn a_makefile_that_check_takes_for_another_makes_does_not_fail_format() {
    let (project, text) = (Scratch::new(), "options:\nOPTIMIZE\n\tcopy to options\n");
    project.write("Makefile.sas", text);
    project.run(&["check"]).exits(0);
    project.run(&["format"]).exits(0).says("0 of 1 file");
    assert_eq!(project.read("Makefile.sas"), text.as_bytes());
    project.write("Makefile", text);
    project.run(&["format"]).exits(2).says("Makefile:2:1: ");
}

#[test]
fn a_script_that_reads_itself_is_fixed_only_above_its_first_exit() {
    let script = |operator| {
        format!(
            "if {{$argv {operator} \"-copy\"}} {{\n    puts [read [open $argv0]]\n    exit\n}}\n\
            if {{$argv == \"-help\"}} {{puts usage}}\n"
        )
    };
    let project = Scratch::new();
    project.write("a.tcl", script("=="));
    project.run(&["--fix", "--select", "tcl/numeric-operator-on-text"]).exits(0);
    assert_eq!(project.read("a.tcl"), script("eq").as_bytes());
}

#[test]
fn standard_input_always_comes_back() {
    let project = Scratch::new();
    let filter =
        |flags: &[&str], text| project.pipe(&[flags, &["--lang", "cmake", "-"]].concat(), text);
    assert_eq!(filter(&["format"], FLAT).exits(0).stdout, INDENTED);
    assert_eq!(filter(&["format"], INDENTED).exits(0).stdout, INDENTED);
    assert_eq!(filter(&["format"], "if(A\n").exits(2).stdout, "if(A\n");
    assert_eq!(filter(&["--fix"], BUGGY).exits(1).says("env-always-false").stdout, BUGGY);
    assert_eq!(filter(&["--fix", "--unsafe-fixes"], BUGGY).exits(0).stdout, REPAIRED);
    let skipped = project.pipe(&["format", "--stdin-filename", "notes.txt"], b"caf\xE9");
    assert_eq!(skipped.exits(0).bytes, b"caf\xE9");
}

#[test]
fn encodings_survive() {
    let encode = |text: &str| {
        [&b"\xEF\xBB\xBF# caf\xE9\r\n"[..], text.replace('\n', "\r\n").as_bytes()].concat()
    };
    let project = Scratch::new();
    project.write("a.cmake", encode(&format!("{BUGGY}{FLAT}")));
    project.run(&["--fix", "--unsafe-fixes"]).exits(0);
    assert_eq!(project.read("a.cmake"), encode(&format!("{REPAIRED}{INDENTED}")));
}

#[test]
fn an_unchanged_file_is_not_touched() {
    let project = Scratch::new();
    project.write("a.cmake", INDENTED);
    let file = std::fs::File::options().write(true).open(project.path("a.cmake")).unwrap();
    file.set_modified(std::time::UNIX_EPOCH).unwrap();
    project.run(&["--fix"]).exits(0);
    let modified = project.path("a.cmake").metadata().unwrap().modified().unwrap();
    assert_eq!(modified, std::time::UNIX_EPOCH);
}

#[cfg(unix)]
#[test]
#[ignore = "needs git and patch"]
fn git_apply_and_patch_give_the_bytes_of_fix() {
    use std::os::unix::ffi::OsStrExt;

    let tree = || {
        let project = Scratch::new();
        project.write("bom.cmake", format!("\u{FEFF}{BUGGY}{FLAT}"));
        project.write("crlf.cmake", FLAT.replace('\n', "\r\n"));
        project.write("mixed.cmake", FLAT.replacen('\n', "\r\n", 1));
        project.write("latin1.cmake", [b"# caf\xE9 \x1B[0m\x0C\n", FLAT.as_bytes()].concat());
        project.write("unended.cmake", FLAT.trim_end()).write("blank.cmake", "\n\n\n");
        project.write("hunks.cmake", format!("{FLAT}{}{FLAT}", "message(b)\n".repeat(20)));
        for name in ["a b/c d", "tab\there", "new\nline", "q\"uo\\te", "caf\u{e9}", "-x", "#"] {
            project.write(format!("{name}.cmake"), FLAT);
        }
        project.write(std::ffi::OsStr::from_bytes(b"\xFF.cmake"), FLAT).write("real.txt", FLAT);
        std::os::unix::fs::symlink("real.txt", project.path("link.cmake")).unwrap();
        project
    };
    let contents = |project: &Scratch| -> Vec<_> {
        files_under(project.root()).iter().map(|path| project.read(path)).collect()
    };
    let fixed = tree();
    fixed.run(&["--fix", "--unsafe-fixes"]).exits(0);
    assert_ne!(contents(&fixed), contents(&tree()));
    for program in ["git apply", "patch -p1"] {
        let patched = tree();
        patched.shell(&format!("$0 --diff --unsafe-fixes ./ | {program}")).exits(0);
        assert_eq!(contents(&patched), contents(&fixed), "{program}");
    }
}

#[test]
fn a_fix_that_removes_the_last_stray_byte_still_converges() {
    let project = Scratch::new();
    let quoted = "if(a MATCHES “b”)\nendif()\n".as_bytes();
    project.write("a.cmake", [b"if(a \x82TREQUAL b)\nendif()\n", quoted].concat());
    project.run(&["--fix", "--unsafe-fixes"]).exits(0);
    assert_eq!(
        project.read("a.cmake"),
        b"if(a STREQUAL b)\nendif()\nif(a MATCHES \"b\")\nendif()\n"
    );
}

#[test]
fn every_test_of_a_misspelt_name_is_mended() {
    let script = |name: &str| format!("if({name})\n  message(a)\nendif()\n").repeat(1100);
    let project = Scratch::new();
    project.write("a.cmake", script("CMAKE_BUILD_TPYE"));
    project.run(&["--fix", "--unsafe-fixes"]).exits(0);
    assert_eq!(project.read("a.cmake"), script("CMAKE_BUILD_TYPE").as_bytes());
}
