//! The .gitignore and .ignore files that hold in a folder.
//!
//! The walker of the `ignore` crate would open a FIFO of such a name and wait for ever, and it
//! cannot tell what it left out.

use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use ignore::gitignore::{self, Gitignore, GitignoreBuilder};

use super::disk;
use super::git::Checkout;
use super::listing::Listings;

static GLOBAL_FILE: LazyLock<Option<PathBuf>> = LazyLock::new(gitignore::gitconfig_excludes_path);

#[derive(Clone, Default)]
pub(crate) struct Ignores {
    /// The .ignore files, outermost first. They beat git's.
    plain: Vec<Arc<Gitignore>>,
    git: Vec<Arc<Gitignore>>,
    checkout: Option<Arc<Checkout>>,
    /// Whether git ignores a folder above, which is entered only for the files that it tracks.
    is_in_ignored: bool,
    /// Whether only .gitignore files count, so that every machine sees the same.
    is_committed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Standing {
    Kept,
    /// A pattern of git's matches it, and git tracks it all the same.
    Tracked,
    /// With the reason.
    Ignored(&'static str),
}

impl Ignores {
    /// What holds around a folder, given by its real path, where a walk starts.
    pub fn around(folder: &Path, listings: &Listings) -> Self {
        let global = GLOBAL_FILE.iter().filter_map(|file| patterns(folder, file));
        let start = Self { git: global.collect(), ..Self::default() };
        let above: Vec<_> = folder.ancestors().skip(1).collect();
        let enter = |outer: Self, folder: &&Path| outer.enter(folder, Standing::Kept, listings);
        above.iter().rev().fold(start, enter)
    }

    /// What holds around a repository, if only its own .gitignore files count.
    pub fn committed() -> Self {
        Self { is_committed: true, ..Self::default() }
    }

    /// What holds inside a folder that is directly in this one.
    pub fn enter(&self, folder: &Path, standing: Standing, listings: &Listings) -> Self {
        let may_have = |name: &str| listings.may_have(folder, name.as_ref());
        let mut inner = Self { is_in_ignored: standing == Standing::Tracked, ..self.clone() };
        // Inside a repository, the .gitignore files above its top do not count.
        if may_have(".git")
            && let Some(checkout) = Checkout::at(folder)
        {
            let files = GLOBAL_FILE.iter().cloned().chain([checkout.exclude_file()]);
            let files = files.filter(|_| !self.is_committed);
            inner.git = files.filter_map(|file| patterns(folder, &file)).collect();
            inner.checkout = Some(Arc::new(checkout));
        }
        if !self.is_committed && may_have(".ignore") {
            inner.plain.extend(patterns(folder, &folder.join(".ignore")));
        }
        if may_have(".gitignore") {
            inner.git.extend(patterns(folder, &folder.join(".gitignore")));
        }
        inner
    }

    /// The standing of an entry that is directly in this folder.
    pub fn standing(&self, path: &Path, is_folder: bool) -> Standing {
        let verdict = |files: &[Arc<Gitignore>]| {
            let mut matches = files.iter().rev().map(|file| file.matched(path, is_folder));
            matches.find(|found| !found.is_none()).map(|found| found.is_ignore())
        };
        match verdict(&self.plain) {
            Some(true) => {
                Standing::Ignored("a .ignore file matches it (see --no-respect-gitignore)")
            }
            Some(false) => Standing::Kept,
            None if !self.is_in_ignored && verdict(&self.git) != Some(true) => Standing::Kept,
            None if self.checkout.as_ref().is_some_and(|git| git.tracks(path, is_folder)) => {
                Standing::Tracked
            }
            None => Standing::Ignored("git ignores it (see --no-respect-gitignore)"),
        }
    }
}

/// As in git, a file that cannot be read and a line that is malformed match nothing.
fn patterns(folder: &Path, file: &Path) -> Option<Arc<Gitignore>> {
    let bytes = disk::read(file).ok()?;
    let mut builder = GitignoreBuilder::new(folder);
    for line in String::from_utf8_lossy(&bytes).trim_start_matches('\u{FEFF}').lines() {
        let _ = builder.add_line(None, line);
    }
    builder.build().ok().map(Arc::new)
}
