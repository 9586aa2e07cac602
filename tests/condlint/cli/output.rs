//! The output formats.

use serde_json::{Value, json};

use super::{BUGGY, ENV_RULE, TABBED};
use crate::support::{Ran, Scratch};

const FORMATS: [&str; 7] = ["full", "concise", "json", "github", "gitlab", "sarif", "junit"];

fn output(project: &Scratch, format: &str) -> Ran {
    project.run(&["--output-format", format])
}

/// A name and a script that try to drive a terminal, forge an annotation and break out of XML.
fn hostile() -> Scratch {
    let payload = "\u{1b}[2J\u{7}\u{9b}0m\u{202e}\u{7f}##[error]<&%0A";
    let project = Scratch::new();
    let script = format!(
        "if(ENV{{A}} OR \"{payload}\r::error::x\n::error::y\") # condlint: ignore[{}]\nendif()\n",
        payload.replace(']', "")
    );
    let name = if cfg!(unix) {
        format!("::error::{payload}\n::error::z,.cmake")
    } else {
        "a.cmake".into()
    };
    project.write(name, script);
    project
}

#[test]
fn json_has_places_in_characters_and_edits_that_mend() {
    let project = Scratch::new();
    project.write("a.cmake", "if(\"\u{e9}\u{1F600}\" STREQUAL A OR ENV{CI})\nendif()\n");
    let row =
        project.run(&["--output-format", "json", "--select", ENV_RULE]).exits(1).rows().remove(0);
    let expected = json!({
        "path": "a.cmake", "line": 1, "column": 23, "end_line": 1, "end_column": 30, "rule": ENV_RULE,
    });
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(&row[key], value, "{key}");
    }
    assert_eq!(row["fix"]["applicability"], "unsafe");
    assert_eq!(row["fix"]["edits"][0]["column"], 23);
    assert!(row["fix"]["edits"][0]["text"].as_str().unwrap().starts_with("DEFINED "));
    assert_eq!(output(&Scratch::new(), "json").exits(0).stdout, "[]\n");
}

#[test]
fn concise_and_github_take_one_line_for_a_finding() {
    let project = Scratch::new();
    project.write("a,b.cmake", BUGGY);
    let concise = output(&project, "concise").stdout;
    assert!(concise.starts_with("a,b.cmake:1:4: warning: "), "{concise}");
    assert!(concise.ends_with(&format!(" [{ENV_RULE}]\n")), "{concise}");
    let github = output(&project, "github").stdout;
    let start = format!(
        "::warning title={ENV_RULE},file=a%2Cb.cmake,line=1,endLine=1,col=4,endColumn=11::"
    );
    assert!(github.starts_with(&start) && github.lines().count() == 1, "{github}");
}

#[test]
fn gitlab_fingerprints_are_unique_and_survive_a_move() {
    let project = Scratch::new();
    let rows = |script: String| output(project.write("a.cmake", script), "gitlab").rows();
    let (before, after) = (rows(BUGGY.repeat(2)), rows(format!("\n\n{}", BUGGY.repeat(2))));
    assert_ne!(before[0]["fingerprint"], before[1]["fingerprint"]);
    assert_eq!(before[1]["fingerprint"], after[1]["fingerprint"]);
    assert_eq!(
        after[1]["location"],
        json!({ "path": "a.cmake", "lines": { "begin": 5, "end": 5 } })
    );
    assert_eq!(
        (&after[1]["check_name"], &after[1]["severity"]),
        (&json!(ENV_RULE), &json!("major"))
    );
}

#[test]
fn sarif_has_help_fixes_and_failures() {
    let project = Scratch::new();
    project.write("a b.cmake", BUGGY).write("wide.cmake", b"\xFF\xFEa\0");
    let log: Value = serde_json::from_str(&output(&project, "sarif").exits(2).stdout).unwrap();
    let (run, result) = (&log["runs"][0], &log["runs"][0]["results"][0]);
    assert!(
        run["tool"]["driver"]["rules"][0]["help"]["markdown"].as_str().unwrap().contains("## Why")
    );
    assert_eq!(
        result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"],
        "a%20b.cmake"
    );
    assert_eq!(
        result["fixes"][0]["artifactChanges"][0]["replacements"][0]["deletedRegion"]["startColumn"],
        4
    );
    assert_eq!(run["invocations"][0]["executionSuccessful"], false);
}

#[test]
#[ignore = "needs check-jsonschema, and the schema's path in CONDLINT_TEST_SARIF_SCHEMA"]
fn sarif_fits_the_schema() {
    let mixed = hostile();
    mixed.write("Makefile", TABBED).write("wide.cmake", b"\xFF\xFEa\0");
    for project in [mixed, Scratch::new()] {
        project.write("log.json", output(&project, "sarif").stdout);
        project
            .shell("check-jsonschema --regex-variant nonunicode --schemafile \"$CONDLINT_TEST_SARIF_SCHEMA\" log.json")
            .exits(0);
    }
}

#[test]
#[ignore = "needs xmllint"]
fn junit_is_well_formed_and_its_counts_add_up() {
    let project = hostile();
    project.write("clean.cmake", "").write("wide.cmake", b"\xFF\xFEa\0");
    project.write("report.xml", output(&project, "junit").stdout);
    let claims = "/testsuites/@tests = count(//testcase) and /testsuites/@failures = count(//failure) \
                  and count(//failure) > 0 and count(//error) = 1 and count(//testsuite) = 3";
    let checked = project.shell(&format!("xmllint --xpath '{claims}' report.xml")).exits(0);
    assert_eq!(checked.stdout.trim(), "true");
}

#[test]
fn statistics_count_by_rule() {
    let project = Scratch::new();
    project.write("a.cmake", BUGGY.repeat(2)).write("Makefile", TABBED);
    let table =
        "2  cmake/env-always-false (2 with a fix)\n1  make/tab-prefixed-directive (1 with a fix)\n";
    assert_eq!(project.run(&["--statistics"]).exits(1).stdout, table);
    let rows = project.run(&["--statistics", "--output-format", "json"]).rows();
    assert_eq!(rows[0], json!({ "rule": ENV_RULE, "count": 2, "fixable": 2 }));
    project.run(&["--statistics", "--output-format", "sarif"]).exits(2);
}

#[test]
fn text_from_a_script_stays_inert_in_every_format() {
    let project = hostile();
    let mut runs: Vec<_> =
        FORMATS.iter().map(|format| (*format, output(&project, format).exits(1))).collect();
    for format in ["full", "concise", "json"] {
        runs.push(("fold", project.run(&["fold", "--output-format", format]).exits(0)));
    }
    runs.push(("eval", project.run(&["eval", "--lang", "cmake", "\"\u{1b}[2J\n::error::x\""])));
    runs.push(("missing", project.run(&["\u{1b}[2J\n::error::x"])));
    for (format, ran) in runs {
        let text = ran.stdout + &ran.stderr;
        let is_active = |c: char| c.is_control() && c != '\n' || c == '\u{202e}';
        assert!(!text.contains(is_active) && !text.contains("##["), "{format}: {text}");
        let is_forged = |line: &str| line.trim_start().starts_with("::error::");
        assert!(!text.lines().any(is_forged), "{format}: {text}");
    }
}

#[test]
fn a_long_line_is_cut_to_the_finding() {
    let project = Scratch::new();
    let operands = "\u{e9}A OR ".repeat(2000);
    project.write("a.cmake", format!("if({operands}ENV{{CI}} OR {operands}B)\nendif()\n"));
    let drawn = project.run(&["--select", ENV_RULE]).exits(1).stdout;
    assert!(drawn.len() < 1500 && drawn.contains("a.cmake:1:12004"), "{drawn}");
    let column = |needle: &str| {
        let line = drawn.lines().find(|line| line.contains('│') && line.contains(needle)).unwrap();
        line[..line.find(needle).unwrap()].chars().count()
    };
    assert_eq!(column("ENV{CI}"), column("^^^^^^^"), "{drawn}");
}

#[test]
fn related_places_reach_the_reports() {
    let project = Scratch::new();
    project.write("a.cmake", "if(A)\n  message(a)\nelseif(A)\nendif()\n");
    let related = output(&project, "json").rows()[0]["related"][0].clone();
    assert_eq!((&related["path"], &related["line"]), (&json!("a.cmake"), &json!(1)));
    let log: Value = serde_json::from_str(&output(&project, "sarif").stdout).unwrap();
    let place = &log["runs"][0]["results"][0]["relatedLocations"][0];
    assert_eq!(place["message"]["text"], related["message"]);
    assert_eq!(place["physicalLocation"]["region"]["startLine"], 1);
    assert_eq!(output(&project, "gitlab").rows()[0]["other_locations"][0]["lines"]["begin"], 1);
    for format in ["github", "junit"] {
        assert!(output(&project, format).stdout.contains("a.cmake:1:"), "{format}");
    }
}

#[test]
fn sarif_doubles_the_braces_of_a_message() {
    let project = Scratch::new();
    let log = output(project.write("a.cmake", BUGGY), "sarif").stdout;
    let log: Value = serde_json::from_str(&log).unwrap();
    let message = log["runs"][0]["results"][0]["message"]["text"].as_str().unwrap();
    assert!(message.contains("ENV{{CI}}") && !message.contains("ENV{C"), "{message}");
}
