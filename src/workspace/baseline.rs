//! A record of accepted findings, so that only new ones fail a run.
//!
//! A finding is known by its file, its rule and its code without layout. No line number is kept.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::{Fatal, Workspace, disk};
use crate::frontend::diagnostic::Diagnostic;
use crate::report::{self, text};
use crate::text::source::{Source, Span};

const VERSION: u64 = 1;
/// Longer code is told apart by its start.
const CODE_CHARACTERS: usize = 100;

pub(crate) struct Baseline {
    /// Paths are relative to the folder of the baseline, so that it holds from any other folder.
    folder: PathBuf,
    by_path: BTreeMap<String, Vec<Record>>,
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
        let mut folder = workspace.absolute(path);
        folder.pop();
        Self { folder, by_path: BTreeMap::new() }
    }

    pub fn load(path: &Path, workspace: &Workspace) -> Result<Self, Fatal> {
        let bytes = disk::read(path).map_err(|error| {
            Fatal::at(path, format!("{}; --write-baseline makes a baseline", disk::cause(&error)))
        })?;
        let mut baseline = Self::empty(path, workspace);
        for record in parse(bytes).map_err(|cause| Fatal::at(path, cause))? {
            baseline.by_path.entry(record.path.clone()).or_default().push(record);
        }
        Ok(baseline)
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
        file: Option<&Path>,
        source: &Source,
        found: &[Diagnostic],
    ) -> Vec<Record> {
        let path = self.relative(file);
        let record = |diagnostic: &Diagnostic| Record {
            path: path.clone(),
            rule: diagnostic.rule.name.to_owned(),
            code: code(diagnostic.span, source),
            context: code(source.line_span(source.line(diagnostic.span.start)), source),
        };
        found.iter().map(record).collect()
    }

    /// Removes the findings that are recorded. Each record excuses one, and says how many did.
    pub fn filter(
        &self,
        file: Option<&Path>,
        source: &Source,
        found: &mut Vec<Diagnostic>,
    ) -> usize {
        let Some(recorded) = self.by_path.get(&self.relative(file)) else { return 0 };
        let current = self.records(file, source, found);
        let mut is_known = vec![false; current.len()];
        let mut alike = FxHashMap::<_, usize>::default();
        let mut same = FxHashMap::<_, usize>::default();
        for Record { rule, code, context, .. } in recorded {
            *alike.entry((rule, code)).or_default() += 1;
            *same.entry((rule, code, context)).or_default() += 1;
        }
        // Findings whose line is unchanged take their records first, so that the new one is
        // reported.
        for needs_context in [true, false] {
            for (Record { rule, code, context, .. }, is_known) in current.iter().zip(&mut is_known)
            {
                *is_known = *is_known
                    || (!needs_context || take(same.get_mut(&(rule, code, context))))
                        && take(alike.get_mut(&(rule, code)));
            }
        }
        let mut marks = is_known.iter();
        found.retain(|_| marks.next() != Some(&true));
        current.len() - found.len()
    }

    fn relative(&self, file: Option<&Path>) -> String {
        let Some(file) = file else { return "-".into() };
        let mut up = PathBuf::new();
        for base in self.folder.ancestors() {
            if let Ok(rest) = file.strip_prefix(base) {
                return text::exact_path(&up.join(rest));
            }
            up.push("..");
        }
        text::exact_path(file)
    }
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
fn is_baseline(bytes: &[u8]) -> bool {
    let text = String::from_utf8_lossy(bytes);
    text.contains("\"version\"") && text.contains("\"findings\"")
}
