//! How wide a level is, and whether it is written with tabs.

use std::collections::BTreeMap;

use super::Placer;
use super::evidence::Measure;
use crate::frontend::layout::house::{ENOUGH, is_common};
use crate::frontend::layout::plan::Line;
use crate::frontend::layout::{
    Choice, Decision, Hold, Kind, LineId, Origin, Place, Sort, Value, Votes,
};
use crate::text::columns::TAB_WIDTH;

const TAB: Value = Value::Columns(TAB_WIDTH as u8);
/// A body has one more vote for each so many lines, since each would have to move.
const LINES_PER_VOTE: usize = 10;

pub(super) struct Widths {
    of_file: Decision,
    /// The blocks at the top of a file that has no one width, where they differ from its first.
    of_blocks: BTreeMap<LineId, Value>,
    /// The long bodies that have settled on another width than the block or the file around them.
    of_bodies: BTreeMap<usize, Value>,
}

impl Widths {
    /// The width of a body, or of the block at the top that holds it, in place of the file's.
    fn own(&self, body: usize, top: LineId) -> Option<Value> {
        self.of_bodies.get(&body).or(self.of_blocks.get(&top)).copied()
    }
}

/// How indentation is written.
#[derive(Clone, Copy)]
pub(super) struct Fill {
    pub uses_tabs: bool,
    /// Whether a line that reaches a tab stop keeps its own way.
    pub is_mixed: bool,
}

impl Placer<'_, '_> {
    /// Settles the widths when one is first needed, since that may take the project.
    fn widths(&mut self) -> &Widths {
        let widths = self.widths.take().unwrap_or_else(|| self.choose_widths());
        self.widths.insert(widths)
    }

    pub(super) fn file_width(&mut self) -> usize {
        columns(self.widths().of_file.value)
    }

    pub(super) fn width_of(&mut self, body: usize) -> usize {
        let top = self.measures[body].top;
        let widths = self.widths();
        columns(widths.own(body, top).unwrap_or(widths.of_file.value))
    }

    fn choose_widths(&mut self) -> Widths {
        let forbids_tabs = self.house.fixed(Choice::Tabs).is_some_and(|(it, _)| it == Value::Usual);
        let ballots = |sure: bool| {
            self.bodies().filter_map(move |(kind, measure)| {
                let width = vote(kind, measure, sure)
                    .filter(|&it| !(forbids_tabs && measure.has_tabs && it == TAB))?;
                Some((
                    measure.top,
                    width,
                    if sure { 1 + measure.support / LINES_PER_VOTE } else { 1 },
                ))
            })
        };
        let sure: Vec<_> = ballots(true).collect();
        let mut votes = Votes::default();
        for (_, width, weight) in
            if sure.is_empty() { ballots(false).collect() } else { sure.clone() }
        {
            votes.add(width, weight);
        }
        // In Make a tab is too often a slip to be spread on slight evidence.
        if !self.plan.mixes_tabs && self.indents_flat_body && votes.count(TAB) < ENOUGH {
            votes.remove(TAB);
        }
        let is_split =
            votes.values().filter(|&width| is_common(votes.count(width), &votes)).count() > 1;
        let of_file = self.choose_file_width(votes.clone(), forbids_tabs);
        let mut tops: BTreeMap<LineId, Votes> = BTreeMap::new();
        if is_split && of_file.origin > Origin::EditorConfig {
            sure.into_iter()
                .for_each(|(top, width, weight)| tops.entry(top).or_default().add(width, weight));
        }
        let own_width = |(top, own): (LineId, Votes)| {
            let (width, _) = own.leader()?;
            (width != of_file.value && is_common(votes.count(width), &votes))
                .then(|| (top, self.house.apply(Choice::Width, width, Origin::File).value))
        };
        let of_blocks: BTreeMap<_, _> = tops.into_iter().filter_map(own_width).collect();
        let mut of_bodies = BTreeMap::new();
        for (body, measure) in self.measures.iter().enumerate() {
            let Some(step @ 1..=TAB_WIDTH) = measure.settled_step() else { continue };
            let width = Value::Columns(step as u8);
            if of_file.origin > Origin::EditorConfig
                && width != of_blocks.get(&measure.top).copied().unwrap_or(of_file.value)
                && !(forbids_tabs && measure.has_tabs)
            {
                of_bodies.insert(body, self.house.apply(Choice::Width, width, Origin::File).value);
            }
        }
        Widths { of_file, of_blocks, of_bodies }
    }

    fn choose_file_width(&mut self, votes: Votes, forbids_tabs: bool) -> Decision {
        let default = (Value::Columns(self.plan.default_width), Origin::Default);
        let style = self.house.style;
        let (value, origin) =
            match (self.house.vote(Choice::Width, votes, default.0), style.width_of_spaces) {
                ((value, _), Some(columns)) if value != TAB => {
                    (Value::Columns(columns), Origin::EditorConfig)
                }
                // Where tabs are forbidden, the project's tabs do not speak for eight spaces.
                ((TAB, Origin::Project), _) if forbids_tabs => {
                    style.get(Choice::Width).unwrap_or(default)
                }
                (learnt, _) => learnt,
            };
        self.house.apply(Choice::Width, value, origin)
    }

    /// The fill of a line in a block that has a width of its own.
    pub(super) fn own_fill(&self, line: &Line) -> Option<Fill> {
        let start = match line.place {
            Place::In(_) => line,
            Place::Level(other) | Place::Following(other) | Place::Hanging(other) => {
                &self.plan[other]
            }
        };
        let Place::In(body) = start.place else { return None };
        let width = self.widths.as_ref()?.own(body as usize, self.measures[body as usize].top)?;
        Some(Fill { uses_tabs: width == TAB, is_mixed: true })
    }

    /// Takes the new column of each line.
    pub(super) fn choose_fill(&mut self, columns: &[usize]) -> Fill {
        let plan = self.plan;
        let is_deep = |&(line, &column): &(&Line, &usize)| {
            let is_placed =
                matches!(line.place, Place::In(_) | Place::Level(_)) && line.sort != Sort::Remark;
            is_placed && line.hold == Hold::Free && line.takes_tabs && column >= TAB_WIDTH
        };
        let deep = || plan.lines.iter().zip(columns).filter(is_deep);
        if deep().next().is_none() {
            return Fill { uses_tabs: false, is_mixed: false };
        }
        let width = self.widths().of_file;
        let is_a_tab = width.value == TAB;
        let votes: Votes = deep()
            .filter(|&(line, &column)| {
                line.column == column || is_a_tab && line.column >= TAB_WIDTH
            })
            .filter(|(line, _)| self.own_fill(line).is_none())
            .map(|(line, _)| if plan.has_tab(line) { Value::Other } else { Value::Usual })
            .collect();
        let leans_to_tabs = votes.leader().map_or(is_a_tab, |(value, _)| value == Value::Other);
        let (value, origin) = match self.house.style.get(Choice::Tabs) {
            Some(given @ (_, origin)) if origin != Origin::CatchAll || width.origin == origin => {
                given
            }
            _ if !is_a_tab && !plan.mixes_tabs => (Value::Usual, Origin::Default),
            // The project's tabs say nothing about a file of another width.
            _ if votes.is_empty() && self.house.of_project(Choice::Width) != Some(width.value) => {
                (Value::Usual, Origin::Default)
            }
            _ => self.house.vote(
                Choice::Tabs,
                votes,
                if is_a_tab { Value::Other } else { Value::Usual },
            ),
        };
        self.house.apply(Choice::Tabs, value, origin);
        let is_mixed = value == Value::Keep;
        Fill { uses_tabs: value == Value::Other || is_mixed && leans_to_tabs, is_mixed }
    }
}

/// The width that a body speaks for, if it is as `sure` of it as is asked.
fn vote(kind: Kind, measure: &Measure, sure: bool) -> Option<Value> {
    let step = measure.step.filter(|&step| step > 0);
    let is_sure = measure.is_sure
        && !measure.is_tied
        && step.is_some()
        && (kind != Kind::Pair || measure.support > 1);
    let step = step.or(measure.stray_step.filter(|_| kind != Kind::Pair))?;
    (is_sure == sure && step <= TAB_WIDTH).then_some(Value::Columns(step as u8))
}

fn columns(width: Value) -> usize {
    if let Value::Columns(columns) = width { columns.into() } else { 0 }
}
