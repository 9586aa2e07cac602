//! A test of a keyword that `cmake_parse_arguments()` was not given.

use super::misspelt_variable::unset_names;
use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::Analysis;
use crate::languages::cmake::syntax::Block;
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "cmake/undeclared-keyword",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/undeclared-keyword.md"),
};

/// How many definitions, and how many calls of the parser, are tried for one test.
const NEAREST: usize = 8;

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let parsers = &analysis.facts.argument_parsers;
    if parsers.is_empty() {
        return;
    }
    let definitions = definitions(analysis);
    for tested in unset_names(analysis).iter().filter(|tested| !tested.is_a_slip()) {
        let started =
            definitions.partition_point(|definition| definition.start < tested.span.start);
        let mut latest = definitions[..started].iter().rev().take(NEAREST);
        let Some(function) = latest.find(|definition| tested.span.end < definition.end) else {
            continue;
        };
        let declared =
            parsers.range(function.start..tested.span.start).rev().take(NEAREST).find_map(
                |(_, (place, prefix))| {
                    Some((
                        *place,
                        tested.name.strip_prefix(prefix.as_str())?.strip_prefix('_')?,
                        prefix,
                    ))
                },
            );
        let Some((place, keyword, _)) = declared.filter(|(.., prefix)| is_private(prefix)) else {
            continue;
        };
        if analysis.surroundings.anything_sets(tested.name) {
            continue;
        }
        let help = match tested.similar.first() {
            Some(other) => format!("write `{other}`, or add `{keyword}` to the keywords"),
            None => format!("add `{keyword}` to the keywords, or remove the test"),
        };
        findings.push(
            Diagnostic::new(
                &RULE,
                tested.span,
                format!("`{keyword}` is not among the keywords, so `{}` is never set", tested.name),
            )
            .label(place, "the keywords are declared here")
            .help(help),
        );
    }
}

/// Whether a prefix serves only for arguments. One such as `FOO` may be a package's too.
fn is_private(prefix: &str) -> bool {
    let prefix = prefix.to_ascii_lowercase();
    prefix.starts_with('_')
        || prefix
            .split('_')
            .any(|part| matches!(part, "arg" | "args" | "param" | "params" | "parsed"))
}

/// Each function and macro, in the order of the file.
fn definitions(analysis: &Analysis<'_>) -> Vec<Span> {
    let commands = &analysis.file.commands;
    let span = |block: &&Block| {
        let header = &commands[block.first.header];
        let whole = header.span().to(commands[block.closer?].span());
        matches!(header.builtin, "function" | "macro").then_some(whole)
    };
    analysis.blocks.iter().filter_map(span).collect()
}
