//! What a project defines, gathered from its top down.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::directory::{Context, Directory, enter, outline_at};
use super::file::{Names, Outline};
use crate::project::Project;

/// How many files every run reads of a project. More would slow a hook that names one file.
const NEAR_FILES: usize = 100;

#[derive(Default)]
pub(super) struct Survey {
    pub names: Names,
    /// The files that define each function or macro.
    pub definers: FxHashMap<String, Vec<Arc<Outline>>>,
    pub included: FxHashMap<PathBuf, Context>,
}

/// The whole project, which is read only to confirm that nothing sets a name.
struct Complete(Survey);

impl Survey {
    /// The files nearest to the top of the project.
    pub fn near(project: &Project, root: &Path) -> Arc<Self> {
        project.fact(root, || Self::gather(project, root, NEAR_FILES))
    }

    pub fn anything_sets(project: &Project, root: &Path, name: &str) -> bool {
        project
            .fact(root, || Complete(Self::gather(project, root, usize::MAX)))
            .0
            .names
            .may_set(name)
    }

    fn gather(project: &Project, root: &Path, most_files: usize) -> Self {
        let mut survey = Self::default();
        let (mut pending, mut seen_folders) =
            (VecDeque::from([root.to_path_buf()]), FxHashSet::default());
        let (mut seen, mut module_folders) = (FxHashSet::default(), FxHashSet::default());
        let mut add = |survey: &mut Self, outline: &Arc<Outline>| {
            if seen.insert(Arc::as_ptr(outline)) {
                survey.names.extend(&outline.names);
                outline.definitions.keys().for_each(|name| {
                    survey.definers.entry(name.clone()).or_default().push(outline.clone())
                });
            }
            seen.len()
        };
        let mut files = 0;
        while let Some(folder) = pending.pop_front().filter(|_| files < most_files) {
            let Some(directory) = Directory::nearest(project, &folder).filter(|directory| {
                directory.folder == folder && seen_folders.insert(folder.clone())
            }) else {
                continue;
            };
            directory.outlines().for_each(|outline| files = add(&mut survey, outline));
            for (path, context) in &directory.reach.included {
                enter(&mut survey.included, path.clone(), context);
            }
            module_folders.extend(directory.reach.end.module_path.iter().cloned());
            let mut below: Vec<_> = directory.reach.subdirectories.keys().cloned().collect();
            below.sort_unstable();
            pending.extend(below);
        }
        // Modules that are loaded under computed names set variables too.
        let modules = module_folders
            .iter()
            .filter(|_| most_files == usize::MAX)
            .flat_map(|folder| project.files.list(folder));
        for outline in modules
            .filter(|path| path.extension().is_some_and(|extension| extension == "cmake"))
            .filter_map(|path| outline_at(project, &path))
        {
            add(&mut survey, &outline);
        }
        survey
    }
}
