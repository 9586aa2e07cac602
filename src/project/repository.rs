//! Where a project starts, and which files it has.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::Project;
use super::kconfig::Kconfig;
use super::outline::Outliner;

const VERSION_CONTROL: [&str; 4] = [".git", ".hg", ".svn", ".jj"];

pub(super) struct Repository {
    pub root: PathBuf,
    files: OnceLock<Vec<PathBuf>>,
    kconfig: OnceLock<Kconfig>,
}

struct VersionedRoot(Option<PathBuf>);

struct HasTopFile(bool);

impl Repository {
    pub fn around(project: &Project, folder: &Path, outliner: &dyn Outliner) -> Option<Arc<Self>> {
        let root =
            project.versioned_root(folder).or_else(|| top_folder(project, folder, outliner))?;
        Some(project.fact(&root, || Self {
            root: root.clone(),
            files: OnceLock::new(),
            kconfig: OnceLock::new(),
        }))
    }

    pub fn files(&self, project: &Project) -> &[PathBuf] {
        self.files.get_or_init(|| project.files.walk(&self.root, project.threads))
    }

    pub fn kconfig(&self, project: &Project) -> &Kconfig {
        self.kconfig.get_or_init(|| Kconfig::of(project, self.files(project)))
    }
}

impl Project {
    /// The top of the checkout that holds a folder.
    pub fn versioned_root(&self, folder: &Path) -> Option<PathBuf> {
        let root = self.fact(folder, || {
            let is_root = VERSION_CONTROL.iter().any(|name| self.files.exists(&folder.join(name)));
            VersionedRoot(if is_root {
                Some(folder.into())
            } else {
                folder.parent().and_then(|parent| self.versioned_root(parent))
            })
        });
        root.0.clone()
    }
}

/// For an unpacked archive, the last of the folders above that have the language's top file. It
/// may be missing from two folders in a row, and a stray one farther up is not the project's.
pub(super) fn top_folder(
    project: &Project,
    folder: &Path,
    outliner: &dyn Outliner,
) -> Option<PathBuf> {
    let has_top_file = |folder: &&Path| {
        let exists = |name: &&str| project.files.exists(&folder.join(name));
        project
            .fact_in(outliner.language(), folder, || {
                HasTopFile(outliner.top_names().iter().any(exists))
            })
            .0
    };
    let nearest = |folder| Path::ancestors(folder).take(3).find(has_top_file);
    std::iter::successors(nearest(folder), |top| nearest(top.parent()?))
        .last()
        .map(Path::to_path_buf)
}
