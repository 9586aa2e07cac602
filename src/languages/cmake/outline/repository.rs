//! The questions that need the whole repository. A rule asks them last, when it would otherwise
//! report.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Surroundings;
use super::effects::{Effects, Name};
use super::loaders::Loaders;
use super::loaders::reach_at;
use super::names::Use;
use super::outliner::CMakeOutliner;
use super::reach::{LISTS_FILE, outline_at};
use crate::languages::cmake::builtins::modules::makes_request;
use crate::languages::cmake::builtins::outputs::Reach;
use crate::languages::cmake::builtins::policy::Policies;
use crate::languages::cmake::syntax::{File, lex};
use crate::project::model::Model;
use crate::project::outline::Role;
use crate::project::typos::Proofreader;

/// A name that more scripts than this have is no slip of one of them.
const MOST_COPIES: usize = 8;

/// How many commands one question follows into other files.
const MOST_COMMANDS: usize = 64;

/// The scripts that write a name, or pass it on.
struct Writers(Vec<PathBuf>);

impl<'a> Surroundings<'a> {
    pub fn model(&self) -> Option<&Model<'a>> {
        self.model.get_or_init(|| self.script.model(&CMakeOutliner)).as_ref()
    }

    pub fn proofreader(&self) -> &Proofreader<'a> {
        let new = || Proofreader::new(self.file.text, self.model().cloned(), self.has_branches);
        self.proofreader.get_or_init(new)
    }

    /// The policies of the files that most likely load this one.
    pub fn policies_of_loaders(&self) -> Option<Policies> {
        Loaders::of(self.script.project, self.script.path?).likely_policies
    }

    /// Whether a script may give this find module a request such as `REQUIRED`; `None` where no
    /// script is seen to call it.
    pub fn is_requested(&self, request: &str) -> Option<bool> {
        let (package, mut answer) = (self.found_package()?, None);
        for text in self.model()?.texts_with(package) {
            let file = lex(&text);
            for command in &file.commands {
                let mut words = file.arguments(command).iter().map(|&word| file.content(word));
                let is_call = command.builtin == "find_package"
                    || command.builtin.is_empty() && file.lower_name(command).contains("find");
                if is_call && words.any(|word| word == package) {
                    // A command of the project's own may add what is not written.
                    let asks = command.builtin.is_empty() && request != "QUIETLY"
                        || words.any(|word| makes_request(word, request));
                    answer = Some(asks || answer == Some(true));
                }
            }
        }
        answer
    }

    /// Whether a find module of the repository gives the package to the standard handler, which sets
    /// its `_FOUND` in upper case too.
    pub fn has_standard_module(&self, package: &str) -> bool {
        let is_handled = |file: &File<'_>| {
            file.commands.iter().any(|it| {
                it.builtin.is_empty()
                    && file.lower_name(it) == "find_package_handle_standard_args"
                    && file.arguments(it).first().is_some_and(|&it| file.content(it) == package)
            })
        };
        let module = format!("Find{package}.cmake");
        let mut scripts = self.model().into_iter().flat_map(|model| model.scripts_with(package));
        scripts.any(|path| path.ends_with(&module) && self.script_has(path, is_handled))
    }

    /// Whether a script has `add_subdirectory`, with whatever argument.
    pub fn may_add_folders(&self, path: &Path) -> bool {
        self.script_has(path, |file| {
            file.commands.iter().any(|it| it.builtin == "add_subdirectory")
        })
    }

    pub fn script_has(&self, path: &Path, counts: impl Fn(&File<'_>) -> bool) -> bool {
        self.script.project.files.read(path).is_some_and(|source| counts(&lex(&source.text)))
    }

    /// Whether the script's folder has a file or a folder of this name.
    pub fn lies_beside(&self, name: &str) -> bool {
        self.script
            .path
            .is_some_and(|it| self.script.project.files.exists(&it.with_file_name(name)))
    }

    /// Whether no other script has a word. A module of the same name does not count, since a copy of
    /// a file has a copy of its slips.
    pub fn is_only_here(&self, word: &str) -> bool {
        let own = self.script.path.and_then(Path::file_name).filter(|it| *it != LISTS_FILE);
        self.model().is_some_and(|model| model.scripts_with(word).all(|it| it.file_name() == own))
    }

    pub fn has_line(&self, path: &Path, counts: impl Fn(&str) -> bool) -> bool {
        self.script.project.files.read(path).is_some_and(|it| it.text.lines().any(counts))
    }

    /// Whether any file of the repository defines a command.
    pub fn anything_defines(&self, lower_name: &str) -> bool {
        !self.definitions(lower_name).is_empty()
            || self.model().is_some_and(|model| !model.definitions(lower_name).is_empty())
    }

    /// Whether one of the commands, as another file defines it, gives its caller variables under
    /// names that are not among its arguments.
    pub fn any_sets_computed_names<'n>(&self, mut commands: impl Iterator<Item = &'n str>) -> bool {
        let mut known = FxHashMap::default();
        commands.any(|name| {
            self.effects_of(name, &mut known).writes.contains(&(Name::Computed, Reach::Local))
        })
    }

    fn effects_of(&self, name: &str, known: &mut FxHashMap<String, Rc<Effects>>) -> Rc<Effects> {
        if known.len() >= MOST_COMMANDS || known.contains_key(name) {
            return known.get(name).cloned().unwrap_or_default();
        }
        known.insert(name.to_owned(), Rc::default());
        let mut effects = Effects::default();
        for found in self.model().into_iter().flat_map(|model| model.definitions(name)) {
            let outline = outline_at(self.script.project, &found.path);
            for summary in outline.iter().filter_map(|it| it.definitions.get(name)).flatten() {
                effects =
                    effects.or(summary.resolve(|callee| Some(self.effects_of(callee, known))));
            }
        }
        known.entry(name.to_owned()).insert_entry(Rc::new(effects)).get().clone()
    }

    /// Whether a script of another folder includes a file too, and so may have run it before this one.
    pub fn is_included_elsewhere(&self, path: &Path) -> bool {
        let (Some(own), Some(_), Some(model)) = (self.script.path, &self.directory, self.model())
        else {
            return false;
        };
        let name = path.file_name().and_then(|it| it.to_str()).unwrap_or_default();
        let is_aside = |other: &&Path| other.parent().is_some_and(|it| !own.starts_with(it));
        let others = model.scripts_with(name.trim_end_matches(".cmake")).filter(is_aside).take(64);
        others
            .filter_map(|it| reach_at(self.script.project, it))
            .any(|it| it.included.contains_key(path))
    }

    pub fn nothing_sets(&self, name: &str) -> bool {
        !self.may_set(name) && !self.anything_sets(name)
    }

    /// Whether any file sets the variable where this one may see it. A plain variable of one
    /// `CMakeLists.txt` does not get to another that is off its way.
    pub fn anything_shares(&self, name: &str) -> bool {
        let is_shared = |used: &Use| used.is_shared;
        let may_run_here = |path: &Path| {
            !path.ends_with(LISTS_FILE)
                || self.script.path.is_some_and(|own| !own.ends_with(LISTS_FILE))
        };
        self.uses(name).any(is_shared)
            || self.files_that_name(name, is_shared).any(may_run_here)
            || self.files_that_name(name, |used| used.leaves_its_folder).next().is_some()
    }

    pub fn anything_reads(&self, name: &str) -> bool {
        self.model().is_some_and(|model| model.mentions(name).any(|it| it.item.role == Role::Read))
    }

    /// Whether another file might set the variable, by its name or otherwise.
    pub fn anything_sets(&self, name: &str) -> bool {
        self.is_named_by_another_file(name, |_| true)
            || self.may_be_computed_elsewhere(name)
            || self.lacks_a_module()
    }

    /// Whether a file on the way includes from a folder that has no files, as a submodule has until
    /// it is checked out. What it would load may set anything.
    pub fn lacks_a_module(&self) -> bool {
        let is_empty = |folder: &PathBuf| self.script.project.files.list(folder).is_empty();
        let mut folders = self.reaches().flat_map(|it| &it.searched_in_vain);
        *self.lacks_a_module.get_or_init(|| folders.any(is_empty))
    }

    /// Whether another file writes the variable in a way that passes a test, or has the word and
    /// cannot be parsed.
    pub fn is_named_by_another_file(&self, name: &str, counts: impl Fn(&Use) -> bool) -> bool {
        self.script.settings.external_variables.contains(name)
            || self.files_that_name(name, counts).next().is_some()
    }

    pub fn files_that_name<'s>(
        &'s self,
        name: &'s str,
        counts: impl Fn(&Use) -> bool + 's,
    ) -> impl Iterator<Item = &'s Path> + 's {
        self.model().into_iter().flat_map(|model| model.scripts_with(name)).filter(move |path| {
            outline_at(self.script.project, path)
                .is_none_or(|it| it.is_broken || it.names.get(name).is_some_and(&counts))
        })
    }

    /// Whether a computed name of another file could be this one, or it starts with a word that a
    /// package or a command may name its results after.
    pub fn may_be_computed_elsewhere(&self, name: &str) -> bool {
        let is_passed = |start: &str| {
            let mut files = self.model().into_iter().flat_map(|model| model.scripts_with(start));
            files.any(|path| {
                outline_at(self.script.project, path)
                    .is_some_and(|it| it.names.get(start).is_some_and(|used| used.is_passed))
            })
        };
        self.model().is_some_and(|model| model.computed_names(name).next().is_some())
            || starts(name).any(is_passed)
    }

    pub(super) fn project_has(&self, name: &str, counts: impl Fn(&Use) -> bool) -> bool {
        self.has_below(Path::new(""), name, counts)
    }

    /// Only a project with branches has files off the way, so a lone script asks for no search.
    pub(super) fn has_below(
        &self,
        folder: &Path,
        name: &str,
        counts: impl Fn(&Use) -> bool,
    ) -> bool {
        if self.uses(name).any(&counts) {
            return true;
        }
        let Some(model) = self.has_branches.then(|| self.model()).flatten() else { return false };
        let project = self.script.project;
        let has = |path: &Path, counts: &dyn Fn(&Use) -> bool| {
            outline_at(project, path).is_some_and(|it| it.names.get(name).is_some_and(counts))
        };
        let is_wanted = |path: &Path| path.starts_with(folder) && has(path, &counts);
        if !project.is_batch || model.all_scripts_with(name).len() <= MOST_COPIES {
            return model.scripts_with(name).any(is_wanted);
        }
        // Each script that has a common word would otherwise look at all the others.
        let writers = project.fact(&model.root().join(name), || {
            let paths = model.all_scripts_with(name).filter(|path| has(path, &|_| true));
            Writers(paths.map(Path::to_owned).collect())
        });
        writers.0.iter().any(|path| !model.is_own(path) && is_wanted(path))
    }

    /// Whether so many scripts have the word that it must be a name that they are given.
    pub fn is_widespread(&self, name: &str) -> bool {
        self.model().is_some_and(|model| model.scripts_with(name).nth(MOST_COPIES).is_some())
    }
}

/// Each run of whole words at the start of a name.
pub(super) fn starts(name: &str) -> impl Iterator<Item = &str> {
    name.match_indices('_').map(|(end, _)| &name[..end]).filter(|start| start.len() > 1)
}
