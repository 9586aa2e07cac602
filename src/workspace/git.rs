//! What a git repository says about its files. git itself is never run, since a repository's
//! configuration can make it start other programs.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use super::disk;

pub(crate) struct Checkout {
    pub top: PathBuf,
    /// The `.git` folder, or the one that a `.git` file points to.
    store: PathBuf,
    /// Paths from the top, sorted by their bytes.
    tracked: OnceLock<Vec<Vec<u8>>>,
}

impl Checkout {
    /// The checkout whose top is this very folder.
    pub fn at(top: &Path) -> Option<Self> {
        let marker = top.join(".git");
        let store = match marker.metadata().ok()?.is_dir() {
            true => marker,
            false => pointer(&marker, "gitdir:").map_or(marker, |target| top.join(target)),
        };
        Some(Self { top: top.to_path_buf(), store, tracked: OnceLock::new() })
    }

    /// The checkout that holds a path. A submodule counts as part of the one around it.
    pub fn around(path: &Path) -> Option<Self> {
        let mut checkouts = path.ancestors().filter_map(Self::at);
        let mut found = checkouts.next()?;
        while found.is_submodule()
            && let Some(outer) = checkouts.next()
        {
            found = outer;
        }
        Some(found)
    }

    fn is_submodule(&self) -> bool {
        !self.store.ends_with(".git") && self.store.iter().any(|part| part == "modules")
    }

    /// The checkout's own list of ignored paths, which all its worktrees share.
    pub fn exclude_file(&self) -> PathBuf {
        let common = pointer(&self.store.join("commondir"), "").unwrap_or_default();
        self.store.join(common).join("info/exclude")
    }

    /// Whether git tracks this file, or one in this folder.
    pub fn tracks(&self, path: &Path, is_folder: bool) -> bool {
        let Ok(inside) = path.strip_prefix(&self.top) else { return false };
        let parts: Vec<_> = inside.iter().map(|part| part.as_encoded_bytes()).collect();
        let mut name = parts.join(&b'/');
        name.extend(is_folder.then_some(b'/'));
        let tracked = self.tracked.get_or_init(|| {
            let index = disk::read(&self.store.join("index")).unwrap_or_default();
            // Only the repository's configuration says whether it has SHA-1 or SHA-256.
            [20, 32].into_iter().find_map(|hash| indexed_names(&index, hash)).unwrap_or_default()
        });
        let next = tracked.get(tracked.partition_point(|other| *other < name));
        next.is_some_and(|next| if is_folder { next.starts_with(&name) } else { *next == name })
    }
}

fn pointer(file: &Path, prefix: &str) -> Option<PathBuf> {
    let text = String::from_utf8(disk::read(file).ok()?).ok()?;
    Some(text.strip_prefix(prefix)?.trim().into())
}

/// The names in an index of version 2, 3 or 4, as gitformat-index(5) describes them.
fn indexed_names(index: &[u8], hash_bytes: usize) -> Option<Vec<Vec<u8>>> {
    const STAT_BYTES: usize = 40;
    const IS_EXTENDED: u16 = 0x4000;
    const LONGEST: u16 = 0xFFF;
    let (version, rest) = index.strip_prefix(b"DIRC")?.split_first_chunk()?;
    let (count, mut rest) = rest.split_first_chunk()?;
    let shares_prefixes = u32::from_be_bytes(*version) == 4;
    let mut names: Vec<Vec<u8>> = Vec::new();
    for _ in 0..u32::from_be_bytes(*count) {
        let flags = u16::from_be_bytes(*rest.get(STAT_BYTES + hash_bytes..)?.first_chunk()?);
        let mut start = STAT_BYTES + hash_bytes + if flags & IS_EXTENDED == 0 { 2 } else { 4 };
        let mut name = Vec::new();
        if shares_prefixes {
            let (dropped, width) = varint(rest.get(start..)?)?;
            let previous = names.last().map_or(&[][..], Vec::as_slice);
            name.extend_from_slice(&previous[..previous.len().checked_sub(dropped)?]);
            start += width;
        }
        let end = start + memchr::memchr(0, rest.get(start..)?)?;
        name.extend_from_slice(&rest[start..end]);
        if name.len() != usize::from(flags & LONGEST) || name.is_empty() {
            return None;
        }
        names.push(name);
        rest = rest.get(if shares_prefixes { end + 1 } else { (end + 1).next_multiple_of(8) }..)?;
    }
    Some(names)
}

/// A number below 16,512 in git's offset encoding, and the bytes that it takes.
fn varint(bytes: &[u8]) -> Option<(usize, usize)> {
    match *bytes {
        [only @ ..0x80, ..] => Some((only.into(), 1)),
        [high, low @ ..0x80, ..] => {
            Some(((usize::from(high & 0x7F) + 1) << 7 | usize::from(low), 2))
        }
        _ => None,
    }
}
