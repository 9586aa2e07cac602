//! An arm of `switch` that is never chosen.

use rustc_hash::FxHashMap;

use super::{File, decided_by_values};
use crate::frontend::diagnostic::{Diagnostic, merged};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::eval::glob_match;
use crate::languages::tcl::syntax::{Command, Form, Matching, Quoting, Switch, Word};
use crate::text::source::Span;

/// The most wildcard patterns that each later pattern is tried against.
const MOST_WILDCARDS: usize = 32;

pub(super) static RULE: Rule = Rule {
    name: "tcl/unreachable-arm",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/unreachable-arm.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    let wants_all = file.settings.is_selected(&decided_by_values::RULE);
    for command in &file.parts.controls {
        if let Form::Switch(switch) = &command.form {
            check_arms(command, switch, wants_all, findings);
        }
    }
}

fn check_arms(
    command: &Command<'_>,
    switch: &Switch,
    wants_all: bool,
    findings: &mut Vec<Diagnostic>,
) {
    let arms = switch.arms(command);
    let is_comment = |pattern: &Word<'_>| {
        let after = switch.comments.partition_point(|(span, _)| span.start <= pattern.start);
        pattern.text == "#"
            || switch.comments[..after].last().is_some_and(|(span, _)| span.contains(pattern.start))
    };
    let has_default = arms.len() >= 2 && matches!(arms[arms.len() - 2].inner(), "default" | "*");
    let (mut earlier, mut wildcards, mut body) = (FxHashMap::default(), Vec::new(), 0);
    let scripts: Vec<_> = arms
        .chunks_exact(2)
        .filter(|arm| !is_comment(&arm[0]))
        .filter(|arm| arm[1].text != "-")
        .map(|arm| arm[1].inner())
        .collect();
    let mut variables = Vec::new();
    for (index, arm) in arms.chunks_exact(2).enumerate().filter(|(_, arm)| !is_comment(&arm[0])) {
        let (span, own_body) = (arm[0].span(), body);
        let shares_body = arm[1].text == "-" || index > 0 && arms[2 * index - 1].text == "-";
        body += usize::from(arm[1].text != "-");
        let Some(pattern) = arm[0].literal() else { continue };
        if pattern == "default" && 2 * index + 2 == arms.len() {
            continue;
        }
        let (first, first_body) = *earlier.entry(pattern).or_insert((span, own_body));
        let wider = wildcards.iter().find(|&&(wildcard, _, wider_body)| {
            wider_body != own_body && covers(wildcard, pattern)
        });
        if first != span {
            // Before two bodies that are alike, it still leads where it should.
            let words = |body: usize| {
                scripts.get(body).into_iter().flat_map(|it| it.split_ascii_whitespace())
            };
            let is_alike = first_body != own_body && words(first_body).eq(words(own_body));
            // In a table of what was observed, two named things may give the same readings.
            let titles = [first_body, own_body].map(|body| title(scripts.get(body)?));
            let is_collision =
                pattern.contains(' ') && matches!(titles, [Some(first), Some(own)] if first != own);
            if is_alike && words(own_body).next().is_some() || is_collision {
                continue;
            }
            // Twice in one list of patterns, it is mostly idle.
            if first_body == own_body && !wants_all {
                continue;
            }
            // No code is lost where other patterns lead to the body too, or where it is empty.
            let loses_code = !shares_body && words(own_body).next().is_some();
            let severity = if loses_code { RULE.severity } else { Severity::Note };
            findings.push(
                shadowed(span, "this pattern repeats an earlier one", first).severity(severity),
            );
        } else if let Some(&(_, wider, _)) = wider {
            findings.push(shadowed(
                span,
                "an earlier pattern matches all that this one does",
                wider,
            ));
        } else if arm[0].text == "default"
            && !has_default
            && !shares_body
            && is_fallback(&command.words[switch.subject], &arm[1])
        {
            findings.push(
                Diagnostic::new(&RULE, span, "`default` is special only in the last arm")
                    .severity(Severity::Note)
                    .note("here it matches the word `default` and nothing else"),
            );
        } else if is_variable(&arm[0]) {
            variables.push(
                Diagnostic::new(
                    &RULE,
                    span,
                    "a variable is not substituted in the arms of `switch`",
                )
                .note(format!("this matches the text `{pattern}` itself"))
                .help("use `if`, or give the arms as separate words, without braces around them"),
            );
        }
        if switch.matching == Matching::Glob
            && pattern.contains('*')
            && wildcards.len() < MOST_WILDCARDS
        {
            wildcards.push((pattern, span, own_body));
        }
    }
    findings.extend(merged(variables.into_iter().map(|it| ((), it)), |_| "nor is this one".into()));
}

/// The comment on the line that opens a body.
fn title(body: &str) -> Option<&str> {
    body.lines().next()?.trim_start_matches([' ', '\t', ';']).strip_prefix('#')
}

/// Whether a body is one for any value: it does nothing, complains, or uses the value.
fn is_fallback(subject: &Word<'_>, body: &Word<'_>) -> bool {
    const SIGNS: &str = "error unknown invalid usage unsupported unexpected illegal other";
    let text = body.inner().to_ascii_lowercase();
    text.trim_ascii().is_empty()
        || body.text.contains(subject.inner())
        || SIGNS.split(' ').any(|sign| text.contains(sign))
}

/// Whether a glob matches every text that another does. Only a `*` can stand for a wildcard.
fn covers(wide: &str, narrow: &str) -> bool {
    wide == "*"
        || wide.len() + narrow.len() <= 256
            && !wide.contains('?')
            && !narrow.contains(['[', '\\'])
            && glob_match(wide, narrow) == Some(true)
}

fn is_variable(pattern: &Word<'_>) -> bool {
    let name = pattern.inner().strip_prefix('$').unwrap_or_default();
    pattern.quoting != Quoting::Braced
        && name
            .starts_with(|first: char| first.is_ascii_alphabetic() || first == ':' || first == '{')
}

fn shadowed(span: Span, message: &str, first: Span) -> Diagnostic {
    Diagnostic::new(&RULE, span, message)
        .label(first, "this one is always chosen")
        .note("`switch` takes the first arm that matches")
}
