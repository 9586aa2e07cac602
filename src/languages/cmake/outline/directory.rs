//! The `CMakeLists.txt` files above a file, which run before it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::file::Outline;
use super::reach::{Context, LISTS_FILE, Moment, Reach, outline_at};
use crate::languages::cmake::builtins::policy::Policies;
use crate::project::Project;

/// A folder with a `CMakeLists.txt`.
pub(super) struct Directory {
    /// Of the `CMakeLists.txt`.
    pub path: PathBuf,
    pub moment: Option<Moment>,
    parent: Option<Arc<Self>>,
    pub outline: Arc<Outline>,
    pub reach: Reach,
}

impl Directory {
    /// The nearest one at or above a folder, within its repository. Each depends only on those
    /// above it, so there is no cycle.
    fn nearest(project: &Project, folder: &Path) -> Option<Arc<Self>> {
        let found = project.fact(folder, || {
            let parent = Self::above(project, folder);
            let path = folder.join(LISTS_FILE);
            let Some(outline) = outline_at(project, &path) else { return parent };
            let mut context = parent
                .as_ref()
                .map_or(Context::of_entry_point(), |parent| parent.context_for(folder));
            // Without a `project()`, it is there to be added by somebody else's.
            if parent.is_none() && !outline.starts_a_project() {
                context.policies = Policies::UNKNOWN;
            }
            let moment = context.moment.clone();
            let reach = Reach::of(project, &path, &outline, context.entering(folder));
            Some(Arc::new(Self { path, moment, parent, outline, reach }))
        });
        (*found).clone()
    }

    fn above(project: &Project, folder: &Path) -> Option<Arc<Self>> {
        folder
            .parent()
            .filter(|_| !project.files.exists(&folder.join(".git")))
            .and_then(|parent| Self::nearest(project, parent))
    }

    pub fn and_ancestors(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |directory| directory.parent.as_deref())
    }

    /// The context of a folder below. One that is not seen to be added, as in
    /// `add_subdirectory(${each})`, most likely starts where this one ends.
    fn context_for(&self, folder: &Path) -> Context {
        let added =
            self.and_ancestors().find_map(|directory| directory.reach.subdirectories.get(folder));
        added.unwrap_or(&self.reach.end).clone()
    }

    /// The nearest one that runs before a file, and the context that the file gets from there.
    pub fn before(project: &Project, path: &Path) -> Option<(Arc<Self>, Option<Context>)> {
        let folder = path.parent()?;
        if path.ends_with(LISTS_FILE) {
            let above = Self::above(project, folder)?;
            let context = above.context_for(folder);
            return Some((above, Some(context)));
        }
        let nearest = Self::nearest(project, folder)?;
        let ways = nearest.and_ancestors().filter_map(|it| it.reach.included.get(path).cloned());
        let context = ways.reduce(|all, way| all.or(&way));
        Some((nearest, context))
    }
}
