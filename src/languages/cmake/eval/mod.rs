//! Runs a script over sets of possible values.
//!
//! There are two purposes. For `fold`, every verdict must hold in every run, so loops are unrolled
//! and calls followed as far as the budget goes, and every doubt ends in `unknown`. For the
//! rules, each command is visited once, and what no author means is ruled out: an unknown
//! unquoted value is one word, a policy that is not known is NEW, and a plain word that nothing in
//! the project sets is no variable.

mod assign;
mod calls;
mod captures;
mod condition;
mod definitions;
mod expand;
mod facts;
mod flow;
mod inspect;
mod loops;
mod parse_arguments;
mod pure;
mod store;
mod value;

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use self::condition::{AtomKey, OpenSearch};
use self::definitions::Definitions;
use self::expand::Substitution;
pub(super) use self::facts::{Cause, Condition, Facts, Guard, Loop, Read, Seen};
use self::flow::Target;
use self::store::{Scope, Start, Store};
pub(super) use self::value::{Absence, Origin, Value};
use super::builtins::policy::{Policies, Policy};
use super::builtins::variables::{PROJECT_PROPERTIES, is_cmakes_own};
use super::outline::Surroundings;
use super::syntax::{File, Tree};
use crate::frontend::Script;
use crate::logic::{Guards, Symbol};
use crate::text::limits;
use crate::text::source::Span;

#[derive(Clone, Copy)]
pub(super) enum Purpose<'a> {
    /// Verdicts, from the policies that hold where the file starts.
    Fold(Policies),
    /// As `Fold`, with each reduction written down.
    Explain(Policies),
    Lint(&'a Surroundings<'a>),
}

pub(super) fn evaluate<'a>(
    script: Script<'a>,
    tree: &'a Tree<'a>,
    purpose: Purpose<'a>,
) -> Facts<'a> {
    let (start, policies) = match purpose {
        Purpose::Lint(surroundings) => (
            if surroundings.is_entry_point { Start::TopLevel } else { Start::Nested },
            surroundings.policies,
        ),
        Purpose::Fold(policies) | Purpose::Explain(policies) => {
            (if script.settings.closed { Start::Closed } else { Start::Nested }, policies)
        }
    };
    let file = &tree.file;
    let mut evaluator = Evaluator {
        script,
        file,
        purpose,
        is_closed: start == Start::Closed,
        has_policy_defaults: start == Start::Closed
            && (file.text.contains("CMAKE_POLICY_")
                || script
                    .settings
                    .defines
                    .iter()
                    .any(|(name, _)| name.starts_with("CMAKE_POLICY_"))),
        store: Store::new(start, policies),
        guards: Guards::default(),
        atoms: FxHashMap::default(),
        open_searches: VecDeque::new(),
        definitions: Definitions::of(tree),
        targets: Vec::new(),
        substitution: None,
        tracked_captures: captures::mentioned(file.text),
        watches_variables: false,
        checked_properties: FxHashSet::default(),
        steps_left: limits::evaluation_steps(file.text.len()),
        depth: 0,
        here: Span::default(),
        is_recording: true,
        reads: None,
        facts: Facts::default(),
    };
    evaluator.define_from_outside(|_| true);
    evaluator.run(&tree.body);
    evaluator.run_definitions_alone();
    evaluator.facts
}

struct Evaluator<'a> {
    script: Script<'a>,
    file: &'a File<'a>,
    purpose: Purpose<'a>,
    is_closed: bool,
    /// Whether a `CMAKE_POLICY_` variable may give unset policies a value.
    has_policy_defaults: bool,
    store: Store,
    guards: Guards<Guard>,
    atoms: FxHashMap<AtomKey, Symbol>,
    /// The latest first.
    open_searches: VecDeque<OpenSearch>,
    definitions: Definitions<'a>,
    /// The loops, calls and blocks that are running, innermost last.
    targets: Vec<Target>,
    /// The arguments of the macro that is running.
    substitution: Option<Rc<Substitution<'a>>>,
    /// One bit for each `CMAKE_MATCH_n` that the file could read.
    tracked_captures: u16,
    /// After `variable_watch()`, even a read may run code.
    watches_variables: bool,
    /// The properties of which `get_property(... SET)` has asked whether they exist.
    checked_properties: FxHashSet<&'a str>,
    steps_left: usize,
    depth: usize,
    /// The command that is running.
    here: Span,
    /// Off while a call is followed only for what it writes.
    is_recording: bool,
    /// The variables that the condition under way has read.
    reads: Option<Vec<Read>>,
    facts: Facts<'a>,
}

impl<'a> Evaluator<'a> {
    fn surroundings(&self) -> Option<&'a Surroundings<'a>> {
        match self.purpose {
            Purpose::Lint(surroundings) => Some(surroundings),
            Purpose::Fold(_) | Purpose::Explain(_) => None,
        }
    }

    fn is_linting(&self) -> bool {
        self.surroundings().is_some()
    }

    fn policies(&self) -> Policies {
        self.store.ambient.policies.current
    }

    /// Whether a policy has its NEW behaviour, if every run agrees.
    fn is_new(&self, policy: Policy) -> Option<bool> {
        self.policies().is_new(policy, self.is_closed && !self.has_policy_defaults)
    }

    fn spend(&mut self, steps: usize) {
        self.steps_left = self.steps_left.saturating_sub(steps);
    }

    /// Gives the chosen `-D` names their values.
    fn define_from_outside(&mut self, is_chosen: impl Fn(&str) -> bool) {
        for (name, text) in self.script.settings.defines.iter().filter(|(name, _)| is_chosen(name))
        {
            let value = Value::exactly(Some(text), None);
            if let Some(name) = expand::braced(name, "ENV") {
                self.store.set(name, Scope::Environment, value);
                continue;
            }
            let name = name.split_once(':').map_or(name.as_str(), |(name, _type)| name);
            self.store.set(name, Scope::Cache, value);
            self.store.set_local(name, Value::exactly(None, None));
        }
    }

    /// Runs `project()` or `enable_language()`. They define CMake's own variables, and in an open
    /// world a toolchain file may define any other, though not against the user's `-D`.
    fn enable_languages(&mut self, project: Option<&str>) {
        let is_changed = |name: &str| {
            is_cmakes_own(name)
                || project.is_some_and(|project| {
                    name.strip_prefix(project).is_some_and(|rest| {
                        rest.starts_with('_')
                            && PROJECT_PROPERTIES.iter().any(|start| rest[1..].starts_with(start))
                    })
                })
        };
        if self.is_linting() && self.steps_left > 0 {
            self.spend(self.store.names().len());
            for name in self
                .store
                .names()
                .iter()
                .filter(|name| is_changed(name))
                .cloned()
                .collect::<Vec<_>>()
            {
                self.forget(&name, Origin::Outside);
            }
            return;
        }
        let defines = &self.script.settings.defines;
        let untouched: Vec<_> = defines
            .iter()
            .filter(|(name, text)| {
                !is_changed(name) && self.store.read(name).only() == Some(Some(text))
            })
            .collect();
        self.run_unknown_code();
        self.define_from_outside(|name| untouched.iter().any(|(kept, _)| kept == name));
    }
}
