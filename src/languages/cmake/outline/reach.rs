//! Follows `include()`, `find_package()` and module paths from one file.

use std::hash::BuildHasher;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::file::{Load, Outline, Step};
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
    module_path: Arc<Vec<PathBuf>>,
    /// When the file runs, if that is known.
    pub moment: Option<Moment>,
}

/// The offsets of the commands that lead to a file from the top of its project. Those of two files
/// compare as the files run.
#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct Moment {
    pub offsets: Vec<usize>,
    pub is_conditional: bool,
}

impl Moment {
    fn after(&self, load: &Load) -> Option<Self> {
        load.setting.definition.is_none().then(|| Self {
            offsets: [&self.offsets[..], &[load.span.start]].concat(),
            is_conditional: self.is_conditional || load.setting.is_conditional,
        })
    }
}

impl Context {
    /// The context of a file that nothing is seen to add or include.
    pub fn alone(policies: Policies) -> Self {
        Self {
            policies,
            has_project: false,
            folders: Arc::default(),
            module_path: Arc::default(),
            moment: None,
        }
    }

    /// The context of the file that a run starts with.
    pub fn of_entry_point() -> Self {
        Self { moment: Some(Moment::default()), ..Self::alone(Policies::UNSET) }
    }

    /// Where the `CMakeLists.txt` of a folder starts, given where its parent adds it.
    pub fn entering(mut self, folder: &Path) -> Self {
        let folders = Arc::make_mut(&mut self.folders);
        folders.entry("CMAKE_SOURCE_DIR".into()).or_insert_with(|| folder.into());
        folders.insert("CMAKE_CURRENT_SOURCE_DIR".into(), folder.into());
        self
    }

    /// The context of a file that is entered both ways.
    pub fn or(self, other: &Self) -> Self {
        let moment = self.moment.filter(|moment| Some(moment) == other.moment.as_ref());
        Self { policies: self.policies.join(other.policies), moment, ..self }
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
    /// In the order of their first loads.
    files: Vec<(PathBuf, Arc<Outline>)>,
    pub included: FxHashMap<PathBuf, Context>,
    pub subdirectories: FxHashMap<PathBuf, Context>,
    /// Each load of the first file, by the command's offset.
    pub loads: FxHashMap<usize, Loaded>,
    /// Whether there is an `add_subdirectory()`, even one that cannot be followed.
    pub adds_subdirectories: bool,
    /// The folders where an `include()` has looked in vain.
    pub searched_in_vain: FxHashSet<PathBuf>,
    pub end: Context,
    index: OnceLock<Index>,
}

/// The files that may set or define a name, by its hash, and those that compute names.
type Index = (FxHashMap<u64, Vec<usize>>, Vec<usize>);

pub(super) struct Loaded {
    /// The policies at the command.
    pub policies: Policies,
    pub path: Option<PathBuf>,
    /// Only for a file that is included.
    pub outline: Option<Arc<Outline>>,
}

impl Reach {
    pub fn of(project: &Project, path: &Path, outline: &Outline, context: Context) -> Self {
        let mut reach = Self {
            files: Vec::new(),
            included: FxHashMap::default(),
            subdirectories: FxHashMap::default(),
            loads: FxHashMap::default(),
            adds_subdirectories: false,
            searched_in_vain: FxHashSet::default(),
            end: context,
            index: OnceLock::new(),
        };
        reach.follow(project, path, outline, &mut FxHashSet::from_iter([path.to_path_buf()]), 0);
        reach
    }

    /// The included files that write a variable, or define a command, of this name.
    pub fn files_with(&self, name: &str) -> impl Iterator<Item = (&Path, &Outline)> + use<'_> {
        self.files_at(self.index().0.get(&FxBuildHasher.hash_one(name)).map_or(&[], Vec::as_slice))
    }

    pub fn files_that_compute_names(&self) -> impl Iterator<Item = (&Path, &Outline)> {
        self.files_at(&self.index().1)
    }

    fn files_at<'s>(&'s self, at: &'s [usize]) -> impl Iterator<Item = (&'s Path, &'s Outline)> {
        at.iter().map(|&at| (self.files[at].0.as_path(), &*self.files[at].1))
    }

    fn index(&self) -> &(FxHashMap<u64, Vec<usize>>, Vec<usize>) {
        self.index.get_or_init(|| {
            let (mut by_name, mut computing) = (FxHashMap::<_, Vec<_>>::default(), Vec::new());
            for (at, (_, outline)) in self.files.iter().enumerate() {
                for name in outline.names.all().chain(outline.definitions.keys().map(AsRef::as_ref))
                {
                    let files = by_name.entry(FxBuildHasher.hash_one(name)).or_default();
                    files.extend((files.last() != Some(&at)).then_some(at));
                }
                computing.extend(outline.names.has_patterns().then_some(at));
            }
            (by_name, computing)
        })
    }

    fn follow(
        &mut self,
        project: &Project,
        path: &Path,
        outline: &Outline,
        visited: &mut FxHashSet<PathBuf>,
        depth: usize,
    ) {
        let (mut policies, start) = (PolicyStack::new(self.end.policies), self.end.moment.clone());
        for step in &outline.steps {
            step.apply_to(&mut policies);
            self.end.policies = policies.current;
            let Step::Load(load) = step else {
                self.note(step, path);
                continue;
            };
            self.end.moment = start.as_ref().and_then(|start| start.after(load));
            let (file, found) = self.load(project, path, load).unzip();
            if depth == 0 {
                let loaded = found.clone().flatten();
                self.loads.insert(
                    load.span.start,
                    Loaded { policies: policies.current, path: file.clone(), outline: loaded },
                );
            }
            let (Some(file), Some(Some(found))) = (file, found) else { continue };
            if depth < limits::INCLUDE_DEPTH && visited.insert(file.clone()) {
                self.files.push((file.clone(), found.clone()));
                self.follow(project, &file, &found, visited, depth + 1);
            }
            if load.keeps_policies {
                found.apply_policies(&mut policies);
            }
            self.end.policies = policies.current;
        }
        self.end.moment = None;
    }

    /// Notes a way into the file that a load runs, and gives its outline if it is included.
    fn load(
        &mut self,
        project: &Project,
        path: &Path,
        load: &Load,
    ) -> Option<(PathBuf, Option<Arc<Outline>>)> {
        let name = &load.target;
        let candidates = match load.command {
            "add_subdirectory" => {
                self.adds_subdirectories = true;
                let folder = self.end.resolve(name, path)?;
                enter(&mut self.subdirectories, folder.clone(), &self.end);
                return Some((folder.join(LISTS_FILE), None));
            }
            "find_package" => self.modules(&format!("Find{name}.cmake"), None),
            _ if name.contains(['/', '.', '$']) => Vec::from_iter(self.end.resolve(name, path)),
            // A module collection has no module path in sight, but its modules lie side by side.
            _ => self.modules(&format!("{name}.cmake"), path.parent()),
        };
        let found = candidates.iter().find_map(|it| Some((outline_at(project, it)?, it.clone())));
        if found.is_none() && load.command == "include" {
            self.searched_in_vain
                .extend(candidates.iter().filter_map(|it| Some(it.parent()?.into())));
        }
        let (found, file) = found?;
        enter(&mut self.included, file.clone(), &self.end);
        Some((file, Some(found)))
    }

    fn modules(&self, file_name: &str, beside: Option<&Path>) -> Vec<PathBuf> {
        let folders = self
            .end
            .module_path
            .iter()
            .map(PathBuf::as_path)
            .chain(beside.filter(|_| !self.end.folders.contains_key("CMAKE_SOURCE_DIR")));
        folders.map(|folder| folder.join(file_name)).collect()
    }

    fn note(&mut self, step: &Step, path: &Path) {
        let context = &mut self.end;
        match step {
            Step::Language => context.has_project = true,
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
            Step::PathVariable(name, written) if context.folders.len() < 64 => {
                if let Some(folder) = context.resolve(written, path) {
                    Arc::make_mut(&mut context.folders).insert(name.clone(), folder);
                }
            }
            _ => {}
        }
    }
}

/// Notes one more way into a file, whose policies are then those that all ways agree on.
fn enter(entries: &mut FxHashMap<PathBuf, Context>, path: PathBuf, context: &Context) {
    let joined = entries.remove(&path).map_or_else(|| context.clone(), |first| first.or(context));
    entries.insert(path, joined);
}

pub(super) fn outline_at(project: &Project, path: &Path) -> Option<Arc<Outline>> {
    let outline = project.fact(path, || {
        project.files.read(path).map(|source| Arc::new(Outline::of(&lex(&source.text))))
    });
    (*outline).clone()
}
