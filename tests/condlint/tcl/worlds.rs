//! `fold` under `--platform`, what an unknown waits for, and `--why`.

use serde_json::{Value, json};

use crate::support::Scratch;

const SCRIPT: &str = r#"set suffix so
if {$tcl_platform(platform) eq "windows"} {
    set suffix dll
} elseif {[file exists $folder] && $suffix eq "so"} {
    set suffix $other
}
proc open_it {} {
    global tcl_platform
    log start
    set wanted [string tolower $::viewer]
    if {$tcl_platform(os) eq "Darwin" || $wanted eq "open"} {}
}
"#;

fn column(script: &str, flags: &[&str], key: &str) -> Value {
    let scratch = Scratch::new();
    scratch.write("a.tcl", script);
    let rows = scratch.run(&[&["fold", "--output-format", "json"], flags].concat()).exits(0).rows();
    rows.iter().map(|row| row[key].clone()).collect()
}

#[test]
fn a_platform_gives_tcl_platform() {
    let verdicts = |script, flags: &[&str]| column(script, flags, "verdict");
    assert_eq!(verdicts(SCRIPT, &[]), json!(["unknown", "unknown", "unknown"]));
    assert_eq!(verdicts(SCRIPT, &["--platform=macos-clang"]), json!(["false", "unknown", "true"]));
    assert_eq!(
        verdicts(SCRIPT, &["--platform=windows-msvc"]),
        json!(["true", "unreachable", "unknown"])
    );
    assert_eq!(verdicts(SCRIPT, &["--platform=linux-gcc", "-Dtcl_platform(os)=Darwin"])[2], "true");
    let pretends =
        "proc pretend {} {set ::tcl_platform(os) X}\npretend\nif {$tcl_platform(os) eq {X}} {}\n";
    assert_eq!(verdicts(pretends, &["--platform=linux-gcc"]), json!(["unknown"]));
}

#[test]
fn an_unknown_names_what_it_waits_for() {
    let waits = column(SCRIPT, &["--platform=linux-gcc"], "waits_for");
    assert_eq!((&waits[1], &waits[2]), (&json!(["[file exists $folder]"]), &json!(["::viewer"])));
}

#[test]
fn why_says_which_assignments_run() {
    let runs = |platform| column(SCRIPT, &["--why", "suffix", platform], "runs");
    assert_eq!(runs("--platform=windows-msvc"), json!([true, true, false]));
    assert_eq!(runs("--platform=linux-gcc"), json!([true, false, null]));
}
