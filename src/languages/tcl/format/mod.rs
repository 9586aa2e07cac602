//! The formatter. It changes only the blanks between words, commands and operands.

pub(super) mod equivalence;
mod plan;
mod wrap;

use super::syntax::{self, Store};
use crate::frontend::Refusal;
use crate::frontend::layout::{Choice, House, Plan};
use crate::frontend::settings::Settings;
use crate::text::source::Span;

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

pub(super) fn format(
    text: &str,
    settings: &Settings,
    house: &mut House<'_>,
) -> Result<String, Refusal> {
    let formatted = planned(text, settings, house)?.finish(house);
    let Some(length) = house.style.line_length else { return Ok(formatted) };
    let store = Store::for_text(&formatted);
    let tree = syntax::parse(&formatted, settings, &store)?;
    Ok(wrap::long_conditions(&formatted, &tree, length))
}

/// The tree, which is large, is gone before the plan is carried out.
fn planned<'t>(
    text: &'t str,
    settings: &Settings,
    house: &mut House<'_>,
) -> Result<Plan<'t>, Refusal> {
    let store = Store::for_text(text);
    let tree = syntax::parse(text, settings, &store)?;
    // Such a file is hardly a script, and without its indentation it may pass for UTF-16.
    if let Some(offset) = tree.root.span.of(text).find('\0') {
        return Err(Refusal {
            span: Span::new(offset, offset + 1),
            cause: "the script holds a NUL byte".into(),
        });
    }
    if let Some(error) = tree.errors.first() {
        return Err(Refusal { span: error.span, cause: error.kind.cause().into() });
    }
    let mut plan = plan::plan(text, &tree);
    let is_open = !text.is_empty() && !text.ends_with(['\n', '\r', '\\']);
    if is_open
        && tree.root.span.end == text.len()
        && !text.trim_end_matches([' ', '\t']).ends_with('\n')
    {
        plan.end_last_line(house);
    }
    Ok(plan)
}
