//! An unquoted `${x}` whose value `if` then looks up as a variable.

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::{Analysis, suggests_a_name};
use crate::languages::cmake::builtins::policy::{Policy, Status};
use crate::languages::cmake::builtins::variables::{is_compiler_id, is_identifier, is_platform};
use crate::languages::cmake::syntax::shape::Class;

pub(super) static RULE: Rule = Rule {
    name: "cmake/double-dereference",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/double-dereference.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for (test, word) in analysis.operands().filter(|(_, word)| !word.is_quoted) {
        let (Some(name), Some(value), Some((operator, other))) =
            (word.reference, word.value(), test.comparison(word))
        else {
            continue;
        };
        if !matches!(operator.class, Class::Text | Class::Matches | Class::InList)
            || suggests_a_name(name)
        {
            continue;
        }
        let is_variable = |text: &str| {
            is_identifier(text) && (is_platform(text) || analysis.surroundings.sets(text))
        };
        let mut texts = value.texts.iter().map(|known| &*known.text);

        let expected =
            other.literal.filter(|_| other.is_quoted || operator.class == Class::Matches);
        let culprit = match expected {
            Some(text) if is_compiler_id(name) && text.contains("MSVC") => Some("MSVC"),
            Some(text)
                if operator.class == Class::Text
                    && is_identifier(text)
                    && (is_platform(text) || other.names_a_set_variable())
                    && (value.may_be_other || texts.clone().any(|own| own == text)) =>
            {
                Some(text)
            }
            // A value that the other side never asks for is meant to be looked up.
            Some(wanted) if !value.may_be_other => {
                texts.find(|text| wanted.contains(text) && is_variable(text))
            }
            _ => None,
        };
        let Some(culprit) = culprit else { continue };
        // Under the old policy, quotes change nothing.
        let is_enough = matches!(
            test.facts.policies.status(Policy::QuotedArguments),
            Status::New | Status::Unknown
        );
        let mend = format!("\"{}\"", word.content);
        findings.push(
            Diagnostic::new(
                &RULE,
                word.span,
                format!("`${{{name}}}` can expand to `{culprit}`, which is itself a variable"),
            )
            .note(format!(
                "`if` then compares the value of `{culprit}`, not the text \"{culprit}\""
            ))
            .help(if is_enough {
                format!("write `{mend}`")
            } else {
                format!("write `{mend}`, and set policy CMP0054 to NEW")
            })
            .fix(is_enough.then(|| Fix::repair([Edit::replace(word.span, mend)]))),
        );
    }
}
