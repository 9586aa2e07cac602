//! Has tree-sitter-cmake parse the commands into blocks.
//!
//! The grammar makes a token of every character in an argument, which is slow, and it rejects
//! arguments that CMake accepts, such as `"$\{X}"` and those of `endforeach( x )`. So it gets a
//! view of the file with one short stand-in for each command that opens, divides or closes a block.
//! The nth command of its tree is the nth such command, which is the map back to the source.
//! Each outermost block is parsed by itself, and a long one apart from the blocks in its bodies.
//! Most views then recur, and their trees are kept.

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use tree_sitter::{ParseOptions, ParseState, Parser, Tree, TreeCursor};

use super::nesting::{self, Item};
use super::{Arm, Block, File, Statement, SyntaxError};
use crate::frontend::Refusal;
use crate::text::limits;
use crate::text::source::Span;

/// Each thread keeps the trees of this many views, each of at most [`SHORT_VIEW`] stand-ins.
const KEPT_TREES: usize = 1024;
const SHORT_VIEW: usize = 8;

/// What the grammar sees of a command, and how it changes the depth.
type StandIn = (&'static str, isize);

/// The grammar's tree of one block: for each arm, the blocks in its body.
struct Skeleton(Vec<Vec<Rc<Skeleton>>>);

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
    let (mut view, mut depth) = (Vec::with_capacity(items.len() / 2), 0_usize);
    for item in items {
        let Some(stand_in) = stand_in(item.keyword) else { continue };
        view.push(stand_in);
        depth = depth.saturating_add_signed(stand_in.1);
        if let Some(id) = item.command.filter(|_| depth > limits::NESTING) {
            return Err(too_deep(file.commands[id].name, "blocks"));
        }
    }
    let skeletons = (depth == 0).then(|| pieces(&view).map(skeleton).collect::<Option<Vec<_>>>());
    let Some(skeletons) = skeletons.flatten() else { return Ok(None) };
    let mut builder = Builder { file, items: items.iter(), next_command: 0, errors: Vec::new() };
    let body = builder.body(&skeletons);
    let mut errors = builder.errors;
    file.errors.append(&mut errors);
    Ok(Some(body))
}

/// Cuts a view wherever no block is open.
fn pieces(view: &[StandIn]) -> impl Iterator<Item = &[StandIn]> {
    let mut depth = 0_usize;
    view.split_inclusive(move |(_, step)| {
        depth = depth.saturating_add_signed(*step);
        depth == 0
    })
}

/// `None` unless the view is one block.
fn skeleton(view: &[StandIn]) -> Option<Rc<Skeleton>> {
    let [opener, inside @ .., closer] = view else { return None };
    if view.len() <= SHORT_VIEW {
        return kept_skeleton(view);
    }
    let (mut frame, mut arms) = (vec![*opener], vec![Vec::new()]);
    for piece in pieces(inside) {
        match piece {
            [header] => {
                frame.push(*header);
                arms.push(Vec::new());
            }
            block => arms.last_mut()?.push(skeleton(block)?),
        }
    }
    frame.push(*closer);
    kept_skeleton(&frame).map(|_| Rc::new(Skeleton(arms)))
}

/// The grammar wants an argument in most openers, and at least a blank in every body but that of an
/// `if`.
fn stand_in(keyword: &str) -> Option<StandIn> {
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
fn kept_skeleton(view: &[StandIn]) -> Option<Rc<Skeleton>> {
    thread_local! {
        static KEPT: RefCell<FxHashMap<Box<[StandIn]>, Rc<Skeleton>>> = RefCell::default();
    }
    KEPT.with_borrow_mut(|kept| {
        if let Some(skeleton) = kept.get(view) {
            return Some(skeleton.clone());
        }
        let text: String = view.iter().map(|(text, _)| *text).collect();
        let tree = run_parser(&text).filter(|tree| !tree.root_node().has_error())?;
        let skeleton = blocks_in(&mut tree.walk())?.pop()?;
        if kept.len() < KEPT_TREES && view.len() <= SHORT_VIEW {
            kept.insert(view.into(), skeleton.clone());
        }
        Some(skeleton)
    })
}

/// The blocks in the file's node or in a body's node. Where an `else` or a closer has no block, the
/// grammar takes it for an ordinary command, and the answer is `None`.
fn blocks_in(cursor: &mut TreeCursor<'_>) -> Option<Vec<Rc<Skeleton>>> {
    let mut blocks = Vec::new();
    each_child(cursor, |cursor| {
        let mut arms = Vec::new();
        (cursor.node().kind() != "normal_command").then_some(())?;
        each_child(cursor, |cursor| {
            match cursor.node().kind() {
                "body" => *arms.last_mut()? = blocks_in(cursor)?,
                kind if kind.starts_with("end") => {}
                _ => arms.push(Vec::new()),
            }
            Some(())
        })?;
        blocks.push(Rc::new(Skeleton(arms)));
        Some(())
    })?;
    Some(blocks)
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
    errors: Vec<SyntaxError>,
}

impl Builder<'_, '_> {
    /// The blocks, with the commands before, between and after them.
    fn body(&mut self, blocks: &[Rc<Skeleton>]) -> Vec<Statement> {
        let mut body = Vec::new();
        self.plain_commands(&mut body);
        for skeleton in blocks {
            body.extend(self.block(skeleton).map(|block| Statement::Block(Box::new(block))));
            self.plain_commands(&mut body);
        }
        body
    }

    /// Adds the commands up to the next one that the view has.
    fn plain_commands(&mut self, body: &mut Vec<Statement>) {
        while self.items.as_slice().first().is_some_and(|item| stand_in(item.keyword).is_none()) {
            body.extend(self.take().map(Statement::Command));
        }
    }

    fn block(&mut self, Skeleton(bodies): &Skeleton) -> Option<Block> {
        let mut arms = bodies.iter().filter_map(|blocks| {
            let header = self.take()?;
            Some(Arm { header, body: self.body(blocks) })
        });
        let (first, others) = (arms.next()?, arms.collect::<Vec<_>>());
        let closer = self.take();
        self.reject_arms_after_else(&others);
        let inside = first.header + 1..closer.unwrap_or(self.next_command);
        Some(Block { first, others, closer, inside })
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

fn each_child(
    cursor: &mut TreeCursor<'_>,
    mut visit: impl FnMut(&mut TreeCursor<'_>) -> Option<()>,
) -> Option<()> {
    if cursor.goto_first_child() {
        visit(cursor)?;
        while cursor.goto_next_sibling() {
            visit(cursor)?;
        }
        cursor.goto_parent();
    }
    Some(())
}
