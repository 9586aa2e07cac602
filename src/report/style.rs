//! A style as text: where its choices came from.

use std::path::Path;

use super::text;
use crate::frontend::layout::Decision;

/// One line for each source of a file's style, with the keys that it decided.
pub(crate) fn origins(path: &Path, decisions: &[Decision]) -> String {
    let mut decisions = decisions.to_vec();
    decisions.sort_by_key(|decision| decision.origin);
    let line = |group: &[Decision]| {
        let key = |it: &Decision| format!("{} = {}", it.choice.key(), it.choice.written(it.value));
        let keys: Vec<_> = group.iter().map(key).collect();
        format!("{}: from {}: {}\n", text::path(path), group[0].origin.described(), keys.join(", "))
    };
    decisions.chunk_by(|left, right| left.origin == right.origin).map(line).collect()
}
