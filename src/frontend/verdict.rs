//! What `fold` and `eval` say about a condition.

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
}

/// One condition's reduction, as `eval` shows it.
#[derive(Clone, Debug)]
pub(crate) struct Reduction {
    /// Each step: the condition as it then stands, and what was done to get there.
    pub steps: Vec<(String, String)>,
    pub verdict: Verdict,
}
