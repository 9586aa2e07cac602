//! A variable's name in quotes, where its value was meant.

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::{Analysis, Role, Test, Word};
use crate::languages::cmake::builtins::policy::{Policy, Status};
use crate::languages::cmake::builtins::text::constant_truth;
use crate::languages::cmake::builtins::variables::is_identifier;
use crate::languages::cmake::syntax::shape::Class;

pub(super) static RULE: Rule = Rule {
    name: "cmake/quoted-variable-name",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/quoted-variable-name.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for (test, word) in analysis.operands().filter(|(_, word)| word.is_quoted) {
        let Some(name) =
            word.literal.filter(|name| is_identifier(name) && constant_truth(name).is_none())
        else {
            findings.extend(computed_name(test, word));
            continue;
        };
        let is_known = || name.starts_with("CMAKE_") || analysis.surroundings.sets(name);
        let is_shouted = |text: &str| !text.bytes().any(|byte| byte.is_ascii_lowercase());
        let consequence = match test.comparison(word) {
            None if word.role == Role::Truth
                && super::missing_comparison::earlier_comparison(test, word).is_none()
                && (is_known() || is_shouted(name)) =>
            {
                NEVER_TRUE
            }
            // Between two literals, a test means nothing unless one of them was to be a variable.
            Some((operator, other))
                if operator.class != Class::InList
                    && is_fixed(other)
                    && other.content != name
                    && !is_looked_up(test, name, other)
                    && (is_known()
                        || (is_shouted(name)
                            && !is_shouted(other.content)
                            && (name.contains('_')
                                || !other.content.eq_ignore_ascii_case(name))
                            && word.index < other.index)) =>
            {
                "the name itself is compared, so the result is always the same"
            }
            _ => continue,
        };
        findings.push(finding(test, word, consequence));
    }
}

/// `"X" MATCHES "^X$"` is an old test of whether `X` is defined, and the old policy lets it work.
fn is_looked_up(test: &Test<'_>, name: &str, other: &Word<'_>) -> bool {
    other.content.trim_matches(['^', '$']) == name
        && test.facts.policies.status(Policy::QuotedArguments) != Status::New
}

const NEVER_TRUE: &str = "quoted text that is no constant is always false";

/// `"WITH_${x}"` as a truth value, where the policy keeps it from being looked up.
fn computed_name(test: &Test<'_>, word: &Word<'_>) -> Option<Diagnostic> {
    let (start, _) = word.content.split_once("${").filter(|_| word.role == Role::Truth)?;
    let (_, end) = word.content.rsplit_once('}')?;
    let is_name = [start, end].iter().any(|it| it.contains('_'))
        && !start.contains('$')
        && is_identifier(&word.content.replace(['$', '{', '}'], ""));
    (is_name && test.facts.policies.status(Policy::QuotedArguments) == Status::New)
        .then(|| finding(test, word, NEVER_TRUE))
}

fn finding(test: &Test<'_>, word: &Word<'_>, consequence: &str) -> Diagnostic {
    let name = word.content;
    let message = format!("the quotes make `{name}` a piece of text, not the variable");
    Diagnostic::new(&RULE, word.span, message)
        .note(consequence)
        .help(format!("write `{name}` without quotes"))
        .fix(test.can_name(name).then(|| Fix::repair([Edit::replace(word.span, name)])))
}

fn is_fixed(word: &Word<'_>) -> bool {
    word.literal.is_some_and(|text| {
        word.is_quoted
            || word.role == Role::Regex
            || !is_identifier(text)
            || constant_truth(text).is_some()
    })
}
