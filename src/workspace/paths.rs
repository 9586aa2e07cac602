//! The one identity of a file, however it is reached, and its name from a given folder.

use std::path::{Component, Path, PathBuf};

use crate::project::normalize;

/// An absolute path without links, `.` or `..`. The part that does not exist is kept as written.
pub(crate) fn real(path: &Path) -> PathBuf {
    let resolve = |existing: &Path| {
        let rest = path.strip_prefix(existing).ok()?;
        Some(normalize(&plain(existing.canonicalize().ok()?).join(rest)))
    };
    path.ancestors().find_map(resolve).unwrap_or_else(|| normalize(path))
}

/// An absolute path without `.` or `..` that keeps the names of links. A `..` after a link leads
/// to the folder above the link's target, so links before one are resolved.
pub(crate) fn reached(path: &Path) -> PathBuf {
    let goes_up = |part: &&Path| part.components().next_back() == Some(Component::ParentDir);
    match path.ancestors().find(goes_up) {
        Some(start) => normalize(&real(start).join(path.strip_prefix(start).unwrap_or(path))),
        None => normalize(path),
    }
}

/// The way from a folder to a path, with `..` where it is needed. Both are absolute.
pub(crate) fn relative(folder: &Path, path: &Path) -> PathBuf {
    let mut up = PathBuf::new();
    for base in folder.ancestors() {
        if let Ok(rest) = path.strip_prefix(base) {
            return up.join(rest);
        }
        up.push("..");
    }
    path.to_path_buf()
}

/// Windows resolves `C:\a` to `\\?\C:\a`, which no other path would start with.
fn plain(path: PathBuf) -> PathBuf {
    let drive = path.to_str().and_then(|text| text.strip_prefix(r"\\?\"));
    drive.filter(|rest| rest.get(1..2) == Some(":")).map(PathBuf::from).unwrap_or(path)
}
