//! Everything that flags and configuration decide for one file.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::rule::{Rule, Severity};
use super::world::World;

#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    /// The rules to run; `None` means those that are on by default.
    pub selected: Option<FxHashSet<&'static str>>,
    pub severities: BTreeMap<&'static str, Severity>,
    /// Whether the file runs alone, so that a name that nothing sets is unset.
    pub closed: bool,
    /// The build that `fold` explains.
    pub world: World,
    /// Values given with `-D`.
    pub defines: Vec<(String, String)>,
    /// Variables that are known to be set from outside the project.
    pub external_variables: BTreeSet<String>,
    /// For CMake, the version whose policies hold where no `cmake_minimum_required` is in sight.
    pub cmake_version: Option<Version>,
    pub make_version: Option<Version>,
    pub tcl_version: Option<Version>,
    /// A project's own Tcl commands, each with the role of its arguments in order.
    pub tcl_commands: BTreeMap<String, Vec<TclArgument>>,
}

impl Settings {
    pub fn is_selected(&self, rule: &Rule) -> bool {
        self.selected.as_ref().map_or(rule.on_by_default, |names| names.contains(rule.name))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum TclArgument {
    Value,
    Script,
    Expression,
}

/// The major and minor number of an interpreter's version.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Version(pub u32, pub u32);

impl Version {
    /// Reads a flag or a configuration key.
    pub fn from_user(text: &str) -> Result<Self, String> {
        Self::parse(text).ok_or_else(|| format!("`{text}` is not a version such as 3.16"))
    }

    /// Reads `3`, `3.16` or `3.16.2`.
    pub fn parse(text: &str) -> Option<Self> {
        let numbers: Vec<u32> =
            text.split('.').map(|part| part.parse().ok()).collect::<Option<_>>()?;
        Some(Self(*numbers.first()?, numbers.get(1).copied().unwrap_or(0)))
    }
}

impl std::fmt::Display for Version {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{}.{}", self.0, self.1)
    }
}
