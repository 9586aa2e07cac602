//! What `check`, `format` and `fold` share: from flags to a run over files, and its account.

use super::arguments::{Input, Setup, World};
use super::terminal::Terminal;
use crate::engine::catalog::Selection;
use crate::frontend::rule::Severity;
use crate::frontend::settings::Settings;
use crate::report::text;
use crate::workspace::config::Overrides;
use crate::workspace::request::{Lookup, Request};
use crate::workspace::run::{Found, Job, Outcome, Run};
use crate::workspace::{Fatal, Workspace};

pub(super) fn workspace(
    setup: &Setup,
    selection: Selection,
    world: &World,
    input: &Input,
) -> Result<Workspace, Fatal> {
    let settings = Settings {
        closed: world.closed,
        world: world.chosen.clone(),
        defines: world.defines.clone(),
        cmake_version: setup.cmake_version,
        make_version: setup.make_version,
        tcl_version: setup.tcl_version,
        ..Settings::default()
    };
    let lookup = match &setup.config {
        Some(path) => Lookup::File(path.clone()),
        None if setup.isolated => Lookup::Isolated,
        None => Lookup::Nearest,
    };
    Workspace::new(&lookup, Overrides { selection, settings }, &request(input))
}

pub(super) fn over_files<T: Send>(
    input: &Input,
    workspace: &Workspace,
    terminal: &Terminal,
    work: impl Fn(&Job<'_>) -> Outcome<T> + Sync,
) -> Result<Run<T>, Fatal> {
    find(input, workspace, terminal)?.run(work)
}

pub(super) fn find<'a>(
    input: &Input,
    workspace: &'a Workspace,
    terminal: &Terminal,
) -> Result<Found<'a>, Fatal> {
    let found =
        Found::new(Request { shows_progress: !terminal.is_quiet, ..request(input) }, workspace)?;
    for warning in workspace.take_warnings() {
        terminal.labelled(Severity::Warning, &warning);
    }
    Ok(found)
}

fn request(input: &Input) -> Request {
    Request {
        paths: input.paths.clone(),
        lang: input.lang,
        stdin_filename: input.stdin_filename.clone(),
        exclude: input.exclude.clone(),
        reads_ignored: input.no_respect_gitignore,
        goes_by_names: input.goes_by_names,
        jobs: input.jobs,
        ..Request::default()
    }
}

/// Reports the files that failed or were skipped, and gives the summary's sentences on them.
pub(super) fn account<T>(run: &Run<T>, terminal: &Terminal) -> String {
    let explains = terminal.is_verbose || !terminal.is_quiet && run.files.len() == 1;
    let (mut failed, mut files, mut folders) = (0, 0, 0);
    for (path, outcome) in &run.files {
        match outcome {
            Outcome::Done(_) | Outcome::Ignored(_) | Outcome::Foreign => {}
            Outcome::Skipped(_) => files += 1,
            Outcome::SkippedFolder(_) => folders += 1,
            Outcome::Failed(failure) => {
                terminal.error(&failure.describe(path));
                failed += 1;
            }
        }
        if explains
            && let Outcome::Skipped(reason)
            | Outcome::SkippedFolder(reason)
            | Outcome::Ignored(reason) = outcome
        {
            terminal.print_aside(|err| writeln!(err, "skipped {}: {reason}", text::path(path)));
        }
    }
    if !run.has_script && failed == 0 && run.standard_input.is_none() && !terminal.is_quiet {
        terminal.labelled(
            Severity::Warning,
            "no CMake, Make or Tcl script was found under the given paths",
        );
    }
    let skipped =
        [(files, "file"), (folders, "folder")].into_iter().filter(|(number, _)| *number > 0);
    let skipped: Vec<_> = skipped.map(|(number, noun)| text::count(number, noun)).collect();
    let mut sentences = String::new();
    if !skipped.is_empty() {
        let hint = if explains { "" } else { " (--verbose says why)" };
        sentences += &format!(" Skipped {}{hint}.", skipped.join(" and "));
    }
    if failed > 0 {
        sentences += &format!(" Failed on {}.", text::count(failed, "file"));
    }
    sentences
}
