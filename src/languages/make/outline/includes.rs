//! The files that an `include` line names.
//!
//! A target is one word of such a line, with [`UNKNOWN`] for each reference that has no plain value.

use std::path::{Path, PathBuf};

use memchr::memmem;

use crate::frontend::Script;
use crate::languages::make::syntax::{
    Expression, Function, Part, is_blank, parse_template, trim, words,
};
use crate::project::{Project, normalize};

/// The names that make tries, in its order.
pub(in crate::languages::make) const TOP_NAMES: [&str; 3] = ["GNUmakefile", "makefile", "Makefile"];
const UNKNOWN: char = '$';
/// How many variables are looked up for one line. Each is a search of the text.
const MOST_VARIABLES: usize = 8;

struct Exists(bool);

/// Whether make reads a file of this name when it is given none.
pub(in crate::languages::make) fn is_top(path: &Path) -> bool {
    path.file_name().is_some_and(|name| TOP_NAMES.iter().any(|top| name == *top))
}

/// The file that a literal `include` most likely reads. It never lies outside the repository.
pub(in crate::languages::make) fn find_included(script: Script<'_>, name: &str) -> Option<PathBuf> {
    find(script.project, script.path?, name)
}

/// The targets of an `include` line of a text.
pub(super) fn targets(files: &Expression, text: &str) -> Vec<String> {
    let mut line = String::new();
    spell(files, text, &mut { MOST_VARIABLES }, &mut line);
    words(&line)
        .filter(|word| word.contains(|it| it != UNKNOWN && it != '/'))
        .map(str::to_owned)
        .collect()
}

fn spell(files: &Expression, text: &str, lookups: &mut usize, line: &mut String) {
    use Function::{Abspath, Realpath, Sort, Strip, Wildcard};
    for part in &files.parts {
        match part {
            Part::Text(piece, _) => line.push_str(piece),
            Part::Call(call)
                if matches!(call.function, Abspath | Realpath | Sort | Strip | Wildcard) =>
            {
                spell(&call.arguments[0], text, lookups, line);
            }
            Part::Reference(reference) if *lookups > 0 => {
                *lookups -= 1;
                // The folder at the start is better guessed, since it often depends on where make runs.
                let is_whole = files.parts.len() == 1;
                let name = reference
                    .name
                    .literal()
                    .filter(|_| is_whole || line.ends_with(|it| !is_blank(it)));
                match name.and_then(|name| plain_value(name, text)) {
                    Some(value) => spell(&parse_template(value).expression, text, lookups, line),
                    None => line.push(UNKNOWN),
                }
            }
            _ => line.push(UNKNOWN),
        }
    }
}

/// The value of a variable that one line of the text assigns. A default counts only if it is a
/// path, since a bare word is rather one choice of several.
fn plain_value<'a>(name: &str, text: &'a str) -> Option<&'a str> {
    let mut values = memmem::find_iter(text.as_bytes(), name).filter_map(|start| {
        let before = text.get(..start)?.trim_end_matches(is_blank);
        let before = before.strip_suffix("export").unwrap_or(before);
        let rest = text.get(start + name.len()..)?.trim_start_matches(is_blank);
        let value = rest.trim_start_matches([':', '?', '+']).strip_prefix('=')?;
        let value = trim(value.split(['\n', '\r', '#']).next()?);
        let is_plain =
            !rest.starts_with('+') && (!rest.starts_with('?') || value.contains(['/', '.']));
        (before.is_empty() || before.ends_with('\n')).then_some(is_plain.then_some(value))
    });
    values.next().flatten().filter(|_| values.next().is_none())
}

/// The one file that a target without wildcards names.
pub(super) fn find(project: &Project, includer: &Path, target: &str) -> Option<PathBuf> {
    let (name, mut folders) = origins(project, includer, target)?;
    let exists = |path: &PathBuf| project.fact(path, || Exists(project.files.exists(path))).0;
    if name.contains([UNKNOWN, '*', '?', '[']) {
        return None;
    }
    let found = folders.find_map(|folder| Some(normalize(&folder.join(name))).filter(exists))?;
    let root = project.versioned_root(includer.parent()?);
    root.is_none_or(|root| found.starts_with(root)).then_some(found)
}

/// A target without the reference that hides its folder, and the folders that it may start from.
fn origins<'a>(
    project: &Project,
    includer: &'a Path,
    target: &'a str,
) -> Option<(&'a str, impl Iterator<Item = &'a Path> + use<'a>)> {
    let rest = target.trim_start_matches(UNKNOWN);
    let is_guess = rest.len() < target.len();
    let name = if is_guess { rest.trim_start_matches('/') } else { rest };
    // A fragment's includes are relative to wherever make was started.
    let reach = if is_top(includer) && !is_guess { 1 } else { usize::MAX };
    (!name.is_empty() && !name.starts_with('/'))
        .then(|| (name, folders(project, includer).take(reach)))
}

/// The folders from a file's own up to the root of its repository.
pub(super) fn folders<'a>(
    project: &Project,
    path: &'a Path,
) -> impl Iterator<Item = &'a Path> + use<'a> {
    let root = path.parent().and_then(|folder| project.versioned_root(folder));
    let root_length = root.map_or(0, |root| root.as_os_str().len());
    path.ancestors().skip(1).take_while(move |folder| folder.as_os_str().len() >= root_length)
}

/// The literal file names on the `include` lines of a text, found without parsing it.
pub(super) fn file_names(text: &str) -> Vec<String> {
    let lines = include_lines(text);
    let names = words(&lines).filter_map(|word| {
        let variable = word.strip_prefix("$(").and_then(|it| it.strip_suffix(')'));
        let variable = variable.filter(|it| !it.is_empty() && !it.contains(['$', '/', ')']));
        let path = variable.map_or(Some(word), |name| plain_value(name, text))?;
        path.trim_end_matches(')').rsplit(['/', ')', '}']).next()
    });
    let is_name = |name: &&str| !matches!(*name, "" | "include") && !name.contains(UNKNOWN);
    names.filter(is_name).map(str::to_owned).collect()
}

/// Only the `include` lines of a text.
pub(super) fn include_lines(text: &str) -> String {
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
