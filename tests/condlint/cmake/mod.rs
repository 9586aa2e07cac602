//! Holds the CMake evaluator and formatter against CMake itself.

mod differential;
mod generator;
mod impostors;
mod modules;
mod probes;
mod traps;
mod worlds;

use std::collections::HashMap;

use crate::support::{Scratch, checkout, files_under};

/// A scratch folder that holds a file of the checkout, or the contents of a folder.
fn copy_of(path: &str) -> Scratch {
    let (scratch, path) = (Scratch::new(), checkout(path));
    let (files, base) = match path.is_dir() {
        true => (files_under(&path), path.as_path()),
        false => (vec![path.clone()], path.parent().unwrap()),
    };
    for file in files {
        scratch.write(file.strip_prefix(base).unwrap(), std::fs::read(&file).unwrap());
    }
    scratch
}

/// The cmake programs to test against.
fn cmakes() -> Vec<String> {
    let list = std::env::var("CONDLINT_TEST_CMAKES").unwrap_or("cmake".into());
    list.split(':').map(str::to_owned).collect()
}

/// The verdict of each condition, by path and line.
fn verdicts(scratch: &Scratch, arguments: &[&str]) -> HashMap<(String, u64), String> {
    let rows = scratch.run(&[&["fold", "--output-format", "json"], arguments].concat()).rows();
    let text = |value: &serde_json::Value| value.as_str().unwrap().to_owned();
    rows.iter()
        .map(|row| ((text(&row["path"]), row["line"].as_u64().unwrap()), text(&row["verdict"])))
        .collect()
}
