//! The real file tree, as the project model sees it.

use std::collections::VecDeque;
use std::fs::{File, FileType};
use std::io::Read;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::ignores::{Ignores, Standing};
use super::listing::Listings;
use super::{disk, workers};
use crate::project::Files;
use crate::text::limits;
use crate::text::source::Source;

/// Folders of other tools, which hold none of a project's own scripts.
pub(super) const FOREIGN_FOLDERS: [&str; 8] =
    [".git", ".hg", ".svn", ".jj", ".tox", ".venv", "node_modules", "site-packages"];

/// In lower case, and without `_` and `-`.
const VENDORED_FOLDERS: [&str; 11] = [
    "3rdparty",
    "bundled",
    "deps",
    "ext",
    "extern",
    "external",
    "externals",
    "submodules",
    "thirdparty",
    "vendor",
    "vendored",
];

/// How many folders a look from the top reads, however large the tree is.
const SHALLOW_FOLDERS: usize = 1000;

/// Most files end within this, and a binary one shows itself.
const FIRST_READ: usize = 16 << 10;

/// Fewer are not worth a thread.
const FOLDERS_PER_THREAD: usize = 16;

/// It lists no folder twice, so it must not outlast a run.
#[derive(Clone, Default)]
pub(crate) struct Disk {
    pub(super) listings: Arc<Listings>,
}

/// A folder that a walk has yet to list.
struct Pending {
    path: PathBuf,
    standing: Standing,
    /// What holds around it.
    ignores: Arc<Ignores>,
}

impl Pending {
    fn root(path: &Path) -> Self {
        Self { path: path.into(), standing: Standing::Kept, ignores: Ignores::committed().into() }
    }
}

impl Files for Disk {
    fn read(&self, path: &Path) -> Option<Source> {
        Source::decode(self.listings.may_exist(path).then(|| disk::read(path))?.ok()?).ok()
    }

    fn read_words(&self, path: &Path) -> Option<Vec<u8>> {
        let mut file = File::open(path).ok()?;
        let mut bytes = Vec::with_capacity(FIRST_READ);
        file.by_ref().take(FIRST_READ as u64).read_to_end(&mut bytes).ok()?;
        let is_wide =
            matches!(bytes[..], [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] | [1..=127, 0, 1..=127, 0, ..]);
        if !is_wide && memchr::memchr(0, &bytes[..bytes.len().min(256)]).is_some() {
            return None;
        }
        if bytes.len() == FIRST_READ {
            file.take(limits::FILE_BYTES).read_to_end(&mut bytes).ok()?;
        }
        if is_wide {
            bytes.retain(|&byte| byte != 0);
        }
        Some(bytes)
    }

    fn exists(&self, path: &Path) -> bool {
        self.listings.exists(path)
    }

    fn is_folder(&self, path: &Path) -> bool {
        path.is_dir()
    }

    fn real(&self, path: &Path) -> PathBuf {
        super::paths::real(path)
    }

    fn folders(&self, folder: &Path) -> Vec<PathBuf> {
        self.entries(folder, FileType::is_dir)
    }

    fn list(&self, folder: &Path) -> Vec<PathBuf> {
        self.entries(folder, FileType::is_file)
    }

    fn walk(&self, root: &Path, threads: usize) -> Vec<PathBuf> {
        let mut files = Vec::new();
        let mut level = vec![Pending::root(root)];
        let list = |pending: &Pending| self.unignored(pending);
        while !level.is_empty() {
            let threads = NonZeroUsize::new(threads.min(level.len() / FOLDERS_PER_THREAD));
            let shared =
                threads.and_then(|threads| workers::map(&level, Some(threads), false, list).ok());
            let listed = shared.unwrap_or_else(|| level.iter().map(list).collect());
            level.clear();
            for (mut found, mut folders) in listed {
                files.append(&mut found);
                level.append(&mut folders);
            }
        }
        sort(&mut files);
        files
    }

    fn shallowest_first(&self, root: &Path) -> Box<dyn Iterator<Item = PathBuf>> {
        let mut waiting = VecDeque::from([Pending::root(root)]);
        let (disk, mut is_root) = (self.clone(), true);
        let folders = std::iter::from_fn(move || {
            let next = waiting.pop_front()?;
            if !std::mem::take(&mut is_root)
                && (is_vendored(&next.path) || super::is_build_folder(&disk.listings, &next.path))
            {
                return Some(Vec::new());
            }
            let (mut files, mut folders) = disk.unignored(&next);
            folders
                .sort_unstable_by(|left, right| left.path.as_os_str().cmp(right.path.as_os_str()));
            waiting.extend(folders);
            sort(&mut files);
            Some(files)
        });
        Box::new(folders.take(SHALLOW_FOLDERS).flatten())
    }
}

/// Whether a folder inside a project holds other people's code, by its name or as a submodule.
pub(crate) fn is_vendored(folder: &Path) -> bool {
    let name = folder.file_name().unwrap_or_default().to_string_lossy();
    let name = name.to_ascii_lowercase().replace(['_', '-'], "");
    VENDORED_FOLDERS.contains(&name.as_str()) || folder.join(".git").exists()
}

impl Disk {
    /// The files and the folders that are directly in a folder and not ignored.
    fn unignored(&self, pending: &Pending) -> (Vec<PathBuf>, Vec<Pending>) {
        let (mut files, mut folders) = (Vec::new(), Vec::new());
        let listing = self.listings.of(&pending.path).unwrap_or_default();
        let ignores = pending.ignores.enter(&pending.path, pending.standing, &self.listings);
        let ignores = Arc::new(ignores);
        for (name, kind) in listing.iter() {
            if kind.is_dir() && FOREIGN_FOLDERS.iter().any(|foreign| name == foreign) {
                continue;
            }
            let path = pending.path.join(name);
            match ignores.standing(&path, kind.is_dir()) {
                Standing::Ignored(_) => {}
                standing if kind.is_dir() => {
                    folders.push(Pending { path, standing, ignores: ignores.clone() });
                }
                _ if kind.is_file() || kind.is_symlink() && path.is_file() => files.push(path),
                _ => {}
            }
        }
        (files, folders)
    }

    /// The entries of a folder that are of a type, or are links to such, sorted.
    fn entries(&self, folder: &Path, is_wanted: fn(&FileType) -> bool) -> Vec<PathBuf> {
        let is_linked = |path: PathBuf| path.metadata().is_ok_and(|it| is_wanted(&it.file_type()));
        let listing = self.listings.of(folder).unwrap_or_default();
        let wanted = listing.iter().filter(|(name, kind)| {
            is_wanted(kind) || kind.is_symlink() && is_linked(folder.join(name))
        });
        let mut paths: Vec<_> = wanted.map(|(name, _)| folder.join(name)).collect();
        sort(&mut paths);
        paths
    }
}

fn sort(paths: &mut [PathBuf]) {
    paths.sort_unstable_by(|left, right| left.as_os_str().cmp(right.as_os_str()));
}
