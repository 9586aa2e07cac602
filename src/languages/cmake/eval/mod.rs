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
mod describe;
mod expand;
mod facts;
mod flow;
mod inspect;
mod loops;
mod outset;
mod parse_arguments;
mod project;
mod pure;
mod store;
mod trail;
mod unit;
mod value;

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use self::condition::{AtomKey, OpenSearch};
use self::definitions::Definitions;
pub(super) use self::describe::{describe, describe_guard, describe_value, quote};
use self::expand::Substitution;
pub(super) use self::facts::{Cause, Condition, Facts, Guard, Loop, Read, Seen};
use self::flow::Target;
use self::loops::LoopVariable;
pub(super) use self::outset::LISTS_FILE;
pub(super) use self::project::{Build, Entry, Library, Setup, Unread, configure};
use self::store::{Scope, Start, Store};
use self::trail::Trail;
pub(super) use self::trail::{Gate, Step};
pub(super) use self::unit::Unit;
pub(super) use self::value::{Absence, Origin, Value};
use super::builtins::policy::{Policies, Policy};
use super::builtins::variables::{PROJECT_PROPERTIES, is_cmakes_own, names_project_hook};
use super::outline::Surroundings;
use super::syntax::{Command, File, Statement, Tree};
use crate::frontend::Script;
use crate::frontend::settings::Version;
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
    Evaluator::new(script, tree, purpose).run_file()
}

/// The verdicts of a file by itself, and the assignments to the variable `why`.
pub(super) fn fold_file<'a>(
    script: Script<'a>,
    tree: &'a Tree<'a>,
    why: Option<&str>,
) -> Facts<'a> {
    let mut evaluator =
        Evaluator::new(script, tree, Purpose::Fold(outset::certain_policies(script)));
    evaluator
        .definitions
        .overridden_builtins
        .extend(outset::overridden_elsewhere(script, &tree.file));
    why.into_iter().for_each(|name| evaluator.follow_variable(name));
    evaluator.run_file()
}

struct Evaluator<'a> {
    script: Script<'a>,
    /// The file that is running, and its commands.
    unit: Unit<'a>,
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
    /// What the condition under way has asked that is neither known nor a variable.
    open_questions: Vec<Rc<str>>,
    /// The variable of each running `foreach`, and what it gets back afterwards.
    loop_variables: Vec<LoopVariable>,
    /// How many loops with unknown passes are running.
    open_loops: usize,
    trail: Option<Trail>,
    /// Set while a whole project is being configured.
    project: Option<project::Configure<'a>>,
    facts: Facts<'a>,
}

impl<'a> Evaluator<'a> {
    fn new(script: Script<'a>, tree: &'a Tree<'a>, purpose: Purpose<'a>) -> Self {
        let (start, policies) = match purpose {
            Purpose::Lint(surroundings) => (
                if surroundings.is_entry_point { Start::TopLevel } else { Start::Nested },
                surroundings.policies,
            ),
            Purpose::Fold(policies) | Purpose::Explain(policies) => {
                (if script.settings.closed { Start::Closed } else { Start::Nested }, policies)
            }
        };
        let (file, unit) = (&tree.file, Unit::alone(script, tree));
        let defines = &script.settings.defines;
        Self {
            script,
            unit,
            file,
            purpose,
            is_closed: start == Start::Closed,
            has_policy_defaults: start == Start::Closed
                && (file.text.contains("CMAKE_POLICY_")
                    || defines.iter().any(|(name, _)| name.starts_with("CMAKE_POLICY_"))),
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
            open_questions: Vec::new(),
            loop_variables: Vec::new(),
            open_loops: 0,
            trail: None,
            project: None,
            facts: Facts { units: vec![unit], ..Facts::default() },
        }
    }

    fn run_file(mut self) -> Facts<'a> {
        self.define_from_outside();
        self.run(self.telling_part(&self.unit.tree.body));
        self.run_definitions_alone();
        self.facts
    }

    /// For the rules, a file without its last commands, where nothing follows that could see them.
    fn telling_part(&self, body: &'a [Statement]) -> &'a [Statement] {
        let commands = &self.file.commands;
        // A loop's variable or a capture may be read too late by any command.
        let may_read_late = || commands.iter().any(|command| command.builtin == "foreach");
        if !self.is_linting() || self.tracked_captures != 0 || may_read_late() {
            return body;
        }
        let has_blocks = commands.iter().any(Command::opens_block);
        let tells = |statement: &Statement| match statement {
            Statement::Block(_) => true,
            Statement::Command(id) => match commands[*id].builtin {
                "return" | "cmake_parse_arguments" => true,
                "" | "file" | "configure_file" => false,
                // It may set a tested name under a computed one.
                _ => has_blocks,
            },
        };
        &body[..body.iter().rposition(tells).map_or(0, |last| last + 1)]
    }

    fn surroundings(&self) -> Option<&'a Surroundings<'a>> {
        match self.purpose {
            Purpose::Lint(surroundings) => Some(surroundings),
            Purpose::Fold(_) | Purpose::Explain(_) => None,
        }
    }

    fn is_linting(&self) -> bool {
        self.surroundings().is_some()
    }

    fn is_folding_one_file(&self) -> bool {
        !self.is_linting() && self.project.is_none()
    }

    /// Whether the CMake that runs is at least this recent, if every run agrees.
    fn is_at_least(&self, version: Version) -> Option<bool> {
        match self.project.as_ref().and_then(|project| project.version) {
            Some(running) => Some(running >= version),
            None => self.policies().guarantee(version).then_some(true),
        }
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

    /// Gives the `-D` names their values.
    fn define_from_outside(&mut self) {
        for (name, text) in &self.script.settings.defines {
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
        let runs_own_code = self.store.names().iter().any(|name| names_project_hook(name));
        let mut kept = Vec::new();
        for (name, text) in defines.iter().filter(|(name, _)| !runs_own_code && !is_changed(name)) {
            let (name, scopes) = match expand::braced(name, "ENV") {
                Some(name) => (name, [Scope::Environment; 2]),
                None if self.store.read(name).only() == Some(Some(text)) => {
                    (name.as_str(), [self.store.local(), Scope::Cache])
                }
                None => continue,
            };
            kept.extend(scopes.map(|scope| (name, scope, self.store.get(name, scope))));
        }
        self.run_unknown_code();
        kept.into_iter().for_each(|(name, scope, value)| self.store.set(name, scope, value));
    }
}
