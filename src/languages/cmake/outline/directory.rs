//! Follows `add_subdirectory()`, `include()` and module paths from one file.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::file::{Outline, Step};
use crate::languages::cmake::builtins::policy::{Policies, PolicyStack};
use crate::languages::cmake::syntax::lex;
use crate::project::{Project, normalize};
use crate::text::limits;

pub(super) const LISTS_FILE: &str = "CMakeLists.txt";

/// What a file inherits from the one that adds or includes it.
#[derive(Clone)]
pub(super) struct Context {
    pub policies: Policies,
    pub has_project: bool,
    /// Variables that hold a folder, such as `PROJECT_SOURCE_DIR`.
    folders: Arc<FxHashMap<String, PathBuf>>,
    pub module_path: Arc<Vec<PathBuf>>,
}

impl Context {
    /// The context of a file that nothing is seen to add or include.
    pub fn alone(policies: Policies) -> Self {
        Self { policies, has_project: false, folders: Arc::default(), module_path: Arc::default() }
    }

    /// Where the `CMakeLists.txt` of a folder starts, given where its parent adds it.
    pub fn entering(mut self, folder: &Path) -> Self {
        let folders = Arc::make_mut(&mut self.folders);
        folders.entry("CMAKE_SOURCE_DIR".into()).or_insert_with(|| folder.into());
        folders.insert("CMAKE_CURRENT_SOURCE_DIR".into(), folder.into());
        self
    }

    /// The context of a file that is entered both ways.
    pub fn with_policies_joined(self, other: &Self) -> Self {
        Self { policies: self.policies.join(other.policies), ..self }
    }

    fn resolve(&self, written: &str, file: &Path) -> Option<PathBuf> {
        let (base, rest) = match written.strip_prefix("${").and_then(|rest| rest.split_once('}')) {
            Some(("CMAKE_CURRENT_LIST_DIR", rest)) => (file.parent()?, rest),
            Some((name, rest)) => (
                self.folders
                    .get(name)
                    .or(self
                        .folders
                        .get("PROJECT_SOURCE_DIR")
                        .filter(|_| name.ends_with("_SOURCE_DIR")))?
                    .as_path(),
                rest,
            ),
            None if written.starts_with('/') => return None,
            None => (
                self.folders
                    .get("CMAKE_CURRENT_SOURCE_DIR")
                    .map_or(file.parent()?, PathBuf::as_path),
                written,
            ),
        };
        (!rest.contains('$')).then(|| normalize(&base.join(rest.trim_start_matches('/'))))
    }
}

/// Everything that one file reaches by its includes.
pub(super) struct Reach {
    pub outlines: Vec<Arc<Outline>>,
    pub included: FxHashMap<PathBuf, Context>,
    pub subdirectories: FxHashMap<PathBuf, Context>,
    /// What each `include()` of the first file loads, by the command's offset.
    pub by_offset: FxHashMap<usize, Arc<Outline>>,
    pub end: Context,
}

impl Reach {
    pub fn of(project: &Project, path: &Path, outline: &Outline, context: Context) -> Self {
        let mut reach = Self {
            outlines: Vec::new(),
            included: FxHashMap::default(),
            subdirectories: FxHashMap::default(),
            by_offset: FxHashMap::default(),
            end: context,
        };
        reach.follow(project, path, outline, &mut FxHashSet::from_iter([path.to_path_buf()]), 0);
        reach
    }

    fn follow(
        &mut self,
        project: &Project,
        path: &Path,
        outline: &Outline,
        visited: &mut FxHashSet<PathBuf>,
        depth: usize,
    ) {
        let mut policies = PolicyStack::new(self.end.policies);
        for step in &outline.steps {
            step.apply_to(&mut policies);
            self.end.policies = policies.current;
            let (candidates, offset, keeps_policies) = match step {
                Step::Include { name, offset, keeps_policies }
                    if name.contains(['/', '.', '$']) =>
                {
                    (Vec::from_iter(self.end.resolve(name, path)), Some(*offset), *keeps_policies)
                }
                // A module collection has no module path in sight, but its modules lie side by
                // side.
                Step::Include { name, offset, keeps_policies } => (
                    self.modules(&format!("{name}.cmake"), path.parent()),
                    Some(*offset),
                    *keeps_policies,
                ),
                Step::Package(name) => {
                    (self.modules(&format!("Find{name}.cmake"), None), None, false)
                }
                other => {
                    self.note(other, path);
                    continue;
                }
            };
            let Some((file, found)) = candidates
                .into_iter()
                .find_map(|file| outline_at(project, &file).map(|found| (file, found)))
            else {
                continue;
            };
            self.by_offset
                .extend(offset.filter(|_| depth == 0).map(|offset| (offset, found.clone())));
            enter(&mut self.included, file.clone(), &self.end);
            if depth < limits::INCLUDE_DEPTH && visited.insert(file.clone()) {
                self.outlines.push(found.clone());
                self.follow(project, &file, &found, visited, depth + 1);
            }
            if keeps_policies {
                found.apply_policies(&mut policies);
            }
            self.end.policies = policies.current;
        }
    }

    fn modules(&self, file_name: &str, beside: Option<&Path>) -> Vec<PathBuf> {
        let folders = self
            .end
            .module_path
            .iter()
            .map(PathBuf::as_path)
            .chain(beside.filter(|_| self.end.folders.is_empty()));
        folders.map(|folder| folder.join(file_name)).collect()
    }

    fn note(&mut self, step: &Step, path: &Path) {
        let context = &mut self.end;
        match step {
            Step::Project => {
                context.has_project = true;
                if let Some(folder) = context.folders.get("CMAKE_CURRENT_SOURCE_DIR").cloned() {
                    Arc::make_mut(&mut context.folders).insert("PROJECT_SOURCE_DIR".into(), folder);
                }
            }
            Step::ModulePath(folders) => {
                let new: Vec<_> = folders
                    .iter()
                    .filter_map(|folder| context.resolve(folder, path))
                    .filter(|folder| {
                        !context.module_path.contains(folder) && context.module_path.len() < 32
                    })
                    .collect();
                Arc::make_mut(&mut context.module_path).extend(new);
            }
            Step::PathVariable(name, written)
                if context.folders.len() < 64 && !context.folders.is_empty() =>
            {
                if let Some(folder) = context.resolve(written, path) {
                    Arc::make_mut(&mut context.folders).insert(name.clone(), folder);
                }
            }
            Step::Subdirectory(written) => context
                .resolve(written, path)
                .into_iter()
                .for_each(|folder| enter(&mut self.subdirectories, folder, context)),
            _ => {}
        }
    }
}

/// Notes one more way into a file, whose policies are then those that all ways agree on.
pub(super) fn enter(entries: &mut FxHashMap<PathBuf, Context>, path: PathBuf, context: &Context) {
    let entry = entries.entry(path).or_insert_with(|| context.clone());
    entry.policies = entry.policies.join(context.policies);
}

pub(super) fn outline_at(project: &Project, path: &Path) -> Option<Arc<Outline>> {
    let outline = project.fact(path, || {
        project.files.read(path).map(|source| Arc::new(Outline::of(&lex(&source.text))))
    });
    (*outline).clone()
}

/// A folder with a `CMakeLists.txt`.
pub(super) struct Directory {
    pub folder: PathBuf,
    pub parent: Option<Arc<Self>>,
    pub outline: Arc<Outline>,
    pub reach: Reach,
}

impl Directory {
    /// The nearest one at or above a folder, within its repository. Each depends only on those
    /// above it, so there is no cycle.
    pub fn nearest(project: &Project, folder: &Path) -> Option<Arc<Self>> {
        let found = project.fact(folder, || {
            let parent = Self::above(project, folder);
            let path = folder.join(LISTS_FILE);
            let Some(outline) = outline_at(project, &path) else { return parent };
            let context = parent
                .as_ref()
                .map_or(Context::alone(Policies::UNSET), |parent| parent.context_for(folder).0);
            let reach = Reach::of(project, &path, &outline, context.entering(folder));
            Some(Arc::new(Self { folder: folder.into(), parent, outline, reach }))
        });
        (*found).clone()
    }

    pub fn above(project: &Project, folder: &Path) -> Option<Arc<Self>> {
        folder
            .parent()
            .filter(|_| !project.files.exists(&folder.join(".git")))
            .and_then(|parent| Self::nearest(project, parent))
    }

    pub fn and_ancestors(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |directory| directory.parent.as_deref())
    }

    /// The context of a folder below, and whether it is seen to be added. One that is not, as in
    /// `add_subdirectory(${each})`, most likely starts where this one ends.
    pub fn context_for(&self, folder: &Path) -> (Context, bool) {
        let added =
            self.and_ancestors().find_map(|directory| directory.reach.subdirectories.get(folder));
        (added.unwrap_or(&self.reach.end).clone(), added.is_some())
    }

    pub fn outlines(&self) -> impl Iterator<Item = &Arc<Outline>> {
        std::iter::once(&self.outline).chain(&self.reach.outlines)
    }
}
