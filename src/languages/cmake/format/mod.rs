//! Lays out blocks. Only the white space between tokens changes, and the case of built-in
//! commands when the style names one.

pub(super) mod equivalence;
mod spacing;
mod wrap;

use self::spacing::Spacing;
use super::syntax::{Block, Command, CommandId, File, Statement, Tree};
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

/// Formats a file that has no syntax error.
pub(super) fn format(tree: &Tree<'_>, house: &mut House<'_>) -> String {
    let file = &tree.file;
    let plan = Plan::new(file.text, file.comments.iter().copied());
    let spacing = Spacing::new(file, &plan, house);
    let mut planner = Planner { file, plan, spacing, done: 0, next_comment: 0, remark: None };
    planner.statements(&tree.body, Plan::FILE);
    planner.comments_before(file.text.len(), Plan::FILE, Sort::Comment);
    let Planner { mut plan, spacing, done, .. } = planner;
    spacing.finish(Span::new(done, file.text.len()), &mut plan, house);
    let mut formatted = plan.finish(house);
    if let Some((case @ (Value::Usual | Value::Other), _)) = house.fixed(Choice::CommandCase) {
        house.configured(Choice::CommandCase, case);
        formatted = spacing::with_case(formatted, case);
    }
    match house.style.line_length {
        Some(length) => wrap::long_conditions(&formatted, length),
        None => formatted,
    }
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
    fn statements(&mut self, statements: &[Statement], body: BodyId) {
        for statement in statements {
            match statement {
                Statement::Command(id) => drop(self.first_command(*id, body)),
                Statement::Block(block) => self.block(block, body),
            }
        }
    }

    fn first_command(&mut self, id: CommandId, body: BodyId) -> LineId {
        let command = &self.file.commands[id];
        self.comments_before(command.name.start, body, Sort::Comment);
        self.command(command, Place::In(body))
    }

    fn block(&mut self, block: &Block, outer: BodyId) {
        let commands = &self.file.commands;
        let opener = self.first_command(block.first.header, outer);
        let ends = block.others.iter().map(|arm| arm.header).chain(block.closer);
        for (arm, end) in block.arms().zip(ends) {
            let (header, end) = (&commands[arm.header], &commands[end]);
            let inside = Span::new(header.parentheses.end, end.name.start);
            let is_if = |block: &Block| commands[block.first.header].builtin == "if";
            let kind = match &arm.body[..] {
                [Statement::Block(only)] if header.builtin == "else" && is_if(only) => Kind::Ladder,
                _ if matches!(header.builtin, "function" | "macro") => Kind::Block,
                _ => self.plan.kind_of_branch(outer, inside),
            };
            let body = self.plan.body(Some(opener), kind, inside);
            self.statements(&arm.body, body);
            let may_head_arm = end.starts_later_arm() && !arm.body.is_empty();
            self.comments_before(
                inside.end,
                body,
                if may_head_arm { Sort::Heading } else { Sort::Comment },
            );
            self.command(end, Place::Level(opener));
        }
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
