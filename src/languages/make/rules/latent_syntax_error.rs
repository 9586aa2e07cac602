//! What make rejects only when a branch is taken or a value is used.

use std::cell::LazyCell;

use super::syntax_error::finding;
use crate::frontend::diagnostic::{Diagnostic, merged};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::Analysis;
use crate::languages::make::syntax::{Context, Fault, Kind, Role, trim, words};

pub(super) static RULE: Rule = Rule {
    name: "make/latent-syntax-error",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/make/latent-syntax-error.md"),
};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Cause {
    /// One setting of an editor turns every tab of a file into blanks.
    BlanksForTab,
    /// Another indents each `$(error)` and its like with a tab.
    TabBeforeMessage,
    Line(usize),
}

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let makefile = analysis.makefile;

    // Under `.ONESHELL` a recipe is one text, so a call may end on a later line.
    let is_one_shell = LazyCell::new(|| {
        analysis.definitions().any(|it| it.has_other_recipes) || analysis.may_follow_one_shell()
    });
    let (mut found, mut last, mut last_stop) = (Vec::new(), None, None);
    for fault in makefile.faults.iter().filter(|fault| !fault.is_certain) {
        let index = makefile.index_at(fault.span.start);
        if is_meant_to_stop(fault.span.of(analysis.text)) {
            last_stop = Some(index);
        }
        if last_stop.is_some_and(|it| index <= it + 1)
            || analysis.verdicts().is_switched_off(index)
            || closes_further_down(analysis, fault, index) && *is_one_shell
        {
            continue;
        }
        let note =
            format!("make stops with \"{}\" when it comes to use this text", fault.complaint);
        let code = fault.span.of(analysis.text).trim_start_matches('@');
        let is_message =
            ["$(error ", "$(warning ", "$(info ", "echo "].iter().any(|it| code.starts_with(it));
        let cause = match last {
            // Make stops at the first of several bad lines in a row.
            Some((above, cause)) if above + 1 == index => cause,
            _ if is_message && makefile.lines[index].is_prefixed => Cause::TabBeforeMessage,
            _ if fault.cause.contains("start with a tab") => Cause::BlanksForTab,
            _ => Cause::Line(index),
        };
        last = Some((index, cause));
        found.push((cause, finding(analysis, &RULE, fault).note(note)));
    }
    findings.extend(merged(found, |later| later.message.clone()));
    let lines = &analysis.makefile.lines;
    for index in (0..lines.len()).filter(|&index| lines[index].context.may_be(Context::CLOSED)) {
        findings.extend(interrupted_recipe(analysis, index));
    }
}

/// Whether a line speaks to the user. It is there to stop make, and so is the one after it.
fn is_meant_to_stop(line: &str) -> bool {
    let first = words(line).next().unwrap_or_default();
    ["error", "please"].iter().any(|it| first.eq_ignore_ascii_case(it))
        || first.starts_with(|it: char| it.is_ascii_uppercase()) && trim(line).ends_with('!')
}

/// Whether the parentheses that a recipe line leaves open pair up with those of the next lines.
fn closes_further_down(analysis: &Analysis<'_>, fault: &Fault, index: usize) -> bool {
    const MOST_LINES: usize = 512;
    let lines = analysis.makefile.lines.get(index..).unwrap_or_default().iter();
    let recipe = lines.take_while(|line| matches!(line.kind, Kind::Recipe(_) | Kind::Blank));
    let mut depths = recipe.take(MOST_LINES).scan(0_isize, |depth, line| {
        let count = |mark| line.span.of(analysis.text).matches(mark).count() as isize;
        *depth += count('(') - count(')');
        Some(*depth)
    });
    fault.cause.ends_with("is never closed")
        && depths.next().is_some_and(|open| open > 0)
        && depths.any(|depth| depth <= 0)
}

pub(super) fn check_template(template: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    findings.extend(template.makefile.faults.iter().map(|fault| {
        let note = format!("make stops with \"{}\" when `eval` reads this text", fault.complaint);
        finding(template, &RULE, fault).note(note)
    }));
}

/// A recipe line after a conditional that began inside the recipe, and that ends it on some path.
fn interrupted_recipe(analysis: &Analysis<'_>, index: usize) -> Option<Diagnostic> {
    let lines = &analysis.makefile.lines;
    let line = Some(&lines[index]).filter(|line| matches!(line.kind, Kind::Recipe(_)))?;
    let before = lines[..index].iter().rev().find(|line| !matches!(line.kind, Kind::Blank))?;
    let opener = &lines[before.directive().filter(|it| it.role == Role::End)?.opener];
    if opener.context != Context::OPEN {
        return None;
    }
    analysis.verdicts().recipes_without_rule.binary_search(&index).ok()?;
    let finding =
        Diagnostic::new(&RULE, line.span, "on some paths this recipe line has lost its rule")
            .label(opener.span, "a statement in this conditional ends the rule")
            .note("make then stops with \"recipe commences before first target\"");
    Some(finding.help("move the statement above the rule"))
}
