//! JUnit XML: a suite for each file, with a failed case for each finding.

use std::io::{self, Write};

use super::{FileReport, Reported, explanation, text};

pub(super) fn write(out: &mut dyn Write, files: &[FileReport]) -> io::Result<()> {
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, r#"<testsuites name="condlint" {}>"#, counts(files))?;
    for file in files {
        let path = escaped(&text::path(&file.path));
        writeln!(out, r#"  <testsuite name="{path}" {}>"#, counts(std::slice::from_ref(file)))?;
        let case =
            |name: &str| format!(r#"<testcase name="{name}" classname="{path}" file="{path}""#);
        if let Some(failure) = &file.failure {
            let message = escaped(&failure.describe(&file.path));
            writeln!(out, r#"    {}><error message="{message}"/></testcase>"#, case("condlint"))?;
        } else if file.findings.is_empty() {
            writeln!(out, "    {}/>", case("condlint"))?;
        }
        for Reported { finding, related, .. } in &file.findings {
            let (line, column) = (finding.range.line, finding.range.column);
            let name = format!("{} at {line}:{column}", finding.rule);
            writeln!(out, r#"    {} line="{line}">"#, case(&name))?;
            writeln!(
                out,
                r#"      <failure type="{}" message="{}">{path}:{line}:{column}: {}</failure>"#,
                finding.severity.word(),
                escaped(&text::line(&finding.message)),
                escaped(&explanation(finding, related)),
            )?;
            writeln!(out, "    </testcase>")?;
        }
        writeln!(out, "  </testsuite>")?;
    }
    writeln!(out, "</testsuites>")
}

fn counts(files: &[FileReport]) -> String {
    let failures: usize = files.iter().map(|file| file.findings.len()).sum();
    let errors = files.iter().filter(|file| file.failure.is_some()).count();
    let passes = files.iter().filter(|file| file.failure.is_none() && file.findings.is_empty());
    let tests = failures + errors + passes.count();
    format!(r#"tests="{tests}" failures="{failures}" errors="{errors}""#)
}

fn escaped(text: &str) -> String {
    let entities = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\n', "&#10;")];
    entities
        .iter()
        .fold(text.to_owned(), |text, (character, entity)| text.replace(*character, entity))
}
