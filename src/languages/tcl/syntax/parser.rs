//! Splits a script into commands and comments.

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use super::braces::Braces;
use super::reach::Watch;
use super::store::{Store, take_from};
use super::{
    Block, Body, Command, ErrorKind, Expression, Form, Part, Quoting, Role, Runs, SyntaxError,
    Tree, Word, has,
};
use crate::frontend::Refusal;
use crate::frontend::settings::{Settings, TclArgument};
use crate::text::limits;
use crate::text::source::Span;

/// How often reading starts again inside an unclosed word. The bound keeps parsing linear.
const MOST_RESTARTS: usize = 8;
/// tclsh reads a file no further than this byte.
const END_OF_FILE: u8 = 0x1A;

/// What a tree is wanted for, which decides how much of the text is taken for code.
#[derive(Clone, Copy)]
pub(in crate::languages::tcl) enum Purpose<'a> {
    /// Only what surely is code, and is used as nothing else.
    Rewrite,
    /// What surely is code, also where it is never reached.
    Fold,
    /// Also what plainly is a script, or is given to a procedure that runs it.
    Lint(&'a dyn Callees),
}

/// What is known of the procedures that a file calls.
pub(in crate::languages::tcl) trait Callees {
    /// What a procedure makes of its argument at an index.
    fn role(&self, name: &str, index: usize) -> TclArgument;
}

/// Reads a file in order to change it.
pub(in crate::languages::tcl) fn parse<'a>(
    text: &'a str,
    settings: &'a Settings,
    store: &'a Store<'a>,
) -> Result<Tree<'a>, Refusal> {
    parse_for(Purpose::Rewrite, text, settings, store)
}

pub(in crate::languages::tcl) fn parse_for<'a>(
    purpose: Purpose<'a>,
    text: &'a str,
    settings: &'a Settings,
    store: &'a Store<'a>,
) -> Result<Tree<'a>, Refusal> {
    let mut parser = Parser { purpose, ..Parser::new(text, settings, store) };
    let mut root = parser.file();
    // A command may be used above the place where the file redefines it.
    let shadowed = parser.watch.shadowed();
    if !shadowed.is_empty() {
        parser = Parser { purpose, shadowed, ..Parser::new(text, settings, store) };
        root = parser.file();
    }
    parser.refusal()?;
    let Parser { mut comments, mut errors, faults, guessed, watch, .. } = parser;
    comments.sort_unstable();
    errors.sort_by_key(|error| error.span);
    let reach = match purpose {
        Purpose::Rewrite => Default::default(),
        _ => watch.finish(text, &root, &comments),
    };
    Ok(Tree { root, comments, errors, has_faults: faults > 0, reach, guessed })
}

/// Where a script that opens its own file may end, so that the rest could be its data.
pub(in crate::languages::tcl) fn start_of_own_data(text: &str, root: &Block<'_>) -> Option<usize> {
    ["open [info script]", "open $argv0", "open $::argv0"].iter().find(|call| has(text, call))?;
    let mut commands = root.commands.iter().filter(|it| it.name != "exit" && it.name != "return");
    Some(commands.find(|it| has(it.span().of(text), "exit"))?.span().end)
}

/// Reads the `proc` command that a text starts with, if it is whole.
pub(in crate::languages::tcl) fn parse_procedure<'a>(
    text: &'a str,
    settings: &'a Settings,
    store: &'a Store<'a>,
    callees: &'a dyn Callees,
) -> Option<Command<'a>> {
    let mut parser =
        Parser { purpose: Purpose::Lint(callees), ..Parser::new(text, settings, store) };
    for _ in ["proc", "name", "parameters", "body"] {
        parser.skip_blanks();
        if parser.word(false).is_broken {
            return None;
        }
    }
    // What follows may be the end of the script that holds the definition.
    let whole = Span::new(0, parser.at);
    let command = parser.within(whole, |parser| parser.command(false));
    parser.too_deep.is_none().then_some(command)
}

/// Reads text that is an expression as a whole.
pub(in crate::languages::tcl) fn parse_expression<'a>(
    text: &'a str,
    settings: &'a Settings,
    store: &'a Store<'a>,
) -> Result<Expression<'a>, Refusal> {
    let mut parser = Parser::new(text, settings, store);
    let expression = parser.expression();
    parser.refusal()?;
    match parser.errors.first() {
        Some(error) => Err(Refusal { span: error.span, cause: error.kind.cause().into() }),
        None => Ok(expression),
    }
}

pub(super) struct Parser<'a> {
    pub text: &'a str,
    /// The text up to the end of the script, list or expression that is being read.
    pub bytes: &'a [u8],
    pub at: usize,
    pub settings: &'a Settings,
    pub store: &'a Store<'a>,
    pub purpose: Purpose<'a>,
    pub context: Context<'a>,
    pub errors: Vec<SyntaxError>,
    /// How many expressions, `if` commands and `switch` commands are malformed.
    pub faults: usize,
    /// How many conditions, comparisons and other things that need the evaluator were read.
    pub tests: usize,
    /// Whether `class` and `body` stand for itcl's commands.
    pub imports_itcl: bool,
    pub comments: Vec<Span>,
    pub guessed: Vec<Span>,
    pub watch: Watch<'a>,
    pub braces: Braces,
    /// The variables that the file runs as scripts.
    pub run_variables: OnceCell<FxHashSet<&'a str>>,
    /// Whether `after cancel` is given a script, which it finds by its text.
    pub cancels_by_text: OnceCell<bool>,
    shadowed: FxHashSet<(&'a str, &'a str)>,
    depth: usize,
    too_deep: Option<usize>,
    restarts: usize,
    /// Stacks on which nodes wait for their parent, so that each is allocated once.
    pub parts: Vec<Part<'a>>,
    words: Vec<Word<'a>>,
    commands: Vec<Command<'a>>,
}

/// What the enclosing commands say about a script.
#[derive(Clone, Copy, Default)]
pub(super) struct Context<'a> {
    pub vocabulary: Vocabulary,
    /// The last part of the current namespace's name.
    pub namespace: &'a str,
    /// Whether the script runs in a frame that ends with its call.
    pub in_procedure: bool,
    pub in_test: bool,
    pub in_binding: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Vocabulary {
    #[default]
    Commands,
    /// `method`, `constructor` and the like are commands too.
    Class,
    /// Each line holds the patterns and actions of `expect`.
    Patterns,
}

/// How much had been collected at some moment.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub errors: usize,
    faults: usize,
    comments: usize,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str, settings: &'a Settings, store: &'a Store<'a>) -> Self {
        Self {
            text,
            bytes: text.as_bytes(),
            at: 0,
            settings,
            store,
            context: Context::default(),
            errors: Vec::new(),
            faults: 0,
            tests: 0,
            imports_itcl: false,
            comments: Vec::new(),
            purpose: Purpose::Fold,
            guessed: Vec::new(),
            watch: Watch::default(),
            braces: Braces::default(),
            run_variables: OnceCell::new(),
            cancels_by_text: OnceCell::new(),
            shadowed: FxHashSet::default(),
            depth: 0,
            too_deep: None,
            restarts: 0,
            parts: Vec::new(),
            words: Vec::new(),
            commands: Vec::new(),
        }
    }

    fn refusal(&self) -> Result<(), Refusal> {
        let Some(offset) = self.too_deep else { return Ok(()) };
        Err(Refusal {
            span: Span::at(offset),
            cause: format!("this is nested deeper than the limit of {} levels", limits::NESTING),
        })
    }

    fn file(&mut self) -> Block<'a> {
        self.bytes =
            &self.bytes[..memchr::memchr(END_OF_FILE, self.bytes).unwrap_or(self.text.len())];
        let mut root = self.block(false);
        // tclsh reads one command at a time, so what follows the last one need not be Tcl.
        let Some(last) = self.last_command(&root) else { return root };
        let end = root.commands[last].span().end;
        let is_tcl =
            self.errors.iter().all(|error| error.span.start < end) && self.too_deep <= Some(end);
        let keeps_rest = is_tcl && matches!(self.purpose, Purpose::Fold);
        if !keeps_rest && !self.text[end..].trim_ascii().is_empty() {
            self.errors.retain(|error| error.span.start < end);
            self.comments.retain(|comment| comment.start < end);
            self.too_deep.take_if(|offset| *offset > end);
            root.commands = &root.commands[..=last];
            (root.span.end, root.tested) = (end, root.tested.min(last + 1));
        }
        root
    }

    /// The index of the command after which the file may hold data.
    fn last_command(&self, root: &Block<'a>) -> Option<usize> {
        let own_data = matches!(self.purpose, Purpose::Rewrite)
            .then(|| start_of_own_data(self.text, root))
            .flatten();
        let last_stray = self
            .errors
            .iter()
            .rfind(|error| error.kind == ErrorKind::StrayBrace)
            .map(|error| error.span.start);
        root.commands.iter().position(|command| match (command.name, command.literal(1)) {
            ("exit", Some("-onexit" | "-noexit")) | ("return", Some("-level")) => false,
            // An indented one, with a stray brace below, has lost the body that it belongs to.
            ("exit" | "return", _) => {
                !(self.text[..command.span().start].ends_with([' ', '\t'])
                    && last_stray > Some(command.span().start))
            }
            _ => own_data == Some(command.span().end),
        })
    }

    /// Reads commands up to the end, or in brackets up to the `]`.
    pub fn block(&mut self, in_brackets: bool) -> Block<'a> {
        let (start, first, mut tested) = (self.at, self.commands.len(), 0);
        loop {
            self.skip_white_space();
            match self.peek() {
                None => break,
                Some(b']') if in_brackets => break,
                Some(b';') => self.at += 1,
                Some(b'#') => self.comment(),
                Some(_) => {
                    let tests = self.tests;
                    let command = self.command(in_brackets);
                    self.commands.push(command);
                    if self.tests > tests {
                        tested = self.commands.len() - first;
                    }
                }
            }
        }
        let commands = take_from(&mut self.commands, first, &self.store.commands);
        Block { span: Span::new(start, self.at), commands, tested }
    }

    fn comment(&mut self) {
        let start = self.at;
        while let Some(step) = memchr::memchr3(b'\n', b'\r', b'\\', &self.bytes[self.at..]) {
            self.at += step;
            if self.peek() != Some(b'\\') {
                return self.comments.push(Span::new(start, self.at));
            }
            self.skip_escape();
        }
        self.at = self.bytes.len();
        self.comments.push(Span::new(start, self.at));
    }

    fn command(&mut self, in_brackets: bool) -> Command<'a> {
        let first = self.words.len();
        loop {
            let word = self.word(in_brackets);
            self.words.push(word);
            self.skip_blanks();
            match self.peek() {
                None | Some(b'\n' | b'\r' | b';') => break,
                Some(b']') if in_brackets => break,
                Some(_) => {}
            }
        }
        let words = take_from(&mut self.words, first, &self.store.words);
        if words[0].text.starts_with('}') && self.restarts == 0 {
            self.error(words[0].start, ErrorKind::StrayBrace);
        }
        let mut name = self.name(&words[0]);
        self.watch.command(name, words, self.context);
        let mut form = self.assign_roles(name, words);
        if let Purpose::Lint(callees) = self.purpose
            && matches!(form, Form::Plain)
            && self.configured(name).is_none()
        {
            self.guess_roles(name, words, callees);
        }
        if let Some(last) = words.last_mut().filter(|last| last.is_broken) {
            (name, form) = ("", Form::Plain);
            if last.quoting == Quoting::Braced && last.body().is_none() {
                self.restart_on_next_line(last);
            }
        }
        self.tests +=
            usize::from(matches!(form, Form::If(_) | Form::Switch(_) | Form::Loop { .. }));
        Command { name, words, form }
    }

    fn name(&self, word: &Word<'a>) -> &'a str {
        let written = word.literal().unwrap_or_default();
        let (name, namespace) = match written.strip_prefix("::") {
            Some(name) => (name, ""),
            None => (written, self.context.namespace),
        };
        let is_shadowed = !self.shadowed.is_empty()
            && [namespace, ""].iter().any(|namespace| self.shadowed.contains(&(namespace, name)));
        if is_shadowed || self.context.vocabulary == Vocabulary::Patterns { "" } else { name }
    }

    /// Cuts an unclosed word off at the end of its line, so that the lines below are still read.
    pub fn restart_on_next_line(&mut self, word: &mut Word<'a>) {
        let Some(length) = word.text.find('\n').filter(|_| self.restarts < MOST_RESTARTS) else {
            return;
        };
        self.restarts += 1;
        self.at = word.start + length;
        (word.text, word.parts) = (&word.text[..length], &[]);
        self.errors.retain(|error| error.span.start <= word.start);
        self.comments.retain(|comment| comment.start < word.start);
    }

    /// Reads a word as a script, if its text is known. An unclosed body is read too.
    pub fn script(&mut self, word: &mut Word<'a>, runs: Runs, context: Context<'a>) {
        if word.literal().is_none() && word.quoting != Quoting::Braced {
            return;
        }
        let outer = std::mem::replace(&mut self.context, context);
        let block = self.within(word.inner_span(), |parser| parser.block(false));
        self.context = outer;
        word.role = Role::Script(Box::new(Body { block, runs }));
    }

    /// Reads a word that need not be a valid script. If it is none, it stays data.
    pub fn possible_script(&mut self, word: &mut Word<'a>, runs: Runs, context: Context<'a>) {
        let mark = self.mark();
        self.script(word, runs, context);
        if self.errors.len() > mark.errors || self.faults > mark.faults {
            self.rewind(mark);
            word.role = Role::Data;
        }
    }

    /// The context of a script that runs where its command does.
    pub fn same_context(&self) -> Context<'a> {
        match self.context.vocabulary {
            Vocabulary::Patterns => self.code_context(),
            _ => self.context,
        }
    }

    pub fn code_context(&self) -> Context<'a> {
        Context { vocabulary: Vocabulary::Commands, ..self.context }
    }

    pub fn within<T>(&mut self, span: Span, read: impl FnOnce(&mut Self) -> T) -> T {
        let outer = (self.bytes, self.at);
        (self.bytes, self.at) = (&self.text.as_bytes()[..span.end], span.start);
        let result = self.nested(read);
        (self.bytes, self.at) = outer;
        result
    }

    pub fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        self.descend();
        let result = read(self);
        self.ascend();
        result
    }

    /// Goes one level deeper. Past the limit there is nothing left to read.
    pub fn descend(&mut self) {
        if self.depth >= limits::NESTING || self.too_deep.is_some() {
            self.too_deep.get_or_insert(self.at);
            self.at = self.bytes.len();
        }
        self.depth += 1;
    }

    pub fn ascend(&mut self) {
        self.depth -= 1;
    }

    pub fn mark(&self) -> Mark {
        Mark { errors: self.errors.len(), faults: self.faults, comments: self.comments.len() }
    }

    pub fn rewind(&mut self, mark: Mark) {
        self.errors.truncate(mark.errors);
        self.comments.truncate(mark.comments);
        self.faults = mark.faults;
    }

    pub fn error(&mut self, offset: usize, kind: ErrorKind) {
        let span = Span::new(offset, self.text.ceil_char_boundary(offset + 1));
        self.errors.push(SyntaxError { span, kind });
    }

    pub fn peek(&self) -> Option<u8> {
        self.bytes.get(self.at).copied()
    }

    /// Whether a backslash and a line ending come next. tclsh reads a CR as a line ending.
    pub fn at_continuation(&self) -> bool {
        matches!(self.bytes[self.at..], [b'\\', b'\n' | b'\r', ..])
    }

    pub fn skip_escape(&mut self) {
        let length = if self.bytes[self.at..].starts_with(b"\\\r\n") { 3 } else { 2 };
        self.at = self.bytes.len().min(self.at + length);
    }

    /// Skips what separates two words of a command.
    pub fn skip_blanks(&mut self) {
        loop {
            match self.peek() {
                Some(b' ' | b'\t' | 0x0B | 0x0C) => self.at += 1,
                Some(b'\\') if self.at_continuation() => self.skip_escape(),
                _ => return,
            }
        }
    }

    pub fn skip_white_space(&mut self) {
        self.skip_blanks();
        while let Some(b'\n' | b'\r') = self.peek() {
            self.at += 1;
            self.skip_blanks();
        }
    }
}
