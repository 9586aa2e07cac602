//! The `check` command, with `--fix` and `--diff`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::arguments::{Check, World};
use super::baselines::{self, Baselines};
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
use crate::report::{self, Failure, FileReport, Format, Reported, related, rules, summary};
use crate::workspace::baseline::{self, Record};
use crate::workspace::run::{Found, Job, Outcome, Run};
use crate::workspace::{Fatal, paths};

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
    let workspace = run::workspace(&arguments.setup, selection, &World::default(), input)?;
    let found = run::find(input, &workspace, terminal)?;
    if let Some(path) = &arguments.output_file {
        found.check_report_path(path)?;
    }
    let output = &terminal.redirected(arguments.output_file.as_deref());
    if arguments.show_files {
        return show_files(found, output);
    }
    let baselines = Baselines::load(arguments, &found, &workspace)?;
    let ci_names = format.is_for_ci().then(|| workspace.names_for_ci());
    let ci_name = ci_names.as_ref().map(|names| names as _);
    let checker = Checker { arguments, terminal, output, baselines, ci_name };
    let run = found.run(|job| checker.check(job))?;
    let Some(path) = &arguments.write_baseline else { return checker.report(run) };

    let others = run::account(&run, terminal);
    let recorded =
        count(baselines::write(path, &run, |file| &file.records, &workspace)?, "finding");
    terminal.summary(&format!("Recorded {recorded} in {}.{others}", text::path(path)));
    Ok(Status::of(run.has_failed(), false))
}

fn show_files(found: Found<'_>, output: &Terminal) -> Result<Status, Fatal> {
    let run = found.run(|_| Outcome::Done(()))?;
    output
        .print(|out| run.done().try_for_each(|(path, ())| writeln!(out, "{}", text::path(path))))?;
    run::account(&run, output);
    Ok(Status::of(run.has_failed(), false))
}

struct Checker<'a> {
    arguments: &'a Check,
    terminal: &'a Terminal,
    /// Where findings and diffs go.
    output: &'a Terminal,
    baselines: Baselines<'a>,
    /// How a file is named in the report, if that is for a CI service.
    ci_name: Option<&'a (dyn Fn(&Path) -> PathBuf + Sync)>,
}

#[derive(Default)]
struct CheckedFile {
    findings: Vec<Reported>,
    /// Whether a finding is grave enough to fail the run.
    fails: bool,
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
            let unsafe_fixes = arguments.unsafe_fixes
                || job.target.config.unsafe_fixes && !arguments.no_unsafe_fixes;
            fix::fix(job.language, job.script, Plan { unsafe_fixes, style })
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
        if let Some(baseline) = self.baselines.of(&job.target.config) {
            if self.arguments.write_baseline.is_some() {
                return Ok(CheckedFile {
                    records: baseline.records(job.target.place.as_ref(), source, &found),
                    ..file
                });
            }
            file.excused = baseline.filter(job.script.path, source, &mut found);
        }
        let fail_on = self.arguments.fail_on.or(job.target.config.fail_on);
        file.fails =
            found.iter().any(|found| found.severity >= fail_on.unwrap_or(Severity::Warning));
        let other_name =
            |path: &Path| self.name(&paths::relative(&job.workspace.current_folder, path));
        let related = related::locate(
            &found,
            (&self.name(job.shown), source),
            job.script.project,
            other_name,
        );
        if self.arguments.output_format == Format::Full
            && !self.arguments.statistics
            && !self.arguments.diff
        {
            let paint = self.paint(job.is_standard_input);
            file.drawn =
                report::full::draw(&text::path(job.shown), source, &found, &related, paint);
        }
        file.findings = (found.into_iter().zip(related))
            .map(|(found, related)| Reported {
                related,
                finding: Finding::new(&found, source),
                code: baseline::code(found.span, source),
            })
            .collect();
        file.change = match &changed {
            Some(changed) if self.arguments.diff => Some(rewrite::diff(job, changed, self.output)),
            Some(changed) => Some(rewrite::write(job, changed)?),
            None => None,
        };
        Ok(file)
    }

    fn name(&self, shown: &Path) -> PathBuf {
        self.ci_name.map_or_else(|| shown.into(), |name| name(shown))
    }

    /// Whether standard output carries the mended text.
    fn is_filter(&self, is_standard_input: bool) -> bool {
        is_standard_input && self.arguments.fix && !self.arguments.diff
    }

    fn reports_aside(&self, is_standard_input: bool) -> bool {
        self.is_filter(is_standard_input) && self.arguments.output_file.is_none()
    }

    fn paint(&self, is_standard_input: bool) -> Paint {
        if self.reports_aside(is_standard_input) { self.terminal.err } else { self.output.out }
    }

    fn report(&self, mut run: Run<CheckedFile>) -> Result<Status, Fatal> {
        let Self { arguments, terminal, output, .. } = self;
        let reports = take_reports(&mut run, |shown| self.name(shown));
        let changes = || run.done().filter_map(|(_, file)| file.change.as_ref());
        let is_standard_input = run.standard_input.is_some();
        if self.is_filter(is_standard_input) {
            rewrite::print_filtered(&run, |file| file.change.as_deref(), terminal)?;
        }
        if arguments.diff {
            output.print(|out| changes().try_for_each(|diff| out.write_all(diff)))?;
        } else if self.reports_aside(is_standard_input) {
            terminal.print_aside(|err| self.write(err, &reports, terminal.err));
        } else {
            output.print(|out| self.write(out, &reports, output.out))?;
        }
        for (path, file) in run.done() {
            if let Some(refusal) = &file.unformatted {
                terminal.labelled(Severity::Warning, &refusal.describe(path));
            }
        }
        let others = run::account(&run, terminal);
        terminal.summary(&(self.summary(&run, &reports) + &others));

        let fails = !arguments.diff && run.done().any(|(_, file)| file.fails);
        let change_fails = arguments.diff || arguments.exit_non_zero_on_fix;
        let fails = fails || change_fails && changes().next().is_some();
        Ok(Status::of(run.has_failed(), fails && !arguments.exit_zero))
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
        if !self.baselines.is_empty() {
            sentences += &format!(" The baseline hides {}.", total(|file| file.excused));
        }
        sentences
    }
}

/// Moves the findings out of a run, into a report for each file that was checked or failed.
fn take_reports(run: &mut Run<CheckedFile>, name: impl Fn(&Path) -> PathBuf) -> Vec<FileReport> {
    let reports = run.files.iter_mut().filter_map(|(path, outcome)| {
        let mut report = FileReport::default();
        match outcome {
            Outcome::Done(file) => {
                report.findings = std::mem::take(&mut file.findings);
                report.drawn = std::mem::take(&mut file.drawn);
            }
            Outcome::Failed(failure) => report.failure = Some(failure.clone()),
            _ => return None,
        }
        Some(FileReport { path: name(path), ..report })
    });
    reports.collect()
}
