//! Where a command stands in its file: the arms around it, the writes before it, and the calls of
//! its function.
//!
//! These answers are evidence of what an author meant, and prove nothing about a run.

use std::borrow::Cow;
use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{Analysis, Test, Word};
use crate::languages::cmake::builtins::outputs::{Output, is_inert, outputs};
use crate::languages::cmake::eval::Value;
use crate::languages::cmake::outline::effects::slots;
use crate::languages::cmake::outline::writes::Write;
use crate::languages::cmake::syntax::{
    Argument, Arm, Block, Command, CommandId, Quoting, Statement,
};

/// How many commands one question looks at, which keeps a long file linear.
const REACH: usize = 64;

/// Tables that are built when a rule first asks.
#[derive(Default)]
pub(super) struct Index<'a> {
    parents: OnceCell<Vec<Option<(&'a Block, &'a Arm)>>>,
    writes: OnceCell<FxHashMap<&'a str, SmallVec<[CommandId; 2]>>>,
    passed: OnceCell<FxHashSet<&'a str>>,
    calls: OnceCell<FxHashMap<Cow<'a, str>, Vec<CommandId>>>,
}

impl<'a> Analysis<'a> {
    /// The arms that hold a command, innermost first, up to its function or macro.
    pub fn arms_around(&self, id: CommandId) -> impl Iterator<Item = (&'a Block, &'a Arm)> {
        self.ancestors(id).take_while(|(block, _)| !self.is_definition(block))
    }

    /// The function or macro that holds a command.
    pub fn definition_around(&self, id: CommandId) -> Option<&'a Block> {
        self.ancestors(id).map(|(block, _)| block).find(|block| self.is_definition(block))
    }

    pub fn opener(&self, block: &Block) -> &'a Command {
        &self.file.commands[block.first.header]
    }

    /// The head of the `foreach` around a command that last gave a variable its value.
    pub fn loop_over(&self, name: &str, id: CommandId) -> Option<&'a Command> {
        let mut loops = self.arms_around(id).map(|(block, _)| block.first.header);
        let head = loops.find(|&head| {
            let command = &self.file.commands[head];
            command.builtin == "foreach" && self.argument(command, 0) == Some(name)
        })?;
        (self.writes_before(name, id).next() == Some(head)).then(|| &self.file.commands[head])
    }

    pub fn declares_a_project(&self) -> bool {
        self.file.commands.iter().any(|it| it.builtin == "project")
    }

    /// The command that has given an operand's variable its value, on every way to the test.
    pub fn sure_source(&self, test: &Test<'_>, word: &Word<'_>) -> Option<&'a Command> {
        let source = self.source_of(word.value().filter(|it| it.forgotten_at.is_none())?)?;
        let last = self.writes_before(word.variable()?, test.id).next()?;
        (self.file.commands[last].span() == source.span() && self.always_precedes(last, test.id))
            .then_some(source)
    }

    /// Whether the block of a test takes a variable's value for the name of another.
    pub fn looks_up(&self, test: &Test<'_>, name: &str) -> bool {
        self.mentions(self.body(test.block), &format!("${{${{{name}}}}}"))
    }

    /// Whether every way to `later` leads through `earlier`.
    pub fn always_precedes(&self, earlier: CommandId, later: CommandId) -> bool {
        earlier < later
            && self.ancestors(earlier).next().is_none_or(|(_, own)| {
                self.ancestors(later).any(|(_, arm)| arm.header == own.header)
            })
    }

    /// The commands of the same function that write a variable before this one, latest first.
    pub fn writes_before(&self, name: &str, id: CommandId) -> impl Iterator<Item = CommandId> {
        let writes = self.index.writes.get_or_init(|| {
            let mut writes = FxHashMap::<_, SmallVec<_>>::default();
            for (id, command) in self.file.commands.iter().enumerate() {
                for name in self.targets(command).filter_map(|name| self.file.literal(name)) {
                    writes.entry(name).or_default().push(id);
                }
            }
            writes
        });
        let all = writes.get(name).map_or(&[][..], SmallVec::as_slice);
        let scope = |id| self.definition_around(id).map(|block| block.first.header);
        let earlier = all[..all.partition_point(|&write| write < id)].iter().rev().take(REACH);
        earlier.copied().filter(move |&write| scope(write) == scope(id))
    }

    /// Whether the file last gave a variable the result of a search or a fact about the machine,
    /// which is never empty.
    pub fn holds_a_finding(&self, name: &str, id: CommandId) -> bool {
        let counts = |it: &Command| {
            self.argument(it, 0) == Some(name) && self.file.lower_name(it) == "processorcount"
        };
        let last = self.writes_before(name, id).next().map(|id| self.file.commands[id].builtin);
        last.is_some_and(|it| it.starts_with("find_") || it == "cmake_host_system_information")
            || self.file.commands[..id].last().is_some_and(counts)
    }

    /// The `check_...()` that is the last command above another to write a variable, and gives it 1
    /// or nothing. Any type has a size, but the other checks are there because they may fail.
    pub fn last_check(&self, name: &str, id: CommandId) -> Option<CommandId> {
        let &(last, write) = self.accesses().writes(name)?.iter().rfind(|(it, _)| *it < id)?;
        (write == Write::Check
            && self.file.lower_name(&self.file.commands[last]) != "check_type_size")
            .then_some(last)
    }

    /// That check, if it runs on every way to the command.
    pub fn check_before(&self, name: &str, id: CommandId) -> Option<&'a Command> {
        self.surroundings.own_names().get(name).filter(|it| it.leaves_its_folder)?;
        let last = self.last_check(name, id).filter(|&last| self.always_precedes(last, id))?;
        Some(&self.file.commands[last])
    }

    /// Whether the file gives a name to a function or macro, which may then set it.
    pub fn is_passed_by_name(&self, name: &str) -> bool {
        let passed = self.index.passed.get_or_init(|| {
            let calls = self.file.commands.iter().filter(|command| command.builtin.is_empty());
            let arguments = calls.flat_map(|call| self.file.arguments(call));
            arguments.filter_map(|&argument| self.file.literal(argument)).collect()
        });
        passed.contains(name)
    }

    /// The arguments that name what a built-in command writes.
    pub fn targets(&self, command: &Command) -> impl Iterator<Item = Argument> {
        let arguments = self.file.arguments(command);
        let all = match command.builtin {
            "" | "if" | "elseif" | "while" => SmallVec::new(),
            builtin if is_inert(builtin) => SmallVec::new(),
            builtin => outputs(builtin, &slots(self.file, command)),
        };
        all.into_iter().filter_map(|output| match output {
            Output::Argument(index, _) => arguments.get(index).copied(),
            _ => None,
        })
    }

    /// The calls that this file makes of a function or macro.
    pub fn calls_of(&self, definition: &Block) -> &[CommandId] {
        let calls = self.index.calls.get_or_init(|| {
            let mut calls = FxHashMap::<_, Vec<_>>::default();
            let commands = self.file.commands.iter().enumerate();
            for (id, call) in commands.filter(|(_, command)| command.builtin.is_empty()) {
                calls.entry(self.file.lower_name(call)).or_default().push(id);
            }
            calls
        });
        let name = self.argument(self.opener(definition), 0).unwrap_or_default();
        calls.get(&*name.to_ascii_lowercase()).map_or(&[], |all| &all[..all.len().min(REACH)])
    }

    /// The position of a parameter of the definition around a command, and this file's calls of it.
    pub fn parameter(&self, id: CommandId, name: &str) -> Option<(usize, &[CommandId])> {
        let definition = self.definition_around(id)?;
        let mut parameters = self.file.arguments(self.opener(definition)).iter().skip(1);
        Some((parameters.position(|&it| self.file.content(it) == name)?, self.calls_of(definition)))
    }

    /// The command that gave a variable its value.
    pub fn source_of(&self, value: &Value) -> Option<&'a Command> {
        let (commands, place) = (&self.file.commands, value.place?);
        commands.get(commands.partition_point(|command| command.name.start < place.start))
    }

    /// An argument as written, without its quotes.
    pub fn argument(&self, command: &Command, index: usize) -> Option<&'a str> {
        self.file.arguments(command).get(index).map(|&argument| self.file.content(argument))
    }

    /// The unquoted argument without which a `string()` fails.
    pub fn demanded_word(&self, command: &Command) -> Option<&'a str> {
        let takes_one = matches!(
            self.argument(command, 0),
            Some("TOUPPER" | "TOLOWER" | "LENGTH" | "SUBSTRING" | "STRIP" | "FIND")
        );
        let input = *self.file.arguments(command).get(1)?;
        (command.builtin == "string" && takes_one && input.quoting == Quoting::Unquoted)
            .then(|| self.file.content(input))
    }

    /// The `y` of `set(x ${y})`.
    pub fn copied_variable(&self, command: &Command) -> Option<&'a str> {
        match (command.builtin, self.file.arguments(command)) {
            ("set", &[_, value]) => self.file.sole_reference(value),
            _ => None,
        }
    }

    /// Whether a test around a command asks if the variable has a value.
    pub fn is_checked_around(&self, name: &str, id: CommandId) -> bool {
        self.arms_around(id).any(|(_, arm)| {
            let guard = self.file.commands[arm.header].parentheses;
            self.checks_for_a_value(name, guard.start..guard.end)
        })
    }

    /// The test that a command makes.
    pub fn test_at(&self, id: CommandId) -> Option<&Test<'a>> {
        self.tests.get(self.tests.binary_search_by_key(&id, |it| it.id).ok()?)
    }

    /// The first commands of the branch that a test guards.
    pub fn branch(&self, test: &Test<'_>) -> &'a [Command] {
        let later = &test.block.others;
        let next = later.get(later.partition_point(|arm| arm.header <= test.id));
        self.first_commands(test.id + 1, next.map_or(test.block.inside.end, |arm| arm.header))
    }

    /// Whether a branch does nothing but stop the run, as a safeguard does.
    pub fn only_stops(&self, test: &Test<'_>) -> bool {
        matches!(self.branch(test), [only] if only.builtin == "message"
            && matches!(self.argument(only, 0), Some("FATAL_ERROR" | "SEND_ERROR")))
    }

    /// Whether a block makes a folder that is missing, which does no harm where it is there.
    pub fn only_makes_a_folder(&self, test: &Test<'_>) -> bool {
        test.words.len() == 3
            && test.words[0].content == "NOT"
            && matches!(self.body(test.block), [only] if self.argument(only, 0) == Some("MAKE_DIRECTORY"))
    }

    /// Whether a branch holds a comment and nothing else.
    pub fn only_remarks(&self, test: &Test<'_>) -> bool {
        let next = self.file.commands.get(test.id + 1).filter(|_| self.branch(test).is_empty());
        let gap = next.and_then(|next| self.file.text.get(test.span.end..next.name.start));
        gap.is_some_and(|gap| gap.lines().any(|line| line.trim_start().starts_with('#')))
    }

    /// The first commands of a block, whichever arm they are in.
    pub fn body(&self, block: &Block) -> &'a [Command] {
        self.first_commands(block.inside.start, block.inside.end)
    }

    /// Whether the arguments of any of the commands hold a text.
    pub fn mentions(&self, commands: &[Command], text: &str) -> bool {
        commands.iter().any(|command| self.text(command.parentheses).contains(text))
    }

    /// Whether an earlier branch has given a variable a value just where it had none.
    pub fn has_got_a_default(&self, name: &str, id: CommandId) -> bool {
        self.writes_before(name, id).any(|write| {
            self.arms_around(write).next().is_some_and(|(_, arm)| {
                let guard = self.file.arguments(&self.file.commands[arm.header]);
                let word =
                    |&it: &Argument| self.file.sole_reference(it).unwrap_or(self.file.content(it));
                let words: Vec<_> = guard.iter().take(4).map(word).collect();
                words == ["NOT", "DEFINED", name]
                    || words == ["NOT", name]
                    || words == [name, "STREQUAL", ""]
            })
        })
    }

    /// Whether a command is a `foreach` over several lists, which does without one of them.
    pub fn joins_lists(&self, id: CommandId) -> bool {
        let head = &self.file.commands[id];
        let before_lists = if self.argument(head, 1) == Some("IN") { 3 } else { 1 };
        head.builtin == "foreach" && self.file.arguments(head).len() > before_lists + 1
    }

    /// Whether a function gives a variable of its own a value in some branch or loop, and lets a
    /// way to the test pass them all.
    pub fn is_set_on_some_ways(&self, name: &str, test: &Test<'_>) -> bool {
        let is_skippable = |write: CommandId| {
            let mut apart =
                self.arms_around(write).take_while(|(block, _)| !block.inside.contains(&test.id));
            let first = apart.next();
            let has_else = |block: &Block| {
                block
                    .others
                    .last()
                    .is_some_and(|arm| self.file.commands[arm.header].builtin == "else")
            };
            first.is_some() && first.into_iter().chain(apart).all(|(block, _)| !has_else(block))
        };
        // A name with capitals is a setting, which the caller may well have.
        if name.bytes().any(|byte| byte.is_ascii_uppercase()) {
            return false;
        }
        let Some(definition) = self.definition_around(test.id).map(|block| self.opener(block))
        else {
            return false;
        };
        definition.builtin == "function"
            && self.writes_before(name, test.id).next().is_some()
            && self.writes_before(name, test.id).all(is_skippable)
            && !self.is_passed_by_name(name)
            && self.file.arguments(definition).iter().all(|&own| self.file.content(own) != name)
    }

    fn first_commands(&self, start: CommandId, end: CommandId) -> &'a [Command] {
        self.file.commands.get(start..end.min(start + REACH)).unwrap_or_default()
    }

    fn is_definition(&self, block: &Block) -> bool {
        matches!(self.opener(block).builtin, "function" | "macro")
    }

    fn ancestors(&self, id: CommandId) -> impl Iterator<Item = (&'a Block, &'a Arm)> {
        let parents = self.index.parents.get_or_init(|| {
            let mut parents = vec![None; self.file.commands.len()];
            for &block in &self.blocks {
                for arm in block.arms() {
                    for statement in &arm.body {
                        match statement {
                            Statement::Command(id) => parents[*id] = Some((block, arm)),
                            Statement::Block(inner) => inner
                                .arms()
                                .for_each(|own| parents[own.header] = Some((block, arm))),
                        }
                    }
                }
            }
            parents
        });
        std::iter::successors(parents[id], |(_, arm)| parents[arm.header])
    }
}
