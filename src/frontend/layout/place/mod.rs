//! Settles the choices on indentation from a plan's evidence, and gives each line its place.

mod bodies;
mod evidence;
mod margin;
mod width;

use self::evidence::{Measure, measure};
use self::width::{Fill, Widths};
use super::House;
use super::plan::{Hold, Kind, Line, LineId, Place, Plan, Sort};
use crate::text::columns::TAB_WIDTH;
use crate::text::source::Span;

/// The new indentation of each line that changes, in order.
pub(super) fn moves(plan: &Plan<'_>, house: &mut House<'_>) -> Vec<(Span, String)> {
    let mut placer =
        Placer { plan, measures: measure(plan), house, widths: None, indents_flat_body: false };
    let is_indented = placer.indented_bodies();
    let mut columns = placer.columns(&is_indented, &[]);
    let mut at_margin = placer.rule_heads_at_margin(&columns);
    at_margin.extend(placer.comments_at_margin(&columns));
    if !at_margin.is_empty() {
        at_margin.sort_unstable();
        columns = placer.columns(&is_indented, &at_margin);
    }
    let fill = placer.choose_fill(&columns);

    let mut moves = Vec::new();
    let mut has_moved = vec![false; plan.lines.len()];
    for (index, (line, column)) in plan.lines.iter().zip(columns).enumerate() {
        if line.hold != Hold::Free {
            continue;
        }
        let fill = placer.own_fill(line).unwrap_or(fill);
        let tabs = match line.place {
            Place::Following(anchor) | Place::Hanging(anchor) => {
                if column == line.column && !has_moved[anchor as usize] {
                    continue;
                }
                placer.tabs_of_continuation(line, column, anchor, fill)
            }
            Place::In(body)
                if column == line.column
                    && is_aligned_remark(line, &placer.measures[body as usize]) =>
            {
                continue;
            }
            _ if !line.takes_tabs => 0,
            _ if fill.is_mixed && line.column >= TAB_WIDTH => {
                usize::from(plan.has_tab(line)) * column / TAB_WIDTH
            }
            _ => usize::from(fill.uses_tabs) * column / TAB_WIDTH,
        };
        let new = std::iter::repeat_n('\t', tabs)
            .chain(std::iter::repeat_n(' ', column - tabs * TAB_WIDTH));
        if !new.clone().eq(line.indentation.of(plan.text).chars()) {
            has_moved[index] = true;
            moves.push((line.indentation, new.collect()));
        }
    }
    moves
}

struct Placer<'a, 'h> {
    plan: &'a Plan<'a>,
    measures: Vec<Measure>,
    house: &'a mut House<'h>,
    widths: Option<Widths>,
    indents_flat_body: bool,
}

impl Placer<'_, '_> {
    /// The bodies inside the file.
    fn bodies(&self) -> impl Iterator<Item = (Kind, &Measure)> {
        self.plan.bodies.iter().map(|body| body.kind).zip(&self.measures).skip(1)
    }

    /// The new column of each line. `at_margin` is in order.
    fn columns(&mut self, is_indented: &[bool], at_margin: &[usize]) -> Vec<usize> {
        let plan = self.plan;
        let mut columns: Vec<usize> = Vec::with_capacity(plan.lines.len());
        let mut at_margin = at_margin.iter().peekable();
        for (index, line) in plan.lines.iter().enumerate() {
            let column = match line.place {
                _ if at_margin.next_if_eq(&&index).is_some() => 0,
                _ if line.hold == Hold::Fixed => line.column,
                Place::Level(anchor) => columns[anchor as usize],
                Place::Hanging(anchor) if line.column <= plan[anchor].column => {
                    columns[anchor as usize] + self.file_width()
                }
                Place::Following(anchor) | Place::Hanging(anchor) => {
                    match line.column.checked_sub(plan[anchor].column) {
                        Some(offset) if plan[anchor].hold != Hold::Ignored => {
                            columns[anchor as usize]
                                + offset.saturating_add_signed(line.nudge.into())
                        }
                        _ => line.column,
                    }
                }
                Place::In(body) => {
                    let body = body as usize;
                    let base =
                        plan.bodies[body].anchor.map_or(0, |anchor| columns[anchor as usize]);
                    match column_apart(line, &self.measures[body], base) {
                        Some(column) => column,
                        None if is_indented[body] => base + self.width_of(body),
                        None => base,
                    }
                }
            };
            columns.push(column);
        }
        columns
    }

    /// A continuation line keeps its own mix of tabs and alignment as far as it can.
    fn tabs_of_continuation(
        &self,
        line: &Line,
        column: usize,
        anchor: LineId,
        fill: Fill,
    ) -> usize {
        let plan = self.plan;
        let has_own_tabs = plan.has_tab(line) && (fill.is_mixed || !plan.has_tab(&plan[anchor]));
        if !fill.uses_tabs && !has_own_tabs {
            return 0;
        }
        let old = line.indentation.of(plan.text);
        let alignment = old.len() - old.trim_end_matches(' ').len();
        let moves_by_tabs =
            plan.has_tab(line) && column.abs_diff(line.column).is_multiple_of(TAB_WIDTH);
        column.saturating_sub(if moves_by_tabs { alignment } else { 0 }) / TAB_WIDTH
    }
}

/// The column of a line that stands apart from its body for a reason. `base` is the new column of
/// the line that opens the body.
fn column_apart(line: &Line, body: &Measure, base: usize) -> Option<usize> {
    match line.sort {
        Sort::Moored if line.column == 0 => Some(0),
        Sort::Heading if body.base == Some(line.column) && body.step > Some(0) => Some(base),
        _ if is_aligned_remark(line, body) => {
            Some(base + line.column - body.base.unwrap_or_default())
        }
        _ => None,
    }
}

/// A remark's later lines stand far to the right, under its first.
fn is_aligned_remark(line: &Line, body: &Measure) -> bool {
    let step = body.step.filter(|_| body.is_sure).unwrap_or_default();
    line.sort == Sort::Remark && line.column > body.base.unwrap_or_default() + step + TAB_WIDTH
}
