//! A test of a keyword that `cmake_parse_arguments()` was not given.

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::Analysis;
use crate::languages::cmake::analysis::unset_names::Slip;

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
    let is_misspelt = |slip: &Slip| matches!(slip, Slip::Case(_) | Slip::Letters(_));
    for tested in analysis.unset_names().iter().filter(|it| !it.slip.iter().any(is_misspelt)) {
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
        let Some((place, keyword, _)) = declared.filter(|(.., prefix)| is_private(prefix)) else {
            continue;
        };
        if analysis.surroundings.is_named_by_another_file(tested.name, |used| used.is_shared)
            || analysis.surroundings.may_be_computed_nearby(tested.name)
        {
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
