//! Text to commands and blocks.
//!
//! `lexer` splits the text as CMake does. tree-sitter-cmake then parses a condensed view of it
//! into commands and blocks; `blocks` says why it does not get the text itself.

mod blocks;
mod lexer;
mod nesting;
pub(super) mod shape;

use std::borrow::Cow;
use std::ops::Range;

pub(super) use self::lexer::lex;
pub(super) use self::nesting::arm_ends;
use super::builtins::policy;
pub(super) use super::builtins::variables::is_name_byte;
use crate::frontend::Refusal;
use crate::frontend::diagnostic::Edit;
use crate::text::source::{Span, ends_lines_in_cr};

pub(super) fn parse(text: &str) -> Result<Tree<'_>, Refusal> {
    let mut file = lex(text);
    if let Some(span) = file.too_deep {
        return Err(blocks::too_deep(span, "parentheses"));
    }
    let body = blocks::parse(&mut file)?;
    file.errors.sort_by_key(|error| error.span.start);
    if !file.errors.is_empty()
        && ends_lines_in_cr(text)
        && let Some(end) = text.find('\r')
    {
        let cause = "the lines end in a lone CR, which CMake takes for a blank; save the file \
                     with LF or CRLF";
        file.errors = vec![SyntaxError::new(Span::at(end), cause)];
    }
    Ok(Tree { file, body })
}

pub(super) struct Tree<'a> {
    pub file: File<'a>,
    pub body: Vec<Statement>,
}

/// A file's commands in order, without their nesting.
pub(super) struct File<'a> {
    pub text: &'a str,
    pub commands: Vec<Command>,
    arguments: Vec<Argument>,
    pub comments: Vec<Span>,
    pub errors: Vec<SyntaxError>,
    too_deep: Option<Span>,
}

pub(super) struct Command {
    pub name: Span,
    /// The lower-case name when the command is built in, and otherwise empty.
    pub builtin: &'static str,
    /// From the opening parenthesis to the closing one.
    pub parentheses: Span,
    arguments: Range<usize>,
    /// Whether a syntax error lies within, so that the arguments mean nothing.
    pub is_broken: bool,
}

/// One argument as written. An inner parenthesis is an unquoted argument, as it is to CMake.
#[derive(Clone, Copy, Debug)]
pub(super) struct Argument {
    pub span: Span,
    pub quoting: Quoting,
    /// Whether it is one word, and the same in every run.
    is_literal: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Quoting {
    Unquoted,
    Quoted,
    Bracket,
}

/// An index into [`File::commands`].
pub(super) type CommandId = usize;

pub(super) enum Statement {
    Command(CommandId),
    Block(Box<Block>),
}

/// An `if`, `foreach`, `while`, `function`, `macro` or `block`. Only `if` has several arms.
pub(super) struct Block {
    pub first: Arm,
    pub others: Vec<Arm>,
    /// `None` when the block is never closed.
    pub closer: Option<CommandId>,
    /// The commands between the opener and the closer.
    pub inside: Range<CommandId>,
}

pub(super) struct Arm {
    pub header: CommandId,
    pub body: Vec<Statement>,
}

pub(super) struct SyntaxError {
    pub span: Span,
    pub cause: String,
    pub label: Option<(Span, &'static str)>,
    pub repair: Option<Edit>,
}

impl SyntaxError {
    fn new(span: Span, cause: impl Into<String>) -> Self {
        Self { span, cause: cause.into(), label: None, repair: None }
    }
}

impl<'a> File<'a> {
    pub fn arguments(&self, command: &Command) -> &[Argument] {
        &self.arguments[command.arguments.clone()]
    }

    #[inline]
    pub fn raw(&self, argument: Argument) -> &'a str {
        argument.span.of(self.text)
    }

    /// An argument's text without its quotes or brackets, not yet expanded.
    #[inline]
    pub fn content(&self, argument: Argument) -> &'a str {
        let Span { start, end } = argument.span;
        if argument.quoting == Quoting::Bracket {
            return within_brackets(self.raw(argument));
        }
        let quote = usize::from(argument.quoting == Quoting::Quoted);
        self.text.get(start + quote..end - quote).unwrap_or_default()
    }

    /// What `cmake_policy` or `cmake_minimum_required` does, read without running anything.
    pub fn policy_change(&self, command: &Command) -> Option<policy::Change> {
        let words = self.arguments(command).iter().map(|&argument| self.literal(argument));
        policy::Change::read(&words.collect::<Vec<_>>())
    }

    /// The text of an argument that is one word and the same in every run.
    #[inline]
    pub fn literal(&self, argument: Argument) -> Option<&'a str> {
        argument.is_literal.then(|| self.content(argument))
    }

    fn add_argument(&mut self, span: Span, quoting: Quoting) {
        let argument = Argument { span, quoting, is_literal: false };
        let changes = |byte: u8| CHANGES_UP_TO[usize::from(byte)] > quoting as u8;
        let is_literal = !self.content(argument).bytes().any(changes);
        self.arguments.push(Argument { is_literal, ..argument });
    }

    /// The text of a literal argument without quotes, which may be a keyword or a variable's name.
    pub fn bare(&self, argument: Argument) -> Option<&'a str> {
        self.literal(argument).filter(|_| argument.quoting == Quoting::Unquoted)
    }

    /// The `name` of an argument that is nothing but `${name}`, with or without quotes.
    pub fn sole_reference(&self, argument: Argument) -> Option<&'a str> {
        let content = (!argument.is_literal).then(|| self.content(argument))?;
        let name = content.strip_prefix("${")?.strip_suffix('}')?;
        let is_plain = !name.is_empty() && name.bytes().all(is_name_byte);
        (is_plain && argument.quoting != Quoting::Bracket).then_some(name)
    }

    /// The name by which CMake looks a command up.
    pub fn lower_name(&self, command: &Command) -> Cow<'a, str> {
        let name = command.name.of(self.text);
        if name.bytes().any(|byte| byte.is_ascii_uppercase()) {
            return name.to_ascii_lowercase().into();
        }
        name.into()
    }

    /// From the first argument to the last, or the empty place between the parentheses.
    pub fn arguments_span(&self, command: &Command) -> Span {
        match self.arguments(command) {
            [] => Span::at(command.parentheses.start + 1),
            [only] => only.span,
            [first, .., last] => first.span.to(last.span),
        }
    }

    /// The blanks before an offset, when nothing else precedes it on its line.
    pub fn indentation(&self, offset: usize) -> Option<&'a str> {
        let before = self.text.get(..offset)?;
        let rest = before.trim_end_matches([' ', '\t']);
        (rest.is_empty() || rest.ends_with('\n')).then(|| &before[rest.len()..])
    }
}

impl Command {
    pub fn span(&self) -> Span {
        self.name.to(self.parentheses)
    }

    pub fn opens_block(&self) -> bool {
        matches!(self.builtin, "if" | "foreach" | "while" | "function" | "macro" | "block")
    }

    pub fn starts_later_arm(&self) -> bool {
        matches!(self.builtin, "elseif" | "else")
    }

    /// Whether it hands definitions to the compiler.
    pub fn defines_macros(&self) -> bool {
        matches!(
            self.builtin,
            "add_definitions"
                | "add_compile_definitions"
                | "add_compile_options"
                | "target_compile_definitions"
        )
    }

    /// Whether it ends the body before it, and so stands one level further out.
    pub fn ends_body(&self) -> bool {
        self.starts_later_arm() || self.closes().is_some()
    }

    /// The opener of the block that this command ends.
    pub fn closes(&self) -> Option<&'static str> {
        self.builtin.strip_prefix("end")
    }
}

impl Block {
    pub fn arms(&self) -> impl Iterator<Item = &Arm> {
        std::iter::once(&self.first).chain(&self.others)
    }
}

/// For each byte, in how many kinds of [`Quoting`], from the first on, it may change an argument.
static CHANGES_UP_TO: [u8; 256] = {
    let mut table = [0; 256];
    table[b';' as usize] = 1;
    (table[b'$' as usize], table[b'\\' as usize]) = (2, 2);
    (table[b'@' as usize], table[b'\r' as usize]) = (3, 3);
    table
};

#[cold]
fn within_brackets(raw: &str) -> &str {
    let fence = 2 + raw.bytes().skip(1).take_while(|&byte| byte == b'=').count();
    let inner = raw.get(fence..raw.len().saturating_sub(fence)).unwrap_or_default();
    inner.strip_prefix("\r\n").or(inner.strip_prefix('\n')).unwrap_or(inner)
}

/// Calls `visit` for every block, outer ones first.
pub(super) fn each_block<'a>(body: &'a [Statement], visit: &mut impl FnMut(&'a Block)) {
    for statement in body {
        if let Statement::Block(block) = statement {
            visit(block);
            block.arms().for_each(|arm| each_block(&arm.body, visit));
        }
    }
}

/// Whether text holds an `@NAME@`, which `configure_file` may replace before CMake runs it.
pub(super) fn has_placeholder(text: &str) -> bool {
    let bytes = text.as_bytes();
    memchr::memchr_iter(b'@', bytes).any(|at| {
        let is_in_name = |byte: &&u8| byte.is_ascii_alphanumeric() || **byte == b'_';
        let length = bytes[at + 1..].iter().take_while(is_in_name).count();
        length > 0 && bytes.get(at + 1 + length) == Some(&b'@')
    })
}
