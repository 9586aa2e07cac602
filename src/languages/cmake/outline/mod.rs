//! The project around a file: its policies, its functions and the variables that it sets.
//!
//! The files on the way to it are found by going up from the file and then down from the top, and
//! the rest by asking the project model. So the answers are the same whether the file is named
//! alone or reached by walking the tree.

mod directory;
pub(super) mod effects;
pub(super) mod file;
pub(super) mod hearsay;
mod loaders;
pub(super) mod names;
pub(super) mod outliner;
mod reach;
pub(super) mod reads;
mod repository;
mod specimen;
pub(super) mod writes;

use std::cell::{OnceCell, RefCell};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use self::directory::Directory;
use self::effects::Summary;
use self::file::{Outline, Step};
use self::loaders::Loaders;
use self::names::{Declaration, Names, Use};
use self::reach::{Context, LISTS_FILE, Moment, Reach, outline_at};
use self::repository::starts;
use super::builtins::policy::{Change, Policies, PolicyStack};
use super::builtins::variables::is_cmakes_own;
use super::syntax::{Command, File};
use crate::frontend::Script;
use crate::project::model::Model;
use crate::project::typos::Proofreader;
use crate::text::limits::Searches;

pub(super) struct Surroundings<'a> {
    script: Script<'a>,
    /// The policies where the file starts.
    pub policies: Policies,
    /// Whether a run starts with this file, so that only the user can have set anything before.
    pub is_entry_point: bool,
    /// Whether `project()` has run where the file starts.
    pub has_project: bool,
    file: &'a File<'a>,
    own: Outline,
    own_names: OnceCell<Names<'a>>,
    reach: Option<Reach>,
    moment: Option<Moment>,
    /// Whether some script is seen to add or include this file.
    has_loader: bool,
    /// The nearest directory whose `CMakeLists.txt` runs before this file.
    directory: Option<Arc<Directory>>,
    /// Whether the project has directories that are not on the way to this file.
    pub has_branches: bool,
    model: OnceCell<Option<Model<'a>>>,
    proofreader: OnceCell<Proofreader<'a>>,
    lacks_a_module: OnceCell<bool>,
    hearsay: RefCell<BTreeMap<String, hearsay::Hearsay>>,
    packages_with_modules: OnceCell<BTreeSet<String>>,
    pub searches: Searches,
}

/// A declaration, and when it runs in relation to a place in this file.
pub(super) struct Declared<'a> {
    /// `None` for this file.
    pub path: Option<&'a Path>,
    pub declaration: &'a Declaration,
    pub has_always_run: bool,
    pub comes_later: bool,
    /// Whether a branch holds it, or the way to its file.
    pub is_conditional: bool,
}

/// A module that lies in `Name/` beside `NameConfig.cmake` is loaded through that file, and so has
/// at least the policies that it turns on.
fn package_policies(script: Script<'_>) -> Policies {
    let config = script.path.and_then(Path::parent).and_then(|folder| {
        Some(folder.join(format!("{}Config.cmake", folder.file_name()?.to_str()?)))
    });
    let mut policies = PolicyStack::new(Policies::UNKNOWN);
    if let Some(outline) = config
        .filter(|config| Some(config.as_path()) != script.path)
        .and_then(|config| outline_at(script.project, &config))
    {
        outline.apply_policies(&mut policies);
    }
    policies.current.minimum = None;
    policies.current.only_new()
}

/// Settles policies that no `cmake_minimum_required` has, by the configured version.
fn configured(script: Script<'_>, policies: Policies) -> Policies {
    script
        .settings
        .cmake_version
        .filter(|_| policies.minimum.is_none())
        .map_or(policies, |version| Policies::of_versions(version, version))
}

impl<'a> Surroundings<'a> {
    /// Whether `find_package()` would load this file for an installed package.
    pub fn is_package_file(&self) -> bool {
        let name = self.script.path.and_then(Path::to_str).unwrap_or_default();
        name.ends_with("Config.cmake") || name.ends_with("-config.cmake")
    }

    pub fn of(script: Script<'a>, file: &'a File<'a>) -> Self {
        let (own, project) = (Outline::of_own(file), script.project);
        let is_lists_file = script.path.is_some_and(|path| path.ends_with(LISTS_FILE));
        let (directory, inherited) =
            script.path.and_then(|path| Directory::before(project, path)).unzip();
        let has_branches = directory.as_ref().is_some_and(|nearest| {
            nearest.and_ancestors().any(|directory| directory.reach.adds_subdirectories)
        });
        let declares_version =
            matches!(own.steps.first(), Some(Step::Policy { change: Change::Versions(..), .. }))
                && file
                    .commands
                    .first()
                    .is_some_and(|first| first.builtin == "cmake_minimum_required");
        let inherited = inherited.flatten().or_else(|| {
            let has_blocks = file.commands.iter().any(Command::opens_block);
            let path = script.path.filter(|_| has_branches && has_blocks)?;
            Loaders::of(project, path).context.clone()
        });
        let has_loader = inherited.is_some();
        let is_entry_point =
            !has_loader && (declares_version || (is_lists_file && own.starts_a_project()));
        let mut context = inherited.unwrap_or_else(|| match is_entry_point {
            true => Context::of_entry_point(),
            false => Context::alone(package_policies(script)),
        });
        context.policies = configured(script, context.policies);
        let (policies, has_project) = (context.policies, context.has_project);
        // A script that is run by itself has no place in the order of the project around it.
        let directory_runs = !is_entry_point || directory.is_none();
        let moment = context.moment.clone().filter(|_| directory_runs);
        if let Some(folder) = script.path.filter(|_| is_lists_file).and_then(Path::parent) {
            context = context.entering(folder);
        }
        let reach = script.path.map(|path| Reach::of(project, path, &own, context));
        Self {
            script,
            policies,
            is_entry_point,
            has_project,
            has_branches: has_branches || reach.as_ref().is_some_and(|it| it.adds_subdirectories),
            file,
            own,
            own_names: OnceCell::new(),
            reach,
            moment,
            has_loader,
            directory,
            model: OnceCell::new(),
            proofreader: OnceCell::new(),
            lacks_a_module: OnceCell::new(),
            hearsay: RefCell::default(),
            packages_with_modules: OnceCell::new(),
            searches: Searches::of(file.text),
        }
    }

    pub fn included_by(&self, include: &Command) -> Option<&Outline> {
        self.reach.as_ref()?.loads.get(&include.name.start)?.outline.as_deref()
    }

    /// The definitions that the files on the way have for a function or macro.
    pub fn definitions(&self, lower_name: &str) -> Vec<&Summary> {
        let nearby = self.nearby(lower_name);
        nearby.filter_map(|(_, outline)| outline.definitions.get(lower_name)).flatten().collect()
    }

    pub fn own_names(&self) -> &Names<'a> {
        self.own_names.get_or_init(|| Names::of(self.file))
    }

    /// Whether the file lies below a `CMakeLists.txt`, or is one.
    pub fn lies_in_a_project(&self) -> bool {
        self.directory.is_some() || self.script.path.is_some_and(|path| path.ends_with(LISTS_FILE))
    }

    /// Whether the way to this file is known from the top of its project.
    pub fn runs_in_a_configure(&self) -> bool {
        self.moment.is_some()
            && self.lies_in_a_project()
            && (self.has_project || self.own.starts_a_project())
    }

    /// Whether every configure of the project runs this file.
    pub fn always_runs(&self) -> bool {
        self.runs_in_a_configure() && self.moment.as_ref().is_some_and(|it| !it.is_conditional)
    }

    /// Whether the top file of a project includes this one, once, before its own `project()`.
    pub fn is_included_before_project(&self) -> bool {
        let mut above = self.above();
        !self.has_project
            && !self.is_entry_point
            && self.moment.is_some()
            && self.script.path.is_some_and(|path| !path.ends_with(LISTS_FILE))
            && above.next().is_some_and(|top| top.outline.starts_a_project())
            && above.next().is_none()
    }

    /// Whether the file is a module of a project, and it is not known when it runs.
    pub fn is_loaded_unseen(&self) -> bool {
        self.directory.is_some()
            && self.moment.is_none()
            && self.script.path.is_some_and(|path| !path.ends_with(LISTS_FILE))
    }

    /// Whether it is such a module, and no script is seen to load it.
    pub fn is_never_loaded(&self) -> bool {
        self.is_loaded_unseen() && !self.has_loader
    }

    /// Whether the name starts with that of a `project()` in this file or above it, in any case.
    pub fn is_named_after_the_project(&self, name: &str) -> bool {
        let all = self.own_names().all().chain(self.above().flat_map(|it| it.outline.names.all()));
        let mut projects = all.filter_map(|it| it.strip_suffix("_IS_TOP_LEVEL"));
        projects.any(|project| starts(name).any(|start| start.eq_ignore_ascii_case(project)))
    }

    /// The package that this file finds, if it is a `FindName.cmake`.
    pub fn found_package(&self) -> Option<&str> {
        self.script.path?.file_stem()?.to_str()?.strip_prefix("Find")
    }

    /// Whether this file, or one on the way, gives the name to `find_program()` or its kin.
    pub fn searches_for(&self, name: &str) -> bool {
        self.uses(name).any(|used| used.is_searched)
    }

    pub fn is_option(&self, name: &str) -> bool {
        self.project_has(name, |used| used.is_option)
    }

    /// Whether the project declares the variable for its users, as an option or in the cache.
    pub fn is_setting(&self, name: &str) -> bool {
        self.project_has(name, |used| used.is_option || used.declaration.is_some())
    }

    /// Whether this file sets the variable, or another one does where this one can see it.
    pub fn sets(&self, name: &str) -> bool {
        self.own_names().get(name).is_some_and(|used| used.is_assigned) || self.sets_globally(name)
    }

    /// Whether the project sets the variable other than as a local, a parameter or in a loop's head.
    pub fn sets_globally(&self, name: &str) -> bool {
        self.project_has(name, |used| used.is_shared)
    }

    /// Whether CMake, the user or a file of the project might set the variable.
    pub fn may_set(&self, name: &str) -> bool {
        is_cmakes_own(name) || self.may_set_itself(name)
    }

    /// The same for a word that is most often text. Where a repository holds many projects, such
    /// a word in another one is a namesake.
    pub fn may_set_plain_word(&self, word: &str) -> bool {
        let top = self.above().last().map(|top| top.path.as_path()).or(self.script.path);
        let folder = top.and_then(Path::parent).unwrap_or(Path::new(""));
        is_cmakes_own(word)
            || self.is_named_nearby(word)
            || self.may_be_computed_nearby(word)
            || self.has_below(folder, word, |used| used.is_shared)
    }

    /// Whether the project might set the variable, or the configuration says that something does.
    pub fn may_set_itself(&self, name: &str) -> bool {
        self.is_named_nearby(name) || self.may_be_computed_nearby(name) || self.sets_globally(name)
    }

    /// Whether this file or one on the way writes the name, or the configuration lists it.
    pub fn is_named_nearby(&self, name: &str) -> bool {
        self.script.settings.external_variables.contains(name)
            || self.uses(name).any(|used| used.is_assigned || used.is_passed)
    }

    /// Whether this file or one on the way might set the variable without spelling it out.
    pub fn may_be_computed_nearby(&self, name: &str) -> bool {
        let is_passed = |start: &str| self.uses(start).any(|used| used.is_passed);
        let included = self.reaches().flat_map(Reach::files_that_compute_names);
        let mut others = included.map(|(_, it)| it).chain(self.above().map(|it| &*it.outline));
        starts(name).any(|start| is_passed(start) || is_passed(&start.to_ascii_uppercase()))
            || self.own_names().may_compute(name)
            || others.any(|outline| outline.names.may_compute(name))
            || self.is_result_of_module(name)
    }

    /// Whether the name starts with a word that this file hands to a command, in upper case, or with
    /// the package of a find module that it or a folder above includes.
    fn is_result_of_module(&self, name: &str) -> bool {
        let names = self.own_names();
        let is_capitalised = |word: &str| {
            starts(name).any(|it| it.len() == word.len() && it == word.to_ascii_uppercase())
        };
        let packages = self.packages_with_modules.get_or_init(|| {
            let loads = self.own.loads().chain(self.above().flat_map(|it| it.outline.loads()));
            let packages = loads.filter_map(|it| {
                it.target.rsplit('/').next()?.trim_end_matches(".cmake").strip_prefix("Find")
            });
            packages.map(str::to_owned).collect()
        });
        name.ends_with("_FOUND")
            && names
                .all()
                .any(|it| is_capitalised(it) && names.get(it).is_some_and(|it| it.is_argument))
            || packages.iter().any(|it| is_capitalised(it) || starts(name).any(|start| start == it))
    }

    /// The declaration of a variable, if that is the only write on the way to an offset and in the
    /// files that those include.
    pub fn declaration(&self, name: &str, offset: usize) -> Option<Declared<'_>> {
        let others = self.nearby(name).filter(|(path, _)| Some(*path) != self.script.path);
        let mut writers = others
            .map(|(path, outline)| (Some(path), outline.names.get(name)))
            .chain([(None, self.own_names().get(name))])
            .filter_map(|(path, used)| Some((path, used.filter(|it| it.is_assigned)?)));
        let (path, used) = writers.next()?;
        let declaration = used.declaration.as_deref().filter(|_| writers.all(|it| it.0 == path))?;
        let start = declaration.span.start;
        let (theirs, ours, is_conditional) = match path {
            None => (vec![start], vec![offset], false),
            Some(path) => {
                let (theirs, ours) = (self.moment_of(path)?, self.moment.as_ref()?);
                let at = |moment: &Moment, offset| [&moment.offsets[..], &[offset]].concat();
                (at(theirs, start), at(ours, offset), theirs.is_conditional)
            }
        };
        // A directory with a `project()` of its own may be configured without those above it.
        let mut between = self.above().take_while(|it| {
            path.is_some_and(|path| it.path != path && !it.reach.included.contains_key(path))
        });
        let may_run_alone = path.is_some()
            && (self.own.starts_a_project() || between.any(|it| it.outline.starts_a_project()));
        Some(Declared {
            path,
            declaration,
            has_always_run: theirs < ours
                && !(is_conditional || declaration.is_conditional || may_run_alone),
            comes_later: theirs > ours,
            is_conditional: is_conditional
                || declaration.is_conditional
                || path.is_none() && self.moment.as_ref().is_some_and(|it| it.is_conditional),
        })
    }

    fn moment_of(&self, path: &Path) -> Option<&Moment> {
        if let Some(directory) = self.above().find(|directory| directory.path == path) {
            return directory.moment.as_ref();
        }
        let mut ways = self.reaches().filter_map(|reach| reach.included.get(path));
        let first = ways.next()?.moment.as_ref();
        first.filter(|_| ways.all(|way| way.moment.as_ref() == first))
    }

    /// What this file and those on the way do to a name.
    pub fn uses<'s>(&'s self, name: &'s str) -> impl Iterator<Item = &'s Use> {
        let others = self.nearby(name).filter_map(|(_, outline)| outline.names.get(name));
        self.own_names().get(name).into_iter().chain(others)
    }

    /// The files on the way that may have a variable or a command of this name.
    fn nearby<'s, 'n>(
        &'s self,
        name: &'n str,
    ) -> impl Iterator<Item = (&'s Path, &'s Outline)> + use<'s, 'n, 'a> {
        let above = self.above().map(|directory| (directory.path.as_path(), &*directory.outline));
        self.reaches().flat_map(move |reach| reach.files_with(name)).chain(above)
    }

    fn reaches(&self) -> impl Iterator<Item = &Reach> {
        self.reach.iter().chain(self.above().map(|directory| &directory.reach))
    }

    fn above(&self) -> impl Iterator<Item = &Directory> {
        self.directory.iter().flat_map(|directory| directory.and_ancestors())
    }
}
