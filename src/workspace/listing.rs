//! What the folders hold. A run lists each one once, and asks the listing in place of the disk.

use std::cmp::Ordering;
use std::ffi::{OsStr, OsString};
use std::fs::{self, FileType};
use std::io;
use std::path::Path;
use std::sync::{Arc, PoisonError, RwLock};

use rustc_hash::FxHashMap;

/// The names in a folder with their types, sorted without regard to case.
type Listing = Arc<[(OsString, FileType)]>;

/// The folders that have been listed, by their absolute paths.
#[derive(Default)]
pub(crate) struct Listings(RwLock<FxHashMap<OsString, Listing>>);

impl Listings {
    pub(super) fn of(&self, folder: &Path) -> io::Result<Listing> {
        if let Some(listing) = self.known(folder) {
            return Ok(listing);
        }
        let mut entries = Vec::new();
        for entry in fs::read_dir(folder)? {
            let entry = entry?;
            entries.extend(entry.file_type().ok().map(|kind| (entry.file_name(), kind)));
        }
        entries.sort_unstable_by(|left, right| without_case(&left.0, &right.0));
        let listing = Listing::from(entries);
        let mut all = self.0.write().unwrap_or_else(PoisonError::into_inner);
        all.insert(folder.into(), listing.clone());
        Ok(listing)
    }

    /// False only if the folder has been listed, and no file system would find the name in it.
    pub(super) fn may_have(&self, folder: &Path, name: &OsStr) -> bool {
        // Some file systems ignore case, and take several spellings of a letter for the same.
        let listing = self.known(folder).filter(|_| name.is_ascii());
        listing.is_none_or(|it| it.binary_search_by(|entry| without_case(&entry.0, name)).is_ok())
    }

    pub(super) fn may_exist(&self, path: &Path) -> bool {
        path.parent().zip(path.file_name()).is_none_or(|(folder, name)| self.may_have(folder, name))
    }

    pub(super) fn exists(&self, path: &Path) -> bool {
        self.may_exist(path) && path.exists()
    }

    fn known(&self, folder: &Path) -> Option<Listing> {
        self.0.read().unwrap_or_else(PoisonError::into_inner).get(folder.as_os_str()).cloned()
    }
}

fn without_case(left: &OsStr, right: &OsStr) -> Ordering {
    let lower = u8::to_ascii_lowercase;
    left.as_encoded_bytes().iter().map(lower).cmp(right.as_encoded_bytes().iter().map(lower))
}

#[cfg(test)]
mod tests {
    use super::Listings;

    #[test]
    fn only_a_listed_folder_is_known_to_lack_a_name() {
        let (folder, listings) = (tempfile::tempdir().unwrap(), Listings::default());
        for name in ["b.mk", "Makefile", "_c"] {
            std::fs::write(folder.path().join(name), "").unwrap();
        }
        let may_have = |name: &str| listings.may_have(folder.path(), name.as_ref());
        assert!(may_have("a.mk"));
        assert_eq!(listings.of(folder.path()).unwrap().len(), 3);
        assert_eq!(["b.mk", "makefile", "_c", "a.mk"].map(may_have), [true, true, true, false]);
    }
}
