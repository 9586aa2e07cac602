//! condlint.toml, .editorconfig, and the flags that override them.

use super::{BUGGY, ENV_RULE, FLAT, INDENTED, NONE, TABBED};
use crate::support::Scratch;

#[test]
fn the_nearest_file_holds() {
    let project = Scratch::new();
    project.write("condlint.toml", "ignore = [\"cmake\"]\n").write("lib/.condlint.toml", "");
    project.write("a.cmake", BUGGY).write("src/b.cmake", BUGGY).write("lib/deep/c.cmake", BUGGY);
    assert_eq!(project.places(&[]), ["lib/deep/c.cmake:1"]);
    project.shell("cd src && $0").exits(0);
    assert_eq!(project.places(&["--config", "condlint.toml"]), NONE);
    assert_eq!(project.places(&["--isolated"]).len(), 3);
}

#[test]
fn flags_beat_the_file_and_narrow_beats_wide() {
    let project = Scratch::new();
    project.write("a.cmake", BUGGY).write("b.mk", TABBED);
    assert_eq!(project.places(&["--select", ENV_RULE, "--ignore", "cmake"]), ["a.cmake:1"]);
    assert_eq!(project.places(&["--select", ENV_RULE, "--ignore", ENV_RULE]), NONE);
    project.write("condlint.toml", format!("ignore = [\"{ENV_RULE}\"]\n"));
    assert_eq!(project.places(&[]), ["b.mk:2"]);
    assert_eq!(project.places(&["--select", ENV_RULE]), ["a.cmake:1"]);
    assert_eq!(project.places(&["--extend-select", ENV_RULE]), ["a.cmake:1", "b.mk:2"]);
}

#[test]
fn severities_and_fail_on_decide_the_status() {
    let project = Scratch::new();
    project.write("a.cmake", BUGGY);
    project.write(
        "condlint.toml",
        format!("[severity]\n\"{ENV_RULE}\" = \"note\"\ncmake = \"error\"\n"),
    );
    project.run(&[]).exits(0).says("1 note");
    project.run(&["--fail-on", "note"]).exits(1);
    project.write("condlint.toml", "severity.all = \"warning\"\n");
    project.run(&["--fail-on", "error"]).exits(0).says("1 warning");
}

#[test]
fn excludes_hold_for_named_files() {
    let project = Scratch::new();
    project.write(
        "condlint.toml",
        "exclude = [\"./vendor/\", \"*.gen.cmake\", \"!kept.gen.cmake\"]\n",
    );
    project.write("vendor/x/condlint.toml", "not even TOML");
    let names = ["a.gen.cmake", "kept.gen.cmake", "src/vendor/b.cmake", "vendor/x/c.cmake"];
    for name in names {
        project.write(name, BUGGY);
    }
    for paths in [&names[..], &["."]] {
        assert_eq!(project.places(paths), ["kept.gen.cmake:1", "src/vendor/b.cmake:1"]);
    }
    assert_eq!(project.places(&["--exclude", "src"]), ["kept.gen.cmake:1"]);
    project.write("vendor/x/condlint.toml", "");
    project.shell("cd vendor/x && $0").exits(1);
}

#[test]
fn per_file_ignores_and_extra_files() {
    let project = Scratch::new();
    let config = "[per-file-ignores]\n\"tests/\" = [\"cmake\"]\n[cmake]\nfiles = [\"*.ctest\"]\n";
    project.write("condlint.toml", config).write("tests/a.cmake", BUGGY).write("b.ctest", BUGGY);
    assert_eq!(project.places(&[]), ["b.ctest:1"]);
    project.pipe(&["--stdin-filename", "tests/new.cmake"], BUGGY).exits(0);
}

#[test]
fn a_mistake_is_an_error_at_its_line_and_nothing_is_written() {
    let mistakes = [
        ("\nexlude = []", "2:1: unknown key `exlude`; did you mean `exclude`?"),
        ("extend_select = []", "1:1: unknown key `extend_select`; did you mean `extend-select`?"),
        ("[cmake]\nident = 2", "2:1: unknown key `ident`; did you mean `indent`?"),
        ("indent = 2", "1:1: unknown key `indent`; it belongs under [cmake], [make] or [tcl]"),
        ("ignore = [\n  \"all\",\n  \"cmake/env-always-fals\",\n]", "3:3: there is no rule"),
        ("[severity]\n\"cmak\" = \"note\"", "2:1: there is no rule `cmak`; did you mean `cmake`?"),
        ("[severity]\nall = \"warnin\"", "2:7: unknown value `warnin`; did you mean `warning`?"),
        ("[cmake]\nversion = 3.10", "2:11: write the version in quotes"),
        ("[make]\nindent = 99", "2:10: an indent is 0 to 16 columns"),
        ("[make]\nuse-tabs = true", "2:12: `use-tabs` is not a key of [make]"),
        ("exclude = [\n\"a\",\n\"[b\"]", "3:1: "),
        ("select = \"all\"", "1:10: invalid type: string \"all\", expected an array"),
        ("select = [\n", "1:"),
    ];
    let project = Scratch::new();
    project.write("a.cmake", FLAT);
    for (config, message) in mistakes {
        project.write("condlint.toml", config);
        project.run(&["--fix"]).exits(2).says(&format!("condlint.toml:{message}"));
    }
    assert_eq!(project.read("a.cmake"), FLAT.as_bytes());
    project.run(&["--config", "gone.toml"]).exits(2).says("gone.toml: no such file");
}

#[test]
fn a_file_saved_on_windows_is_read() {
    let project = Scratch::new();
    project
        .write("a.cmake", BUGGY)
        .write("condlint.toml", "\u{FEFF}# Ours.\r\nignore = [\"all\"]\r\n");
    project.run(&[]).exits(0);
    project.write("condlint.toml", b"\xFF\xFEi\0").run(&[]).exits(2).says("UTF-16");
}

#[test]
fn indent_comes_from_configuration_then_editorconfig_then_the_file() {
    let project = Scratch::new();
    let script = format!("if(B)\n   message(b)\nendif()\n{FLAT}");
    let indentation = |flags: &[&str]| {
        let ran = project
            .pipe(&[&["format", "--stdin-filename", "src/a.cmake"], flags].concat(), &script);
        ran.exits(0).stdout.lines().nth(4).unwrap().replace("message(a)", "")
    };
    assert_eq!(indentation(&[]), "   ");
    project.write(".editorconfig", "\u{FEFF}root = true\nnonsense\n[*.cmake]\nindent_size = 4\n");
    assert_eq!(indentation(&[]), "    ");
    project.write("src/.editorconfig", "[*]\nindent_style = tab\n");
    assert_eq!(indentation(&[]), "\t");
    project.write("condlint.toml", "[cmake]\nindent = 1\n");
    assert_eq!(indentation(&[]), " ");
    assert_eq!(indentation(&["--isolated"]), "   ");
}

#[test]
fn tabs_in_editorconfig_are_for_recipes() {
    let project = Scratch::new();
    project.write(".editorconfig", "[Makefile]\nindent_style = tab\nindent_size = 8\n");
    project.write("Makefile", "ifdef A\nX = 1\nendif\n").run(&["format"]).exits(0);
    assert_eq!(project.read("Makefile"), b"ifdef A\n  X = 1\nendif\n");
}

#[test]
fn formatting_is_set_for_each_language() {
    let project = Scratch::new();
    project.write("condlint.toml", "[cmake]\nformat = false\n[make]\nindent = 0\n");
    project.write("a.cmake", FLAT).write("Makefile", "ifdef A\n  X = 1\nendif\n");
    project.run(&["format"]).exits(0).says("Skipped 1 file");
    project.run(&["--fix"]).exits(0);
    assert_eq!(project.read("a.cmake"), FLAT.as_bytes());
    assert_eq!(project.read("Makefile"), b"ifdef A\nX = 1\nendif\n");
    project.write("condlint.toml", "[cmake]\ncommand-case = \"upper\"\n").run(&["format"]).exits(0);
    assert_eq!(project.read("a.cmake"), INDENTED.to_uppercase().replace("E(A)", "E(a)").as_bytes());
}

#[test]
fn a_version_reaches_the_evaluator() {
    let project = Scratch::new();
    project.write("a.cmake", "set(a b)\nif(\"a\" STREQUAL \"b\")\nendif()\n");
    let verdict = |flags: &[&str]| {
        project.run(&[&["fold", "--output-format", "json"], flags].concat()).rows()[0]["verdict"]
            .clone()
    };
    assert_eq!(verdict(&[]), "unknown");
    assert_eq!(verdict(&["--cmake-version", "3.16"]), "false");
    project.write("condlint.toml", "[cmake]\nversion = \"3.16\"\n");
    assert_eq!(verdict(&[]), "false");
}
