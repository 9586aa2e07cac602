//! Delivers a file's new text: to the file, to standard output, or as a diff.

use std::path::PathBuf;

use super::terminal::Terminal;
use crate::report::{Failure, diff};
use crate::text::source::Source;
use crate::workspace::run::{Job, Run};
use crate::workspace::{Fatal, disk};

/// Replaces the file. For standard input, it gives the bytes that are to be printed instead.
pub(super) fn write(job: &Job<'_>, after: &Source) -> Result<Vec<u8>, Failure> {
    if job.is_standard_input {
        return Ok(after.encode());
    }
    crate::engine::format::before_writing(job.language, job.script);
    match disk::replace(job.shown, &job.script.source.encode(), &after.encode()) {
        Ok(()) => Ok(Vec::new()),
        Err(error) => Err(Failure::new(format!("not written: {}", disk::cause(&error)))),
    }
}

pub(super) fn diff(job: &Job<'_>, after: &Source, terminal: &Terminal) -> Vec<u8> {
    let diff = diff::unified(&patched_path(job), &job.script.source.encode(), &after.encode());
    if terminal.is_watched { diff::for_display(&diff, terminal.out) } else { diff }
}

/// `git apply` and `patch` refuse a path through a link or with `..`, so it is resolved.
fn patched_path(job: &Job<'_>) -> PathBuf {
    let real = job.script.path.filter(|_| !job.is_standard_input);
    let inside = real.filter(|real| real.starts_with(&job.workspace.current_folder));
    inside.map_or_else(|| job.shown.to_path_buf(), |real| job.workspace.shown(real))
}

/// Prints what became of standard input. An editor replaces its buffer with this, so text that
/// was skipped or refused comes back as it was.
pub(super) fn print_filtered<T: Send>(
    run: &Run<T>,
    changed: impl Fn(&T) -> Option<&[u8]>,
    terminal: &Terminal,
) -> Result<(), Fatal> {
    let Some(original) = &run.standard_input else { return Ok(()) };
    let changed = run.done().find_map(|(_, result)| changed(result));
    terminal.print(|out| out.write_all(changed.unwrap_or(original)))
}
