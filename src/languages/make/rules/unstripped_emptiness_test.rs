//! `ifeq ($(X),)` without `$(strip)`.

use super::whitespace_in_comparison::strip;
use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::Analysis;
use crate::languages::make::syntax::{Expression, Function, Part};

pub(super) static RULE: Rule = Rule {
    name: "make/unstripped-emptiness-test",
    severity: Severity::Warning,
    on_by_default: false,
    page: include_str!("../../../../rules/make/unstripped-emptiness-test.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for (operand, other) in analysis.comparisons().flat_map(|comparison| comparison.sides()) {
        if other.literal() != Some("") || operand.has_words() || !may_be_blank(operand) {
            continue;
        }
        let written = operand.span.of(analysis.text);
        let message = format!("`{written}` is tested for emptiness without `$(strip)`");
        let finding = Diagnostic::new(&RULE, operand.span, message)
            .note("a value of nothing but blanks is not empty")
            .help(format!("write `$(strip {written})`"));
        findings.push(finding.fix(strip(analysis, operand)));
    }
}

fn may_be_blank(operand: &Expression) -> bool {
    use Function::{And, Call, Foreach, If, Let, Or, Patsubst, Shell, Subst, Value};
    operand.parts.iter().any(|part| match part {
        Part::Call(call) => {
            matches!(
                call.function,
                And | Call | Foreach | If | Let | Or | Patsubst | Shell | Subst | Value
            )
        }
        _ => true,
    })
}
