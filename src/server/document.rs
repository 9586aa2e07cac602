//! A text that is open in the editor.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use gen_lsp_types::{
    Diagnostic, Range, TextDocumentContentChangeEvent as Change, TextDocumentItem,
};

use super::analysis::Analysis;
use super::positions::{Encoding, Positions};
use super::uri;
use crate::languages::Language;
use crate::workspace::paths;

pub(super) struct Document {
    /// As the editor names it, and its real path. `None` for text that has no place.
    pub path: Option<(PathBuf, PathBuf)>,
    /// What the editor takes it for.
    pub language: Option<Language>,
    pub text: Arc<str>,
    pub version: i32,
    pub state: State,
    /// The dead branches that were last worked out, moved along with the edits since.
    pub hints: Vec<Diagnostic>,
}

pub(super) enum State {
    /// Its text has changed, and its findings are due at once.
    Edited,
    /// It is due a whole analysis when the user pauses.
    Stale,
    Current(Analysis),
}

impl Document {
    pub fn new(item: TextDocumentItem) -> Self {
        let name = String::from(item.language_id);
        let is_named = |language: &Language| language.name() == name.trim_end_matches("file");
        Self {
            path: uri::to_path(&item.uri.0).map(|path| (path.clone(), paths::real(&path))),
            language: Language::ALL.into_iter().find(is_named),
            text: item.text.into(),
            version: item.version,
            state: State::Stale,
            hints: Vec::new(),
        }
    }

    pub fn real_path(&self) -> Option<&Path> {
        self.path.as_ref().map(|(_, real)| real.as_path())
    }

    pub fn analysis(&self) -> Option<&Analysis> {
        match &self.state {
            State::Current(analysis) => Some(analysis),
            _ => None,
        }
    }

    /// Applies all the changes, or none.
    pub fn edit(&mut self, changes: Vec<Change>, encoding: Encoding) -> Result<(), &'static str> {
        let mut text = String::from(&*self.text);
        for change in changes {
            match change {
                Change::TextDocumentContentChangeWholeDocument(whole) => {
                    text = whole.text;
                    self.hints.clear();
                }
                Change::TextDocumentContentChangePartial(part) => {
                    let span = Positions::new(&text, encoding).span(part.range);
                    let span = span.ok_or("the range is outside the text")?;
                    text.replace_range(span.start..span.end, &part.text);
                    self.move_hints(part.range, part.text.matches('\n').count() as u32);
                }
            }
        }
        (self.text, self.state) = (text.into(), State::Edited);
        Ok(())
    }

    fn move_hints(&mut self, replaced: Range, new_lines: u32) {
        for hint in &mut self.hints {
            hint.related_information = None;
            for end in [&mut hint.range.start, &mut hint.range.end] {
                if *end >= replaced.end {
                    end.line = end.line - replaced.end.line + replaced.start.line + new_lines;
                } else {
                    *end = replaced.start.min(*end);
                }
            }
        }
        self.hints.retain(|hint| hint.range.start < hint.range.end);
    }
}
