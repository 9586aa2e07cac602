//! What `check`, `format` and `fold` share: every file is found, read, worked on and accounted for.

use std::io;
use std::path::{Path, PathBuf};

use super::discover::{Entry, Finder, Kind, Target};
use super::disk;
use super::request::Request;
use super::tree::Disk;
use super::{Fatal, Workspace, memory, workers};
use crate::frontend::settings::Style;
use crate::frontend::{Refusal, Script};
use crate::languages::Language;
use crate::project::Project;
use crate::report::Failure;
use crate::text::source::Source;

/// A run over more files is likely to ask the project model about several words.
const FEW_FILES: usize = 16;

/// One file, read and ready.
pub(crate) struct Job<'a> {
    pub shown: &'a Path,
    pub language: Language,
    pub script: Script<'a>,
    pub is_standard_input: bool,
    pub target: &'a Target,
    pub workspace: &'a Workspace,
}

impl Job<'_> {
    /// The layout for this file, or `None` when formatting is off.
    pub fn style(&self) -> Option<Style> {
        let configured = self.target.config.style(self.language)?;
        let unnamed = || self.workspace.current_folder.join("-");
        let path = self.script.path.map_or_else(unnamed, Path::to_path_buf);
        Some(self.workspace.style(configured, &path, self.language))
    }

    pub fn refused<T>(&self, refusal: Refusal) -> Outcome<T> {
        let position = refusal.position(self.script.source);
        Outcome::Failed(Failure { position, cause: refusal.cause })
    }
}

pub(crate) enum Outcome<T> {
    Done(T),
    Skipped(&'static str),
    SkippedFolder(&'static str),
    Failed(Failure),
}

/// The outcome of each file, sorted by path.
pub(crate) struct Run<T> {
    pub files: Vec<(PathBuf, Outcome<T>)>,
    pub standard_input: Option<Vec<u8>>,
}

impl<T: Send> Run<T> {
    pub fn over(
        request: &Request,
        workspace: &Workspace,
        work: impl Fn(&Job<'_>) -> Outcome<T> + Sync,
    ) -> Result<Self, Fatal> {
        let finder = Finder { workspace, request };
        let standard_input = read_standard_input(request)?;
        let entries = match &standard_input {
            Some(bytes) => vec![finder.standard_input(bytes)?],
            None => finder.entries()?,
        };
        let mut project = Project::new(Box::new(Disk));
        project.threads = workers::thread_count(request.jobs);
        project.is_batch = entries.len() > FEW_FILES;
        let reader =
            Reader { workspace, project: &project, standard_input: standard_input.as_deref() };
        let outcomes = workers::map(&entries, request.jobs, request.shows_progress, |entry| {
            memory::working_on(&entry.shown);
            let outcome = workers::guarded(|| reader.process(entry, &work));
            outcome.unwrap_or_else(|message| Outcome::Failed(Failure::new(message)))
        })?;
        // The process is about to end, and freeing every fact would only delay that.
        std::mem::forget(project);
        let files = entries.into_iter().map(|entry| entry.shown).zip(outcomes).collect();
        Ok(Self { files, standard_input })
    }

    pub fn done(&self) -> impl Iterator<Item = (&Path, &T)> {
        self.files.iter().filter_map(|(path, outcome)| match outcome {
            Outcome::Done(result) => Some((path.as_path(), result)),
            _ => None,
        })
    }

    pub fn has_failed(&self) -> bool {
        self.files.iter().any(|(_, outcome)| matches!(outcome, Outcome::Failed(_)))
    }
}

fn read_standard_input(request: &Request) -> Result<Option<Vec<u8>>, Fatal> {
    let has_dash = request.paths.iter().any(|path| path.as_os_str() == "-");
    if !has_dash && request.stdin_filename.is_none() {
        return Ok(None);
    }
    if request.paths.len() > usize::from(has_dash) {
        return Err(Fatal("standard input cannot be read together with other paths".into()));
    }
    let bytes = disk::read_within_limit(io::stdin().lock(), 0);
    bytes.map(Some).map_err(|error| Fatal(format!("standard input: {}", disk::cause(&error))))
}

struct Reader<'a> {
    workspace: &'a Workspace,
    project: &'a Project,
    standard_input: Option<&'a [u8]>,
}

impl Reader<'_> {
    fn process<T>(&self, entry: &Entry, work: impl Fn(&Job<'_>) -> Outcome<T>) -> Outcome<T> {
        let target = match &entry.kind {
            Kind::Script(target) => target,
            Kind::Skipped(reason) => return Outcome::Skipped(reason),
            Kind::SkippedFolder(reason) => return Outcome::SkippedFolder(reason),
            Kind::Failed(cause) => return Outcome::Failed(Failure::new(cause)),
        };
        let source = match self.read(&entry.shown) {
            Ok(source) => source,
            Err(cause) => return Outcome::Failed(Failure::new(cause)),
        };
        let name = entry.shown.file_name().unwrap_or_default().to_string_lossy();
        if !target.is_forced
            && let Some(reason) = target.language.frontend().reason_to_skip(&name, &source.text)
        {
            return Outcome::Skipped(reason);
        }
        let path = target.absolute.as_deref();
        let settings = target.config.settings(path);
        work(&Job {
            shown: &entry.shown,
            language: target.language,
            script: Script { source: &source, path, settings: &settings, project: self.project },
            is_standard_input: self.standard_input.is_some(),
            target,
            workspace: self.workspace,
        })
    }

    fn read(&self, path: &Path) -> Result<Source, String> {
        let bytes = match self.standard_input {
            Some(bytes) => bytes.to_vec(),
            None => disk::read(path).map_err(|error| disk::cause(&error))?,
        };
        Ok(Source::decode(bytes)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_fails_one_file_and_not_the_others() {
        let folder = tempfile::tempdir().unwrap();
        for name in ["a.cmake", "b.cmake", "c.cmake"] {
            std::fs::write(folder.path().join(name), "").unwrap();
        }
        let request = Request { paths: vec![folder.path().into()], ..Request::default() };
        let workspace = Workspace::new(&<_>::default(), <_>::default(), &[]).unwrap();
        let run = Run::over(&request, &workspace, |job| {
            assert!(!job.shown.ends_with("b.cmake"), "at \u{1b}[2J");
            Outcome::Done(())
        });
        let run = run.unwrap();
        let Outcome::Failed(failure) = &run.files[1].1 else { panic!("b.cmake did not fail") };
        assert_eq!(failure.cause, r"internal error: at \u{1b}[2J; this is a bug in condlint");
        assert_eq!(run.done().count(), 2);
        assert!(run.has_failed());
    }
}
