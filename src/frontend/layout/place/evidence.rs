//! Measures how each body is indented as it stands. Its lines vote, so that one that is out of
//! place does not pass for the style.

use crate::frontend::layout::plan::{Hold, Kind, Line, LineId, Place, Plan, Sort};
use crate::project::layout::Tally;

#[derive(Clone, Copy, Default)]
pub(super) struct Measure {
    /// The column of the line that opens the body, where that can be told.
    pub base: Option<usize>,
    /// The column of most of its lines.
    pub column: Option<usize>,
    /// How many lines stand in that column.
    pub support: usize,
    /// The columns per level that it speaks for; 0 if it is flat.
    pub step: Option<usize>,
    /// The step of its first indented statement, which counts where nothing better does.
    pub stray_step: Option<usize>,
    /// Whether statements bear this out, and not only comments or a guess.
    pub is_sure: bool,
    /// Whether as many lines stand in another column.
    pub is_tied: bool,
    pub has_tabs: bool,
    /// The line that opens the outermost block around it. A guard or a namespace is none.
    pub top: LineId,
    /// Whether any line of it can move.
    pub is_movable: bool,
}

impl Measure {
    /// The step of a body in which so many statements agree that it is no slip.
    pub fn settled_step(&self) -> Option<usize> {
        const STATEMENTS: usize = 12;
        self.step.filter(|_| self.is_sure && !self.is_tied && self.support >= STATEMENTS)
    }
}

/// The measure of each body.
pub(super) fn measure(plan: &Plan<'_>) -> Vec<Measure> {
    let mut measures = vec![Measure::default(); plan.bodies.len()];
    let mut tallies: Vec<Tally<usize>> = vec![Tally::default(); plan.bodies.len()];
    for of_statements in [true, false] {
        for line in &plan.lines {
            let Some((body, is_statement)) = voter(plan, line) else { continue };
            let measure = &mut measures[body];
            measure.is_movable |= line.hold == Hold::Free;
            let counts = match of_statements {
                true => is_statement,
                // Column 1 is where an editor puts a comment, whatever the style.
                false => !measure.is_sure && (line.column > 0 || line.sort == Sort::Statement),
            };
            if counts {
                tallies[body].add(line.column, 1);
                measure.is_sure |= is_statement;
                measure.has_tabs |= plan.has_tab(line);
            }
        }
    }
    for (measure, tally) in measures.iter_mut().zip(&tallies) {
        (measure.column, measure.support) =
            tally.leader().map_or((None, 0), |(column, count)| (Some(column), count));
    }
    measures[Plan::FILE as usize].column = Some(0);

    let standings = standings(plan, &measures);
    for ((body, measure), tally) in plan.bodies.iter().zip(&mut measures).zip(&tallies) {
        let Some(anchor) = body.anchor else { continue };
        let Standing { column: base, depth, top } = standings[anchor as usize];
        (measure.base, measure.top) = (base, top);
        let Some(column) = measure.column else { continue };
        measure.is_tied = tally.runner_up() == measure.support;
        if let Some(base) = base {
            measure.step = Some(column.saturating_sub(base));
        } else {
            measure.step = column.is_multiple_of(depth + 1).then(|| column / (depth + 1));
            measure.is_sure = false;
        }
    }
    for line in plan.lines.iter().rev().filter(|line| line.hold == Hold::Free) {
        if let (Place::In(body), Sort::Statement) = (line.place, line.sort) {
            let measure = &mut measures[body as usize];
            let step = measure.base.and_then(|base| line.column.checked_sub(base));
            measure.stray_step = step.filter(|&step| step > 0).or(measure.stray_step);
        }
    }
    measures
}

/// Where a line stands among the others.
#[derive(Clone, Copy)]
struct Standing {
    /// The column that its author meant it to have.
    column: Option<usize>,
    depth: usize,
    top: LineId,
}

/// A line that opens a block is taken at its word if the block's end agrees with it. Otherwise
/// the lines around it tell.
fn standings(plan: &Plan<'_>, measures: &[Measure]) -> Vec<Standing> {
    let mut is_confirmed = vec![true; plan.lines.len()];
    for line in plan.lines.iter().filter(|line| line.hold == Hold::Free) {
        if let Place::Level(start) = line.place {
            is_confirmed[start as usize] &= line.column == plan[start].column;
        }
    }
    let mut standings: Vec<Standing> = Vec::with_capacity(plan.lines.len());
    for ((id, line), is_confirmed) in (0..).zip(&plan.lines).zip(is_confirmed) {
        let own = Standing { column: Some(line.column), depth: 0, top: id };
        standings.push(match line.place {
            Place::In(index) => {
                let body = &plan.bodies[index as usize];
                let outer = body.anchor.map_or(own, |anchor| standings[anchor as usize]);
                let is_trusted =
                    line.hold == Hold::Fixed || line.hold == Hold::Free && is_confirmed;
                Standing {
                    column: if is_trusted { own.column } else { measures[index as usize].column },
                    depth: outer.depth + usize::from(!matches!(body.kind, Kind::File | Kind::Pair)),
                    top: if body.kind.is_top() { id } else { outer.top },
                }
            }
            Place::Level(start) if line.hold != Hold::Fixed => standings[start as usize],
            Place::Level(other) | Place::Following(other) | Place::Hanging(other) => {
                Standing { column: own.column, ..standings[other as usize] }
            }
        });
    }
    standings
}

/// The body whose column a line bears witness to, and whether it does so as a statement.
fn voter(plan: &Plan<'_>, line: &Line) -> Option<(usize, bool)> {
    let member = match line.place {
        Place::Level(start) => &plan[start],
        _ => line,
    };
    let Place::In(body) = member.place else { return None };
    let is_free = line.hold == Hold::Free && member.hold == Hold::Free;
    (line.hold != Hold::Ignored)
        .then_some((body as usize, is_free && member.sort == Sort::Statement))
}
