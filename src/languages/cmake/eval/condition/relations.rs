//! What one test says about another of a different kind. Only the rules rely on it.

use std::rc::Rc;

use super::{Reading, case_formula};
use crate::languages::cmake::builtins::regex::Regex;
use crate::languages::cmake::builtins::variables::broader_platform;
use crate::languages::cmake::eval::facts::Guard;
use crate::languages::cmake::eval::value::Value;
use crate::logic::{Formula, Symbol};

/// A `MATCHES` of a value that is not known.
pub(in crate::languages::cmake::eval) struct OpenSearch {
    subject: Symbol,
    pattern: Rc<str>,
    succeeds: Symbol,
}

/// Only this many recent searches are related to a later test.
const MOST_SEARCHES: usize = 16;

impl Reading<'_, '_> {
    /// `APPLE` is true only where `UNIX` is, as long as the script sets neither.
    pub(super) fn relate_platforms(&mut self, name: &str, value: &Value) {
        let Some(broader) = broader_platform(name).filter(|_| self.evaluator.is_linting()) else {
            return;
        };
        let broader = self.evaluator.store.read(broader);
        if value.is_from_outside()
            && broader.is_from_outside()
            && self.evaluator.guards.mentions(broader.symbol)
        {
            let sides =
                [self.variable_truth(value, false).negated(), self.variable_truth(&broader, false)];
            self.evaluator.guards.push(Formula::any(sides), Guard::Axiom);
        }
    }

    /// A value that equals a text matches just the patterns that the text does.
    pub(super) fn relate_to_searches(&mut self, value: &Value, text: &str) {
        for (succeeds, pattern) in self.earlier_searches(value) {
            let Some(is_found) = finds(&pattern, text) else { continue };
            let outcome = if is_found { succeeds } else { succeeds.negated() };
            let sides = [case_formula(value.symbol, Some(text)).negated(), outcome];
            self.evaluator.guards.push(Formula::any(sides), Guard::Axiom);
        }
    }

    /// A value that holds "AppleClang" holds "Clang".
    pub(super) fn relate_search(&mut self, value: &Value, pattern: &Rc<str>, succeeds: &Formula) {
        let (Formula::Atom(atom, _), true) = (succeeds, self.evaluator.is_linting()) else {
            return;
        };
        let word = pattern.trim_start_matches('^').trim_end_matches('$');
        if word.bytes().all(|byte| byte.is_ascii_alphanumeric() || b" _-".contains(&byte)) {
            for (broader, earlier) in self.earlier_searches(value) {
                if !earlier.contains(['^', '$']) && finds(&earlier, word) == Some(true) {
                    self.evaluator
                        .guards
                        .push(Formula::any([succeeds.negated(), broader]), Guard::Axiom);
                }
            }
        }
        let searches = &mut self.evaluator.open_searches;
        searches.truncate(MOST_SEARCHES);
        searches.push_front(OpenSearch {
            subject: value.symbol,
            pattern: pattern.clone(),
            succeeds: *atom,
        });
    }

    /// The searches of this value that a guard rests on.
    fn earlier_searches(&self, value: &Value) -> Vec<(Formula, Rc<str>)> {
        let searches = self.evaluator.open_searches.iter();
        searches
            .filter(|search| {
                search.subject == value.symbol && self.evaluator.guards.mentions(search.succeeds)
            })
            .map(|search| (Formula::holds(search.succeeds), search.pattern.clone()))
            .collect()
    }
}

fn finds(pattern: &str, text: &str) -> Option<bool> {
    let regex = Regex::new(Some(pattern).filter(|_| pattern.len() * text.len() < 4096)?).ok()?;
    Some(regex.find(text, 0, &mut 0).ok()?.is_some())
}
