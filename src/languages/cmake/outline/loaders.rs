//! Finds the files that load a module, wherever they lie in the repository.

use std::path::Path;
use std::sync::Arc;

use super::directory::Directory;
use super::file::Load;
use super::outliner::CMakeOutliner;
use super::reach::{Context, LISTS_FILE, Reach, outline_at};
use crate::languages::cmake::builtins::policy::Policies;
use crate::project::Project;
use crate::project::model::Model;

/// One key for each step from a module to a loader of its loaders, so that a circle of includes
/// never waits for itself.
const STEPS: [&str; 3] = ["cmake loaders", "cmake loaders 2", "cmake loaders 3"];

/// What a module gets from its loaders.
#[derive(Default)]
pub(super) struct Loaders {
    /// From the loads that can be followed to it.
    pub context: Option<Context>,
    /// From those too that only end in its name, as `include(${dir}/recipe.cmake)` does.
    pub likely_policies: Option<Policies>,
}

impl Loaders {
    pub fn of(project: &Project, path: &Path) -> Arc<Self> {
        Self::within(project, path, &STEPS)
    }

    fn within(project: &Project, path: &Path, steps: &[&'static str]) -> Arc<Self> {
        let Some((step, further)) = steps.split_first() else { return Arc::default() };
        project.fact_in(step, path, || Self::find(project, path, further).unwrap_or_default())
    }

    fn find(project: &Project, path: &Path, further: &[&'static str]) -> Option<Self> {
        let stem = path.file_stem()?.to_str().filter(|_| !path.ends_with(LISTS_FILE))?;
        let (model, mut loaders) = (Model::of(project, &CMakeOutliner, path)?, Self::default());
        for loader in model.scripts_with(stem.strip_prefix("Find").unwrap_or(stem)) {
            let Some(outline) = outline_at(project, loader) else { continue };
            for load in outline.loads().filter(|load| names(load, stem)) {
                let Some(reach) = reach_at(project, loader) else { continue };
                let loaded = &reach.loads[&load.span.start];
                if let Some(way) = reach.included.get(path) {
                    let joined = loaders.context.take().map(|all| all.or(way));
                    loaders.context = Some(joined.unwrap_or_else(|| way.clone()));
                } else if loaded.path.is_some() {
                    continue;
                }
                let policies = Some(loaded.policies)
                    .filter(|policies| *policies != Policies::UNKNOWN)
                    .or_else(|| Self::within(project, loader, further).likely_policies);
                loaders.likely_policies =
                    loaders.likely_policies.into_iter().chain(policies).reduce(Policies::join);
            }
        }
        Some(loaders)
    }
}

/// Whether a load ends in the name of the file `stem.cmake`.
fn names(load: &Load, stem: &str) -> bool {
    let last = load.target.rsplit('/').next().unwrap_or_default();
    match load.command {
        "include" => last.strip_suffix(".cmake").unwrap_or(last) == stem,
        "find_package" => stem.strip_prefix("Find") == Some(last),
        _ => false,
    }
}

/// What a file on the disk reaches, from the context that the folders above give it.
pub(super) fn reach_at(project: &Project, path: &Path) -> Option<Arc<Reach>> {
    let reach = || {
        let inherited = Directory::before(project, path).and_then(|(_, context)| context);
        let mut context = inherited.unwrap_or(Context::alone(Policies::UNKNOWN));
        if path.ends_with(LISTS_FILE) {
            context = context.entering(path.parent()?);
        }
        Some(Arc::new(Reach::of(project, path, &*outline_at(project, path)?, context)))
    };
    Option::clone(&project.fact(path, reach))
}
