//! Runs generated scripts through tclsh, and compares what happened with what `fold` said.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::expressions::{Expressions, TEXTS};
use super::programs::{OUTSIDE, Program};
use super::{interpreters, run_in};
use crate::support::{Ran, Scratch, seeds};

/// The verdict of each condition of case.tcl, by line.
fn verdicts(scratch: &Scratch, flags: &[&str]) -> BTreeMap<u64, String> {
    let ran = scratch.run(&[&["fold", "--output-format", "json", "case.tcl"], flags].concat());
    let entry = |row: &serde_json::Value| {
        (row["line"].as_u64().unwrap(), row["verdict"].as_str().unwrap().to_owned())
    };
    ran.rows().iter().map(entry).collect()
}

/// `true` and `false` do not promise that an operand whose value is unknown raises no error.
fn contradicts(verdict: &str, outcome: &str) -> bool {
    !matches!((verdict, outcome), ("unknown", _) | ("true" | "false", "error"))
        && verdict != outcome
}

/// The flag that names the version of an interpreter.
fn version_flag(tclsh: &str, scratch: &Scratch) -> String {
    format!("--tcl-version={}", run_in(tclsh, scratch, "puts -nonewline $tcl_version").stdout)
}

fn run(tclsh: &str, scratch: &Scratch, values: [&str; 2]) -> Ran {
    let [p, q] = OUTSIDE;
    run_in(
        tclsh,
        scratch,
        &format!("set {p} {{{}}}; set {q} {{{}}}; source case.tcl", values[0], values[1]),
    )
}

/// The outcomes that each condition had, by line.
fn observe(ran: &Ran) -> BTreeMap<u64, BTreeSet<&str>> {
    let reports = ran.stdout.lines().filter_map(|line| line.strip_prefix('@')?.split_once(' '));
    let (mut reports, mut seen) = (reports.peekable(), BTreeMap::<_, BTreeSet<_>>::new());
    while let Some((line, outcome)) = reports.next() {
        let result = reports.next_if(|next| outcome == "error" && next.0 == line);
        seen.entry(line.parse().unwrap())
            .or_default()
            .insert(result.map_or(outcome, |next| next.1));
    }
    seen
}

#[test]
#[ignore = "needs tclsh"]
fn values_are_those_of_tclsh() {
    interpreters().iter().for_each(|tclsh| compare_values(tclsh));
}

fn compare_values(tclsh: &str) {
    let (scratch, mut faults) = (Scratch::new(), Vec::new());
    let (version, mut total, mut decided) = (version_flag(tclsh, &scratch), 0, 0);
    for seed in seeds() {
        let mut random = Expressions { rng: Rng::with_seed(seed), variables: &[] };
        let command = |index: usize| match index % 3 {
            0 => random.command(1),
            depth => format!("expr {{{}}}", random.expression(depth + 1)),
        };
        let commands: Vec<_> = (0..100).map(command).collect();
        let show = |command| format!("puts [list [catch {{{command}}} value] $value]\n");
        let ran = run_in(tclsh, &scratch, &commands.iter().map(show).collect::<String>()).exits(0);
        let (mut script, mut expected) = (String::new(), Vec::new());
        let mut results = ran.stdout.lines().filter(|line| line.starts_with(['0', '1']));
        for command in &commands {
            let value = results.next().unwrap().strip_prefix("0 ");
            let word = value.unwrap_or("{}");
            script += &format!("catch {{if {{[string equal [{command}] {word}]}} {{}}}}\n");
            expected.push(if value.is_some() { "true" } else { "error" });
        }
        scratch.write("case.tcl", &script);
        for flags in [&[version.as_str()][..], &[]] {
            let found = verdicts(&scratch, flags).into_values();
            for ((verdict, expected), line) in found.zip(&expected).zip(script.lines()) {
                if contradicts(&verdict, expected) {
                    faults.push(format!("{flags:?}: {verdict}, but really {expected}: {line}"));
                }
                total += 1;
                decided += usize::from(verdict == *expected);
            }
        }
    }
    println!("{decided} of {total} values decided");
    assert!(faults.is_empty(), "{tclsh}: {}", faults.join("\n"));
    assert!(decided * 100 >= total * 80);
}

#[test]
#[ignore = "needs tclsh"]
fn verdicts_hold_in_real_runs() {
    interpreters().iter().for_each(|tclsh| compare_verdicts(tclsh));
}

fn compare_verdicts(tclsh: &str) {
    let (scratch, mut faults) = (Scratch::new(), Vec::new());
    let (version, mut total, mut decided) = (version_flag(tclsh, &scratch), 0, [0, 0]);
    for seed in seeds() {
        let (script, mut rng) = (Program::generate(seed), Rng::with_seed(seed));
        scratch.write("case.tcl", &script);
        let open = verdicts(&scratch, &[]);
        for _ in 0..3 {
            let values = OUTSIDE.map(|_| rng.choice(TEXTS).unwrap());
            let [p, q] = [0, 1].map(|index| format!("-D{}={}", OUTSIDE[index], values[index]));
            let closed = verdicts(&scratch, &["--closed", &version, &p, &q]);
            for (line, outcomes) in observe(&run(tclsh, &scratch, values)) {
                total += 1;
                for (world, verdict) in [&open[&line], &closed[&line]].into_iter().enumerate() {
                    decided[world] += usize::from(verdict != "unknown");
                    if outcomes.iter().any(|outcome| contradicts(verdict, outcome)) {
                        let place = format!("seed {seed}, {p} {q}, line {line}");
                        faults
                            .push(format!("{place}: {verdict}, but really {outcomes:?}\n{script}"));
                    }
                }
            }
        }
    }
    println!(
        "of {total} conditions, {} decided when open and {} when closed",
        decided[0], decided[1]
    );
    let headlines: Vec<_> = faults.iter().filter_map(|fault| fault.lines().next()).collect();
    assert!(faults.is_empty(), "{tclsh}: {}\n\n{}", headlines.join("\n"), faults[0]);
    assert!(decided[0] * 100 >= total * 20 && decided[1] > decided[0]);
}

#[test]
#[ignore = "needs tclsh"]
fn formatting_and_safe_fixes_keep_the_output() {
    interpreters().iter().for_each(|tclsh| compare_output(tclsh));
}

fn compare_output(tclsh: &str) {
    let scratch = Scratch::new();
    for seed in seeds() {
        let (script, mut rng) = (Program::generate(seed), Rng::with_seed(seed));
        let values = OUTSIDE.map(|_| rng.choice(TEXTS).unwrap());
        scratch.write("case.tcl", &script);
        let before = run(tclsh, &scratch, values);
        let fixed = scratch.run(&["--fix", "--select", "all"]);
        assert_ne!(fixed.code, 2, "seed {seed}: {}\n{script}", fixed.stderr);
        assert_ne!(scratch.read("case.tcl"), script.as_bytes(), "seed {seed}");
        let after = run(tclsh, &scratch, values);
        assert_eq!((before.code, before.stdout), (after.code, after.stdout), "seed {seed}");
        assert_eq!(scratch.run(&["--diff", "--select", "all"]).stdout, "", "seed {seed}");
    }
}
