//! A finding as a rule states it, and the edits that mend it.

use std::hash::Hash;
use std::path::PathBuf;

use rustc_hash::FxHashMap;

use super::rule::{Rule, Severity};
use crate::text::copies::{Block, Leftover, leftover};
use crate::text::source::Span;

#[derive(Clone, Debug)]
pub(crate) struct Diagnostic {
    pub rule: &'static Rule,
    pub severity: Severity,
    pub span: Span,
    /// One line that names the likely slip.
    pub message: String,
    /// Other places in the same file that explain the finding.
    pub labels: Vec<(Span, String)>,
    /// Such places in other files, by absolute path.
    pub labels_elsewhere: Vec<(PathBuf, Span, String)>,
    /// What the interpreter will really do.
    pub notes: Vec<String>,
    /// How to mend it.
    pub help: Option<String>,
    pub fix: Option<Fix>,
    /// The findings of earlier releases that this one stands for, by rule and place. What excused
    /// those excuses this.
    pub replaced: Vec<(&'static Rule, Span)>,
    /// If it is said once for several slips that are alike, the finding of each. They are excused
    /// one by one, so that an old slip hides no new one.
    pub repeats: Vec<Self>,
}

impl Diagnostic {
    /// The finding for a block that was copied from its neighbour and changed by halves, if it is one.
    pub fn of_half_changed_copy(
        rule: &'static Rule,
        text: &str,
        original: Block,
        copy: Block,
    ) -> Option<Self> {
        let Leftover { span, kept, meant } = leftover(text, original, copy)?;
        let verb = if copy.test.contains(span.start) { "tests" } else { "names" };
        let message = format!("this copy of a block still {verb} `{kept}`; was `{meant}` meant?");
        Some(Self::new(rule, span, message).label(original.test, "the block that it is a copy of"))
    }

    pub fn new(rule: &'static Rule, span: Span, message: impl Into<String>) -> Self {
        Self {
            rule,
            severity: rule.severity,
            span,
            message: message.into(),
            labels: Vec::new(),
            labels_elsewhere: Vec::new(),
            notes: Vec::new(),
            help: None,
            fix: None,
            replaced: Vec::new(),
            repeats: Vec::new(),
        }
    }

    /// Gives this one finding another severity than its rule's.
    pub fn severity(self, severity: Severity) -> Self {
        Self { severity, ..self }
    }

    pub fn label(mut self, span: Span, text: impl Into<String>) -> Self {
        self.labels.push((span, text.into()));
        self
    }

    /// Points to a place in another file, which is given by its absolute path.
    pub fn label_in(
        mut self,
        path: impl Into<PathBuf>,
        span: Span,
        text: impl Into<String>,
    ) -> Self {
        self.labels_elsewhere.push((path.into(), span, text.into()));
        self
    }

    /// Records a finding that is merged into this one, or that an earlier release put elsewhere.
    pub fn replaces(mut self, rule: &'static Rule, span: Span) -> Self {
        self.replaced.push((rule, span));
        self
    }

    /// Lets the suppressions and the baseline entries of both findings excuse this one.
    pub fn stand_for(&mut self, dropped: &Self) {
        if self.replaced.is_empty() {
            self.replaced.push((self.rule, self.span));
        }
        self.replaced.push((dropped.rule, dropped.span));
        self.replaced.extend(&dropped.replaced);
    }

    pub fn note(mut self, text: impl Into<String>) -> Self {
        self.notes.push(text.into());
        self
    }

    pub fn help(self, text: impl Into<String>) -> Self {
        Self { help: Some(text.into()), ..self }
    }

    pub fn fix(self, fix: impl Into<Option<Fix>>) -> Self {
        Self { fix: fix.into(), ..self }
    }

    /// The finding of each slip that this one reports.
    pub fn slips(&self) -> &[Self] {
        if self.repeats.is_empty() { std::slice::from_ref(self) } else { &self.repeats }
    }

    /// Makes this the one finding for several that are alike.
    pub fn said_once_for(self, all: &[Self]) -> Self {
        Self { repeats: all.iter().flat_map(Self::slips).cloned().collect(), ..self }
    }

    /// What is left without the slips that are excused. Each is asked about once, in order.
    pub fn without(mut self, mut is_excused: impl FnMut(&Self) -> bool) -> Option<Self> {
        let count = self.repeats.len();
        if count == 0 {
            return (!is_excused(&self)).then_some(self);
        }
        self.repeats.retain(|slip| !is_excused(slip));
        if self.repeats.len() == count {
            return Some(self);
        }
        let mut rest = said_once(self.repeats.into_iter().map(|slip| ((), slip))).pop()?;
        // What has held back the fix of the whole holds for its parts.
        rest.fix = rest.fix.zip(self.fix).map(|(part, whole)| Fix { edits: part.edits, ..whole });
        Some(rest)
    }
}

/// One finding for the slips of each form.
pub(crate) fn said_once<Form: Hash + Eq>(
    findings: impl IntoIterator<Item = (Form, Diagnostic)>,
) -> Vec<Diagnostic> {
    let mut groups = FxHashMap::<_, Vec<_>>::default();
    findings.into_iter().for_each(|(form, found)| groups.entry(form).or_default().push(found));
    let one_for_all = |mut all: Vec<Diagnostic>| {
        if all.len() == 1 {
            return all.pop();
        }
        let first = merged(all.iter().map(|found| ((), found.clone())), |_| "here too".into());
        first.into_iter().next().map(|first| first.said_once_for(&all))
    };
    groups.into_values().filter_map(one_for_all).collect()
}

/// Keeps the first finding of each cause. The later ones become its labels, and add their edits.
pub(crate) fn merged<Cause: Hash + Eq>(
    findings: impl IntoIterator<Item = (Cause, Diagnostic)>,
    label: impl Fn(&Diagnostic) -> String,
) -> Vec<Diagnostic> {
    let mut places = FxHashMap::default();
    let mut kept: Vec<Diagnostic> = Vec::new();
    for (cause, finding) in findings {
        let place = *places.entry(cause).or_insert(kept.len());
        if place == kept.len() {
            kept.push(finding);
            continue;
        }
        let first = &mut kept[place];
        first.labels.push((finding.span, label(&finding)));
        first.stand_for(&finding);
        match (&mut first.fix, finding.fix) {
            (Some(fix), Some(more)) => {
                fix.edits.extend(more.edits);
                if more.applicability == Applicability::Unsafe {
                    fix.applicability = Applicability::Unsafe;
                }
            }
            (fix, more) => *fix = fix.take().or(more),
        }
    }
    kept
}

/// Whether a fix can change what the script does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Applicability {
    /// The script does the same before and after.
    Safe,
    /// A repair: the script then does what its author probably meant.
    Unsafe,
}

/// Edits that are applied together or not at all.
#[derive(Clone, Debug)]
pub(crate) struct Fix {
    pub applicability: Applicability,
    pub edits: Vec<Edit>,
}

impl Fix {
    pub fn safe(edits: impl IntoIterator<Item = Edit>) -> Self {
        Self { applicability: Applicability::Safe, edits: edits.into_iter().collect() }
    }

    /// An unsafe fix, which changes what the script does.
    pub fn repair(edits: impl IntoIterator<Item = Edit>) -> Self {
        Self { applicability: Applicability::Unsafe, edits: edits.into_iter().collect() }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Edit {
    pub span: Span,
    pub text: String,
}

impl Edit {
    pub fn replace(span: Span, text: impl Into<String>) -> Self {
        Self { span, text: text.into() }
    }

    pub fn insert(offset: usize, text: impl Into<String>) -> Self {
        Self::replace(Span::at(offset), text)
    }

    pub fn delete(span: Span) -> Self {
        Self::replace(span, "")
    }
}
