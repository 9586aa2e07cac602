//! A tested name that nothing defines, and that is one slip away from a name that something does.

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::{Analysis, is_identifier, occurrences};

pub(super) static RULE: Rule = Rule {
    name: "make/misspelt-variable",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/make/misspelt-variable.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    /// Each name is held against all the project's, so the count is bounded.
    const MOST_NAMES: usize = 128;
    let tested = analysis
        .tests
        .iter()
        .flat_map(|&tested| tested.names().into_iter().map(move |name| (tested, name)));
    let suspects = tested.filter(|(_, (name, _))| is_suspect(analysis, name));
    for (tested, (name, span)) in suspects.take(MOST_NAMES) {
        if analysis.definitions().any(|definitions| definitions.may_define(name)) {
            continue;
        }
        let defined = analysis.definitions().flat_map(|definitions| &definitions.global);
        let Some(meant) = defined.filter(|other| is_slip_of(name, other)).min() else { continue };
        // A branch that sets the other name accepts this one as a second spelling.
        let branch = analysis.branch(tested);
        if analysis.usage(meant).is_some_and(|usage| usage.is_assigned_in(branch)) {
            continue;
        }
        if occurrences(name, analysis.text) > 1 || analysis.is_written_in_relative(name) {
            continue;
        }
        let finding = Diagnostic::new(
            &RULE,
            span,
            format!("nothing in the project sets `{name}`; did you mean `{meant}`?"),
        )
        .note("make takes a variable that is not set for empty");
        findings.push(
            finding.help(
                "if it comes from outside, list it under `external-variables` in condlint.toml",
            ),
        );
    }
}

/// Whether a name is long enough to judge, and the file uses it for this one test alone.
fn is_suspect(analysis: &Analysis<'_>, name: &str) -> bool {
    // Kconfig defines its names out of our sight, and many of them are alike.
    name.len() >= 5
        && !name.starts_with("CONFIG_")
        && is_identifier(&name.replace('-', "_"))
        && !analysis.is_external(name)
        && analysis
            .usage(name)
            .is_some_and(|it| it.mentions.len() == 1 && it.assignments.is_empty() && !it.is_bound)
}

/// Whether two names differ as a slip of the hand makes them, and not as the names of a family
/// do: by a digit, by a short word of their own, by a prefix, or by the case of the whole.
fn is_slip_of(name: &str, other: &str) -> bool {
    if name.len().abs_diff(other.len()) > 1 || !other.is_ascii() {
        return false;
    }
    let is_one_case =
        |text: &str| text == text.to_ascii_lowercase() || text == text.to_ascii_uppercase();
    if name.eq_ignore_ascii_case(other) {
        return !(is_one_case(name) && is_one_case(other));
    }
    let head = name.bytes().zip(other.bytes()).take_while(|(left, right)| left == right).count();
    let ends = name[head..].bytes().rev().zip(other[head..].bytes().rev());
    let tail = ends.take_while(|(left, right)| left == right).count();
    let (wrong, right) = (&name[head..name.len() - tail], &other[head..other.len() - tail]);
    let is_separator = |character| matches!(character, '_' | '-');
    let word_start = other[..head].rfind(is_separator).map_or(0, |index| index + 1);
    let word = other[word_start..].split(is_separator).next().unwrap_or_default();
    let is_one_edit = match (wrong.as_bytes(), right.as_bytes()) {
        ([first, second], [third, fourth]) => {
            return (first, second) == (fourth, third)
                && !wrong.contains(|it: char| it.is_ascii_digit());
        }
        ([b'_' | b'-'], [b'_' | b'-']) => return true,
        ([] | [_], [] | [_]) => true,
        _ => false,
    };
    is_one_edit
        && word.len() >= 5
        && head > word_start
        && !wrong.chars().chain(right.chars()).any(|it| it.is_ascii_digit())
}
