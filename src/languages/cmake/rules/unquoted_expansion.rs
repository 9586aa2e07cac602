//! Every unquoted expansion that would break its condition if it were empty.

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::Analysis;
use crate::languages::cmake::builtins::text::split_arguments;

pub(super) static RULE: Rule = Rule {
    name: "cmake/unquoted-expansion",
    severity: Severity::Warning,
    on_by_default: false,
    page: include_str!("../../../../rules/cmake/unquoted-expansion.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for (test, word) in analysis.operands().filter(|(_, word)| word.is_unquoted_expansion()) {
        let is_whole_value = word.reference.or(word.environment_reference()).is_some();
        let is_one_word = word.value().is_some_and(|value| {
            !value.may_be_other
                && value
                    .cases()
                    .all(|case| case.is_some_and(|text| split_arguments(text).count() == 1))
        });
        if !is_whole_value
            || is_one_word
            || !(test.breaks_with(word, &[]) || test.breaks_with(word, &[None, None]))
        {
            continue;
        }
        let message = format!("`{}` breaks the condition if it is empty or a list", word.content);
        findings.push(Diagnostic::new(&RULE, word.span, message).help(format!(
            "write `{}`, unless it holds the name of the variable to test",
            super::vanishing_expansion::mend(test, word)
        )));
    }
}
