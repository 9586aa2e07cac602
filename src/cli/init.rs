//! The `init` command: a first configuration, and the next steps.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::arguments::{Input, Setup, World};
use super::terminal::Terminal;
use super::{Status, run};
use crate::engine::catalog::Selection;
use crate::engine::format::decisions;
use crate::engine::lint::lint;
use crate::frontend::layout::Decision;
use crate::frontend::rule::Severity;
use crate::languages::Language;
use crate::report::setup::{self, Survey};
use crate::workspace::config::{Config, FILE_NAMES};
use crate::workspace::run::{Job, Outcome};
use crate::workspace::{Fatal, disk, tree};

struct Surveyed {
    language: Language,
    /// Empty where another configuration holds.
    decisions: Vec<Decision>,
    /// The findings that fail a run.
    findings: usize,
}

pub(super) fn run(terminal: &Terminal) -> Result<Status, Fatal> {
    if let Some(name) = FILE_NAMES.into_iter().find(|name| disk::is_taken(Path::new(name))) {
        return Err(Fatal::at(Path::new(name), "it exists already, and is left as it is"));
    }
    let input = Input::default();
    let workspace =
        run::workspace(&Setup::default(), Selection::default(), &World::default(), &input)?;
    let config = workspace.folder(&workspace.current_folder).config.clone()?;
    let run = run::over_files(&input, &workspace, terminal, |job| survey_file(job, &config))?;

    let mut survey =
        Survey { base: outer_configuration(&workspace.current_folder), ..Survey::default() };
    let mut vendored_above: BTreeMap<&Path, Option<&Path>> = BTreeMap::new();
    for (path, file) in run.done() {
        survey.add(file.language, &file.decisions, file.findings);
        let folder = path.parent().unwrap_or(path);
        let vendored = vendored_above.entry(folder).or_insert_with(|| {
            let above = folder.ancestors().filter(|above| !above.as_os_str().is_empty());
            above.filter(|above| tree::is_vendored(above)).last()
        });
        if let Some(vendored) = vendored {
            *survey.vendored.entry(vendored.to_path_buf()).or_default() += file.findings;
        }
    }
    let path = Path::new(setup::FILE_NAME);
    disk::create_new(path, survey.configuration().as_bytes())
        .map_err(|error| Fatal::at(path, format!("not written: {}", disk::cause(&error))))?;
    run::account(&run, terminal);
    terminal.print(|out| out.write_all(survey.next_steps().as_bytes()))?;
    Ok(Status::of(run.has_failed(), false))
}

fn survey_file(job: &Job<'_>, config: &Arc<Config>) -> Outcome<Surveyed> {
    let found = match lint(job.language, job.script) {
        Ok(found) => found,
        Err(refusal) => return job.refused(refusal),
    };
    let style = job.style().filter(|_| Arc::ptr_eq(&job.target.config, config));
    Outcome::Done(Surveyed {
        language: job.language,
        decisions: style
            .map(|style| decisions(job.language, job.script, style))
            .unwrap_or_default(),
        findings: found.iter().filter(|found| found.severity >= Severity::Warning).count(),
    })
}

/// The way to the configuration that held so far, which the new one would hide.
fn outer_configuration(folder: &Path) -> Option<PathBuf> {
    folder.ancestors().enumerate().skip(1).find_map(|(steps, above)| {
        let name = FILE_NAMES.into_iter().find(|name| disk::is_taken(&above.join(name)))?;
        Some(PathBuf::from("../".repeat(steps) + name))
    })
}
