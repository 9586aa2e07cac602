//! The parts of a tree that rules and `fold` go through, found in one walk.

use super::list::parameter_names;
use super::{
    Block, Command, Expression, Form, Node, NodeKind, Part, Role, Runs, Variable, Word, targets,
};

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
    /// Each variable that is set or declared, with its scope. Its name may be computed.
    pub writes: Vec<(usize, &'a str)>,
    /// The variables that conditions read, with their scope.
    pub tested_reads: Vec<(usize, &'a Variable<'a>)>,
    /// The commands that conditions run, with their scope.
    pub tested_commands: Vec<(usize, &'a Command<'a>)>,
    /// The parameters and the body of each procedure and lambda, in order.
    pub procedures: Vec<[&'a Word<'a>; 2]>,
    includes_disabled: bool,
    stays_in_frame: bool,
    skips_writes: bool,
    in_condition: bool,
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

    /// Leaves out the scripts that have variables of their own.
    pub fn of_one_frame(body: &'a Block<'a>) -> Self {
        let mut parts = Self { stays_in_frame: true, ..Self::default() };
        parts.block(body, None);
        parts
    }

    /// The same, for what the words of one command hold.
    pub fn of_one_command(command: &'a Command<'a>) -> Self {
        let mut parts = Self { stays_in_frame: true, ..Self::default() };
        parts.words(command, command.words);
        parts
    }

    pub fn of_everything(root: &'a Block<'a>) -> Self {
        let mut parts = Self { includes_disabled: true, ..Self::default() };
        parts.block(root, None);
        parts
    }

    /// The same, without the variables that are set.
    pub fn of_blocks_alone(root: &'a Block<'a>) -> Self {
        let mut parts = Self { includes_disabled: true, skips_writes: true, ..Self::default() };
        parts.block(root, None);
        parts
    }

    pub fn commands(&self) -> impl Iterator<Item = &'a Command<'a>> {
        self.blocks.iter().flat_map(|&(block, _)| block.commands)
    }

    pub fn controls_with_neighbours(
        &self,
    ) -> impl Iterator<Item = (&'a Command<'a>, [Option<&'a Command<'a>>; 2])> {
        self.controls.iter().copied().zip(self.neighbours.iter().copied())
    }

    /// The command before a control command, in its script.
    pub fn command_before(&self, control: &Command<'_>) -> Option<&'a Command<'a>> {
        let start = |it: &Command<'_>| it.words[0].start;
        let index = self.controls.binary_search_by_key(&start(control), |it| start(it)).ok()?;
        self.neighbours[index][0]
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
            if !self.skips_writes {
                targets::named(command).for_each(|word| self.declare(word));
            }
            if self.in_condition {
                self.tested_commands.push((self.scope, command));
            }
            self.words(command, command.words);
        }
    }

    fn words(&mut self, command: &'a Command<'a>, words: &'a [Word<'a>]) {
        let mut conditions = command.conditions().map(|(_, word)| word.start).peekable();
        let in_condition = self.in_condition;
        let holds_more =
            |(_, word): &(_, &Word<'_>)| !word.parts.is_empty() || !matches!(word.role, Role::Data);
        for (index, word) in words.iter().enumerate().filter(holds_more) {
            while conditions.next_if(|&start| start < word.start).is_some() {}
            let is_subject = matches!(&command.form, Form::Switch(switch) if command.words[switch.subject].start == word.start);
            self.in_condition =
                conditions.next_if_eq(&word.start).is_some() || is_subject || in_condition;
            self.parts(word.parts);
            match &word.role {
                Role::Data => {}
                Role::List(items) => self.words(command, items),
                Role::Script(body) => match body.runs {
                    Runs::Never if !self.includes_disabled => {}
                    Runs::Never | Runs::Here => self.block(&body.block, Some(word)),
                    _ if self.stays_in_frame => {}
                    _ => {
                        let outer = std::mem::replace(&mut self.scope, word.start);
                        self.in_condition = false;
                        if let Some(parameters) = words[..index].last() {
                            self.declare(parameters);
                            self.procedures.extend(
                                (body.runs == Runs::AsProcedure).then_some([parameters, word]),
                            );
                        }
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
        self.in_condition = in_condition;
    }

    fn node(&mut self, node: &'a Node<'a>, site: usize) {
        self.nodes.push((node, site));
        match &node.kind {
            NodeKind::Word(word) => self.parts(word.parts),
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
                    if self.in_condition {
                        self.tested_reads.push((self.scope, variable));
                    }
                    self.parts(variable.index.unwrap_or_default());
                }
            }
        }
    }

    /// Notes the variables that a word lists.
    fn declare(&mut self, word: &'a Word<'a>) {
        let (scope, list) = (self.scope, word.inner());
        let write = |name: &'a str| {
            (scope, &name[..name.bytes().position(|it| it == b'(').unwrap_or(name.len())])
        };
        let is_list = word.parts.is_empty()
            && list.bytes().any(|byte| byte.is_ascii_whitespace() || byte == b'{');
        match is_list.then(|| parameter_names(list)).flatten() {
            Some(names) => self.writes.extend(names.into_iter().map(write)),
            None => self.writes.push(write(list)),
        }
    }
}
