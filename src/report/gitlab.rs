//! GitLab's Code Quality report.

use std::io::{self, Write};
use std::path::Path;

use serde_json::{Value, json};

use super::{FileReport, Reported, explanation, fingerprints, text, write_json_array};
use crate::engine::finding::Range;
use crate::frontend::rule::Severity;

pub(super) fn write(out: &mut dyn Write, files: &[FileReport]) -> io::Result<()> {
    let issues = files.iter().flat_map(|file| {
        fingerprints(file).map(|(Reported { finding, related, .. }, fingerprint)| {
            let severity = match finding.severity {
                Severity::Note => "info",
                Severity::Warning => "major",
                Severity::Error => "critical",
            };
            let others = related.iter().map(|place| location(&place.path, place.range));
            json!({
                "description": text::line(&finding.message),
                "check_name": finding.rule,
                "fingerprint": fingerprint,
                "severity": severity,
                "location": location(&file.path, finding.range),
                "other_locations": others.collect::<Vec<_>>(),
                "content": { "body": markdown_block(&explanation(finding, related)) },
            })
        })
    });
    write_json_array(out, issues)
}

fn location(path: &Path, range: Range) -> Value {
    json!({ "path": text::exact_path(path), "lines": { "begin": range.line, "end": range.end_line } })
}

/// Indented, so that Markdown takes none of it for markup.
fn markdown_block(lines: &str) -> String {
    lines.lines().map(|line| format!("    {line}\n")).collect()
}
