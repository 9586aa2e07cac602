//! `include()` and `add_subdirectory()`: finding, reading and running the files of a project.

use std::path::{Path, PathBuf};

use super::{after, has_keyword, known_or_not};
use crate::languages::cmake::builtins::module_commands::module;
use crate::languages::cmake::builtins::text::{NEW_BUILD_FOLDER, split_arguments};
use crate::languages::cmake::eval::expand::{Word, each_variant};
use crate::languages::cmake::eval::flow::Exit;
use crate::languages::cmake::eval::store::Scope;
use crate::languages::cmake::eval::unit::Unit;
use crate::languages::cmake::eval::value::{Origin, Value};
use crate::languages::cmake::eval::{Evaluator, LISTS_FILE};
use crate::languages::cmake::syntax::{Command, Statement, parse};
use crate::project::normalize;
use crate::text::limits;
use crate::text::source::Source;

/// Only this many folders are remembered for a module path that is lost.
const MOST_MODULE_FOLDERS: usize = 64;

#[derive(Clone)]
pub(super) struct Directory {
    pub source: PathBuf,
    pub binary: Option<String>,
}

/// Where a module was found.
#[derive(PartialEq)]
pub(super) enum Found {
    /// On the project's module path.
    At(PathBuf),
    /// Not there, so it is CMake's or another package's.
    Elsewhere,
    /// It may be on a part of the module path that is not known.
    Unsure,
}

/// A path as CMake writes it.
pub(super) fn spelt(path: &Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

impl<'a> Evaluator<'a> {
    /// Reads and parses a file, once.
    pub(super) fn load(&mut self, path: &Path) -> Option<Unit<'a>> {
        if let Some(known) = self.configure().units.get(path) {
            return *known;
        }
        let real = self.script.project.files.real(path);
        let known = self.configure().units.get(&real).copied();
        let unit = known.unwrap_or_else(|| self.read_unit(&real));
        self.configure().units.extend([(real, unit), (path.to_path_buf(), unit)]);
        unit
    }

    fn read_unit(&mut self, real: &Path) -> Option<Unit<'a>> {
        let (library, script) = (self.configure().library, self.script);
        let source = match script.path == Some(real) {
            true => script.source,
            false => library.sources.alloc(script.project.files.read(real)?),
        };
        let mut unit = self.parse_unit(source)?;
        unit.path = Some(library.paths.alloc(real.into()));
        self.configure().own.borrow_mut().add_those_of(&unit.tree.file);
        unit.is_own = self.is_own_file(real);
        if unit.is_own {
            self.steps_left += limits::project_steps_for(source.text.len());
            if let Some(last) = self.facts.units.last() {
                unit.offset = last.offset + last.source.text.len() + 1;
                unit.first_command = last.first_command + last.tree.file.commands.len();
            }
            self.facts.units.push(unit);
        }
        Some(unit)
    }

    /// A unit that is no file of the project. `None` if it has a syntax error.
    pub(super) fn parse_unit(&mut self, source: &'a Source) -> Option<Unit<'a>> {
        let tree = parse(&source.text).ok().filter(|tree| tree.file.errors.is_empty())?;
        let tree = self.configure().library.trees.alloc(tree);
        Some(Unit { source, tree, path: None, offset: 0, first_command: 0, is_own: false })
    }

    fn is_own_file(&mut self, real: &Path) -> bool {
        struct Real(PathBuf);
        let (setup, project) = (self.setup(), self.script.project);
        let holds_it = |folder: &Path| {
            real.starts_with(&project.fact(folder, || Real(project.files.real(folder))).0)
        };
        let is_cmakes = setup.build.as_ref().is_some_and(|build| {
            build.modules.iter().chain([&build.platform_files]).any(|folder| holds_it(folder))
        });
        let is_asked_for_by_own_code = self.configure().errands.is_empty();
        !is_cmakes && (is_asked_for_by_own_code || holds_it(setup.source()))
    }

    pub(super) fn directory(&mut self) -> Directory {
        let top = self.setup().source();
        let current = self.configure().directories.last().cloned();
        current.unwrap_or(Directory { source: top.into(), binary: None })
    }

    pub(super) fn in_source(&mut self, path: &str) -> PathBuf {
        normalize(&self.directory().source.join(path))
    }

    /// Runs a file in the present scope. One that cannot be read may do anything.
    pub(super) fn run_listing(&mut self, path: &Path, has_policy_scope: bool) -> bool {
        let unit = (self.steps_left > 0).then(|| self.load(path)).flatten();
        self.run_unit(unit, path, has_policy_scope)
    }

    fn run_unit(&mut self, unit: Option<Unit<'a>>, path: &Path, has_policy_scope: bool) -> bool {
        let has_room =
            self.depth < limits::NESTING && self.configure().loading_depth < limits::INCLUDE_DEPTH;
        let Some(unit) = unit.filter(|_| has_room) else {
            self.run_unknown_code();
            return true;
        };
        let (here, policies) = (self.here, self.store.ambient.policies.clone());
        let names = ["CMAKE_CURRENT_LIST_FILE", "CMAKE_CURRENT_LIST_DIR", "CMAKE_PARENT_LIST_FILE"];
        let saved = names.map(|name| self.store.get(name, self.store.local()));
        self.store.set_local(names[0], known_or_not(Some(&spelt(path))));
        self.store.set_local(names[1], known_or_not(path.parent().map(spelt).as_deref()));
        self.store.set_local(names[2], Value::unknown(Origin::Plain, None));
        let (caller, substitution) = (self.switch_to(unit), self.substitution.take());
        self.configure().loading_depth += 1;
        self.spend(8);
        let goes_on = self.within_budget_for(caller, |this| {
            this.catching(Exit::Return, |this| this.run(&unit.tree.body))
        });
        self.configure().loading_depth -= 1;
        self.switch_to(caller);
        (self.substitution, self.here, self.store.blame) = (substitution, here, None);
        names.into_iter().zip(saved).for_each(|(name, value)| self.store.set_local(name, value));
        if has_policy_scope {
            self.store.ambient.policies = policies;
        }
        goes_on
    }

    pub(super) fn run_directory(&mut self, directory: Directory, lists: &Path) -> bool {
        self.state("CMAKE_CURRENT_SOURCE_DIR", Some(&spelt(&directory.source)));
        self.store.set_local("CMAKE_CURRENT_BINARY_DIR", known_or_not(directory.binary.as_deref()));
        self.configure().directories.push(directory);
        if self.configure().directories.len() == 1 && !self.has_project_command(lists) {
            self.start_project(&[Word::Known("Project".into())]);
        }
        let goes_on = self.run_listing(lists, true);
        self.configure().directories.pop();
        goes_on
    }

    fn has_project_command(&mut self, lists: &Path) -> bool {
        let commands = self.load(lists).map_or(&[][..], |unit| &unit.tree.file.commands);
        commands.iter().any(|command| command.builtin == "project")
    }

    pub(super) fn add_subdirectory(&mut self, words: &[Word<'a>]) -> bool {
        self.for_each_text(words.first(), |this, name| {
            let (parent, source) = (this.directory(), this.in_source(name));
            let is_option =
                |word: &&Word<'_>| matches!(word.text(), Some("EXCLUDE_FROM_ALL" | "SYSTEM"));
            let below = match words.get(1).filter(|word| !is_option(word)) {
                Some(binary) => binary.text().map(Path::new),
                None => source.strip_prefix(&parent.source).ok(),
            };
            let binary =
                parent.binary.zip(below).map(|(binary, below)| Path::new(&binary).join(below));
            // Nothing is known of the folders around a new build folder.
            let binary = binary
                .filter(|path| !(path.starts_with(NEW_BUILD_FOLDER) && spelt(path).contains("..")));
            let (lists, binary) =
                (source.join(LISTS_FILE), binary.map(|path| spelt(&normalize(&path))));
            this.in_new_scope(|this| this.run_directory(Directory { source, binary }, &lists))
        })
    }

    /// Runs something for each text that a word may have.
    fn for_each_text(
        &mut self,
        word: Option<&Word<'a>>,
        run: impl Fn(&mut Self, &str) -> bool,
    ) -> bool {
        let mut texts = Vec::new();
        let is_complete = word.is_some_and(|word| {
            each_variant(std::slice::from_ref(word), |items| match items {
                [text] => texts.push(Some(text.to_string())),
                _ => texts.push(None),
            })
        });
        texts.extend((!is_complete).then_some(None));
        self.either(&texts, |this, text| match text {
            Some(text) => run(this, text),
            None => {
                this.run_unknown_code();
                true
            }
        })
    }

    pub(super) fn include_in_project(&mut self, command: &Command) -> bool {
        let mut words = self.words(command);
        // Such a path is CMake's own, wherever CMake is.
        let written = self.file.arguments(command).first().map(|&first| self.file.content(first));
        let module = written.and_then(|path| path.strip_prefix("${CMAKE_ROOT}/Modules/"));
        let module =
            module.and_then(|name| name.strip_suffix(".cmake")).filter(|name| !name.contains('$'));
        let options = words.split_off(words.len().min(1));
        let has_policy_scope = !has_keyword(&options, "NO_POLICY_SCOPE");
        let is_optional = has_keyword(&options, "OPTIONAL");
        let goes_on = match module {
            Some(name) => self.include_cmakes_module(name),
            None => self.for_each_text(words.first(), |this, name| {
                this.include_named(name, is_optional, has_policy_scope)
            }),
        };
        after(&options, "RESULT_VARIABLE").into_iter().for_each(|name| self.forget_named(name));
        goes_on
    }

    pub(super) fn include_named(
        &mut self,
        name: &str,
        is_optional: bool,
        has_policy_scope: bool,
    ) -> bool {
        let path = self.in_source(name);
        if Path::new(name).is_absolute() || name.ends_with(".cmake") {
            return self.include_file(&path, is_optional, has_policy_scope);
        }
        let ways = self.find_module(&format!("{name}.cmake"));
        self.either(&ways, |this, found| match found {
            Found::At(module) => this.include_file(module, is_optional, has_policy_scope),
            _ if name.is_empty() => true,
            _ if this.is_file(&path) => this.include_file(&path, is_optional, has_policy_scope),
            Found::Unsure if !this.is_known_module(name) => {
                this.run_unknown_code();
                true
            }
            _ => this.include_cmakes_module(name),
        })
    }

    fn include_file(&mut self, path: &Path, is_optional: bool, has_policy_scope: bool) -> bool {
        if let Some(module) = self.installed_module_at(path) {
            return self.include_cmakes_module(&module);
        }
        if is_optional && self.file_exists(path) == Some(false) {
            return true;
        }
        if !self.is_as_on_disk(path) {
            let unit = self.written_unit(path);
            return self.run_unit(unit, path, has_policy_scope);
        }
        self.run_listing(path, has_policy_scope)
    }

    /// The code that a command would run, as far as that shows without running it.
    pub(in crate::languages::cmake::eval) fn code_behind(
        &mut self,
        command: &Command,
    ) -> Option<(Unit<'a>, &'a [Statement])> {
        if command.builtin.is_empty() {
            let definition = self.only_definition(&self.file.lower_name(command))?;
            return Some((definition.unit, &definition.block.first.body));
        }
        let is_load = matches!(command.builtin, "add_subdirectory" | "include" | "find_package");
        let words = is_load.then(|| self.words(command))?;
        let name = words.first()?.text()?;
        let beside = self.unit.path?.parent()?;
        let module = if command.builtin == "include" {
            format!("{name}.cmake")
        } else {
            format!("Find{name}.cmake")
        };
        let path = match (command.builtin, self.find_module(&module).into_iter().next()) {
            ("add_subdirectory", _) => beside.join(name).join(LISTS_FILE),
            (_, Some(Found::At(path))) => path,
            _ => beside.join(name),
        };
        let unit = self.load(&normalize(&path))?;
        Some((unit, &unit.tree.body))
    }

    pub(super) fn is_file(&self, path: &Path) -> bool {
        let files = &self.script.project.files;
        files.exists(path) && !files.is_folder(path)
    }

    /// The name of the module, if the path is that of one of CMake's.
    fn installed_module_at(&mut self, path: &Path) -> Option<String> {
        let below = path.strip_prefix(self.setup().build.as_ref()?.modules.as_ref()?).ok()?;
        spelt(below).strip_suffix(".cmake").map(str::to_owned)
    }

    pub(super) fn installed_module(&mut self, file_name: &str) -> Option<PathBuf> {
        let path = self.setup().build.as_ref()?.modules.as_ref()?.join(file_name);
        self.is_file(&path).then_some(path)
    }

    /// Each place where a module may be found, by the values that the module path may have.
    pub(super) fn find_module(&mut self, file_name: &str) -> Vec<Found> {
        // CMake's own modules prefer each other.
        let running = self.unit.path.filter(|_| !self.unit.is_own);
        if running.is_some_and(|path| self.installed_module_at(path).is_some())
            && self.installed_module(file_name).is_some()
        {
            return vec![Found::Elsewhere];
        }
        let module_path = self.store.read("CMAKE_MODULE_PATH");
        let mut ways = Vec::new();
        if module_path.may_be_other {
            let paths: Vec<_> =
                self.configure().module_folders.iter().map(|it| it.join(file_name)).collect();
            self.spend(4 * paths.len());
            ways.extend(paths.into_iter().filter(|path| self.is_file(path)).map(Found::At));
            // The project's own may not be on the path, and CMake's then stands in.
            let name = file_name.trim_end_matches(".cmake");
            let is_cmakes = module(name).is_some() || self.installed_module(file_name).is_some();
            ways.extend((ways.is_empty() || is_cmakes).then_some(Found::Unsure));
            return ways;
        }
        for list in module_path.cases() {
            let folders = split_arguments(list.unwrap_or_default());
            let paths: Vec<_> =
                folders.map(|folder| self.in_source(&folder).join(file_name)).collect();
            self.spend(4 * paths.len());
            let found = paths
                .into_iter()
                .find(|path| self.is_file(path))
                .map_or(Found::Elsewhere, Found::At);
            if !ways.contains(&found) {
                ways.push(found);
            }
        }
        ways
    }

    pub(super) fn note_module_folders(&mut self, builtin: &str, words: &[Word<'a>]) {
        let Some([name, rest @ ..]) = words.get(usize::from(builtin == "list")..) else { return };
        if name.text() != Some("CMAKE_MODULE_PATH") {
            return;
        }
        for word in rest {
            // The known start of a list holds whole items up to its last semicolon.
            let start = match word {
                Word::Known(text) => Some(&**text),
                Word::One(value) | Word::Many(value) => {
                    value.ends.as_ref().and_then(|ends| Some(ends.0.rsplit_once(';')?.0))
                }
            };
            for folder in split_arguments(start.unwrap_or_default()) {
                let (folder, known) =
                    (self.in_source(&folder), &mut self.configure().module_folders);
                if known.len() < MOST_MODULE_FOLDERS && !known.contains(&folder) {
                    known.push(folder);
                }
            }
        }
    }

    pub(super) fn include_guard(&mut self, words: &[Word<'a>]) -> bool {
        let file = self.text_of("CMAKE_CURRENT_LIST_FILE").unwrap_or_default();
        let name = format!("\0{file}");
        let (scope, folder) = match words.first().and_then(Word::text) {
            None => (self.store.local(), String::new()),
            Some("GLOBAL") => (Scope::Marks, String::new()),
            Some(_) => (Scope::Marks, spelt(&self.directory().source)),
        };
        let mark = self.store.get(&name, scope);
        let ways = match self.is_seen_here(&mark) {
            Some(is_seen) => &[is_seen][..],
            None => &[true, false],
        };
        self.either(ways, |this, is_seen| {
            if *is_seen {
                return this.jump(Exit::Return);
            }
            this.store.set(&name, scope, Value::exactly(Some(&folder), None));
            true
        })
    }

    /// Whether a mark was made for all, or in a folder that is running.
    pub(super) fn is_seen_here(&mut self, mark: &Value) -> Option<bool> {
        let running = &self.configure().directories;
        let is_seen = |folder: &str| {
            folder.is_empty()
                || running.iter().any(|directory| directory.source == Path::new(folder))
        };
        let mut answers = mark.cases().map(|folder| folder.is_some_and(is_seen));
        answers.next().filter(|first| !mark.may_be_other && answers.all(|other| other == *first))
    }
}
