//! What the three formatters share: finding a file's indent width, and the off and on markers.

pub(crate) use crate::text::columns::{TAB_WIDTH, columns};

/// The commonest of the steps by which a file indents a body from its opener. Flat bodies have
/// no say, so that a file whose indentation was lost gets it back.
pub(crate) fn prevailing_width(steps: impl IntoIterator<Item = usize>) -> Option<usize> {
    let mut votes = [0_usize; TAB_WIDTH + 1];
    for step in steps.into_iter().filter(|step| (1..=TAB_WIDTH).contains(step)) {
        votes[step] += 1;
    }
    (1..=TAB_WIDTH).rev().filter(|&width| votes[width] > 0).max_by_key(|&width| votes[width])
}

/// Whether a comment turns formatting on or off. Other formatters' markers count too.
pub(crate) fn format_switch(comment: &str) -> Option<bool> {
    let text = comment.trim_start_matches('#').trim_ascii_start();
    let tools = ["condlint:", "fmt:", "gersemi:", "cmake-format:", "cmf:", "bake-format"];
    let rest = tools.iter().find_map(|tool| text.strip_prefix(tool))?;
    match rest.split_ascii_whitespace().next()? {
        "on" => Some(true),
        "off" => Some(false),
        _ => None,
    }
}
