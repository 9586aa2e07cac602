//! A test that the file's own assignments decide.

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::frontend::verdict::Verdict;
use crate::languages::cmake::analysis::Analysis;
use crate::languages::cmake::eval::{Cause, describe};

pub(super) static RULE: Rule = Rule {
    name: "cmake/decided-by-values",
    severity: Severity::Note,
    on_by_default: false,
    page: include_str!("../../../../rules/cmake/decided-by-values.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for test in analysis
        .tests
        .iter()
        .filter(|test| test.facts.cause == Cause::Values && test.command.builtin != "while")
    {
        let (Verdict::True | Verdict::False) = test.facts.verdict else { continue };
        if test.facts.reads.iter().all(|read| read.value.may_be_other || read.value.place.is_none())
        {
            continue;
        }
        let finding = Diagnostic::new(
            &RULE,
            test.span,
            format!("with this file's own values, this is always {}", test.facts.verdict.word()),
        )
        .help("if users are to choose, use `option()` or a cache entry");
        let known = test
            .facts
            .reads
            .iter()
            .filter(|read| !read.value.may_be_other)
            .filter_map(|read| Some((read.value.place?, describe(read))));
        findings
            .push(known.take(3).fold(finding, |finding, (span, text)| finding.label(span, text)));
    }
}
