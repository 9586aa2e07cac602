//! Comments that silence findings.

use super::{ENV_RULE, NONE};
use crate::support::Scratch;

/// The findings as `line fault`.
fn lint(name: &str, script: &str, flags: &[&str]) -> Vec<String> {
    let project = Scratch::new();
    let rows =
        project.write(name, script).run(&[flags, &["--output-format", "json"]].concat()).rows();
    let fault = |row: &serde_json::Value| {
        row["rule"].as_str().unwrap().split('/').nth(1).unwrap().to_owned()
    };
    rows.iter().map(|row| format!("{} {}", row["line"], fault(row))).collect()
}

fn cmake(script: &str) -> Vec<String> {
    lint("a.cmake", &script.replace("RULE", ENV_RULE), &[])
}

#[test]
fn ignore_covers_its_own_line_or_the_next_code() {
    assert_eq!(
        cmake("if(ENV{A}) # condlint: ignore[RULE]\nelseif(ENV{B})\nendif()\n"),
        ["2 env-always-false"]
    );
    assert_eq!(
        cmake("# condlint: ignore[RULE] on purpose\n# More.\n\nif(ENV{A})\nendif()\n"),
        NONE
    );
    assert_eq!(cmake("#condlint:ignore[env-always-false]\nif(ENV{A})\nendif()\n"), NONE);
    assert_eq!(cmake("if(ENV{A}) # Legacy. # condlint: ignore[RULE]\nendif()\n"), NONE);
}

#[test]
fn ignore_covers_a_condition_of_several_lines() {
    let script =
        "# condlint: ignore[RULE]\nif(A OR\n   ENV{B})\n  if(ENV{C})\n  endif()\nendif()\n";
    assert_eq!(cmake(script), ["4 env-always-false"]);
}

#[test]
fn ignore_file_and_regions() {
    assert_eq!(cmake("if(ENV{A})\nendif()\n# condlint: ignore-file[RULE]\n"), NONE);
    let region =
        "if(ENV{A})\n# condlint: off\nelseif(ENV{B})\n# condlint: on\nelseif(ENV{C})\nendif()\n";
    assert_eq!(cmake(region), ["1 env-always-false", "5 env-always-false"]);
    assert_eq!(cmake("# condlint: off\nif(ENV{A})\nendif()\n"), NONE);
}

#[test]
fn every_language_has_suppressions() {
    let make = "ifdef A\n# condlint: ignore[make/tab-prefixed-directive]\n\tendif\n";
    assert_eq!(lint("Makefile", make, &[]), NONE);
    let tcl = "if {$a = 1} {puts a}";
    assert_ne!(lint("a.tcl", tcl, &[]), NONE);
    assert_eq!(lint("a.tcl", &format!("{tcl} ;# condlint: ignore[tcl]\n"), &[]), NONE);
}

#[test]
fn text_in_a_string_suppresses_nothing() {
    let script = "message(\"\n# condlint: ignore-file[RULE]\n\")\nif(ENV{A})\nendif()\n";
    assert_eq!(cmake(script), ["4 env-always-false"]);
}

#[test]
fn a_suppressed_finding_is_not_fixed() {
    let project = Scratch::new();
    project.write("a.cmake", format!("if(ENV{{A}}) # condlint: ignore[{ENV_RULE}]\nendif()\n"));
    project.run(&["--diff", "--unsafe-fixes"]).exits(0);
}

#[test]
fn an_idle_suppression_is_reported_if_its_rule_ran() {
    let idle = format!("# condlint: ignore[{ENV_RULE}]\nmessage(a)\n");
    assert_eq!(cmake(&idle), ["1 unused-suppression"]);
    assert_eq!(lint("a.cmake", &idle, &["--ignore", ENV_RULE]), NONE);
    assert_eq!(cmake("# condlint: ignore-file[all]\n"), ["1 unused-suppression"]);
    assert_eq!(cmake("# condlint: ignore-file[make/syntax-error]\n"), ["1 unused-suppression"]);
    assert_eq!(cmake("message(a) # condlint: ignore[RULE, unused-suppression]\n"), NONE);
}

#[test]
fn a_wrong_suppression_is_reported_and_silences_nothing() {
    for comment in
        ["ignore", "ignore[]", "ignore[cmake/nope]", "ignor[RULE]", "disable=x", "off[RULE]"]
    {
        let found = cmake(&format!("# condlint: {comment}\nif(ENV{{A}})\nendif()\n"));
        assert_eq!(found, ["1 unknown-suppression", "2 env-always-false"], "{comment}");
    }
    assert_eq!(
        cmake("# condlint: the linter that we use\n# Say condlint: off to stop it.\n"),
        NONE
    );
}

#[test]
fn a_comment_in_another_linters_manner_is_reported() {
    for comment in [
        " disable=RULE",
        " ignore[RULE]",
        ": noqa: RULE",
        "-disable-next-line RULE",
        ": NOLINT RULE",
    ] {
        let found = cmake(&format!("# condlint{comment}\nif(ENV{{A}})\nendif()\n"));
        assert_eq!(found, ["1 unknown-suppression", "2 env-always-false"], "{comment}");
    }
    assert_eq!(cmake("# condlint ignores templates.\n# condlint.toml is above.\n"), NONE);
}

#[test]
fn an_idle_suppression_does_not_fail_the_run() {
    let project = Scratch::new();
    project.write("a.cmake", format!("# condlint: ignore[{ENV_RULE}]\nmessage(a)\n"));
    project.run(&[]).exits(0).says("1 note");
}

#[test]
fn a_slip_that_is_said_once_is_silenced_and_mended_place_by_place() {
    let test = "if(EXISTS config_path)\nendif()\n";
    let silenced = format!("# condlint: ignore[unexpanded-variable]\n{test}");
    let script = |first: &str, second: &str| format!("set(config_path /a)\n{first}{second}");
    assert_eq!(cmake(&script(test, test)), ["2 unexpanded-variable"]);
    assert_eq!(cmake(&script(&silenced, test)), ["5 unexpanded-variable"]);
    let project = Scratch::new();
    project.write("a.cmake", script(test, &silenced)).run(&["--fix", "--unsafe-fixes"]).exits(0);
    assert!(project.read("a.cmake").ends_with(silenced.as_bytes()));
}
