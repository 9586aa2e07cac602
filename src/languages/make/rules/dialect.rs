//! Files for another make or another program, and projects that rewrite their own definitions to
//! add functions.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::{latent_syntax_error, syntax_error, unknown_function};
use crate::frontend::diagnostic::Diagnostic;
use crate::languages::make::analysis::Analysis;
use crate::languages::make::detect::{hints_at_other_make, is_named_for_a_system};
use crate::languages::make::outline::TOP_NAMES;
use crate::languages::make::syntax::{Function, Kind, Line, Operator, Role, words};
use crate::project::model::Model;

/// So many unknown functions in one file are a language, and no slips.
const VOCABULARY: usize = 8;
/// The most other files that are searched for it.
const MOST_FILES: usize = 32;

/// Whether a file is not there for GNU make to build with, so that it is due no finding.
pub(super) fn is_for_other_reader(analysis: &Analysis<'_>) -> bool {
    is_in_other_language(analysis) || is_for_automake(analysis) || is_test_input(analysis)
}

/// Tells by how many lines at the margin are nothing to make. A few are enough where only the start
/// of the file's name says that it is a makefile.
fn is_in_other_language(analysis: &Analysis<'_>) -> bool {
    const FEW: usize = 3;
    const MANY: usize = 8;
    let lines = || analysis.makefile.lines.iter().filter(|it| !matches!(it.kind, Kind::Blank));
    let is_foreign = |line: &&Line| {
        let text = line.span.of(analysis.text);
        let is_shouted = || text.starts_with(char::is_uppercase) && line.directive().is_some();
        (matches!(line.kind, Kind::Junk) || is_shouted())
            && !text.starts_with([' ', '\t', '<', '=', '>'])
    };
    let count = lines().filter(is_foreign).count();
    let is_guessed =
        file_name(analysis).is_some_and(|it| it.starts_with("Makefile.") && !it.ends_with(".mk"));
    count >= FEW && is_guessed || count >= MANY && 4 * count >= lines().count()
}

/// Whether all its conditionals are `if NAME`, in a repository that uses Automake.
fn is_for_automake(analysis: &Analysis<'_>) -> bool {
    let mut openers = analysis.makefile.directives().filter(|(_, it)| it.role == Role::If);
    let is_automakes = |(line, _): (&Line, _)| {
        let mut words = words(line.span.of(analysis.text)).take_while(|it| !it.starts_with('#'));
        words.next() == Some("if") && words.count() == 1
    };
    let is_source = |path: &PathBuf| path.extension().is_some_and(|it| it == "am");
    openers.next().is_some_and(is_automakes)
        && openers.all(is_automakes)
        && analysis.model().is_some_and(|model| model.files().iter().any(is_source))
}

/// Whether a file lies among the inputs of a program's tests: in a folder that is named for test
/// data, or in one of tests where no makefile has anything to do with it.
fn is_test_input(analysis: &Analysis<'_>) -> bool {
    const OF_DATA: &str = "testdata test-data test_data fixtures __fixtures__ examplefiles";
    const OF_TESTS: &str = "test tests testcase testcases testsuite t spec units samples";
    let Some((path, model)) = analysis.script.path.zip(analysis.model()) else { return false };
    let folders = path.parent().and_then(|it| it.strip_prefix(model.root()).ok());
    let is_under = |list| {
        folders
            .into_iter()
            .flatten()
            .any(|it| words(list).any(|name| it.eq_ignore_ascii_case(name)))
    };
    let stands_apart = || {
        let has_top = |folder: &Path| {
            TOP_NAMES.iter().any(|it| analysis.script.project.files.exists(&folder.join(it)))
        };
        let name = file_name(analysis).unwrap_or_default();
        let names_it = |other| analysis.text_of(other).is_some_and(|it| it.contains(name));
        !path.parent().is_some_and(has_top)
            && !analysis.households().iter().any(|it| it.files.contains(path))
            && (name.starts_with("input.")
                || !model.scripts_with(name).any(names_it) && has_many_beside(model, path))
    };
    is_under(OF_DATA)
        || is_under(OF_TESTS) && stands_apart()
        || is_one_of_every_language(model, path)
}

/// Whether a folder has a file of each of dozens of kinds, as the samples of an editor do.
fn is_one_of_every_language(model: &Model<'_>, path: &Path) -> bool {
    const KINDS: usize = 40;
    let Some(folder) = path.parent().filter(|it| *it != model.root()) else { return false };
    let is_make = |stem: &OsStr| stem.to_string_lossy().to_ascii_lowercase().contains("make");
    let prefix = folder.as_os_str().as_encoded_bytes();
    let is_beside = |it: &&PathBuf| {
        // A build may have a `Makefile.SYSTEM` for each of as many systems.
        it.as_os_str().as_encoded_bytes().starts_with(prefix)
            && it.parent() == Some(folder)
            && it.file_stem().is_none_or(|stem| !is_make(stem))
    };
    let suffixes: Vec<_> =
        model.files().iter().filter(is_beside).map(|it| it.extension()).collect();
    let kinds = suffixes.iter().collect::<FxHashSet<_>>().len();
    kinds >= KINDS && 2 * kinds > suffixes.len()
}

/// Whether a folder holds more fragments than a build would keep in one without a top makefile.
fn has_many_beside(model: &Model<'_>, path: &Path) -> bool {
    const MANY: usize = 8;
    let is_beside =
        |it: &&PathBuf| it.parent() == path.parent() && it.extension() == path.extension();
    model.files().iter().filter(is_beside).nth(MANY).is_some()
}

fn file_name<'a>(analysis: &Analysis<'a>) -> Option<&'a str> {
    analysis.script.path.and_then(Path::file_name).and_then(OsStr::to_str)
}

/// Drops the syntax errors of a file that is for another make.
pub(super) fn drop_foreign(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let rules = [syntax_error::RULE.name, latent_syntax_error::RULE.name];
    let is_fault = |found: &Diagnostic| rules.contains(&found.rule.name);
    if findings.iter().any(is_fault) && is_for_other_make(analysis) {
        findings.retain(|found| !is_fault(found));
    }
}

/// Whether a file such as `Makefile.vms` or `watcom.mak` has nothing of GNU make's own. Many a compiler
/// came with a make that reads more. A plain `makefile` counts too, if the folders beside its own have
/// such files, as the ports of an old program do.
pub(super) fn is_for_other_make(analysis: &Analysis<'_>) -> bool {
    let is_gnu = !analysis.calls.is_empty()
        || analysis.makefile.directives().next().is_some()
        || [":=", "+=", "?=", "%:", "%.o:", "%.o ", ".PHONY", "<<<<<<< "]
            .iter()
            .any(|sign| analysis.text.contains(sign));
    let has_foreign_kin = || {
        let (path, model) = analysis.script.path.zip(analysis.model())?;
        let above = path.parent()?.parent().filter(|it| it.starts_with(model.root()))?;
        let is_kin = |it: &&PathBuf| {
            it.parent().and_then(Path::parent) == Some(above)
                && it.file_name().and_then(OsStr::to_str).is_some_and(is_named_for_a_system)
        };
        model.files().iter().filter(is_kin).nth(2).map(drop)
    };
    !is_gnu
        && (file_name(analysis).is_some_and(is_named_for_a_system)
            || hints_at_other_make(analysis.text)
            || has_foreign_kin().is_some())
}

/// Drops the findings in the stored values of a file that calls a function of such a language.
pub(super) fn drop_rewritten(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let is_stored = |found: &Diagnostic| {
        let line = analysis.makefile.lines.get(analysis.makefile.index_at(found.span.start));
        line.and_then(|it| it.assignment())
            .is_some_and(|it| it.is_define || it.operator == Operator::Recursive)
    };
    let is_call = |found: &&Diagnostic| found.rule.name == unknown_function::RULE.name;
    let Some(call) = findings.iter().filter(is_call).find(|it| is_stored(it)) else { return };
    let is_rich_elsewhere = || {
        let others = analysis.model().map(|it| it.scripts_with(call.span.of(analysis.text)));
        let mut others = others.into_iter().flatten().take(MOST_FILES);
        others.any(|path| analysis.text_of(path).is_some_and(|text| is_rich(&text)))
    };
    if is_rich(analysis.text) || is_rich_elsewhere() {
        findings.retain(|found| !is_stored(found));
    }
}

fn is_rich(text: &str) -> bool {
    let is_name = |name: &&str| {
        !name.is_empty() && name.bytes().all(|it| it.is_ascii_lowercase() || b"-_".contains(&it))
    };
    let calls = text.match_indices("$(").filter(|&(at, _)| !text[..at].ends_with('$'));
    let names = calls.filter_map(|(at, _)| {
        let rest = &text[at + 2..];
        rest[..rest.floor_char_boundary(32)].split_once(' ').map(|(name, _)| name)
    });
    let unknown = names.filter(is_name).filter(|name| Function::named(name).is_none());
    unknown.collect::<FxHashSet<_>>().len() >= VOCABULARY
}
