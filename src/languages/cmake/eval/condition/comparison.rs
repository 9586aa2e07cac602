//! Comparisons of numbers, texts, versions and paths.

use super::operands::Operand;
use super::{Reading, case_formula};
use crate::languages::cmake::builtins::text::{
    compare_versions, compared_number, holds_new_build_folder, is_off, path_components,
};
use crate::languages::cmake::eval::facts::Guard;
use crate::languages::cmake::eval::value::{Value, fresh_symbol};
use crate::languages::cmake::syntax::shape::{Class, Operator};
use crate::logic::Formula;
use std::cmp::Ordering;

impl Reading<'_, '_> {
    pub(super) fn compare(
        &mut self,
        operator: &'static Operator,
        left: &Operand,
        right: &Operand,
    ) -> Formula {
        let holds = |left: &str, right: &str| compare_texts(operator, left, right);
        let (value, if_unset, text, is_reversed) = match (left, right) {
            (Operand::Text(first), Operand::Text(second)) => {
                return holds(first, second)
                    .map_or_else(|| Formula::holds(fresh_symbol()), Formula::Constant);
            }
            (Operand::Open(value, if_unset), Operand::Text(text)) => (value, if_unset, text, false),
            (Operand::Text(text), Operand::Open(value, if_unset)) => (value, if_unset, text, true),
            (Operand::Open(first, first_unset), Operand::Open(second, second_unset)) => {
                let rest = self.opaque(operator.word, &[left, right]);
                if first.symbol == second.symbol
                    && (first_unset == second_unset || !first.may_be_unset)
                    && operator.class == Class::Text
                {
                    // As a formula and not a constant, so that the verdict is put down to logic.
                    let sides = [rest.clone(), rest.negated()];
                    return if accepts(operator, Ordering::Equal) {
                        Formula::any(sides)
                    } else {
                        Formula::all(sides)
                    };
                }
                return every_pair(first, second, |first, second| {
                    holds(first.unwrap_or(first_unset), second.unwrap_or(second_unset))
                })
                .unwrap_or(rest);
            }
        };
        let rest = match (operator.class, compared_number(text)) {
            (Class::Text, _) if operator.word == "STREQUAL" => {
                return self.equals(value, if_unset, text);
            }
            (Class::Numeric, Some(bound)) => {
                let orderings = [Ordering::Less, Ordering::Equal, Ordering::Greater]
                    .into_iter()
                    .filter(|_| !bound.is_nan());
                let accepted = orderings.filter(|ordering| {
                    accepts(operator, if is_reversed { ordering.reverse() } else { *ordering })
                });
                Formula::any(
                    accepted.map(|ordering| Formula::compares(value.symbol, ordering, bound)),
                )
            }
            (Class::Version, _)
                if let Some(orderings) = self.evaluator.version_orderings(value, text)
                    && let [first, rest @ ..] = &orderings.map(|ordering| {
                        accepts(operator, if is_reversed { ordering.reverse() } else { ordering })
                    })
                    && rest.iter().all(|other| other == first) =>
            {
                return Formula::Constant(*first);
            }
            (Class::Version, _)
                if let Some(rank) = version_rank(text)
                    && self.evaluator.is_linting() =>
            {
                // Versions are ranked on a scale of their own, on which every text has a place.
                let scale = self.evaluator.atom("version", "", vec![value.symbol]);
                let [below, above] = [Ordering::Less, Ordering::Greater].map(|ordering| {
                    Formula::compares(
                        scale,
                        if is_reversed { ordering.reverse() } else { ordering },
                        rank,
                    )
                });
                match [Ordering::Less, Ordering::Equal, Ordering::Greater]
                    .map(|ordering| accepts(operator, ordering))
                {
                    [true, false, _] => below,
                    [_, false, _] => above,
                    [true, ..] => above.negated(),
                    [_, _, true] => below.negated(),
                    _ => Formula::compares(scale, Ordering::Equal, rank),
                }
            }
            _ => self.opaque(operator.word, &[left, right]),
        };
        self.test(
            value,
            |case| {
                if is_reversed {
                    holds(text, case.unwrap_or(if_unset))
                } else {
                    holds(case.unwrap_or(if_unset), text)
                }
            },
            rest,
        )
    }

    pub(super) fn equals(&mut self, value: &Value, if_unset: &str, text: &str) -> Formula {
        if !value.may_be_other {
            return self.test(
                value,
                |case| Some(case.unwrap_or(if_unset) == text),
                Formula::Constant(false),
            );
        }
        self.relate_to_searches(value, text);
        let is_text = case_formula(value.symbol, Some(text));
        let is_true = self.is_true(value.symbol);
        if matches!(&is_true, Formula::Atom(symbol, _) if self.evaluator.guards.mentions(*symbol)) {
            self.evaluator.guards.push(
                Formula::any([
                    is_text.negated(),
                    if is_off(text) { is_true.negated() } else { is_true },
                ]),
                Guard::Axiom,
            );
        }
        Formula::any([is_text].into_iter().chain(
            (value.may_be_unset && if_unset == text).then(|| case_formula(value.symbol, None)),
        ))
    }

    /// A test of one value: `holds` answers for each case that is known, and `rest` for all others.
    pub(super) fn test(
        &mut self,
        value: &Value,
        holds: impl Fn(Option<&str>) -> Option<bool>,
        rest: Formula,
    ) -> Formula {
        if let Some(case) = value.only() {
            return holds(case).map_or(rest, Formula::Constant);
        }
        let (mut passing, mut failing, mut is_open) = (Vec::new(), Vec::new(), value.may_be_other);
        for case in self.evaluator.candidate_cases(value) {
            match holds(case.as_deref()) {
                Some(answer) if is_open && rest.constant() == Some(answer) => {}
                Some(answer) => if answer { &mut passing } else { &mut failing }
                    .push(case_formula(value.symbol, case.as_deref())),
                None => is_open = true,
            }
        }
        if is_open {
            passing.push(Formula::all(failing.iter().map(Formula::negated).chain([rest])));
        } else if failing.is_empty() {
            return Formula::Constant(true);
        } else if !passing.is_empty() {
            self.evaluator
                .guards
                .push(Formula::any(passing.iter().cloned().chain(failing)), Guard::Values);
        }
        Formula::any(passing)
    }
}

/// The one answer that every pair of cases gives, if all cases are known.
pub(super) fn every_pair(
    first: &Value,
    second: &Value,
    holds: impl Fn(Option<&str>, Option<&str>) -> Option<bool>,
) -> Option<Formula> {
    let mut answers = first
        .cases()
        .flat_map(|first| second.cases().map(move |second| (first, second)))
        .map(|(first, second)| holds(first, second));
    let answer = (!first.may_be_other && !second.may_be_other).then(|| answers.next())???;
    answers.all(|other| other == Some(answer)).then_some(Formula::Constant(answer))
}

fn compare_texts(operator: &Operator, left: &str, right: &str) -> Option<bool> {
    if operator.word != "STREQUAL" && [left, right].into_iter().any(holds_new_build_folder) {
        return None;
    }
    let ordering = match operator.class {
        Class::Numeric => compared_number(left)?.partial_cmp(&compared_number(right)?),
        Class::Version => Some(compare_versions(left, right)?),
        Class::Path if operator.word == "PATH_EQUAL" => {
            return if left == right {
                Some(true)
            } else {
                Some(path_components(left)? == path_components(right)?)
            };
        }
        // A policy decides about an empty prefix, and a final slash has rules of its own.
        Class::Path if left.is_empty() || left.ends_with('/') => return None,
        Class::Path => return Some(path_components(right)?.starts_with(&path_components(left)?)),
        _ => Some(left.cmp(right)),
    };
    Some(ordering.is_some_and(|ordering| accepts(operator, ordering)))
}

fn accepts(operator: &Operator, ordering: Ordering) -> bool {
    operator.word.contains(match ordering {
        Ordering::Less => "LESS",
        Ordering::Equal => "EQUAL",
        Ordering::Greater => "GREATER",
    })
}

/// A number that orders plain versions of up to three components as CMake does.
fn version_rank(version: &str) -> Option<f64> {
    let components = version
        .split('.')
        .map(|part| part.parse::<u16>().ok().filter(|_| !part.starts_with('+')))
        .collect::<Option<Vec<_>>>()?;
    (components.len() <= 3).then(|| {
        (0..3).fold(0.0, |rank, index| {
            rank * 65536.0 + f64::from(components.get(index).copied().unwrap_or(0))
        })
    })
}
