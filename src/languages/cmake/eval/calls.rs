//! Following a call of a function or macro, and allowing for one that is not followed.

use std::rc::Rc;

use super::Evaluator;
use super::definitions::{Call, Definition};
use super::expand::{Arguments, Substitution, Word};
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
        let definition = self.definitions.certain.get(&*name).cloned();
        let definition = definition.filter(|definition| self.can_follow(definition, &words));
        if self.is_linting() {
            return self.call_for_rules(&name, definition, &words);
        }
        if let Some(definition) = definition {
            return self.follow(&definition, &words);
        }
        self.run_unknown_code();
        if self.definitions.written.contains_key(&*name) {
            self.watches_variables |= self.definitions.may_watch;
            if self.definitions.may_set_policies {
                self.forget_policies();
            }
        }
        true
    }

    pub(super) fn can_follow(&self, definition: &Definition<'a>, words: &[Word<'a>]) -> bool {
        let running = &self.definitions.running;
        let is_recursive = || running.iter().any(|call| std::ptr::eq(call.block, definition.block));
        let has_list = words.iter().any(|word| matches!(word, Word::Many(_)));
        self.steps_left > 0
            && running.len() < DEEPEST_CALL
            && self.depth < limits::NESTING
            && (has_list || words.len() >= definition.parameters().len())
            // Nothing would end such a recursion.
            && (words.iter().all(|word| word.text().is_some()) || !is_recursive())
    }

    /// The rules need no more of a call than its effects, but a policy has to be known exactly.
    fn call_for_rules(
        &mut self,
        name: &str,
        definition: Option<Definition<'a>>,
        words: &[Word<'a>],
    ) -> bool {
        let called = self.effects_of(name);
        if let Some(definition) = definition
            && called.as_ref().is_some_and(|called| called.sets_policies)
            && !words.iter().any(|word| matches!(word, Word::Many(_)))
        {
            return self.follow(&definition, words);
        }
        self.definitions.note_unseen_calls();
        if let Some(called) = &called {
            // An unknown list is taken for one argument.
            let names: Vec<_> = words
                .iter()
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
                    self.forget_reaching(name, Reach::Cache, Origin::Plain);
                }
            }
        }
        true
    }

    pub(super) fn follow(&mut self, definition: &Definition<'a>, words: &[Word<'a>]) -> bool {
        let (here, arguments) = (self.here, self.arguments(words));
        let (caller, was_recording) = (self.store.ambient.policies.clone(), self.is_recording);
        self.is_recording &= self.is_closed;
        self.spend(4 + words.len());
        self.definitions.running.push(Call {
            block: definition.block,
            targets: self.targets.len(),
            policies: caller.current,
        });
        let policies = &mut self.store.ambient.policies;
        (policies.current, policies.was_set) = (definition.policies, false);
        let caller_unit = self.switch_to(definition.unit);
        let caller_substitution =
            std::mem::replace(&mut self.substitution, definition.substitution.clone());
        let goes_on = if definition.is_macro() {
            self.substitution = Some(Rc::new(Substitution {
                parameters: definition.parameters(),
                arguments: Some(arguments),
                stand_ins: Vec::new(),
                outer: self.substitution.take(),
            }));
            self.run(&definition.block.first.body)
        } else {
            self.run_function(definition, &arguments)
        };
        let policies = &mut self.store.ambient.policies;
        policies.current = match policies.was_set {
            true => caller.current.after_call(definition.policies, policies.current),
            false => caller.current,
        };
        policies.was_set |= caller.was_set;
        self.definitions.running.pop();
        self.switch_to(caller_unit);
        (self.substitution, self.is_recording) = (caller_substitution, was_recording);
        self.here = here;
        goes_on
    }

    fn arguments(&self, words: &[Word<'a>]) -> Arguments {
        let placed = words.iter().take_while(|word| !matches!(word, Word::Many(_)));
        let placed: Vec<_> = placed.map(|word| self.value_of_word(word)).collect();
        let open_list = words.iter().any(|word| word.text().is_none()).then(|| {
            Value::some_text(Origin::List, None).with(|list| {
                list.may_hold_keyword = words.iter().any(Word::may_hold_keyword);
                list.waits_for.clone_from(&self.store.blame);
                let parts = || words.iter().map(|word| self.value_of_word(word)).collect();
                list.parts = self.project.is_some().then(parts);
            })
        });
        Arguments { has_more: placed.len() < words.len(), placed, open_list }
    }

    fn run_function(&mut self, definition: &Definition<'a>, arguments: &Arguments) -> bool {
        self.in_new_scope(|this| {
            let (here, parameters) = (this.here, definition.parameters());
            this.store.set_local("ARGC", arguments.count().with(|count| count.place = Some(here)));
            for (index, value) in arguments.placed.iter().enumerate() {
                this.store.set_local(&format!("ARGV{index}"), value.clone());
            }
            for (name, value) in parameters.iter().zip((0..).map_while(|at| arguments.get(at))) {
                this.store.set_local(name, value);
            }
            this.describe_function(definition);
            this.store.set_local("ARGV", arguments.list_from(0));
            this.store.set_local("ARGN", arguments.list_from(parameters.len()));
            this.definitions.open_calls += usize::from(arguments.has_more);
            let goes_on =
                this.catching(Exit::Return, |this| this.run(&definition.block.first.body));
            this.definitions.open_calls -= usize::from(arguments.has_more);
            goes_on
        })
    }

    pub(super) fn in_new_scope(&mut self, run: impl FnOnce(&mut Self) -> bool) -> bool {
        let (here, epoch) = (self.here, self.store.ambient.epoch);
        self.store.push_frame();
        let goes_on = run(self);
        self.store.pop_frame();
        // The unknowns of the inner scope must not pass for those of the outer one.
        if self.store.ambient.epoch != epoch {
            self.store.forget_everything(here);
        }
        goes_on
    }

    /// The effects of a call, or `None` when the command is not known.
    fn effects_of(&mut self, lower_name: &str) -> Option<Rc<Effects>> {
        if let Some(known) = self.definitions.effects.get(lower_name) {
            return known.clone();
        }
        let blocks = self.definitions.written.get(lower_name).cloned().unwrap_or_default();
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
        summary.resolve(|name| self.effects_of(name))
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
