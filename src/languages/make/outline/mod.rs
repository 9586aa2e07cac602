//! The makefiles around the one in hand: those that it includes, those in the folders above it,
//! and those that they include.

pub(super) mod names;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use memchr::memmem;

use self::names::Definitions;
use super::syntax::{Expression, Kind, Makefile, Prefix, is_blank, parse_alone, words};
use crate::frontend::Script;
use crate::project::{Project, normalize};
use crate::text::limits;

/// The names that make tries, in its order.
const TOP_NAMES: [&str; 3] = ["GNUmakefile", "makefile", "Makefile"];
/// The most folders above a file that are searched, if no repository's root comes first.
const MOST_FOLDERS: usize = 12;
/// The most files that are gathered through the includes of one.
const MOST_FILES: usize = 128;

/// What a file does to the reading of others.
#[derive(Default)]
struct Outline {
    includes: Vec<Include>,
    prefix: Option<Prefix>,
}

struct Include {
    name: String,
    /// Whether the name follows a reference, as in `$(top)/rules.mk`, which hides its folder.
    is_guess: bool,
}

/// A makefile with everything that it includes.
struct Household {
    files: Vec<PathBuf>,
    prefixes: Vec<(PathBuf, Prefix)>,
}

/// What matters about one folder.
struct Folder {
    is_root: bool,
    /// The makefile that make reads when it is started here.
    top: Option<PathBuf>,
}

struct Exists(bool);

/// The file that a literal `include` most likely reads. It never lies outside the repository.
pub(super) fn find_included(script: Script<'_>, name: &str) -> Option<PathBuf> {
    find(script.project, script.path?, &Include { name: name.into(), is_guess: false })
}

/// The recipe prefix that the files of an `include` line leave behind.
pub(super) fn included_prefix(script: Script<'_>, files: &Expression) -> Option<Prefix> {
    let path = script.path?;
    let found = includes(files).into_iter().filter_map(|it| find(script.project, path, &it));
    found.filter_map(|file| household(script.project, &file).prefix_for(path)).reduce(agreed)
}

/// The recipe prefix that a file starts with, which the makefile that includes it may have set.
pub(super) fn inherited_prefix(script: Script<'_>) -> Prefix {
    let Some(path) = script.path else { return Prefix::TAB };
    let inherited = households(script.project, path).find_map(|household| {
        let prefix = household.prefix_for(path)?;
        (!is_top(path) || household.files.iter().any(|file| file == path)).then_some(prefix)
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

impl Household {
    /// The recipe prefix that the files other than this one set.
    fn prefix_for(&self, path: &Path) -> Option<Prefix> {
        let others = self.prefixes.iter().filter(|(file, _)| file != path);
        others.map(|(_, prefix)| *prefix).reduce(agreed)
    }
}

fn agreed(first: Prefix, second: Prefix) -> Prefix {
    if first == second { first } else { Prefix::Unknown }
}

/// The other files that may define the variables which this one reads.
pub(super) fn relatives(script: Script<'_>, makefile: &Makefile) -> Vec<PathBuf> {
    let Some(path) = script.path else { return Vec::new() };
    let own = makefile_includes(makefile).filter_map(|it| find(script.project, path, &it));
    let mut files = with_includes(script.project, path, own.take(MOST_FILES).collect());
    households(script.project, path).for_each(|it| files.extend_from_slice(&it.files));
    files.sort_unstable();
    files.dedup();
    files.retain(|file| file != path);
    files
}

pub(super) fn definitions(project: &Project, path: &Path) -> Arc<Definitions> {
    project.fact(path, || {
        let source = project.files.read(path);
        let makefile = source.and_then(|source| parse_alone(&source.text, Prefix::TAB).ok());
        makefile.as_ref().map(Definitions::of).unwrap_or_default()
    })
}

/// Whether make reads a file of this name when it is given none.
pub(super) fn is_top(path: &Path) -> bool {
    path.file_name().is_some_and(|name| TOP_NAMES.iter().any(|top| name == *top))
}

/// The folders from a file's own up to the root of its repository.
fn folders<'a>(project: &'a Project, path: &'a Path) -> impl Iterator<Item = &'a Path> {
    let parent = |folder: &&'a Path| folder.parent().filter(|_| !describe(project, folder).is_root);
    let mut current: Option<&Path> = None;
    let next = move || {
        current = current.as_ref().map_or(path.parent(), parent);
        current
    };
    std::iter::from_fn(next).fuse().take(MOST_FOLDERS)
}

fn describe(project: &Project, folder: &Path) -> Arc<Folder> {
    project.fact(folder, || Folder {
        is_root: project.files.exists(&folder.join(".git")),
        top: TOP_NAMES.iter().map(|name| folder.join(name)).find(|top| project.files.exists(top)),
    })
}

/// The households of the makefiles beside and above a file, nearest first.
fn households<'a>(project: &'a Project, path: &'a Path) -> impl Iterator<Item = Arc<Household>> {
    let above = folders(project, path).skip(usize::from(is_top(path)));
    above.filter_map(|folder| Some(household(project, describe(project, folder).top.as_ref()?)))
}

fn household(project: &Project, head: &Path) -> Arc<Household> {
    project.fact(head, || {
        let files = with_includes(project, head, vec![head.to_path_buf()]);
        let prefix_of = |file: &PathBuf| Some((file.clone(), outline(project, file).prefix?));
        Household { prefixes: files.iter().filter_map(prefix_of).collect(), files }
    })
}

/// Adds what these files include, when make was started on `top`.
fn with_includes(project: &Project, top: &Path, mut files: Vec<PathBuf>) -> Vec<PathBuf> {
    let mut level = 0..files.len();
    for _ in 0..limits::INCLUDE_DEPTH {
        for index in level.clone() {
            let includer = files[index].clone();
            for include in outline(project, &includer).includes.iter().take(MOST_FILES) {
                let found =
                    find(project, top, include).or_else(|| find(project, &includer, include));
                let is_new = |file: &PathBuf| files.len() < MOST_FILES && !files.contains(file);
                files.extend(found.filter(is_new));
            }
        }
        level = level.end..files.len();
    }
    files
}

fn find(project: &Project, includer: &Path, include: &Include) -> Option<PathBuf> {
    // A fragment's includes are relative to wherever make was started.
    let reach = if is_top(includer) && !include.is_guess { 1 } else { MOST_FOLDERS };
    let found = folders(project, includer)
        .take(reach)
        .map(|folder| normalize(&folder.join(&include.name)))
        .find(|candidate| project.fact(candidate, || Exists(project.files.exists(candidate))).0)?;
    let boundary = folders(project, includer).last()?;
    let is_inside = found.starts_with(boundary) && !include.name.starts_with('/');
    is_inside.then_some(found)
}

fn outline(project: &Project, path: &Path) -> Arc<Outline> {
    project.fact(path, || {
        let Some(source) = project.files.read(path) else { return Outline::default() };
        let text = source.text.as_str();
        let sets_prefix = memmem::find(text.as_bytes(), b".RECIPEPREFIX").is_some();
        // Most makefiles around a file are needed for nothing but their `include` lines.
        let excerpt = if sets_prefix { text.into() } else { include_lines(text) };
        let Ok(makefile) = parse_alone(&excerpt, Prefix::TAB) else { return Outline::default() };
        Outline { includes: makefile_includes(&makefile).collect(), prefix: makefile.prefix }
    })
}

fn include_lines(text: &str) -> String {
    let (mut excerpt, mut copied) = (String::new(), 0);
    for found in memmem::find_iter(text.as_bytes(), b"include") {
        let before = &text[..found];
        let before = before.strip_suffix(['-', 's']).unwrap_or(before).trim_end_matches(is_blank);
        if found < copied || !(before.is_empty() || before.ends_with('\n')) {
            continue;
        }
        copied = found;
        for line in text[found..].split_inclusive('\n') {
            excerpt.push_str(line);
            copied += line.len();
            if !line.trim_ascii_end().ends_with('\\') {
                break;
            }
        }
    }
    excerpt
}

fn makefile_includes(makefile: &Makefile) -> impl Iterator<Item = Include> {
    makefile.lines.iter().flat_map(|line| match &line.kind {
        Kind::Include(files) => includes(files),
        _ => Vec::new(),
    })
}

/// The names on an `include` line that are literal, or literal after a leading reference.
fn includes(files: &Expression) -> Vec<Include> {
    let pieces = files.parts.iter().map(|part| part.text().unwrap_or("\0"));
    let line: String = pieces.collect();
    let include = |word: &str| {
        let rest = word.trim_start_matches('\0');
        let is_guess = rest.len() < word.len();
        let name = if is_guess { rest.trim_start_matches('/') } else { rest };
        let is_plain = !name.is_empty() && !name.contains(['\0', '*', '?', '[']);
        is_plain.then(|| Include { name: name.into(), is_guess })
    };
    words(&line).filter_map(include).take(MOST_FILES).collect()
}
