//! What a language provides and reports.

pub(crate) mod diagnostic;
pub(crate) mod layout;
pub(crate) mod rule;
pub(crate) mod settings;
pub(crate) mod verdict;
pub(crate) mod world;

use std::path::Path;

use self::diagnostic::Diagnostic;
use self::layout::{Choice, House};
use self::rule::Rule;
use self::settings::Settings;
use self::verdict::{Assignment, Folded, Reduction};
use self::world::WorldError;
use crate::project::Project;
use crate::project::model::Model;
use crate::project::outline::Outliner;
use crate::text::source::{Position, Source, Span};

/// What a language does for the rest of the program. No method does I/O.
pub(crate) trait Frontend: Sync {
    fn rules(&self) -> Vec<&'static Rule>;

    /// Whether a file of this name is written in this language.
    fn claims_name(&self, file_name: &str) -> bool;

    /// Whether a `#!` line runs this language's interpreter.
    fn claims_shebang(&self, line: &str) -> bool;

    /// Whether a shell script that starts so hands itself over to this language's interpreter.
    fn claims_restart(&self, _start: &str) -> bool {
        false
    }

    /// Whether a file that no name or `#!` line claims is worth opening, by its absolute path.
    fn suspects(&self, _path: &Path) -> bool {
        false
    }

    /// Whether a suspect is in this language: its text agrees, or the project loads it. Such a file
    /// is linted, and never formatted.
    fn recognises(&self, _script: Script<'_>) -> bool {
        false
    }

    /// Why a claimed file is to be skipped: it is a template, generated, or of another dialect.
    fn reason_to_skip(&self, file_name: &str, text: &str) -> Option<&'static str>;

    /// What this language's scripts give to the project model.
    fn outliner(&self) -> &'static dyn Outliner;

    fn check(&self, script: Script<'_>) -> Result<Checked, Refusal>;

    /// The text as the house lays it out. A file with a syntax error is refused.
    fn format(&self, script: Script<'_>, house: &mut House<'_>) -> Result<String, Refusal>;

    /// The choices of layout that this language has, beside the width.
    fn layout_choices(&self) -> &'static [Choice];

    /// Parses `after` and says whether it still means what `before` did. Nothing is written
    /// without this check.
    fn preserves(&self, before: Script<'_>, after: &str, change: Change) -> bool;

    /// The verdicts of this one file, in the world of its settings.
    fn fold(&self, script: Script<'_>) -> Result<Vec<Folded>, Refusal>;

    /// The assignments to a variable, in order, in the run that this file is part of.
    fn why(&self, _script: Script<'_>, _name: &str) -> Result<Vec<Assignment>, Refusal> {
        Ok(Vec::new())
    }

    /// The chosen world and what it assumes, as lines for the heading of `fold`.
    fn describe_world(&self, _: &Settings, _: &Project) -> Result<Vec<String>, WorldError> {
        Ok(Vec::new())
    }

    /// Evaluates one condition. The error says why it cannot be read.
    fn eval(&self, condition: &str, settings: &Settings) -> Result<Reduction, String>;
}

/// One file and its surroundings.
#[derive(Clone, Copy)]
pub(crate) struct Script<'a> {
    pub source: &'a Source,
    /// Absolute and without `.` or `..`; `None` for text that has no place.
    pub path: Option<&'a Path>,
    pub settings: &'a Settings,
    pub project: &'a Project,
}

impl<'a> Script<'a> {
    /// The rest of the repository, or `None` for a script that lies in no project.
    pub fn model(self, outliner: &'static dyn Outliner) -> Option<Model<'a>> {
        Model::of(self.project, outliner, self.path?)
    }

    /// Whether a file named `expected` lies beside it, as beside the input of a test.
    pub fn has_expected_output(self) -> bool {
        let folder = self.path.and_then(Path::parent);
        let mut beside = folder.into_iter().flat_map(|folder| self.project.files.list(folder));
        beside.any(|it| it.file_stem().is_some_and(|stem| stem == "expected"))
    }
}

pub(crate) struct Checked {
    /// The findings of the selected rules, in any order.
    pub diagnostics: Vec<Diagnostic>,
    /// Every comment, in order, since any of them may be a suppression.
    pub comments: Vec<Span>,
}

/// Why a file could not be worked on: it is past a limit, or cannot be parsed for formatting.
#[derive(Clone, Debug)]
pub(crate) struct Refusal {
    pub span: Span,
    pub cause: String,
}

impl Refusal {
    /// A refusal that has no place in the file.
    pub fn of_file(cause: impl Into<String>) -> Self {
        Self { span: Span::default(), cause: cause.into() }
    }

    pub fn position(&self, source: &Source) -> Option<Position> {
        (self.span != Span::default()).then(|| source.position(self.span.start))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Change {
    /// The formatter ran: every token and comment must be the same.
    Layout,
    /// Safe fixes were applied: the same statements in the same blocks, and no new syntax error.
    SafeFixes,
    /// Unsafe fixes were applied: no new syntax error.
    Repairs,
}
