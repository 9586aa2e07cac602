//! A path or other text as a truth value, which is false however full it is.

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::{
    Analysis, Role, Test, Word, suggests_a_path, suggests_a_switch,
};
use crate::languages::cmake::builtins::policy::{Policy, Status};
use crate::languages::cmake::builtins::text::constant_truth;
use crate::languages::cmake::builtins::variables::is_identifier;
use crate::languages::cmake::eval::Origin;

pub(super) static RULE: Rule = Rule {
    name: "cmake/text-as-truth",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/text-as-truth.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for (test, word) in analysis
        .operands()
        .filter(|(_, word)| word.role == Role::Truth && !word.content.contains("$<"))
    {
        let Some(severity) = severity(analysis, test, word) else { continue };
        let mend = match (word.reference, word.environment_reference()) {
            (Some(name), _) if test.can_name(name) => Some(name.to_owned()),
            (_, Some(name)) => Some(format!("DEFINED ENV{{{name}}}")),
            _ => None,
        };
        let message = if severity == Severity::Note {
            "this is true only for a value such as 1, ON or TRUE"
        } else {
            "this text is false as a condition, even when it is not empty"
        };
        findings.push(
            Diagnostic::new(&RULE, word.span, message)
                .severity(severity)
                .note(
                    "an expanded value is true only if it is a true constant or names a variable \
                     that is true",
                )
                .help(
                    mend.as_ref()
                        .map_or("use `EXISTS`, or compare it with `\"\"`".into(), |mend| {
                            format!("to test for any value, write `{mend}`")
                        }),
                )
                .fix(
                    mend.filter(|_| severity != Severity::Note)
                        .map(|mend| Fix::repair([Edit::replace(word.span, mend)])),
                ),
        );
    }
}

fn severity(analysis: &Analysis<'_>, test: &Test<'_>, word: &Word<'_>) -> Option<Severity> {
    if let Some(text) = word.literal {
        let is_path = text.starts_with('/') || (word.is_quoted && text.contains('/'));
        return (is_path && !word.names_a_set_variable()).then_some(Severity::Warning);
    }
    let value = word.value()?;
    let may_be_looked_up =
        !word.is_quoted || test.facts.policies.status(Policy::QuotedArguments) != Status::New;
    let is_text = |text: &str| {
        constant_truth(text).is_none()
            && if may_be_looked_up {
                text.contains(['/', '\\']) && !text.contains([';', ' '])
            } else {
                true
            }
    };
    let is_true = |text: &str| constant_truth(text) == Some(true);
    let texts = || value.texts.iter().map(|known| &*known.text);
    if matches!(value.origin, Origin::Path | Origin::Found)
        || (texts().any(is_text) && !texts().any(is_true))
    {
        return Some(Severity::Warning);
    }
    let name =
        word.content.strip_prefix("$ENV{")?.strip_suffix('}').filter(|_| value.texts.is_empty())?;
    // A helper that fetches any variable it is given cannot count on switches.
    let is_any_setting =
        name.starts_with("${") && analysis.mentions(analysis.branch(test), word.content);
    if suggests_a_path(name) || is_any_setting {
        return Some(Severity::Warning);
    }
    // This works for a switch and for a number, and a switch's value is of no use to the branch.
    let is_used = analysis.mentions(analysis.branch(test), word.content);
    (is_identifier(name) && is_used && !suggests_a_switch(name) && !suggests_a_number(name))
        .then_some(Severity::Note)
}

fn suggests_a_number(name: &str) -> bool {
    let words = ["NUMBER", "NUM", "COUNT", "LEVEL", "JOBS", "THREADS", "SIZE", "TIMEOUT", "PORT"];
    name.split('_').any(|part| words.iter().any(|word| part.eq_ignore_ascii_case(word)))
}
