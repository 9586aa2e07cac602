//! Holds the source to the layers of docs/architecture.md.

use std::fs;
use std::path::{Path, PathBuf};

/// From the bottom up. A folder imports only from those before it.
const LAYERS: [&str; 10] = [
    "text",
    "logic",
    "project",
    "frontend",
    "languages",
    "engine",
    "report",
    "workspace",
    "server",
    "cli",
];

/// The entries of each language, and which of the others each may use.
const ENTRIES: [(&str, &[&str]); 9] = [
    ("analysis", &["builtins", "syntax", "detect", "outline", "eval"]),
    ("builtins", &[]),
    ("detect", &["builtins", "syntax"]),
    ("eval", &["builtins", "syntax", "detect", "outline"]),
    ("fold", &["builtins", "syntax", "outline", "eval"]),
    ("format", &["builtins", "syntax", "detect", "outline"]),
    ("outline", &["builtins", "syntax", "detect"]),
    ("rules", &["builtins", "syntax", "detect", "outline", "eval", "analysis"]),
    ("syntax", &["builtins"]),
];

/// What reaches the file system without naming `fs`.
const FILE_ACCESS: [&str; 7] =
    ["std::fs", " fs::", "File::open", ".canonicalize()", ".is_dir()", ".is_file()", ".exists()"];

fn source_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

fn stems(folder: &Path) -> Vec<String> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut stems: Vec<_> =
        paths.map(|path| path.file_stem().unwrap().to_str().unwrap().to_owned()).collect();
    stems.sort();
    stems
}

/// Each module below a folder, with its code less comments and unit tests.
fn modules(folder: &Path, parent: &[String]) -> Vec<(Vec<String>, String)> {
    let mut found = Vec::new();
    for stem in stems(folder) {
        let own = (stem != "mod").then(|| stem.clone());
        let module: Vec<_> = parent.iter().cloned().chain(own).collect();
        if folder.join(&stem).is_dir() {
            found.extend(modules(&folder.join(&stem), &module));
        }
        let Ok(text) = fs::read_to_string(folder.join(stem + ".rs")) else { continue };
        let lines = text.lines().take_while(|line| *line != "#[cfg(test)]");
        let code: Vec<_> = lines.filter(|line| !line.trim_start().starts_with("//")).collect();
        found.push((module, code.join("\n")));
    }
    found
}

/// The paths from the crate's root that a module names through `crate::` or `super::`.
fn imports(module: &[String], code: &str) -> Vec<Vec<String>> {
    let mut found = Vec::new();
    for (start, _) in code.match_indices("crate::").chain(code.match_indices("super::")) {
        if !code[..start].ends_with("::") {
            follow(&code[start..], module.to_vec(), &mut found);
        }
    }
    found
}

/// Reads one path, which may branch in braces, and gives the text after it.
fn follow<'a>(text: &'a str, mut path: Vec<String>, found: &mut Vec<Vec<String>>) -> &'a str {
    let text = text.trim_start();
    if let Some(mut rest) = text.strip_prefix('{') {
        while !rest.trim_start().starts_with('}') {
            rest = follow(rest, path.clone(), found);
            rest = rest[rest.find([',', '}']).unwrap()..].trim_start_matches(',');
        }
        return &rest.trim_start()[1..];
    }
    let (word, rest) =
        text.split_at(text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len()));
    match word {
        "crate" => path.clear(),
        "super" => drop(path.pop()),
        _ => path.push(word.to_owned()),
    }
    match rest.strip_prefix("::") {
        Some(rest) => follow(rest, path, found),
        None => {
            found.push(path);
            rest
        }
    }
}

fn is_allowed(from: &[String], to: &[String]) -> bool {
    let height = |name: &String| LAYERS.iter().position(|layer| layer == name);
    let entry = |name: &String| ENTRIES.iter().find(|(entry, _)| entry == name);
    match (from, to) {
        ([top, language, rest @ ..], [other_top, other_language, other_rest @ ..])
            if top == "languages" && other_top == top =>
        {
            language == other_language
                && match (rest.first().and_then(entry), other_rest.first().and_then(entry)) {
                    (Some((own, usable)), Some((used, _))) => own == used || usable.contains(used),
                    _ => true,
                }
        }
        ([top, ..], [other, ..]) => height(other).is_some() && height(other) <= height(top),
        _ => true,
    }
}

#[test]
fn the_source_has_only_layers_and_each_language_the_same_entries() {
    let mut expected: Vec<_> = LAYERS.into_iter().chain(["allocator", "lib", "main"]).collect();
    expected.sort_unstable();
    assert_eq!(stems(&source_folder()), expected);
    for language in ["cmake", "make", "tcl"] {
        let mut entries = stems(&source_folder().join("languages").join(language));
        entries.retain(|entry| entry != "mod");
        assert_eq!(entries, ENTRIES.map(|(entry, _)| entry), "{language}");
    }
}

#[test]
fn no_layer_imports_from_one_above_it() {
    let mut faults = Vec::new();
    for (module, code) in
        modules(&source_folder(), &[]).iter().filter(|(module, _)| module[0] != "lib")
    {
        for import in imports(module, code).iter().filter(|import| !is_allowed(module, import)) {
            faults.push(format!("{} uses {}", module.join("::"), import.join("::")));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn an_upward_import_is_seen_however_it_is_written() {
    let module = ["languages", "make", "eval", "late"].map(String::from);
    let is_refused =
        |code| imports(&module, code).iter().any(|import| !is_allowed(&module, import));
    assert!(is_refused("use crate::{text::limits, engine::{fix, lint}};"));
    assert!(is_refused("let x = super::super::rules::all();"));
    assert!(is_refused("use crate::languages::tcl::syntax;"));
    assert!(!is_refused("use super::{super::syntax::Line, value}; use crate::text::limits;"));
}

#[test]
fn only_the_workspace_touches_files() {
    let mut faults = Vec::new();
    for (module, code) in
        modules(&source_folder(), &[]).iter().filter(|(module, _)| module[0] != "workspace")
    {
        let calls = FILE_ACCESS.iter().filter(|call| code.contains(**call));
        faults.extend(calls.map(|call| format!("{} has {call}", module.join("::"))));
    }
    assert!(faults.is_empty(), "{faults:#?}");
}
