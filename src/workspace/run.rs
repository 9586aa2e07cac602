//! What `check`, `format` and `fold` share: every file is found, read, worked on and accounted for.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use super::discover::{Claim, Entry, Finder, Kind, Target, UNKNOWN_LANGUAGE};
use super::disk;
use super::ignores::Standing;
use super::request::Request;
use super::tree::Disk;
use super::{Fatal, Workspace, baseline, config, memory, workers};
use crate::frontend::layout::Style;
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
        // The user has not said that these files are the formatter's.
        if matches!(self.target.claim, Claim::Suspected(_))
            || self.target.standing == Some(Standing::Tracked)
        {
            return None;
        }
        let configured = self.target.config.style(self.language)?;
        let unnamed = || self.workspace.current_folder.join("-");
        let path = self.script.path.map_or_else(unnamed, Path::to_path_buf);
        Some(self.workspace.style(configured, &path, self.language))
    }

    /// Why [`Self::style`] gives none.
    pub fn why_unformatted(&self) -> &'static str {
        match (&self.target.claim, self.target.standing) {
            (Claim::Suspected(_), _) => "only its text tells its language (see `files`)",
            (_, Some(Standing::Tracked)) => "git ignores it; name it to have it formatted",
            _ => "the configuration turns formatting off for its language",
        }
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
    /// Left out as every tool leaves it out, so that only `--verbose` mentions it.
    Ignored(&'static str),
    /// A suspect that a walk met, and that is in no language of ours.
    Foreign,
    Failed(Failure),
}

/// The files that a request leads to, before any is read.
pub(crate) struct Found<'a> {
    request: Request,
    workspace: &'a Workspace,
    entries: Vec<Entry>,
    standard_input: Option<Vec<u8>>,
}

/// The outcome of each file, sorted by path.
pub(crate) struct Run<T> {
    pub files: Vec<(PathBuf, Outcome<T>)>,
    pub standard_input: Option<Vec<u8>>,
    /// Whether any file turned out to be a script.
    pub has_script: bool,
}

impl<'a> Found<'a> {
    pub fn new(request: Request, workspace: &'a Workspace) -> Result<Self, Fatal> {
        let finder = Finder { workspace, request: &request };
        let standard_input = read_standard_input(&request)?;
        let Some(bytes) = &standard_input else {
            let entries = finder.entries()?;
            return Ok(Self { request, workspace, entries, standard_input });
        };
        let path = request.stdin_filename.as_deref();
        let hinted = Language::of_shebang(&bytes[..bytes.len().min(256)]);
        if path.is_none() && request.lang.or(hinted).is_none() {
            let advice = "give the language of standard input, with --lang or --stdin-filename";
            return Err(Fatal(advice.into()));
        }
        let shown = path.map_or("-".into(), |path| workspace.shown(path));
        let entries = vec![Entry { shown, kind: finder.text(path, hinted)? }];
        Ok(Self { request, workspace, entries, standard_input })
    }

    pub fn targets(&self) -> impl Iterator<Item = &Target> {
        self.entries.iter().filter_map(|entry| match &entry.kind {
            Kind::Script(target) => Some(target),
            _ => None,
        })
    }

    /// Refuses a report that would replace a script, a configuration or a baseline.
    pub fn check_report_path(&self, path: &Path) -> Result<(), Fatal> {
        let real = self.workspace.real(path);
        let name = real.file_name().unwrap_or_default().to_string_lossy();
        let is_target = |target: &Target| {
            !matches!(target.claim, Claim::Suspected(_))
                && target.place.as_ref().is_some_and(|place| place.path == real)
        };
        let is_ours = Language::of_name(&name).is_some()
            || config::FILE_NAMES.contains(&&*name)
            || self.targets().any(is_target)
            || baseline::is_baseline(&disk::read(path).unwrap_or_default());
        match is_ours && real.exists() {
            true => {
                Err(Fatal::at(path, "not written: it is a script, a configuration or a baseline"))
            }
            false => Ok(()),
        }
    }

    pub fn run<T: Send>(
        self,
        work: impl Fn(&Job<'_>) -> Outcome<T> + Sync,
    ) -> Result<Run<T>, Fatal> {
        let Self { request, workspace, entries, standard_input } = self;
        let mut project = Project::new(Box::new(Disk { listings: workspace.listings.clone() }));
        project.threads = workers::thread_count(request.jobs);
        project.is_batch = entries.len() > FEW_FILES;
        let reader =
            Reader { workspace, project: &project, standard_input: standard_input.as_deref() };
        let has_script = AtomicBool::new(false);
        let work = |job: &Job<'_>| {
            has_script.store(true, Ordering::Relaxed);
            work(job)
        };
        let outcomes = workers::map(&entries, request.jobs, request.shows_progress, |entry| {
            memory::working_on(&entry.shown);
            let outcome = workers::guarded(|| reader.process(entry, work));
            outcome.unwrap_or_else(|message| Outcome::Failed(Failure::new(message)))
        })?;
        // The process is about to end, and freeing every fact would only delay that.
        std::mem::forget(project);
        let files = entries.into_iter().map(|entry| entry.shown).zip(outcomes);
        let files = files.filter(|(_, outcome)| !matches!(outcome, Outcome::Foreign)).collect();
        Ok(Run { files, standard_input, has_script: has_script.into_inner() })
    }
}

impl<T> Run<T> {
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

/// Turns what was found into jobs.
pub(crate) struct Reader<'a> {
    pub workspace: &'a Workspace,
    pub project: &'a Project,
    pub standard_input: Option<&'a [u8]>,
}

impl Reader<'_> {
    fn process<T>(&self, entry: &Entry, work: impl Fn(&Job<'_>) -> Outcome<T>) -> Outcome<T> {
        let target = match &entry.kind {
            Kind::Script(target) => target,
            Kind::Skipped(reason) => return Outcome::Skipped(reason),
            Kind::SkippedFolder(reason) => return Outcome::SkippedFolder(reason),
            Kind::Ignored(reason) => return Outcome::Ignored(reason),
            Kind::Failed(cause) => return Outcome::Failed(Failure::new(cause)),
        };
        let is_suspect = matches!(target.claim, Claim::Suspected(_));
        if is_suspect
            && self.standard_input.is_none()
            && disk::read_start(&entry.shown).contains(&0)
        {
            return foreign(target);
        }
        match self.read(&entry.shown) {
            Ok(source) => self.work_on(&entry.shown, target, &source, work),
            Err(_) if is_suspect => foreign(target),
            Err(cause) => Outcome::Failed(Failure::new(cause)),
        }
    }

    /// Does the work, unless the text shows that the file is not ours.
    pub fn work_on<T>(
        &self,
        shown: &Path,
        target: &Target,
        source: &Source,
        work: impl FnOnce(&Job<'_>) -> Outcome<T>,
    ) -> Outcome<T> {
        let names = || target.place.iter().flat_map(|place| place.names()).map(|name| &*name.path);
        let settings = target.config.settings(names());
        let script =
            Script { source, path: names().next(), settings: &settings, project: self.project };
        let language = match &target.claim {
            Claim::Forced(language) | Claim::Known(language) => *language,
            Claim::Suspected(languages) => {
                match languages.iter().find(|language| language.frontend().recognises(script)) {
                    Some(language) => *language,
                    None => return foreign(target),
                }
            }
        };
        let name = shown.file_name().unwrap_or_default().to_string_lossy();
        if !matches!(target.claim, Claim::Forced(_))
            && let Some(reason) = language.frontend().reason_to_skip(&name, &source.text)
        {
            return Outcome::Skipped(reason);
        }
        let is_standard_input = self.standard_input.is_some();
        work(&Job { shown, language, script, is_standard_input, target, workspace: self.workspace })
    }

    fn read(&self, path: &Path) -> Result<Source, String> {
        let bytes = match self.standard_input {
            Some(bytes) => bytes.to_vec(),
            None => disk::read(path).map_err(|error| disk::cause(&error))?,
        };
        Ok(Source::decode(bytes)?)
    }
}

fn foreign<T>(target: &Target) -> Outcome<T> {
    if target.standing.is_some() { Outcome::Foreign } else { Outcome::Skipped(UNKNOWN_LANGUAGE) }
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
        let workspace = Workspace::new(&<_>::default(), <_>::default(), &request).unwrap();
        let run = Found::new(request, &workspace).unwrap().run(|job| {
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
