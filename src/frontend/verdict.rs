//! What `fold` and `eval` say about a condition.

use std::path::PathBuf;

use crate::text::source::Span;

/// What a condition evaluates to, every time and in every run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// It holds whenever it is evaluated.
    True,
    /// It never holds.
    False,
    /// The interpreter stops with an error whenever it evaluates it.
    Error,
    /// It is never evaluated.
    Unreachable,
    /// Anything else.
    Unknown,
}

impl Verdict {
    /// The verdict that covers two evaluations of the same condition.
    pub(crate) fn join(self, other: Self) -> Self {
        match (self, other) {
            (Self::Unreachable, verdict) | (verdict, Self::Unreachable) => verdict,
            _ if self == other => self,
            _ => Self::Unknown,
        }
    }

    pub(crate) fn of(truth: Option<bool>) -> Self {
        match truth {
            Some(true) => Self::True,
            Some(false) => Self::False,
            None => Self::Unknown,
        }
    }

    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::True => "true",
            Self::False => "false",
            Self::Error => "error",
            Self::Unreachable => "unreachable",
            Self::Unknown => "unknown",
        }
    }
}

/// One condition of a file, as `fold` shows it.
#[derive(Clone, Debug)]
pub(crate) struct Folded {
    /// The `if`, `elseif`, `ifeq` or `while` word.
    pub keyword: Span,
    pub condition: Span,
    pub verdict: Verdict,
    /// The assignments and guards behind the verdict, with their place when it is in this file.
    pub reasons: Vec<(Option<Span>, String)>,
    /// The bodies that this verdict makes dead.
    pub dead: Vec<Span>,
    /// For `unknown`: the variables or facts that would settle it.
    pub waits_for: Vec<String>,
}

/// One step in how a variable got its value, as `fold --why` shows it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Assignment {
    /// `None` for a value that comes from outside the scripts.
    pub place: Option<Place>,
    /// The statement as it is written, or where the value from outside comes from.
    pub statement: String,
    /// Whether it runs, when that is known.
    pub runs: Option<bool>,
    /// What the variable is after it has run: `"ON"` with the quotes, `unset` or `not known`.
    pub value: Option<String>,
    /// The conditions that let it run or keep it from running, outermost first.
    pub gates: Vec<Gate>,
}

impl Assignment {
    /// A value that comes from outside the scripts.
    pub fn from_outside(source: impl Into<String>, text: &str) -> Self {
        let (statement, value) = (source.into(), Some(format!("\"{text}\"")));
        Self { place: None, statement, runs: Some(true), value, gates: Vec::new() }
    }

    /// The value that `-D` gives to a name.
    pub fn from_flags(defines: &[(String, String)], name: &str) -> Option<Self> {
        let (_, text) = defines.iter().rfind(|(defined, _)| defined == name)?;
        Some(Self::from_outside(format!("-D {name}={text}"), text))
    }
}

/// A condition on the way to an assignment.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Gate {
    pub place: Place,
    /// The test as it is written, with its keyword.
    pub condition: String,
    pub verdict: Verdict,
    /// The values that decide it.
    pub reasons: Vec<String>,
}

/// A line of a script.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    /// Absolute; `None` for text that has no path.
    pub path: Option<PathBuf>,
    pub line: usize,
}

/// One condition's reduction, as `eval` shows it.
#[derive(Clone, Debug)]
pub(crate) struct Reduction {
    /// Each step: the condition as it then stands, and what was done to get there.
    pub steps: Vec<(String, String)>,
    pub verdict: Verdict,
}
