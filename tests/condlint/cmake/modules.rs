//! Configures the projects of fixtures/cmake/configure, which run many of CMake's own modules.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use super::{cmakes, verdicts};
use crate::support::{Ran, Scratch, checkout, entries};

/// What holds from the first module to the last, in a native build on Linux.
const PLATFORM: &[&str] = &[
    "--cmake-version=3.16",
    "-DCMAKE_GENERATOR=Unix Makefiles",
    "-DCMAKE_HOST_SYSTEM_NAME=Linux",
    "-DCMAKE_HOST_UNIX=1",
    "-DCMAKE_HOST_WIN32=",
    "-DCMAKE_HOST_APPLE=",
    "-DWIN32=",
    "-DAPPLE=",
    "-DMSVC=",
    "-DMINGW=",
    "-DCYGWIN=",
    "-DANDROID=",
];

#[test]
#[ignore = "needs cmake, make and a C++ compiler"]
fn no_verdict_contradicts_a_trace() {
    for cmake in cmakes() {
        let scratch = Scratch::new();
        let modules = installation(&scratch, &cmake).1.join("Modules");
        let mut seen = BTreeMap::<_, BTreeSet<_>>::new();
        for project in entries(&checkout("fixtures/cmake/configure")) {
            configure(
                &scratch,
                Path::new(&cmake),
                &project,
                &["--trace-format=json-v1", "--trace-redirect=trace.json"],
            );
            for (place, outcome) in
                outcomes(&String::from_utf8_lossy(&scratch.read("trace.json")), &modules)
            {
                seen.entry(place).or_default().insert(outcome);
            }
        }
        assert!(seen.len() >= 2000);
        // Real modules have hardly a constant condition, so the platform's values decide more.
        for (flags, fewest_verdicts) in [(&[][..], 0), (PLATFORM, 20)] {
            let folded = verdicts(&scratch, &[flags, &[modules.to_str().unwrap()]].concat());
            let decided: Vec<_> =
                seen.iter().filter(|(place, _)| folded[*place] != "unknown").collect();
            println!("{cmake}: {} conditions ran, {} have a verdict", seen.len(), decided.len());
            for (place, outcomes) in &decided {
                assert_eq!(**outcomes, BTreeSet::from([&*folded[*place]]), "{place:?}");
            }
            assert!(decided.len() >= fewest_verdicts);
        }
    }
}

#[test]
#[ignore = "needs cmake, make and a C++ compiler"]
fn formatted_modules_configure_to_the_same_cache() {
    for cmake in cmakes() {
        // CMake finds its modules beside its program, so a copy of both is a whole installation.
        let scratch = Scratch::new();
        let (program, root) = installation(&scratch, &cmake);
        scratch
            .shell(&format!(
                "mkdir bin share && cp '{}' bin/ && cp -RL '{}' share/",
                program.display(),
                root.display()
            ))
            .exits(0);
        let caches = || -> Vec<_> {
            let cache = |project: PathBuf| {
                configure(&scratch, &scratch.path("bin/cmake"), &project, &[]);
                String::from_utf8(scratch.read("build/CMakeCache.txt")).unwrap()
            };
            entries(&checkout("fixtures/cmake/configure")).into_iter().map(cache).collect()
        };
        let before = caches();
        assert!(
            before[0].contains(&format!("CMAKE_ROOT:INTERNAL={}", scratch.path("share").display()))
        );
        // An unusual style changes nearly every file.
        scratch.write("condlint.toml", "[cmake]\nindent = 3\ncommand-case = \"upper\"\n");
        scratch.run(&["format", "--check", "share"]).exits(1);
        scratch.run(&["format", "share"]).exits(0);
        assert_eq!(before, caches());
    }
}

/// The real program behind a name, and its CMAKE_ROOT.
fn installation(scratch: &Scratch, cmake: &str) -> (PathBuf, PathBuf) {
    scratch.write("where.txt", "message(\"${CMAKE_COMMAND}\\n${CMAKE_ROOT}\")");
    let ran = Ran::of(scratch.command(cmake).args(["-P", "where.txt"]), b"").exits(0);
    let (program, root) = ran.stderr.trim().split_once('\n').unwrap();
    (program.into(), root.into())
}

fn configure(scratch: &Scratch, cmake: &Path, project: &Path, flags: &[&str]) {
    fs::remove_dir_all(scratch.path("build")).ok();
    Ran::of(
        scratch
            .command(cmake)
            .args(flags)
            .args(["-G", "Unix Makefiles", "-B", "build", "-S"])
            .arg(project),
        b"",
    )
    .exits(0);
}

/// Which way each condition of the modules went. It held when the next command that ran is the
/// first of its body; one with an empty body leaves no sign.
fn outcomes(trace: &str, modules: &Path) -> Vec<((String, u64), &'static str)> {
    let events: Vec<Value> =
        trace.lines().skip(1).map(|line| serde_json::from_str(line).unwrap()).collect();
    let mut sources = HashMap::new();
    let outcome = |pair: &[Value]| {
        let (event, next) = (&pair[0], &pair[1]);
        let (file, line) = (event["file"].as_str()?, event["line"].as_u64()?);
        let is_condition =
            ["if", "elseif", "while"].contains(&&*event["cmd"].as_str()?.to_lowercase());
        if !is_condition || !Path::new(file).starts_with(modules) || !file.ends_with(".cmake") {
            return None;
        }
        let lines: &Vec<String> = sources.entry(file.to_owned()).or_insert_with(|| {
            String::from_utf8_lossy(&fs::read(file).unwrap())
                .lines()
                .map(|line| line.trim().to_lowercase())
                .collect()
        });
        let after = (1..).zip(lines).skip(event["line_end"].as_u64().unwrap_or(line) as usize);
        let (first, text) = after.into_iter().find(|(_, text)| {
            text.starts_with("#[") || !(text.is_empty() || text.starts_with('#'))
        })?;
        let has_body =
            !["#[", "else", "endif", "endwhile"].iter().any(|start| text.starts_with(start));
        has_body.then(|| {
            (
                (file.to_owned(), line),
                if next["file"] == file && next["line"] == first { "true" } else { "false" },
            )
        })
    };
    events.windows(2).filter_map(outcome).collect()
}
