//! The `check` command, with `--fix` and `--diff`.

use std::io::{self, Write};

use super::arguments::{Check, World};
use super::run;
use super::terminal::Terminal;
use super::{Status, rewrite};
use crate::engine::catalog::Selection;
use crate::engine::finding::Finding;
use crate::engine::fix::{self, Fixed, Plan};
use crate::engine::lint::lint;
use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::Severity;
use crate::report::paint::Paint;
use crate::report::text::{self, count};
use crate::report::{self, Failure, FileReport, Format, Reported, rules, summary};
use crate::workspace::Fatal;
use crate::workspace::baseline::{self, Baseline, Record};
use crate::workspace::run::{Job, Outcome, Run};

pub(super) fn run(arguments: &Check, terminal: &Terminal) -> Result<Status, Fatal> {
    let format = arguments.output_format;
    if arguments.statistics && !matches!(format, Format::Full | Format::Concise | Format::Json) {
        return Err(Fatal("--statistics is printed only as full, concise or json".into()));
    }
    let selection = Selection {
        select: arguments.select.clone(),
        extend_select: arguments.extend_select.clone(),
        ignore: arguments.ignore.clone(),
    };
    let input = &arguments.input;
    let workspace = run::workspace(&arguments.setup, selection, &World::default(), &input.exclude)?;
    let baseline = match (&arguments.baseline, &arguments.write_baseline) {
        (Some(path), _) => Some(Baseline::load(path, &workspace)?),
        (None, path) => path.as_ref().map(|path| Baseline::empty(path, &workspace)),
    };
    let checker = Checker { arguments, terminal, baseline };
    let run = run::over_files(input, &workspace, terminal, |job| checker.check(job))?;
    let Some(path) = &arguments.write_baseline else { return checker.report(run) };

    let others = run::account(&run, terminal);
    let records: Vec<_> = run.done().flat_map(|(_, file)| &file.records).collect();
    let recorded = count(records.len(), "finding");
    Baseline::save(path, records)?;
    terminal.summary(&format!("Recorded {recorded} in {}.{others}", text::path(path)));
    Ok(Status::of(run.has_failed(), false))
}

struct Checker<'a> {
    arguments: &'a Check,
    terminal: &'a Terminal,
    baseline: Option<Baseline>,
}

#[derive(Default)]
struct CheckedFile {
    findings: Vec<Reported>,
    drawn: Vec<u8>,
    /// For a file that changes, what to print: its diff, or the text of standard input.
    change: Option<Vec<u8>>,
    fixes: usize,
    /// Why the layout was left alone, where no finding says so.
    unformatted: Option<Failure>,
    /// The number of findings that the baseline excuses.
    excused: usize,
    records: Vec<Record>,
}

impl Checker<'_> {
    fn check(&self, job: &Job<'_>) -> Outcome<CheckedFile> {
        let arguments = self.arguments;
        let fixed = if arguments.fix || arguments.diff {
            let style = if arguments.no_format { None } else { job.style() };
            fix::fix(job.language, job.script, Plan { unsafe_fixes: arguments.unsafe_fixes, style })
        } else {
            lint(job.language, job.script).map(|remaining| Fixed { remaining, ..Fixed::default() })
        };
        match fixed {
            Ok(fixed) => self.deliver(job, fixed).map_or_else(Outcome::Failed, Outcome::Done),
            Err(refusal) => job.refused(refusal),
        }
    }

    fn deliver(&self, job: &Job<'_>, fixed: Fixed) -> Result<CheckedFile, Failure> {
        let Fixed { source: changed, remaining: mut found, fixes, unformatted } = fixed;
        let source = changed.as_ref().unwrap_or(job.script.source);
        let mut file = CheckedFile { fixes, ..CheckedFile::default() };
        let is_syntax_error = |found: &Diagnostic| found.rule.name_parts().1 == "syntax-error";
        if self.arguments.diff || !found.iter().any(is_syntax_error) {
            file.unformatted = unformatted.map(|refusal| Failure {
                position: refusal.position(source),
                cause: format!("not formatted: {}", refusal.cause),
            });
        }
        if let Some(baseline) = &self.baseline {
            if self.arguments.write_baseline.is_some() {
                return Ok(CheckedFile {
                    records: baseline.records(job.script.path, source, &found),
                    ..file
                });
            }
            file.excused = baseline.filter(job.script.path, source, &mut found);
        }
        if self.arguments.output_format == Format::Full
            && !self.arguments.statistics
            && !self.arguments.diff
        {
            let paint = self.paint(job.is_standard_input);
            file.drawn = report::full::draw(&text::path(job.shown), source, &found, paint);
        }
        file.findings = (found.into_iter())
            .map(|found| Reported {
                finding: Finding::new(&found, source),
                code: baseline::code(found.span, source),
            })
            .collect();
        file.change = match &changed {
            Some(changed) if self.arguments.diff => {
                Some(rewrite::diff(job, changed, self.terminal))
            }
            Some(changed) => Some(rewrite::write(job, changed)?),
            None => None,
        };
        Ok(file)
    }

    /// Whether standard output carries the mended text, so that findings go to standard error.
    fn is_filter(&self, is_standard_input: bool) -> bool {
        is_standard_input && self.arguments.fix && !self.arguments.diff
    }

    fn paint(&self, is_standard_input: bool) -> Paint {
        if self.is_filter(is_standard_input) { self.terminal.err } else { self.terminal.out }
    }

    fn report(&self, mut run: Run<CheckedFile>) -> Result<Status, Fatal> {
        let Self { arguments, terminal, .. } = self;
        let reports = take_reports(&mut run);
        let changes = || run.done().filter_map(|(_, file)| file.change.as_ref());
        if arguments.diff {
            terminal.print(|out| changes().try_for_each(|diff| out.write_all(diff)))?;
        } else if self.is_filter(run.standard_input.is_some()) {
            rewrite::print_filtered(&run, |file| file.change.as_deref(), terminal)?;
            terminal.print_aside(|err| self.write(err, &reports, terminal.err));
        } else {
            terminal.print(|out| self.write(out, &reports, terminal.out))?;
        }
        for (path, file) in run.done() {
            if let Some(refusal) = &file.unformatted {
                terminal.labelled(Severity::Warning, &refusal.describe(path));
            }
        }
        let others = run::account(&run, terminal);
        terminal.summary(&(self.summary(&run, &reports) + &others));

        let mut findings = reports.iter().flat_map(|report| &report.findings);
        let fails =
            !arguments.diff && findings.any(|found| found.finding.severity >= arguments.fail_on);
        let change_fails = arguments.diff || arguments.exit_non_zero_on_fix;
        Ok(Status::of(run.has_failed(), fails || change_fails && changes().next().is_some()))
    }

    fn write(&self, out: &mut dyn Write, reports: &[FileReport], paint: Paint) -> io::Result<()> {
        match (self.arguments.statistics, self.arguments.output_format) {
            (false, format) => report::write(out, format, reports, paint),
            (true, Format::Json) => report::write_json_array(out, rules::tallies(reports)),
            (true, _) => {
                out.write_all(rules::statistics(&rules::tallies(reports), paint).as_bytes())
            }
        }
    }

    fn summary(&self, run: &Run<CheckedFile>, reports: &[FileReport]) -> String {
        let total =
            |number: fn(&CheckedFile) -> usize| run.done().map(|(_, file)| number(file)).sum();
        let files = count(run.done().count(), "file");
        let findings = summary::findings(reports, self.terminal.err);
        let changed: usize = total(|file| usize::from(file.change.is_some()));
        let mended = count(total(|file| file.fixes), "finding");
        let mut sentences = match (self.arguments.diff, self.arguments.fix) {
            (true, _) => {
                format!("Would change {changed} of {files} and mend {mended}. Left: {findings}")
            }
            (false, true) => {
                format!("Changed {changed} of {files} and mended {mended}. Left: {findings}")
            }
            (false, false) => format!("Checked {files}: {findings}"),
        };
        if self.baseline.is_some() {
            sentences += &format!(" The baseline hides {}.", total(|file| file.excused));
        }
        sentences
    }
}

/// Moves the findings out of a run, into a report for each file that was checked or failed.
fn take_reports(run: &mut Run<CheckedFile>) -> Vec<FileReport> {
    let reports = run.files.iter_mut().filter_map(|(path, outcome)| {
        let mut report = FileReport { path: path.clone(), ..FileReport::default() };
        match outcome {
            Outcome::Done(file) => {
                report.findings = std::mem::take(&mut file.findings);
                report.drawn = std::mem::take(&mut file.drawn);
            }
            Outcome::Failed(failure) => report.failure = Some(failure.clone()),
            Outcome::Skipped(_) | Outcome::SkippedFolder(_) => return None,
        }
        Some(report)
    });
    reports.collect()
}
