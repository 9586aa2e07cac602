//! The `format` command.

use super::arguments::{Layout, World};
use super::run;
use super::terminal::Terminal;
use super::{Status, rewrite};
use crate::engine::catalog::Selection;
use crate::engine::format::Draft;
use crate::frontend::layout::Decision;
use crate::report::style;
use crate::report::text::{self, count};
use crate::workspace::Fatal;
use crate::workspace::run::{Job, Outcome};

pub(super) fn run(arguments: &Layout, terminal: &Terminal) -> Result<Status, Fatal> {
    let Layout { input, setup, .. } = arguments;
    let workspace = run::workspace(setup, Selection::default(), &World::default(), input)?;
    let run = run::over_files(input, &workspace, terminal, |job| format(job, arguments, terminal))?;
    let outputs = || run.done().filter_map(|(_, file)| file.output.as_ref());
    let is_dry = arguments.check || arguments.diff;
    if is_dry {
        terminal.print(|out| outputs().try_for_each(|output| out.write_all(output)))?;
    } else {
        rewrite::print_filtered(&run, |file| file.output.as_deref(), terminal)?;
    }
    terminal.print_aside(|err| {
        run.done().try_for_each(|(path, file)| {
            err.write_all(style::origins(path, &file.decisions).as_bytes())
        })
    });
    let others = run::account(&run, terminal);
    let (changed, all) = (outputs().count(), count(run.done().count(), "file"));
    if is_dry || run.standard_input.is_none() {
        let verb = if is_dry { "Would reformat" } else { "Reformatted" };
        terminal.summary(&format!("{verb} {changed} of {all}.{others}"));
    }
    Ok(Status::of(run.has_failed(), is_dry && changed > 0))
}

struct Formatted {
    /// What to print for a file that changes.
    output: Option<Vec<u8>>,
    decisions: Vec<Decision>,
}

fn format(job: &Job<'_>, arguments: &Layout, terminal: &Terminal) -> Outcome<Formatted> {
    let Some(style) = job.style() else {
        return Outcome::Skipped(job.why_unformatted());
    };
    let mut draft = match Draft::new(job.language, job.script, style) {
        Ok(draft) => draft,
        Err(refusal) => return job.refused(refusal),
    };
    let decisions =
        if terminal.is_verbose { std::mem::take(&mut draft.decisions) } else { Vec::new() };
    if arguments.check && !arguments.diff {
        let line =
            || format!("Would reformat: {}\n", terminal.out.bold(text::path(job.shown))).into();
        return Outcome::Done(Formatted { output: draft.differs().then(line), decisions });
    }
    let output = match draft.finish(job.language, job.script, style) {
        Ok(Some(formatted)) if arguments.diff => Ok(Some(rewrite::diff(job, &formatted, terminal))),
        Ok(Some(formatted)) => rewrite::write(job, &formatted).map(Some),
        Ok(None) => Ok(None),
        Err(refusal) => return job.refused(refusal),
    };
    output.map_or_else(Outcome::Failed, |output| Outcome::Done(Formatted { output, decisions }))
}
