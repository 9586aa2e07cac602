//! Checks that a changed text still is the script that it was.

use crate::frontend::Change;
use crate::frontend::settings::Settings;
use crate::languages::tcl::syntax::{
    self, Block, Node, NodeKind, Part, Role, Runs, Tree, Word, brace_balance,
};
use crate::text::source::Span;

pub(in crate::languages::tcl) fn preserves(
    before: &str,
    after: &str,
    settings: &Settings,
    change: Change,
) -> bool {
    // A tree is many times the size of its text, so there is only one at a time.
    let (Some(old), Some(new)) = (read(before, settings, change), read(after, settings, change))
    else {
        return false;
    };
    let adds_errors = new.errors > old.errors;
    if change != Change::Repairs {
        return !adds_errors && old.tokens == new.tokens;
    }
    // Mending one fault lets the parser read on, and find an error that was there all along.
    let hid_code = old.has_faults || old.errors > 0;
    !adds_errors || hid_code && brace_balance(before) == brace_balance(after)
}

struct Reading {
    errors: usize,
    has_faults: bool,
    tokens: Vec<u8>,
}

fn read(text: &str, settings: &Settings, change: Change) -> Option<Reading> {
    let store = syntax::Store::for_text(text);
    let tree = syntax::parse(text, settings, &store).ok()?;
    let tokens = if change == Change::Repairs { Vec::new() } else { tokens(text, &tree, change) };
    Some(Reading { errors: tree.errors.len(), has_faults: tree.has_faults, tokens })
}

/// What stands between the texts of tokens. UTF-8 has no such bytes.
const OPEN: u8 = 0xFD;
const CLOSE: u8 = 0xFE;
const TEXT: u8 = 0xFF;

/// The tree with nothing left out but layout and, for fixes, the expressions.
fn tokens<'a>(text: &'a str, tree: &Tree<'a>, change: Change) -> Vec<u8> {
    let mut tokens =
        Tokens { text, skips_expressions: change != Change::Layout, found: Vec::new() };
    tokens.block(&tree.root);
    tree.comments.iter().for_each(|comment| tokens.text(comment.of(text).trim_ascii_end()));
    tokens.push(Span::new(tree.root.span.end, text.len()));
    tokens.found
}

struct Tokens<'a> {
    text: &'a str,
    skips_expressions: bool,
    found: Vec<u8>,
}

impl<'a> Tokens<'a> {
    fn block(&mut self, block: &Block<'a>) {
        for command in block.commands {
            self.found.push(OPEN);
            let mut conditions = command.conditions().map(|(_, word)| word.start).peekable();
            for word in command.words {
                let is_expression = conditions.next_if_eq(&word.start).is_some()
                    || matches!(word.role, Role::Expression(_));
                if !(is_expression && self.skips_expressions) {
                    self.word(word);
                }
            }
            self.found.push(CLOSE);
        }
    }

    fn word(&mut self, word: &Word<'a>) {
        self.found.push(OPEN);
        self.text(if word.expands { "{*}" } else { "" });
        self.push(Span::new(word.start, word.inner_span().start));
        match (&word.role, word.expression()) {
            (Role::Script(body), _) if body.runs != Runs::Never => self.block(&body.block),
            (Role::List(items), _) => items.iter().for_each(|item| self.word(item)),
            (_, Some(root)) => self.node(root),
            _ if word.parts.is_empty() => self.push(word.inner_span()),
            _ => self.parts(word.parts),
        }
        self.found.push(CLOSE);
    }

    fn parts(&mut self, parts: &[Part<'a>]) {
        for part in parts {
            self.found.push(OPEN);
            match part {
                Part::Text(text) => self.text(text),
                Part::Command(block) => self.block(block),
                Part::Variable(variable) => {
                    self.text("$");
                    self.text(variable.name);
                    self.parts(variable.index.unwrap_or_default());
                }
            }
            self.found.push(CLOSE);
        }
    }

    fn node(&mut self, node: &Node<'a>) {
        self.found.push(OPEN);
        match &node.kind {
            NodeKind::Word(word) => self.word(word),
            NodeKind::Number(text) | NodeKind::Boolean(text) | NodeKind::Call(text, _) => {
                self.text(text)
            }
            NodeKind::Unary(..) => self.push(Span::new(node.span.start, node.span.start + 1)),
            NodeKind::Chain(_, links) => links.iter().for_each(|link| self.push(link.span)),
            NodeKind::Group(_) | NodeKind::Choice(_) => {}
        }
        node.children().for_each(|child| self.node(child));
        self.found.push(CLOSE);
    }

    fn push(&mut self, span: Span) {
        self.text(span.of(self.text));
    }

    fn text(&mut self, text: &str) {
        self.found.push(TEXT);
        self.found.extend(text.as_bytes());
    }
}
