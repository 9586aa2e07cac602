//! Finds the files to work on, and their languages.

use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc};

use ignore::{DirEntry, WalkBuilder, WalkState};
use rustc_hash::FxHashSet;

use super::config::Config;
use super::request::Request;
use super::{Fatal, Workspace, disk, workers};
use crate::languages::Language;

/// Folders of other tools, which hold none of a project's own scripts.
const FOREIGN_FOLDERS: [&str; 8] =
    [".git", ".hg", ".svn", ".jj", ".tox", ".venv", "node_modules", "site-packages"];

const UNKNOWN_LANGUAGE: &str = "its name is not that of a CMake, Make or Tcl script (see --lang)";

/// A file or folder that the run has something to say about.
pub(crate) struct Entry {
    pub shown: PathBuf,
    pub kind: Kind,
}

pub(crate) enum Kind {
    Script(Target),
    Skipped(&'static str),
    SkippedFolder(&'static str),
    Failed(String),
}

pub(crate) struct Target {
    /// `None` for standard input that stands for no path.
    pub absolute: Option<PathBuf>,
    pub language: Language,
    /// Whether `--lang` named the language, so that the text is read whatever it looks like.
    pub is_forced: bool,
    pub is_link: bool,
    pub config: Arc<Config>,
}

pub(crate) struct Finder<'a> {
    pub workspace: &'a Workspace,
    pub request: &'a Request,
}

impl Finder<'_> {
    /// Everything that the paths lead to, sorted, and each file once.
    pub fn entries(&self) -> Result<Vec<Entry>, Fatal> {
        let current = [PathBuf::from(".")];
        let paths = if self.request.paths.is_empty() { &current[..] } else { &self.request.paths };
        let mut entries = Vec::new();
        for path in paths {
            let kind = match path.metadata() {
                Ok(metadata) if metadata.is_dir() => {
                    entries.append(&mut self.walk(path)?);
                    continue;
                }
                Ok(metadata) if metadata.is_file() => {
                    self.named(path, path.is_symlink(), || disk::read_start(path))?
                }
                Ok(_) => Kind::Failed("it is not a regular file; `-` reads standard input".into()),
                Err(error) => Kind::Failed(disk::cause(&error)),
            };
            entries.push(Entry { shown: self.workspace.shown(path), kind });
        }
        entries.sort_by(|left, right| left.shown.cmp(&right.shown));
        entries.dedup_by(|left, right| left.shown == right.shown);
        drop_aliases(&mut entries, paths.len() > 1);
        Ok(entries)
    }

    pub fn standard_input(&self, bytes: &[u8]) -> Result<Entry, Fatal> {
        if let Some(path) = &self.request.stdin_filename {
            let kind = self.named(path, false, || bytes[..bytes.len().min(256)].to_vec())?;
            return Ok(Entry { shown: self.workspace.shown(path), kind });
        }
        let language =
            self.request.lang.or_else(|| Language::of_shebang(bytes)).ok_or_else(|| {
                Fatal("give the language of standard input, with --lang or --stdin-filename".into())
            })?;
        let config = self.workspace.folder(&self.workspace.current_folder).config.clone()?;
        let is_forced = self.request.lang.is_some();
        let target = Target { absolute: None, language, is_forced, is_link: false, config };
        Ok(Entry { shown: "-".into(), kind: Kind::Script(target) })
    }

    fn named(
        &self,
        path: &Path,
        is_link: bool,
        start: impl FnOnce() -> Vec<u8>,
    ) -> Result<Kind, Fatal> {
        let kind =
            self.classify(path, self.request.lang, is_link, || Language::of_shebang(&start()))?;
        Ok(kind.unwrap_or(Kind::Skipped(UNKNOWN_LANGUAGE)))
    }

    /// What a file is to this run, or `None` if it is in no language of ours.
    fn classify(
        &self,
        path: &Path,
        forced: Option<Language>,
        is_link: bool,
        by_shebang: impl FnOnce() -> Option<Language>,
    ) -> Result<Option<Kind>, Fatal> {
        let absolute = self.workspace.absolute(path);
        let folder = self.workspace.folder(absolute.parent().unwrap_or(&absolute));
        if let Some(reason) = folder.skip {
            return Ok(Some(Kind::Skipped(reason)));
        }
        let config = folder.config.clone()?;
        let name = absolute.file_name().unwrap_or_default().to_string_lossy();
        let language = (forced.or_else(|| config.language(&absolute)))
            .or_else(|| Language::of_name(&name))
            .or_else(by_shebang);
        let Some(language) = language else { return Ok(None) };
        if let Some(reason) = self.workspace.skip_in(&folder, &absolute, false) {
            return Ok(Some(Kind::Skipped(reason)));
        }
        let is_forced = forced.is_some();
        let target = Target { absolute: Some(absolute), language, is_forced, is_link, config };
        Ok(Some(Kind::Script(target)))
    }

    fn walk(&self, root: &Path) -> Result<Vec<Entry>, Fatal> {
        let (sender, receiver) = mpsc::channel();
        // Inside a repository, the .gitignore files above its top do not count.
        let is_in_repository =
            self.workspace.absolute(root).ancestors().any(|folder| folder.join(".git").exists());
        let mut builder = WalkBuilder::new(root);
        builder.hidden(false).require_git(is_in_repository);
        builder.threads(workers::thread_count(self.request.jobs).min(4));
        builder.build_parallel().run(|| {
            Box::new(|found| {
                let (entry, state) = match found {
                    Ok(found) => self.visit(&found),
                    Err(error) => (Ok(self.unreadable(&error, root)), WalkState::Continue),
                };
                entry.transpose().map(|entry| sender.send(entry));
                state
            })
        });
        drop(sender);
        receiver.into_iter().collect()
    }

    fn visit(&self, found: &DirEntry) -> (Result<Option<Entry>, Fatal>, WalkState) {
        let entry = |kind| Entry { shown: self.workspace.shown(found.path()), kind };
        let is_folder = found.depth() == 0 || found.file_type().is_some_and(|kind| kind.is_dir());
        if !is_folder {
            return (self.walked_file(found).map(|kind| kind.map(entry)), WalkState::Continue);
        }
        if found.depth() > 0 && FOREIGN_FOLDERS.iter().any(|name| found.file_name() == *name) {
            return (Ok(None), WalkState::Skip);
        }
        let folder = self.workspace.folder(&self.workspace.absolute(found.path()));
        match (folder.skip, &folder.config) {
            (Some(reason), _) => (Ok(Some(entry(Kind::SkippedFolder(reason)))), WalkState::Skip),
            (None, Err(error)) => (Err(error.clone()), WalkState::Skip),
            (None, Ok(_)) => (Ok(None), WalkState::Continue),
        }
    }

    fn walked_file(&self, found: &DirEntry) -> Result<Option<Kind>, Fatal> {
        let (path, is_link) = (found.path(), found.path_is_symlink());
        let is_regular = if is_link {
            path.is_file()
        } else {
            found.file_type().is_some_and(|kind| kind.is_file())
        };
        // Opening every file of a tree would be slow, and scripts with a `#!` seldom have a suffix.
        let may_have_shebang = is_regular && path.extension().is_none();
        let by_shebang =
            || may_have_shebang.then(|| Language::of_shebang(&disk::read_start(path)))?;
        Ok(match self.classify(path, None, is_link, by_shebang)? {
            Some(Kind::Script(target))
                if self.request.lang.is_some_and(|only| only != target.language) =>
            {
                None
            }
            Some(Kind::Script(_)) if !is_regular => Some(Kind::Skipped("it is not a regular file")),
            kind => kind,
        })
    }

    /// A folder that cannot be listed is a failure. A malformed line of a .gitignore is not.
    fn unreadable(&self, error: &ignore::Error, path: &Path) -> Option<Entry> {
        match error {
            ignore::Error::WithPath { path, err } => self.unreadable(err, path),
            ignore::Error::WithDepth { err, .. } => self.unreadable(err, path),
            ignore::Error::Io(error) => Some(Entry {
                shown: self.workspace.shown(path),
                kind: Kind::Failed(disk::cause(error)),
            }),
            _ => None,
        }
    }
}

/// Keeps one name of a file that is reached by several, so that it is reported and written once.
fn drop_aliases(entries: &mut Vec<Entry>, has_many_roots: bool) {
    let is_link = |entry: &Entry| matches!(&entry.kind, Kind::Script(target) if target.is_link);
    if !has_many_roots && !entries.iter().any(is_link) {
        return;
    }
    let mut seen = FxHashSet::default();
    for links in [false, true] {
        entries.retain(|entry| {
            !matches!(entry.kind, Kind::Script(_))
                || is_link(entry) != links
                || entry.shown.canonicalize().map_or(true, |real| seen.insert(real))
        });
    }
}
