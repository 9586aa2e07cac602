//! A `foreach` that ignores its variable, and reads a like name that nothing sets.

use super::never_set;
use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::Analysis;
use crate::languages::cmake::builtins::variables::{is_call_argument, is_identifier};
use crate::languages::cmake::outline::reads::each_read;
use crate::languages::cmake::syntax::Block;

pub(super) static RULE: Rule = Rule {
    name: "cmake/unused-loop-variable",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/unused-loop-variable.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    findings.extend(analysis.facts.loops.iter().filter_map(|each| finding(analysis, each.block)));
}

fn finding(analysis: &Analysis<'_>, block: &Block) -> Option<Diagnostic> {
    let (file, body) = (analysis.file, analysis.body(block));
    let first = *file.arguments(analysis.opener(block)).first()?;
    let variable = file.bare(first).filter(|name| is_identifier(name))?;
    // The usual case is told without the table of accesses.
    if analysis.mentions(body, &format!("${{{variable}}}"))
        || analysis.accesses().is_read_in(variable, block.inside.clone())
    {
        return None;
    }
    let mut reads = Vec::new();
    body.iter().for_each(|command| each_read(file, command, |name, span| reads.push((name, span))));
    let (name, span) = reads.into_iter().find(|&(name, _)| {
        are_alike(name, variable)
            && !is_call_argument(name)
            && !analysis.computes(name)
            && analysis.surroundings.nothing_sets(name)
    })?;
    let message = format!("this loop never reads `{variable}`, but `{name}`, which nothing sets");
    Some(
        Diagnostic::new(&RULE, first.span, message)
            .label(span, "this is empty in every pass")
            .replaces(&RULE, first.span)
            .replaces(&never_set::RULE, span)
            .help("use one name in both places"),
    )
}

/// Whether two names are the same but for case and marks, one shortens the other, or they differ in
/// their last word.
fn are_alike(name: &str, other: &str) -> bool {
    let (name, other) = (name.trim_matches('_'), other.trim_matches('_'));
    let (own, theirs) = (name.to_ascii_lowercase(), other.to_ascii_lowercase());
    let stem = |text: &str| text.rsplit_once('_').map(|(stem, _)| stem.to_owned());
    let shortens = |short: &str, long: &str| {
        short.len() > 2 && long.strip_prefix(short).is_some_and(|rest| !rest.contains('_'))
    };
    shortens(&own, &theirs)
        || shortens(&theirs, &own)
        || stem(name).is_some_and(|it| Some(it) == stem(other))
        || name.len() > 4 && strsim::osa_distance(&own, &theirs) == 1
}
