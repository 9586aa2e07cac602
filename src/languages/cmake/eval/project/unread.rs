//! Allows for code that a configure does not follow.
//!
//! Unread code of the project itself may write any variable. The code of a package or of CMake is
//! taken to keep to its own names, to those that it is given, and to those that the project never
//! sets.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::{Configure, Setup, has_keyword};
use crate::languages::cmake::builtins::module_commands::{
    Effect, SHARED_STARTS, effect, is_tidy_package,
};
use crate::languages::cmake::builtins::origins::is_steady;
use crate::languages::cmake::builtins::outputs::{Output, Reach};
use crate::languages::cmake::builtins::text::is_off;
use crate::languages::cmake::builtins::variables::{is_call_argument, is_identifier};
use crate::languages::cmake::eval::Evaluator;
use crate::languages::cmake::eval::expand::Word;
use crate::languages::cmake::eval::store::{Filter, Loss, Scope};
use crate::languages::cmake::eval::unit::Unit;
use crate::languages::cmake::eval::value::{Origin, Value};
use crate::languages::cmake::syntax::File;
use crate::text::limits;

/// How the names end that any package may leave behind for one that it depends on.
const RESULT_ENDINGS: [&str; 9] = [
    "_FOUND",
    "_LIBRARY",
    "_LIBRARIES",
    "_INCLUDE_DIR",
    "_INCLUDE_DIRS",
    "_EXECUTABLE",
    "_VERSION",
    "_VERSION_STRING",
    "_DEFINITIONS",
];

/// What a configure has not followed.
#[derive(Clone, Copy, Default)]
pub(in crate::languages::cmake) struct Unread {
    /// Code of the project itself.
    pub has_own_code: bool,
    /// Code of others, which may load the project's modules.
    pub has_packages: bool,
    /// A module that loads one of the project's files by its name.
    pub may_load_files: bool,
    pub may_add_folders: bool,
    pub(super) has_targets: bool,
    /// Targets with a `::` in their names.
    pub(super) has_imported_targets: bool,
    pub(super) has_commands: bool,
}

impl Unread {
    pub(super) fn allow_for_targets(&mut self, errands: &[Rc<Errand>]) {
        self.has_imported_targets = true;
        self.has_targets |= !errands.iter().any(|errand| errand.is_tidy);
    }
}

/// The names that the files read so far are seen to set.
#[derive(Default)]
pub(super) struct OwnNames {
    assigned: FxHashSet<Box<str>>,
    options: FxHashSet<Box<str>>,
    /// Those that it gives to `cmake_parse_arguments()`, and its own name.
    prefixes: FxHashSet<Box<str>>,
    /// What the cache of a configured build holds, but for the results of whole packages.
    cached: FxHashSet<Box<str>>,
}

/// What the code of others was asked to do.
pub(in crate::languages::cmake::eval) struct Errand {
    /// How the names of its own variables start, as [`squeezed`] gives it.
    stem: String,
    /// The words that it was given, which may name outputs or their prefix.
    names: Vec<String>,
    /// Whether it is a module of CMake's that is known to depend on little else.
    is_tidy: bool,
}

impl OwnNames {
    pub fn of(setup: &Setup) -> Self {
        let names = setup.entries.iter().map(|entry| entry.name.as_str());
        let cached = names.filter(|name| setup.build.is_some() && !name.ends_with("_FOUND"));
        Self { cached: cached.map(Box::from).collect(), ..Self::default() }
    }

    pub fn is_option(&self, name: &str) -> bool {
        self.options.contains(name)
    }

    fn is_assigned(&self, name: &str) -> bool {
        self.assigned.contains(name)
            || name.match_indices('_').any(|(end, _)| self.prefixes.contains(&name[..end]))
    }

    pub fn add_those_of(&mut self, file: &File<'_>) {
        for command in &file.commands {
            let word = |at: usize| file.literal(*file.arguments(command).get(at)?);
            let effect = command.builtin.is_empty().then(|| effect(&file.lower_name(command)));
            let (names, name) = match (command.builtin, effect.flatten()) {
                ("option", _) | (_, Some(Effect::DependentOption)) => (&mut self.options, word(0)),
                ("set" | "unset", _) => (&mut self.assigned, word(0)),
                ("cmake_parse_arguments", _) => {
                    (&mut self.prefixes, word(if word(0) == Some("PARSE_ARGV") { 2 } else { 0 }))
                }
                ("list" | "string", _) if matches!(word(0), Some("APPEND" | "PREPEND")) => {
                    (&mut self.assigned, word(1))
                }
                (_, Some(Effect::Check(at))) => (&mut self.assigned, word(at)),
                // The project's own wrapper of a check.
                ("", _) => {
                    let mut words = (0..file.arguments(command).len()).filter_map(word);
                    (&mut self.assigned, words.rfind(|word| word.starts_with("HAVE_")))
                }
                _ => continue,
            };
            name.into_iter().for_each(|name| add(names, name));
        }
    }
}

fn add(names: &mut FxHashSet<Box<str>>, name: &str) {
    if !names.contains(name) {
        names.insert(name.into());
    }
}

impl Configure<'_> {
    /// Notes a cache entry, and says whether it has a type if it exists.
    pub fn declare(&self, name: &str) -> bool {
        add(&mut self.own.borrow_mut().assigned, name);
        !self.untyped_entries.contains(name)
    }

    pub fn declare_option(&self, name: &str) {
        add(&mut self.own.borrow_mut().options, name);
    }

    pub fn declare_project(&self, name: &str) {
        for spelling in [name, &name.to_ascii_uppercase()] {
            add(&mut self.own.borrow_mut().prefixes, spelling);
        }
    }

    pub fn lose_track(&mut self) {
        self.unread.has_own_code = true;
    }
}

/// A name in lower case, without underscores and without a prefix that many share.
fn squeezed(name: &str) -> impl Iterator<Item = char> {
    let mut rest = name.trim_start_matches('_');
    for prefix in ["CMAKE_USE_", "CMAKE_HAVE_", "CMAKE_", "PC_", "LIB"] {
        let has_it =
            rest.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix));
        rest = if has_it { &rest[prefix.len()..] } else { rest };
    }
    rest.chars().filter(|letter| *letter != '_').map(|letter| letter.to_ascii_lowercase())
}

impl Errand {
    pub fn of_package(name: &str) -> Self {
        let whole: String = squeezed(name).collect();
        let letters: String = whole.chars().take_while(char::is_ascii_alphabetic).take(4).collect();
        let stem = if letters.len() < 2 { whole } else { letters };
        Self { stem, names: Vec::new(), is_tidy: false }
    }

    /// A package for which CMake's own `Find` module runs, if it has one.
    pub fn of_module(name: &str) -> Self {
        Self { is_tidy: is_tidy_package(name), ..Self::of_package(name) }
    }

    pub fn of_call(name: &str, words: &[Word<'_>]) -> Self {
        let names = words.iter().filter_map(Word::text).filter(|word| is_identifier(word));
        let family = name.trim_start_matches('_').split('_').next().unwrap_or(name);
        Self { names: names.take(64).map(str::to_owned).collect(), ..Self::of_package(family) }
    }

    fn is_given(&self, name: &str) -> bool {
        self.names.iter().any(|given| given == name)
    }

    /// Whether the name looks like one of its own, or starts with a word that it was given.
    fn is_akin(&self, name: &str) -> bool {
        let is_prefix = |given: &String| {
            name.as_bytes().get(given.len()) == Some(&b'_')
                && name[..given.len()].eq_ignore_ascii_case(given)
        };
        squeezed(name).take(self.stem.chars().count()).eq(self.stem.chars())
            || name.starts_with("CMAKE_") && squeezed(name).collect::<String>().contains(&self.stem)
            || self.names.iter().any(is_prefix)
    }
}

/// Such a word is most often the other side of a comparison.
fn is_plain_word(name: &str) -> bool {
    !name.contains('_') || !name.contains(|letter: char| letter.is_ascii_uppercase())
}

/// Whether the code of others may have changed a variable.
fn loss(errands: &[Rc<Errand>], own: &OwnNames, name: &str, value: &Value) -> Option<Loss> {
    if is_steady(name) || is_call_argument(name) {
        return None;
    }
    let is_unset = value.only() == Some(None);
    if errands.iter().any(|errand| errand.is_given(name)) {
        return Some(Loss::Likely);
    }
    if own.options.contains(name) || name.contains("_FIND_") || name.starts_with("FPHSA_") {
        return None;
    }
    // A command may add another project, which may choose this. A search does not.
    if name == "BUILD_SHARED_LIBS" && errands.iter().all(|errand| errand.names.is_empty()) {
        return None;
    }
    let is_word = is_plain_word(name);
    if errands.iter().any(|errand| errand.is_akin(name)) {
        return Some(Loss::Likely).filter(|_| {
            !is_word || !is_unset || name.bytes().all(|byte| !byte.is_ascii_lowercase())
        });
    }
    let is_shared = |start: &&str| {
        let own_start = name.trim_start_matches('_').get(..start.len());
        own_start.is_some_and(|own_start| own_start.eq_ignore_ascii_case(start))
    };
    // A package that made an entry would not hide it behind a variable.
    if is_unset && own.cached.contains(name)
        || errands.iter().any(|errand| errand.is_tidy) && !SHARED_STARTS.iter().any(is_shared)
    {
        return None;
    }
    let is_result = match value.only() {
        Some(Some(text)) => is_off(text) && name.ends_with("_FOUND"),
        _ => RESULT_ENDINGS.iter().any(|ending| name.ends_with(ending)),
    };
    let is_anyones = value.may_be_unset && value.texts.is_empty() && !own.is_assigned(name);
    (is_result || is_anyones && !is_word).then_some(Loss::Possible)
}

impl<'a> Evaluator<'a> {
    /// Runs the code of others, so that what cannot be followed in it is put down to its errand.
    pub(super) fn on_errand(
        &mut self,
        errand: Errand,
        run: impl FnOnce(&mut Self) -> bool,
    ) -> bool {
        self.configure().errands.push(errand.into());
        let goes_on = run(self);
        self.configure().errands.pop();
        goes_on
    }

    /// Keeps a module of others from spending the budget of the whole project. One that spends
    /// its own share counts as unread.
    pub(super) fn within_budget_for(
        &mut self,
        caller: Unit<'a>,
        run: impl FnOnce(&mut Self) -> bool,
    ) -> bool {
        if !caller.is_own || self.unit.is_own {
            return run(self);
        }
        let spare = self.steps_left.saturating_sub(limits::PACKAGE_STEPS);
        self.steps_left -= spare;
        let (mark, depth) = (self.store.mark(), self.guards.depth());
        let goes_on = run(self);
        let is_cut_short = self.steps_left == 0;
        self.steps_left += spare;
        if is_cut_short {
            self.store.roll_back(&mark);
            self.guards.truncate(depth);
        }
        self.store.release(mark);
        if is_cut_short {
            self.run_unread_package(None);
        }
        goes_on || is_cut_short
    }

    pub(in crate::languages::cmake::eval) fn run_unread_package(&mut self, errand: Option<Errand>) {
        let project = self.configure();
        project.unread.has_packages = true;
        let errands: Vec<_> = project.errands.iter().cloned().chain(errand.map(Rc::new)).collect();
        project.unread.allow_for_targets(&errands);
        let (own, is_configured) = (project.own.clone(), project.setup.build.is_some());
        let filter: Filter = Rc::new(move |name, value| loss(&errands, &own.borrow(), name, value));
        self.store.blame = None;
        // In a configured build, what it writes to the cache is there already.
        if !is_configured {
            self.forget_some(Scope::Cache, filter.clone());
        }
        self.forget_some(self.store.local(), filter);
        self.forget_captures();
    }

    pub(super) fn forget_some(&mut self, scope: Scope, filter: Filter) {
        if self.steps_left == 0 {
            return self.store.forget_everything(self.here);
        }
        self.spend(2 * self.store.names().len());
        self.store.forget_some(scope, self.here, filter);
    }

    pub(super) fn forget_matching(
        &mut self,
        scope: Scope,
        matches: impl Fn(&str) -> bool + 'static,
    ) {
        self.forget_some(scope, Rc::new(move |name, _| matches(name).then_some(Loss::Likely)));
    }

    pub(in crate::languages::cmake::eval) fn forget_prefixed(&mut self, prefix: &str) {
        self.forget_between(prefix, "", Reach::Local);
    }

    /// Allows for a command that writes some variable of this scope.
    pub(in crate::languages::cmake::eval) fn forget_any_variable(&mut self) {
        match self.project {
            Some(_) => self.forget_between("", "", Reach::Local),
            None => self.store.forget_everything(self.here),
        }
    }

    /// Forgets the variables whose names start and end so.
    pub(super) fn forget_between(&mut self, start: &str, end: &str, reach: Reach) {
        if start.is_empty() && end.is_empty() && !self.unit.is_own {
            return self.run_unread_package(None);
        }
        let other = match reach {
            Reach::Local => None,
            Reach::Parent => self.store.parent(),
            Reach::Cache => Some(Scope::Cache),
        };
        let (scopes, start) = match start.strip_prefix("ENV{") {
            Some(_) => ([Some(Scope::Environment), None], ""),
            None => ([other, Some(self.store.local())], start),
        };
        let end = end.trim_end_matches('}');
        for scope in scopes.into_iter().flatten() {
            let (start, end) = (start.to_owned(), end.to_owned());
            self.forget_matching(scope, move |name| {
                name.starts_with(&start) && name.ends_with(&end) && !is_steady(name)
            });
        }
    }

    /// Allows for a cache entry that is made, under a name that is not known, if there is none.
    pub(super) fn forget_new_entry(&mut self, name: &Value, prefix: &str) {
        let (start, end) = name.ends.as_deref().cloned().unwrap_or_default();
        let (start, is_hinted) = (format!("{prefix}{start}"), start.len() + end.len() > 0);
        let own = self.configure().own.clone();
        let filter = move |name: &str, value: &Value| {
            let fits = name.starts_with(&start) && name.ends_with(&end) && !is_steady(name);
            let is_likely = is_hinted || !own.borrow().is_option(name) && !is_plain_word(name);
            (fits && is_likely && value.may_be_unset).then_some(Loss::Possible)
        };
        self.forget_some(Scope::Cache, Rc::new(filter));
    }

    /// Forgets the outputs whose names are not known.
    pub(in crate::languages::cmake::eval) fn forget_computed_outputs(
        &mut self,
        builtin: &str,
        all: &[Output],
        words: &[Word<'a>],
    ) {
        let only_creates = matches!(builtin, "set" | "option" | "find_file")
            && !["FORCE", "INTERNAL", "NO_CACHE"].iter().any(|keyword| has_keyword(words, keyword));
        for output in all {
            match *output {
                Output::Argument(index, Reach::Cache)
                    if let Word::One(name) | Word::Many(name) = &words[index]
                        && only_creates
                        && name.may_be_other =>
                {
                    self.forget_new_entry(name, "")
                }
                Output::Argument(index, reach) if words[index].text().is_none() => {
                    self.forget_named_reaching(&words[index], reach)
                }
                Output::Prefix(index) => {
                    self.forget_prefixed(words.get(index).and_then(Word::text).unwrap_or_default())
                }
                Output::Unnamed => self.forget_any_variable(),
                _ => {}
            }
        }
    }

    pub(super) fn forget_named(&mut self, name: &Word<'a>) {
        self.forget_named_reaching(name, Reach::Local);
    }

    pub(super) fn forget_named_reaching(&mut self, name: &Word<'a>, reach: Reach) {
        match name {
            Word::Known(name) => self.forget_reaching(name, reach, Origin::Plain),
            Word::One(value) | Word::Many(value) if value.may_be_other => {
                let (start, end) = value.ends.as_deref().cloned().unwrap_or_default();
                self.forget_between(&start, &end, reach);
            }
            Word::One(value) | Word::Many(value) => {
                let names = value.texts.iter().flat_map(|known| known.text.split(';'));
                names.for_each(|name| self.forget_reaching(name, reach, Origin::Plain));
            }
        }
    }
}
