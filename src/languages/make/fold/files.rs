//! The files of one evaluation, among which its offsets are shared out.

use std::path::Path;

use crate::frontend::Script;
use crate::frontend::verdict::Place;
use crate::languages::make::eval::{Facts, Included};
use crate::languages::make::syntax::Makefile;
use crate::text::source::{Source, Span};

#[derive(Clone, Copy)]
pub(super) struct File<'a> {
    pub path: Option<&'a Path>,
    pub source: &'a Source,
    pub makefile: &'a Makefile,
    pub base: usize,
}

pub(super) struct Files<'a> {
    /// The script, and then what it includes.
    pub all: Vec<File<'a>>,
    pub facts: &'a Facts,
}

impl<'a> Files<'a> {
    pub fn new(script: Script<'a>, makefile: &'a Makefile, facts: &'a Facts) -> Self {
        let first = File { path: script.path, source: script.source, makefile, base: 0 };
        let others = facts.included.iter().map(|file| {
            let Included { path, source, makefile, base } = &**file;
            File { path: Some(path), source, makefile, base: *base }
        });
        Self { all: std::iter::once(first).chain(others).collect(), facts }
    }

    /// The file that holds a span, and the span within it.
    pub fn find(&self, span: Span) -> (File<'a>, Span) {
        let file = self.all[self.all.partition_point(|file| file.base <= span.start) - 1];
        (file, Span::new(span.start - file.base, span.end - file.base))
    }

    pub fn text(&self, span: Span) -> &'a str {
        let (file, span) = self.find(span);
        span.of(&file.source.text)
    }

    pub fn place(&self, span: Span) -> Place {
        let (file, span) = self.find(span);
        Place { path: file.path.map(Path::to_path_buf), line: file.source.line(span.start) }
    }

    /// A reason as one file shows it. A place in another file goes into the text.
    pub fn reason(
        &self,
        shown_in: File<'_>,
        span: Option<Span>,
        text: String,
    ) -> (Option<Span>, String) {
        match span.map(|span| (span, self.find(span))) {
            None => (None, text),
            Some((_, (file, inner))) if file.base == shown_in.base => (Some(inner), text),
            Some((span, _)) => (None, format!("{text} ({})", self.named_place(span))),
        }
    }

    pub fn named_place(&self, span: Span) -> String {
        let (file, span) = self.find(span);
        format!("{}:{}", self.name(file), file.source.line(span.start))
    }

    /// A file's path from the folder in which make is started.
    fn name(&self, file: File<'_>) -> String {
        let (Some(path), Some(top)) = (file.path, self.all[0].path) else { return "-".into() };
        let mut folders = top.ancestors().skip(1).enumerate();
        let found = folders.find_map(|(ups, folder)| Some((ups, path.strip_prefix(folder).ok()?)));
        let (ups, below) = found.unwrap_or((0, path));
        format!("{}{}", "../".repeat(ups), below.display())
    }
}
