//! Which commands of a file can run before which, by their blocks and calls alone.

use rustc_hash::FxHashSet;

use super::Analysis;
use crate::languages::cmake::syntax::{CommandId, File};

pub(in crate::languages::cmake) struct Order {
    places: Vec<Place>,
}

/// Where a command stands. The header of an arm stands outside that arm.
#[derive(Clone, Copy, Default)]
struct Place {
    /// The header of the innermost arm around it.
    arm: Option<CommandId>,
    /// The header of the innermost function or macro around it.
    definition: Option<CommandId>,
    /// The outermost loop around it within that definition.
    outer_loop: Option<CommandId>,
    /// For a header: the opener of its block, and the command that ends its arm.
    opener: CommandId,
    arm_end: CommandId,
    /// For an opener: its closer.
    closer: CommandId,
    /// For a header: whether its arm never runs on to the commands after the block.
    leaves: bool,
    /// For a header: whether there is a `break()` or a `return()` anywhere in its arm.
    has_exit: bool,
}

impl Order {
    pub fn of(file: &File<'_>) -> Self {
        let end = file.commands.len();
        let mut places: Vec<Place> = Vec::with_capacity(end);
        let mut inside = Place::default();
        for (id, command) in file.commands.iter().enumerate() {
            let mut opener = id;
            if let Some(header) = inside.arm.filter(|_| command.ends_body()) {
                places[header].arm_end = id;
                inside = places[header];
                if let Some(outer) = inside.arm {
                    places[outer].has_exit |= inside.has_exit;
                }
                opener = inside.opener;
                places[opener].closer = id;
            }
            (inside.leaves, inside.has_exit) = (false, false);
            places.push(Place { opener, arm_end: end, closer: end, ..inside });
            let first = file.arguments(command).first().map(|&first| file.raw(first));
            match (command.builtin, inside.arm) {
                ("function" | "macro", _) => {
                    (inside.definition, inside.outer_loop) = (Some(id), None)
                }
                ("foreach" | "while", _) => inside.outer_loop = inside.outer_loop.or(Some(id)),
                ("return" | "break", Some(header)) => {
                    places[header].leaves |= command.builtin == "return";
                    places[header].has_exit = true;
                }
                ("message", Some(header)) => places[header].leaves |= first == Some("FATAL_ERROR"),
                _ => {}
            }
            if command.opens_block() || command.starts_later_arm() {
                inside.arm = Some(id);
            }
        }
        Self { places }
    }

    /// The header of the function or macro that the command belongs to.
    pub fn definition(&self, id: CommandId) -> Option<CommandId> {
        self.places[id].definition
    }

    /// The headers of the arms around a command, innermost first.
    pub fn arms(&self, id: CommandId) -> impl Iterator<Item = CommandId> {
        std::iter::successors(self.places[id].arm, |&header| self.places[header].arm)
    }

    /// The commands of the arm that a header starts.
    pub fn body(&self, header: CommandId) -> std::ops::Range<CommandId> {
        header + 1..self.places[header].arm_end
    }

    /// The commands of the whole block that a header belongs to, from its opener.
    pub fn block(&self, header: CommandId) -> std::ops::Range<CommandId> {
        let opener = self.places[header].opener;
        opener..self.places[opener].closer
    }

    pub fn is_left_early(&self, header: CommandId) -> bool {
        self.places[header].has_exit
    }

    pub fn share_a_loop(&self, one: CommandId, other: CommandId) -> bool {
        let outer_loop = self.places[one].outer_loop;
        outer_loop.is_some() && outer_loop == self.places[other].outer_loop
    }

    /// Whether `later` can run after `earlier` in one pass over the same body.
    pub fn can_follow(&self, earlier: CommandId, later: CommandId) -> bool {
        earlier < later
            && self.definition(earlier) == self.definition(later)
            && self
                .arms(earlier)
                .take_while(|&header| !self.body(header).contains(&later))
                .all(|header| !self.places[header].leaves && !self.block(header).contains(&later))
    }

    /// Whether `later` runs whenever `earlier` has, unless the script leaves in between.
    pub fn always_follows(&self, earlier: CommandId, later: CommandId) -> bool {
        earlier < later
            && self.definition(earlier) == self.definition(later)
            && self.places[later].arm.is_none_or(|header| self.body(header).contains(&earlier))
    }
}

/// Past this many callers, anything is taken to call a function.
const MOST_CALLERS: usize = 32;

impl Analysis<'_> {
    /// Whether a variable that a function does not write is only ever a local of code that does
    /// not call it. A function sees the variables of its callers.
    pub fn is_local_to_strangers(&self, name: &str, function: CommandId) -> Option<bool> {
        let (order, surroundings) = (self.order(), self.surroundings);
        let callers = self.callers(function)?;
        // Whatever an added folder or an included file calls sees the locals of its loader.
        let loads_a_script = |header| {
            order.body(header).map(|id| &self.file.commands[id]).any(|it| {
                it.builtin == "add_subdirectory"
                    || it.builtin == "include" && self.text(it.parentheses).contains(['$', '.'])
            })
        };
        let sees = |id| match order.definition(id) {
            Some(header) => {
                callers.contains(&header)
                    || self.file.commands[header].builtin == "macro"
                    || loads_a_script(header)
            }
            None => true,
        };
        // The header of a function binds its parameters, and stands outside it.
        let is_visible = |id: CommandId| match self.file.commands[id].builtin {
            "function" => callers.contains(&id),
            _ => sees(id),
        };
        let writes = self.accesses().writes(name)?;
        let own = surroundings.own_names().get(name);
        if writes.iter().any(|&(id, _)| is_visible(id)) || own.is_some_and(|used| used.is_shared) {
            return Some(false);
        }
        let commands: Vec<_> =
            callers.iter().filter_map(|&id| self.argument(&self.file.commands[id], 0)).collect();
        let model = surroundings.model()?;
        let calling: FxHashSet<_> = commands
            .iter()
            .flat_map(|name| {
                [name.to_string(), name.to_ascii_lowercase(), name.to_ascii_uppercase()]
            })
            .flat_map(|spelling| model.scripts_with(&spelling))
            .collect();
        let mut others = surroundings.files_that_name(name, |_| true).peekable();
        Some(
            (!writes.is_empty() || others.peek().is_some())
                && others
                    .all(|path| !calling.contains(path) && !surroundings.may_add_folders(path))
                && !surroundings.is_named_by_another_file(name, |used| used.is_shared),
        )
    }

    /// A definition, and those of this file that lead to a call of it or hold it.
    fn callers(&self, header: CommandId) -> Option<Vec<CommandId>> {
        let (mut callers, mut done) = (vec![header], 0);
        while let Some(&callee) = callers.get(done) {
            // Anything may call a function whose name is handed on.
            let name = self.argument(&self.file.commands[callee], 0).unwrap_or_default();
            if self.surroundings.own_names().get(name).is_some_and(|it| it.is_argument) {
                return None;
            }
            let calls = self.definition_around(callee + 1).map_or(&[][..], |it| self.calls_of(it));
            for caller in
                calls.iter().chain([&callee]).filter_map(|&id| self.order().definition(id))
            {
                callers.extend((!callers.contains(&caller)).then_some(caller));
            }
            done += 1;
            (callers.len() <= MOST_CALLERS).then_some(())?;
        }
        Some(callers)
    }
}
