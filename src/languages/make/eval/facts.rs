//! What one evaluation of a file found out.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::build::Included;
use super::trail::Step;
use super::value::Value;
use super::variables::Origin;
use crate::frontend::verdict::Verdict;
use crate::languages::make::syntax::{Call, Test};
use crate::text::source::Span;

#[derive(Default)]
pub(in crate::languages::make) struct Facts {
    /// The tests and the conditional calls that were reached, by their offset.
    pub(super) outcomes: FxHashMap<usize, Outcome>,
    /// The indexes of the lines that were reached, in order.
    pub(super) reached: Vec<usize>,
    /// The indexes of the recipe lines that some path reaches with no rule open, in order.
    pub recipes_without_rule: Vec<usize>,
    /// Each reference and call of the file's own lines with its value, in the order of evaluation.
    /// Where make stops there is no value. Only `eval` asks for this.
    pub steps: Vec<(Span, Option<Value>)>,
    /// The operands of the last comparison, also for `eval`.
    pub compared: Option<[Value; 2]>,
    /// The other files that a build has read, in order.
    pub included: Vec<Rc<Included>>,
    /// The assignments to the watched variable.
    pub trail: Vec<Step>,
}

/// What became of one test, or of one `$(if)`, `$(or)` or `$(and)`.
pub(in crate::languages::make) struct Outcome {
    pub verdict: Verdict,
    /// The tests on the way here that decide it.
    pub guards: Vec<Guard>,
    /// The variables that it read and whose definition is known.
    pub reads: Vec<Read>,
    /// The variables and the calls that it read and whose value is not known.
    pub waits_for: Vec<String>,
    /// The line above it that may have set them.
    pub lost_at: Option<Span>,
    /// For a comparison, the pairs that the two sides can be.
    pub pairs: Vec<(Case, Case)>,
    /// For a call, what its conditions can be, each with its index.
    pub conditions: Vec<(usize, Case)>,
    /// For a call, the index of the last argument that any run expands.
    pub last_reached: usize,
    /// For `ifdef X` and `ifdef $(X)`, what is known about `X`.
    pub subject: Option<Subject>,
}

/// One thing that an operand can be.
pub(in crate::languages::make) struct Case {
    pub value: Value,
    /// Whether it holds a word in every run.
    pub is_filled: bool,
    /// Whether it is the value that the tested variable may have been given from outside.
    pub is_from_outside: bool,
    /// Whether the tested variable is left unset on some path.
    pub may_be_unset: bool,
}

#[derive(Clone, Copy, Debug)]
pub(in crate::languages::make) struct Guard {
    pub span: Span,
    /// Whether the test holds on the way here.
    pub holds: bool,
    /// The index of the line that opens its conditional, if it is a directive of this file.
    pub opener: Option<usize>,
}

#[derive(Clone)]
pub(in crate::languages::make) struct Read {
    pub name: Rc<str>,
    /// Its value as it is shown, or `None` for an unset variable.
    pub value: Option<Rc<str>>,
    pub origin: Origin,
    pub place: Option<Span>,
}

pub(in crate::languages::make) struct Subject {
    /// The script's own assignments that can be in force.
    pub assignments: Vec<Assigned>,
    pub may_be_unset: bool,
}

pub(in crate::languages::make) struct Assigned {
    pub place: Span,
    /// Whether `ifdef` finds it defined for certain.
    pub is_defined: bool,
    /// What it can expand to.
    pub values: Vec<Case>,
}

impl Facts {
    /// The outcome of the test or the call that starts at an offset of the whole run.
    pub fn at(&self, offset: usize) -> Option<&Outcome> {
        self.outcomes.get(&offset)
    }

    pub fn of_test(&self, test: &Test) -> Option<&Outcome> {
        self.outcomes.get(&test.keyword.start)
    }

    pub fn of_call(&self, call: &Call) -> Option<&Outcome> {
        self.outcomes.get(&call.span.start)
    }

    /// Whether no path leads to the line at an index.
    pub fn is_switched_off(&self, index: usize) -> bool {
        self.reached.binary_search(&index).is_err()
    }

    /// Adds one evaluation of the condition at an offset to the earlier ones.
    pub(super) fn record(&mut self, offset: usize, new: Outcome) {
        const MOST_CONDITIONS: usize = 64;
        let Some(old) = self.outcomes.get_mut(&offset) else {
            self.outcomes.insert(offset, new);
            return;
        };
        old.verdict = old.verdict.join(new.verdict);
        old.last_reached = old.last_reached.max(new.last_reached);
        if old.conditions.len() < MOST_CONDITIONS {
            old.conditions.extend(new.conditions);
        }
    }
}

impl Case {
    /// Whether nothing at all is known about it.
    pub fn is_opaque(&self) -> bool {
        self.value.known().is_none() && self.value.known_parts().is_empty()
    }
}

impl Outcome {
    pub fn truth(&self) -> Option<bool> {
        match self.verdict {
            Verdict::True => Some(true),
            Verdict::False => Some(false),
            _ => None,
        }
    }

    pub(super) fn new(verdict: Verdict) -> Self {
        Self {
            verdict,
            guards: Vec::new(),
            reads: Vec::new(),
            waits_for: Vec::new(),
            lost_at: None,
            pairs: Vec::new(),
            conditions: Vec::new(),
            last_reached: usize::MAX,
            subject: None,
        }
    }
}

impl Read {
    pub fn describe(&self) -> String {
        match (&self.value, self.origin) {
            (None, _) => format!("{} is not set", self.name),
            (Some(value), Origin::CommandLine) => format!("{} is \"{value}\", from -D", self.name),
            (Some(value), _) => format!("{} is \"{value}\"", self.name),
        }
    }
}
