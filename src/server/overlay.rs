//! The file tree with the editor's unsaved text laid over it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, PoisonError, RwLock};

use crate::project::Files;
use crate::text::source::Source;
use crate::workspace::tree::Disk;

/// The texts by their real paths. Clones share them.
#[derive(Clone, Default)]
pub(super) struct Overlay(Arc<RwLock<BTreeMap<PathBuf, Arc<str>>>>);

impl Overlay {
    /// `None` uncovers the file on the disk.
    pub fn set(&self, path: &Path, text: Option<Arc<str>>) {
        let mut texts = self.0.write().unwrap_or_else(PoisonError::into_inner);
        match text {
            Some(text) => texts.insert(path.into(), text),
            None => texts.remove(path),
        };
    }

    fn text(&self, path: &Path) -> Option<Arc<str>> {
        self.0.read().unwrap_or_else(PoisonError::into_inner).get(path).cloned()
    }

    /// Sorted files, with the new ones that were never saved and pass a test.
    fn with_new(&self, mut files: Vec<PathBuf>, is_wanted: impl Fn(&Path) -> bool) -> Vec<PathBuf> {
        let texts = self.0.read().unwrap_or_else(PoisonError::into_inner);
        for path in texts.keys().filter(|path| is_wanted(path) && !Disk::default().exists(path)) {
            files.insert(
                files.partition_point(|file| file.as_os_str() < path.as_os_str()),
                path.clone(),
            );
        }
        files
    }
}

impl Files for Overlay {
    fn shallowest_first(&self, root: &Path) -> Box<dyn Iterator<Item = PathBuf>> {
        Disk::default().shallowest_first(root)
    }

    fn read(&self, path: &Path) -> Option<Source> {
        match self.text(path) {
            Some(text) => Source::decode(text.as_bytes().into()).ok(),
            None => Disk::default().read(path),
        }
    }

    fn read_words(&self, path: &Path) -> Option<Vec<u8>> {
        self.text(path)
            .map(|text| text.as_bytes().into())
            .or_else(|| Disk::default().read_words(path))
    }

    fn exists(&self, path: &Path) -> bool {
        self.text(path).is_some() || Disk::default().exists(path)
    }

    fn is_folder(&self, path: &Path) -> bool {
        Disk::default().is_folder(path)
    }

    fn real(&self, path: &Path) -> PathBuf {
        Disk::default().real(path)
    }

    fn folders(&self, folder: &Path) -> Vec<PathBuf> {
        Disk::default().folders(folder)
    }

    fn list(&self, folder: &Path) -> Vec<PathBuf> {
        self.with_new(Disk::default().list(folder), |path| path.parent() == Some(folder))
    }

    fn walk(&self, root: &Path, threads: usize) -> Vec<PathBuf> {
        self.with_new(Disk::default().walk(root, threads), |path| path.starts_with(root))
    }
}
