//! The baselines of one `check`: those that it reads, or the one that it writes.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::arguments::Check;
use crate::project::Files;
use crate::workspace::baseline::{Baseline, Record};
use crate::workspace::config::Config;
use crate::workspace::run::{Found, Outcome, Run};
use crate::workspace::tree::Disk;
use crate::workspace::{Fatal, Workspace};

pub(super) struct Baselines<'a> {
    /// `--baseline` or `--write-baseline`, which beat the configuration.
    given: Option<&'a PathBuf>,
    by_path: BTreeMap<PathBuf, Baseline>,
}

impl<'a> Baselines<'a> {
    /// Reads them all first, so that a missing one stops the run before any file is written.
    pub fn load(
        arguments: &'a Check,
        found: &Found<'_>,
        workspace: &Workspace,
    ) -> Result<Self, Fatal> {
        let given = arguments.baseline.as_ref().or(arguments.write_baseline.as_ref());
        let configured = found.targets().filter_map(|target| target.config.baseline.as_ref());
        let mut by_path = BTreeMap::new();
        for path in given.into_iter().chain(configured.filter(|_| given.is_none())) {
            if arguments.write_baseline.is_some() {
                by_path.insert(path.clone(), Baseline::empty(path, workspace));
            } else if !by_path.contains_key(path) {
                by_path.insert(path.clone(), Baseline::load(&workspace.shown(path), workspace)?);
            }
        }
        Ok(Self { given, by_path })
    }

    pub fn of(&self, config: &Config) -> Option<&Baseline> {
        self.by_path.get(self.given.or(config.baseline.as_ref())?)
    }

    pub fn is_empty(&self) -> bool {
        self.by_path.is_empty()
    }
}

/// Replaces a baseline, and gives the number of its records. A slip must not lose the old ones.
pub(super) fn write<T>(
    path: &Path,
    run: &Run<T>,
    records: impl Fn(&T) -> &[Record],
    workspace: &Workspace,
) -> Result<usize, Fatal> {
    let old = Baseline::load(path, workspace).unwrap_or_else(|_| Baseline::empty(path, workspace));
    let failed = run.files.iter().filter(|(_, outcome)| matches!(outcome, Outcome::Failed(_)));
    if failed.clone().any(|(path, _)| !Disk::default().exists(path)) {
        return Err(Fatal::at(path, "not written, since a named path does not exist"));
    }
    if !run.has_script && !old.is_empty() {
        return Err(Fatal::at(path, "not emptied, since no script was checked"));
    }
    let failed: Vec<_> = failed.map(|(path, _)| workspace.real(path)).collect();
    let kept = failed.iter().flat_map(|path| old.under(path));
    let all: Vec<_> = run.done().flat_map(|(_, file)| records(file)).chain(kept).collect();
    let number = all.len();
    Baseline::save(path, all).map(|()| number)
}
