//! Small makefiles with what GNU Make 4.3 was recorded to do with them.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::support::{Ran, Scratch, checkout};

#[derive(serde::Deserialize)]
struct Probe {
    src: String,
    #[serde(default)]
    args: Vec<String>,
    #[serde(default)]
    env: BTreeMap<String, String>,
    #[serde(default)]
    files: BTreeMap<String, String>,
    stdout: String,
    #[serde(default)]
    stderr: String,
    rc: i32,
}

fn probes() -> Vec<Probe> {
    serde_json::from_slice(&std::fs::read(checkout("fixtures/make/probes.json")).unwrap()).unwrap()
}

impl Probe {
    fn written(&self, source: &str) -> Scratch {
        let scratch = Scratch::new();
        for (name, text) in &self.files {
            scratch.write(name, text);
        }
        scratch.write("probe.mk", source).write("condlint.toml", "[make]\nversion = \"4.3\"\n");
        scratch
    }

    /// Whether `fold --closed` can stand for the recorded run.
    fn runs_alone(&self) -> bool {
        self.env.is_empty() && self.args.iter().all(|argument| !argument.starts_with('-'))
    }

    fn closed_rows(&self, source: &str) -> Vec<Value> {
        let mut arguments = vec!["fold", "--closed", "--output-format", "json", "probe.mk"];
        arguments.extend(self.args.iter().flat_map(|argument| ["-D", argument]));
        self.written(source).run(&arguments).rows()
    }

    /// The verdict of a probe that prints `T` or `F` from the branches of its only test.
    fn recorded_verdict(&self) -> Option<&'static str> {
        let is_fatal = self.stderr.contains("invalid syntax in conditional");
        match (self.stdout.as_str(), self.rc) {
            _ if !self.src.ends_with("$(info T)\nelse\n$(info F)\nendif\n") => None,
            ("T\n", 0) => Some("true"),
            ("F\n", 0) => Some("false"),
            _ => is_fatal.then_some("error"),
        }
    }
}

#[test]
fn conditions_get_the_recorded_verdict() {
    let mut count = 0;
    for probe in probes().iter().filter(|probe| probe.runs_alone()) {
        let Some(recorded) = probe.recorded_verdict() else { continue };
        let reads_built_in = probe.src.contains("CC") || probe.src.contains("@D");
        let expected = if reads_built_in { "unknown" } else { recorded };
        assert_eq!(probe.closed_rows(&probe.src)[0]["verdict"], expected, "{}", probe.src);
        count += 1;
    }
    assert!(count > 80, "{count}");
}

/// A probe that ends by printing a value gets a test of that value in place of the printing.
#[test]
fn values_are_the_recorded_ones() {
    let mut count = 0;
    for probe in probes().iter().filter(|probe| probe.runs_alone() && probe.rc == 0) {
        let Some((head, last)) = probe.src.trim_end().rsplit_once("\n$(info [") else { continue };
        let is_only_output = probe.stdout.ends_with("]\n") && !head.contains("$(info");
        if !is_only_output || last.contains('\n') || probe.src.contains("include") {
            continue;
        }
        let printed = probe.stdout.trim_end().replace('$', "$$").replace('\n', "$(newline)");
        let expression = last.strip_suffix(')').unwrap();
        let source = format!(
            "{head}\ndefine newline\n\n\nendef\ndefine printed\n{printed}\nendef\n\
             ifeq ($(printed),[{expression})\nendif\n"
        );
        let is_unknowable = head.contains("!=") || head.contains(".POSIX");
        let expected = if is_unknowable { "unknown" } else { "true" };
        assert_eq!(probe.closed_rows(&source).last().unwrap()["verdict"], expected, "{source}");
        count += 1;
    }
    assert!(count > 70, "{count}");
}

#[test]
fn what_make_reads_is_no_syntax_error_and_what_it_cannot_read_is_reported() {
    const COMPLAINTS: [&str; 9] = [
        "missing separator",
        "missing 'endif'",
        "missing 'endef'",
        "extraneous",
        "invalid syntax",
        "only one 'else'",
        "commences before first target",
        "empty variable name",
        "insufficient number",
    ];
    /// These fail only by what a variable expands to, or by a `define` in a skipped `define`.
    const BEYOND_US: [&str; 4] = [
        "all:\n\t@echo r\n$(E)\n\t@echo s\n",
        "ifeq (a,b)\ndefine X\ndefine Y\nendef\nendif\nendef\nendif\n$(info ok)\n",
        ".RECIPEPREFIX +=\nall:\n @echo r\n",
        ".RECIPEPREFIX := $(E)\nall:\n @echo r\n",
    ];
    let mut missed = Vec::new();
    for probe in probes() {
        let rows = probe.written(&probe.src).run(&["--output-format", "json", "probe.mk"]).rows();
        if probe.rc == 0 {
            assert!(rows.iter().all(|row| row["rule"] != "make/syntax-error"), "{}", probe.src);
        }
        let complains = COMPLAINTS.iter().any(|complaint| probe.stderr.contains(complaint));
        if complains && rows.iter().all(|row| row["severity"] == "note") {
            missed.push(probe.src);
        }
    }
    assert_eq!(missed, BEYOND_US);
}

#[test]
#[ignore = "needs make"]
fn formatting_keeps_what_make_does() {
    let mut changed = 0;
    for probe in probes() {
        let scratch = probe.written(&probe.src);
        let run = |program: &String| {
            let mut command = scratch.command(program);
            command.env_clear().env("PATH", std::env::var_os("PATH").unwrap()).envs(&probe.env);
            let ran = Ran::of(command.args(["-f", "probe.mk"]).args(&probe.args), b"");
            (ran.code, ran.stdout)
        };
        let make = || super::makes().iter().map(run).collect::<Vec<_>>();
        let before = make();
        scratch.run(&["--fix", "probe.mk"]);
        if scratch.read("probe.mk") != probe.src.as_bytes() {
            assert_eq!(make(), before, "{}", probe.src);
            changed += 1;
        }
    }
    assert!(changed > 100, "{changed}");
}
