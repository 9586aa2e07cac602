//! Replays the recorded probes of fixtures/cmake/probes.txt, which needs no cmake.

use super::verdicts;
use crate::support::{Scratch, checkout};

#[test]
fn recorded_probes_fold_as_cmake_ran_them() {
    let recorded = std::fs::read_to_string(checkout("fixtures/cmake/probes.txt")).unwrap();
    let probes: Vec<_> = recorded
        .lines()
        .filter(|line| !line.starts_with('#'))
        .filter_map(|line| line.split_once("  =>  "))
        .collect();
    assert!(probes.len() > 350);
    let scratch = Scratch::new();
    let mut wanted = Vec::new();
    for (index, (probe, result)) in probes.iter().enumerate() {
        let script = script(probe, result);
        wanted.push((format!("{index}.cmake"), script.lines().count() as u64 - 1));
        scratch.write(format!("{index}.cmake"), script);
    }
    let folded = verdicts(&scratch, &["--closed", "."]);
    let faults: Vec<_> = probes
        .iter()
        .zip(&wanted)
        .filter(|((_, result), place)| {
            folded.get(*place).map(String::as_str) != Some(verdict(result))
        })
        .map(|((probe, result), place)| {
            format!("{probe}  =>  {result}, but got {:?}", folded.get(place))
        })
        .collect();
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

/// A script whose last condition has the probe's result.
fn script(probe: &str, result: &str) -> String {
    let (version, probe) =
        probe.strip_prefix('@').and_then(|rest| rest.split_once(' ')).unwrap_or(("3.25", probe));
    let (is_loop, probe) = probe.strip_prefix("each ").map_or((false, probe), |rest| (true, rest));
    let (setup, subject) = probe.split_once(" :: ").unwrap_or(("", probe));
    let minimum = if version == "none" {
        String::new()
    } else {
        format!("cmake_minimum_required(VERSION {version})")
    };
    let start = format!("{minimum}\n{}\n", setup.replace(" ¶ ", "\n"));
    if !is_loop {
        return format!("{start}if({subject})\nendif()\n");
    }
    let items = &result[result.find('{').unwrap() + 1..result.find('}').unwrap()];
    format!(
        "{start}foreach({subject})\nstring(APPEND all \"<${{x}}>\")\nendforeach()\nif(\"${{all}}\" STREQUAL [==[{items}]==])\nendif()\n"
    )
}

/// The verdict for a result. A version that refuses the script's minimum has no say.
fn verdict(result: &str) -> &'static str {
    let runs = result.split("  |  ").filter(|run| {
        !["removed", "may not be set", "too new"].iter().any(|refusal| run.contains(refusal))
    });
    let outcomes: Vec<_> = runs
        .map(|run| {
            run.strip_prefix("3.25.2: ")
                .or(run.strip_prefix("4.5.1: "))
                .unwrap_or(run)
                .split([' ', '('])
                .next()
                .unwrap()
        })
        .collect();
    match outcomes[0] {
        first if result.ends_with("(open)") || outcomes.iter().any(|other| *other != first) => {
            "unknown"
        }
        "F" => "false",
        "ERROR" => "error",
        _ => "true",
    }
}
