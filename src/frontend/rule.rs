//! What every rule declares about itself, and how a language runs its rules.

use super::diagnostic::Diagnostic;
use super::settings::Settings;

/// How much a finding matters. Notes alone never fail a run.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize,
)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    /// Worth knowing, and possibly meant.
    Note,
    /// The script runs, but most likely not as its author meant.
    Warning,
    /// The interpreter rejects or misreads the script.
    Error,
}

impl Severity {
    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::Note => "note",
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

#[derive(Debug)]
pub(crate) struct Rule {
    /// The language and the fault: `cmake/env-always-false`.
    pub name: &'static str,
    pub severity: Severity,
    pub on_by_default: bool,
    /// The rule's page in `rules/`.
    pub page: &'static str,
}

impl Rule {
    /// The two parts of the name: the language, and the fault.
    pub fn name_parts(&self) -> (&'static str, &'static str) {
        self.name.split_once('/').unwrap_or(("", self.name))
    }

    /// The paragraph under the page's title, on one line.
    pub fn summary(&self) -> String {
        let paragraph = self.page.lines().skip(2).take_while(|line| !line.is_empty());
        paragraph.collect::<Vec<_>>().join(" ")
    }

    /// Whether the page describes a fix.
    pub fn has_fix(&self) -> bool {
        self.page.lines().any(|line| line == "## Fix")
    }
}

/// Runs the selected ones of a language's rules over what its evaluator found.
pub(crate) fn run_selected<Check: Copy>(
    rules: &[(&'static Rule, Check)],
    settings: &Settings,
    run: impl Fn(Check, &mut Vec<Diagnostic>),
) -> Vec<Diagnostic> {
    let mut findings = Vec::new();
    for (_, check) in rules.iter().filter(|(rule, _)| settings.is_selected(rule)) {
        run(*check, &mut findings);
    }
    findings
}
