//! The sentences that close a run.

use super::paint::Paint;
use super::text::count;
use super::{FileReport, each_finding};
use crate::frontend::diagnostic::Applicability;
use crate::frontend::rule::Severity;

/// How many findings there are, and how many of them `--fix` can mend.
pub(crate) fn findings(files: &[FileReport], paint: Paint) -> String {
    let all = || each_finding(files).map(|(_, finding)| finding);
    let mut parts = Vec::new();
    for severity in [Severity::Error, Severity::Warning, Severity::Note] {
        let number = all().filter(|finding| finding.severity == severity).count();
        if number > 0 {
            parts.push(paint.severity(severity, count(number, severity.word())).to_string());
        }
    }
    if parts.is_empty() {
        return "no findings.".into();
    }
    let fixes = || all().filter_map(|finding| finding.fix.as_ref());
    let safe = fixes().filter(|fix| fix.applicability == Applicability::Safe).count();
    let advice = match (safe, fixes().count() - safe) {
        (0, 0) => String::new(),
        (safe, 0) => format!(" --fix can mend {safe}."),
        (0, repairs) => format!(" --fix --unsafe-fixes can mend {repairs}."),
        (safe, repairs) => {
            format!(" --fix can mend {safe}, and {repairs} more with --unsafe-fixes.")
        }
    };
    format!("{}.{advice}", parts.join(", "))
}
