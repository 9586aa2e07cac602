//! An arm of `switch` that is never chosen.

use super::File;
use crate::diagnostic::Diagnostic;
use crate::rule::{Rule, Severity};
use crate::source::Span;
use rustc_hash::FxHashMap;

use crate::tcl::syntax::{Form, Matching, Word};

pub(super) static RULE: Rule = Rule {
    name: "tcl/unreachable-arm",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../rules/tcl/unreachable-arm.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    for command in &file.outline.controls {
        let Form::Switch(switch) = &command.form else { continue };
        let arms = switch.arms(command);
        let is_comment = |pattern: &Word<'_>| {
            let after = switch.comments.partition_point(|(span, _)| span.start <= pattern.start);
            switch.comments[..after].last().is_some_and(|(span, _)| span.contains(pattern.start))
        };
        let (mut earlier, mut catch_all, mut body) = (FxHashMap::default(), None, 0);
        for (index, arm) in arms.chunks_exact(2).enumerate().filter(|(_, arm)| !is_comment(&arm[0]))
        {
            let (span, own_body) = (arm[0].span(), body);
            body += usize::from(arm[1].text != "-");
            let Some(pattern) = arm[0].literal() else { continue };
            let is_last = 2 * index + 2 == arms.len();
            let (first, first_body) = *earlier.entry(pattern).or_insert((span, own_body));
            if pattern == "default" && is_last {
                continue;
            }
            if let Some(catch_all) = catch_all {
                findings.push(
                    finding(span, "an earlier pattern matches everything")
                        .label(catch_all, "this one"),
                );
                break;
            }
            if first != span {
                // Twice before one body, the pattern still leads where it should.
                let severity = if first_body == own_body { Severity::Note } else { RULE.severity };
                findings.push(
                    finding(span, "this pattern repeats an earlier one")
                        .label(first, "the first is always chosen")
                        .severity(severity),
                );
            }
            if pattern == "*" && switch.matching == Matching::Glob && arm[1].text != "-" {
                catch_all = Some(span);
            }
        }
    }
}

fn finding(span: Span, message: &str) -> Diagnostic {
    Diagnostic::new(&RULE, span, message).note("`switch` takes the first arm that matches")
}
