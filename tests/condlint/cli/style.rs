//! The house style: where it is learnt from, what beats it, and `init`.

use super::{FLAT, INDENTED};
use crate::support::{Ran, Scratch};

fn repository() -> Scratch {
    let project = Scratch::new();
    project.write(".git/HEAD", "");
    project
}

fn text(project: &Scratch, name: &str) -> String {
    String::from_utf8(project.read(name)).unwrap()
}

fn blocks(indentation: &str, count: usize) -> String {
    format!("if(A)\n{indentation}message(a)\nendif()\n").repeat(count)
}

#[test]
fn a_file_without_evidence_follows_its_project_alone_as_in_the_tree() {
    for paths in [&[][..], &["deep/down/thin.cmake"]] {
        let project = repository();
        project.write("CMakeLists.txt", blocks("\t", 3)).write("deep/down/thin.cmake", FLAT);
        project.run(&[&["format"], paths].concat()).exits(0);
        assert_eq!(text(&project, "deep/down/thin.cmake"), blocks("\t", 1));
        project.run(&["format", "--check"]).exits(0);
    }
}

#[test]
fn a_file_of_one_width_keeps_it_whatever_the_project_does() {
    let project = repository();
    project.write("CMakeLists.txt", blocks("    ", 5)).write("own.cmake", INDENTED);
    project.run(&["format", "--check"]).exits(0);
}

#[test]
fn vendored_ignored_and_built_scripts_have_no_say() {
    let project = repository();
    project.write(".gitignore", "out/\n").write("build/CMakeCache.txt", "");
    for folder in ["third_party", "out", "build"] {
        project.write(format!("{folder}/a.cmake"), blocks("    ", 5));
    }
    project.write("thin.cmake", FLAT).run(&["format", "thin.cmake"]).exits(0);
    assert_eq!(text(&project, "thin.cmake"), INDENTED);
}

#[test]
fn small_flat_makefiles_are_a_style_together_and_not_alone() {
    let flat = "ifdef A\nX = 1\nendif\n";
    let project = repository();
    project.write("a.mk", flat).run(&["format", "--check"]).exits(1);
    project.write("b.mk", flat).write("c.mk", flat).run(&["format", "--check"]).exits(0);
}

#[test]
fn flat_cmake_is_a_style_only_at_length() {
    let project = repository();
    project.write("a.cmake", blocks("", 19)).run(&["format", "--check"]).exits(1);
    project.write("a.cmake", blocks("", 20)).run(&["format", "--check"]).exits(0);
}

#[test]
fn a_catch_all_section_yields_and_a_named_one_does_not() {
    let project = repository();
    project.write("a.cmake", blocks("  ", 3)).write("thin.cmake", INDENTED);
    project.write(".editorconfig", "[*]\nindent_style = tab\n");
    project.run(&["format", "--check"]).exits(0);
    project.write(".editorconfig", "[*]\nindent_style = tab\n[*.cmake]\nindent_size = 4\n");
    project.run(&["format"]).exits(0);
    assert_eq!(text(&project, "a.cmake"), blocks("    ", 3));
    project.write(".editorconfig", "[{a.cmake,*.c}]\nindent_style = tab\n");
    project.run(&["format"]).exits(0);
    assert_eq!(text(&project, "a.cmake"), blocks("\t", 3));
}

#[test]
fn editorconfig_can_keep_the_ends_of_lines() {
    let project = repository();
    project.write("a.cmake", "set(a 1)  \nset(b 2)").write("a.tcl", "set a 1  \nset b 2");
    project.write(".editorconfig", "[*]\ninsert_final_newline = false\n");
    project.run(&["format", "a.cmake"]).exits(0);
    assert_eq!(text(&project, "a.cmake"), "set(a 1)\nset(b 2)");
    project.write(".editorconfig", "[*]\ntrim_trailing_whitespace = false\n");
    project.run(&["format", "a.tcl"]).exits(0);
    assert_eq!(text(&project, "a.tcl"), "set a 1  \nset b 2\n");
}

#[test]
fn each_key_beats_what_the_file_does() {
    let ladder = "ifdef A\n  X = 1\nelse\nifdef B\n  X = 2\nendif\nendif\n";
    let cases = [
        ("a.cmake", "blank-after-if = 'always'", INDENTED, "if (A)\n  message(a)\nendif()\n"),
        ("a.cmake", "blocks = 'flat'", INDENTED, FLAT),
        (
            "a.cmake",
            "guards = 'flat'",
            "if(A)\n  a()\n  b()\nendif()\n",
            "if(A)\na()\nb()\nendif()\n",
        ),
        ("a.cmake", "pairs = 'flat'", "a_begin()\n  b()\na_end()\n", "a_begin()\nb()\na_end()\n"),
        ("a.cmake", "blank-lines = 'keep'", "a()\n\n\nb()\n", "a()\n\n\nb()\n"),
        (
            "a.mk",
            "ladders = 'indented'",
            ladder,
            "ifdef A\n  X = 1\nelse\n  ifdef B\n    X = 2\n  endif\nendif\n",
        ),
        (
            "a.mk",
            "rule-heads = 'indented'",
            "ifdef A\n  X = 1\na:\nendif\n",
            "ifdef A\n  X = 1\n  a:\nendif\n",
        ),
        (
            "a.tcl",
            "margin-comments = 'indented'",
            "if 1 {\n  a\n#  b\n}\n",
            "if 1 {\n  a\n  #  b\n}\n",
        ),
        (
            "a.tcl",
            "namespaces = 'flat'",
            "namespace eval a {\n  b\n}\n",
            "namespace eval a {\nb\n}\n",
        ),
    ];
    for (name, key, before, after) in cases {
        let language = name[2..].replace("mk", "make");
        let project = repository();
        project.write("condlint.toml", format!("[{language}.style]\n{key}\n")).write(name, before);
        project.run(&["format"]).exits(0);
        assert_eq!(text(&project, name), after, "{key}");
    }
}

#[test]
fn a_wrong_key_of_the_style_is_an_error_at_its_line() {
    for (toml, error) in [
        ("[cmake.style]\nguard = 'flat'", "2:1: unknown key `guard`; did you mean `guards`?"),
        ("[cmake.style]\nguards = 'flot'", "2:10: unknown value `flot`; did you mean `flat`?"),
        ("[tcl.style]\nrule-heads = 'keep'", "2:1: unknown key `rule-heads`"),
        ("[make]\nline-length = 80", "2:15: `line-length` is not a key of [make]"),
        ("[tcl]\nline-length = 0", "2:15: a line length is a number"),
    ] {
        repository().write("condlint.toml", toml).run(&["format"]).exits(2).says(error);
    }
}

#[test]
fn verbose_names_the_source_of_each_choice() {
    let project = repository();
    project.write("a.cmake", blocks("    ", 3)).write("thin.cmake", FLAT);
    project.write("condlint.toml", "[cmake.style]\nblank-after-if = 'never'\n");
    let ran = project.run(&["format", "--check", "--verbose"]).exits(1);
    ran.says("a.cmake: from this file: indent = 4")
        .says("thin.cmake: from the project's scripts: indent = 4")
        .says("thin.cmake: from the configuration: blank-after-if = \"never\"");
}

#[test]
fn long_conditions_are_broken_at_their_top_level() {
    let project = repository();
    project.write("condlint.toml", "[cmake]\nline-length = 20\n[tcl]\nline-length = 20\n");
    let short = "if(A AND B)\nelseif(AAAAAAAAAA AND # Why.\n  BBBBBBBBBB OR C)\nendif()\n";
    project.write("a.cmake", format!("if(AAAA AND (BBBB OR CCCC) OR \"AND\")\n{short}endif()\n"));
    project.write(
        "a.tcl",
        "while {$aaaa && ($bbbb || $c) || [d {&&}]} {\n  if \"$aaaaaaaa && $bbbbbbbb\" e\n}\n",
    );
    project.run(&["format"]).exits(0);
    assert!(
        text(&project, "a.cmake").starts_with("if(AAAA\n   AND (BBBB OR CCCC)\n   OR \"AND\")\n")
    );
    assert_eq!(text(&project, "a.cmake").lines().count(), 8);
    assert_eq!(
        text(&project, "a.tcl"),
        "while {$aaaa\n       && ($bbbb || $c)\n       || [d {&&}]} {\n  if \"$aaaaaaaa && $bbbbbbbb\" e\n}\n"
    );
    project.run(&["format", "--check"]).exits(0);
}

#[test]
fn init_pins_what_the_files_agree_on_and_changes_nothing() {
    let project = repository();
    project.write("a.cmake", blocks("    ", 3)).write("b.cmake", FLAT);
    project.write("a.mk", "ifdef A\nX = 1\nendif\n".repeat(3));
    project.write("a.tcl", "if {$a} {\n  b\n}\n").write("b.tcl", "if {$a} {\n  b\n}\n");
    project.write("third_party/c.tcl", "if {$a = 1} {\n    b\n}\n");
    let before = project.run(&["format", "--diff"]).exits(1).stdout;
    let said = project.run(&["init"]).exits(0).stdout;
    for words in ["1 finding", "--write-baseline", "third_party/", "pre-commit"] {
        assert!(said.contains(words), "{words} is not in {said}");
    }
    let toml = text(&project, "condlint.toml");
    for lines in [
        "[cmake]\nindent = 4\n",
        "[make]\nindent = 0\n",
        "[tcl]\n# indent = 2 ",
        "# exclude = [\"/third_party/\"]",
    ] {
        assert!(toml.contains(lines), "{lines} is not in {toml}");
    }
    assert_eq!(project.run(&["format", "--diff"]).exits(1).stdout, before);
}

#[test]
fn init_replaces_and_hides_no_configuration() {
    for name in ["condlint.toml", ".condlint.toml"] {
        let project = repository();
        project.write(name, "[cmake]\nindent = 3\n").write("inner/a.cmake", blocks("   ", 1));
        project.write("inner/b.cmake", INDENTED);
        project.run(&["init"]).exits(2).says("exists already");
        assert_eq!(text(&project, name), "[cmake]\nindent = 3\n");
        for command in ["init", "format"] {
            let mut condlint = project.command(env!("CARGO_BIN_EXE_condlint"));
            Ran::of(condlint.arg(command).current_dir(project.path("inner")), b"").exits(0);
        }
        assert_eq!(text(&project, "inner/b.cmake"), blocks("   ", 1));
    }
}

#[test]
fn blanks_after_code_are_a_habit_from_twenty_lines_on() {
    let project = repository();
    project.write("a.tcl", "puts a \n".repeat(19)).run(&["format", "--check"]).exits(1);
    project.write("a.tcl", "puts a \n".repeat(20)).run(&["format", "--check"]).exits(0);
    project.write(".editorconfig", "[*]\ntrim_trailing_whitespace = true\n");
    project.run(&["format"]).exits(0);
    assert_eq!(text(&project, "a.tcl"), "puts a\n".repeat(20));
}
