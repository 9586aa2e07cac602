//! A `foreach` variable read after its loop.

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::Analysis;
use crate::languages::cmake::eval::Origin;
use rustc_hash::FxHashSet;

pub(super) static RULE: Rule = Rule {
    name: "cmake/loop-variable-after-loop",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/loop-variable-after-loop.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let mut reported = FxHashSet::default();
    for (span, read) in
        analysis.facts.late_reads.iter().filter(|(_, read)| read.value.origin == Origin::EndedLoop)
    {
        // A bare word in a comparison may be meant as text.
        let is_plain_word = analysis.text(*span) == &*read.name
            && analysis.file.text[..span.start].trim_ascii_end().ends_with("STREQUAL");
        // Removing a variable that does not exist does no harm.
        let commands = &analysis.file.commands;
        let before = &commands[..commands.partition_point(|it| it.name.start <= span.start)];
        let is_idle = is_plain_word || before.last().is_some_and(|it| it.builtin == "unset");
        let Some(header) = read.value.place.filter(|header| !is_idle && reported.insert(*header))
        else {
            continue;
        };
        // A word of its own that is left from a copied line adds nothing to the text.
        let is_stray = before.last().is_some_and(|it| {
            let words = analysis.file.arguments(it);
            matches!(analysis.argument(it, 0), Some("APPEND" | "WRITE"))
                && it.builtin == "file"
                && words.len() > 3
                && words[2..]
                    .iter()
                    .any(|&word| analysis.file.raw(word) == format!("${{{}}}", read.name))
        });
        findings.push(
            Diagnostic::new(&RULE, *span, format!("`{}` has no value after its loop", read.name))
                .severity(if is_stray { Severity::Note } else { RULE.severity })
                .label(header, "it is the variable of this loop")
                .note("`foreach` gives the variable back its earlier value, even after `break()`")
                .help("copy it to another variable inside the loop"),
        );
    }
}
