//! The table `[per-file-ignores]`, indexed so that a file is tried against few of its patterns.

use std::path::Path;

use aho_corasick::{AhoCorasick, AhoCorasickKind};
use rustc_hash::FxHashMap;

use super::patterns::{Complaint, Patterns};
use crate::engine::catalog::Selector;
use crate::report::text;

#[derive(Default)]
pub(super) struct PerFileIgnores {
    entries: Vec<Entry>,
    /// Finds in a path the pieces of text that patterns require.
    pieces: Option<AhoCorasick>,
    /// The entries that require each piece.
    by_piece: Vec<Vec<usize>>,
    /// The entries that require none.
    general: Vec<usize>,
}

struct Entry {
    pattern: Patterns,
    /// `!pattern` stands for every file that the pattern does not cover.
    is_negated: bool,
    rules: Vec<Selector>,
}

impl PerFileIgnores {
    pub fn new(root: &Path, written: &[(&str, &[Selector])]) -> Result<Self, Complaint> {
        let mut uses = FxHashMap::<&str, usize>::default();
        for piece in written.iter().flat_map(|(pattern, _)| required_pieces(pattern)) {
            *uses.entry(piece).or_default() += 1;
        }
        let mut table = Self::default();
        let mut by_piece = FxHashMap::<&str, Vec<usize>>::default();
        for (index, &(pattern, rules)) in written.iter().enumerate() {
            let negated = pattern.strip_prefix('!');
            let rarest = required_pieces(pattern).min_by_key(|piece| uses[piece]);
            match rarest.filter(|_| negated.is_none()) {
                Some(piece) => by_piece.entry(piece).or_default().push(index),
                None => table.general.push(index),
            }
            let pattern = Patterns::new(root, &[negated.unwrap_or(pattern)]);
            let pattern = pattern.map_err(|(_, cause)| (index, cause))?;
            table.entries.push(Entry {
                pattern,
                is_negated: negated.is_some(),
                rules: rules.into(),
            });
        }
        let mut builder = AhoCorasick::builder();
        let pieces = builder.kind(Some(AhoCorasickKind::NoncontiguousNFA)).build(by_piece.keys());
        table.pieces = Some(pieces.map_err(|error| (0, error.to_string()))?);
        table.by_piece = by_piece.into_values().collect();
        Ok(table)
    }

    /// What is not to run on a file, by its absolute path.
    pub fn ignored(&self, file: &Path) -> Vec<&Selector> {
        let Some(pieces) = &self.pieces else { return Vec::new() };
        let name = text::exact_path(file);
        let found = pieces.find_overlapping_iter(&name);
        let candidates = found.flat_map(|found| &self.by_piece[found.pattern().as_usize()]);
        (candidates.chain(&self.general).map(|&index| &self.entries[index]))
            .filter(|entry| entry.pattern.covers(file) != entry.is_negated)
            .flat_map(|entry| &entry.rules)
            .collect()
    }
}

/// Stretches of text that every matching path holds.
fn required_pieces(pattern: &str) -> impl Iterator<Item = &str> {
    let before = pattern.split(['[', '{', '\\']).next().unwrap_or_default();
    let after = pattern.rsplit_once([']', '}', '\\']).map_or("", |(_, after)| after);
    let pieces = before.split(['*', '?']).chain(after.split(['*', '?']));
    pieces.map(|piece| piece.trim_matches(['.', '/', ' '])).filter(|piece| !piece.is_empty())
}
