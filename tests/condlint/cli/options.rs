//! The everyday options and configuration keys that ruff has too.

use super::{BUGGY, ENV_RULE, FLAT, INDENTED, NONE, REPAIRED, TABBED};
use crate::support::Scratch;

#[test]
fn a_configured_baseline_holds_from_any_folder() {
    let project = Scratch::new();
    project.write("condlint.toml", "baseline = \"old.json\"\n");
    project.write("src/a.cmake", BUGGY).write("src/flat.cmake", FLAT);
    project.run(&["--fix"]).exits(2).says("old.json: no such file");
    assert_eq!(project.read("src/flat.cmake"), FLAT.as_bytes());
    project.run(&["--write-baseline", "old.json"]).exits(0).says("Recorded 1 finding");
    project.shell("cd src && $0").exits(0).says("The baseline hides 1.");
    project.write("none.json", r#"{"version": 1, "findings": []}"#);
    project.run(&["--baseline", "none.json"]).exits(1);
}

#[test]
fn fail_on_and_unsafe_fixes_come_from_the_file_unless_a_flag_says_otherwise() {
    let project = Scratch::new();
    project.write("condlint.toml", "fail-on = \"error\"\nunsafe-fixes = true\n");
    project.write("a.cmake", BUGGY).run(&[]).exits(0).says("1 warning");
    project.run(&["--fail-on", "warning"]).exits(1);
    project.run(&["--fix", "--no-unsafe-fixes"]).exits(0);
    assert_eq!(project.read("a.cmake"), BUGGY.as_bytes());
    project.run(&["--fix"]).exits(0);
    assert_eq!(project.read("a.cmake"), REPAIRED.as_bytes());
}

#[test]
fn extend_takes_the_keys_that_the_file_leaves_open() {
    let project = Scratch::new();
    project.write("shared/first.toml", "ignore = [\"make\"]\n[cmake]\nindent = 3\n");
    let base =
        format!("extend = \"first.toml\"\nignore = [\"{ENV_RULE}\"]\nexclude = [\"vendor/\"]\n");
    project.write("shared/base.toml", base);
    project
        .write("app/a.cmake", BUGGY)
        .write("app/vendor/b.cmake", BUGGY)
        .write("app/c.mk", TABBED);
    let with = |keys: &str| {
        project.write("app/condlint.toml", format!("extend = \"../shared/base.toml\"\n{keys}"))
    };
    assert_eq!(with("").places(&[]), NONE);
    let selected = format!("extend-select = [\"{ENV_RULE}\"]\n");
    assert_eq!(with(&selected).places(&[]), ["app/a.cmake:1"]);
    assert_eq!(
        with(&(selected + "exclude = []")).places(&[]),
        ["app/a.cmake:1", "app/vendor/b.cmake:1"]
    );
    let formatted = with("[cmake]\ncommand-case = \"lower\"")
        .pipe(&["format", "--stdin-filename", "app/d.cmake"], FLAT);
    project.write("app/condlint.toml", "extend = \"~/base.toml\"");
    if cfg!(unix) {
        project.shell("HOME=$PWD/shared $0").exits(0);
    }
    assert_eq!(formatted.stdout, INDENTED.replace("  ", "   "));
}

#[test]
fn a_fault_in_a_chain_of_configurations_names_its_file() {
    let project = Scratch::new();
    project.write("condlint.toml", "\nextend = \"ci/base.toml\"\n");
    project.run(&[]).exits(2).says("condlint.toml:2:10: cannot extend ci/base.toml: no such file");
    project.write("ci/base.toml", "extend = \"../condlint.toml\"\n");
    project.run(&[]).exits(2).says("circle: condlint.toml → ci/base.toml → condlint.toml");
    project
        .write("ci/base.toml", "exclude = [\"[a\"]\n")
        .run(&[])
        .exits(2)
        .says("ci/base.toml:1:12: ");
}

#[test]
fn show_files_lists_the_scripts_and_touches_none() {
    let project = Scratch::new();
    project.write("a.cmake", FLAT).write("src/Makefile", TABBED).write("out/b.cmake", BUGGY);
    project.write("config.h.cmake", "#cmakedefine A\n").write(".gitignore", "out/\n");
    assert_eq!(project.run(&["--show-files", "--fix"]).exits(0).stdout, "a.cmake\nsrc/Makefile\n");
    assert_eq!(project.read("a.cmake"), FLAT.as_bytes());
    let all = project.run(&["--show-files", "--no-respect-gitignore"]).stdout;
    assert_eq!(all, "a.cmake\nout/b.cmake\nsrc/Makefile\n");
}

#[test]
fn an_output_file_gets_what_a_pipe_would() {
    let project = Scratch::new();
    project.write("a.cmake", BUGGY);
    let ran = project.run(&["--color", "always", "--output-file", "reports/new/out.txt"]).exits(1);
    assert_eq!(ran.says("Checked 1 file").stdout, "");
    assert_eq!(project.read("reports/new/out.txt"), project.run(&[]).bytes);
    let filtered = project.pipe(&["--fix", "--lang", "cmake", "-o", "out.txt", "-"], BUGGY);
    assert_eq!(filtered.stdout, BUGGY);
    assert!(String::from_utf8(project.read("out.txt")).unwrap().contains(ENV_RULE));
    project.run(&["-o", "a.cmake"]).exits(2).says("a.cmake: not written");
    assert_eq!(project.read("a.cmake"), BUGGY.as_bytes());
    project.run(&["-o", "reports"]).exits(2).says("reports: not written");
}

#[test]
fn exit_zero_hides_findings_and_not_failures() {
    let project = Scratch::new();
    assert!(
        project.write("a.cmake", BUGGY).run(&["--exit-zero"]).exits(0).stdout.contains(ENV_RULE)
    );
    project.run(&["--exit-zero", "a.cmake", "gone.cmake"]).exits(2);
}

#[test]
fn a_run_without_a_script_warns() {
    let project = Scratch::new();
    project.write("notes.txt", "");
    for command in ["check", "format", "fold"] {
        project.run(&[command]).exits(0).says("warning: no CMake, Make or Tcl script was found");
    }
    assert!(!project.write("a.cmake", "").run(&[]).stderr.contains("warning"));
}

#[test]
fn a_near_miss_of_a_command_is_named_and_nothing_is_done() {
    let project = Scratch::new();
    project.write("a.cmake", FLAT);
    project.run(&["fmt", "--check"]).exits(2).says("did you mean `condlint format`?");
    project.run(&["--fix", "chek", "."]).exits(2).says("did you mean `condlint check`?");
    assert_eq!(project.read("a.cmake"), FLAT.as_bytes());
    assert_eq!(project.write("fmt/b.cmake", BUGGY).places(&["fmt"]), ["fmt/b.cmake:1"]);
}

#[test]
fn flags_may_come_before_the_command() {
    let project = Scratch::new();
    project.write("a.cmake", FLAT);
    project
        .run(&["--color", "never", "-j", "1", "format", "--check", "."])
        .exits(1)
        .says("Would reformat 1");
    assert_eq!(project.write("rules/b.cmake", BUGGY).places(&["-q", "rules"]), ["rules/b.cmake:1"]);
}
