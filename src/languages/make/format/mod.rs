//! Indenting conditionals and their bodies with spaces, and spacing their directives.

pub(super) mod equivalence;

use super::syntax::{Directive, Kind, Line, Makefile, Reading, Role, is_blank};
use crate::frontend::diagnostic::Edit;
use crate::frontend::layout::{columns, format_switch, prevailing_width};
use crate::frontend::settings::Style;
use crate::text::source::Span;

const DEFAULT_WIDTH: usize = 2;

pub(super) fn format(text: &str, makefile: &Makefile, style: Style) -> String {
    let lines = lines_to_lay_out(text, makefile);
    let width = style.indent.unwrap_or_else(|| own_width(text, &lines));
    let mut formatted = String::with_capacity(text.len() + text.len() / 8);
    let mut copied = 0;
    for line in lines {
        for edit in edits(line, text, &" ".repeat(line.depth * width)) {
            formatted.push_str(&text[copied..edit.span.start]);
            formatted.push_str(&edit.text);
            copied = edit.span.end;
        }
    }
    formatted + &text[copied..]
}

/// The width that the file gets where no setting gives one.
pub(super) fn indent_width(text: &str, makefile: &Makefile) -> usize {
    own_width(text, &lines_to_lay_out(text, makefile))
}

fn lines_to_lay_out<'a>(text: &str, makefile: &'a Makefile) -> Vec<&'a Line> {
    let mut is_on = true;
    let is_wanted = |line: &&Line| {
        let code = line.span.of(text).trim_start_matches(is_blank);
        let switch = code.starts_with('#').then(|| format_switch(code)).flatten();
        is_on = switch.unwrap_or(is_on);
        is_on && switch.is_none() && is_movable(line, text, makefile)
    };
    makefile.lines.iter().take_while(|line| !makefile.is_frozen(line)).filter(is_wanted).collect()
}

/// Whether the line is ours to lay out, and means the same however it is indented with spaces.
fn is_movable(line: &Line, text: &str, makefile: &Makefile) -> bool {
    let rest = Span::new(line.indentation(text).end, line.span.end).of(text);
    if rest.is_empty() || rest.starts_with(['\\', '\r', '\x0b', '\x0c']) {
        return false;
    }
    let is_ours = match &line.kind {
        Kind::Directive(directive) => directive.misspelling.is_none(),
        Kind::Blank => line.depth > 0,
        _ => line.depth > 0 && is_statement(line),
    };
    // At the margin, a line that starts with a recipe prefix would become a recipe line.
    if !is_ours || makefile.other_prefixes.contains(&rest.as_bytes()[0]) {
        return false;
    }
    if !line.is_prefixed {
        return true;
    }
    let is_define = line.assignment().is_some_and(|assignment| assignment.is_define);
    !makefile.is_in_doubt(line)
        && line.context.is_closed()
        && (!is_define || line.skipped_context.is_closed())
        && line.directive().is_none_or(|directive| directive.reading == Reading::Directive)
}

/// The changes to one line, in order.
fn edits(line: &Line, text: &str, indentation: &str) -> Vec<Edit> {
    let mut edits = vec![Edit::replace(line.indentation(text), indentation)];
    match &line.kind {
        Kind::Directive(directive) => edits.extend(spacing(directive, line, text)),
        Kind::Assignment(assignment) if assignment.is_define => {
            let last_line = line.span.of(text).rsplit('\n').next().unwrap_or_default();
            let endef = last_line.trim_start_matches(is_blank);
            let start = line.span.end - last_line.len();
            if endef.starts_with("endef") && start > assignment.value.expression.span.end {
                edits.push(Edit::replace(
                    Span::new(start, line.span.end - endef.len()),
                    indentation,
                ));
            }
        }
        _ => {}
    }
    edits
}

/// One space between the words of a directive, and none after it.
fn spacing(directive: &Directive, line: &Line, text: &str) -> Vec<Edit> {
    let mut gaps = Vec::new();
    if let Some(test) = &directive.test {
        gaps.extend(
            (directive.role == Role::Else)
                .then(|| Span::new(directive.keyword.end, test.keyword.start)),
        );
        gaps.extend(
            (test.span.start < test.span.end).then(|| Span::new(test.keyword.end, test.span.start)),
        );
    }
    gaps.retain(|gap| gap.start < gap.end && gap.of(text).chars().all(is_blank));
    let mut edits: Vec<Edit> = gaps.into_iter().map(|gap| Edit::replace(gap, " ")).collect();
    let kept = line.span.of(text).trim_end_matches(is_blank);
    if !kept.ends_with(['\\', '\r', '\n', '$']) {
        edits.push(Edit::delete(Span::new(line.span.start + kept.len(), line.span.end)));
    }
    edits
}

/// The step by which the file indents with spaces the first line of a branch. Lines that stay as
/// they are do not count, or a second run would find another step.
fn own_width(text: &str, lines: &[&Line]) -> usize {
    let width = |line: &Line| {
        let indentation = line.indentation(text).of(text);
        (!indentation.contains('\t')).then(|| columns(indentation))
    };
    let code: Vec<&Line> = lines.iter().copied().filter(|line| is_statement(line)).collect();
    let steps = code.windows(2).filter(|pair| pair[1].depth == pair[0].depth + 1);
    prevailing_width(steps.filter_map(|pair| width(pair[1])?.checked_sub(width(pair[0])?)))
        .unwrap_or(DEFAULT_WIDTH)
}

fn is_statement(line: &Line) -> bool {
    match &line.kind {
        Kind::Blank | Kind::Recipe(_) | Kind::Junk => false,
        // With words in it, this may be a recipe line that has lost its tab.
        Kind::Expansion(expression) => !expression.has_words(),
        _ => true,
    }
}
