//! What each operator makes of its operands.

use super::Reading;
use super::comparison::every_pair;
use super::operands::Operand;
use crate::languages::cmake::builtins::commands::{available_since, builtin};
use crate::languages::cmake::builtins::policy::{self, Policy, Status};
use crate::languages::cmake::builtins::regex::{Regex, Unusable};
use crate::languages::cmake::builtins::text::{
    constant_truth, holds_new_build_folder, is_absolute, is_off, leading_integer, split_list,
};
use crate::languages::cmake::eval::captures::Search;
use crate::languages::cmake::eval::expand::braced;
use crate::languages::cmake::eval::store::Scope;
use crate::languages::cmake::eval::value::{Value, fresh_symbol};
use crate::languages::cmake::syntax::shape::{Class, Node, Operator, Term};
use crate::logic::{Formula, Symbol};
use crate::text::source::Span;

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
                let right = match &left {
                    Operand::Open(_, name) if self.is_plain_word(right, name) => {
                        self.written(right)
                    }
                    _ => self.looked_up(right),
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
        let (is_bare, argument) = (token.is_bare, token.argument);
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
            self.has_literal |= self.evaluator.file.literal(argument).is_some();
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
        self.relate_platforms(&text, &value);
        self.variable_truth(&value, if_unset)
    }

    pub(super) fn variable_truth(&mut self, value: &Value, if_unset: bool) -> Formula {
        let rest = self.is_true(value.symbol);
        self.test(value, |case| Some(case.map_or(if_unset, |text| !is_off(text))), rest)
    }

    pub(super) fn is_true(&mut self, value: Symbol) -> Formula {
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
        if let Operand::Text(name) = &operand
            && let Some(answer) = self.evaluator.exists_in_project(operator.word, name)
        {
            return Formula::Constant(answer);
        }
        let evaluator = &*self.evaluator;
        let is_isolated = evaluator.is_closed
            && evaluator.project.is_none()
            && evaluator.store.ambient.epoch == 0;
        let answer = |name: &str| match operator.word {
            _ if name.is_empty() => Some(false),
            "IS_ABSOLUTE" => is_absolute(name),
            "POLICY" => policy::number(name)
                .map_or(Some(false), |number| evaluator.is_at_least(policy::introduced(number)?)),
            "COMMAND" => match builtin(name) {
                Some(name) if available_since(name)? == policy::OLDEST_SUPPORTED => Some(true),
                // The project may define it for a CMake that lacks it.
                Some(name) => evaluator.is_at_least(available_since(name)?).filter(|has| *has),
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
        if let [(Some(name), None)] = &decided[..]
            && matches!(operand, Operand::Text(_))
            && !self.evaluator.is_linting()
        {
            self.evaluator.ask(match operator.word {
                "POLICY" => "CMAKE_VERSION".into(),
                word => format!("{word} {name}").into(),
            });
        }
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
            Operand::Text(pattern) if !holds_new_build_folder(pattern) => Regex::new(pattern),
            _ => Err(Unusable::VersionDependent),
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
        if let (Operand::Open(value, _), Operand::Text(pattern)) = (&subject, &pattern) {
            self.relate_search(value, pattern, &rest);
        }
        let (has_budget, spent) = (self.evaluator.steps_left > 0, std::cell::Cell::new(0));
        let find = |text: &str| {
            let mut steps = spent.get();
            let is_affordable = has_budget || text.len() * pattern_length(&pattern) < 64;
            let found = (is_affordable && !holds_new_build_folder(text))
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
}

fn pattern_length(pattern: &Operand) -> usize {
    match pattern {
        Operand::Text(text) | Operand::Open(_, text) => text.len(),
    }
}
