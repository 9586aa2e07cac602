//! What each operator makes of its operands.

use std::cmp::Ordering;
use std::rc::Rc;

use super::{Reading, case_formula};
use crate::cmake::builtins::builtin;
use crate::cmake::eval::captures::Search;
use crate::cmake::eval::expand::braced;
use crate::cmake::eval::facts::Guard;
use crate::cmake::eval::store::Scope;
use crate::cmake::eval::value::{Origin, Value, fresh_symbol};
use crate::cmake::policy::{self, Policy, Status};
use crate::cmake::regex::{Regex, Unusable};
use crate::cmake::shape::{Class, Node, Operator, Term};
use crate::cmake::text::{
    compare_versions, compared_number, constant_truth, is_absolute, is_off, leading_integer,
    path_components, split_list,
};
use crate::logic::{Formula, Symbol};
use crate::source::Span;

enum Operand {
    Text(Rc<str>),
    /// A value, and the text that stands in for it when it is unset.
    Open(Value, Rc<str>),
}

impl Reading<'_, '_> {
    pub(super) fn reduce(&mut self, node: &Node) -> Result<Formula, (Span, String)> {
        let operator = node.operator;
        let Some(right) = node.right else { return Ok(Formula::Constant(false)) };
        Ok(match (operator.class, node.left) {
            (Class::Open, _) => self.truth(right, true),
            (Class::Not, _) => self.truth(right, false).negated(),
            (Class::Defined, _) => self.defined(right),
            (Class::PathTest | Class::Existence, _) => self.exists(operator, right),
            (_, None) => Formula::Constant(false),
            (Class::Junction, Some(left)) => {
                let sides = [self.truth(left, false), self.truth(right, false)];
                if operator.word == "AND" { Formula::all(sides) } else { Formula::any(sides) }
            }
            (Class::Matches, Some(left)) => return self.matches(left, right),
            (Class::InList, Some(left)) => self.in_list(left, right),
            (Class::NewerThan, Some(left)) => match [self.written(left), self.written(right)] {
                // A file that does not exist makes the test true.
                [Operand::Text(path), _] | [_, Operand::Text(path)] if path.is_empty() => {
                    Formula::Constant(true)
                }
                [left, right] => self.of_the_world(operator.word, &[&left, &right]),
            },
            (_, Some(left)) => {
                let left = self.looked_up(left);
                let right = if matches!(&left, Operand::Open(_, name) if self.is_plain_word(right, name))
                {
                    self.written(right)
                } else {
                    self.looked_up(right)
                };
                self.compare(operator, &left, &right)
            }
        })
    }

    /// A term as a truth value. `is_alone` tells a whole condition from an operand, which CMP0012
    /// once treated differently.
    pub(super) fn truth(&mut self, term: Term, is_alone: bool) -> Formula {
        let token = match term {
            Term::Node(index) => return self.results[index].clone(),
            Term::Token(index) => &self.tokens[index],
        };
        let is_bare = token.is_bare;
        let may_be_bare = is_bare
            || self.evaluator.policies().status(Policy::QuotedArguments) != Status::New
                && self.evaluator.is_linting();
        let text = match self.written(term) {
            Operand::Text(text) => text,
            Operand::Open(value, _) if may_be_bare || !self.is_new(Policy::Constants) => {
                return self.of_the_world("truth", &[&Operand::Open(value, "".into())]);
            }
            Operand::Open(value, _) => {
                let rest =
                    Formula::holds(self.evaluator.atom("true constant", "", vec![value.symbol]));
                return self.test(
                    &value,
                    |case| Some(case.and_then(constant_truth) == Some(true)),
                    rest,
                );
            }
        };
        let constant = constant_truth(&text);
        let is_number = leading_integer(&text).is_some_and(|number| number != 0);
        let is_old = !matches!(&*text, "0" | "1")
            && (constant.is_some() || is_number)
            && !self.is_new(Policy::Constants);
        if let Some(truth) = constant.filter(|_| !is_old) {
            self.has_literal |= matches!(term, Term::Token(index) if self.evaluator.file.literal(self.tokens[index].argument).is_some());
            return Formula::Constant(truth);
        }
        let if_unset = is_old && is_number && !is_alone && !is_off(&text);
        if !is_bare {
            return if may_be_bare && self.evaluator.store.is_bound(&text) {
                Formula::holds(fresh_symbol())
            } else {
                Formula::Constant(if_unset)
            };
        }
        let value = self.variable(&text, term);
        let rest = self.is_true(value.symbol);
        self.test(&value, |case| Some(case.map_or(if_unset, |text| !is_off(text))), rest)
    }

    fn is_true(&mut self, value: Symbol) -> Formula {
        Formula::holds(self.evaluator.atom("true", "", vec![value]))
    }

    fn defined(&mut self, term: Term) -> Formula {
        let name = match self.written(term) {
            Operand::Text(name) => name,
            open => return self.of_the_world("DEFINED", &[&open]),
        };
        let value = match (braced(&name, "ENV"), braced(&name, "CACHE")) {
            (Some(name), _) => self.evaluator.read_slot(name, Scope::Environment),
            (_, Some(name)) => self.evaluator.read_slot(name, Scope::Cache),
            _ => self.variable(&name, term),
        };
        self.test(&value, |case| Some(case.is_some()), Formula::Constant(true))
    }

    fn exists(&mut self, operator: &'static Operator, term: Term) -> Formula {
        let operand = self.written(term);
        let (evaluator, policies) = (&*self.evaluator, self.evaluator.policies());
        let is_isolated = evaluator.is_closed && evaluator.store.ambient.epoch == 0;
        let answer = |name: &str| match operator.word {
            _ if name.is_empty() => Some(false),
            "IS_ABSOLUTE" => is_absolute(name),
            "POLICY" => policy::number(name).map_or(Some(false), |number| {
                policies.guarantee(policy::introduced(number)?).then_some(true)
            }),
            "COMMAND" => match builtin(name) {
                // These families have grown since the oldest version that is supported.
                Some(name)
                    if [
                        "add_",
                        "cmake_",
                        "target_",
                        "discover_",
                        "include_g",
                        "block",
                        "endblock",
                    ]
                    .iter()
                    .any(|family| name.starts_with(family)) =>
                {
                    None
                }
                Some(_) => Some(true),
                None => evaluator.definitions.defines(&name.to_ascii_lowercase(), is_isolated),
            },
            "TARGET" | "TEST" | "RULE" if is_isolated && !evaluator.definitions.may_add_targets => {
                Some(false)
            }
            _ => None,
        };
        let decided = match &operand {
            Operand::Text(name) => vec![(Some(name.clone()), answer(name))],
            Operand::Open(value, _) => evaluator
                .candidate_cases(value)
                .into_iter()
                .map(|case| (case.clone(), answer(case.as_deref().unwrap_or_default())))
                .collect(),
        };
        let rest = self.of_the_world(operator.word, &[&operand]);
        match &operand {
            Operand::Text(_) => decided[0].1.map_or(rest, Formula::Constant),
            Operand::Open(value, _) => self.test(
                value,
                |case| decided.iter().find(|(tried, _)| tried.as_deref() == case)?.1,
                rest,
            ),
        }
    }

    fn matches(&mut self, left: Term, right: Term) -> Result<Formula, (Span, String)> {
        let (subject, pattern, place) =
            (self.looked_up(left), self.written(right), self.place(right));
        let regex = match &pattern {
            Operand::Text(pattern) => Regex::new(pattern),
            Operand::Open(..) => Err(Unusable::VersionDependent),
        };
        let rest = self.opaque("MATCHES", &[&subject, &pattern]);
        let regex = match regex {
            Ok(regex) => regex,
            Err(Unusable::Invalid(cause)) => {
                return Err((place, format!("the regular expression does not compile: {cause}")));
            }
            Err(Unusable::VersionDependent) => {
                self.may_fail = true;
                self.evaluator.forget_captures();
                return Ok(rest);
            }
        };
        let (has_budget, spent) = (self.evaluator.steps_left > 0, std::cell::Cell::new(0));
        let find = |text: &str| {
            let mut steps = spent.get();
            let found = (has_budget || text.len() * pattern_length(&pattern) < 64)
                .then(|| regex.find(text, 0, &mut steps).ok())
                .flatten();
            spent.set(steps);
            found
        };
        let (formula, result) = match &subject {
            Operand::Text(text) => find(text).map_or((rest, None), |found| {
                (Formula::Constant(found.is_some()), Some((&**text, found)))
            }),
            Operand::Open(value, if_unset) => (
                self.test(value, |case| Some(find(case.unwrap_or(if_unset))?.is_some()), rest),
                None,
            ),
        };
        self.evaluator.spend(spent.get() / 8);
        self.evaluator.store_captures(&Search {
            place,
            groups: Some(regex.groups),
            result,
            is_optional: self.has_or,
        });
        Ok(formula)
    }

    fn in_list(&mut self, left: Term, right: Term) -> Formula {
        let item = self.looked_up(left);
        let list = match self.written(right) {
            Operand::Text(name) => self.variable(&name, right),
            open => return self.of_the_world("IN_LIST", &[&item, &open]),
        };
        let contains = |list: Option<&str>, item: &str| {
            Some(list.is_some_and(|list| split_list(list).any(|candidate| candidate == item)))
        };
        let rest = self.opaque("IN_LIST", &[&item, &Operand::Open(list.clone(), "".into())]);
        match (&item, list.only()) {
            (Operand::Text(item), _) => self.test(&list, |list| contains(list, item), rest),
            (Operand::Open(..), Some(None)) => Formula::Constant(false),
            (Operand::Open(value, if_unset), Some(list)) => {
                self.test(value, |item| contains(list, item.unwrap_or(if_unset)), rest)
            }
            (Operand::Open(value, if_unset), None) => {
                every_pair(value, &list, |item, list| contains(list, item.unwrap_or(if_unset)))
                    .unwrap_or(rest)
            }
        }
    }

    fn compare(&mut self, operator: &'static Operator, left: &Operand, right: &Operand) -> Formula {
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

    fn equals(&mut self, value: &Value, if_unset: &str, text: &str) -> Formula {
        if !value.may_be_other {
            return self.test(
                value,
                |case| Some(case.unwrap_or(if_unset) == text),
                Formula::Constant(false),
            );
        }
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
    fn test(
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

    /// An unknown that is the same for the same operands.
    fn opaque(&mut self, kind: &'static str, operands: &[&Operand]) -> Formula {
        let (mut key, mut symbols) = (String::new(), Vec::new());
        for operand in operands {
            let (marker, text) = match operand {
                Operand::Text(text) => ('\0', text),
                Operand::Open(value, if_unset) => {
                    symbols.push(value.symbol);
                    ('\x01', if_unset)
                }
            };
            key.push(marker);
            key.push_str(text);
        }
        Formula::holds(self.evaluator.atom(kind, &key, symbols))
    }

    /// An unknown about files, targets or a variable whose name is open. The rules take it to stay
    /// the same until the next command; a verdict cannot, as other programs change files too.
    fn of_the_world(&mut self, kind: &'static str, operands: &[&Operand]) -> Formula {
        self.is_volatile = true;
        if !self.evaluator.is_linting() && !matches!(kind, "TARGET" | "TEST" | "COMMAND" | "POLICY")
        {
            return Formula::holds(fresh_symbol());
        }
        let revision = self.evaluator.store.ambient.revision;
        let moment = Operand::Open(
            Value::some_text(Origin::Plain, None).with(|moment| moment.symbol = revision),
            "".into(),
        );
        self.opaque(kind, &[operands, &[&moment]].concat())
    }

    /// A term's own text.
    fn written(&mut self, term: Term) -> Operand {
        match term {
            Term::Token(index) => match &self.tokens[index].text {
                Ok(text) => Operand::Text((**text).into()),
                Err(value) => Operand::Open(value.clone(), "".into()),
            },
            Term::Node(index) => match self.results[index].constant() {
                Some(truth) => Operand::Text(if truth { "1" } else { "0" }.into()),
                None => Operand::Open(
                    Value::exactly(Some("0"), None).join(&Value::exactly(Some("1"), None)),
                    "".into(),
                ),
            },
        }
    }

    /// The value of the variable that a bare term names, or else its own text.
    fn looked_up(&mut self, term: Term) -> Operand {
        let written = self.written(term);
        if !matches!(term, Term::Token(index) if self.tokens[index].is_bare) {
            return written;
        }
        match written {
            Operand::Text(name) => {
                let value = self.variable(&name, term);
                match value.only() {
                    Some(text) => Operand::Text(text.map_or(name, Rc::from)),
                    None => Operand::Open(value, name),
                }
            }
            Operand::Open(name, _) => {
                self.is_volatile = true;
                let symbol = self.evaluator.atom(
                    "named by",
                    "",
                    vec![name.symbol, self.evaluator.store.ambient.revision],
                );
                Operand::Open(
                    Value::some_text(Origin::Plain, None).with(|value| value.symbol = symbol),
                    "".into(),
                )
            }
        }
    }

    /// Whether the rules take a bare word, such as the `Debug` of `x STREQUAL Debug`, for text.
    fn is_plain_word(&self, term: Term, other_side: &str) -> bool {
        let (Term::Token(index), Some(surroundings)) = (term, self.evaluator.surroundings()) else {
            return false;
        };
        let is_plain = |word: &str| {
            word != other_side
                && !word.contains('_')
                && !self.evaluator.store.is_bound(word)
                && !surroundings.may_set(word)
        };
        self.tokens[index].text.as_deref().is_ok_and(is_plain)
            && self.tokens[index - 1].text.as_deref().is_ok_and(|operator| operator == "STREQUAL")
    }

    fn variable(&mut self, name: &str, term: Term) -> Value {
        self.evaluator.read(name, self.place(term))
    }

    fn place(&self, term: Term) -> Span {
        match term {
            Term::Token(index) => self.tokens[index].argument.span,
            Term::Node(_) => self.evaluator.here,
        }
    }
}

fn pattern_length(pattern: &Operand) -> usize {
    match pattern {
        Operand::Text(text) | Operand::Open(_, text) => text.len(),
    }
}

/// The one answer that every pair of cases gives, if all cases are known.
fn every_pair(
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
