//! A word on the right of `STREQUAL` that is meant as text, and names a switch.

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::{Analysis, Word};
use crate::languages::cmake::builtins::variables::is_platform;
use crate::languages::cmake::eval::Origin;

pub(super) static RULE: Rule = Rule {
    name: "cmake/unquoted-text",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/unquoted-text.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for (test, word) in analysis.operands() {
        let (Some(name), Some((operator, left))) = (word.bare(), test.comparison(word)) else {
            continue;
        };
        let is_value = left.index < word.index && left.variable().is_some();
        // An unquoted expansion is looked up once more, so both sides agree by luck.
        if operator.word != "STREQUAL" || !is_value || left.is_unquoted_expansion() {
            continue;
        }
        let is_kin = left
            .variable()
            .is_some_and(|own| own.to_ascii_uppercase().contains(&name.to_ascii_uppercase()));
        if !is_switch_with_a_plain_name(word) || is_switch(left) || left.is_switch() || is_kin {
            continue;
        }
        if test.has_alternative(word, name) {
            continue;
        }
        let finding = Diagnostic::new(
            &RULE,
            word.span,
            format!("`{name}` is a variable, so this compares with its value"),
        )
        .note(format!("where `{name}` is set, its value is 1 or ON and not \"{name}\""))
        .help(format!("write `\"{name}\"`"))
        .fix(Fix::repair([Edit::replace(word.span, format!("\"{name}\""))]));
        findings.push(finding);
    }
}

fn is_switch(word: &Word<'_>) -> bool {
    word.variable().is_some_and(is_platform)
        || word.value().is_some_and(|value| value.origin == Origin::Switch)
}

/// A name such as `DEBUG` could be meant as a value; `USE_DEBUG` could not.
fn is_switch_with_a_plain_name(word: &Word<'_>) -> bool {
    is_switch(word) && !word.content.contains('_')
}
