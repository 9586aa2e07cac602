//! GitLab's Code Quality report.

use std::io::{self, Write};

use serde_json::json;

use super::{FileReport, fingerprints, text, write_json_array};
use crate::frontend::rule::Severity;

pub(super) fn write(out: &mut dyn Write, files: &[FileReport]) -> io::Result<()> {
    let issues = files.iter().flat_map(|file| {
        fingerprints(file).map(|(finding, fingerprint)| {
            let severity = match finding.severity {
                Severity::Note => "info",
                Severity::Warning => "major",
                Severity::Error => "critical",
            };
            json!({
                "description": text::line(&finding.message),
                "check_name": finding.rule,
                "fingerprint": fingerprint,
                "severity": severity,
                "location": {
                    "path": text::exact_path(&file.path),
                    "lines": { "begin": finding.range.line, "end": finding.range.end_line },
                },
            })
        })
    });
    write_json_array(out, issues)
}
