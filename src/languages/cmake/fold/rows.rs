//! The verdicts of one file, with reasons that may lie in other files.

use std::path::Path;

use crate::frontend::verdict::{Folded, Verdict};
use crate::languages::cmake::eval::{
    Cause, Condition, Facts, Guard, Read, Unit, describe, describe_guard,
};
use crate::languages::cmake::syntax::{Arm, Block, File, Statement, each_block};
use crate::text::source::Span;

const MOST_REASONS: usize = 8;

/// A text, and its place when that is in the file being shown.
type Reason = (Option<Span>, String);

/// Finds the files and lines behind the facts of a run.
pub(super) struct Locator<'f, 'a> {
    pub facts: &'f Facts<'a>,
    /// The folder from which other files are named.
    pub root: Option<&'f Path>,
}

impl Locator<'_, '_> {
    pub fn rows(&self, unit: &Unit<'_>) -> Vec<Folded> {
        let file = &unit.tree.file;
        let mut rows = Vec::new();
        each_block(&unit.tree.body, &mut |block| {
            for (index, arm) in block.arms().enumerate() {
                let command = &file.commands[arm.header];
                if !matches!(command.builtin, "if" | "elseif" | "while") {
                    continue;
                }
                let condition = self.facts.conditions.get(&(unit.first_command + arm.header));
                let verdict = condition.map_or(Verdict::Unreachable, |condition| condition.verdict);
                let dead = match verdict {
                    Verdict::True => &block.others[index..],
                    Verdict::False | Verdict::Error => std::slice::from_ref(arm),
                    Verdict::Unreachable | Verdict::Unknown => &[],
                };
                let waits_for = condition.iter().flat_map(|condition| &condition.waits_for);
                rows.push(Folded {
                    keyword: command.name,
                    condition: file.arguments_span(command),
                    verdict,
                    reasons: condition
                        .map_or(Vec::new(), |condition| self.reasons(unit, condition)),
                    dead: dead.iter().filter_map(|arm| body_span(file, block, arm)).collect(),
                    waits_for: waits_for.map(ToString::to_string).collect(),
                });
            }
        });
        rows.sort_by_key(|row| row.keyword.start);
        rows
    }

    fn reasons(&self, shown: &Unit<'_>, condition: &Condition<'_>) -> Vec<Reason> {
        let mut reasons =
            Vec::from_iter(condition.failure.iter().map(|(_, cause)| (None, cause.clone())));
        match &condition.cause {
            _ if condition.varies => {
                reasons.push((None, "it is true at some times and false at others".into()))
            }
            Cause::Logic => {
                reasons.push((None, "by its own logic, whatever the variables hold".into()))
            }
            Cause::Guards(guards) => {
                reasons.extend(guards.iter().filter_map(|guard| self.of_guard(shown, *guard)))
            }
            Cause::Literals | Cause::Values => reasons
                .extend(distinct(&condition.reads).map(|read| self.of_read(Some(shown), read))),
        }
        reasons
    }

    pub fn of_read(&self, shown: Option<&Unit<'_>>, read: &Read) -> Reason {
        let place = read.value.forgotten_at.or(read.value.place);
        match place.and_then(|place| self.facts.locate(place)) {
            Some((unit, span)) => self.placed(shown, unit, span, describe(read)),
            None => (None, describe(read)),
        }
    }

    fn of_guard(&self, shown: &Unit<'_>, guard: Guard) -> Option<Reason> {
        let (unit, guard) = match guard {
            Guard::Test { test, holds, .. } => {
                let (unit, test) = self.facts.locate_command(test)?;
                (unit, Guard::Test { chain: test, test, holds })
            }
            Guard::Survived(chain) => {
                let (unit, chain) = self.facts.locate_command(chain)?;
                (unit, Guard::Survived(chain))
            }
            Guard::Values | Guard::Axiom => return None,
        };
        let (span, text) = describe_guard(&unit.tree.file, guard)?;
        Some(self.placed(Some(shown), unit, span, text))
    }

    fn placed(
        &self,
        shown: Option<&Unit<'_>>,
        unit: &Unit<'_>,
        span: Span,
        text: String,
    ) -> Reason {
        if shown.is_some_and(|shown| shown.offset == unit.offset) {
            return (Some(span), text);
        }
        let line = unit.source.line(span.start);
        match unit.path.zip(self.root) {
            Some((path, root)) => {
                let path = path.strip_prefix(root).unwrap_or(path);
                (None, format!("{text} ({}:{line})", path.display()))
            }
            None => (None, format!("{text} (line {line})")),
        }
    }
}

/// The rows of a file that the configure is not seen to load.
pub(super) fn of_unloaded(unit: Unit<'_>, may_be_loaded: bool) -> Vec<Folded> {
    let mut rows = Locator { facts: &Facts::default(), root: None }.rows(&unit);
    if may_be_loaded {
        rows.iter_mut().for_each(|row| row.verdict = Verdict::Unknown);
    }
    let reason = match may_be_loaded {
        true => "only code that is not followed could load this file",
        false => "the configure does not load this file",
    };
    rows.first_mut().into_iter().for_each(|first| first.reasons.push((None, reason.into())));
    rows
}

/// The rows of a module that code which is not followed may load again, with other values.
pub(super) fn in_doubt(mut rows: Vec<Folded>) -> Vec<Folded> {
    for row in rows.iter_mut().filter(|row| row.verdict != Verdict::Unknown) {
        let reason = "code that is not followed could load this file again";
        (row.verdict, row.dead, row.reasons) =
            (Verdict::Unknown, Vec::new(), vec![(None, reason.into())]);
    }
    rows
}

fn body_span(file: &File<'_>, block: &Block, arm: &Arm) -> Option<Span> {
    let last = match arm.body.last()? {
        Statement::Command(id) => *id,
        Statement::Block(inner) => inner.closer.or(block.closer)?,
    };
    Some(file.commands[arm.header + 1].name.to(file.commands[last].parentheses))
}

/// The reads that are worth a line: not those of a number or of a name that was read before.
pub(super) fn distinct(reads: &[Read]) -> impl Iterator<Item = &Read> {
    let is_name = |read: &&Read| {
        read.value.place.is_some()
            || read.name.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
    };
    let mut seen = rustc_hash::FxHashSet::default();
    reads.iter().filter(is_name).filter(move |read| seen.insert(&read.name)).take(MOST_REASONS)
}
