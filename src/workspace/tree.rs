//! The real file tree, as the project model sees it.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::mpsc;

use ignore::{WalkBuilder, WalkState};

use super::disk;
use crate::project::Files;
use crate::text::limits;
use crate::text::source::Source;

/// Folders of other tools, which hold none of a project's own scripts.
pub(super) const FOREIGN_FOLDERS: [&str; 8] =
    [".git", ".hg", ".svn", ".jj", ".tox", ".venv", "node_modules", "site-packages"];

/// Most files end within this, and a binary one shows itself.
const FIRST_READ: usize = 16 << 10;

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
        let (sender, receiver) = mpsc::channel();
        let mut builder = WalkBuilder::new(root);
        // Only the repository's own rules count, so that every machine sees the same files.
        builder.standard_filters(false).git_ignore(true).require_git(false).threads(threads);
        builder.build_parallel().run(|| {
            Box::new(|found| {
                let Ok(found) = found else { return WalkState::Continue };
                let Some(kind) = found.file_type() else { return WalkState::Continue };
                if kind.is_file() || kind.is_symlink() && found.path().is_file() {
                    let _ = sender.send(found.into_path());
                } else if found.depth() > 0
                    && FOREIGN_FOLDERS.iter().any(|name| found.file_name() == *name)
                {
                    return WalkState::Skip;
                }
                WalkState::Continue
            })
        });
        drop(sender);
        let mut files: Vec<_> = receiver.into_iter().collect();
        files.sort_unstable_by(|left, right| left.as_os_str().cmp(right.as_os_str()));
        files
    }
}
