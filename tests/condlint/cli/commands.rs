//! `fold`, `eval`, and the commands that describe the program.

use serde_json::json;

use super::ENV_RULE;
use crate::support::Scratch;

const SWITCH: &str = "set(FAST OFF)\nif(FAST)\n  message(a)\nelseif(MODE)\n  message(b)\nendif()\n";

#[test]
fn fold_gives_rows_for_a_configuration() {
    let project = Scratch::new();
    project.write("a.cmake", SWITCH);
    let rows = project.run(&["fold", "--output-format", "json"]).exits(0).rows();
    let first = json!({ "path": "a.cmake", "line": 2, "column": 1, "condition": "FAST", "verdict": "false" });
    assert_eq!((&rows[0], &rows[1]["verdict"]), (&first, &json!("unknown")));
    let last = |flags: &[&str]| {
        let ran = project.run(&[&["fold", "--output-format", "concise"], flags].concat());
        ran.stdout.lines().last().unwrap().to_owned()
    };
    assert_eq!(last(&["--closed"]), "a.cmake:4:1: false: MODE");
    assert_eq!(last(&["--closed", "-DMODE:BOOL=ON"]), "a.cmake:4:1: true: MODE");
    project.run(&["fold", "-D", "MODE"]).exits(2).says("NAME=VALUE");
}

#[test]
fn fold_shows_reasons_and_dims_dead_lines() {
    let project = Scratch::new();
    project.write("a.cmake", SWITCH);
    let plain = project.run(&["fold"]).says("2 conditions in 1 file: 1 false, 1 unknown.").stdout;
    assert!(plain.contains("false │ if(FAST)") && plain.contains("(line 1)"), "{plain}");
    assert!(plain.contains("dead │   message(a)") && !plain.contains("message(b)"), "{plain}");
    assert!(project.run(&["fold", "--color", "always"]).stdout.contains("\u{1b}[2m  message(a)"));
}

#[test]
fn eval_ends_with_the_verdict() {
    let project = Scratch::new();
    let cases = [
        ("cmake", "V=1.10", "V VERSION_LESS 1.9", "false"),
        ("make", "MODE=on ", "ifeq ($(MODE),on)", "false"),
        ("tcl", "n=0x10", "-1 < $n && $n == 16", "true"),
    ];
    for (language, define, condition, verdict) in cases {
        let arguments = ["eval", "--lang", language, "-D", define, condition];
        let steps = project.run(&arguments).exits(0).stdout;
        assert!(steps.lines().count() > 2 && steps.ends_with(&format!("\n{verdict}\n")), "{steps}");
        let json = project.run(&[&arguments[..], &["--output-format", "json"]].concat()).stdout;
        assert_eq!(serde_json::from_str::<serde_json::Value>(&json).unwrap()["verdict"], verdict);
    }
    assert!(project.run(&["eval", "--lang", "cmake", "1 2"]).exits(1).stdout.ends_with("error\n"));
    let pasted = project.run(&["eval", "--lang", "cmake", "if (1 AND (2))"]).exits(0);
    assert!(pasted.stdout.ends_with("true\n"));
    project.run(&["eval", "--lang", "cmake", "\"open"]).exits(2).says("cannot read the condition");
}

#[test]
fn a_misspelt_rule_gets_a_suggestion() {
    let project = Scratch::new();
    let suggestion = format!("did you mean `{ENV_RULE}`?");
    for name in ["cmake/env-allways-false", "env-always-fals", "cmake/env-"] {
        project.run(&["--select", name]).exits(2).says(&suggestion);
    }
    project.run(&["explain", "cmake/env-always-flase"]).exits(2).says(&suggestion);
    assert!(project.run(&["explain", ENV_RULE]).exits(0).stdout.contains("## Why"));
}

#[test]
fn completions_and_the_man_page_know_the_flags() {
    let project = Scratch::new();
    for shell in ["bash", "zsh", "fish"] {
        assert!(project.run(&["completions", shell]).exits(0).stdout.contains("unsafe-fixes"));
    }
    let page = project.run(&["man"]).exits(0).stdout;
    assert!(page.contains(".TH condlint 1") && page.contains(r"\-\-unsafe\-fixes"), "{page}");
    assert!(page.contains(r"\-\-closed"), "{page}");
}
