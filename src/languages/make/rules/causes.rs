//! One finding for one cause.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::{constant_condition, unreachable_argument};
use crate::frontend::diagnostic::{Applicability, Diagnostic};
use crate::frontend::rule::Severity;

/// Keeps the first finding of each cause. The later ones become its labels, and add their edits.
pub(super) fn merged<Cause: Hash + Eq>(
    findings: impl IntoIterator<Item = (Cause, Diagnostic)>,
    label: impl Fn(&Diagnostic) -> String,
) -> Vec<Diagnostic> {
    let mut places = FxHashMap::default();
    let mut kept: Vec<Diagnostic> = Vec::new();
    for (cause, finding) in findings {
        let place = *places.entry(cause).or_insert(kept.len());
        if place == kept.len() {
            kept.push(finding);
            continue;
        }
        let first = &mut kept[place];
        first.labels.push((finding.span, label(&finding)));
        stand_for(first, &finding);
        match (&mut first.fix, finding.fix) {
            (Some(fix), Some(more)) => {
                fix.edits.extend(more.edits);
                if more.applicability == Applicability::Unsafe {
                    fix.applicability = Applicability::Unsafe;
                }
            }
            (fix, more) => *fix = fix.take().or(more),
        }
    }
    kept
}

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
            Some(cause) => stand_for(cause, &symptom),
            None => unexplained.push(symptom),
        }
    }
    causes.extend(unexplained);
    causes
}

/// Lets the suppressions and the baseline entries of both findings excuse the one that is kept.
fn stand_for(kept: &mut Diagnostic, dropped: &Diagnostic) {
    if kept.replaced.is_empty() {
        kept.replaced.push((kept.rule, kept.span));
    }
    kept.replaced.push((dropped.rule, dropped.span));
    kept.replaced.extend(&dropped.replaced);
}
