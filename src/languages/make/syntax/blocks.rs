//! Pairing the directives of each conditional, and following rule context along every path.
//!
//! A directive that make misreads is paired as its author meant it, so that one slip gives one
//! finding. `Makefile::doubt` records that make sees other blocks from there on.

use super::parser::Parser;
use super::{Context, Directive, Fault, Form, Kind, Line, Reading, Role, Test};
use crate::text::limits;
use crate::text::source::Span;

/// A conditional whose `endif` is still to come.
pub(super) struct Block {
    opener: usize,
    latest: usize,
    plain_else: Option<Span>,
    entry: Context,
    /// The contexts at the ends of the branches so far.
    exits: Context,
    /// The contexts in which make skips the whole conditional.
    skipped: Context,
}

impl Parser<'_> {
    /// The contexts in which make skips the current line.
    pub(super) fn skipped_context(&self) -> Context {
        let of_block = |block: &Block| block.skipped.or(block.entry).or(block.exits);
        self.blocks.last().map(of_block).unwrap_or_default()
    }

    pub(super) fn add_directive(&mut self, mut line: Line, mut directive: Directive) {
        let index = self.makefile.lines.len();
        if directive.misspelling.is_some() {
            self.doubt(line.span.start);
            if directive.role != Role::Else {
                self.is_misread = true;
                self.freeze(line.span.start);
            }
        }
        if line.is_prefixed {
            directive.reading = self.reading(directive.role);
        }
        if directive.role == Role::If {
            if self.blocks.len() == limits::NESTING {
                self.too_deep.set(Some(directive.keyword));
            }
            self.blocks.push(Block {
                opener: index,
                latest: index,
                plain_else: None,
                entry: self.context,
                exits: Context::default(),
                skipped: self.skipped_context(),
            });
            directive.opener = index;
        } else if let Some(block) = self.blocks.pop() {
            line.depth -= 1;
            self.continue_block(block, &line, &mut directive);
        } else {
            let (cause, complaint) = match directive.role {
                Role::Else => ("this `else` has no conditional to belong to", "extraneous 'else'"),
                _ => ("this `endif` has no conditional to close", "extraneous 'endif'"),
            };
            self.imbalance(directive.keyword, cause.into(), complaint, None);
            self.makefile.lines.push(Line { kind: Kind::Junk, ..line });
            return;
        }
        self.note_reading(directive.reading, line.span.start);
        if let Some(test) = &directive.test
            && let Form::Invalid(cause) = test.form
        {
            let cause = format!("`{}` is malformed: {cause}", test.keyword.of(self.source));
            let is_certain = line.depth == 0 && directive.role == Role::If;
            self.fault(test.whole(), cause, "invalid syntax in conditional", is_certain);
            // Make reads a malformed `else ifeq` as a plain `else` and a new conditional.
            if directive.role == Role::Else {
                self.doubt(line.span.end);
            }
        }
        for operand in directive.test.iter().flat_map(Test::operands) {
            self.note_unterminated(operand, line.depth == 0 && directive.role == Role::If);
        }
        self.makefile.lines.push(Line { kind: Kind::Directive(Box::new(directive)), ..line });
    }

    fn continue_block(&mut self, mut block: Block, line: &Line, directive: &mut Directive) {
        let index = self.makefile.lines.len();
        directive.opener = block.opener;
        if let Some(latest) = self.directive_mut(block.latest) {
            latest.next = index;
        }
        // A skipping make that has a rule open sees only the lines without a tab.
        let opener = &self.makefile.lines[block.opener];
        if opener.is_prefixed != line.is_prefixed && !block.skipped.is_closed() {
            let reading = match block.skipped.may_be(Context::OPEN) {
                true => Reading::SometimesRecipe,
                false => Reading::LikelyDirective,
            };
            self.note_reading(reading, line.span.start);
            if line.is_prefixed {
                directive.reading = directive.reading.max(reading);
            } else if let Some(opener) = self.directive_mut(block.opener) {
                opener.reading = opener.reading.max(reading);
            }
        }
        block.exits = block.exits.or(self.context);
        if directive.role == Role::End {
            let untaken = if block.plain_else.is_some() { block.exits } else { block.entry };
            self.context = block.exits.or(untaken);
            return;
        }
        if let Some(first) = block.plain_else {
            let cause = "this conditional already has its final `else`".into();
            let related = Some((first, "the first `else`"));
            self.imbalance(directive.keyword, cause, "only one 'else' per conditional", related);
        }
        if directive.is_plain_else() {
            block.plain_else = Some(directive.keyword);
        }
        (block.latest, self.context) = (index, block.entry);
        self.blocks.push(block);
    }

    /// What make takes a directive for that starts with the recipe prefix.
    fn reading(&self, role: Role) -> Reading {
        let (context, skipped) = match self.blocks.last() {
            Some(block) if role != Role::If => {
                (self.context.or(block.entry).or(block.exits), block.skipped)
            }
            _ => (self.context, self.skipped_context()),
        };
        match context {
            Context::OPEN => Reading::Recipe,
            _ if context.may_be(Context::OPEN) => Reading::SometimesRecipe,
            _ if !context.is_closed() => Reading::LikelyDirective,
            _ if !skipped.is_closed() => Reading::DirectiveWithItsKin,
            _ => Reading::Directive,
        }
    }

    fn note_reading(&mut self, reading: Reading, offset: usize) {
        if reading >= Reading::LikelyDirective {
            self.doubt(offset);
        }
        self.is_misread |= reading >= Reading::SometimesRecipe;
    }

    /// Reports the conditionals that are still open at the end of the text.
    pub(super) fn close_blocks(&mut self) {
        let end = self.makefile.lines.len();
        let related = self.likely_unclosed().map(|span| {
            (span, "by its indentation, this may be the conditional that lacks its `endif`")
        });
        while let Some(block) = self.blocks.pop() {
            if let Some(latest) = self.directive_mut(block.latest) {
                latest.next = end;
            }
            if let Some(keyword) = self.directive_mut(block.opener).map(|opener| opener.keyword) {
                let cause = format!("this `{}` has no `endif`", keyword.of(self.source));
                self.imbalance(keyword, cause, "missing 'endif'", related);
            }
        }
    }

    /// A nested opener that is indented deeper than the `endif` that it got.
    fn likely_unclosed(&self) -> Option<Span> {
        let lines = &self.makefile.lines;
        let width = |line: &Line| {
            crate::frontend::layout::columns(line.indentation(self.source).of(self.source))
        };
        lines[self.blocks.last()?.opener..].iter().find_map(|line| {
            let end = line.directive().filter(|directive| directive.role == Role::End)?;
            let opener = &lines[end.opener];
            opener.directive().filter(|_| width(opener) > width(line)).map(|opener| opener.keyword)
        })
    }

    fn imbalance(
        &mut self,
        span: Span,
        cause: String,
        complaint: &'static str,
        related: Option<(Span, &'static str)>,
    ) {
        self.doubt(span.end);
        if !self.is_misread {
            self.makefile.faults.push(Fault { span, cause, complaint, related, is_certain: true });
        }
    }

    fn directive_mut(&mut self, index: usize) -> Option<&mut Directive> {
        match &mut self.makefile.lines[index].kind {
            Kind::Directive(directive) => Some(directive),
            _ => None,
        }
    }
}
