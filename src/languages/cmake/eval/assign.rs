//! The built-in commands that write variables.

use super::Evaluator;
use super::expand::{Word, braced, each_variant};
use super::store::Scope;
use super::value::{Absence, Known, Origin, Possibilities, Value};
use crate::languages::cmake::builtins::outputs::{
    Output, Reach, has_output_keywords, is_computed_property, outputs,
};
use crate::languages::cmake::builtins::policy::{Change, Policy};
use crate::languages::cmake::builtins::text::{is_on, is_tidy_path};
use crate::languages::cmake::outline::effects::Effects;
use crate::languages::cmake::syntax::Command;
use crate::languages::cmake::syntax::shape::{is_a_condition, keyword, spells_a_condition};

fn is_full_path(known: &Known) -> bool {
    known.text.starts_with('/') && is_tidy_path(&known.text) && !known.text.contains([';', '.'])
}

impl<'a> Evaluator<'a> {
    pub(super) fn run_builtin(&mut self, command: &Command, words: &[Word<'a>]) {
        let name = words.first().and_then(Word::text);
        match (command.builtin, name) {
            ("set", Some(name)) => return self.set(command, name, &words[1..]),
            ("unset", Some(name)) if words.iter().all(|word| word.text().is_some()) => {
                return self.unset(name, &words[1..]);
            }
            ("option", Some(name)) => return self.option(name, &words[1..]),
            ("project", Some(_)) => return self.enable_languages(name),
            ("enable_language", _) => return self.enable_languages(None),
            ("cmake_parse_arguments", _) => return self.parse_arguments(words),
            ("include", _) => return self.include(command, words),
            ("mark_as_advanced", _) if self.is_linting() => return,
            ("list" | "string" | "math", Some(_)) if self.compute(command.builtin, words) => {
                return;
            }
            ("cmake_minimum_required" | "cmake_policy", _) => {
                if let Some(change) =
                    Change::read(&words.iter().map(Word::text).collect::<Vec<_>>())
                {
                    self.store.ambient.policies.apply(change);
                }
            }
            ("get_property", Some(name))
                if self.is_linting() && self.may_lack_property(command) =>
            {
                let value = Value::unknown(Origin::Plain, Some(self.here));
                return self.store.set_local(
                    name,
                    value.with(|value| value.absence = Some(Absence::NoProperty)),
                );
            }
            ("add_subdirectory", _) if !self.is_linting() => self.note_subdirectory(command, name),
            ("find_package", _) if !self.is_linting() && self.may_share_policies(words) => {
                self.forget_policies()
            }
            ("cmake_language", _) if !self.is_linting() && name != Some("DEFER") => {
                self.forget_policies()
            }
            ("variable_watch", _) => self.watches_variables = !self.is_linting(),
            _ => {}
        }
        self.forget_outputs(command.builtin, words);
    }

    fn note_subdirectory(&mut self, command: &Command, name: Option<&str>) {
        let written = self.file.arguments(command).first().map(|&first| self.file.content(first));
        let below = |start| written?.strip_prefix(start).filter(|rest| !rest.contains('$'));
        let name = name.or(below("${CMAKE_CURRENT_SOURCE_DIR}/"));
        let name = name.or(below("${CMAKE_CURRENT_LIST_DIR}/"));
        self.facts.subdirectories.push((name.map(str::to_owned), self.policies()));
    }

    /// Whether `include()` or `find_package()` lets the file change the caller's policies.
    fn may_share_policies(&self, words: &[Word<'a>]) -> bool {
        let options = words.iter().skip(1).map(Word::text);
        options
            .into_iter()
            .any(|text| text.map_or(!self.is_linting(), |text| text == "NO_POLICY_SCOPE"))
    }

    pub(super) fn forget_outputs(&mut self, builtin: &str, words: &[Word<'a>]) {
        self.store.blame = None;
        let origin = match (builtin, words.first().and_then(Word::text)) {
            ("find_file" | "find_library" | "find_path" | "find_program", _) => Origin::Found,
            ("file", Some("GLOB" | "GLOB_RECURSE")) | ("list", Some("APPEND" | "PREPEND")) => {
                Origin::List
            }
            _ => Origin::Plain,
        };
        let mut all = outputs(builtin, &self.slots(words));
        if self.is_folding_one_file()
            && has_output_keywords(builtin, words.first().and_then(Word::text))
        {
            // A word that is not known may be such a keyword.
            let follows_open =
                |&at: &usize| words[at - 1].text().is_none() && words[at].text().is_some();
            all.extend(
                (1..words.len()).filter(follows_open).map(|at| Output::Argument(at, Reach::Local)),
            );
        }
        if all.contains(&Output::Anything) {
            self.load_other_code();
        } else if self.project.is_some() {
            self.forget_computed_outputs(builtin, &all, words);
        } else if all.iter().any(|output| match *output {
            Output::Argument(index, _) => words[index].text().is_none(),
            other => matches!(other, Output::Prefix(_) | Output::Unnamed),
        }) {
            self.store.forget_everything(self.here);
        }
        for output in all {
            match output {
                Output::Argument(index, reach) => words[index]
                    .text()
                    .into_iter()
                    .for_each(|name| self.forget_reaching(name, reach, origin.clone())),
                Output::Named(name) => self.forget(name, Origin::Plain),
                Output::Captures => self.forget_captures(),
                Output::Prefix(_) | Output::Unnamed | Output::Anything => {}
            }
        }
    }

    /// Whether `get_property()` reads a value, and none before it has asked if there is one.
    fn may_lack_property(&mut self, command: &Command) -> bool {
        let file = self.file;
        match *file.arguments(command) {
            [_, scope, .., name] if is_computed_property(file.raw(scope), file.content(name)) => {
                false
            }
            [.., keyword, name] if file.raw(keyword) == "PROPERTY" => {
                !self.checked_properties.contains(file.content(name))
            }
            [.., name, _question] => {
                self.checked_properties.insert(file.content(name));
                false
            }
            _ => false,
        }
    }

    fn load_other_code(&mut self) {
        self.run_unknown_code();
        if !self.is_linting() {
            self.definitions.doubt_all();
        }
    }

    fn include(&mut self, command: &Command, words: &[Word<'a>]) {
        let included =
            self.surroundings().and_then(|surroundings| surroundings.included_by(command));
        match included {
            Some(outline) => {
                let effects = self.resolve(&outline.top_level);
                self.forget_effects(&Effects { sets_policies: false, ..effects });
            }
            None => self.load_other_code(),
        }
        match included {
            _ if !self.may_share_policies(words) => {}
            Some(outline) => outline.apply_policies(&mut self.store.ambient.policies),
            None => self.forget_policies(),
        }
        if words.iter().any(|word| word.text() == Some("RESULT_VARIABLE")) {
            self.store.forget_everything(self.here);
        }
    }

    pub(super) fn forget(&mut self, name: &str, origin: Origin) {
        self.store.set_local(name, Value::unknown(origin, Some(self.here)));
    }

    pub(super) fn forget_reaching(&mut self, name: &str, reach: Reach, origin: Origin) {
        let unknown = Value::unknown(origin.clone(), Some(self.here));
        if let Some(name) = braced(name, "ENV") {
            return self.store.set(name, Scope::Environment, unknown);
        }
        let name = braced(name, "CACHE").unwrap_or(name);
        match reach {
            Reach::Local => self.store.set_local(name, unknown),
            Reach::Parent => self.store.set_in_parent(name, unknown),
            Reach::Cache => {
                self.store.set(name, Scope::Cache, unknown);
                self.forget(name, origin);
            }
        }
    }

    pub(super) fn set(&mut self, command: &Command, name: &str, rest: &[Word<'a>]) {
        if self.is_linting() && self.file.literal(self.file.arguments(command)[0]).is_none() {
            self.facts.computed_names.insert(name.into());
        }
        let from_end =
            |distance: usize| rest.len().checked_sub(distance).and_then(|index| rest[index].text());
        if let Some(name) = braced(name, "ENV") {
            return self.set_environment(name, rest);
        }
        if name.starts_with("CACHE{") {
            self.forget(name, Origin::Plain);
            return self.forget_reaching(name, Reach::Cache, Origin::CacheEntry);
        }
        if from_end(1) == Some("PARENT_SCOPE") {
            let value = self.joined(&rest[..rest.len() - 1]);
            return self.store.set_in_parent(name, value);
        }
        let is_forced = from_end(1) == Some("FORCE") && rest.len() > 3;
        let keywords = 3 + usize::from(is_forced);
        if from_end(keywords) == Some("CACHE") {
            let value = self.joined(&rest[..rest.len() - keywords]);
            return self.set_cache(name, &self.as_text(&value), from_end(keywords - 1), is_forced);
        }
        // The last words may turn out to be keywords, or to vanish from behind one.
        let may_hide_keyword = |word: &Word<'_>| match word {
            Word::Known(text) => matches!(&**text, "CACHE" | "PARENT_SCOPE"),
            Word::One(value) | Word::Many(value) => {
                value.texts.iter().any(|known| {
                    known.text.contains("CACHE") || known.text.contains("PARENT_SCOPE")
                }) || (matches!(word, Word::Many(_))
                    && value.may_be_other
                    && (self.is_folding_one_file() || value.may_hold_keyword && !self.is_linting()))
            }
        };
        if rest.iter().any(may_hide_keyword) {
            self.forget_reaching(name, Reach::Parent, Origin::Plain);
            return self.forget_reaching(name, Reach::Cache, Origin::Plain);
        }
        let mut value = self.joined(rest);
        if matches!(rest, [_, .., Word::One(last)] if last.may_be_other)
            && self.is_folding_one_file()
        {
            value = value.join(&self.store.get(name, self.store.local()));
            self.forget_reaching(name, Reach::Parent, Origin::Plain);
        }
        if self.is_linting() && value.may_be_other {
            let may_vanish = match *self.file.arguments(command) {
                [_, only] => self.may_vanish(only),
                _ => false,
            };
            let absence = may_vanish.then_some(Absence::Vanished);
            if value.absence != absence {
                value = value.with(|value| value.absence = absence);
            }
        }
        match self.file.arguments(command)[1..] {
            _ if !self.is_linting() => {}
            [only] if spells_a_condition(self.file.content(only)) => {
                value = value.with(|value| value.origin = Origin::QuotedExpression)
            }
            ref words
                if is_a_condition(
                    words.iter().map(|&word| self.file.bare(word).and_then(keyword)),
                ) =>
            {
                value = value.with(|value| value.origin = Origin::Expression)
            }
            _ => {}
        }
        self.store.set_local(name, value);
    }

    /// The list of the words, or no value when there are none.
    pub(super) fn joined(&mut self, words: &[Word<'a>]) -> Value {
        let origin = match words {
            [word @ Word::One(_)] => return self.value_of_word(word),
            [] => Origin::Removed,
            [Word::Many(value)]
                if !value.is_from_outside()
                    && !matches!(
                        value.origin,
                        Origin::Parameter
                            | Origin::Switch
                            | Origin::EndedLoop
                            | Origin::Capture
                            | Origin::ClearedCapture(_)
                    ) =>
            {
                value.origin.clone()
            }
            [_] => Origin::Plain,
            _ => Origin::List,
        };
        let mut value = Possibilities { origin, ..Possibilities::none(Some(self.here)) };
        let is_complete = each_variant(words, |items| {
            value.add((!items.is_empty()).then(|| items.join(";")).as_deref())
        });
        value.may_be_other |= !is_complete;
        if let [Word::Many(only)] = words {
            value.ends.clone_from(&only.ends);
        }
        value.may_hold_keyword = !is_complete && words.iter().any(Word::may_hold_keyword);
        value.may_be_unset |=
            !is_complete && words.iter().all(|word| matches!(word, Word::Many(_)));
        value.into()
    }

    pub(super) fn value_of_word(&self, word: &Word<'a>) -> Value {
        match word {
            Word::Known(text) => Value::exactly(Some(text), Some(self.here)),
            Word::One(value) | Word::Many(value) => self.as_text(value).with(|copy| {
                copy.place = Some(self.here);
                if copy.is_from_outside()
                    || matches!(
                        copy.origin,
                        Origin::Parameter
                            | Origin::Switch
                            | Origin::CacheEntry
                            | Origin::OptionalArgument
                            | Origin::Removed
                            | Origin::EndedLoop
                            | Origin::Capture
                            | Origin::ClearedCapture(_)
                    )
                {
                    copy.origin = Origin::Plain;
                }
            }),
        }
    }

    /// The value with the empty text in place of no value.
    pub(super) fn as_text(&self, value: &Value) -> Value {
        if !value.may_be_unset {
            return value.clone();
        }
        let mut text =
            Possibilities { origin: value.origin.clone(), ..Possibilities::none(Some(self.here)) };
        text.add_texts_of(value);
        if !value.may_be_other {
            text.add(Some(""));
        }
        text.into()
    }

    fn set_environment(&mut self, name: &str, rest: &[Word<'a>]) {
        let here = Some(self.here);
        let value = match rest.first().map(Word::text) {
            Some(Some(text)) if !text.is_empty() => Value::exactly(Some(text), here),
            // Clearing leaves a variable unset or empty, by platform, but never creates one.
            None | Some(Some(_))
                if self.store.get(name, Scope::Environment).only() == Some(None) =>
            {
                return;
            }
            None | Some(Some(_)) => {
                Value::exactly(None, here).join(&Value::exactly(Some(""), here))
            }
            Some(None) => Value::unknown(Origin::Plain, here),
        };
        self.store.set(name, Scope::Environment, value);
    }

    pub(super) fn set_cache(
        &mut self,
        name: &str,
        value: &Value,
        kind: Option<&str>,
        is_forced: bool,
    ) {
        let is_forced = is_forced || kind == Some("INTERNAL");
        let mut default = value.clone().with(|value| value.origin = Origin::CacheEntry);
        let is_path = matches!(kind, Some("PATH" | "FILEPATH"));
        let is_tidied = is_path && !value.texts.iter().all(|known| is_tidy_path(&known.text));
        if kind.is_none() || (is_tidied && !self.is_linting()) {
            default = Value::some_text(Origin::CacheEntry, Some(self.here));
        }
        // A relative path from the command line is made absolute.
        let may_rewrite = kind.is_none() || is_path;
        let keeps_variable = self.is_new(Policy::CacheKeepsVariable);
        self.write_cache(name, &default, is_forced, may_rewrite, keeps_variable);
    }

    pub(super) fn option(&mut self, name: &str, rest: &[Word<'a>]) {
        let mut default =
            Possibilities { origin: Origin::Switch, ..Possibilities::none(Some(self.here)) };
        if !each_variant(rest, |words| {
            default.add(Some(if words.get(1).is_some_and(|word| is_on(word)) {
                "ON"
            } else {
                "OFF"
            }))
        }) {
            ["ON", "OFF"].into_iter().for_each(|text| default.add(Some(text)));
        }
        self.project.iter().for_each(|project| project.declare_option(name));
        let variable = self.store.get(name, self.store.local());
        let honours_variable = self.is_new(Policy::OptionKeepsVariable);
        if honours_variable == Some(true) && !variable.may_be_unset {
            return;
        }
        let before = self.store.get(name, Scope::Cache);
        self.write_cache(name, &default.into(), false, false, honours_variable);
        // The entry is not made when a variable of its name exists, which only `fold` has to allow
        // for.
        if honours_variable != Some(false) && variable.only() != Some(None) && !self.is_linting() {
            let entry = self.store.get(name, Scope::Cache).join(&before);
            self.store.set(name, Scope::Cache, entry);
        }
    }

    fn write_cache(
        &mut self,
        name: &str,
        default: &Value,
        is_forced: bool,
        may_rewrite: bool,
        keeps_variable: Option<bool>,
    ) {
        let has_type = self.project.as_ref().is_some_and(|project| project.declare(name));
        let mut old = self.store.get(name, Scope::Cache);
        if has_type && !is_forced && !old.may_be_unset {
            return;
        }
        // Whatever its name, an entry is there to be set from outside.
        if !self.is_closed && old.origin == Origin::Outside && old.only() == Some(None) {
            old = Value::unknown(Origin::Outside, None);
        }
        let is_written = is_forced || old.only() == Some(None);
        let mut entry = Possibilities {
            origin: default.origin.clone(),
            ..Possibilities::none(Some(self.here))
        };
        if is_written || old.may_be_unset {
            entry.add_texts_of(default);
        }
        if !is_written {
            entry.add_texts_of(&old);
            entry.may_be_other |= may_rewrite && !has_type && !old.texts.iter().all(is_full_path);
        }
        self.store.set(name, Scope::Cache, entry.into());
        let (variable, removed) =
            (self.store.get(name, self.store.local()), Value::exactly(None, None));
        match keeps_variable {
            Some(true) => {}
            Some(false) if is_written => self.store.set_local(name, removed),
            _ if variable.may_be_other && variable.may_be_unset => {}
            _ => self.store.set_local(
                name,
                variable.join(&removed).with(|value| value.origin = variable.origin.clone()),
            ),
        }
    }

    fn unset(&mut self, name: &str, rest: &[Word<'a>]) {
        let removed = self.joined(&[]);
        match (braced(name, "ENV"), rest.first().and_then(Word::text)) {
            (Some(name), _) => self.store.set(name, Scope::Environment, removed),
            _ if name.starts_with("CACHE{") => {
                self.forget_reaching(name, Reach::Cache, Origin::Plain)
            }
            (_, Some("CACHE")) => self.store.set(name, Scope::Cache, removed),
            (_, Some("PARENT_SCOPE")) => self.store.set_in_parent(name, removed),
            _ => self.store.set_local(name, removed),
        }
    }
}
