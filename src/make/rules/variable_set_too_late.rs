//! A directive that tests a variable which only a target or a recipe sets.

use rustc_hash::{FxHashMap, FxHashSet};

use super::analysis::{Analysis, is_identifier};
use crate::diagnostic::Diagnostic;
use crate::make::names::{assigned_by_eval, assigned_name};
use crate::make::syntax::{Context, Expression, Kind, Operator, Part, words};
use crate::rule::{Rule, Severity};
use crate::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "make/variable-set-too-late",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../rules/make/variable-set-too-late.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    if analysis.tests.is_empty() {
        return;
    }
    let late = late_assignments(analysis);
    for tested in analysis.tests.iter().filter(|_| !late.is_empty()) {
        let is_in_recipe = tested.line.context == Context::OPEN;
        let is_only_late = |name: &str, (_, setter): (Span, Setter)| {
            // A variable that recipes read as well may come from the command line for this test.
            let is_only_tested =
                analysis.usage(name).is_some_and(|it| it.tests == it.mentions.len());
            (is_in_recipe || (is_only_tested && setter != Setter::Shell))
                && !analysis.is_external(name)
                && !analysis.definitions().any(|definitions| definitions.may_define(name))
        };
        let found = analysis.tested_names(tested.test).into_iter().find_map(|(name, span)| {
            Some((name, span, late.get(name).copied().filter(|it| is_only_late(name, *it))?))
        });
        let Some((name, span, (place, setter))) = found else { continue };
        let label = match setter {
            Setter::Target => "set only for this target's recipes",
            Setter::Eval => "set only when this recipe runs",
            Setter::Shell => "set only in the shell that runs this line",
        };
        let finding =
            Diagnostic::new(&RULE, span, format!("`{name}` is not set yet when make decides this"))
                .label(place, label)
                .note(
                    "make decides conditionals as it reads the file, before it looks at any target",
                );
        findings.push(finding.help(format!("write `$(if $({name}),...)` where the value is used")));
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Setter {
    Target,
    Eval,
    Shell,
}

/// The variables that targets and recipes set, without those that a sub-make may be given.
fn late_assignments<'a>(analysis: &Analysis<'a>) -> FxHashMap<&'a str, (Span, Setter)> {
    let mut late = FxHashMap::default();
    let mut passed_on = FxHashSet::default();
    let mut exported = Vec::new();
    for line in &analysis.makefile.lines {
        let recipe = match &line.kind {
            Kind::Recipe(recipe) => recipe,
            Kind::Rule(rule) => &rule.recipe,
            _ => continue,
        };
        if let Some(assignment) = line
            .assignment()
            .filter(|it| matches!(it.operator, Operator::Recursive | Operator::Simple))
            && let Some(name) = assignment.name.literal()
        {
            late.entry(name).or_insert((line.span, Setter::Target));
            exported.extend(assignment.is_exported.then_some(name));
        }
        for (name, span) in assigned_by_eval(recipe) {
            late.entry(name).or_insert((span, Setter::Eval));
        }
        let command = recipe.leading_text().trim_start_matches(['@', '-']);
        if runs_make(recipe) {
            passed_on.extend(
                recipe
                    .texts()
                    .flat_map(words)
                    .filter_map(|word| assigned_name(word.trim_start_matches('@'))),
            );
        } else if let Some(name) = assigned_name(command).filter(|name| is_identifier(name)) {
            late.entry(name).or_insert((recipe.span, Setter::Shell));
        }
    }
    if analysis.usage("MAKE").is_some() {
        passed_on.extend(exported);
    }
    late.retain(|name, _| !passed_on.contains(name));
    late
}

fn runs_make(recipe: &Expression) -> bool {
    recipe.parts.iter().any(|part| match part {
        Part::Reference(reference) => reference.variable() == Some("MAKE"),
        part => part
            .text()
            .is_some_and(|text| words(text).any(|word| word.trim_start_matches('@') == "make")),
    })
}
