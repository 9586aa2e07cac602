//! The formatter. It changes only the blanks between words, commands and operands.

pub(super) mod equivalence;
mod plan;

use self::plan::{Line, Placement, Plan};
use super::syntax::Tree;
use crate::frontend::layout::{self, TAB_WIDTH};
use crate::frontend::settings::Style;
use crate::text::source::Span;

const DEFAULT_WIDTH: usize = 4;

pub(super) fn format(text: &str, tree: &Tree<'_>, style: Style) -> String {
    let Plan { lines, mut gaps } = plan::plan(text, tree);
    let frozen = frozen_spans(text, tree);
    let is_frozen = |offset: usize| {
        frozen[..frozen.partition_point(|span| span.start <= offset)]
            .last()
            .is_some_and(|span| span.contains(offset))
    };
    let old: Vec<_> = lines.iter().map(|line| layout::columns(line.indentation.of(text))).collect();
    let voters = || lines.iter().enumerate().filter(|(_, line)| !is_frozen(line.indentation.start));
    let habit = Habit::of(voters(), &old, text);
    let (width, uses_tabs) = habit.under(style);

    let mut new = vec![0; lines.len()];
    for (index, line) in lines.iter().enumerate() {
        let (old_base, base) = line.anchor.map_or((0, 0), |anchor| (old[anchor], new[anchor]));
        let offset = old[index].saturating_sub(old_base);
        // A remark's later lines stand far to the right, under its first.
        let is_remark = line.continues_remark && offset > width + TAB_WIDTH;
        let placement = if is_remark { Placement::Following } else { line.placement };
        new[index] = match placement {
            _ if is_frozen(line.indentation.start) => old[index],
            Placement::Level => base,
            Placement::Deeper => base + width,
            Placement::Hanging if offset == 0 => base + width,
            Placement::Hanging | Placement::Following => base + offset,
        };
        // A continuation line that stays where it is keeps its own mix of tabs and alignment.
        let is_aligned = matches!(placement, Placement::Hanging | Placement::Following);
        if !(is_aligned && new[index] == old[index] && uses_tabs == habit.uses_tabs) {
            let tabs = if uses_tabs { new[index] / TAB_WIDTH } else { 0 };
            gaps.push((line.indentation, tabs, new[index] - tabs * TAB_WIDTH));
        }
    }
    gaps.sort_unstable();

    let (mut formatted, mut copied) = (String::with_capacity(text.len() + text.len() / 8), 0);
    for (span, tabs, spaces) in gaps.into_iter().filter(|(span, ..)| !is_frozen(span.start)) {
        formatted.push_str(Span::new(copied, span.start).of(text));
        formatted.extend(std::iter::repeat_n('\t', tabs).chain(std::iter::repeat_n(' ', spaces)));
        copied = span.end;
    }
    formatted.push_str(Span::new(copied, text.len()).of(text));
    let is_open = !formatted.is_empty() && !formatted.ends_with(['\n', '\r', '\\']);
    if is_open && tree.root.span.end == text.len() && !is_frozen(text.len() - 1) {
        formatted.push('\n');
    }
    formatted
}

/// How a file is indented as it stands.
struct Habit {
    width: Option<usize>,
    /// Whether each eight columns are a tab. With a width of four, that is the style of Tcl's
    /// own sources.
    uses_tabs: bool,
}

impl Habit {
    fn of<'l>(
        lines: impl Iterator<Item = (usize, &'l Line)>,
        columns: &[usize],
        text: &str,
    ) -> Self {
        let (mut steps, mut lead_of_tabs) = (Vec::new(), 0_isize);
        for (index, line) in
            lines.filter(|(_, line)| line.placement == Placement::Deeper && !line.continues_remark)
        {
            steps.push(
                columns[index].saturating_sub(line.anchor.map_or(0, |anchor| columns[anchor])),
            );
            if columns[index] >= TAB_WIDTH {
                lead_of_tabs += if line.indentation.of(text).contains('\t') { 1 } else { -1 };
            }
        }
        Self { width: layout::prevailing_width(steps), uses_tabs: lead_of_tabs > 0 }
    }

    /// The width of a level, and whether tabs are written.
    fn under(&self, style: Style) -> (usize, bool) {
        let own = self
            .width
            .filter(|&width| width < TAB_WIDTH || style.use_tabs.is_none() || !self.uses_tabs);
        let width = style.indent.or(own).unwrap_or(DEFAULT_WIDTH);
        match style.use_tabs {
            Some(true) if width > 0 => (TAB_WIDTH, true),
            Some(_) => (width, false),
            None => (width, self.uses_tabs && self.width.is_none_or(|own| own == width)),
        }
    }
}

/// What lies between a comment that turns formatting off and the next that turns it on.
fn frozen_spans(text: &str, tree: &Tree<'_>) -> Vec<Span> {
    let (mut spans, mut start) = (Vec::new(), None);
    for comment in &tree.comments {
        match layout::format_switch(comment.of(text)) {
            Some(false) => drop(start.get_or_insert(comment.end)),
            Some(true) => spans.extend(start.take().map(|start| Span::new(start, comment.start))),
            None => {}
        }
    }
    spans.extend(start.map(|start| Span::new(start, text.len())));
    spans
}
