//! A record of accepted findings, so that only new ones fail a run.
//!
//! A finding is known by its file, its rule and its code without layout. No line number is kept.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::git::Checkout;
use super::{Fatal, Place, Workspace, disk, paths};
use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::Rule;
use crate::report::{self, text};
use crate::text::source::{Source, Span};

const VERSION: u64 = 1;
/// The path of standard input that stands for no file.
const UNNAMED: &str = "-";
/// Longer code is told apart by its start.
const CODE_CHARACTERS: usize = 100;

pub(crate) struct Baseline {
    /// Paths are relative to the folder of the baseline, so that it holds from any other folder.
    folder: PathBuf,
    /// The top of the repository around it. A path outside would differ between machines.
    top: PathBuf,
    /// By the identity of their file.
    by_file: BTreeMap<String, Vec<Record>>,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Record {
    path: String,
    rule: String,
    code: String,
    /// The line around the code, which tells apart findings that are otherwise alike.
    context: String,
}

#[derive(Deserialize)]
struct Header {
    version: u64,
}

#[derive(Deserialize)]
struct Body {
    findings: Vec<Record>,
}

impl Baseline {
    pub fn empty(path: &Path, workspace: &Workspace) -> Self {
        let folder = workspace.real(path.parent().unwrap_or(path));
        let top = Checkout::around(&folder).map_or_else(|| folder.clone(), |checkout| checkout.top);
        Self { folder, top, by_file: BTreeMap::new() }
    }

    pub fn load(path: &Path, workspace: &Workspace) -> Result<Self, Fatal> {
        let bytes = disk::read(path).map_err(|error| {
            Fatal::at(path, format!("{}; --write-baseline makes a baseline", disk::cause(&error)))
        })?;
        let mut baseline = Self::empty(path, workspace);
        let records = parse(bytes).map_err(|cause| Fatal::at(path, cause))?;
        for records in records.chunk_by(|left, right| left.path == right.path) {
            let name = Some(&records[0].path).filter(|name| *name != UNNAMED);
            let file = name.map(|name| paths::real(&baseline.folder.join(name)));
            baseline.by_file.entry(key(file.as_deref())).or_default().extend_from_slice(records);
        }
        Ok(baseline)
    }

    pub fn is_empty(&self) -> bool {
        self.by_file.is_empty()
    }

    /// The records of a file, or of the files in a folder, by its real path.
    pub fn under(&self, path: &Path) -> impl Iterator<Item = &Record> {
        let name = key(Some(path));
        // `0` is the character after the slash.
        let inside = self.by_file.range(format!("{name}/")..format!("{name}0"));
        self.by_file.get(&name).into_iter().chain(inside.map(|(_, records)| records)).flatten()
    }

    /// Refuses to replace another kind of file, as `--write-baseline CMakeLists.txt` would.
    pub fn save(path: &Path, mut records: Vec<&Record>) -> Result<(), Fatal> {
        if disk::read(path).is_ok_and(|old| !old.trim_ascii().is_empty() && !is_baseline(&old)) {
            return Err(Fatal::at(path, "not written: the file exists and is not a baseline"));
        }
        records.sort_unstable();
        let mut bytes = format!("{{\"version\": {VERSION}, \"findings\": ").into_bytes();
        report::write_json_array(&mut bytes, records)
            .and_then(|()| disk::create(path, &[bytes.trim_ascii_end(), b"}\n"].concat()))
            .map_err(|error| Fatal::at(path, format!("not written: {}", disk::cause(&error))))
    }

    pub fn records(
        &self,
        file: Option<&Place>,
        source: &Source,
        found: &[Diagnostic],
    ) -> Vec<Record> {
        let path = file.map_or(UNNAMED.into(), |file| {
            let name = file.names().find(|name| name.path.starts_with(&self.top)).unwrap_or(file);
            text::exact_path(&paths::relative(&self.folder, &name.path))
        });
        let record = |found: &Diagnostic| Record {
            path: path.clone(),
            ..Record::pathless(found.rule, found.span, source)
        };
        found.iter().flat_map(Diagnostic::slips).map(record).collect()
    }

    /// Removes the findings that are recorded, as themselves or as one that they replace. Each
    /// record excuses one, and the result says how many did.
    pub fn filter(
        &self,
        file: Option<&Path>,
        source: &Source,
        found: &mut Vec<Diagnostic>,
    ) -> usize {
        let Some(recorded) = self.by_file.get(&key(file)) else { return 0 };
        let mut alike = FxHashMap::<_, usize>::default();
        let mut same = FxHashMap::<_, usize>::default();
        for Record { rule, code, context, .. } in recorded {
            *alike.entry((rule, code)).or_default() += 1;
            *same.entry((rule, code, context)).or_default() += 1;
        }
        let guises: Vec<_> =
            found.iter().flat_map(Diagnostic::slips).map(|slip| guises(slip, source)).collect();
        let mut is_known = vec![false; guises.len()];
        // Findings whose line is unchanged take their records first, so that the new one is
        // reported.
        for needs_context in [true, false] {
            for (guises, is_known) in guises.iter().zip(&mut is_known).filter(|(_, known)| !**known)
            {
                for Record { rule, code, context, .. } in guises {
                    *is_known |= (!needs_context || take(same.get_mut(&(rule, code, context))))
                        && take(alike.get_mut(&(rule, code)));
                }
            }
        }
        let mut marks = is_known.iter();
        let left = |found: Diagnostic| found.without(|_| marks.next() == Some(&true));
        *found = std::mem::take(found).into_iter().filter_map(left).collect();
        found.sort_by_key(|found| found.span);
        is_known.iter().filter(|is_known| **is_known).count()
    }
}

impl Record {
    fn pathless(rule: &Rule, span: Span, source: &Source) -> Self {
        Self {
            path: String::new(),
            rule: rule.name.to_owned(),
            code: code(span, source),
            context: code(source.line_span(source.line(span.start)), source),
        }
    }
}

/// Each record by which some release would have known a finding.
fn guises(found: &Diagnostic, source: &Source) -> Vec<Record> {
    let mut places = found.replaced.clone();
    places.push((found.rule, found.span));
    places.sort_unstable_by_key(|(rule, span)| (*span, rule.name));
    places.dedup_by_key(|(rule, span)| (*span, rule.name));
    places.into_iter().map(|(rule, span)| Record::pathless(rule, span, source)).collect()
}

fn key(file: Option<&Path>) -> String {
    file.map_or(UNNAMED.into(), text::exact_path)
}

/// The spanned code without what a formatter changes: blanks, continuations and case.
pub(crate) fn code(span: Span, source: &Source) -> String {
    let kept = span.of(&source.text).chars().filter(|c| !c.is_ascii_whitespace() && *c != '\\');
    kept.take(CODE_CHARACTERS).map(|character| character.to_ascii_lowercase()).collect()
}

fn take(left: Option<&mut usize>) -> bool {
    left.filter(|left| **left > 0).map(|left| *left -= 1).is_some()
}

fn parse(bytes: Vec<u8>) -> Result<Vec<Record>, String> {
    let source = Source::decode(bytes).map_err(|_| "a baseline must be saved as UTF-8")?;
    let malformed = |error| format!("it is not a baseline of condlint: {error}");
    let Header { version } = serde_json::from_str(&source.text).map_err(malformed)?;
    if version != VERSION {
        return Err(format!(
            "the baseline has version {version}, and this condlint reads {VERSION}"
        ));
    }
    serde_json::from_str(&source.text).map(|Body { findings }| findings).map_err(malformed)
}

/// Looks for the keys and does not parse, since a merge conflict is a reason to write it anew.
pub(crate) fn is_baseline(bytes: &[u8]) -> bool {
    let text = String::from_utf8_lossy(bytes);
    text.contains("\"version\"") && text.contains("\"findings\"")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::catalog;

    #[test]
    fn the_records_of_merged_findings_excuse_the_one_that_replaces_them() {
        let source = Source::plain("cause\nfirst\nsecond\nfirst\n".into());
        let (old, new) = (catalog::rules()[0], catalog::rules()[1]);
        let at = |rule, line| Diagnostic::new(rule, source.line_span(line), "");
        let mut baseline =
            Baseline { folder: "/".into(), top: "/".into(), by_file: BTreeMap::new() };
        let records = baseline.records(None, &source, &[at(old, 2), at(old, 3)]);
        baseline.by_file.insert(key(None), records);

        let merged =
            at(new, 1).replaces(old, source.line_span(2)).replaces(old, source.line_span(3));
        let mut found = vec![merged, at(old, 4)];
        assert_eq!(baseline.filter(None, &source, &mut found), 1);
        assert_eq!(found[0].span, source.line_span(4));
    }
}
