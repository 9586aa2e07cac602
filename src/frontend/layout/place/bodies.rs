//! Which bodies are indented, and which are flat.

use super::Placer;
use super::evidence::Measure;
use crate::frontend::layout::house::ENOUGH;
use crate::frontend::layout::plan::{LONG_LINES, SECTION_LINES};
use crate::frontend::layout::{Choice, Kind, Value, Votes};

/// The flat blocks that make a style, in a language where that is rare.
const RARELY_FLAT: usize = 20;

impl Placer<'_, '_> {
    /// Whether each body is indented from the line that opens it.
    pub(super) fn indented_bodies(&mut self) -> Vec<bool> {
        let mut is_indented = vec![false; self.measures.len()];
        let matters = |(kind, measure): (Kind, &Measure)| {
            measure.is_movable && kind != Kind::Pair || measure.step > Some(0)
        };
        if !self.bodies().any(matters) {
            return is_indented;
        }
        let ordinary = self.block_votes(|_| false);
        let (indented, flat) = (ordinary.count(Value::Usual), ordinary.count(Value::Other));
        // A flat body is meant so where the file indents its other blocks, or where it is long.
        let least_lines = match flat {
            _ if indented > flat => 0,
            0 => LONG_LINES,
            1..ENOUGH => SECTION_LINES,
            _ => usize::MAX,
        };
        let is_deliberate: Vec<bool> = self
            .plan
            .bodies
            .iter()
            .map(|body| usize::from(body.code_lines) >= least_lines)
            .collect();
        let blocks = self.choose_blocks(self.block_votes(|index| !is_deliberate[index]));
        if blocks == Value::Other {
            return is_indented;
        }
        let nested = self.choose_nested(blocks);
        for index in 1..self.measures.len() {
            let (kind, measure) = (self.plan.bodies[index].kind, self.measures[index]);
            let written = measure.written();
            let value = match (kind, choice_of(kind), written) {
                (Kind::Pair, ..) => self.choose_pair(measure),
                (Kind::Nested, ..) => nested,
                (Kind::Block, ..) if measure.settled_step() == Some(0) && indented > flat => {
                    self.house.choose_here(Choice::Guards, Value::Other, true)
                }
                (_, Some(choice), Some(written)) => {
                    let is_deliberate =
                        is_deliberate[index] || written == Value::Usual || blocks == Value::Keep;
                    self.house.choose_here(choice, written, is_deliberate)
                }
                _ => blocks,
            };
            is_indented[index] =
                value == Value::Usual || value == Value::Keep && written == Some(Value::Usual);
            self.indents_flat_body |= is_indented[index] && written == Some(Value::Other);
        }
        is_indented
    }

    /// A flat body of a kind that is often so has a vote only if it `is_like_a_block`.
    fn block_votes(&self, is_like_a_block: impl Fn(usize) -> bool) -> Votes {
        let (mut sure, mut unsure) = (Votes::default(), Votes::default());
        for (index, (kind, measure)) in (1..).zip(self.bodies()) {
            let Some(written) = measure.written().filter(|_| kind != Kind::Pair) else { continue };
            if measure.is_sure && kind != Kind::Nested {
                if kind == Kind::Block || written == Value::Usual || is_like_a_block(index) {
                    sure.add(written, 1);
                }
            } else if written == Value::Usual {
                unsure.add(written, 1);
            }
        }
        if sure.is_empty() { unsure } else { sure }
    }

    fn choose_blocks(&mut self, mut votes: Votes) -> Value {
        let flat = votes.count(Value::Other);
        if !self.plan.is_often_flat && (flat < RARELY_FLAT || 5 * flat < 4 * votes.total()) {
            votes.remove(Value::Other);
        }
        self.house.choose(Choice::Blocks, votes, Value::Usual).value
    }

    fn choose_nested(&mut self, blocks: Value) -> Value {
        let nested =
            self.bodies().filter(|(kind, measure)| *kind == Kind::Nested && measure.is_sure);
        let votes: Votes = nested.filter_map(|(_, measure)| measure.written()).collect();
        let shows_indentation = self.bodies().any(|(_, measure)| measure.step > Some(0));
        let is_learnt = blocks == Value::Usual && shows_indentation;
        if votes.is_empty() {
            blocks
        } else if is_learnt {
            self.house.choose(Choice::NestedConditionals, votes, Value::Usual).value
        } else {
            self.house.configured(Choice::NestedConditionals, blocks)
        }
    }

    fn choose_pair(&mut self, measure: Measure) -> Value {
        let Some(step @ 1..) = measure.step else { return Value::Other };
        let is_meant = measure.support > 1 || step == self.file_width();
        if is_meant && self.house.choose_here(Choice::Pairs, Value::Keep, true) == Value::Keep {
            return Value::Usual;
        }
        Value::Other
    }
}

impl Measure {
    /// Whether the body is indented or flat.
    fn written(&self) -> Option<Value> {
        self.step.map(|step| if step > 0 { Value::Usual } else { Value::Other })
    }
}

fn choice_of(kind: Kind) -> Option<Choice> {
    match kind {
        Kind::Guard => Some(Choice::Guards),
        Kind::Ladder => Some(Choice::Ladders),
        Kind::Namespace => Some(Choice::Namespaces),
        Kind::SwitchArms => Some(Choice::SwitchArms),
        Kind::File | Kind::Block | Kind::Nested | Kind::Pair => None,
    }
}
