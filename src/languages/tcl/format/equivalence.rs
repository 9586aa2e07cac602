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
    let (Ok(old), Ok(new)) = (syntax::parse(before, settings), syntax::parse(after, settings))
    else {
        return false;
    };
    let adds_errors = new.errors.len() > old.errors.len();
    if change != Change::Repairs {
        return !adds_errors && tokens(before, &old, change) == tokens(after, &new, change);
    }
    // Mending one fault lets the parser read on, and find an error that was there all along.
    let hid_code = old.has_faults || !old.errors.is_empty();
    !adds_errors || hid_code && brace_balance(before) == brace_balance(after)
}

#[derive(PartialEq)]
enum Token<'a> {
    Open,
    Close,
    Text(&'a str),
}

/// The tree with nothing left out but layout and, for fixes, the expressions.
fn tokens<'a>(text: &'a str, tree: &Tree<'a>, change: Change) -> Vec<Token<'a>> {
    let mut tokens =
        Tokens { text, skips_expressions: change != Change::Layout, found: Vec::new() };
    tokens.block(&tree.root);
    let comments = tree.comments.iter().map(|comment| comment.of(text).trim_ascii_end());
    tokens.found.extend(comments.map(Token::Text));
    tokens.push(Span::new(tree.root.span.end, text.len()));
    tokens.found
}

struct Tokens<'a> {
    text: &'a str,
    skips_expressions: bool,
    found: Vec<Token<'a>>,
}

impl<'a> Tokens<'a> {
    fn block(&mut self, block: &Block<'a>) {
        for command in &block.commands {
            self.found.push(Token::Open);
            let mut conditions = command.conditions().map(|(_, word)| word.start).peekable();
            for word in &command.words {
                let is_expression = conditions.next_if_eq(&word.start).is_some()
                    || matches!(word.role, Role::Expression(_));
                if !(is_expression && self.skips_expressions) {
                    self.word(word);
                }
            }
            self.found.push(Token::Close);
        }
    }

    fn word(&mut self, word: &Word<'a>) {
        self.found.extend([Token::Open, Token::Text(if word.expands { "{*}" } else { "" })]);
        self.push(Span::new(word.start, word.inner_span().start));
        match (&word.role, word.expression()) {
            (Role::Script(body), _) if body.runs != Runs::Never => self.block(&body.block),
            (Role::List(items), _) => items.iter().for_each(|item| self.word(item)),
            (_, Some(root)) => self.node(root),
            _ if word.parts.is_empty() => self.push(word.inner_span()),
            _ => self.parts(&word.parts),
        }
        self.found.push(Token::Close);
    }

    fn parts(&mut self, parts: &[Part<'a>]) {
        for part in parts {
            self.found.push(Token::Open);
            match part {
                Part::Text(text) => self.found.push(Token::Text(text)),
                Part::Command(block) => self.block(block),
                Part::Variable(variable) => {
                    self.found.extend([Token::Text("$"), Token::Text(variable.name)]);
                    self.parts(variable.index.as_deref().unwrap_or_default());
                }
            }
            self.found.push(Token::Close);
        }
    }

    fn node(&mut self, node: &Node<'a>) {
        self.found.push(Token::Open);
        match &node.kind {
            NodeKind::Word(word) => self.word(word),
            NodeKind::Number(text) | NodeKind::Boolean(text) | NodeKind::Call(text, _) => {
                self.found.push(Token::Text(text))
            }
            NodeKind::Unary(..) => self.push(Span::new(node.span.start, node.span.start + 1)),
            NodeKind::Chain(_, links) => links.iter().for_each(|link| self.push(link.span)),
            NodeKind::Group(_) | NodeKind::Choice(_) => {}
        }
        node.children().for_each(|child| self.node(child));
        self.found.push(Token::Close);
    }

    fn push(&mut self, span: Span) {
        self.found.push(Token::Text(span.of(self.text)));
    }
}
