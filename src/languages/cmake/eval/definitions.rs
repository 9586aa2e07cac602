//! The functions and macros of a file, and each body looked at without any call.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Evaluator;
use super::expand::Substitution;
use super::store::{Start, Store};
use super::unit::Unit;
use super::value::{Origin, Value, fresh_symbol};
use crate::languages::cmake::builtins::commands::builtin;
use crate::languages::cmake::builtins::policy::Policies;
use crate::languages::cmake::outline::effects::Effects;
use crate::languages::cmake::syntax::{Block, Command, CommandId, Tree, each_block};
use crate::logic::Guards;

#[derive(Default)]
pub(super) struct Definitions<'a> {
    /// Every definition in the file, by lower-case name.
    pub written: FxHashMap<String, Vec<&'a Block>>,
    pub overridden_builtins: Vec<&'static str>,
    /// The definitions that a call is sure to reach.
    pub certain: FxHashMap<String, Definition<'a>>,
    /// The definitions that have run, and those of them that wait to be looked at alone.
    reached: BTreeMap<CommandId, Definition<'a>>,
    waiting: Vec<CommandId>,
    /// `None` for a name that is unknown or whose effects are being worked out.
    pub effects: FxHashMap<String, Option<Rc<Effects>>>,
    has_unseen_calls: bool,
    /// How many calls deep effects are being worked out.
    pub call_depth: usize,
    /// The calls that are being followed and the running `block()`s, innermost last.
    pub running: Vec<Call<'a>>,
    /// How many of those are of functions with an unknown number of arguments.
    pub open_calls: usize,
    /// Whether a function or macro of the file could change policies, or watch a variable.
    pub may_set_policies: bool,
    pub may_watch: bool,
    /// Whether any command in the file could create a target, a test or a rule.
    pub may_add_targets: bool,
}

#[derive(Clone)]
pub(super) struct Definition<'a> {
    pub block: &'a Block,
    pub unit: Unit<'a>,
    pub policies: Policies,
    pub substitution: Option<Rc<Substitution<'a>>>,
}

pub(super) struct Call<'a> {
    pub block: &'a Block,
    /// How many targets of jumps lie outside it.
    pub targets: usize,
    /// The caller's.
    pub policies: Policies,
}

impl<'a> Definition<'a> {
    fn header(&self) -> &'a Command {
        &self.unit.tree.file.commands[self.block.first.header]
    }

    pub fn is_macro(&self) -> bool {
        self.header().builtin == "macro"
    }

    pub fn parameters(&self) -> Vec<&'a str> {
        let file = &self.unit.tree.file;
        file.arguments(self.header())
            .iter()
            .skip(1)
            .filter_map(|&name| file.literal(name))
            .collect()
    }
}

impl<'a> Definitions<'a> {
    pub fn of(tree: &'a Tree<'a>) -> Self {
        let may_add_targets =
            tree.file.commands.iter().any(|command| command.builtin.starts_with("add_"));
        let mut definitions = Self { may_add_targets, ..Self::default() };
        each_block(&tree.body, &mut |block| {
            let header = &tree.file.commands[block.first.header];
            let name = tree
                .file
                .arguments(header)
                .first()
                .filter(|_| matches!(header.builtin, "function" | "macro"))
                .and_then(|&name| tree.file.literal(name));
            if let Some(name) = name {
                for command in &tree.file.commands[block.inside.clone()] {
                    definitions.may_watch |= command.builtin == "variable_watch";
                    definitions.may_set_policies |= match command.builtin {
                        "cmake_policy" | "cmake_minimum_required" | "cmake_language" => true,
                        "include" | "find_package" => {
                            command.span().of(tree.file.text).contains("NO_POLICY_SCOPE")
                        }
                        _ => false,
                    };
                }
                definitions
                    .overridden_builtins
                    .extend(builtin(name).filter(|name| !definitions.written.contains_key(*name)));
                definitions.written.entry(name.to_ascii_lowercase()).or_default().push(block);
            }
        });
        definitions
    }

    pub fn overrides(&self, builtin: &str) -> bool {
        self.overridden_builtins.contains(&builtin)
    }

    pub fn note_unseen_calls(&mut self) {
        self.has_unseen_calls = true;
    }

    /// Allows for another file that may define any name anew.
    pub fn doubt_all(&mut self) {
        if !self.certain.is_empty() {
            self.certain = FxHashMap::default();
            self.effects = FxHashMap::default();
        }
    }

    /// Whether the command exists, as far as this file can tell.
    pub fn defines(&self, lower_name: &str, is_closed: bool) -> Option<bool> {
        if self.certain.contains_key(lower_name) {
            return Some(true);
        }
        // Defining a command again keeps the earlier one, with an underscore in front.
        let is_written = |name: &str| self.written.contains_key(name);
        let may_exist =
            is_written(lower_name) || lower_name.strip_prefix('_').is_some_and(is_written);
        (is_closed && !self.has_unseen_calls && !may_exist).then_some(false)
    }
}

impl<'a> Evaluator<'a> {
    pub(super) fn define(&mut self, block: &'a Block) {
        let header = &self.file.commands[block.first.header];
        let definition = Definition {
            block,
            unit: self.unit,
            policies: self.policies(),
            substitution: self.substitution.clone(),
        };
        self.store.ambient.revision = fresh_symbol();
        if self.project.is_some() {
            self.define_in_project(header, &definition);
        } else {
            self.define_in_file(header, &definition);
        }
        if self.unit.is_own && (self.is_recording || !self.is_linting()) {
            self.note_reached(definition);
        }
    }

    fn define_in_file(&mut self, header: &Command, definition: &Definition<'a>) {
        let name = self
            .file
            .arguments(header)
            .first()
            .and_then(|&name| self.file.literal(name))
            .map(str::to_ascii_lowercase);
        let has_plain_parameters = self
            .file
            .arguments(header)
            .iter()
            .all(|&argument| self.file.literal(argument).is_some());
        match name {
            Some(name)
                if self.definitions.written.get(&name).is_some_and(|blocks| blocks.len() == 1)
                    && builtin(&name).is_none() =>
            {
                if has_plain_parameters
                    && self.store.is_on_the_trunk()
                    && self.substitution.is_none()
                {
                    self.definitions.certain.insert(name, definition.clone());
                }
            }
            Some(_) => {}
            None if self.is_linting() => {}
            None => {
                self.definitions.doubt_all();
                self.definitions.note_unseen_calls();
            }
        }
    }

    fn note_reached(&mut self, definition: Definition<'a>) {
        let id = self.unit.first_command + definition.block.first.header;
        let earlier = self.definitions.reached.get(&id).map(|earlier| earlier.policies);
        let policies =
            earlier.map_or(definition.policies, |earlier| earlier.join(definition.policies));
        if earlier != Some(policies) {
            self.definitions.reached.insert(id, Definition { policies, ..definition });
            self.definitions.waiting.push(id);
        }
    }

    /// Evaluates each body with nothing known, which covers every call. A closed world has no
    /// calls but those that were followed, unless some were not.
    pub(super) fn run_definitions_alone(&mut self) {
        if self.is_closed && !self.definitions.has_unseen_calls {
            return;
        }
        (self.is_closed, self.trail) = (false, None);
        while let Some(definition) = self
            .definitions
            .waiting
            .pop()
            .and_then(|header| self.definitions.reached.get(&header).cloned())
        {
            self.switch_to(definition.unit);
            let header = definition.header();
            let place = self.place(header.span());
            (self.store, self.guards) =
                (Store::new(Start::Nested, definition.policies), Guards::default());
            self.atoms.clear();
            self.substitution = definition.substitution.as_deref().map(without_arguments);
            // A definition within a body is never certain, and the mark says so.
            let mark = self.store.mark();
            let parameters = definition.parameters();
            let any_argument = || Value::some_text(Origin::Parameter, Some(place));
            if header.builtin == "macro" {
                let stand_ins = parameters.iter().map(|_| any_argument()).collect();
                self.substitution = Some(Rc::new(Substitution {
                    parameters,
                    arguments: None,
                    stand_ins,
                    outer: self.substitution.take(),
                }));
            } else {
                parameters.iter().for_each(|name| self.store.set_local(name, any_argument()));
                ["ARGN", "ARGV"].iter().for_each(|name| {
                    self.store.set_local(name, Value::some_text(Origin::List, Some(place)))
                });
                if self.file.arguments(header).len() != parameters.len() + 1 && !self.is_linting() {
                    self.store.forget_everything(place);
                }
            }
            self.run(&definition.block.first.body);
            self.store.release(mark);
        }
    }

    pub(super) fn macro_parameters(&self) -> Option<Vec<&'a str>> {
        // A function that is defined within a macro has real arguments.
        self.substitution
            .as_ref()
            .filter(|_| !self.store.is_bound("ARGV"))
            .map(|innermost| innermost.parameters.clone())
    }
}

fn without_arguments<'a>(substitution: &Substitution<'a>) -> Rc<Substitution<'a>> {
    Rc::new(Substitution {
        parameters: substitution.parameters.clone(),
        arguments: None,
        stand_ins: substitution
            .parameters
            .iter()
            .map(|_| Value::some_text(Origin::Parameter, None))
            .collect(),
        outer: substitution.outer.as_deref().map(without_arguments),
    })
}
