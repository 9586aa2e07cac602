//! What every rule declares about itself, and how a language runs its rules.

use crate::diagnostic::Diagnostic;
use crate::settings::Settings;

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

#[derive(Debug)]
pub(crate) struct Rule {
    /// The language and the fault: `cmake/env-always-false`.
    pub name: &'static str,
    pub severity: Severity,
    pub on_by_default: bool,
    /// The rule's page in `rules/`.
    pub page: &'static str,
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
