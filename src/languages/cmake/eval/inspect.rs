//! Values as the guards of a path leave them.

use super::Evaluator;
use super::condition::case_formula;
use super::expand::{Expansion, braced};
use super::facts::Seen;
use super::store::Scope;
use super::value::{Origin, Value};
use crate::languages::cmake::syntax::shape::keyword;
use crate::languages::cmake::syntax::{Argument, Command, Quoting, is_name_byte};

impl Evaluator<'_> {
    /// What each argument names or expands to, for the rules.
    pub(super) fn inspect(&mut self, command: &Command) -> Vec<Option<Seen>> {
        self.file.arguments(command).iter().map(|&argument| self.peek(argument)).collect()
    }

    /// Looks at an argument without recording a read.
    fn peek(&mut self, argument: Argument) -> Option<Seen> {
        let was_recording = std::mem::replace(&mut self.is_recording, false);
        let value = self.value_of(argument);
        self.is_recording = was_recording;
        value.map(|value| self.seen(value))
    }

    fn value_of(&mut self, argument: Argument) -> Option<Value> {
        if let Some(word) = self.file.literal(argument) {
            let is_name = if argument.quoting == Quoting::Unquoted {
                keyword(word).is_none()
            } else {
                self.store.is_bound(word)
            };
            return is_name.then(|| self.read(word, argument.span));
        }
        if let Some(name) = self.file.sole_reference(argument) {
            return Some(self.reference(name, argument));
        }
        let environment =
            self.file.content(argument).strip_prefix('$').and_then(|rest| braced(rest, "ENV"));
        if let Some(name) = environment.filter(|name| name.bytes().all(is_name_byte)) {
            return Some(self.store.get(name, Scope::Environment));
        }
        match self.expand(argument) {
            Expansion::Text(text) => Some(Value::exactly(Some(&text), None)),
            Expansion::Open(value) => Some(value),
            Expansion::Invalid(_) => None,
        }
    }

    /// Whether an argument is one reference without quotes, to a value that may be empty.
    pub(super) fn may_vanish(&mut self, argument: Argument) -> bool {
        let raw = self.file.raw(argument);
        let is_reference = raw.starts_with('$') && raw.find('}') == Some(raw.len() - 1);
        is_reference && self.peek(argument).is_some_and(|seen| seen.may_be_empty)
    }

    pub(super) fn seen(&self, mut value: Value) -> Seen {
        let is_guarded = self.guards.mentions(value.symbol);
        let symbol = value.symbol;
        let is_possible = |case: Option<&str>| {
            !is_guarded
                || self
                    .guards
                    .decide(&case_formula(symbol, case))
                    .is_none_or(|decision| decision.value)
        };
        if is_guarded {
            value = value.with(|value| {
                value.texts.retain(|known| is_possible(Some(&known.text)));
                value.may_be_unset &= is_possible(None);
            });
        }
        let has_empty = value.texts.iter().any(|known| known.text.is_empty());
        let may_be_empty =
            has_empty || value.may_be_unset || (value.may_be_other && is_possible(Some("")));
        Seen { value, may_be_empty, is_guarded }
    }

    /// The value's one text, when the guards leave only one, and otherwise the value.
    pub(super) fn pinned(&self, value: Value) -> Value {
        if value.only().is_some() || !self.guards.mentions(value.symbol) {
            return value;
        }
        let candidates = self.candidate_cases(&value);
        let is_certain = |case: &Option<&str>| {
            self.guards
                .decide(&case_formula(value.symbol, *case))
                .is_some_and(|decision| decision.value)
        };
        candidates
            .iter()
            .map(Option::as_deref)
            .find(is_certain)
            .map_or(value.clone(), |case| Value::exactly(case, value.place))
    }

    /// Notes late reads in a command whose arguments are not otherwise expanded.
    pub(super) fn look_for_late_reads(&mut self, command: &Command) {
        for &argument in self
            .file
            .arguments(command)
            .iter()
            .filter(|argument| argument.quoting != Quoting::Bracket)
        {
            let content = self.file.content(argument);
            for (start, _) in
                content.match_indices('$').filter(|(start, _)| !content[..*start].ends_with('\\'))
            {
                let Some(rest) = content[start + 1..].strip_prefix('{') else { continue };
                let (name, tail) =
                    rest.split_at(rest.bytes().take_while(|&byte| is_name_byte(byte)).count());
                if tail.starts_with('}')
                    && self.store.is_bound(name)
                    && matches!(
                        self.store.read(name).origin,
                        Origin::EndedLoop | Origin::ClearedCapture(_)
                    )
                {
                    self.reference(name, argument);
                }
            }
        }
    }
}
