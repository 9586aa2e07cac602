//! The real file tree, as the project model sees it.

use std::collections::VecDeque;
use std::fs::{self, File};
use std::io::Read;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use super::ignores::{Ignores, Standing};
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

pub(crate) struct Disk;

impl Files for Disk {
    fn read(&self, path: &Path) -> Option<Source> {
        Source::decode(disk::read(path).ok()?).ok()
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
        path.exists()
    }

    fn is_folder(&self, path: &Path) -> bool {
        path.is_dir()
    }

    fn real(&self, path: &Path) -> PathBuf {
        super::paths::real(path)
    }

    fn folders(&self, folder: &Path) -> Vec<PathBuf> {
        let entries = fs::read_dir(folder).into_iter().flatten().flatten();
        let mut folders: Vec<_> =
            entries.map(|entry| entry.path()).filter(|path| path.is_dir()).collect();
        folders.sort();
        folders
    }

    fn list(&self, folder: &Path) -> Vec<PathBuf> {
        let is_file = |entry: &fs::DirEntry| {
            let kind = entry.file_type();
            kind.is_ok_and(|kind| kind.is_file() || kind.is_symlink() && entry.path().is_file())
        };
        let entries = fs::read_dir(folder).into_iter().flatten().flatten();
        let mut files: Vec<_> = entries.filter(is_file).map(|entry| entry.path()).collect();
        files.sort();
        files
    }

    fn walk(&self, root: &Path, threads: usize) -> Vec<PathBuf> {
        let mut files = Vec::new();
        let mut level = vec![(root.to_path_buf(), Ignores::committed(root))];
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
        files.sort_unstable_by(|left, right| left.as_os_str().cmp(right.as_os_str()));
        files
    }

    fn shallowest_first(&self, root: &Path) -> Box<dyn Iterator<Item = PathBuf>> {
        let mut waiting = VecDeque::from([(root.to_path_buf(), Ignores::committed(root))]);
        let mut is_root = true;
        let folders = std::iter::from_fn(move || {
            let next = waiting.pop_front()?;
            if !std::mem::take(&mut is_root)
                && (is_vendored(&next.0) || super::is_build_folder(&next.0))
            {
                return Some(Vec::new());
            }
            let (mut files, mut folders) = list(&next);
            folders.sort_unstable_by(|left, right| left.0.as_os_str().cmp(right.0.as_os_str()));
            waiting.extend(folders);
            files.sort_unstable_by(|left, right| left.as_os_str().cmp(right.as_os_str()));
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

/// The files and the folders that are directly in a folder and not ignored.
fn list((folder, ignores): &(PathBuf, Ignores)) -> (Vec<PathBuf>, Vec<(PathBuf, Ignores)>) {
    let (mut files, mut folders) = (Vec::new(), Vec::new());
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let (path, Ok(kind)) = (entry.path(), entry.file_type()) else { continue };
        if kind.is_dir() && FOREIGN_FOLDERS.iter().any(|name| path.ends_with(name)) {
            continue;
        }
        match ignores.standing(&path, kind.is_dir()) {
            Standing::Ignored(_) => {}
            standing if kind.is_dir() => {
                let inner = ignores.enter(&path, standing);
                folders.push((path, inner));
            }
            _ if kind.is_file() || kind.is_symlink() && path.is_file() => files.push(path),
            _ => {}
        }
    }
    (files, folders)
}
