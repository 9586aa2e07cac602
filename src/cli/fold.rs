//! The `fold` and `eval` commands.

use std::path::{Path, PathBuf};

use serde_json::json;

use super::Status;
use super::arguments::{Eval, Fold, FoldFormat, Input, TextOrJson, World};
use super::run;
use super::terminal::Terminal;
use crate::engine::catalog::Selection;
use crate::engine::lint;
use crate::frontend::Refusal;
use crate::frontend::settings::Settings;
use crate::frontend::verdict::{Assignment, Verdict};
use crate::frontend::world::{self, WorldError};
use crate::languages::Language;
use crate::project::{Files, Project};
use crate::report::fold::Row;
use crate::report::text::{self, count};
use crate::report::{self, Failure, WithPath};
use crate::workspace::run::{Job, Outcome, Run};
use crate::workspace::tree::Disk;
use crate::workspace::{Fatal, Workspace, disk, workers};

pub(super) fn run(arguments: &Fold, terminal: &Terminal) -> Result<Status, Fatal> {
    let world = World { chosen: chosen_world(arguments)?, ..arguments.world.clone() };
    let mut input = arguments.input.clone();
    if world.chosen.is_only_for_cmake()
        && input.paths.iter().all(|path| Disk::default().is_folder(path))
    {
        input.lang.get_or_insert(Language::CMake);
        // A script with a `#!` line is no part of a configure.
        input.goes_by_names = input.lang == Some(Language::CMake);
    }
    let workspace = run::workspace(&arguments.setup, Selection::default(), &world, &input)?;
    let headings = headings(world, &workspace)?;
    let question =
        Question { input, workspace, headings, format: arguments.output_format, terminal };
    match &arguments.why {
        Some(name) => question.why(name),
        None => question.verdicts(),
    }
}

fn chosen_world(arguments: &Fold) -> Result<world::World, Fatal> {
    let absolute = |path: &Path| {
        let absolute = std::path::absolute(path).map(|path| Disk::default().real(&path));
        absolute.map_err(|error| Fatal::at(path, disk::cause(&error)))
    };
    let named = arguments.input.stdin_filename.as_ref().or(arguments.input.paths.first());
    let named = absolute(named.map_or(Path::new("."), PathBuf::as_path))?;
    Ok(world::World {
        platform: arguments.platform,
        build: arguments.build.as_deref().map(absolute).transpose()?,
        preset: arguments.preset.clone(),
        start: if Disk::default().is_folder(&named) {
            Some(named)
        } else {
            named.parent().map(Path::to_path_buf)
        },
    })
}

/// What each language says about the world. A world that cannot be used stops the run here.
fn headings(world: World, workspace: &Workspace) -> Result<Vec<(Language, Vec<String>)>, Fatal> {
    if !world.chosen.is_chosen() {
        return Ok(Vec::new());
    }
    let settings = Settings { world: world.chosen, defines: world.defines, ..Settings::default() };
    let project = Project::new(Box::<Disk>::default());
    let heading = |language: Language| {
        let lines = language.frontend().describe_world(&settings, &project);
        lines.map(|lines| (language, lines)).map_err(|WorldError { path, position, cause }| {
            Fatal(Failure { position, cause }.describe(&workspace.shown(&path)))
        })
    };
    Language::ALL.into_iter().map(heading).collect()
}

struct Question<'a> {
    input: Input,
    workspace: Workspace,
    headings: Vec<(Language, Vec<String>)>,
    format: FoldFormat,
    terminal: &'a Terminal,
}

impl Question<'_> {
    fn verdicts(&self) -> Result<Status, Fatal> {
        let run = self.answer(|job| fold(job, self.format, self.terminal))?;
        let rows = || {
            run.done().flat_map(|(path, (_, file))| file.rows.iter().map(move |row| (path, row)))
        };
        self.terminal.print(|out| match self.format {
            FoldFormat::Json => {
                report::write_json_array(out, rows().map(|(path, row)| WithPath::new(path, row)))
            }
            _ => run.done().try_for_each(|(_, (_, file))| out.write_all(file.text.as_bytes())),
        })?;
        let others = run::account(&run, self.terminal);
        let verdicts =
            [Verdict::True, Verdict::False, Verdict::Error, Verdict::Unreachable, Verdict::Unknown];
        let tally = verdicts.into_iter().filter_map(|verdict| {
            let number = rows().filter(|(_, row)| row.condition.verdict == verdict).count();
            (number > 0).then(|| format!("{number} {}", verdict.word()))
        });
        let tally = tally.collect::<Vec<_>>().join(", ");
        let colon = if tally.is_empty() { "" } else { ": " };
        let (conditions, files) =
            (count(rows().count(), "condition"), count(run.done().count(), "file"));
        self.terminal.summary(&format!("{conditions} in {files}{colon}{tally}.{others}"));
        Ok(Status::of(run.has_failed(), false))
    }

    fn why(&self, name: &str) -> Result<Status, Fatal> {
        let run = self.answer(|job| job.language.frontend().why(job.script, name))?;
        // The files of one project all tell the same story.
        let mut trails: Vec<&[Assignment]> = Vec::new();
        for (_, (_, trail)) in run.done() {
            if !trails.contains(&trail.as_slice()) {
                trails.push(trail);
            }
        }
        let (assignments, shown) = (trails.concat(), |path: &Path| self.workspace.shown(path));
        let trail = report::why::Trail { name, assignments: &assignments, shown: &shown };
        self.terminal.print(|out| match self.format {
            FoldFormat::Json => report::write_json_array(out, trail.json()),
            format => write!(out, "{}", trail.text(format == FoldFormat::Full, self.terminal.out)),
        })?;
        let others = run::account(&run, self.terminal);
        let number = count(assignments.len(), "assignment");
        self.terminal.summary(&format!("{number} to {}.{others}", text::line(name)));
        Ok(Status::of(run.has_failed(), false))
    }

    /// Works on each file, and then prints the heading for the languages that were met.
    fn answer<T: Send>(
        &self,
        work: impl Fn(&Job<'_>) -> Result<T, Refusal> + Sync,
    ) -> Result<Run<(Language, T)>, Fatal> {
        let run = run::over_files(&self.input, &self.workspace, self.terminal, |job| {
            work(job).map_or_else(
                |refusal| job.refused(refusal),
                |answer| Outcome::Done((job.language, answer)),
            )
        })?;
        let is_met = |language| run.done().any(|(_, (met, _))| *met == language);
        let lines = self.headings.iter().filter(|(language, _)| is_met(*language));
        let heading: String =
            lines.flat_map(|(_, lines)| lines).map(|line| text::line(line) + "\n").collect();
        match self.format {
            _ if heading.is_empty() => {}
            FoldFormat::Full => self.terminal.print(|out| writeln!(out, "{heading}"))?,
            _ => self.terminal.summary(heading.trim_end()),
        }
        Ok(run)
    }
}

struct FoldedFile {
    rows: Vec<Row>,
    text: String,
}

fn fold(job: &Job<'_>, format: FoldFormat, terminal: &Terminal) -> Result<FoldedFile, Refusal> {
    let folded = lint::fold(job.language, job.script)?;
    let (name, source, paint) = (text::path(job.shown), job.script.source, terminal.out);
    let rows: Vec<_> = folded.iter().map(|row| Row::new(row, source)).collect();
    let text = match format {
        FoldFormat::Full => report::fold::listing(&name, source, &folded, paint),
        FoldFormat::Concise => rows.iter().map(|row| row.concise(&name, paint)).collect(),
        FoldFormat::Json => String::new(),
    };
    Ok(FoldedFile { rows, text })
}

pub(super) fn eval(arguments: &Eval, terminal: &Terminal) -> Result<Status, Fatal> {
    let workspace =
        run::workspace(&arguments.setup, Selection::default(), &arguments.world, &<_>::default())?;
    let config = workspace.folder(&workspace.current_folder).config.clone()?;
    let settings = config.settings(None);
    let evaluate = |condition: &&String| arguments.lang.frontend().eval(condition, &settings);
    let reduction = workers::map(&[&arguments.condition], None, false, evaluate)?.remove(0);
    let reduction = reduction
        .map_err(|cause| Fatal(format!("cannot read the condition: {}", text::line(&cause))))?;
    terminal.print(|out| match arguments.output_format {
        TextOrJson::Text => write!(out, "{}", report::fold::reduction(&reduction, terminal.out)),
        TextOrJson::Json => {
            let step = |(condition, step): &_| json!({ "condition": condition, "step": step });
            let steps: Vec<_> = reduction.steps.iter().map(step).collect();
            writeln!(
                out,
                "{}",
                text::json(&json!({ "steps": steps, "verdict": reduction.verdict }))
            )
        }
    })?;
    Ok(Status::of(false, reduction.verdict == Verdict::Error))
}
