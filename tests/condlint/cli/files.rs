//! Which files are read, and how their bytes are taken.

use super::{BUGGY, NONE, TABBED};
use crate::support::Scratch;

#[test]
fn a_walk_is_sorted_and_honours_gitignore() {
    let project = Scratch::new();
    for name in ["z.cmake", "a/CMakeLists.txt", ".ci/b.cmake", "out/c.cmake", ".git/d.cmake"] {
        project.write(name, BUGGY);
    }
    project.write("notes.txt", BUGGY).write(".gitignore", "out/\n");
    assert_eq!(project.places(&[]), [".ci/b.cmake:1", "a/CMakeLists.txt:1", "z.cmake:1"]);
    assert_eq!(project.places(&["out/c.cmake"]), ["out/c.cmake:1"]);
}

#[test]
fn gitignore_holds_outside_a_repository() {
    let project = Scratch::new();
    project.write("out/a.cmake", BUGGY).write(".gitignore", "out/\n");
    assert_eq!(project.places(&[]), NONE);
}

#[test]
fn a_file_is_reported_once_under_any_number_of_names() {
    let project = Scratch::new();
    project.write("src/a.cmake", BUGGY);
    assert_eq!(project.places(&[".", "./src/a.cmake", "src/../src/a.cmake"]).len(), 1);
}

#[test]
fn a_shebang_gives_the_language() {
    let project = Scratch::new();
    project.write("debian/rules", format!("#!/usr/bin/make -f\n{TABBED}"));
    project.write("configure", format!("#!/bin/sh\n{TABBED}"));
    assert_eq!(project.places(&[]), ["debian/rules:3"]);
}

#[test]
fn lang_overrides_a_name_and_narrows_a_walk() {
    let project = Scratch::new();
    project.write("a.txt", BUGGY).write("b.cmake", BUGGY).write("Makefile", TABBED);
    project.run(&["a.txt"]).exits(0).says("skipped a.txt").says("--lang");
    assert_eq!(project.places(&["--lang", "cmake", "a.txt"]), ["a.txt:1"]);
    assert_eq!(project.places(&["--lang", "make"]), ["Makefile:2"]);
}

#[test]
fn a_walk_leaves_out_templates_and_dialects_of_makefiles() {
    let project = Scratch::new();
    for name in ["Makefile.mako", "Makefile.kmk", "Makefile.linux"] {
        project.write(name, TABBED);
    }
    assert_eq!(project.places(&[]), ["Makefile.linux:2"]);
}

#[test]
fn what_only_has_a_suffix_of_tcl_gets_no_finding() {
    let project = Scratch::new();
    let manual = "\\function{fly}\n\\synopsis{Fly \"kite\"}\n\\usage{fly}\nfor \\var{kite} only\n";
    project.write(".git/HEAD", "").write("manual.tm", manual);
    project.write("run.tcl", "#!/bin/csh\nset i=0\nwhile ($i < 3)\n  @ i = $i + 1\nend\n");
    project.write("units/open.d/input.tcl", "set a {\n").write("units/open.d/expected.tags", "");
    project.write("kite.tm", "set a {\n");
    assert_eq!(project.places(&[]), ["kite.tm:1"]);
}

#[test]
fn lookalikes_are_counted_and_verbose_says_why() {
    let project = Scratch::new();
    project.write("config.h.cmake", "#cmakedefine HAVE_X\n#define Y @Y@\n");
    project.write("Makefile.am", TABBED).write("a.cmake", "message(a)\n");
    let named = ["config.h.cmake", "Makefile.am", "a.cmake"];
    project
        .run(&named)
        .exits(0)
        .says("Checked 1 file")
        .says("Skipped 2 files (--verbose says why)");
    let verbose = project.run(&[&named[..], &["--verbose"]].concat());
    verbose.says("skipped config.h.cmake: ").says("skipped Makefile.am: ");
}

#[test]
fn build_folders_are_skipped_even_when_their_files_are_named() {
    let project = Scratch::new();
    project.write("out/CMakeCache.txt", "").write("out/_deps/x-src/a.cmake", BUGGY);
    project.run(&["--verbose"]).exits(0).says("skipped out: ").says("Skipped 1 folder");
    project.run(&["out/_deps/x-src/a.cmake"]).exits(0).says("build folder");
    project.shell("cd out/_deps/x-src && $0").exits(1);
}

#[test]
fn a_build_in_the_source_folder_hides_only_cmakefiles() {
    let project = Scratch::new();
    project.write("CMakeCache.txt", "").write("CMakeLists.txt", "").write("a.cmake", BUGGY);
    project.write("CMakeFiles/b.cmake", BUGGY);
    assert_eq!(project.places(&[]), ["a.cmake:1"]);
}

#[test]
fn encodings_give_the_same_findings() {
    let project = Scratch::new();
    let script = format!("# caf\u{e9}\n{BUGGY}");
    let lint = |bytes: &[u8]| project.write("a.cmake", bytes).run(&[]).exits(1).stdout;
    let plain = lint(script.as_bytes());
    assert_eq!(lint(format!("\u{FEFF}{script}").as_bytes()), plain);
    assert_eq!(lint(script.replace('\n', "\r\n").as_bytes()), plain);
    assert_eq!(lint(script.replacen('\n', "\r\n", 2).as_bytes()), plain);
    assert_eq!(lint(&[b"# caf\xE9\n", BUGGY.as_bytes()].concat()), plain);
}

#[test]
fn utf16_is_named_and_does_not_stop_the_others() {
    let project = Scratch::new();
    let wide: Vec<u8> = BUGGY.encode_utf16().flat_map(u16::to_le_bytes).collect();
    project.write("a.cmake", [b"\xFF\xFE", &wide[..]].concat()).write("b.cmake", wide);
    project.write("c.cmake", BUGGY);
    let ran = project.run(&[]).exits(2).says("a.cmake: the file is saved as UTF-16");
    assert!(ran.says("b.cmake: the file is saved as UTF-16").stdout.contains("c.cmake:1:4"));
}

#[test]
fn a_missing_path_is_an_error_and_may_be_a_misspelt_command() {
    let project = Scratch::new();
    project.run(&["gone.cmake"]).exits(2).says("gone.cmake: no such file");
    project.run(&["fromat"]).exits(2).says("`condlint format`");
}

#[test]
fn standard_input_needs_a_language() {
    let project = Scratch::new();
    project.pipe(&["-"], BUGGY).exits(2).says("--lang or --stdin-filename");
    assert!(project.pipe(&["-", "--lang", "cmake"], BUGGY).exits(1).stdout.contains("-:1:4"));
    let named = project.pipe(&["-", "--stdin-filename", "src/a.cmake"], BUGGY).exits(1);
    assert!(named.stdout.contains("src/a.cmake:1:4"));
    project.pipe(&["-", "a.cmake"], BUGGY).exits(2).says("together with other paths");
}

#[test]
fn lone_carriage_returns_end_lines_only_in_tcl() {
    let project = Scratch::new();
    project.write("a.tcl", "# One.\rif {$a = 1} {\r    puts a\r}\r");
    let rows = project.run(&["--output-format", "json", "a.tcl"]).rows();
    assert_eq!(rows[0]["line"], 2);
    assert!(project.run(&["a.tcl"]).exits(1).stdout.contains("2 │ if {$a = 1} {\n"));

    project.write("a.cmake", "set(a 1)\rset(b 2)\rset(c 3)\r");
    let rows = project.run(&["--output-format", "json", "a.cmake"]).rows();
    assert_eq!(rows.len(), 1);
    assert!(rows[0]["message"].as_str().unwrap().contains("lone CR"));

    for (name, text) in [("b.cmake", "# One.\rset(a 1)\r"), ("b.mk", "A = 1\rB = 2\r")] {
        project.write(name, text).run(&["--verbose", name]).exits(0).says("lone CR");
    }
}
