//! What `fold --why` shows.

use super::build::{self, Start};
use super::distinct;
use super::files::Files;
use crate::frontend::Script;
use crate::frontend::verdict::{Assignment, Gate, Verdict};
use crate::languages::make::eval::{self, Facts, Passed, World};
use crate::languages::make::syntax::{Makefile, trim};

pub(in crate::languages::make) fn why(
    script: Script<'_>,
    makefile: &Makefile,
    name: &str,
) -> Vec<Assignment> {
    let alone = || {
        trail(
            script,
            makefile,
            &eval::watch(script, makefile, World::of(script.settings), name),
            name,
        )
    };
    let Some(platform) = script.settings.world.platform else { return alone() };
    let in_build = |script: Script<'_>, makefile: &Makefile| {
        trail(script, makefile, &eval::evaluate_build(script, makefile, platform, Some(name)), name)
    };
    match build::start(script, makefile, platform) {
        Some(Start::Itself) => in_build(script, makefile),
        Some(Start::Top(top)) => build::with_top(script, &top, in_build).unwrap_or_default(),
        None => Vec::new(),
    }
}

fn trail(script: Script<'_>, makefile: &Makefile, facts: &Facts, name: &str) -> Vec<Assignment> {
    let files = Files::new(script, makefile, facts);
    let steps = facts.trail.iter().map(|step| Assignment {
        place: Some(files.place(step.place)),
        statement: trim(files.text(step.place)).into(),
        runs: step.runs,
        value: step.value.clone(),
        gates: step.gates.iter().map(|passed| gate(&files, passed)).collect(),
    });
    Assignment::from_flags(&script.settings.defines, name).into_iter().chain(steps).collect()
}

fn gate(files: &Files<'_>, passed: &Passed) -> Gate {
    let reasons = match passed.verdict {
        Verdict::Unknown => {
            distinct(&passed.waits_for).iter().map(|name| format!("waits for {name}")).collect()
        }
        _ => passed.reads.iter().map(|read| read.describe()).collect(),
    };
    let (place, condition) = (files.place(passed.span), files.text(passed.span).into());
    Gate { place, condition, verdict: passed.verdict, reasons }
}
