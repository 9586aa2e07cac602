//! Tcl's syntax tree. Every node keeps its place, so the text between nodes is all that is left
//! out, and it holds only blanks, separators and comments.

mod arms;
mod braces;
mod conditional;
pub(super) mod escape;
mod expression;
mod guess;
pub(super) mod list;
mod operator;
mod parser;
pub(super) mod parts;
mod reach;
mod store;
mod table;
pub(super) mod targets;
mod words;

pub(super) use self::arms::{Matching, Switch};
pub(super) use self::conditional::{If, IfFault, pasted_condition};
pub(super) use self::expression::{Expression, Fault, FaultKind, Link, Node, NodeKind};

pub(super) use self::braces::closing_brace;
pub(super) use self::operator::{Level, Operator};
pub(super) use self::parser::{
    Callees, Purpose, parse, parse_expression, parse_for, parse_procedure, start_of_own_data,
};
use self::reach::Reach;
pub(super) use self::store::Store;
pub(super) use super::builtins::{is_space, trim};
use crate::text::source::Span;

pub(super) struct Tree<'a> {
    /// It ends where tclsh stops reading, which may be before the end of the file.
    pub root: Block<'a>,
    /// In order.
    pub comments: Vec<Span>,
    pub errors: Vec<SyntaxError>,
    /// Whether an expression or a command is malformed, so that some text was not read as code.
    pub has_faults: bool,
    pub reach: Reach<'a>,
    /// The words that were read as code although a change of their text might be noticed.
    pub guessed: Vec<Span>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct SyntaxError {
    pub span: Span,
    pub kind: ErrorKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ErrorKind {
    UnclosedBrace,
    UnclosedBracket,
    UnclosedQuote,
    UnclosedIndex,
    TextAfterBrace,
    TextAfterQuote,
    StrayBrace,
    PatternWithoutBody,
}

impl ErrorKind {
    pub fn cause(self) -> &'static str {
        match self {
            Self::UnclosedBrace => "this `{` is never closed",
            Self::UnclosedBracket => "this `[` is never closed",
            Self::UnclosedQuote => "this `\"` is never closed",
            Self::UnclosedIndex => "the `(` of this array index is never closed",
            Self::TextAfterBrace => "a blank is missing after the closing brace",
            Self::TextAfterQuote => "text follows the closing quote",
            Self::StrayBrace => "this `}` closes nothing",
            Self::PatternWithoutBody => "the last pattern of this `switch` has no body",
        }
    }
}

pub(super) struct Block<'a> {
    /// The script, without the braces or brackets around it.
    pub span: Span,
    pub commands: &'a [Command<'a>],
    /// How many commands there are up to the last one that holds a test of any kind.
    pub tested: usize,
}

pub(super) struct Command<'a> {
    /// The name without a leading `::`. It is empty when it is computed, when the file redefines
    /// that built-in command, or when a word is broken.
    pub name: &'a str,
    /// Never empty.
    pub words: &'a [Word<'a>],
    pub form: Form,
}

impl<'a> Command<'a> {
    pub fn span(&self) -> Span {
        self.words[0].span().to(self.words[self.words.len() - 1].span())
    }

    pub fn literal(&self, index: usize) -> Option<&'a str> {
        self.words.get(index)?.literal()
    }

    /// The word that names the variable, if this is `info exists`.
    pub fn probed_variable(&self) -> Option<&Word<'a>> {
        match (self.name, self.words) {
            ("info", [_, action, name]) if matches!(action.text, "exists" | "exist") => Some(name),
            _ => None,
        }
    }

    /// Whether the body of a condition ends by leaving, as that of a precaution does.
    pub fn leaves_after(&self, condition: &Word<'_>) -> bool {
        let mut later = self.words.iter().skip_while(|word| word.start <= condition.start);
        let last = later.find_map(Word::body).and_then(|body| body.block.commands.last());
        last.is_some_and(|it| {
            matches!(it.name, "error" | "throw" | "return" | "break" | "continue")
        })
    }

    /// The keyword and the condition of each test of an `if`, `while` or `for`.
    pub fn conditions(&self) -> impl Iterator<Item = (Span, &Word<'a>)> {
        let (clauses, looping) = match &self.form {
            Form::If(chain) => (&chain.clauses[..], None),
            Form::Loop { condition } => (&[][..], Some((0, *condition))),
            _ => (&[][..], None),
        };
        let tests = clauses.iter().filter_map(|clause| Some((clause.keyword, clause.condition?)));
        tests.chain(looping).map(|(keyword, test)| (self.words[keyword].span(), &self.words[test]))
    }
}

/// The grammar of a command's words, which are given by their index.
pub(super) enum Form {
    Plain,
    If(Box<If>),
    Switch(Box<Switch>),
    /// A `while` or a `for`. The body is the last word.
    Loop {
        condition: usize,
    },
    /// A loop, a `switch` or a `proc` with a number of words that Tcl rejects, or a command that
    /// starts as `if{` does.
    Misshapen,
}

pub(super) struct Word<'a> {
    /// As written, with its quotes or braces, but without a `{*}`.
    pub text: &'a str,
    pub start: usize,
    pub quoting: Quoting,
    pub expands: bool,
    /// Whether its closing brace, quote or bracket is missing.
    pub is_broken: bool,
    /// Empty when the word is in braces, or has neither a substitution nor a backslash.
    pub parts: &'a [Part<'a>],
    pub role: Role<'a>,
}

impl<'a> Word<'a> {
    pub fn span(&self) -> Span {
        Span::new(self.start, self.start + self.text.len())
    }

    /// The place of the text between the quotes or braces.
    pub fn inner_span(&self) -> Span {
        let open = usize::from(self.quoting != Quoting::Bare);
        let close = if self.is_broken { 0 } else { open };
        Span::new(self.start + open, self.start + self.text.len() - close)
    }

    pub fn inner(&self) -> &'a str {
        let span = self.inner_span();
        &self.text[span.start - self.start..span.end - self.start]
    }

    /// The text between the quotes or braces, if nothing in it is substituted.
    pub fn literal(&self) -> Option<&'a str> {
        (self.parts.is_empty() && !self.is_broken && !self.expands).then(|| self.inner())
    }

    pub fn substitutes(&self) -> bool {
        self.parts.iter().any(|part| !matches!(part, Part::Text(_)))
    }

    /// The keyword that starts the word, if a brace or a parenthesis follows it at once.
    pub fn glued_keyword(&self) -> Option<&'a str> {
        let length = self.text.bytes().position(|byte| !byte.is_ascii_lowercase())?;
        let (keyword, rest) = self.text.split_at(length);
        let is_keyword = || {
            matches!(
                keyword,
                "if" | "elseif" | "else" | "then" | "while" | "for" | "foreach" | "switch"
            )
        };
        (rest.starts_with(['{', '(']) && is_keyword()).then_some(keyword)
    }

    /// The name, if the word is nothing but one plain variable.
    pub fn sole_variable(&self) -> Option<&'a str> {
        match self.parts {
            [Part::Variable(Variable { name, index: None, .. })] => Some(name),
            _ => None,
        }
    }

    /// The command, if the word is nothing but one command in brackets.
    pub fn sole_command(&self) -> Option<&Command<'a>> {
        match self.parts {
            [Part::Command(Block { commands, .. })] if commands.len() == 1 => commands.first(),
            _ => None,
        }
    }

    pub fn body(&self) -> Option<&Body<'a>> {
        match &self.role {
            Role::Script(body) => Some(body),
            _ => None,
        }
    }

    /// The expression, if the word is one and it is well formed.
    pub fn expression(&self) -> Option<&Node<'a>> {
        match &self.role {
            Role::Expression(expression) => expression.root.as_ref().ok(),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Quoting {
    Bare,
    Quoted,
    Braced,
}

pub(super) enum Part<'a> {
    /// With its backslash sequences as written.
    Text(&'a str),
    Variable(Variable<'a>),
    Command(Block<'a>),
}

pub(super) struct Variable<'a> {
    pub span: Span,
    pub name: &'a str,
    pub index: Option<&'a [Part<'a>]>,
}

/// What the command makes of a word.
pub(super) enum Role<'a> {
    Data,
    Script(Box<Body<'a>>),
    Expression(Box<Expression<'a>>),
    /// A list that holds scripts: the arms of a `switch`, or a lambda.
    #[expect(clippy::box_collection, reason = "a thin pointer keeps every word small")]
    List(Box<Vec<Word<'a>>>),
}

pub(super) struct Body<'a> {
    pub block: Block<'a>,
    pub runs: Runs,
}

/// Where a script finds its variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Runs {
    /// Among those of the command that holds it.
    Here,
    /// In a new frame that has only the parameters, which are the word before it.
    AsProcedure,
    /// In a frame that may hold anything: a namespace, a method, a callback.
    Elsewhere,
    /// As `Elsewhere`, once Tk has replaced its `%` sequences.
    AsBinding,
    /// Not at all: `if 0` makes a comment of it.
    Never,
}

/// A name without its namespace.
pub(super) fn tail(name: &str) -> &str {
    let bytes = name.as_bytes();
    let last = (1..bytes.len()).rfind(|&index| bytes[index] == b':' && bytes[index - 1] == b':');
    last.map_or(name, |last| &name[last + 1..])
}

/// The namespace that a name is written with, without the colons around it.
pub(super) fn qualifier(name: &str) -> &str {
    name[..name.len() - tail(name).len()].trim_matches(':')
}

/// Splits `name(index)`.
pub(super) fn split_element(name: &str) -> (&str, Option<&str>) {
    match name.strip_suffix(')').and_then(|rest| rest.split_once('(')) {
        Some((array, index)) => (array, Some(index)),
        None => (name, None),
    }
}

/// The opening braces of a text less its closing ones, as Tcl counts them inside braces.
pub(super) fn brace_balance(text: &str) -> isize {
    let (mut balance, mut bytes) = (0, text.bytes());
    while let Some(byte) = bytes.next() {
        match byte {
            b'\\' => drop(bytes.next()),
            b'{' => balance += 1,
            b'}' => balance -= 1,
            _ => {}
        }
    }
    balance
}

/// Whether a text keeps its meaning as a script when it is put in braces.
pub(super) fn fits_in_braces(text: &str) -> bool {
    closing_brace(format!("{text}}}").as_bytes()) == Some(text.len())
}

/// A span without the white space at its ends.
pub(super) fn trimmed(span: Span, text: &str) -> Span {
    let inner = span.of(text);
    let start = span.end - inner.trim_ascii_start().len();
    Span::new(start, start + inner.trim_ascii().len())
}

/// The place of a text that is a slice of the file's.
pub(super) fn place_of(part: &str, text: &str) -> Span {
    let start = part.as_ptr().addr() - text.as_ptr().addr();
    Span::new(start, start + part.len())
}

/// As `str::contains`, and several times as fast on a whole file.
pub(super) fn has(text: &str, part: &str) -> bool {
    memchr::memmem::find(text.as_bytes(), part.as_bytes()).is_some()
}

/// The places where a text has a name as a whole word.
pub(super) fn words_at(text: &str, name: &str) -> impl Iterator<Item = usize> {
    memchr::memmem::find_iter(text.as_bytes(), name).filter(|_| !name.is_empty()).filter(
        move |&at| {
            !text[..at].ends_with(is_in_name) && !text[at + name.len()..].starts_with(is_in_name)
        },
    )
}

/// What stands before an offset on its line, or the end of that where the line is long.
pub(super) fn line_before(text: &str, at: usize) -> &str {
    const LONGEST: usize = 256;
    let before = &text[text.floor_char_boundary(at.saturating_sub(LONGEST))..at];
    before.rsplit_once('\n').map_or(before, |(_, line)| line)
}

pub(super) fn is_in_name(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}
