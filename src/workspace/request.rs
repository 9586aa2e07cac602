//! What a user asks of the workspace, whether through flags or through an editor.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use crate::languages::Language;

/// Which files to work on.
#[derive(Clone, Debug, Default)]
pub(crate) struct Request {
    /// Files and folders. `-` is standard input, and none means the current folder.
    pub paths: Vec<PathBuf>,
    /// What stands in for the current folder of the process.
    pub current_folder: Option<PathBuf>,
    pub lang: Option<Language>,
    pub stdin_filename: Option<PathBuf>,
    /// Patterns of paths to skip, besides those of the configuration.
    pub exclude: Vec<String>,
    /// Whether a walk disregards .gitignore and .ignore.
    pub reads_ignored: bool,
    /// Whether a walk goes by names alone, and opens no file for its `#!` line.
    pub goes_by_names: bool,
    pub jobs: Option<NonZeroUsize>,
    pub shows_progress: bool,
}

/// Where the configuration comes from.
#[derive(Clone, Debug, Default)]
pub(crate) enum Lookup {
    /// The nearest condlint.toml above each file.
    #[default]
    Nearest,
    File(PathBuf),
    /// No condlint.toml and no .editorconfig.
    Isolated,
}
