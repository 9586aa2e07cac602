//! Has tree-sitter-cmake parse the commands into blocks.
//!
//! The grammar makes a token of every character in an argument, which is slow, and it rejects
//! arguments that CMake accepts, such as `"$\{X}"` and those of `endforeach( x )`. So it gets a
//! view of the file with one short stand-in for each command that opens, divides or closes a block.
//! The nth command of its tree is the nth such command, which is the map back to the source.
//! Each outermost block is parsed by itself. Most have one of a few shapes, whose trees are kept.

use std::cell::RefCell;
use std::ops::ControlFlow;

use rustc_hash::FxHashMap;
use tree_sitter::{ParseOptions, ParseState, Parser, Tree, TreeCursor};

use super::nesting::{self, Item};
use super::{Arm, Block, File, Statement, SyntaxError};
use crate::frontend::Refusal;
use crate::text::limits;
use crate::text::source::Span;

/// Each thread keeps the trees of this many views, each of at most [`KEPT_VIEW_BYTES`].
const KEPT_TREES: usize = 256;
const KEPT_VIEW_BYTES: usize = 80;

pub(super) fn parse(file: &mut File<'_>) -> Result<Vec<Statement>, Refusal> {
    let as_written = file
        .commands
        .iter()
        .enumerate()
        .map(|(id, command)| Item { command: Some(id), keyword: command.builtin });
    if let Some(body) = parse_view(file, &as_written.collect::<Vec<_>>())? {
        return Ok(body);
    }
    let balanced = nesting::balance(file);
    let unparsed = || Refusal {
        span: Span::default(),
        cause: "the blocks of this file could not be parsed".into(),
    };
    parse_view(file, &balanced)?.ok_or_else(unparsed)
}

pub(super) fn too_deep(span: Span, what: &str) -> Refusal {
    Refusal { span, cause: format!("{what} nest more than {} deep", limits::NESTING) }
}

/// The statements, or `None` when the blocks do not nest.
fn parse_view(file: &mut File<'_>, items: &[Item]) -> Result<Option<Vec<Statement>>, Refusal> {
    let mut view = String::with_capacity(items.len() * 5);
    let (mut depth, mut cuts) = (0_usize, vec![0]);
    for item in items {
        let Some((stand_in, step)) = stand_in(item.keyword) else { continue };
        view.push_str(stand_in);
        depth = depth.saturating_add_signed(step);
        cuts.extend((depth == 0).then_some(view.len()));
        if let Some(id) = item.command.filter(|_| depth > limits::NESTING) {
            return Err(too_deep(file.commands[id].name, "blocks"));
        }
    }
    if depth > 0 {
        return Ok(None);
    }
    let mut builder = Builder {
        file,
        items: items.iter(),
        next_command: 0,
        has_stray: false,
        errors: Vec::new(),
    };
    let mut body = Vec::new();
    builder.plain_commands(&mut body);
    for cut in cuts.windows(2) {
        let Some(tree) = tree_of(&view[cut[0]..cut[1]]) else { return Ok(None) };
        builder.blocks(&mut tree.walk(), &mut body);
    }
    let Builder { has_stray: false, mut errors, .. } = builder else { return Ok(None) };
    file.errors.append(&mut errors);
    Ok(Some(body))
}

/// What the grammar sees of a command, and how it changes the depth. The grammar wants an
/// argument in most openers, and at least a blank in every body but that of an `if`.
fn stand_in(keyword: &str) -> Option<(&'static str, isize)> {
    Some(match keyword {
        "if" => ("if(x)", 1),
        "elseif" => ("elseif(x)", 0),
        "else" => ("else()", 0),
        "foreach" => ("foreach(x) ", 1),
        "while" => ("while(x) ", 1),
        "function" => ("function(x) ", 1),
        "macro" => ("macro(x) ", 1),
        "block" => ("block() ", 1),
        "endif" => ("endif()", -1),
        "endforeach" => ("endforeach()", -1),
        "endwhile" => ("endwhile()", -1),
        "endfunction" => ("endfunction()", -1),
        "endmacro" => ("endmacro()", -1),
        "endblock" => ("endblock()", -1),
        _ => return None,
    })
}

/// `None` for a view with an error.
fn tree_of(view: &str) -> Option<Tree> {
    thread_local! {
        static KEPT: RefCell<FxHashMap<Box<str>, Tree>> = RefCell::default();
    }
    KEPT.with_borrow_mut(|kept| {
        if let Some(tree) = kept.get(view) {
            return Some(tree.clone());
        }
        let tree = run_parser(view).filter(|tree| !tree.root_node().has_error())?;
        if kept.len() < KEPT_TREES && view.len() <= KEPT_VIEW_BYTES {
            kept.insert(view.into(), tree.clone());
        }
        Some(tree)
    })
}

fn run_parser(view: &str) -> Option<Tree> {
    thread_local! {
        static PARSER: RefCell<Parser> = RefCell::new(Parser::new());
    }
    PARSER.with_borrow_mut(|parser| {
        if parser.language().is_none() {
            parser.set_language(&tree_sitter_cmake::LANGUAGE.into()).ok()?;
        }
        // Its error recovery is slow and its result is not used, so stop at the first error.
        let mut stop_at_error = |state: &ParseState| {
            if state.has_error() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let options = ParseOptions::new().progress_callback(&mut stop_at_error);
        let tree = parser.parse_with_options(
            &mut |offset, _| view.as_bytes().get(offset..).unwrap_or_default(),
            None,
            Some(options),
        );
        parser.reset();
        tree
    })
}

struct Builder<'a, 'text> {
    file: &'a File<'text>,
    items: std::slice::Iter<'a, Item>,
    next_command: usize,
    /// Where an `else` or a closer has no block, the grammar takes it for an ordinary command.
    has_stray: bool,
    errors: Vec<SyntaxError>,
}

impl Builder<'_, '_> {
    /// Adds the blocks in the file's node or in a body's node, each with the commands after it.
    fn blocks(&mut self, cursor: &mut TreeCursor<'_>, body: &mut Vec<Statement>) {
        each_child(cursor, |cursor| {
            if cursor.node().kind() == "normal_command" {
                self.has_stray = true;
            } else {
                body.extend(self.block(cursor).map(|block| Statement::Block(Box::new(block))));
                self.plain_commands(body);
            }
        });
    }

    /// Adds the commands up to the next one that the view has.
    fn plain_commands(&mut self, body: &mut Vec<Statement>) {
        while self.items.as_slice().first().is_some_and(|item| stand_in(item.keyword).is_none()) {
            body.extend(self.take().map(Statement::Command));
        }
    }

    fn block(&mut self, cursor: &mut TreeCursor<'_>) -> Option<Block> {
        let mut arms: Vec<Arm> = Vec::with_capacity(1);
        let mut closer = None;
        each_child(cursor, |cursor| match (cursor.node().kind(), arms.last_mut()) {
            ("body", Some(arm)) => self.blocks(cursor, &mut arm.body),
            (kind, _) if kind.starts_with("end") => closer = self.take(),
            _ => {
                let Some(header) = self.take() else { return };
                let mut body = Vec::new();
                self.plain_commands(&mut body);
                arms.push(Arm { header, body });
            }
        });
        self.reject_arms_after_else(&arms);
        let first = (!arms.is_empty()).then(|| arms.remove(0))?;
        let inside = first.header + 1..closer.unwrap_or(self.next_command);
        Some(Block { first, others: arms, closer, inside })
    }

    /// The grammar allows the arms in any order; CMake does not.
    fn reject_arms_after_else(&mut self, arms: &[Arm]) {
        let mut headers = arms
            .iter()
            .map(|arm| &self.file.commands[arm.header])
            .skip_while(|header| header.builtin != "else");
        if let (Some(last), Some(late)) = (headers.next(), headers.next()) {
            let error =
                SyntaxError::new(late.name, format!("`{}` cannot follow `else`", late.builtin));
            self.errors
                .push(SyntaxError { label: Some((last.name, "the `else` is here")), ..error });
        }
    }

    fn take(&mut self) -> Option<usize> {
        let command = self.items.next()?.command?;
        self.next_command = command + 1;
        Some(command)
    }
}

fn each_child(cursor: &mut TreeCursor<'_>, mut visit: impl FnMut(&mut TreeCursor<'_>)) {
    if !cursor.goto_first_child() {
        return;
    }
    visit(cursor);
    while cursor.goto_next_sibling() {
        visit(cursor);
    }
    cursor.goto_parent();
}
