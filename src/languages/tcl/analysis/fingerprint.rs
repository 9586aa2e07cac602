//! Tells whether two expressions ask the same question.

use crate::languages::tcl::eval::{Purity, purity};
use crate::languages::tcl::syntax::{Command, Node, NodeKind, Part};

/// The tokens of an expression, which are equal for two that differ only in layout.
#[derive(Default, PartialEq, Eq, Hash)]
pub(in crate::languages::tcl) struct Fingerprint<'a> {
    tokens: Vec<&'a str>,
    /// Whether it calls a command that may give another answer each time.
    pub calls_unknown: bool,
}

impl<'a> Fingerprint<'a> {
    /// An expression that is known to change something has none.
    pub fn of(node: &Node<'a>, text: &'a str) -> Option<Self> {
        let mut fingerprint = Self::default();
        fingerprint.add(node, text).then_some(fingerprint)
    }

    fn add(&mut self, node: &Node<'a>, text: &'a str) -> bool {
        let node = node.without_parentheses();
        match &node.kind {
            NodeKind::Call("rand" | "srand", _) => return false,
            NodeKind::Word(word) => {
                self.tokens.push(word.text);
                return self.only_asks(word.parts);
            }
            NodeKind::Number(token) | NodeKind::Boolean(token) | NodeKind::Call(token, _) => {
                self.tokens.push(token)
            }
            NodeKind::Unary(..) => self.tokens.push(&text[node.span.start..=node.span.start]),
            NodeKind::Chain(_, links) => {
                self.tokens.extend(links.iter().map(|link| link.span.of(text)))
            }
            NodeKind::Group(_) | NodeKind::Choice(_) => self.tokens.push("?"),
        }
        let is_steady = node.children().all(|child| self.add(child, text));
        self.tokens.push(")");
        is_steady
    }

    fn only_asks(&mut self, parts: &[Part<'_>]) -> bool {
        parts.iter().all(|part| match part {
            Part::Text(_) => true,
            Part::Variable(variable) => self.only_asks(variable.index.unwrap_or_default()),
            Part::Command(block) => block.commands.iter().all(|command| self.is_question(command)),
        })
    }

    /// A command that is not known counts as a question if it has arguments, as `[isOpen $door]`
    /// does and `[nextToken]` does not.
    fn is_question(&mut self, command: &Command<'_>) -> bool {
        let asks = match purity(command) {
            Purity::Pure | Purity::Asks => true,
            Purity::Acts | Purity::Writes => false,
            Purity::Unknown => {
                self.calls_unknown = true;
                command.words.len() > 1
                    && !matches!(command.name, "catch" | "expr" | "eval" | "uplevel")
            }
        };
        asks && command.words.iter().all(|word| self.only_asks(word.parts))
    }
}

/// Whether all the words of a dead body stand, in order, in the one that runs in its place.
pub(in crate::languages::tcl) fn adds_nothing(dead: &str, live: &str) -> bool {
    fn words(body: &str) -> impl Iterator<Item = &str> {
        let code = body.lines().filter(|line| !line.trim_ascii_start().starts_with('#'));
        code.flat_map(|line| line.split([' ', '\t', '\r', '[', ']', ';']))
            .filter(|it| !it.is_empty())
    }
    let mut live = words(live);
    words(dead).all(|word| live.any(|it| it == word))
}
