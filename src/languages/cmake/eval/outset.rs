//! What `fold` may rely on where a file starts, when the file is looked at by itself.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Purpose, evaluate};
use crate::frontend::Script;
use crate::frontend::settings::Settings;
use crate::languages::cmake::builtins::policy::Policies;
use crate::languages::cmake::outline::Surroundings;
use crate::languages::cmake::syntax::{File, parse};
use crate::project::normalize;

pub(in crate::languages::cmake) const LISTS_FILE: &str = "CMakeLists.txt";

/// The policies with which one `CMakeLists.txt` adds folders.
#[derive(Default)]
struct Additions {
    by_folder: FxHashMap<PathBuf, Policies>,
    /// Those of the folders whose names are not known.
    unnamed: Option<Policies>,
}

/// An included file may be run from anywhere else too, so only `add_subdirectory()` counts.
pub(super) fn certain_policies(script: Script<'_>) -> Policies {
    let folder = script.path.filter(|path| path.ends_with(LISTS_FILE)).and_then(Path::parent);
    let inherited = folder
        .filter(|_| !script.settings.closed)
        .and_then(|folder| inherited_policies(script, folder))
        .filter(|policies| policies.minimum.is_some());
    let configured =
        script.settings.cmake_version.map(|version| Policies::of_versions(version, version));
    let alone = if script.settings.closed { Policies::UNSET } else { Policies::UNKNOWN };
    inherited.or(configured).unwrap_or(alone)
}

/// What every way of adding a folder agrees on, if some way is seen.
fn inherited_policies(script: Script<'_>, folder: &Path) -> Option<Policies> {
    let below_root = |folder: &&Path| !script.project.files.exists(&folder.join(".git"));
    let parents = folder.ancestors().take_while(below_root).filter_map(Path::parent);
    let all: Vec<_> = parents.map(|parent| additions(script, parent)).collect();
    let named = all.iter().filter_map(|additions| additions.by_folder.get(folder).copied());
    let unnamed = all.iter().filter_map(|additions| additions.unnamed);
    Some(unnamed.fold(named.reduce(Policies::join)?, Policies::join))
}

fn additions(script: Script<'_>, folder: &Path) -> Arc<Additions> {
    script.project.fact(folder, || {
        let mut additions = Additions::default();
        let path = folder.join(LISTS_FILE);
        let Some(source) = script.project.files.read(&path) else { return additions };
        let Ok(tree) = parse(&source.text) else { return additions };
        let settings =
            Settings { cmake_version: script.settings.cmake_version, ..Settings::default() };
        let parent = Script { source: &source, path: Some(&path), settings: &settings, ..script };
        let facts = evaluate(parent, &tree, Purpose::Fold(certain_policies(parent)));
        for (name, policies) in facts.subdirectories {
            let known = match name {
                Some(name) => {
                    additions.by_folder.entry(normalize(&folder.join(name))).or_insert(policies)
                }
                None => additions.unnamed.get_or_insert(policies),
            };
            *known = known.join(policies);
        }
        additions
    })
}

/// The built-in commands of a file that another file of the project defines anew.
pub(super) fn overridden_elsewhere(script: Script<'_>, file: &File<'_>) -> Vec<&'static str> {
    let mut used: Vec<_> = file.commands.iter().map(|command| command.builtin).collect();
    used.sort_unstable();
    used.dedup();
    if script.settings.closed && !used.contains(&"include") && !used.contains(&"find_package") {
        return Vec::new();
    }
    let surroundings = Surroundings::of(script, file);
    used.retain(|name| !name.is_empty() && !surroundings.definitions(name).is_empty());
    used
}
