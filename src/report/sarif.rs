//! SARIF 2.1.0, with each rule's page as its help and with the fixes.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::Path;

use serde_json::{Value, json};

use super::{
    FileReport, Reported, each_finding, explanation, fingerprints, text, write_json_array,
};
use crate::engine::catalog;
use crate::engine::finding::{Mend, Range, Replacement};
use crate::frontend::diagnostic::Applicability;
use crate::frontend::rule::Rule;

const SCHEMA: &str = "https://json.schemastore.org/sarif-2.1.0.json";

pub(super) fn write(out: &mut dyn Write, files: &[FileReport]) -> io::Result<()> {
    let found: BTreeSet<_> = each_finding(files).map(|(_, finding)| finding.rule).collect();
    let rules = catalog::rules().iter().filter(|rule| found.contains(rule.name));
    let tool = json!({ "driver": {
        "name": "condlint",
        "version": env!("CARGO_PKG_VERSION"),
        "rules": rules.map(|rule| descriptor(rule)).collect::<Vec<_>>(),
    }});
    // The frame is written as text so that the results need not all be held at once.
    writeln!(out, r#"{{"$schema":"{SCHEMA}","version":"2.1.0","runs":[{{"#)?;
    writeln!(out, r#""tool":{},"#, text::json(&tool))?;
    writeln!(out, r#""invocations":[{}],"#, text::json(&invocation(files)))?;
    write!(out, r#""columnKind":"unicodeCodePoints","results":"#)?;
    let results = files.iter().flat_map(|file| {
        fingerprints(file).map(|(found, fingerprint)| result(&file.path, found, &fingerprint))
    });
    write_json_array(out, results)?;
    writeln!(out, "}}]}}")
}

fn descriptor(rule: &Rule) -> Value {
    json!({
        "id": rule.name,
        "shortDescription": { "text": rule.summary() },
        "fullDescription": { "text": rule.summary() },
        "help": { "text": rule.page, "markdown": rule.page },
        "defaultConfiguration": { "level": rule.severity, "enabled": rule.on_by_default },
    })
}

fn invocation(files: &[FileReport]) -> Value {
    let notification = |file: &FileReport| {
        Some(json!({
            "level": "error",
            "message": message(&file.failure.as_ref()?.describe(&file.path)),
            "locations": [{ "physicalLocation": { "artifactLocation": artifact(&file.path) } }],
        }))
    };
    let failures: Vec<_> = files.iter().filter_map(notification).collect();
    json!({ "executionSuccessful": failures.is_empty(), "toolExecutionNotifications": failures })
}

fn result(path: &Path, found: &Reported, fingerprint: &str) -> Value {
    let Reported { finding, related, .. } = found;
    let location =
        |path, range| json!({ "artifactLocation": artifact(path), "region": region(range) });
    let mut result = json!({
        "ruleId": finding.rule,
        "level": finding.severity,
        "message": message(&explanation(finding, &[])),
        "locations": [{ "physicalLocation": location(path, finding.range) }],
        "partialFingerprints": { "condlint/v1": fingerprint },
    });
    if !related.is_empty() {
        let places = related.iter().enumerate().map(|(id, place)| {
            let location = location(&place.path, place.range);
            json!({ "id": id, "physicalLocation": location, "message": message(&text::line(&place.message)) })
        });
        result["relatedLocations"] = places.collect();
    }
    if let Some(mend) = finding.fix.as_ref().filter(|mend| !mend.edits.is_empty()) {
        result["fixes"] = json!([fix(path, mend)]);
    }
    result
}

/// A single brace would open a placeholder (section 3.11.5 of the standard).
fn message(text: &str) -> Value {
    json!({ "text": text.replace('{', "{{").replace('}', "}}") })
}

fn fix(path: &Path, mend: &Mend) -> Value {
    let replacement = |edit: &Replacement| {
        let inserted = json!({ "text": edit.text });
        json!({ "deletedRegion": region(edit.range), "insertedContent": inserted })
    };
    let description = match mend.applicability {
        Applicability::Safe => "A safe fix: the script does the same afterwards.",
        Applicability::Unsafe => "A repair: it changes what the script does.",
    };
    json!({
        "description": { "text": description },
        "artifactChanges": [{
            "artifactLocation": artifact(path),
            "replacements": mend.edits.iter().map(replacement).collect::<Vec<_>>(),
        }],
    })
}

fn region(range: Range) -> Value {
    json!({
        "startLine": range.line,
        "startColumn": range.column,
        "endLine": range.end_line,
        "endColumn": range.end_column,
    })
}

fn artifact(path: &Path) -> Value {
    json!({ "uri": text::uri(path) })
}
