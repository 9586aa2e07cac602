//! What `init` writes and says.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::text::{self, count};
use crate::frontend::layout::{Choice, Decision, Origin, Value, Votes};
use crate::languages::Language;
use crate::text::columns::TAB_WIDTH;

pub(crate) const FILE_NAME: &str = "condlint.toml";
const BASELINE: &str = "condlint-baseline.json";

const HOOK: &str = "\
To check every commit, put this in .pre-commit-config.yaml and run `pre-commit install`:

repos:
  - repo: local
    hooks:
      - id: condlint
        name: condlint
        entry: condlint check --fix --exit-non-zero-on-fix
        language: system
        require_serial: true
";

/// What a run over the project has found.
#[derive(Default)]
pub(crate) struct Survey {
    /// The configuration of a folder above.
    pub base: Option<PathBuf>,
    /// The folders that look like other people's code, each with its findings.
    pub vendored: BTreeMap<PathBuf, usize>,
    pub scripts: usize,
    pub findings: usize,
    /// In how many files each value is applied.
    pub styles: BTreeMap<Language, BTreeMap<Choice, Votes>>,
}

impl Survey {
    pub fn add(&mut self, language: Language, decisions: &[Decision], findings: usize) {
        self.scripts += 1;
        self.findings += findings;
        for decision in decisions.iter().filter(|it| it.origin != Origin::Configuration) {
            let style = self.styles.entry(language).or_default();
            style.entry(decision.choice).or_default().add(decision.value, 1);
        }
    }

    /// It changes nothing as it stands: what would is commented out.
    pub fn configuration(&self) -> String {
        let mut toml = String::from(
            "# The style below is the one that the scripts have. A choice without a key is learnt from\n\
             # each file; `condlint format --verbose` shows how. Where the files differ, the key is\n\
             # commented out, and setting it makes them alike.\n",
        );
        if let Some(base) = &self.base {
            toml += &format!("\nextend = {}\n", serde_json::json!(base.to_string_lossy()));
        }
        let patterns: Vec<String> = self.vendored.keys().filter_map(|it| pattern(it)).collect();
        if !patterns.is_empty() {
            toml += "\n# These folders look like other people's code.\n";
            toml += &format!("# exclude = [{}]\n", patterns.join(", "));
        }
        if self.findings > 0 {
            toml += &format!(
                "\n# After `condlint --write-baseline {BASELINE}`, only new findings count:\n"
            );
            toml += &format!("# baseline = \"{BASELINE}\"\n");
        }
        for (&language, style) in &self.styles {
            toml += &tables(language, style.clone());
        }
        toml
    }

    pub fn next_steps(&self) -> String {
        let mut steps = format!("Wrote {FILE_NAME}, from {}.\n\n", count(self.scripts, "script"));
        steps += &match self.findings {
            0 => "There are no findings that fail a run.\n\n".into(),
            findings => format!(
                "`condlint` fails on {} now. To accept what is there and be told only of new ones, run\n\n    \
                 condlint --write-baseline {BASELINE}\n\nand set `baseline` in {FILE_NAME}.\n\n",
                count(findings, "finding")
            ),
        };
        if !self.vendored.is_empty() {
            steps += "These folders look like other people's code. Set `exclude` to skip them:\n\n";
            for (folder, &findings) in &self.vendored {
                steps += &format!("    {}/ ({})\n", text::path(folder), count(findings, "finding"));
            }
            steps += "\n";
        }
        steps + HOOK
    }
}

/// A language's table, and that of its style.
fn tables(language: Language, mut style: BTreeMap<Choice, Votes>) -> String {
    let is_agreed = |votes: &Votes| votes.values().count() == 1;
    let leader = |choice| Some(style.get(&choice)?.leader()?.0);
    let (width, blocks, tabs) =
        (leader(Choice::Width), leader(Choice::Blocks), leader(Choice::Tabs));
    // A width implies indented blocks and spaces, so the three are set together or not at all.
    let can_set_width = [Choice::Width, Choice::Blocks, Choice::Tabs]
        .iter()
        .filter_map(|it| style.get(it))
        .all(is_agreed);
    let is_tab = (width, tabs) == (Some(Value::Columns(TAB_WIDTH as u8)), Some(Value::Other));
    let (key, implied): (String, &[Choice]) = match width {
        _ if blocks == Some(Value::Other) && (width.is_none() || !can_set_width) => {
            ("indent = 0".into(), &[Choice::Blocks, Choice::Width, Choice::Tabs])
        }
        Some(_) if is_tab && language != Language::Make => {
            ("use-tabs = true".into(), &[Choice::Width, Choice::Tabs])
        }
        Some(width) => (format!("indent = {}", Choice::Width.written(width)), &[Choice::Width]),
        None => (String::new(), &[]),
    };
    let mut toml = format!("\n[{}]\n", language.name());
    if let Some(votes) = implied.first().and_then(|choice| style.get(choice)) {
        toml += &line(&key, votes, can_set_width);
    }
    let is_implied = |choice: &Choice, votes: &Votes| {
        let is_usual = votes.leader().is_some_and(|(value, _)| value == Value::Usual);
        // These are never learnt, and seldom wanted otherwise.
        let is_plain = matches!(choice, Choice::TrailingBlanks | Choice::FinalNewline);
        implied.contains(choice)
            || is_plain
            || is_usual && matches!(choice, Choice::Blocks | Choice::Tabs)
    };
    style.retain(|choice, votes| !is_implied(choice, votes));
    if !style.is_empty() {
        toml += &format!("\n[{}.style]\n", language.name());
    }
    for (&choice, votes) in &style {
        let Some((value, _)) = votes.leader() else { continue };
        let key = format!("{} = {}", choice.key(), choice.written(value));
        toml += &line(&key, votes, is_agreed(votes) && (can_set_width || choice != Choice::Tabs));
    }
    toml
}

fn line(key: &str, votes: &Votes, is_set: bool) -> String {
    match votes.leader() {
        _ if is_set => format!("{key}\n"),
        Some((_, most)) if most < votes.total() => {
            format!("# {key}    # {most} of {} times\n", votes.total())
        }
        _ => format!("# {key}\n"),
    }
}

/// A TOML string that matches this folder alone, unless its name cannot stand in a comment.
fn pattern(folder: &Path) -> Option<String> {
    let name = folder.to_str().filter(|name| !name.contains(char::is_control))?;
    let mut pattern = String::from("/");
    for character in name.chars() {
        pattern.extend("\\*?[]{}".contains(character).then_some('\\'));
        pattern.push(character);
    }
    Some(serde_json::json!(pattern + "/").to_string())
}
