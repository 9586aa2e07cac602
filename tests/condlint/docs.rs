//! Keeps the manual true. With `INSTA_UPDATE=always`, the rule table and the sample output are
//! written anew.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::{Scratch, checkout, entries, files_under};

fn assert_current(path: &Path, current: &str) {
    let written = fs::read_to_string(path).unwrap_or_default();
    if written != current && std::env::var("INSTA_UPDATE").is_ok_and(|mode| mode == "always") {
        return fs::write(path, current).unwrap();
    }
    let diff = similar::TextDiff::from_lines(written.as_str(), current).unified_diff().to_string();
    let mend = "INSTA_UPDATE=always cargo test docs::";
    assert!(diff.is_empty(), "{} is out of date; run `{mend}`\n{diff}", path.display());
}

fn manual() -> Vec<PathBuf> {
    let mut pages = entries(&checkout("docs"));
    pages.retain(|page| page.is_file());
    pages.push(checkout("README.md"));
    pages
}

/// The fenced blocks of one language.
fn blocks<'a>(page: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    let fenced = page.split("```").skip(1).step_by(2);
    fenced.filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

#[test]
fn the_rule_table_lists_every_rule() {
    let path = checkout("docs/rules.md");
    let page = fs::read_to_string(&path).unwrap();
    let mut current = page.split("\n## ").next().unwrap().to_owned();
    let rules = Scratch::new().run(&["rules", "--output-format", "json"]).rows();
    let groups =
        [("cmake/", "CMake"), ("make/", "Make"), ("tcl/", "Tcl"), ("condlint/", "All languages")];
    for (prefix, title) in groups {
        current +=
            &format!("\n## {title}\n\n| rule | severity | default | fix | what it finds |\n");
        current += "|---|---|---|---|---|\n";
        for row in rules.iter().filter(|row| row["rule"].as_str().unwrap().starts_with(prefix)) {
            let [rule, severity, summary] =
                ["rule", "severity", "summary"].map(|key| row[key].as_str().unwrap());
            let default = if row["default"] == true { "on" } else { "off" };
            let fix = if row["fix"] == true { "yes" } else { "" };
            let summary = summary.replace('|', r"\|");
            current += &format!(
                "| [{rule}](../rules/{rule}.md) | {severity} | {default} | {fix} | {summary} |\n"
            );
        }
    }
    assert_current(&path, &current);
}

/// Runs each `$ condlint` line of a `console` block, beside a copy of the example.
#[cfg(unix)]
#[test]
fn sample_output_is_real() {
    let scratch = Scratch::new();
    for file in files_under(&checkout("docs/example")) {
        scratch.write(file.strip_prefix(checkout("")).unwrap(), fs::read(&file).unwrap());
    }
    for path in manual() {
        let page = fs::read_to_string(&path).unwrap();
        let mut current = page.clone();
        for block in blocks(&page, "console") {
            let commands = block.lines().filter_map(|line| line.strip_prefix("$ condlint "));
            let transcript = |line| {
                format!("$ condlint {line}\n{}", scratch.shell(&format!("$0 {line} 2>&1")).stdout)
            };
            current = current.replace(block, &commands.map(transcript).collect::<String>());
        }
        assert_current(&path, &current);
    }
}

#[test]
fn sample_configuration_is_accepted() {
    let mut samples = 0;
    for path in manual() {
        for block in blocks(&fs::read_to_string(&path).unwrap(), "toml") {
            Scratch::new().write("condlint.toml", block).run(&[]).exits(0);
            samples += 1;
        }
    }
    assert!(samples > 0);
}

#[test]
fn links_lead_somewhere() {
    let mut broken = Vec::new();
    for path in manual().into_iter().chain(files_under(&checkout("rules"))) {
        let page = fs::read_to_string(&path).unwrap();
        let prose: String = page.split('`').step_by(2).collect();
        for link in prose.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            if !link.contains("://") && !path.parent().unwrap().join(link).exists() {
                broken.push(format!("{}: {link}", path.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}
