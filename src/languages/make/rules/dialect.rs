//! Files for another make, and projects that rewrite their own definitions to add functions.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::{latent_syntax_error, syntax_error, unknown_function};
use crate::frontend::diagnostic::Diagnostic;
use crate::languages::make::analysis::Analysis;
use crate::languages::make::detect::is_named_for_a_system;
use crate::languages::make::syntax::{Function, Kind, Line, Operator};

/// So many unknown functions in one file are a language, and no slips.
const VOCABULARY: usize = 8;
/// The most other files that are searched for it.
const MOST_FILES: usize = 32;

/// Drops the syntax errors of a file such as `Makefile.vms` or `watcom.mak` that has nothing of GNU
/// make's own. Many a compiler came with a make that reads more. A plain `makefile` counts too, if the folders
/// beside its own have such files, as the ports of an old program do.
pub(super) fn drop_foreign(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let rules = [syntax_error::RULE.name, latent_syntax_error::RULE.name];
    let is_fault = |found: &Diagnostic| rules.contains(&found.rule.name);
    let name = analysis.script.path.and_then(Path::file_name).and_then(OsStr::to_str);
    let is_gnu = || {
        !analysis.calls.is_empty()
            || analysis.makefile.directives().next().is_some()
            || [":=", "+=", "?=", "%:", "%.o", ".PHONY", "<<<<<<< "]
                .iter()
                .any(|sign| analysis.text.contains(sign))
    };
    if !findings.iter().any(is_fault) || is_gnu() {
        return;
    }
    let has_foreign_kin = || {
        let (path, model) = analysis.script.path.zip(analysis.model())?;
        let above = path.parent()?.parent().filter(|it| it.starts_with(model.root()))?;
        let is_kin = |it: &&PathBuf| {
            it.parent().and_then(Path::parent) == Some(above)
                && it.file_name().and_then(OsStr::to_str).is_some_and(is_named_for_a_system)
        };
        model.files().iter().filter(is_kin).nth(2).map(drop)
    };
    if name.is_some_and(is_named_for_a_system) || has_foreign_kin().is_some() {
        findings.retain(|found| !is_fault(found));
    }
}

/// Drops all findings of a file in another language, by how many lines at its margin are nothing to
/// make. A few are enough where only the start of its name says that it is a makefile.
pub(super) fn drop_other_language(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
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
    let name = analysis.script.path.and_then(Path::file_name).and_then(OsStr::to_str);
    let is_guessed = name.is_some_and(|it| it.starts_with("Makefile.") && !it.ends_with(".mk"));
    if count >= FEW && is_guessed || count >= MANY && 4 * count >= lines().count() {
        findings.clear();
    }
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
