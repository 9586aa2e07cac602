//! Turns findings, verdicts and changes into output. Nothing here does I/O.

pub(crate) mod diff;
mod excerpt;
pub(crate) mod fold;
pub(crate) mod full;
mod github;
mod gitlab;
mod junit;
pub(crate) mod paint;
pub(crate) mod related;
pub(crate) mod rules;
mod sarif;
pub(crate) mod setup;
pub(crate) mod style;
pub(crate) mod summary;
pub(crate) mod text;
pub(crate) mod why;

use std::io::{self, Write};

use serde::Serialize;

use self::paint::Paint;
use self::related::Related;
use crate::engine::finding::Finding;
use crate::text::source::Position;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Format {
    /// Each finding with its source lines
    Full,
    /// One line for each finding
    Concise,
    /// One array of findings
    Json,
    /// Annotations for GitHub Actions
    Github,
    /// A Code Quality report for GitLab
    Gitlab,
    /// SARIF 2.1.0, for code scanning
    Sarif,
    /// JUnit XML, for test dashboards
    Junit,
}

impl Format {
    /// Whether a service reads it, which resolves paths from the top of the repository.
    pub fn is_for_ci(self) -> bool {
        matches!(self, Self::Github | Self::Gitlab | Self::Sarif | Self::Junit)
    }
}

/// What there is to say about one file.
#[derive(Default)]
pub(crate) struct FileReport {
    pub path: std::path::PathBuf,
    pub findings: Vec<Reported>,
    /// The findings with their source lines, drawn while the file was in memory.
    pub drawn: Vec<u8>,
    pub failure: Option<Failure>,
}

#[derive(Serialize)]
pub(crate) struct Reported {
    #[serde(flatten)]
    pub finding: Finding,
    pub related: Vec<Related>,
    /// The code at fault in a form that layout does not change.
    #[serde(skip)]
    pub code: String,
}

/// Why the work on a file could not be done.
#[derive(Clone, Debug)]
pub(crate) struct Failure {
    pub position: Option<Position>,
    pub cause: String,
}

impl Failure {
    pub fn new(cause: impl Into<String>) -> Self {
        Self { position: None, cause: cause.into() }
    }

    /// The failure on one line, after the place that it concerns.
    pub fn describe(&self, path: &std::path::Path) -> String {
        let place = self.position.map(|at| format!(":{}:{}", at.line, at.column));
        format!("{}{}: {}", text::path(path), place.unwrap_or_default(), text::line(&self.cause))
    }
}

pub(crate) fn write(
    out: &mut dyn Write,
    format: Format,
    files: &[FileReport],
    paint: Paint,
) -> io::Result<()> {
    match format {
        Format::Full => files.iter().try_for_each(|file| out.write_all(&file.drawn)),
        Format::Concise => each_finding(files)
            .try_for_each(|(file, finding)| write_concise(out, file, finding, paint)),
        Format::Json => {
            let rows = files.iter().flat_map(|file| {
                file.findings.iter().map(|found| WithPath::new(&file.path, found))
            });
            write_json_array(out, rows)
        }
        Format::Github => github::write(out, files),
        Format::Gitlab => gitlab::write(out, files),
        Format::Sarif => sarif::write(out, files),
        Format::Junit => junit::write(out, files),
    }
}

fn each_finding(files: &[FileReport]) -> impl Iterator<Item = (&FileReport, &Finding)> {
    files.iter().flat_map(|file| file.findings.iter().map(move |found| (file, &found.finding)))
}

fn write_concise(
    out: &mut dyn Write,
    file: &FileReport,
    finding: &Finding,
    paint: Paint,
) -> io::Result<()> {
    writeln!(
        out,
        "{}:{}:{}: {}: {} {}",
        paint.bold(text::path(&file.path)),
        finding.range.line,
        finding.range.column,
        paint.severity(finding.severity, finding.severity.word()),
        text::line(&finding.message),
        paint.dim(format_args!("[{}]", finding.rule)),
    )
}

/// A finding's message, related places, notes and help, a line each.
pub(crate) fn explanation(finding: &Finding, related: &[Related]) -> String {
    let mut lines = vec![text::line(&finding.message)];
    lines.extend(related.iter().map(Related::describe));
    lines.extend(finding.notes.iter().map(|note| text::line(note)));
    lines.extend(finding.help.iter().map(|help| format!("help: {}", text::line(help))));
    lines.join("\n")
}

/// Each finding with an identifier that is unique in a run, and that moving its line keeps.
fn fingerprints(file: &FileReport) -> impl Iterator<Item = (&Reported, String)> {
    let path = text::exact_path(&file.path);
    let mut seen = rustc_hash::FxHashMap::<_, usize>::default();
    file.findings.iter().map(move |found| {
        let Reported { finding, code, .. } = found;
        let occurrence = seen.entry((finding.rule, code)).or_default();
        *occurrence += 1;
        // FNV-1a, because the value must be the same in every release and on every machine.
        let key = format!("{path}\0{}\0{code}\0{occurrence}", finding.rule);
        let hash = key.bytes().fold(0xCBF2_9CE4_8422_2325_u64, |hash, byte| {
            (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01B3)
        });
        (found, format!("{hash:016x}"))
    })
}

/// A row of JSON output.
#[derive(Serialize)]
pub(crate) struct WithPath<T> {
    path: String,
    #[serde(flatten)]
    row: T,
}

impl<T> WithPath<T> {
    pub fn new(path: &std::path::Path, row: T) -> Self {
        Self { path: text::exact_path(path), row }
    }
}

/// Writes an array with one element on each line, so that no more than one is held as text.
pub(crate) fn write_json_array(
    out: &mut dyn Write,
    rows: impl IntoIterator<Item = impl Serialize>,
) -> io::Result<()> {
    let mut separator = "";
    out.write_all(b"[")?;
    for row in rows {
        write!(out, "{separator}\n  {}", text::json(&row))?;
        separator = ",";
    }
    out.write_all(if separator.is_empty() { b"]\n" } else { b"\n]\n" })
}
