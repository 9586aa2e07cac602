//! Following a call of a function or macro, and allowing for one that is not followed.

use std::rc::Rc;

use super::Evaluator;
use super::definitions::Definition;
use super::expand::{Substitution, Word, as_list};
use super::flow::Exit;
use super::value::{Origin, Value};
use crate::languages::cmake::builtins::outputs::Reach;
use crate::languages::cmake::builtins::variables::{CAPTURE_COUNT, is_identifier};
use crate::languages::cmake::outline::effects::{Effects, Name, Summary};
use crate::languages::cmake::syntax::Command;
use crate::text::limits;

/// Calls are not followed, nor their effects traced, through more levels than this.
const DEEPEST_CALL: usize = 64;

impl<'a> Evaluator<'a> {
    pub(super) fn call(&mut self, command: &'a Command) -> bool {
        let name = self.file.lower_name(command);
        let words = self.words(command);
        let definition = self.definitions.certain.get(&*name).cloned().filter(|definition| {
            let has_room = self.steps_left > 0
                && self.definitions.call_depth < DEEPEST_CALL
                && self.depth < limits::NESTING;
            let parameters =
                self.file.arguments(&self.file.commands[definition.block.first.header]).len() - 1;
            has_room
                && words.len() >= parameters
                && !words.iter().any(|word| matches!(word, Word::Many(_)))
        });
        let called = self.effects_of(&name);
        if let (Some(definition), Some(called)) = (definition, &called) {
            // The rules need no more of a call than its effects, but a policy has to be known
            // exactly.
            let is_worthwhile = !self.is_linting() || called.sets_policies;
            // A macro that jumps out of its caller would take its own policies along.
            if is_worthwhile && (!called.jumps || definition.policies == self.policies()) {
                return self.follow(&definition, &words, called.sets_policies);
            }
        }
        self.definitions.note_unseen_calls();
        if let Some(called) = &called {
            // The rules take an unknown list for one argument.
            let placed =
                words.iter().take_while(|word| self.is_linting() || !matches!(word, Word::Many(_)));
            let names: Vec<_> = placed
                .take(16)
                .map(|word| {
                    word.text().map_or(Name::Computed, |text| Name::Literal(text.to_owned()))
                })
                .collect();
            let mut effects = Effects::default();
            effects.add_call(called, &names);
            self.forget_effects(&effects);
            if effects.jumps {
                self.allow_for_jumps();
            }
        } else {
            self.run_unknown_code();
        }
        // A variable that is named in the call is likely its output, so its old value is no
        // evidence.
        if called.is_none_or(|called| called.writes_any_name()) {
            for name in words.iter().filter_map(Word::text).filter(|name| is_identifier(name)) {
                if self.store.is_bound(name) {
                    let reach = if self.is_linting() { Reach::Cache } else { Reach::Local };
                    self.forget_reaching(name, reach, Origin::Plain);
                }
            }
        }
        true
    }

    fn follow(
        &mut self,
        definition: &Definition<'a>,
        words: &[Word<'a>],
        sets_policies: bool,
    ) -> bool {
        let header = &self.file.commands[definition.block.first.header];
        let (here, parameters) = (self.here, self.parameters(header));
        let arguments: Vec<_> = words.iter().map(|word| self.value_of_word(word)).collect();
        let (caller, was_recording) = (self.store.ambient.clone(), self.is_recording);
        self.is_recording &= self.is_closed;
        self.definitions.call_depth += 1;
        self.spend(4 + arguments.len());
        self.store.ambient.policies.current = definition.policies;
        let caller_substitution = self.substitution.take();
        let goes_on = if header.builtin == "macro" {
            self.substitution = Some(Rc::new(Substitution {
                parameters,
                arguments: Some(arguments),
                stand_ins: Vec::new(),
                outer: None,
            }));
            self.run(&definition.block.first.body)
        } else {
            self.store.push_frame();
            self.store
                .set_local("ARGC", Value::exactly(Some(&arguments.len().to_string()), Some(here)));
            arguments.iter().enumerate().for_each(|(index, value)| {
                self.store.set_local(&format!("ARGV{index}"), value.clone())
            });
            parameters
                .iter()
                .zip(&arguments)
                .for_each(|(name, value)| self.store.set_local(name, value.clone()));
            self.store.set_local("ARGV", as_list(&arguments));
            self.store.set_local("ARGN", as_list(&arguments[parameters.len()..]));
            let goes_on =
                self.catching(Exit::Return, |this| this.run(&definition.block.first.body));
            self.store.pop_frame();
            if self.store.ambient.epoch != caller.epoch {
                self.store.forget_everything(here);
            }
            goes_on
        };
        let end = self.policies();
        if sets_policies || end != definition.policies {
            self.store.ambient.policies.current =
                caller.policies.current.after_call(definition.policies, end);
        } else {
            self.store.ambient.policies.current = caller.policies.current;
        }
        self.definitions.call_depth -= 1;
        (self.substitution, self.is_recording) = (caller_substitution, was_recording);
        goes_on
    }

    /// The effects of a call, or `None` when the command is not known.
    fn effects_of(&mut self, lower_name: &str) -> Option<Rc<Effects>> {
        if let Some(known) = self.definitions.effects.get(lower_name) {
            return known.clone();
        }
        let blocks = match self.surroundings() {
            Some(_) => self.definitions.written.get(lower_name).cloned().unwrap_or_default(),
            None => vec![self.definitions.certain.get(lower_name)?.block],
        };
        if self.definitions.call_depth >= 2 * DEEPEST_CALL {
            return None;
        }
        self.definitions.effects.insert(lower_name.to_owned(), None);
        self.definitions.call_depth += 1;
        let own: Vec<_> = blocks
            .iter()
            .map(|block| {
                Summary::of_definition(
                    self.file,
                    &self.file.commands[block.first.header],
                    block.inside.clone(),
                )
            })
            .collect();
        let elsewhere = self
            .surroundings()
            .filter(|_| own.is_empty())
            .map(|surroundings| surroundings.definitions(lower_name))
            .unwrap_or_default();
        let mut all = own
            .iter()
            .chain(elsewhere)
            .map(|summary| self.resolve(summary))
            .collect::<Vec<_>>()
            .into_iter();
        let effects = all.next().map(|first| Rc::new(all.fold(first, Effects::or)));
        self.definitions.call_depth -= 1;
        self.definitions.effects.insert(lower_name.to_owned(), effects.clone());
        effects
    }

    pub(super) fn resolve(&mut self, summary: &Summary) -> Effects {
        let mut effects = summary.resolve(|name| self.effects_of(name));
        // A summary takes every built-in command for CMake's own.
        effects.runs_unknown_code |=
            !self.is_linting() && !self.definitions.overridden_builtins.is_empty();
        effects
    }

    pub(super) fn forget_effects(&mut self, effects: &Effects) {
        self.store.ambient.revision = super::value::fresh_symbol();
        if effects.runs_unknown_code {
            self.run_unknown_code();
        } else if effects.writes_any_name() {
            self.store.forget_everything(self.here);
        }
        for (name, reach) in &effects.writes {
            match (name, reach) {
                (Name::Literal(name), _) if name == CAPTURE_COUNT => self.forget_captures(),
                (Name::Literal(name), _) => self.forget_reaching(name, *reach, Origin::Plain),
                _ => {}
            }
        }
        if effects.sets_policies {
            self.forget_policies();
        }
    }
}
