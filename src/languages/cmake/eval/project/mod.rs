//! Configures a whole project, as far as that can be done without running anything.
//!
//! The run starts at the top-level script and follows the project's files, functions and macros.
//! What it does not read, such as a package, is allowed for in `unread`.

mod commands;
mod files;
mod languages;
mod load;
mod modules;
mod packages;
mod unread;
mod written;

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use typed_arena::Arena;

use self::load::Directory;
use self::unread::{Errand, OwnNames};
use super::definitions::Definition;
use super::expand::{Word, braced};
use super::facts::Facts;
use super::store::{Scope, Start, Store};
use super::unit::Unit;
use super::value::{Origin, Possibilities, Value};
use super::{Evaluator, Purpose};
use crate::frontend::Script;
use crate::frontend::settings::Version;
use crate::frontend::world::Platform;
use crate::languages::cmake::builtins::policy::{
    self, Change, Policies, Policy, Status, introduced,
};
use crate::languages::cmake::syntax::{Command, Tree, parse};
use crate::logic::{Guards, Symbol};
use crate::text::limits;
use crate::text::source::Source;

pub(in crate::languages::cmake) use self::unread::Unread;

/// What a configure starts from.
#[derive(Default)]
pub(in crate::languages::cmake) struct Setup {
    /// The top-level script.
    pub top: PathBuf,
    pub binary: Option<String>,
    pub platform: Option<Platform>,
    /// The cache before the run. A later entry replaces an earlier one.
    pub entries: Vec<Entry>,
    pub build: Option<Build>,
}

pub(in crate::languages::cmake) struct Entry {
    pub name: String,
    /// `None` when it is not known.
    pub text: Option<String>,
    /// Whether a script has declared it. Until then, declaring it may change it.
    pub has_type: bool,
    /// Where it comes from, for `--why`.
    pub source: String,
}

/// What an earlier configure has left beside its cache.
pub(in crate::languages::cmake) struct Build {
    /// The folder of `CMakeSystem.cmake` and the compilers' files.
    pub platform_files: PathBuf,
    /// CMake's own modules, if they are on this machine.
    pub modules: Option<PathBuf>,
    pub version: String,
    pub host: Option<String>,
}

impl Setup {
    pub fn source(&self) -> &Path {
        self.top.parent().unwrap_or(&self.top)
    }

    pub fn entry(&self, name: &str) -> Option<&str> {
        self.entries.iter().rfind(|entry| entry.name == name)?.text.as_deref()
    }
}

/// Keeps the files of a run for as long as its facts point into them.
#[derive(Default)]
pub(in crate::languages::cmake) struct Library<'a> {
    sources: Arena<Source>,
    paths: Arena<PathBuf>,
    trees: Arena<Tree<'a>>,
}

/// The state of a configure beside its variables.
pub(super) struct Configure<'a> {
    setup: &'a Setup,
    library: &'a Library<'a>,
    pub version: Option<Version>,
    /// The symbol of `CMAKE_VERSION`, when that is not known.
    version_symbol: Option<Symbol>,
    /// By the path as a script spells it, and by the real one.
    units: FxHashMap<PathBuf, Option<Unit<'a>>>,
    /// The running folders, innermost last.
    directories: Vec<Directory>,
    loading_depth: usize,
    /// Every folder that has been on `CMAKE_MODULE_PATH`, for when its value is lost.
    module_folders: Vec<PathBuf>,
    /// `Scope::Commands` holds indexes into these.
    definitions: Vec<Definition<'a>>,
    overridden_builtins: Vec<&'static str>,
    own: Rc<RefCell<OwnNames>>,
    untyped_entries: FxHashSet<&'a str>,
    /// What the running code of others was asked to do, innermost last.
    errands: Vec<Rc<Errand>>,
    unread: Unread,
    /// The paths that the configure changes, and how often it has written each anew.
    touched: FxHashMap<PathBuf, usize>,
    has_run_programs: bool,
}

/// Evaluates a project. The script is one of its files, whose text in hand replaces that on disk.
pub(in crate::languages::cmake) fn configure<'a>(
    script: Script<'a>,
    setup: &'a Setup,
    library: &'a Library<'a>,
    why: Option<&str>,
) -> Option<Facts<'a>> {
    let nothing = library.trees.alloc(parse("").ok()?);
    let mut evaluator = Evaluator::new(script, nothing, Purpose::Fold(Policies::UNSET));
    evaluator.facts.units.clear();
    (evaluator.is_closed, evaluator.has_policy_defaults) = (true, false);
    evaluator.tracked_captures = u16::MAX;
    evaluator.steps_left = limits::PROJECT_STEPS;
    evaluator.project = Some(Configure::new(setup, library));
    evaluator.load(&setup.top)?;
    // A fresh folder is configured again at each change, and a verdict has to hold then too.
    if evaluator.run_configure(Vec::new(), why) && setup.build.is_none() {
        evaluator.run_configure(evaluator.store.cache_entries(), None);
    }
    evaluator.facts.unread = evaluator.project.take()?.unread;
    evaluator.run_definitions_alone();
    Some(evaluator.facts)
}

impl<'a> Configure<'a> {
    fn new(setup: &'a Setup, library: &'a Library<'a>) -> Self {
        let version = setup.build.as_ref().map(|build| build.version.as_str());
        let version = version.or(setup.entry("CMAKE_VERSION"));
        let untyped = setup.entries.iter().filter(|entry| !entry.has_type);
        Self {
            setup,
            library,
            version: version.and_then(|text| Version::parse(text.split('-').next()?)),
            version_symbol: None,
            units: FxHashMap::default(),
            directories: Vec::new(),
            loading_depth: 0,
            module_folders: Vec::new(),
            definitions: Vec::new(),
            overridden_builtins: Vec::new(),
            own: Rc::new(OwnNames::of(setup).into()),
            untyped_entries: untyped.map(|entry| entry.name.as_str()).collect(),
            errands: Vec::new(),
            unread: Unread::default(),
            touched: FxHashMap::default(),
            has_run_programs: false,
        }
    }
}

impl<'a> Evaluator<'a> {
    /// The state of the configure. The methods of this folder run only while there is one.
    fn configure(&mut self) -> &mut Configure<'a> {
        self.project.as_mut().expect("a project is being configured")
    }

    fn setup(&mut self) -> &'a Setup {
        self.configure().setup
    }

    /// Runs the top-level script with what an earlier run has cached, and says whether it ends.
    fn run_configure(&mut self, cached: Vec<(Rc<str>, Value)>, why: Option<&str>) -> bool {
        (self.store, self.guards) =
            (Store::new(Start::Project, Policies::UNSET), Guards::default());
        self.trail = None;
        let unread = &mut self.configure().unread;
        (unread.has_targets, unread.has_imported_targets) = (false, false);
        why.into_iter().for_each(|name| self.follow_variable(name));
        cached.into_iter().for_each(|(name, value)| self.store.set(&name, Scope::Cache, value));
        let setup = self.setup();
        for Entry { name, text, .. } in &setup.entries {
            let value = known_or_not(text.as_deref());
            if let Some(name) = braced(name, "ENV") {
                self.store.set(name, Scope::Environment, value);
                continue;
            }
            self.configure().declare(name);
            self.store.set(name, Scope::Cache, value);
            self.store.set_local(name, Value::exactly(None, None));
        }
        self.describe_cmake();
        let directory = Directory { source: setup.source().into(), binary: setup.binary.clone() };
        self.state("CMAKE_SOURCE_DIR", Some(&load::spelt(setup.source())));
        self.store.set_local("CMAKE_BINARY_DIR", known_or_not(setup.binary.as_deref()));
        self.run_directory(directory, &setup.top)
    }

    /// Sets a variable as CMake itself does. What the user has said with `-D` stands.
    fn state(&mut self, name: &str, text: Option<&str>) {
        self.state_value(name, Value::exactly(text, None));
    }

    fn state_value(&mut self, name: &str, value: Value) {
        if !self.script.settings.defines.iter().any(|(given, _)| given == name) {
            self.store.set_local(name, value);
        }
    }

    fn any_of(&self, texts: &[&str]) -> Value {
        let mut value = Possibilities::none(Some(self.here));
        texts.iter().for_each(|text| value.add(Some(text)));
        value.into()
    }

    /// Runs a command that means more in a project than in a lone file. `None` leaves it to the
    /// rest of the evaluator.
    pub(super) fn run_in_project(&mut self, command: &'a Command) -> Option<bool> {
        if self.configure().overridden_builtins.contains(&command.builtin) {
            self.run_unknown_code();
            return Some(true);
        }
        let run = match command.builtin {
            "" => return Some(self.call_in_project(command)),
            "include" => return Some(self.include_in_project(command)),
            "set"
            | "list"
            | "file"
            | "get_filename_component"
            | "get_property"
            | "get_directory_property"
            | "get_cmake_property" => {
                let words = self.words(command);
                if !self.compute_in_project(command.builtin, &words) {
                    self.run_builtin(command, &words);
                }
                self.note_module_folders(command.builtin, &words);
                return Some(true);
            }
            "add_subdirectory" => Self::add_subdirectory,
            "include_guard" => Self::include_guard,
            "find_package" => Self::find_package,
            "project" => Self::start_project,
            "enable_language" => Self::enable_languages_in_project,
            "find_file" | "find_library" | "find_path" | "find_program" => Self::find_file,
            "add_library" | "add_executable" | "add_custom_target" => Self::add_target,
            "mark_as_advanced" => Self::mark_as_advanced,
            "configure_file" => Self::configure_file,
            "cmake_minimum_required" | "cmake_policy" => Self::set_policies,
            "execute_process" | "exec_program" => {
                self.configure().has_run_programs = true;
                return None;
            }
            "cmake_language" => Self::run_cmake_language,
            _ => return None,
        };
        let words = self.words(command);
        Some(run(self, &words))
    }

    fn set_policies(&mut self, words: &[Word<'a>]) -> bool {
        if let Some(["GET", policy, output, rest @ ..]) = texts(words).as_deref() {
            // CMake's own modules add a word, to ask for their caller's.
            let number = policy::number(policy).filter(|_| rest.is_empty());
            let cases: &[&str] = match number.map(|it| self.policies().status_by_number(it)) {
                Some(Status::New) => &["NEW"],
                Some(Status::Unset | Status::Old) => &["", "OLD"],
                _ => &["", "OLD", "NEW"],
            };
            self.store.set_local(output, self.any_of(cases));
            return true;
        }
        let mut change = Change::read(&words.iter().map(Word::text).collect::<Vec<_>>());
        if let Some(Change::Versions(minimum, maximum)) = &mut change {
            let floor = self.store.read("CMAKE_POLICY_VERSION_MINIMUM");
            let floor = floor.only().flatten().and_then(Version::parse);
            let floor = floor.filter(|_| self.is_at_least(Version(4, 0)) != Some(false));
            *maximum = floor.map_or(*maximum, |floor| floor.max(*maximum));
            if let Some(running) = self.configure().version {
                *maximum = running.min(*maximum);
                *minimum = *maximum;
            }
        }
        match change {
            Some(change) => self.store.ambient.policies.apply(change),
            None => self.forget_outputs("cmake_policy", words),
        }
        if let Some(Change::Versions(..)) = change {
            self.forget("CMAKE_MINIMUM_REQUIRED_VERSION", Origin::Plain);
            Policy::numbers().for_each(|number| self.apply_policy_default(number));
        }
        true
    }

    fn apply_policy_default(&mut self, number: u32) {
        if self.policies().status_by_number(number) != Status::Unset {
            return;
        }
        let default = self.store.read(&format!("CMAKE_POLICY_DEFAULT_CMP{number:04}"));
        let is_known_here = introduced(number).and_then(|version| self.is_at_least(version));
        let status = match (default.only(), is_known_here) {
            (Some(None | Some("" | "OLD")), _) | (_, Some(false)) => return,
            (Some(Some("NEW")), Some(true)) => Status::New,
            _ => Status::Unknown,
        };
        self.store.ambient.policies.apply(Change::Set(number, status));
    }
}

fn known_or_not(text: Option<&str>) -> Value {
    text.map_or_else(
        || Value::some_text(Origin::Plain, None),
        |text| Value::exactly(Some(text), None),
    )
}

fn texts<'w>(words: &'w [Word<'_>]) -> Option<Vec<&'w str>> {
    words.iter().map(Word::text).collect()
}

fn has_keyword(words: &[Word<'_>], keyword: &str) -> bool {
    words.iter().any(|word| word.text() == Some(keyword))
}

/// The word after a keyword.
fn after<'w, 'a>(words: &'w [Word<'a>], keyword: &str) -> Option<&'w Word<'a>> {
    words.get(words.iter().position(|word| word.text() == Some(keyword))? + 1)
}
