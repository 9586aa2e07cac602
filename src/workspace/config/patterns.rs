//! Path patterns, written as in .gitignore.

use std::path::{Path, PathBuf};

use ignore::gitignore::{Gitignore, GitignoreBuilder};

#[derive(Default)]
pub(crate) struct Patterns(Option<(PathBuf, Gitignore)>);

impl Patterns {
    /// Patterns that are relative to a folder. The error has the index of the wrong one.
    pub fn new(root: &Path, patterns: &[impl AsRef<str>]) -> Result<Self, (usize, String)> {
        if patterns.is_empty() {
            return Ok(Self(None));
        }
        let mut builder = GitignoreBuilder::new(".");
        builder.allow_unclosed_class(false);
        for (index, pattern) in patterns.iter().map(AsRef::as_ref).enumerate() {
            let anchored = pattern.strip_prefix('.').filter(|rest| rest.starts_with('/'));
            let added = builder.add_line(None, anchored.unwrap_or(pattern));
            added.map_err(|error| (index, error.to_string()))?;
        }
        let matcher = builder.build().map_err(|error| (0, error.to_string()))?;
        Ok(Self(Some((root.to_path_buf(), matcher))))
    }

    /// Whether an absolute path matches, or lies in a folder that does.
    pub fn matches(&self, path: &Path, is_folder: bool) -> bool {
        let Some((root, matcher)) = &self.0 else { return false };
        let outside = || path.file_name().filter(|_| !is_folder).map(Path::new);
        let relative = path.strip_prefix(root).ok().or_else(outside);
        relative.filter(|relative| !relative.as_os_str().is_empty()).is_some_and(|relative| {
            matcher.matched_path_or_any_parents(relative, is_folder).is_ignore()
        })
    }
}
