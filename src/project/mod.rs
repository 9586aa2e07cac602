//! What is known about a repository, in no language's terms. Files are seen only through [`Files`].

mod index;
pub(crate) mod kconfig;
pub(crate) mod layout;
pub(crate) mod model;
pub(crate) mod outline;
mod postings;
mod repository;
pub(crate) mod typos;
mod words;

use std::any::{Any, TypeId};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use self::outline::{Outline, Outliner};
use crate::text::source::Source;

/// Read access to a file tree, by absolute paths.
pub(crate) trait Files: Send + Sync {
    /// A regular file's text, or `None` when it is missing, unreadable or past the size limit.
    fn read(&self, path: &Path) -> Option<Source>;
    /// The bytes of a file that [`Files::walk`] gave, to be searched for words. `None` if it is
    /// binary.
    fn read_words(&self, path: &Path) -> Option<Vec<u8>>;
    fn exists(&self, path: &Path) -> bool;
    fn is_folder(&self, path: &Path) -> bool;
    /// The identity of a path, with links resolved. It need not exist.
    fn real(&self, path: &Path) -> PathBuf;
    /// The folders directly in a folder, sorted.
    fn folders(&self, folder: &Path) -> Vec<PathBuf>;
    /// The files directly in a folder, sorted.
    fn list(&self, folder: &Path) -> Vec<PathBuf>;
    /// The regular files below a folder that version control does not ignore, sorted.
    fn walk(&self, root: &Path, threads: usize) -> Vec<PathBuf>;
    /// The first of those, a folder at a time and from the top down, without other people's code
    /// and without what a build has made.
    fn shallowest_first(&self, root: &Path) -> Box<dyn Iterator<Item = PathBuf>>;
}

/// The type of a fact, and the language that it belongs to.
type Kind = (TypeId, &'static str);
type Slot = Arc<OnceLock<Arc<dyn Any + Send + Sync>>>;

/// How many files a thread takes at a time. Fewer are not worth a thread.
const SHARE: usize = 64;

/// A file tree, and what the languages have worked out about it during this run.
pub(crate) struct Project {
    pub files: Box<dyn Files>,
    /// How many threads may search the tree.
    pub threads: usize,
    /// Whether so many scripts are checked that one reading of the tree beats a search per word.
    pub is_batch: bool,
    /// By path.
    facts: Mutex<FxHashMap<OsString, Vec<(Kind, Slot)>>>,
}

impl Project {
    pub fn new(files: Box<dyn Files>) -> Self {
        Self { files, threads: 1, is_batch: false, facts: Mutex::default() }
    }

    /// A project without other files, for text in memory.
    pub fn empty() -> Self {
        Self::new(Box::new(NoFiles))
    }

    /// The outline of a file, or `None` if it cannot be read or parsed.
    pub fn outline(&self, outliner: &dyn Outliner, path: &Path) -> Option<Arc<Outline>> {
        let outline = || outliner.outline(&self.files.read(path)?).map(Arc::new);
        Option::clone(&self.fact_in(outliner.language(), path, outline))
    }

    /// Works out a fact of type `T` about a path, once per run. Other threads wait for it, so
    /// `compute` must never lead back to the same type and path.
    pub fn fact<T: Any + Send + Sync>(&self, path: &Path, compute: impl FnOnce() -> T) -> Arc<T> {
        self.fact_in("", path, compute)
    }

    /// As [`Project::fact`], for a type that several languages use.
    pub fn fact_in<T: Any + Send + Sync>(
        &self,
        language: &'static str,
        path: &Path,
        compute: impl FnOnce() -> T,
    ) -> Arc<T> {
        let slot = self.slot((TypeId::of::<T>(), language), path);
        let fact = slot.get_or_init(|| Arc::new(compute())).clone();
        fact.downcast().expect("the key holds the type")
    }

    fn slot(&self, kind: Kind, path: &Path) -> Slot {
        let mut facts = self.facts.lock().unwrap_or_else(PoisonError::into_inner);
        let mut known = facts.get(path.as_os_str()).into_iter().flatten();
        if let Some((_, slot)) = known.find(|(other, _)| *other == kind) {
            return slot.clone();
        }
        let slot = Slot::default();
        facts.entry(path.into()).or_default().push((kind, slot.clone()));
        slot
    }

    /// Has each thread gather a part of the items, which it meets in order. The threads have small
    /// stacks, so `gather` must not parse.
    pub fn share_out<Item: Sync, Part: Default + Send>(
        &self,
        items: &[Item],
        gather: impl Fn(&mut Part, &Item) + Sync,
    ) -> Vec<Part> {
        let next = AtomicUsize::new(0);
        let drain = || {
            let mut part = Part::default();
            while let Some(share) = items.chunks(SHARE).nth(next.fetch_add(1, Ordering::Relaxed)) {
                share.iter().for_each(|item| gather(&mut part, item));
            }
            part
        };
        std::thread::scope(|scope| {
            let spawn = |_| std::thread::Builder::new().spawn_scoped(scope, drain).ok();
            let others: Vec<_> =
                (1..self.threads.min(items.len() / SHARE)).map_while(spawn).collect();
            let joined = others.into_iter().map(|thread| {
                thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            });
            std::iter::once(drain()).chain(joined).collect()
        })
    }
}

struct NoFiles;

impl Files for NoFiles {
    fn read(&self, _: &Path) -> Option<Source> {
        None
    }

    fn read_words(&self, _: &Path) -> Option<Vec<u8>> {
        None
    }

    fn exists(&self, _: &Path) -> bool {
        false
    }

    fn is_folder(&self, _: &Path) -> bool {
        false
    }

    fn real(&self, path: &Path) -> PathBuf {
        normalize(path)
    }

    fn folders(&self, _: &Path) -> Vec<PathBuf> {
        Vec::new()
    }

    fn list(&self, _: &Path) -> Vec<PathBuf> {
        Vec::new()
    }

    fn walk(&self, _: &Path, _: usize) -> Vec<PathBuf> {
        Vec::new()
    }

    fn shallowest_first(&self, _: &Path) -> Box<dyn Iterator<Item = PathBuf>> {
        Box::new(std::iter::empty())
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
