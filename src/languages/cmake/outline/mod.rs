//! The project around a file: its policies, its functions and the variables that it sets.
//!
//! Everything here is found by going up from the file and then down from the top, so it is the
//! same whether the file is named alone or reached by walking the tree.

mod directory;
pub(super) mod effects;
pub(super) mod file;
mod survey;

use std::path::Path;
use std::sync::Arc;

use self::directory::{Context, Directory, LISTS_FILE, Reach, outline_at};
use self::effects::Summary;
use self::file::{Names, Outline, Step};
use self::survey::Survey;
use super::builtins::policy::{Change, Policies, PolicyStack};
use super::builtins::variables::is_cmakes_own;
use super::syntax::{Command, File};
use crate::frontend::Script;

pub(super) struct Surroundings<'a> {
    script: Script<'a>,
    /// The policies where the file starts.
    pub policies: Policies,
    /// Whether a run starts with this file, so that only the user can have set anything before.
    pub is_entry_point: bool,
    /// Whether `project()` has run where the file starts.
    pub has_project: bool,
    own: Outline,
    reach: Option<Reach>,
    /// The directory whose `CMakeLists.txt` comes before this file, or is this file.
    directory: Option<Arc<Directory>>,
    survey: Option<Arc<Survey>>,
}

/// The policies that `fold` may rely on where a file starts. An included file may be run from
/// anywhere else too, so only `add_subdirectory()` counts.
pub(super) fn certain_policies(script: Script<'_>) -> Policies {
    let folder = script
        .path
        .filter(|path| path.ends_with(LISTS_FILE) && !script.settings.closed)
        .and_then(Path::parent);
    match folder
        .and_then(|folder| Some(Directory::above(script.project, folder)?.context_for(folder)))
    {
        Some((context, true)) if context.policies.minimum.is_some() => context.policies,
        _ => configured(
            script,
            if script.settings.closed { Policies::UNSET } else { Policies::UNKNOWN },
        ),
    }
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
    pub fn of(script: Script<'a>, file: &File<'_>) -> Self {
        let (own, project) = (Outline::of_own(file), script.project);
        let is_lists_file = script.path.is_some_and(|path| path.ends_with(LISTS_FILE));
        let folder = script.path.and_then(Path::parent);
        let above =
            folder.filter(|_| is_lists_file).and_then(|folder| Directory::above(project, folder));
        let directory = above.clone().or_else(|| Directory::nearest(project, folder?));
        let survey = directory
            .as_ref()
            .and_then(|directory| directory.and_ancestors().last())
            .map(|root| Survey::near(project, &root.folder));
        let inherited = match (folder, script.path) {
            (Some(folder), _) if is_lists_file => above.map(|above| above.context_for(folder).0),
            (_, Some(path)) => {
                let nearby = directory
                    .iter()
                    .flat_map(|directory| directory.and_ancestors())
                    .map(|directory| &directory.reach.included);
                let ways = nearby
                    .chain(survey.iter().map(|survey| &survey.included))
                    .filter_map(|included| included.get(path).cloned());
                ways.reduce(|all, way| all.with_policies_joined(&way))
            }
            _ => None,
        };
        let starts_project = own.steps.iter().any(|step| matches!(step, Step::Project));
        let declares_version =
            matches!(own.steps.first(), Some(Step::Policy { change: Change::Versions(..), .. }))
                && file
                    .commands
                    .first()
                    .is_some_and(|first| first.builtin == "cmake_minimum_required");
        let is_entry_point =
            inherited.is_none() && (declares_version || (is_lists_file && starts_project));
        let mut context = inherited.unwrap_or(Context::alone(if is_entry_point {
            Policies::UNSET
        } else {
            package_policies(script)
        }));
        context.policies = configured(script, context.policies);
        let (policies, has_project) = (context.policies, context.has_project);
        if let Some(folder) = folder.filter(|_| is_lists_file) {
            context = context.entering(folder);
        }
        let reach = script.path.map(|path| Reach::of(project, path, &own, context));
        Self { script, policies, is_entry_point, has_project, own, reach, directory, survey }
    }

    pub fn included_by(&self, include: &Command) -> Option<&Outline> {
        self.reach.as_ref()?.by_offset.get(&include.name.start).map(AsRef::as_ref)
    }

    /// The definitions that other files have for a function or macro.
    pub fn definitions(&self, lower_name: &str) -> Vec<&Summary> {
        let nearby: Vec<_> = self
            .other_outlines()
            .filter_map(|outline| outline.definitions.get(lower_name))
            .flatten()
            .collect();
        if !nearby.is_empty() {
            return nearby;
        }
        let definers =
            self.survey.iter().filter_map(|survey| survey.definers.get(lower_name)).flatten();
        definers.filter_map(|outline| outline.definitions.get(lower_name)).flatten().collect()
    }

    /// The variables of this file first, and then of the files around it.
    pub fn names(&self) -> impl Iterator<Item = &Names> {
        let others = self.other_outlines().map(|outline| &outline.names);
        std::iter::once(&self.own.names)
            .chain(others)
            .chain(self.survey.iter().map(|survey| &survey.names))
    }

    /// Whether this file, or one that runs before it, gives the name to `find_program()` or its
    /// kin.
    pub fn searches_for(&self, name: &str) -> bool {
        let mut outlines =
            std::iter::once(&self.own).chain(self.other_outlines().map(AsRef::as_ref));
        outlines.any(|outline| outline.names.found.contains(name))
    }

    /// Whether the file lies below a `CMakeLists.txt`.
    pub fn lies_in_a_project(&self) -> bool {
        self.directory.is_some()
    }

    /// Whether a file nearby is seen to set the variable.
    pub fn sets(&self, name: &str) -> bool {
        self.names().any(|names| names.assigned.contains(name))
    }

    /// Whether CMake, the user or a file nearby might set the variable.
    pub fn may_set(&self, name: &str) -> bool {
        is_cmakes_own(name) || self.may_set_itself(name)
    }

    /// Whether a file nearby might set the variable, or the configuration says that something does.
    pub fn may_set_itself(&self, name: &str) -> bool {
        self.script.settings.external_variables.contains(name)
            || self.names().any(|names| names.may_set(name))
    }

    /// Whether any file of the whole project might set the variable. This reads them all.
    pub fn anything_sets(&self, name: &str) -> bool {
        let root = self.directory.as_ref().and_then(|directory| directory.and_ancestors().last());
        root.is_some_and(|root| Survey::anything_sets(self.script.project, &root.folder, name))
    }

    pub fn nothing_sets(&self, name: &str) -> bool {
        !self.may_set(name) && !self.anything_sets(name)
    }

    fn other_outlines(&self) -> impl Iterator<Item = &Arc<Outline>> {
        let above = self
            .directory
            .iter()
            .flat_map(|directory| directory.and_ancestors())
            .flat_map(Directory::outlines);
        self.reach.iter().flat_map(|reach| &reach.outlines).chain(above)
    }
}
