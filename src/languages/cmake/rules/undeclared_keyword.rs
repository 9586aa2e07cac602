//! A test of a keyword that `cmake_parse_arguments()` was not given.

use rustc_hash::FxHashSet;

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::Analysis;
use crate::languages::cmake::analysis::spelling::is_near;
use crate::languages::cmake::analysis::unset_names::Slip;
use crate::languages::cmake::outline::hearsay::Hearsay;

pub(super) static RULE: Rule = Rule {
    name: "cmake/undeclared-keyword",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/undeclared-keyword.md"),
};

/// How many calls of the parser are tried for one test.
const NEAREST: usize = 8;

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let parsers = &analysis.facts.argument_parsers;
    if parsers.is_empty() {
        return;
    }
    let misspelt: FxHashSet<_> = (analysis.slips().iter())
        .filter(|it| !matches!(it.slip, Slip::Renamed(_) | Slip::Reworded(_)))
        .map(|it| it.name)
        .collect();
    for tested in analysis.tested().filter(|it| it.operand.is_some() && analysis.is_stranger(it)) {
        if misspelt.contains(tested.name) {
            continue;
        }
        let Some(header) = analysis.order().definition(tested.command) else { continue };
        let function = analysis.file.commands[header].span();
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
        let surroundings = analysis.surroundings;
        let is_unheard_of = |prefix: &str| {
            !surroundings.is_named_after_the_project(tested.name)
                && !surroundings.uses(prefix).any(|it| it.is_package)
                && !analysis.is_leftover(tested.name, tested.command)
                && surroundings.is_only_here(tested.name)
                && surroundings.hearsay(tested.name) == Hearsay::None
        };
        let has_upper_keywords = |prefix: &str| {
            let names = analysis.facts.computed_names.iter();
            names
                .filter_map(|it| it.strip_prefix(prefix))
                .all(|it| !it.contains(char::is_lowercase))
        };
        let Some((place, keyword, prefix)) =
            declared.filter(|(.., it)| is_private(it) || is_unheard_of(it))
        else {
            continue;
        };
        // Words in lower case under a function's prefix are its other variables, or a caller's hooks.
        if keyword.contains('_')
            && !keyword.contains(char::is_uppercase)
            && has_upper_keywords(prefix)
            || analysis.surroundings.is_named_by_another_file(tested.name, |used| used.is_shared)
            || analysis.surroundings.may_be_computed_nearby(tested.name)
        {
            continue;
        }
        let keywords = analysis.facts.computed_names.iter();
        let help = match keywords.filter(|other| is_near(tested.name, other)).min() {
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
            .any(|part| matches!(part, "arg" | "args" | "argn" | "param" | "params" | "parsed"))
}
