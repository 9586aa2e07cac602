//! A word on the right of `STREQUAL` or on the left of `IN_LIST` that is meant as text, and names a switch.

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
        let (Some(name), Some((operator, other))) = (word.bare(), test.comparison(word)) else {
            continue;
        };
        let is_text = match operator.word {
            "STREQUAL" => is_switch_with_a_plain_name(word) && holds_text(other, word),
            "IN_LIST" => is_switch_with_a_plain_name(word),
            _ => false,
        };
        if !is_text || test.has_alternative(word, name) {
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

/// Whether the left side is a variable that is no switch, and no copy of the one on the right.
fn holds_text(left: &Word<'_>, right: &Word<'_>) -> bool {
    let is_kin = |own: &str| own.to_ascii_uppercase().contains(&right.content.to_ascii_uppercase());
    left.index < right.index
        && left.variable().is_some_and(|own| !is_kin(own))
        // An unquoted expansion is looked up once more, so both sides agree by luck.
        && !left.is_unquoted_expansion()
        && !is_switch(left)
        && !left.is_switch()
}

fn is_switch(word: &Word<'_>) -> bool {
    word.variable().is_some_and(is_platform)
        || word.value().is_some_and(|value| value.origin == Origin::Switch)
}

/// A name such as `DEBUG` could be meant as a value; `USE_DEBUG` could not.
fn is_switch_with_a_plain_name(word: &Word<'_>) -> bool {
    is_switch(word) && !word.content.contains('_')
}
