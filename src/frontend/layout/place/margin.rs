//! The lines that stay in column 1 though their body is indented.

use super::Placer;
use crate::frontend::layout::house::ENOUGH;
use crate::frontend::layout::{Choice, Hold, Origin, Place, Sort, Value};

impl Placer<'_, '_> {
    /// Takes the columns that the lines would have otherwise.
    pub(super) fn rule_heads_at_margin(&mut self, columns: &[usize]) -> Vec<usize> {
        let lines = &self.plan.lines;
        let is_head = |&index: &usize| {
            lines[index].sort == Sort::RuleHead
                && lines[index].hold == Hold::Free
                && columns[index] > 0
        };
        let mut heads: Vec<usize> = (0..lines.len()).filter(is_head).collect();
        if heads.is_empty() {
            return heads;
        }
        let written =
            |&index: &usize| if lines[index].column == 0 { Value::Other } else { Value::Usual };
        let value = self
            .house
            .choose(Choice::RuleHeads, heads.iter().map(written).collect(), Value::Keep)
            .value;
        heads.retain(|index| {
            value == Value::Other || value == Value::Keep && written(index) == Value::Other
        });
        heads
    }

    /// Code that is commented out stays in column 1, and prose too where that is a habit.
    pub(super) fn comments_at_margin(&mut self, columns: &[usize]) -> Vec<usize> {
        let plan = self.plan;
        let would_leave = |&index: &usize| {
            let line = &plan.lines[index];
            let is_comment = matches!(line.sort, Sort::Comment | Sort::Remark | Sort::Heading);
            // In a body that stands at the margin itself, a comment is where it belongs.
            let stands_out = matches!(line.place, Place::In(body) if self.measures[body as usize].column != Some(0));
            is_comment
                && stands_out
                && line.column == 0
                && line.hold == Hold::Free
                && columns[index] > 0
        };
        let comments: Vec<usize> = (0..plan.lines.len()).filter(would_leave).collect();
        let mut runs: Vec<&[usize]> = comments.chunk_by(|left, right| left + 1 == *right).collect();
        let is_code = |run: &[usize]| {
            run.iter().any(|&index| is_disabled_code(plan.code(&plan.lines[index])))
        };
        let is_habit = runs.iter().filter(|run| !is_code(run)).count() >= ENOUGH;
        let choice = Choice::MarginComments;
        runs.retain(|run| {
            let learnt = if is_habit || is_code(run) { Value::Keep } else { Value::Usual };
            let (value, origin) = self.house.fixed(choice).unwrap_or((learnt, Origin::File));
            self.house.apply(choice, value, origin).value == Value::Keep
        });
        runs.concat()
    }
}

/// Whether a comment looks like code. An editor puts the `#` before the indentation.
fn is_disabled_code(comment: &str) -> bool {
    let text = comment.trim_start_matches('#');
    let is_call = |pair: &[u8]| pair[0].is_ascii_alphanumeric() && pair[1] == b'(';
    text.starts_with(|first: char| first == '\t' || first.is_ascii_lowercase())
        || text.starts_with("  ")
        || text.starts_with(" \t")
        || text.contains(['$', '=', '{', '}', '['])
        || text.as_bytes().windows(2).any(is_call)
}
