//! Lays out blocks. Only the white space between tokens changes, and the case of built-in
//! commands when the style names one.

pub(super) mod equivalence;
mod spacing;
mod wrap;

use self::spacing::Spacing;
use super::syntax::{Command, CommandId, File, arm_ends, lex};
use crate::frontend::layout::{
    BodyId, Choice, House, Kind, LineId, Place, Plan, Sort, Value, line_before,
};
use crate::text::columns::columns;
use crate::text::source::Span;

pub(super) const CHOICES: &[Choice] = &[
    Choice::Tabs,
    Choice::Blocks,
    Choice::Guards,
    Choice::Ladders,
    Choice::Pairs,
    Choice::MarginComments,
    Choice::BlankAfterIf,
    Choice::BlankAfterEndif,
    Choice::BlankAfterForeach,
    Choice::BlankAfterEndforeach,
    Choice::BlankAfterFunction,
    Choice::BlankAfterEndfunction,
    Choice::BlankAfterCommand,
    Choice::BlankLines,
    Choice::BlanksOnEmptyLines,
    Choice::TrailingBlanks,
    Choice::FinalNewline,
];

/// `None` for a file with a syntax error.
pub(super) fn format(text: &str, house: &mut House<'_>) -> Option<String> {
    let file = &lex(text);
    let arm_ends = arm_ends(file)?;
    let plan = Plan::new(file.text, file.comments.iter().copied());
    let spacing = Spacing::new(file, &plan, house);
    let mut planner = Planner { file, plan, spacing, done: 0, next_comment: 0, remark: None };
    planner.commands(&arm_ends);
    planner.comments_before(file.text.len(), Plan::FILE, Sort::Comment);
    let Planner { mut plan, spacing, done, .. } = planner;
    spacing.finish(Span::new(done, file.text.len()), &mut plan, house);
    let mut formatted = plan.finish(house);
    if let Some((case @ (Value::Usual | Value::Other), _)) = house.fixed(Choice::CommandCase) {
        house.configured(Choice::CommandCase, case);
        formatted = spacing::with_case(formatted, case);
    }
    Some(match house.style.line_length {
        Some(length) => wrap::long_conditions(&formatted, length),
        None => formatted,
    })
}

struct Planner<'a> {
    file: &'a File<'a>,
    plan: Plan<'a>,
    spacing: Spacing<'a>,
    /// The end of the last token that was seen.
    done: usize,
    next_comment: usize,
    remark: Option<Remark>,
}

/// A command's last line, for the comment that may follow it and go on below.
#[derive(Clone, Copy)]
struct Remark {
    line: LineId,
    /// The columns that the end of the line gains before the `(`.
    nudge: i16,
    /// Where the comment starts, once there is one.
    column: Option<usize>,
}

impl Planner<'_> {
    fn commands(&mut self, arm_ends: &[CommandId]) {
        // The line that opens each block around the command, and the body of its current arm.
        let mut open: Vec<(LineId, BodyId)> = Vec::new();
        let mut is_body_empty = true;
        for (id, command) in self.file.commands.iter().enumerate() {
            let body = open.last().map_or(Plan::FILE, |&(_, body)| body);
            let may_head_arm = command.starts_later_arm() && !is_body_empty;
            self.comments_before(
                command.name.start,
                body,
                if may_head_arm { Sort::Heading } else { Sort::Comment },
            );
            let opener = open.pop_if(|_| command.ends_body()).map(|(opener, _)| opener);
            let line = self.command(command, opener.map_or(Place::In(body), Place::Level));
            is_body_empty = command.opens_block() || command.starts_later_arm();
            if is_body_empty {
                let outer = open.last().map_or(Plan::FILE, |&(_, body)| body);
                let opener = opener.unwrap_or(line);
                open.push((opener, self.body(id, arm_ends, opener, outer)));
            }
        }
    }

    fn body(
        &mut self,
        header: CommandId,
        arm_ends: &[CommandId],
        opener: LineId,
        outer: BodyId,
    ) -> BodyId {
        let (commands, end) = (&self.file.commands, arm_ends[header]);
        let inside = Span::new(commands[header].parentheses.end, commands[end].name.start);
        let holds_one_if = || {
            let mut arms = std::iter::successors(Some(header + 1), |&arm| Some(arm_ends[arm]));
            commands[header + 1].builtin == "if"
                && arms.find(|&arm| commands[arm].builtin == "endif") == Some(end - 1)
        };
        let kind = match commands[header].builtin {
            "else" if holds_one_if() => Kind::Ladder,
            "function" | "macro" => Kind::Block,
            _ => self.plan.kind_of_branch(outer, inside),
        };
        self.plan.body(Some(opener), kind, inside)
    }

    fn command(&mut self, command: &Command, place: Place) -> LineId {
        self.gap(command.span());
        let line = self.plan.anchor(command.name.start, place);
        let nudge = self.spacing.before_parenthesis(command, &mut self.plan);
        self.remark = Some(Remark { line, nudge, column: None });
        if command.parentheses.of(self.file.text).contains('\n') {
            self.continuation_lines(
                command,
                line,
                if nudge != 0 && self.is_aligned(command) { nudge } else { 0 },
            );
        }
        while self.take_comment_before(command.parentheses.end).is_some() {}
        line
    }

    fn continuation_lines(&mut self, command: &Command, first: LineId, nudge: i16) {
        self.done = command.parentheses.start + 1;
        let closing = Span::new(command.parentheses.end - 1, command.parentheses.end);
        let arguments = self.file.arguments(command).iter().map(|argument| argument.span);
        for token in arguments.chain([closing]) {
            while let Some(comment) = self.take_comment_before(token.start) {
                self.continuation(comment, first, nudge);
                self.trim_comment(comment);
            }
            self.continuation(token, first, nudge);
        }
    }

    fn continuation(&mut self, token: Span, first: LineId, nudge: i16) {
        self.gap(token);
        if let Some(line) = self.plan.line(token.start, Place::Following(first), Sort::Statement) {
            self.plan[line].nudge = nudge;
            self.remark = Some(Remark { line, nudge: 0, column: None });
        }
    }

    /// Whether the first continuation line starts under an argument of the first line.
    fn is_aligned(&self, command: &Command) -> bool {
        let arguments = self.file.arguments(command);
        let continued = arguments.iter().enumerate().find_map(|(index, argument)| {
            Some((index, self.file.indentation(argument.span.start)?))
        });
        let line = command.name.start - line_before(self.file.text, command.name.start).len();
        continued.is_some_and(|(index, indentation)| {
            arguments[..index]
                .iter()
                .any(|argument| argument.span.start - line == indentation.len())
        })
    }

    fn comments_before(&mut self, limit: usize, body: BodyId, sort: Sort) {
        let text = self.file.text;
        while let Some(comment) = self.take_comment_before(limit) {
            let is_adjacent = text[self.done..comment.start].matches('\n').count() == 1;
            let follows_command = text[..self.done].ends_with(')');
            self.gap(comment);
            self.trim_comment(comment);
            let Some(column) = self.file.indentation(comment.start).map(columns) else {
                self.remark =
                    self.remark.filter(|it| follows_command && it.column.is_none()).map(|remark| {
                        Remark { column: Some(columns(line_before(text, comment.start))), ..remark }
                    });
                continue;
            };
            self.remark = self.remark.filter(|remark| is_adjacent && remark.column == Some(column));
            // Sphinx finds module documentation only in the first column.
            let is_manual =
                comment.of(text).trim_start_matches(['#', '[', '=']).starts_with(".rst:");
            let place = self.remark.map_or(Place::In(body), |remark| Place::Following(remark.line));
            let line =
                self.plan.line(comment.start, place, if is_manual { Sort::Moored } else { sort });
            if let (Some(line), Some(remark)) = (line, self.remark) {
                self.plan[line].nudge = remark.nudge;
            }
        }
    }

    fn take_comment_before(&mut self, limit: usize) -> Option<Span> {
        let comment =
            *self.file.comments.get(self.next_comment).filter(|comment| comment.start < limit)?;
        self.next_comment += 1;
        Some(comment)
    }

    fn trim_comment(&mut self, comment: Span) {
        let line = comment.of(self.file.text).trim_end_matches('\r');
        let kept = line.trim_end_matches([' ', '\t']);
        self.plan.trim(Span::new(comment.start + kept.len(), comment.start + line.len()));
    }

    /// Passes the white space before a token, and the token.
    fn gap(&mut self, token: Span) {
        self.spacing.between(Span::new(self.done, token.start), &mut self.plan);
        self.done = token.end;
    }
}
