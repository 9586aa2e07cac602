//! Tells whether blocks nest. If not, it explains why, and balances them so that the file can
//! still be linted.

use rustc_hash::FxHashMap;

use super::{CommandId, File, SyntaxError};
use crate::text::limits;

/// A command as the block parser is to see it.
pub(super) struct Item {
    /// `None` for a closer that the file lacks.
    pub command: Option<CommandId>,
    /// Empty for a command that opens, divides or closes nothing.
    pub keyword: &'static str,
}

/// For each command that starts an arm, the one that ends it. This is all that layout needs, and
/// it is much quicker than the grammar. `None` if the file has any error.
pub(in crate::languages::cmake) fn arm_ends(file: &File<'_>) -> Option<Vec<CommandId>> {
    let mut ends = vec![0; file.commands.len()];
    let mut open: Vec<(&str, CommandId)> = Vec::new();
    for (id, command) in file.commands.iter().enumerate() {
        if command.ends_body() {
            let (kind, header) = open.pop()?;
            let follows_else =
                command.starts_later_arm() && file.commands[header].builtin == "else";
            if follows_else || kind != command.closes().unwrap_or("if") {
                return None;
            }
            ends[header] = id;
        }
        if command.opens_block() || command.starts_later_arm() {
            open.push((if command.opens_block() { command.builtin } else { "if" }, id));
        }
        if open.len() > limits::NESTING {
            return None;
        }
    }
    (open.is_empty() && file.errors.is_empty() && file.too_deep.is_none()).then_some(ends)
}

pub(super) fn balance(file: &mut File<'_>) -> Vec<Item> {
    let mut surplus = FxHashMap::default();
    for command in &file.commands {
        if command.opens_block() {
            *surplus.entry(command.builtin).or_default() += 1;
        } else if let Some(opener) = command.closes() {
            *surplus.entry(opener).or_default() -= 1;
        }
    }
    let mut balancer = Balancer { file, open: Vec::new(), items: Vec::new(), surplus };
    for id in 0..balancer.file.commands.len() {
        balancer.place(id);
    }
    balancer.close_down_to(0, None);
    balancer.items
}

struct Balancer<'a, 'text> {
    file: &'a mut File<'text>,
    open: Vec<CommandId>,
    items: Vec<Item>,
    /// For each kind of block, how many more openers than closers are yet to be explained.
    surplus: FxHashMap<&'static str, isize>,
}

impl Balancer<'_, '_> {
    fn place(&mut self, id: CommandId) {
        let command = &self.file.commands[id];
        let (mut keyword, name, closes) = (command.builtin, command.name, command.closes());
        if command.opens_block() {
            self.open.push(id);
        } else if let Some(kind) = closes.or(command.starts_later_arm().then_some("if")) {
            if let Some(level) = self.owner(id, kind) {
                self.close_down_to(level + 1, Some(id));
                self.open.truncate(level + usize::from(closes.is_none()));
            } else {
                let mut error =
                    SyntaxError::new(name, format!("`{keyword}` has no `{kind}` to belong to"));
                let innermost = self.open.last().map(|&opener| &self.file.commands[opener]);
                error.label =
                    innermost.map(|opener| (opener.name, "the innermost open block starts here"));
                keyword = "";
                // Where the innermost block lacks a closer, this is it, under the wrong name.
                if let Some(opener) =
                    innermost.filter(|opener| closes.is_some() && self.surplus(opener.builtin) > 0)
                {
                    error.cause = format!(
                        "`end{kind}` cannot close `{0}`; it takes `end{0}`",
                        opener.builtin
                    );
                    keyword = closer_of(opener.builtin);
                    *self.surplus.entry(opener.builtin).or_default() -= 1;
                    self.open.pop();
                }
                *self.surplus.entry(kind).or_default() += isize::from(closes.is_some());
                self.file.errors.push(error);
            }
        }
        self.items.push(Item { command: Some(id), keyword });
    }

    /// The level of the open block that a closer or an `else` belongs to. When a block of this
    /// kind lacks its closer, indentation tells which one.
    fn owner(&self, id: CommandId, kind: &str) -> Option<usize> {
        let command = |id: CommandId| &self.file.commands[id];
        let levels = self.open.iter().enumerate().rev().take(limits::NESTING);
        let mut candidates =
            levels.filter(|(_, opener)| command(**opener).builtin == kind).peekable();
        let innermost = candidates.peek()?.0;
        if self.surplus(kind) < 0
            && command(id).closes().is_some()
            && innermost + 1 != self.open.len()
        {
            return None;
        }
        let indentation = |id: CommandId| self.file.indentation(command(id).name.start);
        let aligned = candidates.find(|(_, opener)| indentation(**opener) == indentation(id));
        Some(aligned.filter(|_| self.surplus(kind) > 0).map_or(innermost, |(level, _)| level))
    }

    fn close_down_to(&mut self, level: usize, before: Option<CommandId>) {
        for opener in self.open.split_off(level).into_iter().rev() {
            let (name, kind) =
                (self.file.commands[opener].name, self.file.commands[opener].builtin);
            let mut error = SyntaxError::new(name, format!("this `{kind}` has no `end{kind}`"));
            error.label = before.map(|id| (self.file.commands[id].name, "it is still open here"));
            self.file.errors.push(error);
            *self.surplus.entry(kind).or_default() -= 1;
            self.items.push(Item { command: None, keyword: closer_of(kind) });
        }
    }

    fn surplus(&self, kind: &str) -> isize {
        self.surplus.get(kind).copied().unwrap_or(0)
    }
}

fn closer_of(opener: &str) -> &'static str {
    crate::languages::cmake::builtins::commands::builtin(&format!("end{opener}"))
        .unwrap_or_default()
}
