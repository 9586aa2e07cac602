//! The `format` command.

use super::arguments::{Layout, World};
use super::run;
use super::terminal::Terminal;
use super::{Status, rewrite};
use crate::engine::catalog::Selection;
use crate::engine::fix;
use crate::report::text::{self, count};
use crate::workspace::Fatal;
use crate::workspace::run::{Job, Outcome};

pub(super) fn run(arguments: &Layout, terminal: &Terminal) -> Result<Status, Fatal> {
    let Layout { input, setup, .. } = arguments;
    let workspace = run::workspace(setup, Selection::default(), &World::default(), input)?;
    let run = run::over_files(input, &workspace, terminal, |job| format(job, arguments, terminal))?;
    let outputs = || run.done().filter_map(|(_, output)| output.as_ref());
    let is_dry = arguments.check || arguments.diff;
    if is_dry {
        terminal.print(|out| outputs().try_for_each(|output| out.write_all(output)))?;
    } else {
        rewrite::print_filtered(&run, Option::as_deref, terminal)?;
    }
    let others = run::account(&run, terminal);
    let (changed, all) = (outputs().count(), count(run.done().count(), "file"));
    if is_dry || run.standard_input.is_none() {
        let verb = if is_dry { "Would reformat" } else { "Reformatted" };
        terminal.summary(&format!("{verb} {changed} of {all}.{others}"));
    }
    Ok(Status::of(run.has_failed(), is_dry && changed > 0))
}

/// What to print for a file that changes, and `None` for one that does not.
fn format(job: &Job<'_>, arguments: &Layout, terminal: &Terminal) -> Outcome<Option<Vec<u8>>> {
    let Some(style) = job.style() else {
        return Outcome::Skipped(job.why_unformatted());
    };
    let formatted = match fix::format(job.language, job.script, style) {
        Ok(Some(formatted)) => formatted,
        Ok(None) => return Outcome::Done(None),
        Err(refusal) => return job.refused(refusal),
    };
    let output = if arguments.diff {
        Ok(rewrite::diff(job, &formatted, terminal))
    } else if arguments.check {
        Ok(format!("Would reformat: {}\n", terminal.out.bold(text::path(job.shown))).into())
    } else {
        rewrite::write(job, &formatted)
    };
    output.map(Some).map_or_else(Outcome::Failed, Outcome::Done)
}
