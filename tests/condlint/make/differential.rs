//! Holds verdicts, the formatter and the safe fixes against the real make, on generated scripts.

use std::collections::{BTreeMap, BTreeSet};

use super::generator::{Generator, Outside};
use crate::support::{Ran, Scratch, seeds};

const FILE: &str = "case.mk";

/// One run under each make.
fn make(scratch: &Scratch, outside: &Outside) -> Vec<Ran> {
    scratch.write("other.mk", &outside.included);
    let run = |program: &String| {
        let mut command = scratch.command(program);
        command.env_clear().env("PATH", std::env::var_os("PATH").unwrap());
        command
            .envs(outside.environment.clone())
            .args(["-rRn", "-f", FILE])
            .args(&outside.arguments);
        Ran::of(&mut command, b"")
    };
    super::makes().iter().map(run).collect()
}

/// The values that each line's condition took.
fn observe<'a>(script: &str, runs: &'a [Ran]) -> BTreeMap<u64, BTreeSet<&'a str>> {
    let mut seen: BTreeMap<u64, BTreeSet<&str>> = BTreeMap::new();
    let reports = runs.iter().flat_map(|ran| ran.stdout.lines());
    for (line, value) in reports.filter_map(|report| report.strip_prefix('@')?.split_once(' ')) {
        let line = line.parse().unwrap();
        if value == "true" || owns_its_else(script, line) {
            seen.entry(line).or_default().insert(value);
        }
    }
    seen
}

/// Whether the branches that report a test as false are sure to be its own. Past a directive with a
/// tab, which make may take for a recipe line, they can belong to another conditional.
fn owns_its_else(script: &str, line: u64) -> bool {
    let end = script.rfind(&format!("@{line} false")).unwrap();
    let is_tabbed =
        |text: &str| ["\tif", "\telse", "\tendif"].iter().any(|it| text.starts_with(it));
    !script[..end].lines().skip(line as usize).any(is_tabbed)
}

/// Holds one `fold` against the runs, and gives the counts of conditions decided and seen.
fn compare(scratch: &Scratch, script: &str, flags: &[&str], runs: &[Ran]) -> (usize, usize) {
    let rows = scratch.run(&[&["fold", "--output-format", "json", FILE], flags].concat()).rows();
    let seen = observe(script, runs);
    let mut decided = 0;
    for (line, values) in &seen {
        // A call has a row only when it is constant, and the reporting one starts its line.
        let is_call = script.lines().nth(*line as usize - 1).unwrap().starts_with('$');
        let row = rows.iter().find(|row| row["line"] == *line && (!is_call || row["column"] == 3));
        let verdict = row.map_or(is_call.then_some("unknown"), |row| row["verdict"].as_str());
        if verdict != Some("unknown") {
            let really: Vec<&str> = values.iter().copied().collect();
            assert_eq!(really, [verdict.unwrap_or("no row")], "line {line}, {flags:?}:\n{script}");
            decided += 1;
        }
    }
    (decided, seen.len())
}

#[test]
#[ignore = "needs make"]
fn verdicts_hold_in_real_runs() {
    let (mut closed, mut open) = (Vec::new(), Vec::new());
    for seed in seeds() {
        let is_untidy = seed % 3 == 0;
        let mut generator = Generator::new(seed, is_untidy);
        let (scratch, script) = (Scratch::new(), generator.script());
        scratch.write(FILE, &script);
        let mut runs = make(&scratch, &Outside::default());
        let counts = compare(&scratch, &script, &["--closed"], &runs);
        closed.extend((!is_untidy && !script.contains("include")).then_some(counts));

        let mut given = generator.outside();
        given.environment.clear();
        given.arguments.retain(|argument| argument != "-e");
        let defines: Vec<&str> = given.arguments.iter().flat_map(|it| ["-D", it]).collect();
        let given_runs = make(&scratch, &given);
        compare(&scratch, &script, &defines, &given_runs);
        compare(&scratch, &script, &[&defines[..], &["--closed"]].concat(), &given_runs);

        runs.extend(given_runs);
        runs.extend((0..5).flat_map(|_| make(&scratch, &generator.outside())));
        open.push(compare(&scratch, &script, &[], &runs));
    }
    let total =
        |counts: &[(usize, usize)]| counts.iter().fold((0, 0), |a, b| (a.0 + b.0, a.1 + b.1));
    let (closed, open) = (total(&closed), total(&open));
    println!("decided: {} of {} closed, {} of {} open", closed.0, closed.1, open.0, open.1);
    // Some of what is generated is unknown by design, such as a `$(sort)` beyond ASCII.
    assert!(closed.0 * 10 >= closed.1 * 9 && open.0 * 10 >= open.1);
}

#[test]
#[ignore = "needs make"]
fn formatting_and_safe_fixes_keep_what_make_does() {
    let mut changed = 0;
    for seed in seeds() {
        let mut generator = Generator::new(seed, true);
        let (scratch, script) = (Scratch::new(), generator.script());
        let outsides = [Outside::default(), generator.outside(), generator.outside()];
        let behaviour = || {
            let runs = outsides.iter().flat_map(|outside| make(&scratch, outside));
            runs.map(|ran| (ran.code, ran.stdout)).collect::<Vec<_>>()
        };
        scratch.write(FILE, &script);
        let before = behaviour();
        for command in [&["format"][..], &["--fix", "--no-format"], &["--fix"]] {
            scratch.write(FILE, &script);
            let ran = scratch.run(&[command, &[FILE]].concat());
            assert!(!ran.stderr.contains("left alone"), "{}\n{script}", ran.stderr);
            let once = scratch.read(FILE);
            if once == script.as_bytes() {
                continue;
            }
            changed += 1;
            assert_eq!(behaviour(), before, "{command:?} changed the meaning of:\n{script}");
            scratch.run(&[command, &[FILE]].concat());
            assert!(scratch.read(FILE) == once, "{command:?} is not stable on:\n{script}");
        }
    }
    println!("{changed} rewrites compared");
    assert!(changed >= seeds().count());
}
