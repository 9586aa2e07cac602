//! The files around the one being linted. The core sees them only through [`Files`].

use std::any::{Any, TypeId};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use crate::text::source::Source;

/// Read access to a file tree, by absolute paths.
pub(crate) trait Files: Send + Sync {
    /// A regular file's text, or `None` when it is missing, unreadable or past the size limit.
    fn read(&self, path: &Path) -> Option<Source>;
    fn exists(&self, path: &Path) -> bool;
    /// The files directly in a folder, sorted.
    fn list(&self, folder: &Path) -> Vec<PathBuf>;
}

type Slot = Arc<OnceLock<Arc<dyn Any + Send + Sync>>>;

/// A file tree, and what the languages have worked out about it during this run.
pub(crate) struct Project {
    pub files: Box<dyn Files>,
    facts: Mutex<FxHashMap<(TypeId, PathBuf), Slot>>,
}

impl Project {
    pub fn new(files: Box<dyn Files>) -> Self {
        Self { files, facts: Mutex::default() }
    }

    /// A project without other files, for text in memory.
    pub fn empty() -> Self {
        Self::new(Box::new(NoFiles))
    }

    /// Works out a fact of type `T` about a path, once per run. Other threads wait for it, so
    /// `compute` must never lead back to the same type and path.
    pub fn fact<T: Any + Send + Sync>(&self, path: &Path, compute: impl FnOnce() -> T) -> Arc<T> {
        let key = (TypeId::of::<T>(), path.to_path_buf());
        let slot = self
            .facts
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .entry(key)
            .or_default()
            .clone();
        let fact = slot.get_or_init(|| Arc::new(compute())).clone();
        fact.downcast().expect("the key holds the type")
    }
}

struct NoFiles;

impl Files for NoFiles {
    fn read(&self, _: &Path) -> Option<Source> {
        None
    }

    fn exists(&self, _: &Path) -> bool {
        false
    }

    fn list(&self, _: &Path) -> Vec<PathBuf> {
        Vec::new()
    }
}

/// Resolves `.` and `..` without asking the file system.
pub(crate) fn normalize(path: &Path) -> PathBuf {
    use std::path::Component;
    let mut normal = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if normal.file_name().is_some() => drop(normal.pop()),
            Component::ParentDir if normal.has_root() => {}
            other => normal.push(other),
        }
    }
    normal
}
