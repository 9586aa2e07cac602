//! Which of a repository's files have which words.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use memchr::memmem::Finder;
use rustc_hash::FxHashSet;

use super::Project;
use super::outline::Outliner;
use super::postings::{FileId, Fingerprint, Postings, Recent};
use super::words::{each_fragment, each_word, has_word};
use crate::text::source::lossy;

/// How many of the other files that have a word are named. It bounds the memory for common words.
const WITNESSES: usize = 16;

/// The words of one language's scripts.
#[derive(Default)]
pub(super) struct ScriptIndex {
    /// In order.
    pub scripts: Vec<FileId>,
    pub words: Postings,
    /// The literal pieces of computed names.
    pub fragments: Postings,
}

impl ScriptIndex {
    pub fn of(project: &Project, files: &[PathBuf], outliner: &dyn Outliner) -> Self {
        let mut index = Self::default();
        let name = |&id: &FileId| file_name(&files[id as usize]);
        let (mut round, mut others): (Vec<_>, Vec<_>) =
            (0..files.len() as FileId).partition(|id| outliner.claims(name(id)));
        while !round.is_empty() {
            let shares =
                project.share_out(&round, |(part, loaded): &mut (Self, FxHashSet<String>), &id| {
                    let Some(text) = project.files.read_words(&files[id as usize]) else { return };
                    each_word(&text, |word| part.words.add(word, id));
                    each_fragment(&text, |fragment| part.fragments.add(fragment, id));
                    loaded.extend(outliner.loaded_names(&lossy(&text)));
                });
            let mut loaded = FxHashSet::default();
            for (part, names) in shares {
                index.words.absorb(part.words);
                index.fragments.absorb(part.fragments);
                loaded.extend(names);
            }
            index.scripts.append(&mut round);
            round = others.extract_if(.., |id| loaded.contains(name(id))).collect();
        }
        index.scripts.sort_unstable();
        index
    }

    /// Takes in the new text of one file.
    pub fn revise(&mut self, file: FileId, text: &[u8], others: &mut OtherFiles) {
        let mut words = FxHashSet::default();
        each_word(text, |word| _ = words.insert(word));
        if self.scripts.binary_search(&file).is_err() {
            words.retain(|word| self.words.has(Fingerprint::of(word)));
            return others
                .witnesses
                .get_mut()
                .into_iter()
                .for_each(|all| all.replace(file, &words));
        }
        if others.witnesses.get().is_some() {
            others.newer_words.retain(|word| self.words.has(Fingerprint::of(word)));
            let newer = words.iter().filter(|word| !self.words.has(Fingerprint::of(word)));
            others.newer_words.extend(newer.map(|&word| word.into()));
        }
        self.words.replace(file, &words);
        words.clear();
        each_fragment(text, |fragment| _ = words.insert(fragment));
        self.fragments.replace(file, &words);
    }
}

/// Searches the files that are not a language's scripts.
#[derive(Default)]
pub(super) struct OtherFiles {
    was_asked: AtomicBool,
    /// For each word of the scripts. One reading of the tree so answers nearly every question.
    witnesses: OnceLock<Postings>,
    /// The words that the scripts have gained since that reading.
    newer_words: FxHashSet<Box<[u8]>>,
}

impl OtherFiles {
    /// The first few files that have the word.
    pub fn having(
        &self,
        word: &[u8],
        project: &Project,
        files: &[PathBuf],
        index: &ScriptIndex,
    ) -> Vec<FileId> {
        let others = || -> Vec<FileId> {
            (0..files.len() as FileId)
                .filter(|id| index.scripts.binary_search(id).is_err())
                .collect()
        };
        let read = |id: FileId| project.files.read_words(&files[id as usize]).unwrap_or_default();
        let is_one_of_many = self.was_asked.swap(true, Ordering::Relaxed) || project.is_batch;
        let is_covered = may_be_a_name(word)
            && !index.words.files(word).is_empty()
            && !self.newer_words.contains(word);
        let mut found = if is_one_of_many && is_covered {
            let witnesses = self.witnesses.get_or_init(|| {
                let is_wanted = |word| index.words.has(word);
                let add = |(part, done): &mut (Postings, Recent), word: &[u8], id| {
                    let key = Fingerprint::of(word);
                    if !done.has(key) && !part.add_among_first(WITNESSES, word, id, is_wanted) {
                        done.add(key);
                    }
                };
                let shares = project.share_out(&others(), |share, &id| {
                    each_word(&read(id), |word| {
                        if may_be_a_name(word) {
                            add(share, word, id);
                        }
                    });
                });
                let mut all = Postings::default();
                shares.into_iter().for_each(|(part, _)| all.absorb(part));
                all
            });
            witnesses.files(word).to_vec()
        } else {
            let finder = Finder::new(word);
            let search = |found: &mut Vec<FileId>, &id: &FileId| {
                if found.len() < WITNESSES && has_word(&read(id), &finder) {
                    found.push(id);
                }
            };
            project.share_out(&others(), search).concat()
        };
        found.sort_unstable();
        found.truncate(WITNESSES);
        found
    }
}

/// Short words and numbers are most of a text, and are seldom asked for.
fn may_be_a_name(word: &[u8]) -> bool {
    word.len() > 2 && !word[0].is_ascii_digit()
}

pub(super) fn file_name(path: &Path) -> &str {
    path.file_name().and_then(|name| name.to_str()).unwrap_or_default()
}
