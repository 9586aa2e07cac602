//! Normalises block layout. Only the white space between tokens changes, and the case of
//! built-in commands when the style names one.

pub(super) mod equivalence;

use super::syntax::{Command, File};
use crate::frontend::layout::{TAB_WIDTH, columns, format_switch, prevailing_width};
use crate::frontend::settings::{CommandCase, Style};
use crate::text::source::Span;

const DEFAULT_WIDTH: usize = 2;

/// Formats a file that has no syntax error.
pub(super) fn format(file: &File<'_>, style: Style) -> String {
    let mut formatter = Formatter {
        file,
        unit: indent_unit(file, style),
        case: style.command_case,
        output: String::with_capacity(file.text.len() + file.text.len() / 16),
        copied: 0,
        next_comment: 0,
        is_on: true,
        trailing_comment: None,
    };
    let mut depth = 0_usize;
    let mut previous = None;
    for command in &file.commands {
        let own_depth = depth.saturating_sub(usize::from(command.ends_body()));
        formatter.comments_before(
            command.name.start,
            depth,
            introduces_arm(file, previous, command),
        );
        formatter.command(command, own_depth);
        depth = own_depth + usize::from(command.opens_block() || command.starts_later_arm());
        previous = Some(command);
    }
    formatter.comments_before(file.text.len(), 0, None);
    formatter.finish()
}

/// One level of indentation.
fn indent_unit(file: &File<'_>, style: Style) -> String {
    let (mut tab_steps, mut space_steps) = (0, Vec::new());
    let starts_body = |pair: &&[Command]| {
        (pair[0].opens_block() || pair[0].starts_later_arm()) && !pair[1].ends_body()
    };
    for pair in file.commands.windows(2).filter(starts_body) {
        if let (Some(outer), Some(inner)) =
            (file.indentation(pair[0].name.start), file.indentation(pair[1].name.start))
        {
            if inner.strip_prefix(outer) == Some("\t") {
                tab_steps += 1;
            } else if columns(inner) > columns(outer) {
                space_steps.push(columns(inner) - columns(outer));
            }
        }
    }
    let prefers_tabs = style.indent.is_none() && tab_steps > space_steps.len();
    if style.indent != Some(0) && style.use_tabs.unwrap_or(prefers_tabs) {
        return "\t".into();
    }
    " ".repeat(style.indent.or(prevailing_width(space_steps)).unwrap_or(DEFAULT_WIDTH))
}

/// The indentation of an `else` or `elseif` after an indented body. A comment there that lines
/// up with it is about the arm that follows, and stays with it.
fn introduces_arm<'a>(
    file: &File<'a>,
    previous: Option<&Command>,
    command: &Command,
) -> Option<&'a str> {
    let own = file.indentation(command.name.start).filter(|_| command.starts_later_arm())?;
    let body =
        previous.filter(|previous| !previous.opens_block() && !previous.starts_later_arm())?;
    (columns(file.indentation(body.name.start)?) > columns(own)).then_some(own)
}

struct Formatter<'a> {
    file: &'a File<'a>,
    unit: String,
    case: Option<CommandCase>,
    output: String,
    /// The end of the last token written.
    copied: usize,
    next_comment: usize,
    is_on: bool,
    /// The old and new column of a comment that follows a command, while more lines may
    /// continue it.
    trailing_comment: Option<(usize, usize)>,
}

/// How the continuation lines of one command move.
struct Shift<'a> {
    old: &'a str,
    new: String,
    /// The columns lost before the `(`, for lines that were aligned under an argument.
    pulled_left: usize,
}

impl<'a> Formatter<'a> {
    fn command(&mut self, command: &Command, depth: usize) {
        let text = self.file.text;
        let old = self.file.indentation(command.name.start).unwrap_or_default();
        let new = if self.is_on { self.unit.repeat(depth) } else { old.to_owned() };
        self.trailing_comment = None;
        self.gap(command.name.start, |_, output| output.push_str(&new));
        let name = command.name.of(text);
        match self.case.filter(|_| self.is_on && !command.builtin.is_empty()) {
            Some(CommandCase::Lower) => self.output.push_str(command.builtin),
            Some(CommandCase::Upper) => self.output.push_str(&name.to_ascii_uppercase()),
            Some(CommandCase::Keep) | None => self.output.push_str(name),
        }
        self.copied = if self.is_on { command.parentheses.start } else { command.name.end };
        if !command.parentheses.of(text).contains('\n') {
            let comments = &self.file.comments[self.next_comment..];
            self.next_comment += comments
                .iter()
                .take_while(|comment| comment.start < command.parentheses.end)
                .count();
            return self.copy_to(command.parentheses.end);
        }
        let removed = self.copied - command.name.end;
        let shift = Shift {
            old,
            new,
            pulled_left: if removed > 0 && self.is_aligned(command) { removed } else { 0 },
        };
        self.copy_to(command.parentheses.start + 1);
        let closing = Span::new(command.parentheses.end - 1, command.parentheses.end);
        for token in
            self.file.arguments(command).iter().map(|argument| argument.span).chain([closing])
        {
            while let Some(comment) = self.take_comment_before(token.start) {
                self.gap(comment.start, |indentation, output| shift.apply(indentation, output));
                self.comment(comment);
            }
            self.gap(token.start, |indentation, output| shift.apply(indentation, output));
            self.copy_to(token.end);
        }
    }

    /// Whether the first continuation line starts under an argument of the first line.
    fn is_aligned(&self, command: &Command) -> bool {
        let arguments = self.file.arguments(command);
        let continued = arguments.iter().enumerate().find_map(|(index, argument)| {
            Some((index, self.file.indentation(argument.span.start)?))
        });
        let line = command.name.start
            - self.file.indentation(command.name.start).unwrap_or_default().len();
        continued.is_some_and(|(index, indentation)| {
            arguments[..index]
                .iter()
                .any(|argument| argument.span.start - line == indentation.len())
        })
    }

    fn comments_before(&mut self, limit: usize, depth: usize, next_arm: Option<&str>) {
        while let Some(comment) = self.take_comment_before(limit) {
            let text = comment.of(self.file.text);
            let Some(old) = self.file.indentation(comment.start) else {
                let follows_command = self.file.text[..self.copied].ends_with(')');
                self.gap(comment.start, |_, _| ());
                self.trailing_comment = follows_command.then(|| {
                    (last_column(&self.file.text[..comment.start]), last_column(&self.output))
                });
                self.comment(comment);
                continue;
            };
            let is_adjacent = self.file.text[self.copied..comment.start].matches('\n').count() == 1;
            self.trailing_comment =
                self.trailing_comment.filter(|&(column, _)| is_adjacent && column == columns(old));
            let new = match self.trailing_comment {
                Some((before, after)) if before == after => old.to_owned(),
                Some((_, after)) => " ".repeat(after),
                // Sphinx finds module documentation only in the first column.
                None if old.is_empty()
                    && text.trim_start_matches(['#', '[', '=']).starts_with(".rst:") =>
                {
                    String::new()
                }
                None => self.unit.repeat(depth.saturating_sub(usize::from(next_arm == Some(old)))),
            };
            self.gap(comment.start, |_, output| output.push_str(&new));
            self.comment(comment);
        }
    }

    fn take_comment_before(&mut self, limit: usize) -> Option<Span> {
        let comment =
            *self.file.comments.get(self.next_comment).filter(|comment| comment.start < limit)?;
        self.next_comment += 1;
        Some(comment)
    }

    fn comment(&mut self, comment: Span) {
        let text = comment.of(self.file.text);
        self.is_on = format_switch(text).unwrap_or(self.is_on);
        self.output.push_str(if self.is_on {
            text.trim_end_matches([' ', '\t', '\r'])
        } else {
            text
        });
        self.copied = comment.end;
    }

    /// Writes the white space before the token at `end`. When that token starts a line, `indent`
    /// gets its old indentation and writes the new.
    fn gap(&mut self, end: usize, indent: impl FnOnce(&str, &mut String)) {
        let gap = &self.file.text[self.copied..end];
        let last_break = gap.rfind('\n');
        if !self.is_on || (last_break.is_none() && self.copied > 0) {
            return self.copy_to(end);
        }
        let (lines, indentation) = gap.split_at(last_break.map_or(0, |offset| offset + 1));
        if self.copied > 0 {
            // Two line ends leave one blank line.
            for line in lines.split_inclusive('\n').take(2) {
                self.output.push_str(line_ending(line));
            }
        }
        indent(indentation.trim_start_matches('\r'), &mut self.output);
        self.copied = end;
    }

    fn copy_to(&mut self, end: usize) {
        self.output.push_str(&self.file.text[self.copied..end]);
        self.copied = end;
    }

    fn finish(mut self) -> String {
        let rest = &self.file.text[self.copied..];
        if !self.is_on {
            self.output.push_str(rest);
        } else if !self.output.is_empty() {
            self.output
                .push_str(line_ending(rest.split_inclusive('\n').next().unwrap_or_default()));
        }
        self.output
    }
}

impl Shift<'_> {
    fn apply(&self, indentation: &str, output: &mut String) {
        if self.old == self.new && self.pulled_left == 0 {
            return output.push_str(indentation);
        }
        let (old, new) = (columns(self.old), columns(&self.new));
        let Some(beyond) = columns(indentation).checked_sub(old) else {
            return output.push_str(&" ".repeat((columns(indentation) + new).saturating_sub(old)));
        };
        output.push_str(&self.new);
        match indentation.strip_prefix(self.old) {
            Some(rest)
                if self.pulled_left == 0
                    && new % TAB_WIDTH == old % TAB_WIDTH
                    && !self.new.contains(' ') =>
            {
                output.push_str(rest)
            }
            _ => output.push_str(&" ".repeat(beyond.saturating_sub(self.pulled_left))),
        }
    }
}

fn line_ending(line: &str) -> &'static str {
    if line.ends_with("\r\n") { "\r\n" } else { "\n" }
}

/// The column at which text ends.
fn last_column(text: &str) -> usize {
    columns(text.rsplit('\n').next().unwrap_or_default())
}
