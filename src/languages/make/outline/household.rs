//! The makefiles that make reads together with the one in hand: those that it includes, those in
//! the folders above it, and those that they include. Wildcards are left to the project model,
//! since one of them may bring thousands of files.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use memchr::memmem;
use rustc_hash::FxHashSet;

use super::definitions::Definitions;
use super::includes::{TOP_NAMES, find, folders, include_lines, is_top, targets};
use crate::frontend::Script;
use crate::languages::make::syntax::{Expression, Kind, Makefile, Prefix, parse_alone};
use crate::project::Project;
use crate::text::limits;

/// A makefile with everything that it includes.
pub(in crate::languages::make) struct Household {
    pub files: FxHashSet<PathBuf>,
    /// Whether every makefile that they include was found.
    pub is_whole: bool,
    prefixes: Vec<(PathBuf, Prefix)>,
    definitions: OnceLock<Definitions>,
}

/// What a file does to the reading of others.
#[derive(Default)]
struct Reading {
    targets: Vec<String>,
    prefix: Option<Prefix>,
}

/// The makefile that make reads when it is started in a folder.
struct Top(Option<PathBuf>);

struct FirstIncluded(Arc<Household>);

impl Household {
    /// The households of what a file includes, and then of the makefiles beside and above it.
    pub fn around(script: Script<'_>, makefile: &Makefile) -> Vec<Arc<Self>> {
        let Some(path) = script.path else { return Vec::new() };
        let targets = all_targets(&script.source.text, makefile);
        let included = targets.iter().filter_map(|target| find(script.project, path, target));
        let mut all: Vec<Arc<Self>> = Vec::new();
        for head in included {
            if !all.last().is_some_and(|last| last.files.contains(&head)) {
                all.push(Self::of(script.project, &head));
            }
        }
        all.extend(households(script.project, path));
        all
    }

    fn of(project: &Project, head: &Path) -> Arc<Self> {
        project.fact(head, || {
            let (files, is_whole) = with_includes(project, head);
            let prefix_of = |file: &PathBuf| Some((file.clone(), reading(project, file).prefix?));
            let prefixes = files.iter().filter_map(prefix_of).collect();
            Self { files, is_whole, prefixes, definitions: OnceLock::new() }
        })
    }

    /// What all its files define.
    pub fn definitions(&self, project: &Project) -> &Definitions {
        self.definitions.get_or_init(|| {
            let mut all = Definitions::default();
            self.files.iter().for_each(|file| all.absorb(&definitions(project, file)));
            all
        })
    }

    /// The recipe prefix that the files other than this one set.
    fn prefix_for(&self, path: &Path) -> Option<Prefix> {
        let others = self.prefixes.iter().filter(|(file, _)| file != path);
        others.map(|(_, prefix)| *prefix).reduce(agreed)
    }
}

pub(in crate::languages::make) fn definitions(project: &Project, path: &Path) -> Arc<Definitions> {
    project.fact(path, || {
        let Some(source) = project.files.read(path) else { return Definitions::default() };
        let makefile = parse_alone(&source.text, Prefix::TAB);
        makefile.as_ref().map(Definitions::of).unwrap_or_default()
    })
}

/// The recipe prefix that the files of an `include` line leave behind.
pub(in crate::languages::make) fn included_prefix(
    script: Script<'_>,
    files: &Expression,
) -> Option<Prefix> {
    let path = script.path?;
    let prefix_of = |target: &String| {
        let file = find(script.project, path, target)?;
        // Where the included files include each other, the first household serves for them all.
        let first =
            script.project.fact(path, || FirstIncluded(Household::of(script.project, &file)));
        if first.0.prefixes.is_empty() && first.0.files.contains(&file) {
            return None;
        }
        Household::of(script.project, &file).prefix_for(path)
    };
    targets(files, &script.source.text).iter().filter_map(prefix_of).reduce(agreed)
}

/// The recipe prefix that a file starts with, which the makefile that includes it may have set.
pub(in crate::languages::make) fn inherited_prefix(script: Script<'_>) -> Prefix {
    let Some(path) = script.path else { return Prefix::TAB };
    let inherited = households(script.project, path).find_map(|household| {
        let prefix = household.prefix_for(path)?;
        (!is_top(path) || household.files.contains(path)).then_some(prefix)
    });
    // The file may be included before the prefix is set, or not at all. Its own lines tell.
    let is_used = |prefix: u8| {
        script.source.text.lines().any(|line| line.as_bytes().first() == Some(&prefix))
    };
    match inherited {
        Some(Prefix::Known(b' ') | Prefix::Unknown) => Prefix::Unknown,
        Some(Prefix::Known(prefix)) if is_used(prefix) => Prefix::Known(prefix),
        _ => Prefix::TAB,
    }
}

fn agreed(first: Prefix, second: Prefix) -> Prefix {
    if first == second { first } else { Prefix::Unknown }
}

/// The households of the makefiles beside and above a file, nearest first.
fn households<'a>(project: &'a Project, path: &'a Path) -> impl Iterator<Item = Arc<Household>> {
    folders(project, path).skip(usize::from(is_top(path))).filter_map(|folder| {
        let mut names = TOP_NAMES.iter().map(|name| folder.join(name));
        let top = project.fact(folder, || Top(names.find(|top| project.files.exists(top))));
        Some(Household::of(project, top.0.as_ref()?))
    })
}

fn with_includes(project: &Project, head: &Path) -> (FxHashSet<PathBuf>, bool) {
    let mut is_whole = true;
    let mut level = vec![head.to_path_buf()];
    let mut files: FxHashSet<_> = level.iter().cloned().collect();
    for _ in 0..limits::INCLUDE_DEPTH {
        for includer in std::mem::take(&mut level) {
            for target in &reading(project, &includer).targets {
                let found =
                    find(project, head, target).or_else(|| find(project, &includer, target));
                is_whole &= found.is_some();
                level.extend(found.filter(|file| files.insert(file.clone())));
            }
        }
    }
    (files, is_whole)
}

fn reading(project: &Project, path: &Path) -> Arc<Reading> {
    project.fact(path, || {
        let Some(source) = project.files.read(path) else { return Reading::default() };
        let text = source.text.as_str();
        let sets_prefix = memmem::find(text.as_bytes(), b".RECIPEPREFIX").is_some();
        // Most makefiles around a file are needed for nothing but their `include` lines.
        let excerpt = if sets_prefix { text.into() } else { include_lines(text) };
        let Ok(makefile) = parse_alone(&excerpt, Prefix::TAB) else { return Reading::default() };
        Reading { targets: all_targets(text, &makefile), prefix: makefile.prefix }
    })
}

/// Whether the repository has each file that a script includes.
pub(in crate::languages::make) fn finds_its_includes(
    script: Script<'_>,
    makefile: &Makefile,
) -> bool {
    let is_found =
        |it: &String| script.path.and_then(|path| find(script.project, path, it)).is_some();
    all_targets(&script.source.text, makefile).iter().all(is_found)
}

/// The makefiles that a text includes. One whose name is not known at all has an empty one, and
/// the compiler's lists of dependencies do not count.
fn all_targets(text: &str, makefile: &Makefile) -> Vec<String> {
    let of_line = |kind: &Kind| {
        let Kind::Include(files) = kind else { return Vec::new() };
        let written = files.span.of(text);

        let targets = targets(files, text);
        if written.trim_end_matches([')', '}']).ends_with(".d")
            || targets.is_empty() && written.to_ascii_lowercase().contains("dep")
        {
            return Vec::new();
        }
        if targets.is_empty() { vec![String::new()] } else { targets }
    };
    makefile.lines.iter().flat_map(|line| of_line(&line.kind)).collect()
}
