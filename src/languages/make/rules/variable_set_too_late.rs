//! A directive that tests a variable before the assignment that was meant for it takes effect.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix, merged};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::late_assignments::{LateAssignments, Setter};
use crate::languages::make::analysis::{Analysis, Comparison, Tested, occurrences};
use crate::languages::make::outline::is_top;
use crate::languages::make::syntax::{Context, Form, Function, Kind, Operator, Part, Role, trim};
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "make/variable-set-too-late",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/make/variable-set-too-late.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    if analysis.tests.is_empty() {
        return;
    }
    let late = LateAssignments::of(analysis);
    let found = analysis.tests.iter().filter_map(|&tested| {
        let found = set_for_recipes(analysis, &late, tested)
            .or_else(|| set_further_down(analysis, &late, tested))?;
        Some((found.labels.first().map(|(setter, _)| *setter), found))
    });
    findings.extend(merged(found, |_| "nor here".into()));
}

fn finding(name: &str, span: Span) -> Diagnostic {
    Diagnostic::new(&RULE, span, format!("`{name}` is not set yet when make decides this"))
}

fn set_for_recipes(
    analysis: &Analysis<'_>,
    late: &LateAssignments<'_>,
    tested: Tested<'_>,
) -> Option<Diagnostic> {
    tested.names().into_iter().find_map(|(name, span)| {
        let (place, setter) = late.before(name, tested.line.span.start)?;
        // A variable that recipes read as well may come from the command line for this test.
        let is_only_tested = analysis.usage(name).is_some_and(|it| it.tests == it.mentions.len());
        let is_in_recipe = tested.line.context == Context::OPEN;
        // An assignment that the test itself guards replaces a value from elsewhere.
        let is_guarded = analysis.both_branches(tested).contains(place.start);
        if !(is_in_recipe || is_only_tested) || is_guarded || analysis.is_external(name) {
            return None;
        }
        // The recipe demands it of the command line, whatever another recipe does.
        if matches!(setter, Setter::Eval)
            && analysis.is_demand(tested)
            && !is_in_same_recipe(analysis, place, tested)
        {
            return None;
        }
        let has_default = analysis.definitions().any(|definitions| definitions.may_define(name));
        let is_sought = || {
            let compared = Comparison::of(tested.test).and_then(Comparison::variable_and_text);
            compared.is_some_and(|(_, text)| late.gives_a_target(name, text))
        };
        let is_read_elsewhere = || late.is_exported(name) || analysis.is_written_in_relative(name);
        if has_default && (!is_only_tested || !is_sought() || is_read_elsewhere()) {
            return None;
        }
        let label = match setter {
            Setter::Target => "set only for this target's recipes",
            Setter::Eval => "set only when this recipe runs",
            Setter::Shell => "set only in the shell that runs this line",
        };
        let mut finding = finding(name, span);
        if has_default {
            finding.message = format!("`{name}` still has its global value when make decides this");
        }
        let finding = finding
            .label(place, label)
            .note("make decides conditionals as it reads the file, before it looks at any target");
        Some(finding.help(format!("test `$({name})` with `$(if ...)` where the result is used")))
    })
}

/// Whether no rule starts between an assignment and a test.
fn is_in_same_recipe(analysis: &Analysis<'_>, assignment: Span, tested: Tested<'_>) -> bool {
    const MOST_LINES: usize = 64;
    let before = analysis.makefile.lines[..tested.index].iter().rev().take(MOST_LINES);
    let mut recipe = before.take_while(|line| !matches!(line.kind, Kind::Rule(_)));
    recipe.any(|line| line.span.contains(assignment.start))
}

/// A comparison above the only assignment, which asks a program or gives the very text compared.
fn set_further_down(
    analysis: &Analysis<'_>,
    late: &LateAssignments<'_>,
    tested: Tested<'_>,
) -> Option<Diagnostic> {
    // A fragment may be read twice, or after a file that sets the variable.
    analysis.script.path.filter(|path| is_top(path))?;
    let (name, text) = Comparison::of(tested.test)?.variable_and_text()?;
    let usage = analysis.usage(name)?;
    let [line] = usage.assignments[..] else { return None };
    let Kind::Assignment(assignment) = &line.kind else { return None };
    let value = &assignment.value;
    let is_meant = trim(&value.text) == text || value.expression.calls(|it| it == Function::Shell);
    let is_late = line.depth == 0 && tested.line.span.end < line.span.start;
    if !is_late || !is_meant || text.is_empty() || usage.is_mentioned_in(line.span) {
        return None;
    }
    if late.may_come_from_elsewhere(name, tested.line.span.start)
        || analysis.is_external(name)
        || analysis.is_written_in_relative(name)
    {
        return None;
    }
    let finding = finding(name, tested.test.span)
        .label(line.span, "set only here")
        .note("make decides a conditional when it reads it, with the values set above it");
    Some(finding.help("move the assignment above the test"))
}

pub(super) fn check_template(template: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    expanded_before_assignment(template, findings);
    tested_above_default(template, findings);
}

/// A comparison above the lines of the template that work out the variable's default.
fn tested_above_default(template: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let defaults = computed_defaults(template);
    for comparison in template.comparisons().filter(|_| !defaults.is_empty()) {
        let span = comparison.test.span;
        let written = span.of(template.text);
        // A test for emptiness asks whether the caller gave a value.
        let seeks_word =
            comparison.test.operands().any(|it| it.literal().is_some_and(|text| !text.is_empty()))
                || written.contains("$(filter ");
        let mut later = defaults.iter().filter(|(_, place)| span.end < place.start);
        let found = later.find(|(name, _)| written.contains(&format!("$$({name})")));
        let Some((name, place)) = found.filter(|_| seeks_word) else { continue };
        let finding = finding(name, span)
            .label(*place, "its default is set only here")
            .note("the test sees only a value that the caller gave");
        findings.push(finding.help("move the test below the default"));
    }
}

/// The variables whose first assignment is a `?=`, or stands under their `ifndef`, and is no
/// literal text. Each comes with the place where that begins.
fn computed_defaults<'a>(template: &Analysis<'a>) -> Vec<(&'a str, Span)> {
    let (mut assigned, mut defaults) = (FxHashSet::default(), Vec::new());
    let mut unless_defined = None;
    for line in &template.makefile.lines {
        if let Some(directive) = line.directive().filter(|_| line.depth == 0) {
            unless_defined = directive.test.as_ref().and_then(|test| match &test.form {
                Form::Defined(name) if test.is_negated => {
                    Some((name.span.of(template.text), line.span))
                }
                _ => None,
            });
        }
        let Kind::Assignment(assignment) = &line.kind else { continue };
        let name = assignment.name.span.of(template.text);
        if !assigned.insert(name) || !assignment.value.text.contains("$$") {
            continue;
        }
        if line.depth == 0 && assignment.operator == Operator::IfUnset {
            defaults.push((name, line.span));
        }
        defaults.extend(unless_defined.filter(|(tested, _)| *tested == name));
    }
    defaults
}

/// A test with a single `$` of a variable that the same template has just assigned.
fn expanded_before_assignment(template: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let mut assigned = FxHashMap::default();
    let (mut in_order, mut found) = (Vec::new(), Vec::new());
    for (index, line) in template.makefile.lines.iter().enumerate() {
        if let Kind::Assignment(assignment) = &line.kind
            && let name = assignment.name.span.of(template.text)
            && assignment.operator != Operator::Append
            && occurrences(name, &assignment.value.text) == 0
        {
            assigned.insert(name, line.span);
            in_order.push((index, name));
        }
        // What an earlier branch assigns is not meant for this one.
        if let Some(directive) = line.directive().filter(|it| it.role == Role::Else) {
            while let Some((_, name)) = in_order.pop_if(|(index, _)| *index > directive.opener) {
                assigned.remove(name);
            }
        }
        let Some(test) = line.directive().and_then(|it| it.test.as_ref()) else { continue };
        let mut visit = |part: &Part| {
            let Part::Reference(reference) = part else { return };
            let name = reference.name.span.of(template.text);
            let Some(place) = assigned.get(name) else { return };
            let finding = finding(name, reference.span)
                .label(*place, "set only when `eval` reads this line")
                .note("make expands the whole template first, so the test sees the old value");
            // A call around the reference would still run at once, and on the text `$(NAME)`.
            let is_outermost =
                test.operands().flat_map(|it| &it.parts).any(|it| std::ptr::eq(it, part));
            found.push((
                name,
                match is_outermost {
                    true => finding
                        .help(format!("write `${}`", reference.span.of(template.text)))
                        .fix(Fix::repair([Edit::insert(reference.span.start, "$")])),
                    false => finding.help("double this `$`, and that of each call around it"),
                },
            ));
        };
        test.operands().for_each(|operand| operand.walk(&mut visit));
    }
    findings.extend(merged(found, |_| "nor here".into()));
}
