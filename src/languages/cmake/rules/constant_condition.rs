//! A condition that is true or false whatever its variables hold.

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::frontend::verdict::Verdict;
use crate::languages::cmake::analysis::Analysis;
use crate::languages::cmake::eval::Cause;

pub(super) static RULE: Rule = Rule {
    name: "cmake/constant-condition",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/constant-condition.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for test in &analysis.tests {
        let whole = match test.facts.verdict {
            Verdict::True | Verdict::False if test.facts.cause == Cause::Logic => {
                Some((test.span, test.facts.verdict == Verdict::True))
            }
            _ => None,
        };
        let Some((span, value)) = whole.or(test.facts.constant_part) else { continue };
        let has = |word| test.keywords.iter().flatten().any(|operator| operator.word == word);
        let help = match value {
            true if has("OR") => "a value always differs from one of two others; was `AND` meant?",
            false if has("AND") => {
                "no value passes both tests; was `OR` meant, or another variable?"
            }
            _ => "one of the operands is probably not the one that was meant",
        };
        findings.push(
            Diagnostic::new(
                &RULE,
                span,
                format!("this is always {value}, whatever the variables hold"),
            )
            .help(help),
        );
    }
}
