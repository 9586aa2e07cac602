//! The formatter. It changes only the blanks between words, commands and operands.

pub(super) mod equivalence;
mod plan;
mod wrap;

pub(super) use self::wrap::long_conditions;
use super::syntax::Tree;
use crate::frontend::layout::{Choice, House};

pub(super) const CHOICES: &[Choice] = &[
    Choice::Tabs,
    Choice::Blocks,
    Choice::Guards,
    Choice::Namespaces,
    Choice::SwitchArms,
    Choice::Pairs,
    Choice::MarginComments,
    Choice::BlanksOnEmptyLines,
    Choice::TrailingBlanks,
    Choice::FinalNewline,
];

/// Takes the tree, which is large, in order to free it early.
pub(super) fn format(text: &str, tree: Tree<'_>, house: &mut House<'_>) -> String {
    let mut plan = plan::plan(text, &tree);
    let is_open = !text.is_empty() && !text.ends_with(['\n', '\r', '\\']);
    if is_open
        && tree.root.span.end == text.len()
        && !text.trim_end_matches([' ', '\t']).ends_with('\n')
    {
        plan.end_last_line(house);
    }
    drop(tree);
    plan.finish(house)
}
