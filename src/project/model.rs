//! The questions that one script may ask about the rest of its repository.
//!
//! Making a [`Model`] is free. The first question about the whole repository lists it and reads
//! the language's scripts for their words, and only a script that has the word in question is
//! parsed. So a rule asks last, when it would otherwise report.

use std::any::TypeId;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock, PoisonError};

use super::Project;
use super::index::{OtherFiles, ScriptIndex};
use super::kconfig::Kconfig;
use super::outline::{Definition, Mention, Outline, Outliner, Pattern, Role, Scope};
use super::postings::FileId;
use super::repository::Repository;
use super::words::{key_word, words_of};
use crate::text::source::lossy;
use crate::text::vocabulary::Vocabulary;

/// A repository as one of its scripts sees it. No answer draws on that script itself, since its
/// text on the disk need not be the one in hand.
#[derive(Clone)]
pub(crate) struct Model<'a> {
    project: &'a Project,
    outliner: &'static dyn Outliner,
    own: &'a Path,
    repository: Arc<Repository>,
    facts: Arc<Facts>,
}

/// What is known of one language in one repository.
#[derive(Default)]
struct Facts {
    index: OnceLock<ScriptIndex>,
    other_files: OtherFiles,
    vocabulary: OnceLock<Vocabulary>,
}

/// Something in another script.
#[derive(Clone, Debug)]
pub(crate) struct Found<T> {
    pub path: PathBuf,
    pub item: T,
}

impl<'a> Model<'a> {
    /// `None` for a script that lies in no project.
    pub fn of(
        project: &'a Project,
        outliner: &'static dyn Outliner,
        own: &'a Path,
    ) -> Option<Self> {
        let repository = Repository::around(project, own.parent()?, outliner)?;
        let facts = project.fact_in(outliner.language(), &repository.root, Facts::default);
        Some(Self { project, outliner, own, repository, facts })
    }

    pub fn root(&self) -> &Path {
        &self.repository.root
    }

    /// Every file that version control does not ignore, sorted.
    pub fn files(&self) -> &[PathBuf] {
        self.repository.files(self.project)
    }

    pub fn kconfig(&self) -> &Kconfig {
        self.repository.kconfig(self.project)
    }

    /// Whether this script is one of the language's by its name, or because another loads it.
    pub fn is_script(&self) -> bool {
        self.index().scripts.iter().any(|&id| self.is_own(&self.files()[id as usize]))
    }

    /// Every word of the language's scripts as they are on the disk, in no order.
    pub fn script_words(&self) -> impl Iterator<Item = &str> {
        self.index().words.words()
    }

    /// The other scripts that have each word of a name anywhere, comments included. None is parsed.
    pub fn scripts_with(&self, name: &str) -> impl Iterator<Item = &Path> + use<'_, 'a> {
        let mut lists: Vec<_> = words_of(name).map(|word| self.index().words.files(word)).collect();
        lists.sort_unstable_by_key(|files| std::cmp::Reverse(files.len()));
        let shortest = lists.pop().unwrap_or_default().iter();
        let in_all = move |id: &&FileId| lists.iter().all(|files| files.binary_search(id).is_ok());
        shortest.filter(in_all).filter_map(|&id| self.path(id))
    }

    /// The texts of those scripts, each read when it is reached.
    pub fn texts_with(&self, name: &str) -> impl Iterator<Item = String> + use<'_, 'a> {
        self.scripts_with(name).filter_map(|path| Some(self.project.files.read(path)?.text))
    }

    /// Every script that has a word, this one as it is on the disk among them.
    pub fn all_scripts_with(&self, word: &str) -> impl ExactSizeIterator<Item = &Path> {
        let files = self.index().words.files(key_word(word));
        files.iter().map(|&id| self.files()[id as usize].as_path())
    }

    /// The first few of the remaining files that have a word: documents, presets, CI, shell scripts,
    /// and scripts of other languages. This reads the whole repository.
    pub fn other_files_with(&self, word: &str) -> Vec<&Path> {
        let files = self.files();
        let found =
            self.facts.other_files.having(key_word(word), self.project, files, self.index());
        found
            .into_iter()
            .map(|id| files[id as usize].as_path())
            .filter(|path| !self.is_own(path))
            .collect()
    }

    /// Whether another file of the project, of any kind, has a word.
    pub fn has_word(&self, word: &str) -> bool {
        self.scripts_with(word).next().is_some() || !self.other_files_with(word).is_empty()
    }

    /// The outlines of the scripts that have a word, each parsed when it is reached.
    pub fn outlines_with(
        &self,
        word: &str,
    ) -> impl Iterator<Item = (&Path, Arc<Outline>)> + use<'_, 'a> {
        self.scripts_with(word).filter_map(|path| Some((path, self.outline(path)?)))
    }

    /// Where a name is set, read or called.
    pub fn mentions<'s>(
        &'s self,
        name: &'s str,
    ) -> impl Iterator<Item = Found<Mention>> + use<'s, 'a> {
        self.outlines_with(name).flat_map(move |(path, outline)| {
            let found = |mention: &Mention| Found { path: path.into(), item: mention.clone() };
            outline.mentions_of(name).map(found).collect::<Vec<_>>()
        })
    }

    /// Where a command is defined.
    pub fn definitions(&self, name: &str) -> Vec<Found<Definition>> {
        let defined = |(path, outline): (&Path, Arc<Outline>)| -> Vec<_> {
            let named = outline.definitions.iter().filter(|definition| &*definition.name == name);
            named.map(|definition| Found { path: path.into(), item: definition.clone() }).collect()
        };
        let spellings = [name.to_owned(), name.to_ascii_uppercase()];
        let distinct = &spellings[..if spellings[0] == spellings[1] { 1 } else { 2 }];
        let mut found: Vec<_> =
            distinct.iter().flat_map(|word| self.outlines_with(word)).flat_map(defined).collect();
        found.sort_by(|left, right| {
            (&left.path, left.item.span).cmp(&(&right.path, right.item.span))
        });
        found.dedup_by(|left, right| left.path == right.path && left.item.span == right.item.span);
        found
    }

    /// The computed names that are set and could be this one. A pattern without two literal
    /// characters in a row says nothing, and is not among them.
    pub fn computed_names<'s>(
        &'s self,
        name: &'s str,
    ) -> impl Iterator<Item = Found<Pattern>> + use<'s, 'a> {
        let (fragments, bytes) = (&self.index().fragments, name.as_bytes());
        let ends = 2..=bytes.len().min(LONGEST_FRAGMENTED_NAME);
        let pieces = ends.flat_map(|end| (0..end - 1).map(move |start| &bytes[start..end]));
        let mut files: Vec<_> = pieces.flat_map(|piece| fragments.files(piece)).copied().collect();
        files.sort_unstable();
        files.dedup();
        files.into_iter().filter_map(|id| self.path(id)).flat_map(move |path| {
            let outline = self.outline(path);
            let patterns = outline.iter().flat_map(|outline| &outline.computed);
            let found = |pattern: &Pattern| Found { path: path.into(), item: pattern.clone() };
            patterns.filter(|pattern| pattern.matches(name)).map(found).collect::<Vec<_>>()
        })
    }

    /// Whether another script may set a name where this one sees it. One that has the word and
    /// cannot be parsed may.
    pub fn may_set(&self, name: &str) -> bool {
        let sets = |mention: &Mention| {
            matches!(mention.role, Role::Set | Role::Passed) && mention.scope == Scope::Shared
        };
        let may_set = |path| self.outline(path).is_none_or(|it| it.mentions_of(name).any(sets));
        self.scripts_with(name).any(may_set) || self.computed_names(name).next().is_some()
    }

    /// The words of the scripts that may be a slip of a name, or the other way round.
    pub fn words_like(&self, name: &str) -> impl Iterator<Item = &str> + use<'_, 'a> {
        self.vocabulary().like(name)
    }

    pub fn vocabulary(&self) -> &Vocabulary {
        self.facts.vocabulary.get_or_init(|| Vocabulary::of(self.script_words()))
    }

    /// Whether another script is seen to set a name for all.
    pub fn sets(&self, name: &str) -> bool {
        self.mentions(name).any(|it| it.item.role == Role::Set && it.item.scope == Scope::Shared)
    }

    fn outline(&self, path: &Path) -> Option<Arc<Outline>> {
        self.project.outline(self.outliner, path)
    }

    fn index(&self) -> &ScriptIndex {
        self.facts.index.get_or_init(|| ScriptIndex::of(self.project, self.files(), self.outliner))
    }

    fn path(&self, id: FileId) -> Option<&Path> {
        Some(self.files()[id as usize].as_path()).filter(|path| !self.is_own(path))
    }

    /// Both are real paths, so their bytes tell, which is far cheaper than their components.
    pub fn is_own(&self, path: &Path) -> bool {
        path.as_os_str() == self.own.as_os_str()
    }
}

impl Project {
    /// Forgets all that could rest on the old text of one file, which still exists. What is dear to
    /// work out stays: the lists of files, the other files' outlines, and the indexes, revised.
    pub fn forget(&mut self, path: &Path, outliners: &[&'static dyn Outliner]) {
        let mut old = Vec::new();
        for (of, facts) in self.facts.get_mut().unwrap_or_else(PoisonError::into_inner) {
            let lasts = |kind: TypeId| {
                kind == TypeId::of::<Repository>()
                    || kind == TypeId::of::<Option<Arc<Outline>>>() && Path::new(of) != path
            };
            let gone = facts.extract_if(.., |((kind, _), _)| !lasts(*kind));
            old.extend(gone.map(|((_, language), slot)| (language, PathBuf::from(of), slot)));
        }
        let text = self.files.read_words(path).unwrap_or_default();
        for (language, root, slot) in old {
            let fact = Arc::into_inner(slot).and_then(OnceLock::into_inner);
            let facts = fact.and_then(|fact| Arc::into_inner(fact.downcast::<Facts>().ok()?));
            let outliner = outliners.iter().find(|outliner| outliner.language() == language);
            if let Some(facts) = facts.zip(outliner).and_then(|(facts, outliner)| {
                let repository = Repository::around(self, &root, *outliner)?;
                facts.revised(repository.files(self), path, &text, *outliner)
            }) {
                self.fact_in(language, &root, || facts);
            }
        }
    }
}

impl Facts {
    /// `None` if there is no index to keep, or if the new text makes a script of another file.
    fn revised(
        self,
        files: &[PathBuf],
        path: &Path,
        text: &[u8],
        outliner: &dyn Outliner,
    ) -> Option<Self> {
        let (mut index, mut other_files) = (self.index.into_inner()?, self.other_files);
        if let Ok(file) = files.binary_search_by(|file| file.as_os_str().cmp(path.as_os_str())) {
            let is_script = |file: usize| index.scripts.binary_search(&(file as FileId)).is_ok();
            let mut loaded = outliner.loaded_names(&lossy(text));
            loaded.retain(|name| is_script(file) && !outliner.claims(name));
            let is_loaded = |other: usize| loaded.iter().any(|name| files[other].ends_with(name));
            if (0..files.len()).any(|other| is_loaded(other) && !is_script(other)) {
                return None;
            }
            index.revise(file as FileId, text, &mut other_files);
        }
        Some(Self { index: index.into(), other_files, ..Self::default() })
    }
}

/// Each piece of a name is looked up, which is quadratic in its length.
const LONGEST_FRAGMENTED_NAME: usize = 128;
