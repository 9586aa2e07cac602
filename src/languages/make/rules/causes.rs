//! One finding for one cause.

use rustc_hash::FxHashMap;

use super::{
    assignment_in_recipe, constant_condition, latent_syntax_error, misspelt_variable, syntax_error,
    undeclared_symbol, unreachable_argument, variable_set_too_late,
};
use crate::frontend::diagnostic::{Applicability, Diagnostic, said_once};
use crate::frontend::rule::Severity;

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
pub(super) fn without_lost_values(mut findings: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let is_late = |found: &mut Diagnostic| found.rule.name == variable_set_too_late::RULE.name;
    let late: Vec<_> = findings.extract_if(.., is_late).collect();
    let mut unexplained = Vec::new();
    for symptom in late {
        let is_cause = |found: &&mut Diagnostic| {
            let mut places = found.replaced.iter().map(|(_, span)| span).chain([&found.span]);
            found.rule.name == assignment_in_recipe::RULE.name
                && places.any(|it| symptom.labels.iter().any(|(set, _)| set.contains(it.start)))
        };
        match findings.iter_mut().find(is_cause) {
            Some(cause) => cause.stand_for(&symptom),
            None => unexplained.push(symptom),
        }
    }
    findings.extend(unexplained);
    findings
}

/// Drops each finding that a name is misspelt, where Kconfig has told the same.
pub(super) fn without_twins(mut findings: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let is_twin = |found: &mut Diagnostic| found.rule.name == misspelt_variable::RULE.name;
    for twin in findings.extract_if(.., is_twin).collect::<Vec<_>>() {
        let is_same = |it: &&mut Diagnostic| {
            it.rule.name == undeclared_symbol::RULE.name && it.span == twin.span
        };
        match findings.iter_mut().find(is_same) {
            Some(found) => found.stand_for(&twin),
            None => findings.push(twin),
        }
    }
    findings
}

/// Drops each finding of a line that make may reject, where it rejects another for the same reason.
pub(super) fn without_later_faults(mut findings: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let Some(error) = findings.iter().find(|it| it.rule.name == syntax_error::RULE.name) else {
        return findings;
    };
    let message = error.message.clone();
    let is_repeat = |found: &mut Diagnostic| {
        found.rule.name == latent_syntax_error::RULE.name
            && found.message == message
            && found.fix.is_none()
    };
    let repeats: Vec<_> = findings.extract_if(.., is_repeat).collect();
    for error in findings.iter_mut().filter(|it| it.rule.name == syntax_error::RULE.name).take(1) {
        repeats.iter().for_each(|repeat| error.stand_for(repeat));
    }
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
