//! The parts of a tree that rules and `fold` go through, found in one walk.

use super::{Block, Command, Expression, Form, Node, NodeKind, Part, Role, Runs, Word};

#[derive(Default)]
pub(in crate::languages::tcl) struct Parts<'a> {
    /// Each script, with the word that holds it unless it is the file or in brackets.
    pub blocks: Vec<(&'a Block<'a>, Option<&'a Word<'a>>)>,
    /// Every command that has a grammar of its own, outer ones first.
    pub controls: Vec<&'a Command<'a>>,
    /// For each of those, the commands before and after it.
    neighbours: Vec<[Option<&'a Command<'a>>; 2]>,
    pub expressions: Vec<Site<'a>>,
    /// The calls of `expr` whose argument is substituted before it is parsed, or is several words.
    pub unbraced: Vec<&'a Command<'a>>,
    /// Every operation and operand, with the index of its expression.
    pub nodes: Vec<(&'a Node<'a>, usize)>,
    /// The name of each variable that is read, with its scope.
    pub reads: Vec<(usize, &'a str)>,
    /// Each name, or list of names, that is set or declared, with its scope.
    pub writes: Vec<(usize, &'a str)>,
    includes_disabled: bool,
    scope: usize,
}

pub(in crate::languages::tcl) struct Site<'a> {
    pub command: &'a Command<'a>,
    pub word: &'a Word<'a>,
    pub expression: &'a Expression<'a>,
    /// The start of the innermost script that has variables of its own.
    pub scope: usize,
}

impl Site<'_> {
    pub fn is_condition(&self) -> bool {
        !matches!(self.command.form, Form::Plain)
    }
}

impl<'a> Parts<'a> {
    /// Leaves out the bodies that `if 0` has made comments of.
    pub fn of_live_code(root: &'a Block<'a>) -> Self {
        let mut parts = Self::default();
        parts.block(root, None);
        parts
    }

    pub fn of_everything(root: &'a Block<'a>) -> Self {
        let mut parts = Self { includes_disabled: true, ..Self::default() };
        parts.block(root, None);
        parts
    }

    pub fn commands(&self) -> impl Iterator<Item = &'a Command<'a>> {
        self.blocks.iter().flat_map(|&(block, _)| &block.commands)
    }

    pub fn controls_with_neighbours(
        &self,
    ) -> impl Iterator<Item = (&'a Command<'a>, [Option<&'a Command<'a>>; 2])> {
        self.controls.iter().copied().zip(self.neighbours.iter().copied())
    }

    fn block(&mut self, block: &'a Block<'a>, holder: Option<&'a Word<'a>>) {
        self.blocks.push((block, holder));
        for (index, command) in block.commands.iter().enumerate() {
            if !matches!(command.form, Form::Plain) {
                self.controls.push(command);
                self.neighbours
                    .push([block.commands[..index].last(), block.commands.get(index + 1)]);
            }
            if command.name == "expr"
                && command.words[1..].iter().all(|word| matches!(word.role, Role::Data))
            {
                self.unbraced.push(command);
            }
            let names = match command.name {
                "set" | "incr" | "append" | "lappend" | "foreach" | "lmap" => {
                    command.words.get(1..2)
                }
                "global" | "variable" | "upvar" | "array" | "lassign" => command.words.get(1..),
                _ => None,
            };
            names.into_iter().flatten().for_each(|word| self.declare(Some(word)));
            self.words(command, &command.words);
        }
    }

    fn words(&mut self, command: &'a Command<'a>, words: &'a [Word<'a>]) {
        for (index, word) in words.iter().enumerate() {
            self.parts(&word.parts);
            match &word.role {
                Role::Data => {}
                Role::List(items) => self.words(command, items),
                Role::Script(body) => match body.runs {
                    Runs::Never if !self.includes_disabled => {}
                    Runs::Never | Runs::Here => self.block(&body.block, Some(word)),
                    _ => {
                        let outer = std::mem::replace(&mut self.scope, word.start);
                        self.declare(index.checked_sub(1).map(|before| &words[before]));
                        self.block(&body.block, Some(word));
                        self.scope = outer;
                    }
                },
                Role::Expression(expression) => {
                    self.expressions.push(Site { command, word, expression, scope: self.scope });
                    if let Ok(root) = &expression.root {
                        self.node(root, self.expressions.len() - 1);
                    }
                }
            }
        }
    }

    fn node(&mut self, node: &'a Node<'a>, site: usize) {
        self.nodes.push((node, site));
        match &node.kind {
            NodeKind::Word(word) => self.parts(&word.parts),
            _ => node.children().for_each(|child| self.node(child, site)),
        }
    }

    fn parts(&mut self, parts: &'a [Part<'a>]) {
        for part in parts {
            match part {
                Part::Text(_) => {}
                Part::Command(block) => self.block(block, None),
                Part::Variable(variable) => {
                    self.reads.push((self.scope, variable.name));
                    self.parts(variable.index.as_deref().unwrap_or_default());
                }
            }
        }
    }

    /// Notes the variables that a word lists.
    fn declare(&mut self, list: Option<&'a Word<'a>>) {
        self.writes.extend(list.map(|list| (self.scope, list.inner())));
    }
}
