//! The other places that explain a finding, in its own file or in another.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use serde::{Serialize, Serializer};

use super::text;
use crate::engine::finding::Range;
use crate::frontend::diagnostic::Diagnostic;
use crate::project::Project;
use crate::text::source::Source;

/// Further places in the same file, or in others, are left out.
pub(crate) const MOST: usize = 8;

#[derive(Serialize)]
pub(crate) struct Related {
    #[serde(serialize_with = "exact")]
    pub path: PathBuf,
    #[serde(flatten)]
    pub range: Range,
    pub message: String,
    #[serde(skip)]
    pub is_elsewhere: bool,
}

impl Related {
    /// On one line, after its place.
    pub fn describe(&self) -> String {
        let (path, Range { line, column, .. }) = (text::path(&self.path), self.range);
        format!("{path}:{line}:{column}: {}", text::line(&self.message))
    }
}

/// The places of each finding of a file. `name` says how to show the path of another file.
pub(crate) fn locate(
    found: &[Diagnostic],
    (path, source): (&Path, &Source),
    project: &Project,
    name: impl Fn(&Path) -> PathBuf,
) -> Vec<Vec<Related>> {
    let mut others = FxHashMap::default();
    let mut all = Vec::new();
    for diagnostic in found {
        let here = diagnostic.labels.iter().take(MOST).map(|(span, message)| Related {
            path: path.into(),
            range: Range::new(*span, source),
            message: message.clone(),
            is_elsewhere: false,
        });
        let mut related: Vec<_> = here.collect();
        for (path, span, message) in diagnostic.labels_elsewhere.iter().take(MOST) {
            let other =
                others.entry(path).or_insert_with(|| (name(path), project.files.read(path)));
            if let (path, Some(source)) = other {
                let (path, range) = (path.clone(), Range::new(*span, source));
                related.push(Related { path, range, message: message.clone(), is_elsewhere: true });
            }
        }
        all.push(related);
    }
    all
}

fn exact<S: Serializer>(path: &Path, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&text::exact_path(path))
}
