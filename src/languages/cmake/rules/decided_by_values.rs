//! A branch that a switch of the file's own keeps from ever running.

use std::collections::BTreeMap;

use super::causes::first_for_all;
use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::frontend::verdict::Verdict;
use crate::languages::cmake::analysis::Analysis;
use crate::languages::cmake::eval::{Cause, Read, describe};
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "cmake/decided-by-values",
    severity: Severity::Note,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/decided-by-values.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    // A package's files and a toolchain file have the values of one build written into them.
    if analysis.surroundings.is_package_file() || analysis.surroundings.is_loaded_unseen() {
        return;
    }
    let mut by_assignment = BTreeMap::<_, Vec<_>>::new();
    for test in analysis
        .tests
        .iter()
        .filter(|test| test.facts.cause == Cause::Values && test.command.builtin != "while")
        .filter(|test| test.facts.verdict == Verdict::False)
    {
        let known = || test.facts.reads.iter().filter(|read| !read.value.may_be_other);
        let Some(place) = known().find_map(|read| read.value.place) else { continue };
        if known()
            .any(|read| !is_fixed_switch(analysis, read) || is_kept_on_purpose(analysis, read))
        {
            continue;
        }
        let finding =
            Diagnostic::new(&RULE, test.span, "with this file's own values, this is always false")
                .help("if users are to choose, use `option()` or a cache entry");
        let labels = known().filter_map(|read| Some((read.value.place?, describe(read))));
        let finding =
            labels.take(3).fold(finding, |finding, (span, text)| finding.label(span, text));
        by_assignment.entry(place).or_default().push(finding);
    }
    findings.extend(by_assignment.into_values().filter_map(first_for_all));
}

/// Any other value is plain data, and one that is set again is the first of a series of attempts.
fn is_fixed_switch(analysis: &Analysis<'_>, read: &Read) -> bool {
    let writes = analysis.accesses().writes(&read.name).unwrap_or_default();
    writes.iter().filter(|(_, write)| write.gives_value()).count() == 1
        && matches!(read.value.only().flatten(), Some("ON" | "OFF"))
}

/// Whether a variable is a switch for the script's authors: by its name, or by a comment beside it.
fn is_kept_on_purpose(analysis: &Analysis<'_>, read: &Read) -> bool {
    const WORDS: [&str; 7] = ["debug", "verbose", "trace", "profiler", "test", "version", "dev"];
    let (file, name) = (analysis.file, read.name.to_ascii_lowercase());
    let is_explained = |place: Span| {
        let next = file.comments.partition_point(|comment| comment.start < place.start);
        let above = file.comments[..next].last().and_then(|it| file.text.get(it.end..place.start));
        let beside = file.comments.get(next).and_then(|it| file.text.get(place.end..it.start));
        above.is_some_and(|gap| gap.split('\n').nth(2).is_none())
            || beside.is_some_and(|gap| !gap.contains('\n'))
    };
    name.split('_').any(|word| WORDS.contains(&word)) || read.value.place.is_some_and(is_explained)
}
