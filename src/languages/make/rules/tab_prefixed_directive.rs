//! A conditional directive that starts with a tab.

use crate::frontend::diagnostic::{Applicability, Diagnostic, Edit, Fix, merged};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::Analysis;
use crate::languages::make::syntax::{Directive, Kind, Line, Reading, Role};

pub(super) static RULE: Rule = Rule {
    name: "make/tab-prefixed-directive",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/make/tab-prefixed-directive.md"),
};

#[derive(PartialEq, Eq, Hash)]
struct Cause {
    /// Where the run of errors under one open rule starts.
    start: usize,
    is_error: bool,
    is_safe: bool,
}

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let mut found = Vec::new();
    // The start of the current run of errors, with the place and the conditional of its last one.
    let mut run: Option<(usize, usize, usize)> = None;
    // The conditional with a tab that the current line is in, and its depth.
    let mut outermost: Option<(usize, usize)> = None;
    for (line, directive) in analysis.makefile.directives() {
        outermost =
            outermost.filter(|&(opener, depth)| line.depth > depth || directive.opener == opener);
        if !line.is_prefixed || !line.span.of(analysis.text).starts_with('\t') {
            continue;
        }
        let (opener, _) = *outermost.get_or_insert((directive.opener, line.depth));
        let keyword = directive.keyword.of(analysis.text);
        let finding = |message: String| Diagnostic::new(&RULE, directive.keyword, message);
        let finding = match directive.reading {
            Reading::Recipe => {
                finding(format!("the tab makes this `{keyword}` a line of the recipe"))
                    .severity(Severity::Error)
                    .note("a rule is open here, so make hands the line to the shell")
            }
            Reading::SometimesRecipe if !is_far_from_rule(analysis, line) => {
                finding(format!("the tab makes this `{keyword}` a recipe line on some paths"))
                    .severity(Severity::Error)
                    .note("whether a rule is open here depends on the branches that make takes")
            }
            _ => finding(format!("this `{keyword}` is indented with a tab"))
                .severity(Severity::Note)
                .note("it works only while no rule is open above it, and make's manual forbids it"),
        };
        let finding =
            finding.help("indent directives with spaces").fix(fix(analysis, line, directive));
        // A safe fix must not wait for a repair.
        let is_safe =
            finding.fix.as_ref().map_or(directive.reading <= Reading::DirectiveWithItsKin, |fix| {
                fix.applicability == Applicability::Safe
            });
        let is_error = finding.severity == Severity::Error;
        // The tabs that work are one habit.
        let mut start = 0;
        if is_error {
            let here = line.span.start;
            let goes_on = |&(_, last, last_opener): &(usize, usize, usize)| {
                let above = analysis.makefile.lines_above(here);
                let mut between = above.take_while(|it| it.span.start > last);
                last_opener == opener || !between.any(|it| matches!(it.kind, Kind::Rule(_)))
            };
            start = run.filter(goes_on).map_or(here, |(start, ..)| start);
            run = Some((start, here, opener));
        }
        found.push((Cause { start, is_error, is_safe }, finding));
    }
    if found.iter().any(|(cause, _)| !cause.is_error) && analysis.project_indents_tests_with_tabs()
    {
        found.retain(|(cause, _)| cause.is_error);
    }
    findings.extend(merged(found, |_| "this has a tab too".into()));
}

/// Whether so many assignments stand between a line and the rule above it that one of them surely
/// ends the rule, although each has a condition.
fn is_far_from_rule(analysis: &Analysis<'_>, line: &Line) -> bool {
    const MANY: usize = 8;
    let above = analysis.makefile.lines_above(line.span.start);
    let between = above.take_while(|it| !matches!(it.kind, Kind::Rule(_)));
    between
        .filter(|it| !it.is_prefixed && matches!(it.kind, Kind::Assignment(_)))
        .nth(MANY - 1)
        .is_some()
}

/// In a template, only the directives that make takes for recipe lines.
pub(super) fn check_template(template: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let mut all = Vec::new();
    check(template, &mut all);
    findings.extend(all.into_iter().filter(|finding| finding.severity == Severity::Error));
}

fn fix(analysis: &Analysis<'_>, line: &Line, directive: &Directive) -> Option<Fix> {
    let with_spaces = |line: &Line| with_spaces(analysis, line);
    let makefile = analysis.makefile;
    let is_sure = |line: &Line| !makefile.is_in_doubt(line);
    match directive.reading {
        _ if makefile.is_frozen(line) => None,
        Reading::Directive if is_sure(line) => Some(Fix::safe([with_spaces(line)])),
        // The tabs of one conditional must go together, so the first line carries them all.
        Reading::DirectiveWithItsKin if directive.role != Role::If => None,
        Reading::DirectiveWithItsKin => {
            let kin = || makefile.branches(directive.opener).map(|(line, _)| line);
            let edits = kin().filter(|line| line.is_prefixed).map(with_spaces);
            Some(if kin().all(is_sure) { Fix::safe(edits) } else { Fix::repair(edits) })
        }
        _ => Some(Fix::repair([with_spaces(line)])),
    }
}

/// Indents a line as the formatter would, so that the fix does not change the file's own width.
pub(super) fn with_spaces(analysis: &Analysis<'_>, line: &Line) -> Edit {
    Edit::replace(line.indentation(analysis.text), " ".repeat(line.depth * analysis.indent_width()))
}
