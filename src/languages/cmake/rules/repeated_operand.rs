//! The same operand twice in one `AND` or `OR` chain, or the same part twice in a version.

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::{Analysis, Role, Test, Word};
use crate::languages::cmake::syntax::shape::Class;
use crate::logic::LIST_OF_OPERANDS;

pub(super) static RULE: Rule = Rule {
    name: "cmake/repeated-operand",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/repeated-operand.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    findings.extend(analysis.operands().filter_map(|(_, word)| doubled_part(word)));
    for test in &analysis.tests {
        let Some((later, earlier)) = test.facts.repeated_operand else { continue };
        let junctions = test.keywords.iter().flatten().filter(|it| it.class == Class::Junction);
        let is_list = junctions.count() + 1 >= LIST_OF_OPERANDS;
        let is_harmless = is_list || tests_every_search(analysis, test, analysis.text(later));
        findings.push(
            Diagnostic::new(
                &RULE,
                later,
                "this repeats an earlier operand, and so changes nothing",
            )
            .severity(if is_harmless { Severity::Note } else { RULE.severity })
            .label(earlier, "the same test")
            .help("test what was meant here, or remove it"),
        );
    }
}

/// `${X_MAJOR}.${X_MAJOR}`.
fn doubled_part(word: &Word<'_>) -> Option<Diagnostic> {
    let is_version =
        matches!(word.role, Role::Compared(operator, _) if operator.class == Class::Version);
    let parts = Some(word.content).filter(|_| is_version)?.split('.');
    let mut pairs = parts.clone().zip(parts.skip(1));
    let (part, _) = pairs.find(|(one, next)| one == next && one.starts_with("${"))?;
    let message = format!("`{part}` stands for two parts of this version");
    Some(Diagnostic::new(&RULE, word.span, message).help("write the variable of the next part"))
}

/// Whether the operand is the result of a search, and the test has those of all the searches of
/// its package around it, so that none can have been meant.
fn tests_every_search(analysis: &Analysis<'_>, test: &Test<'_>, operand: &str) -> bool {
    const NEARBY: usize = 32;
    let package = operand.split('_').next();
    let near = analysis.file.commands.iter().skip(test.id.saturating_sub(NEARBY)).take(2 * NEARBY);
    let mut results = near
        .filter(|it| it.builtin.starts_with("find_") && it.builtin != "find_package")
        .filter_map(|it| analysis.argument(it, 0))
        .filter(|it| it.split('_').next() == package);
    results.clone().any(|it| it == operand)
        && results.all(|result| test.words.iter().any(|it| it.content == result))
}
