//! The `fold` and `eval` commands.

use serde_json::json;

use super::Status;
use super::arguments::{Eval, Fold, FoldFormat, TextOrJson};
use super::run;
use super::terminal::Terminal;
use crate::engine::catalog::Selection;
use crate::engine::finding::Condition;
use crate::engine::lint;
use crate::frontend::verdict::Verdict;
use crate::report::text::{self, count};
use crate::report::{self, WithPath};
use crate::workspace::run::{Job, Outcome};
use crate::workspace::{Fatal, workers};

pub(super) fn run(arguments: &Fold, terminal: &Terminal) -> Result<Status, Fatal> {
    let Fold { input, setup, world, output_format } = arguments;
    let workspace = run::workspace(setup, Selection::default(), world, input)?;
    let run =
        run::over_files(input, &workspace, terminal, |job| fold(job, *output_format, terminal))?;
    let rows = || run.done().flat_map(|(path, file)| file.rows.iter().map(move |row| (path, row)));
    terminal.print(|out| match output_format {
        FoldFormat::Json => {
            report::write_json_array(out, rows().map(|(path, row)| WithPath::new(path, row)))
        }
        _ => run.done().try_for_each(|(_, file)| out.write_all(file.text.as_bytes())),
    })?;
    let others = run::account(&run, terminal);
    let verdicts =
        [Verdict::True, Verdict::False, Verdict::Error, Verdict::Unreachable, Verdict::Unknown];
    let tally = verdicts.into_iter().filter_map(|verdict| {
        let number = rows().filter(|(_, row)| row.verdict == verdict).count();
        (number > 0).then(|| format!("{number} {}", verdict.word()))
    });
    let tally = tally.collect::<Vec<_>>().join(", ");
    let colon = if tally.is_empty() { "" } else { ": " };
    let (conditions, files) =
        (count(rows().count(), "condition"), count(run.done().count(), "file"));
    terminal.summary(&format!("{conditions} in {files}{colon}{tally}.{others}"));
    Ok(Status::of(run.has_failed(), false))
}

struct FoldedFile {
    rows: Vec<Condition>,
    text: String,
}

fn fold(job: &Job<'_>, format: FoldFormat, terminal: &Terminal) -> Outcome<FoldedFile> {
    let folded = match lint::fold(job.language, job.script) {
        Ok(folded) => folded,
        Err(refusal) => return job.refused(refusal),
    };
    let (name, source, paint) = (text::path(job.shown), job.script.source, terminal.out);
    let rows: Vec<_> = folded.iter().map(|row| Condition::new(row, source)).collect();
    let text = match format {
        FoldFormat::Full => report::fold::listing(&name, source, &folded, paint),
        FoldFormat::Concise => {
            rows.iter().map(|row| report::fold::concise(&name, row, paint)).collect()
        }
        FoldFormat::Json => String::new(),
    };
    Outcome::Done(FoldedFile { rows, text })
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
