//! One finding for one cause.

use rustc_hash::FxHashMap;

use super::{
    assignment_in_recipe, constant_condition, latent_syntax_error, misspelt_variable, syntax_error,
    undeclared_symbol, unreachable_argument, variable_set_too_late,
};
use crate::frontend::diagnostic::{Applicability, Diagnostic, said_once};
use crate::frontend::rule::{Rule, Severity};

/// Drops each finding that only says that a condition is constant, where another says why.
pub(super) fn without_symptoms(findings: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let symptoms = [constant_condition::RULE.name, unreachable_argument::RULE.name];
    let (mut symptoms, mut causes): (Vec<_>, Vec<_>) =
        findings.into_iter().partition(|finding| symptoms.contains(&finding.rule.name));
    causes.sort_by_key(|finding| finding.span.start);
    // An inner symptom is nearer to the slip than the one around it.
    symptoms.sort_by_key(|finding| std::cmp::Reverse(finding.span.start));
    let mut unexplained: Vec<Diagnostic> = Vec::new();
    for symptom in symptoms {
        let first = causes.partition_point(|cause| cause.span.start < symptom.span.start);
        let is_inside = |cause: &&mut Diagnostic| cause.span.start < symptom.span.end;
        let inside = causes[first..].iter_mut().take_while(is_inside);
        let mut inside = inside.chain(unexplained.last_mut().filter(is_inside));
        match inside.find(|cause| cause.severity != Severity::Note) {
            Some(cause) => cause.stand_for(&symptom),
            None => unexplained.push(symptom),
        }
    }
    causes.extend(unexplained);
    causes
}

/// Drops each finding that a variable is not set yet, where a tab has put its assignment in a recipe.
pub(super) fn without_lost_values(findings: Vec<Diagnostic>) -> Vec<Diagnostic> {
    absorbed(findings, &variable_set_too_late::RULE, &assignment_in_recipe::RULE, |late, cause| {
        let mut places = cause.replaced.iter().map(|(_, span)| span).chain([&cause.span]);
        places.any(|it| late.labels.iter().any(|(set, _)| set.contains(it.start)))
    })
}

/// Drops each finding that a name is misspelt, where Kconfig has told the same.
pub(super) fn without_twins(findings: Vec<Diagnostic>) -> Vec<Diagnostic> {
    absorbed(findings, &misspelt_variable::RULE, &undeclared_symbol::RULE, |twin, cause| {
        twin.span == cause.span
    })
}

/// Drops each finding of a line that make may reject, where it rejects another for the same reason.
pub(super) fn without_later_faults(findings: Vec<Diagnostic>) -> Vec<Diagnostic> {
    absorbed(findings, &latent_syntax_error::RULE, &syntax_error::RULE, |latent, error| {
        latent.message == error.message && latent.fix.is_none()
    })
}

/// Lets a finding of the second rule stand for each one of the first that it explains.
fn absorbed(
    mut findings: Vec<Diagnostic>,
    of_symptoms: &Rule,
    of_causes: &Rule,
    is_explained: impl Fn(&Diagnostic, &Diagnostic) -> bool,
) -> Vec<Diagnostic> {
    let symptoms: Vec<_> = findings.extract_if(.., |it| it.rule.name == of_symptoms.name).collect();
    let mut unexplained = Vec::new();
    for symptom in symptoms {
        let mut causes = findings.iter_mut().filter(|it| it.rule.name == of_causes.name);
        match causes.find(|cause| is_explained(&symptom, cause)) {
            Some(cause) => cause.stand_for(&symptom),
            None => unexplained.push(symptom),
        }
    }
    findings.extend(unexplained);
    findings
}

/// The same slip in the same words, all over a file, is one habit.
pub(super) fn without_repeats(text: &str, findings: Vec<Diagnostic>) -> Vec<Diagnostic> {
    const HABIT: usize = 3;
    let form = |found: &Diagnostic| {
        // A safe fix must not wait for a repair, and a finding with a cause of its own stays apart.
        let is_safe = found.fix.as_ref().is_some_and(|it| it.applicability == Applicability::Safe);
        let cause = found.labels.first().map(|(span, _)| *span);
        (
            found.rule.name,
            found.severity,
            found.message.clone(),
            found.span.of(text),
            is_safe,
            cause,
        )
    };
    let mut counts = FxHashMap::<_, usize>::default();
    findings.iter().for_each(|found| *counts.entry(form(found)).or_default() += 1);
    let (habits, mut others): (Vec<_>, Vec<_>) =
        findings.into_iter().partition(|it| it.rule.on_by_default && counts[&form(it)] >= HABIT);
    others.extend(said_once(habits.into_iter().map(|it| (form(&it), it))));
    others
}
