//! Runs generated scripts through cmake, and compares what happened with what `fold` said.

use std::collections::{BTreeMap, BTreeSet};

use super::generator::{Generator, OUTSIDE, VALUES};
use super::{cmakes, verdicts};
use crate::support::{Ran, Scratch, seeds};

fn run(scratch: &Scratch, cmake: &str, defines: &[String]) -> Ran {
    Ran::of(scratch.command(cmake).args(defines).args(["-P", "case.cmake"]), b"")
}

/// The outcomes that each condition had, by line.
fn observe(ran: &Ran) -> BTreeMap<u64, BTreeSet<&str>> {
    let mut seen = BTreeMap::<_, BTreeSet<_>>::new();
    for report in ran.stdout.split('@').skip(1) {
        let mut words = report.split_whitespace();
        seen.entry(words.next().unwrap().parse().unwrap())
            .or_default()
            .insert(words.next().unwrap());
    }
    let failure = ran
        .stderr
        .split_once("CMake Error at case.cmake:")
        .and_then(|(_, rest)| rest.split_once(' '));
    if let Some((line, _)) = failure.filter(|(_, rest)| {
        ["(if)", "(IF)", "(elseif)", "(while)"].iter().any(|command| rest.starts_with(command))
    }) {
        seen.entry(line.parse().unwrap()).or_default().insert("error");
    }
    seen
}

#[test]
#[ignore = "needs cmake"]
fn verdicts_hold_in_real_runs() {
    let (scratch, mut faults) = (Scratch::new(), Vec::new());
    let (mut steady, mut decided, mut errors, mut open_verdicts) = (0, 0, 0, 0);
    for seed in seeds() {
        let script = Generator::script(seed);
        scratch.write("case.cmake", &script);
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut outside = || -> Vec<_> {
            OUTSIDE
                .iter()
                .chain(&["va"])
                .map(|name| format!("-D{name}={}", rng.choice(VALUES).unwrap().trim()))
                .collect()
        };
        let open = verdicts(&scratch, &["case.cmake"]);
        for defines in [Vec::new(), outside(), outside()] {
            let closed = verdicts(
                &scratch,
                &[vec!["--closed", "case.cmake"], defines.iter().map(String::as_str).collect()]
                    .concat(),
            );
            for cmake in cmakes() {
                let ran = run(&scratch, &cmake, &defines);
                for (line, outcomes) in observe(&ran) {
                    let place = ("case.cmake".to_owned(), line);
                    for (world, verdict) in [("closed", &closed[&place]), ("open", &open[&place])] {
                        if verdict != "unknown" && outcomes.iter().any(|outcome| outcome != verdict)
                        {
                            faults.push(format!("seed {seed}, {cmake} {defines:?}, {world}, line {line}: {verdict}, but really {outcomes:?}\n{script}"));
                        }
                    }
                    steady += usize::from(outcomes.len() == 1);
                    decided += usize::from(closed[&place] != "unknown");
                    errors += usize::from(closed[&place] == "error");
                    open_verdicts += usize::from(open[&place] != "unknown");
                }
            }
        }
    }
    println!(
        "{decided} of {steady} closed conditions decided, {errors} as errors; {open_verdicts} open verdicts"
    );
    let headlines: Vec<_> = faults.iter().filter_map(|fault| fault.lines().next()).collect();
    assert!(faults.is_empty(), "{}\n\n{}", headlines.join("\n"), faults[0]);
    assert!(decided * 100 >= steady * 80 && errors > 0 && open_verdicts > 0);
}

#[test]
#[ignore = "needs cmake"]
fn formatting_and_safe_fixes_keep_the_output() {
    let (scratch, cmake) = (Scratch::new(), &cmakes()[0]);
    for seed in seeds() {
        let script = Generator::script(seed);
        scratch.write("case.cmake", &script);
        let before = run(&scratch, cmake, &[]);
        assert_ne!(scratch.run(&["--fix", "--select", "all"]).code, 2, "seed {seed}");
        assert_ne!(scratch.read("case.cmake"), script.as_bytes(), "seed {seed}");
        let after = run(&scratch, cmake, &[]);
        assert_eq!((before.code, before.stdout), (after.code, after.stdout), "seed {seed}");
        assert_eq!(scratch.run(&["--diff", "--select", "all"]).stdout, "", "seed {seed}");
    }
}
