//! The commands and targets that a project defines. They are kept in the store, so that each path
//! has its own.

use super::unread::Errand;
use super::{has_keyword, load::spelt};
use crate::languages::cmake::builtins::commands::builtin;
use crate::languages::cmake::builtins::module_commands::{CTEST_TARGETS, Effect, effect};
use crate::languages::cmake::eval::Evaluator;
use crate::languages::cmake::eval::definitions::Definition;
use crate::languages::cmake::eval::expand::{Word, another_text};
use crate::languages::cmake::eval::store::Scope;
use crate::languages::cmake::eval::unit::Unit;
use crate::languages::cmake::eval::value::{Origin, Value};
use crate::languages::cmake::syntax::Command;
use crate::text::source::Source;

impl<'a> Evaluator<'a> {
    pub(in crate::languages::cmake::eval) fn define_in_project(
        &mut self,
        header: &Command,
        definition: &Definition<'a>,
    ) {
        let words = self.words(header);
        let Some(name) = words.first().and_then(Word::text).map(str::to_ascii_lowercase) else {
            return self.run_unknown_code();
        };
        self.configure().overridden_builtins.extend(builtin(&name));
        let old = self.store.get(&name, Scope::Commands);
        let all = &mut self.configure().definitions;
        let is_same = |index: &usize| {
            let earlier: &Definition<'_> = &all[*index];
            std::ptr::eq(earlier.block, definition.block)
                && earlier.policies == definition.policies
                && definition.substitution.is_none()
        };
        let earlier = old.texts.iter().filter_map(|known| known.text.parse().ok()).find(is_same);
        let index = earlier.unwrap_or_else(|| {
            all.push(definition.clone());
            all.len() - 1
        });
        let value = match definition.parameters().len() + 1 == self.file.arguments(header).len() {
            true => Value::exactly(Some(&index.to_string()), None),
            false => {
                self.definitions.note_unseen_calls();
                Value::some_text(Origin::Plain, None)
            }
        };
        // CMake keeps the earlier command, with an underscore in front.
        if old.only() != Some(None) {
            self.store.set(&format!("_{name}"), Scope::Commands, old);
        }
        self.store.set(&name, Scope::Commands, value);
    }

    pub(super) fn call_in_project(&mut self, command: &Command) -> bool {
        let (name, words) = (self.file.lower_name(command), self.words(command));
        self.call_named(&name, &words)
    }

    fn call_named(&mut self, name: &str, words: &[Word<'a>]) -> bool {
        let defined = self.store.get(name, Scope::Commands);
        if defined.may_be_other {
            self.run_unknown_code();
            return true;
        }
        // A wrapper reaches the command that it has replaced by a name with an underscore.
        let replaced = || effect(name.strip_prefix('_')?).filter(|_| defined.only() == Some(None));
        let effect = effect(name).or_else(replaced);
        let project = self.configure();
        let definition =
            |index: &str| project.definitions.get(index.parse::<usize>().ok()?).cloned();
        let mut ways: Vec<_> = defined.cases().map(|index| definition(index?)).collect();
        // A call of a command that nothing defines would stop the run.
        if ways.len() > 1 && effect.is_none() && !project.unread.has_packages {
            ways.retain(Option::is_some);
        }
        self.either(&ways, |this, definition| match (definition, effect) {
            (Some(definition), _) if definition.unit.is_own => this.call_defined(definition, words),
            (Some(definition), None | Some(Effect::StandardArgs)) => {
                this.on_errand(Errand::of_call(name, words), |this| {
                    let goes_on = this.call_defined(definition, words);
                    let package = words.first().and_then(Word::text).filter(|_| effect.is_some());
                    package.into_iter().for_each(|name| this.settle_by_record(name, false));
                    goes_on
                })
            }
            (_, Some(effect)) => this.run_module_command(effect, words),
            (None, None) => {
                this.call_unread(name, words);
                true
            }
        })
    }

    pub(super) fn only_definition(&mut self, lower_name: &str) -> Option<Definition<'a>> {
        let index: usize = self.store.get(lower_name, Scope::Commands).only()??.parse().ok()?;
        self.configure().definitions.get(index).cloned()
    }

    fn call_defined(&mut self, definition: &Definition<'a>, words: &[Word<'a>]) -> bool {
        let singled = one_for_each_parameter(definition, words);
        let words = singled.as_deref().unwrap_or(words);
        if !self.can_follow(definition, words) {
            let caller = self.switch_to(definition.unit);
            self.run_unknown_code();
            self.switch_to(caller);
            return true;
        }
        let caller = self.switch_to(definition.unit);
        let goes_on = self.within_budget_for(caller, |this| this.follow(definition, words));
        self.switch_to(caller);
        goes_on
    }

    fn call_unread(&mut self, name: &str, words: &[Word<'a>]) {
        if self.configure().unread.has_own_code
            || name.strip_prefix('_').and_then(builtin).is_some()
        {
            return self.run_unknown_code();
        }
        let is_callback = |this: &mut Self, word: &str| {
            this.store.get(&word.to_ascii_lowercase(), Scope::Commands).only() != Some(None)
        };
        if words.iter().filter_map(Word::text).any(|word| is_callback(self, word)) {
            return self.run_unknown_code();
        }
        self.configure().unread.may_add_folders = true;
        self.run_unread_package(Some(Errand::of_call(name, words)));
    }

    /// `cmake_language()` can run any code, now or later, but for the forms that are followed.
    pub(super) fn run_cmake_language(&mut self, words: &[Word<'a>]) -> bool {
        let second = words.get(1).and_then(Word::text).map(str::to_ascii_lowercase);
        match words.first().and_then(Word::text) {
            Some("CALL") if let Some(name) = second.filter(|name| builtin(name).is_none()) => {
                return self.call_named(&name, &words[2..]);
            }
            Some("EVAL") if let Some(unit) = self.generated_definition(words) => {
                let (caller, substitution) = (self.switch_to(unit), self.substitution.take());
                self.run(&unit.tree.body);
                self.switch_to(caller);
                self.substitution = substitution;
            }
            Some("GET_MESSAGE_LOG_LEVEL") => {
                words[1..].iter().for_each(|name| self.forget_named(name))
            }
            _ => {
                self.run_unknown_code();
                if self.unit.is_own && !has_keyword(words, "DEFER") {
                    self.forget_policies();
                }
            }
        }
        true
    }

    /// The code of an `EVAL` in a module of others, if all that it does is define one function.
    fn generated_definition(&mut self, words: &[Word<'a>]) -> Option<Unit<'a>> {
        let [_, _, Word::Known(code)] = words else { return None };
        if self.unit.is_own || self.steps_left < code.len() {
            return None;
        }
        self.spend(code.len());
        let source = self.configure().library.sources.alloc(Source::plain(code.to_string()));
        self.parse_unit(source).filter(|unit| {
            unit.tree.body.len() == 1 && unit.tree.file.commands[0].builtin == "function"
        })
    }

    /// Sets the variables in which a function finds its own file.
    pub(in crate::languages::cmake::eval) fn describe_function(
        &mut self,
        definition: &Definition<'a>,
    ) {
        let folder = definition.unit.path.and_then(std::path::Path::parent);
        if let Some(folder) = folder.filter(|_| self.project.is_some()) {
            let value = match self.is_at_least(crate::frontend::settings::Version(3, 17)) {
                Some(true) => Value::exactly(Some(&spelt(folder)), None),
                _ => Value::unknown(Origin::Plain, None),
            };
            self.store.set_local("CMAKE_CURRENT_FUNCTION_LIST_DIR", value);
        }
    }

    pub(super) fn add_target(&mut self, words: &[Word<'a>]) -> bool {
        let Some(name) = words.first().and_then(Word::text) else {
            let project = self.configure();
            project.unread.allow_for_targets(&project.errands);
            return true;
        };
        // An imported target, and an alias of one, is seen only from its own folder on.
        let aliased = super::after(words, "ALIAS").and_then(Word::text);
        let is_global = match aliased {
            Some(target) => self.store.get(target, Scope::Marks).only() == Some(Some("")),
            None if has_keyword(words, "IMPORTED") => has_keyword(words, "GLOBAL"),
            None => !has_keyword(words, "ALIAS"),
        };
        let folder = if is_global { String::new() } else { spelt(&self.directory().source) };
        self.store.set(name, Scope::Marks, Value::exactly(Some(&folder), Some(self.here)));
        true
    }

    /// The answer to `TARGET`, `COMMAND`, `EXISTS` or `IS_DIRECTORY`, where the project has one.
    pub(in crate::languages::cmake::eval) fn exists_in_project(
        &mut self,
        test: &str,
        name: &str,
    ) -> Option<bool> {
        let unread = self.project.as_ref()?.unread;
        match test {
            "TARGET" if !CTEST_TARGETS.iter().any(|start| name.starts_with(start)) => {
                let mark = self.store.get(name, Scope::Marks);
                // One that is out of sight may have been made global since.
                let may_be_unread = unread.has_own_code
                    || unread.has_targets
                    || unread.has_imported_targets && name.contains("::");
                let is_absent = mark.only() == Some(None) && !may_be_unread;
                self.is_seen_here(&mark).filter(|is_seen| *is_seen || is_absent)
            }
            "COMMAND" if builtin(name).is_none() => {
                let name = name.to_ascii_lowercase();
                let defined = self.store.get(&name, Scope::Commands);
                // A module asks for such a name to learn whether it has defined that itself.
                let is_private = name.starts_with('_') && !self.unit.is_own;
                let is_absent = defined.only() == Some(None)
                    && !unread.has_own_code
                    && (is_private || !unread.has_packages && !unread.has_commands)
                    && name.strip_prefix('_').and_then(builtin).is_none();
                (!defined.may_be_unset || is_absent).then_some(!is_absent)
            }
            "EXISTS" => self.file_exists(name.as_ref()),
            "IS_DIRECTORY" => Some(
                self.file_exists(name.as_ref())?
                    && self.script.project.files.is_folder(name.as_ref()),
            ),
            _ => None,
        }
    }
}

/// Takes each list that is not known for one argument, where a command gets a word for each
/// parameter and has no use for more.
fn one_for_each_parameter<'a>(
    definition: &Definition<'a>,
    words: &[Word<'a>],
) -> Option<Vec<Word<'a>>> {
    let is_open = |word: &Word<'_>| matches!(word, Word::Many(list) if list.may_be_other);
    let fits = words.iter().any(is_open) && words.len() == definition.parameters().len();
    let file = &definition.unit.tree.file;
    let reads_more = || {
        let mut texts = file.commands[definition.block.inside.clone()]
            .iter()
            .map(|command| command.span().of(file.text));
        texts.any(|text| ["ARGN", "ARGV", "ARGC"].iter().any(|name| text.contains(name)))
    };
    let single = |word: &Word<'a>| match word {
        Word::Many(list) if is_open(word) => Word::One(another_text(list)),
        _ => word.clone(),
    };
    (fits && !reads_more()).then(|| words.iter().map(single).collect())
}
