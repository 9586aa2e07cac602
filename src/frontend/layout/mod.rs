//! What the three formatters share. A language describes its lines in a [`Plan`]. The plan's
//! evidence is put to the [`House`], which settles each choice, and the lines are placed by it.

mod choice;
mod house;
mod pairs;
mod place;
mod plan;
mod wrap;

pub(crate) use self::choice::{Choice, Origin, Style, Value};
pub(crate) use self::house::{Decision, ENOUGH, House, Votes};
pub(crate) use self::plan::{BodyId, Hold, Kind, LineId, Place, Plan, Sort};
pub(crate) use self::wrap::Breaks;

/// The text of a line up to an offset.
pub(crate) fn line_before(text: &str, offset: usize) -> &str {
    let start = memchr::memrchr(b'\n', &text.as_bytes()[..offset]).map_or(0, |end| end + 1);
    &text[start..offset]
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
pub(crate) use crate::text::columns::columns;
