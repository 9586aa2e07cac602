//! `CMAKE_MATCH_n` read after another match has cleared it, or before its own has run.

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::{Analysis, Role, Word};
use crate::languages::cmake::eval::Origin;
use rustc_hash::FxHashSet;

pub(super) static RULE: Rule = Rule {
    name: "cmake/cleared-capture",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/cleared-capture.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let mut reported = FxHashSet::default();
    for (span, read) in &analysis.facts.late_reads {
        let (Origin::ClearedCapture(earlier), Some(later)) = (&read.value.origin, read.value.place)
        else {
            continue;
        };
        if reported.insert(later) {
            findings.push(
                Diagnostic::new(
                    &RULE,
                    *span,
                    format!("`{}` may have been cleared by a later regular expression", read.name),
                )
                .label(*earlier, "this sets it")
                .label(later, "and this clears it, even when it does not match")
                .help("copy the capture to another variable right after the match that sets it"),
            );
        }
    }
    for (test, word) in
        analysis.operands().filter(|(_, word)| word.content.contains("${CMAKE_MATCH_"))
    {
        let has_groups = |other: &&Word<'_>| {
            other.role == Role::Regex && other.index < word.index && other.content.contains('(')
        };
        let is_fresh = word.value().is_some_and(|value| value.origin == Origin::Capture);
        if let Some(regex) = test.neighbours(word).find(has_groups).filter(|_| !is_fresh) {
            findings.push(
                Diagnostic::new(
                    &RULE,
                    word.span,
                    "this is expanded before the match in the same condition runs",
                )
                .label(regex.span, "so it does not hold this group")
                .help("use the bare name, or test the capture in a nested `if`"),
            );
        }
    }
}
