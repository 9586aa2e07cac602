//! What only `fold` asks of a run: which unknowns a condition waits for, and what one variable is
//! given on the way.

use rustc_hash::{FxHashMap, FxHashSet};

use super::value::{Slot, Value};
use super::{Evaluator, Flow};
use crate::languages::tcl::syntax::tail;
use crate::logic::Symbol;
use crate::text::source::Span;

/// The most unknowns that are named for one value.
const MOST_NAMED: usize = 4;

#[derive(Default)]
pub(in crate::languages::tcl) struct Story {
    /// By the start of the condition's word.
    pub waits_for: FxHashMap<usize, Vec<Span>>,
    /// The variable that `--why` asks about, without namespace and index.
    pub asked: Option<String>,
    /// The start of each command that may run.
    pub reached: FxHashSet<usize>,
    /// What the command at each start leaves in that variable, unless it varies or is not known.
    pub values: FxHashMap<usize, Option<String>>,
    /// The variables and commands behind the unknown values of the current command.
    pending: Vec<Span>,
    sources: FxHashMap<Symbol, Vec<Span>>,
}

impl Story {
    pub fn about(asked: Option<&str>) -> Self {
        Self { asked: asked.map(str::to_owned), ..Self::default() }
    }

    fn take_since(&mut self, mark: usize) -> Vec<Span> {
        let mut spans = self.pending.split_off(mark);
        spans.dedup();
        spans.truncate(MOST_NAMED);
        spans
    }
}

impl Evaluator<'_> {
    /// Works out a value, and notes what it waits for: `own`, or else what went into it.
    pub(super) fn sourced(
        &mut self,
        own: Option<Span>,
        run: impl FnOnce(&mut Self) -> Flow<Value>,
    ) -> Flow<Value> {
        let mark = self.pending_mark();
        let flow = run(self);
        if let Some(story) = &mut self.facts.story {
            let inner = story.take_since(mark);
            if let Ok(Value::Unknown(symbol)) = flow {
                let sources = story
                    .sources
                    .entry(symbol)
                    .or_insert_with(|| own.map_or(inner, |own| vec![own]));
                story.pending.extend(sources.iter());
            }
        }
        flow
    }

    pub(super) fn pending_mark(&self) -> usize {
        self.facts.story.as_ref().map_or(0, |story| story.pending.len())
    }

    /// Notes that a condition waits for the unknowns that were met since a mark.
    pub(super) fn note_waits(&mut self, condition: usize, mark: usize) {
        if let Some(story) = &mut self.facts.story {
            let spans = story.take_since(mark);
            let known = story.waits_for.entry(condition).or_default();
            if known.is_empty() && !self.is_surveying {
                *known = spans;
            }
        }
    }

    pub(super) fn note_write(&mut self, name: &str, slot: &Slot, origin: Option<Span>) {
        let is_asked = self
            .facts
            .story
            .as_ref()
            .is_some_and(|story| story.asked.as_deref() == Some(tail(name)));
        let Some(origin) = origin.filter(|_| is_asked && !self.is_surveying) else { return };
        let value = match slot {
            Slot::Set(value) => value.text().map(|text| format!("\"{text}\"")),
            _ => None,
        };
        if let Some(story) = &mut self.facts.story {
            let noted = story.values.entry(origin.start).or_insert_with(|| value.clone());
            noted.take_if(|noted| Some(&*noted) != value.as_ref());
        }
    }

    /// Whether all commands are to be run, and not only those that a test may depend on.
    pub(super) fn runs_everything(&self) -> bool {
        self.facts.story.as_ref().is_some_and(|story| story.asked.is_some())
    }
}
