//! Reads files within the size limit, and replaces them without ever losing one.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use crate::text::limits;

/// A regular file's bytes. Anything else is refused unopened, since a FIFO would block.
pub(crate) fn read(path: &Path) -> io::Result<Vec<u8>> {
    let metadata = fs::metadata(path)?;
    if !metadata.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    if metadata.len() > limits::FILE_BYTES {
        return Err(io::Error::other(limits::too_large()));
    }
    read_within_limit(File::open(path)?, metadata.len() as usize)
}

pub(crate) fn read_within_limit(reader: impl Read, expected: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(expected + 1)?;
    reader.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > limits::FILE_BYTES {
        return Err(io::Error::other(limits::too_large()));
    }
    Ok(bytes)
}

/// Enough of a regular file to hold a `#!` line.
pub(crate) fn read_start(path: &Path) -> Vec<u8> {
    let mut start = Vec::with_capacity(256);
    // A file that cannot be read has no `#!` line that would make it ours.
    let _ = File::open(path).and_then(|file| file.take(256).read_to_end(&mut start));
    start
}

/// Puts `after` in the place of a file that still holds `before`. A link's target is replaced.
pub(crate) fn replace(path: &Path, before: &[u8], after: &[u8]) -> io::Result<()> {
    let path = fs::canonicalize(path)?;
    let metadata = fs::metadata(&path)?;
    // A rename would succeed whatever the file's own mode says.
    if metadata.permissions().readonly() {
        return Err(io::Error::other("the file is read-only"));
    }
    let draft = draft(&path, after)?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root may give a file away; for others the group is the most that can be kept.
        let _ = fchown(draft.as_file(), Some(metadata.uid()), Some(metadata.gid()))
            .or_else(|_| fchown(draft.as_file(), None, Some(metadata.gid())));
    }
    draft.as_file().set_permissions(metadata.permissions())?;
    if read(&path)? != before {
        return Err(io::Error::other("the file has changed since it was read"));
    }
    draft.persist(&path).map(drop).map_err(|error| error.error)
}

/// Creates or replaces a file, whole or not at all.
pub(crate) fn create(path: &Path, bytes: &[u8]) -> io::Result<()> {
    match read(path) {
        Ok(before) if before == bytes => Ok(()),
        Ok(before) => replace(path, &before, bytes),
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            let path = std::path::absolute(path)?;
            draft(&path, bytes)?.persist(&path).map(drop).map_err(|error| error.error)
        }
        Err(error) => Err(error),
    }
}

/// Creates a file, whole or not at all, and never in the place of another.
pub(crate) fn create_new(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = std::path::absolute(path)?;
    draft(&path, bytes)?.persist_noclobber(&path).map(drop).map_err(|error| error.error)
}

/// Whether anything has this name, if only a link that leads nowhere.
pub(crate) fn is_taken(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

/// Opens a file for a report, and makes the folders above it.
pub(crate) fn create_report(path: &Path) -> io::Result<File> {
    path.parent().map(fs::create_dir_all).transpose()?;
    File::create(path)
}

/// A temporary file beside `path` whose bytes have reached the disk. It is removed when dropped.
fn draft(path: &Path, bytes: &[u8]) -> io::Result<tempfile::NamedTempFile> {
    let folder = path.parent().unwrap_or(path);
    let mut draft =
        tempfile::Builder::new().prefix(".condlint-").suffix(".tmp").make_in(folder, |name| {
            let file = File::create_new(name)?;
            // The text of a private file must not be readable even for a moment.
            if let Ok(metadata) = fs::metadata(path) {
                let _ = file.set_permissions(metadata.permissions());
            }
            Ok(file)
        })?;
    draft.as_file_mut().write_all(bytes)?;
    draft.as_file().sync_data()?;
    Ok(draft)
}

/// An error in words, without the system's number for it.
pub(crate) fn cause(error: &io::Error) -> String {
    let text = error.to_string();
    let words = text.split(" (os error ").next().unwrap_or_default();
    let (first, rest) = words.split_at(words.ceil_char_boundary(1));
    first.to_lowercase() + rest
}

#[cfg(test)]
mod tests {
    use std::fs;

    #[test]
    fn a_file_that_changed_since_it_was_read_is_kept() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.cmake");
        fs::write(&path, "saved by an editor").unwrap();
        let error = super::replace(&path, b"as it was read", b"fixed").unwrap_err();
        assert_eq!(super::cause(&error), "the file has changed since it was read");
        assert_eq!(fs::read(&path).unwrap(), b"saved by an editor");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
