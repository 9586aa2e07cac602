//! The same operand twice in one `AND` or `OR` chain.

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::Analysis;
use crate::languages::cmake::syntax::shape::Class;
use crate::logic::LIST_OF_OPERANDS;

pub(super) static RULE: Rule = Rule {
    name: "cmake/repeated-operand",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/repeated-operand.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for test in &analysis.tests {
        let Some((later, earlier)) = test.facts.repeated_operand else { continue };
        let junctions = test.keywords.iter().flatten().filter(|it| it.class == Class::Junction);
        let is_list = junctions.count() + 1 >= LIST_OF_OPERANDS;
        findings.push(
            Diagnostic::new(
                &RULE,
                later,
                "this repeats an earlier operand, and so changes nothing",
            )
            .severity(if is_list { Severity::Note } else { RULE.severity })
            .label(earlier, "the same test")
            .help("test what was meant here, or remove it"),
        );
    }
}
