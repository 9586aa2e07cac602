//! Workflow commands, which GitHub Actions shows as annotations.

use std::io::{self, Write};

use super::{FileReport, Reported, explanation, text};
use crate::frontend::rule::Severity;

pub(super) fn write(out: &mut dyn Write, files: &[FileReport]) -> io::Result<()> {
    for file in files {
        let name = text::path(&file.path);
        let path = property(&name);
        if let Some(failure) = &file.failure {
            let line = failure.position.map_or(1, |position| position.line);
            let message = data(&failure.describe(&file.path));
            writeln!(out, "::error title=condlint,file={path},line={line}::{message}")?;
        }
        for Reported { finding, related, .. } in &file.findings {
            let level = match finding.severity {
                Severity::Note => "notice",
                severity => severity.word(),
            };
            let (rule, range) = (finding.rule, finding.range);
            let (line, column) = (range.line, range.column);
            write!(
                out,
                "::{level} title={rule},file={path},line={line},endLine={}",
                range.end_line
            )?;
            // GitHub takes columns only within one line.
            if line == range.end_line {
                write!(out, ",col={column},endColumn={}", range.end_column)?;
            }
            // The job's log shows only the message, so that repeats the place.
            writeln!(
                out,
                "::{}",
                data(&format!("{name}:{line}:{column}: {}", explanation(finding, related)))
            )?;
        }
    }
    Ok(())
}

fn data(text: &str) -> String {
    text.replace('%', "%25").replace('\n', "%0A")
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}
