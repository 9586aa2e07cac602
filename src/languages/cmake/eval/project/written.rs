//! The files that a configure changes. Their texts are kept in the store, so that each path
//! through the scripts has its own.

use std::path::{Path, PathBuf};

use super::load::spelt;
use super::{after, known_or_not, texts};
use crate::languages::cmake::eval::Evaluator;
use crate::languages::cmake::eval::expand::Word;
use crate::languages::cmake::eval::store::Scope;
use crate::languages::cmake::eval::unit::Unit;
use crate::languages::cmake::eval::value::{Origin, Value};
use crate::project::normalize;
use crate::text::source::Source;

fn key(path: &Path) -> String {
    format!("\0text of {}", spelt(&normalize(path)))
}

impl<'a> Evaluator<'a> {
    pub(super) fn is_touched(&mut self, path: &Path) -> bool {
        let touched = &self.configure().touched;
        normalize(path).ancestors().any(|path| touched.contains_key(path))
    }

    /// What `file(WRITE)` and `file(APPEND)` have left in a file, if that is known.
    pub(super) fn written_text(&mut self, path: &Path) -> Option<String> {
        self.configure().touched.contains_key(&normalize(path)).then_some(())?;
        let text = self.store.get(&key(path), Scope::Marks).only()??.to_owned();
        self.spend(text.len() / 64);
        (self.steps_left > 0).then_some(text)
    }

    /// A script that the configure has written.
    pub(super) fn written_unit(&mut self, path: &Path) -> Option<Unit<'a>> {
        let text = self.written_text(path)?;
        self.spend(text.len() / 4);
        let source = self.configure().library.sources.alloc(Source::plain(text));
        let unit = self.parse_unit(source)?;
        let project = self.configure();
        project.own.borrow_mut().add_those_of(&unit.tree.file);
        // An older form of it may lie among the sources.
        project.unread.may_load_files |= path.starts_with(project.setup.source());
        Some(unit)
    }

    fn touch(&mut self, path: PathBuf, is_written_anew: bool) {
        self.store.set(&key(&path), Scope::Marks, Value::unknown(Origin::Plain, None));
        *self.configure().touched.entry(normalize(&path)).or_default() +=
            usize::from(is_written_anew);
    }

    pub(super) fn configure_file(&mut self, words: &[Word<'a>]) -> bool {
        if let Some(output) = words.get(1).and_then(Word::text) {
            let binary = self.directory().binary.unwrap_or_default();
            self.touch(Path::new(&binary).join(output), true);
        }
        true
    }

    pub(super) fn note_changed_files(&mut self, words: &[Word<'a>]) {
        let mode = words.first().and_then(Word::text).unwrap_or_default();
        let changed = match mode {
            "WRITE" | "APPEND" | "LOCK" => words.get(1).map(std::slice::from_ref),
            "DOWNLOAD" | "COPY_FILE" | "CREATE_LINK" => words.get(2).map(std::slice::from_ref),
            "CONFIGURE" | "ARCHIVE_CREATE" => after(words, "OUTPUT").map(std::slice::from_ref),
            "COPY" | "INSTALL" | "ARCHIVE_EXTRACT" => {
                after(words, "DESTINATION").map(std::slice::from_ref)
            }
            "TOUCH" | "REMOVE" | "REMOVE_RECURSE" | "RENAME" | "MAKE_DIRECTORY" => words.get(1..),
            _ => None,
        };
        for name in changed.into_iter().flatten().filter_map(Word::text) {
            let (directory, is_anew) = (self.directory(), !matches!(mode, "APPEND" | "REMOVE"));
            let path = directory.source.join(name);
            let start = match mode {
                "WRITE" => Some(String::new()),
                "APPEND" => self.written_text(&path),
                _ => None,
            };
            if let Some(binary) = directory.binary.filter(|_| Path::new(name).is_relative()) {
                self.touch(Path::new(&binary).join(name), is_anew);
            }
            self.touch(path.clone(), is_anew);
            if let Some((start, pieces)) = start.zip(words.get(2..).and_then(texts)) {
                let text = known_or_not(Some(&(start + &pieces.concat())));
                self.store.set(&key(&path), Scope::Marks, text);
            }
        }
    }
}
