//! Findings and verdicts with lines and columns, as the library and the JSON output give them.

use serde::Serialize;

use crate::frontend::diagnostic::{Applicability, Diagnostic, Edit};
use crate::frontend::rule::Severity;
use crate::frontend::verdict::{Folded, Verdict};
use crate::text::source::{Source, Span};

/// Something that is wrong with a script.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// Where it is.
    #[serde(flatten)]
    pub range: Range,
    /// The rule's name, such as `cmake/env-always-false`.
    pub rule: &'static str,
    /// How much it matters.
    pub severity: Severity,
    /// The likely slip.
    pub message: String,
    /// What the interpreter will really do.
    pub notes: Vec<String>,
    /// How to mend it.
    pub help: Option<String>,
    /// The edits that mend it.
    pub fix: Option<Mend>,
}

impl Finding {
    pub(crate) fn new(diagnostic: &Diagnostic, source: &Source) -> Self {
        let replacement = |edit: &Edit| Replacement {
            range: Range::new(edit.span, source),
            text: source.with_line_endings(&edit.text),
        };
        Self {
            range: Range::new(diagnostic.span, source),
            rule: diagnostic.rule.name,
            severity: diagnostic.severity,
            message: diagnostic.message.clone(),
            notes: diagnostic.notes.clone(),
            help: diagnostic.help.clone(),
            fix: diagnostic.fix.as_ref().map(|fix| Mend {
                applicability: fix.applicability,
                edits: fix.edits.iter().map(replacement).collect(),
            }),
        }
    }
}

/// A stretch of a script. Lines and columns count from 1, and columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Range {
    /// The line of the first character.
    pub line: usize,
    /// The column of the first character.
    pub column: usize,
    /// The line of the end.
    pub end_line: usize,
    /// The column just past the last character.
    pub end_column: usize,
}

impl Range {
    pub(crate) fn new(span: Span, source: &Source) -> Self {
        let (start, end) = (source.position(span.start), source.position(span.end));
        Self { line: start.line, column: start.column, end_line: end.line, end_column: end.column }
    }
}

/// Edits that are to be applied together or not at all.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Mend {
    /// Whether they can change what the script does.
    pub applicability: Applicability,
    /// The edits, which do not overlap.
    pub edits: Vec<Replacement>,
}

/// New text for a stretch of a script.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Replacement {
    /// What is replaced. It is empty for an insertion.
    #[serde(flatten)]
    pub range: Range,
    /// What takes its place.
    pub text: String,
}

/// A condition and what it evaluates to.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Condition {
    /// The line of the `if`, `elseif`, `ifeq` or `while` word, from 1.
    pub line: usize,
    /// The column of that word, from 1.
    pub column: usize,
    /// The condition as it is written.
    pub condition: String,
    /// What it evaluates to, every time and in every run.
    pub verdict: Verdict,
}

impl Condition {
    pub(crate) fn new(row: &Folded, source: &Source) -> Self {
        let position = source.position(row.keyword.start);
        Self {
            line: position.line,
            column: position.column,
            condition: row.condition.of(&source.text).to_owned(),
            verdict: row.verdict,
        }
    }
}
