//! A file has one identity, and nothing is left out in silence.

use std::os::unix::fs::symlink;

use super::{BUGGY, FLAT, INDENTED, NONE};
use crate::support::Scratch;

#[test]
fn excluded_code_is_not_rewritten_through_a_link() {
    let project = Scratch::new();
    project.write("condlint.toml", "exclude = [\"vendor/\", \"alias.cmake\"]\n");
    project.write("vendor/deep/v.cmake", FLAT).write("cmake/own.cmake", FLAT);
    symlink("../vendor/deep/v.cmake", project.path("cmake/v.cmake")).unwrap();
    symlink("cmake/own.cmake", project.path("alias.cmake")).unwrap();
    symlink("vendor/deep", project.path("lib")).unwrap();
    project.run(&["--fix", "alias.cmake"]).exits(0).says("it is excluded");
    for path in [".", "cmake/v.cmake", "lib", "lib/v.cmake", "lib/../deep/v.cmake"] {
        project.run(&["--fix", path]).exits(0);
        assert_eq!(project.read("vendor/deep/v.cmake"), FLAT.as_bytes(), "{path}");
    }
    assert_eq!(project.read("cmake/own.cmake"), INDENTED.as_bytes());
}

#[test]
fn a_pattern_holds_from_any_folder_and_in_any_spelling() {
    let project = Scratch::new();
    project.write("top/proj/lib/vendor/v.cmake", BUGGY).write("build/keep", "");
    project.write("top/proj/ci.toml", "exclude = [\"lib/vendor\"]\n");
    project.shell("cd build && $0 ../top/proj").exits(1);
    for flags in [
        "--exclude vendor/",
        "--exclude lib/vendor",
        "--exclude ../top/proj/lib",
        "--exclude \"$(cd ../top/proj; pwd -P)/lib\"",
        "--config ../top/proj/ci.toml",
    ] {
        project.shell(&format!("cd build && $0 {flags} ../top/proj")).exits(0);
        project.shell(&format!("cd build && $0 {flags} ../top/proj/lib/vendor/v.cmake")).exits(0);
    }
    project.shell("cd top/proj && $0 --exclude \"$PWD/lib\"").exits(0);
    // The folders above a project are not among its own.
    project.shell("cd build && $0 --exclude top/ ../top/proj").exits(1);
}

#[test]
fn per_file_ignores_and_baselines_know_a_file_under_any_name() {
    let project = Scratch::new();
    project.write("real/tests/a.cmake", BUGGY).write("real/src/b.cmake", BUGGY);
    project.write("real/condlint.toml", "[per-file-ignores]\n\"tests/\" = [\"cmake\"]\n");
    symlink("real", project.path("other")).unwrap();
    symlink("real/tests/a.cmake", project.path("a.cmake")).unwrap();
    assert_eq!(project.places(&["a.cmake", "other/tests"]), NONE);
    project.run(&["--write-baseline", "real/old.json", "other"]).exits(0);
    assert!(String::from_utf8(project.read("real/old.json")).unwrap().contains("\"src/b.cmake\""));
    for arguments in ["real/old.json other/src/b.cmake", "other/old.json real"] {
        project.shell(&format!("$0 --baseline {arguments}")).exits(0).says("hides 1");
    }
}

#[test]
fn a_link_out_of_the_project_keeps_the_project_s_configuration_and_name() {
    let project = Scratch::new();
    project.write("store/a.cmake", BUGGY).write("proj/condlint.toml", "fail-on = \"error\"\n");
    symlink("../store/a.cmake", project.path("proj/a.cmake")).unwrap();
    project.shell("cd proj && $0").exits(0).says("1 warning");
    project.shell("cd proj && $0 --write-baseline old.json").exits(0);
    assert!(String::from_utf8(project.read("proj/old.json")).unwrap().contains("\"a.cmake\""));
}

#[test]
fn each_shape_of_per_file_pattern_finds_its_files() {
    let project = Scratch::new();
    project.write("src/m1.cmake", BUGGY).write("src/m10.cmake", BUGGY).write("t/m2.cmake", BUGGY);
    let left = |pattern: &str| {
        let config = format!("[per-file-ignores]\n'{pattern}' = ['cmake']\n'src/x*' = ['all']\n");
        project.write("condlint.toml", config).places(&[]).len()
    };
    let cases = [
        ("*", 0),
        ("./src/m1.cmake", 2),
        ("/src", 1),
        ("**/m?.cmake", 1),
        ("m[12].cmake", 1),
        ("{src,t}/m1*", 1),
        ("src/**/m10.*", 2),
        (r"m\1.cmake", 2),
        ("m", 3),
        ("!src/", 2),
    ];
    for (pattern, expected) in cases {
        assert_eq!(left(pattern), expected, "{pattern}");
    }
}

#[test]
fn ci_formats_name_files_from_the_top_of_the_repository() {
    let project = Scratch::new();
    project.write(".git/HEAD", "").write("engine/sub/a.cmake", BUGGY);
    project.write("engine/sub/.git", "gitdir: ../../.git/modules/sub\n");
    for format in ["github", "gitlab", "sarif", "junit"] {
        let report = |line: &str| project.shell(&format!("{line} --output-format {format}")).stdout;
        let from_top = report("$0");
        assert!(from_top.contains("engine/sub/a.cmake"), "{from_top}");
        assert_eq!(report("cd engine/sub && $0"), from_top);
        assert_eq!(report("top=$PWD; cd / && $0 $top/engine"), from_top);
    }
}

#[test]
fn a_negation_without_effect_is_reported() {
    let project = Scratch::new();
    project.write("vendor/keep.cmake", BUGGY).write("vendor/other.cmake", BUGGY);
    let run =
        |patterns: &str| project.write("condlint.toml", format!("exclude = [{patterns}]")).run(&[]);
    run("'vendor/', '!vendor/keep.cmake'")
        .exits(0)
        .says("condlint.toml:1:23: `!vendor/keep.cmake` has no effect");
    run("'vendor/', '!keep.cmake'").exits(0).says("has no effect");
    let honoured = run("'vendor/*', '!vendor/keep.cmake'").exits(1).says("Checked 1 file");
    assert!(!honoured.stderr.contains("no effect"));
    project.run(&["--isolated", "--exclude", "!a"]).says("--exclude: `!a` has no effect");
}

#[test]
fn a_configuration_that_is_not_read_is_reported() {
    let project = Scratch::new();
    project.write("sub/a.cmake", "");
    symlink("gone.toml", project.path("condlint.toml")).unwrap();
    project.run(&[]).exits(2).says("condlint.toml: no such file");
    project.write("sub/condlint.toml", "").write("sub/.condlint.toml", "");
    project
        .run(&["sub"])
        .exits(0)
        .says("its `exclude` does not hold")
        .says("sub/condlint.toml: not read");
}

#[test]
fn verbose_says_why_a_walk_left_a_script_out() {
    let project = Scratch::new();
    project.write(".gitignore", "out/\n*.gen.cmake\n").write(".ignore", "b.cmake\n");
    let names = ["cmakelists.txt", "Foo.CMAKE", "MAKEFILE", "a.gen.cmake", "b.cmake"];
    for name in names.iter().chain(&["out/c.cmake", "node_modules/d.cmake"]) {
        project.write(name, BUGGY);
    }
    symlink("out", project.path("linked")).unwrap();
    let mut ran = project.run(&["--verbose"]).exits(0);
    for name in names.iter().chain(&["out", "node_modules", "linked"]) {
        ran = ran.says(&format!("skipped {name}: "));
    }
}

#[test]
fn special_files_with_the_names_of_ignore_files_do_not_hang_a_run() {
    let project = Scratch::new();
    project.write(
        "sub/CMakeLists.txt",
        format!("option(WITH_DOCS x ON)\nif(WITH_DOSC)\nendif()\n{BUGGY}"),
    );
    project.write(".git/info/keep", "");
    project.shell("mkfifo .gitignore .ignore sub/.gitignore .git/info/exclude .git/index").exits(0);
    project.run(&[]).exits(1);
    project.run(&["sub"]).exits(1);
}

#[test]
#[ignore = "needs git"]
fn a_script_that_git_tracks_is_checked_although_a_pattern_matches_it() {
    for (init, version) in [("", 2), ("", 4), ("--object-format=sha256", 2)] {
        let project = Scratch::new();
        project.write(".gitignore", "*.cmake\nout/\n").write("flat.cmake", FLAT);
        for name in ["a.cmake", "loose.cmake", "out/CMakeLists.txt", "out/new/CMakeLists.txt"] {
            project.write(name, BUGGY);
        }
        let add = "git add -f a.cmake out/CMakeLists.txt; git add -fN flat.cmake";
        project
            .shell(&format!(
                "git init -q {init}; {add}; git update-index --index-version {version}"
            ))
            .exits(0);
        assert_eq!(project.places(&[]), ["a.cmake:1", "out/CMakeLists.txt:1"]);
        project.run(&["format", "--check", "-v"]).exits(0).says("flat.cmake: git ignores it");
        project.run(&["format", "--check", "flat.cmake"]).exits(1);
    }
}

#[test]
fn the_hooks_leave_the_choice_of_files_to_the_program() {
    let hooks =
        std::fs::read_to_string(crate::support::checkout(".pre-commit-hooks.yaml")).unwrap();
    assert!(!hooks.contains("files:") && !hooks.contains("types:"));
    let project = Scratch::new();
    project.write("logo.png", b"\x89PNG\0\xFF").write("notes.txt", BUGGY).write("a.cmake", BUGGY);
    assert_eq!(project.places(&["logo.png", "notes.txt", "a.cmake"]), ["a.cmake:1"]);
}
