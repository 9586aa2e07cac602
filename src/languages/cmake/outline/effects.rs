//! What a stretch of commands may write, worked out without running it.
//!
//! The evaluator forgets this much for a loop that it does not unroll and for a call that it does
//! not follow.

use std::ops::Range;

use smallvec::SmallVec;

use crate::languages::cmake::builtins::outputs::{Output, Reach, Slot, is_inert, outputs};
use crate::languages::cmake::builtins::policy::Change;
use crate::languages::cmake::builtins::variables::{CAPTURE_COUNT, CAPTURES};
use crate::languages::cmake::syntax::{Argument, Command, CommandId, File, Quoting};

/// Past this many names it is cheaper to forget everything.
const MOST_WRITES: usize = 256;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::languages::cmake) enum Name {
    Literal(String),
    /// Whatever the caller passes in this position.
    Parameter(usize),
    Computed,
}

#[derive(Clone, Debug, Default)]
pub(in crate::languages::cmake) struct Effects {
    pub writes: Vec<(Name, Reach)>,
    /// Whether code that is not known runs, so that anything may be written.
    pub runs_unknown_code: bool,
    pub sets_policies: bool,
    /// Whether there is a `break`, `continue` or `return`.
    pub jumps: bool,
    pub may_abort: bool,
}

/// The effects of some commands, and their calls that are yet to be looked up.
#[derive(Debug, Default)]
pub(in crate::languages::cmake) struct Summary {
    pub own: Effects,
    pub calls: Vec<(String, Vec<Name>)>,
    is_function: bool,
}

impl Summary {
    /// Summarises the function or macro that `header` opens.
    pub fn of_definition(file: &File<'_>, header: &Command, body: Range<CommandId>) -> Self {
        let mut parameters: Vec<_> =
            file.arguments(header).iter().skip(1).map(|&argument| file.literal(argument)).collect();
        let is_function = header.builtin == "function";
        let mut summary = Self::scan(file, body.clone(), &parameters);
        // A function may give its parameter another value, which then names some other variable.
        let is_assigned = |name: &&str| {
            summary
                .own
                .writes
                .iter()
                .any(|(written, _)| matches!(written, Name::Literal(text) if text == name))
        };
        if is_function && parameters.iter().flatten().any(is_assigned) {
            parameters
                .iter_mut()
                .for_each(|parameter| *parameter = parameter.filter(|name| !is_assigned(name)));
            summary = Self::scan(file, body, &parameters);
        }
        Self { is_function, ..summary }
    }

    pub fn of_commands(file: &File<'_>, commands: Range<CommandId>) -> Self {
        Self::scan(file, commands, &[])
    }

    fn scan(file: &File<'_>, commands: Range<CommandId>, parameters: &[Option<&str>]) -> Self {
        let mut summary = Self::default();
        let name =
            |argument: Argument| match (file.literal(argument), file.sole_reference(argument)) {
                (Some(text), _) => Name::Literal(text.to_owned()),
                (_, Some(name)) => parameters
                    .iter()
                    .position(|parameter| *parameter == Some(name))
                    .map_or(Name::Computed, Name::Parameter),
                _ => Name::Computed,
            };
        let (mut open_definitions, mut pushed_policies) = (0_usize, 0_isize);
        for command in &file.commands[commands] {
            let arguments = file.arguments(command);
            match command.builtin {
                "function" | "macro" => open_definitions += 1,
                "endfunction" | "endmacro" => open_definitions = open_definitions.saturating_sub(1),
                _ if open_definitions > 0 => {}
                "cmake_policy" | "cmake_minimum_required" => {
                    match file.policy_change(command) {
                        Some(Change::Push) => pushed_policies += 1,
                        Some(Change::Pop) => pushed_policies -= 1,
                        Some(change) => {
                            summary.own.sets_policies |= pushed_policies <= 0 && change.matters()
                        }
                        None => {}
                    }
                    summary.own.add_builtin(file, command, name);
                }
                "" => {
                    // The positions after an argument that may split are not known.
                    let splits = |&argument: &Argument| {
                        slot(file, argument).is_plural && name(argument) == Name::Computed
                    };
                    let names = arguments
                        .iter()
                        .take_while(|argument| !splits(argument))
                        .take(16)
                        .map(|&argument| name(argument));
                    summary.calls.push((file.lower_name(command).into_owned(), names.collect()));
                }
                _ => summary.own.add_builtin(file, command, name),
            }
        }
        summary.own.sets_policies |= pushed_policies != 0;
        summary.own.tidy();
        summary
    }

    /// The effects as a caller sees them, given those of each callee.
    pub fn resolve(&self, mut callee: impl FnMut(&str) -> Option<std::rc::Rc<Effects>>) -> Effects {
        let mut effects = self.own.clone();
        for (name, arguments) in &self.calls {
            match callee(name) {
                Some(called) => effects.add_call(&called, arguments),
                None => effects.runs_unknown_code = true,
            }
        }
        if self.is_function {
            effects.writes.retain(|(_, reach)| *reach != Reach::Local);
            effects
                .writes
                .iter_mut()
                .filter(|(_, reach)| *reach == Reach::Parent)
                .for_each(|(_, reach)| *reach = Reach::Local);
            effects.jumps = false;
        }
        effects.tidy();
        effects
    }
}

impl Effects {
    pub fn add_call(&mut self, called: &Self, arguments: &[Name]) {
        self.writes.extend(called.writes.iter().map(|(name, reach)| match name {
            Name::Parameter(index) => {
                (arguments.get(*index).cloned().unwrap_or(Name::Computed), *reach)
            }
            other => (other.clone(), *reach),
        }));
        self.runs_unknown_code |= called.runs_unknown_code;
        self.sets_policies |= called.sets_policies;
        self.jumps |= called.jumps;
        self.may_abort |= called.may_abort;
        if self.writes.len() > 2 * MOST_WRITES {
            self.tidy();
        }
    }

    fn add_builtin(&mut self, file: &File<'_>, command: &Command, name: impl Fn(Argument) -> Name) {
        let arguments = file.arguments(command);
        match command.builtin {
            "break" | "continue" | "return" | "include_guard" => self.jumps = true,
            "message" => {
                self.may_abort |= arguments.first().is_some_and(|&mode| {
                    file.literal(mode).map_or(arguments.len() > 1, |mode| mode == "FATAL_ERROR")
                })
            }
            "include" => {
                self.sets_policies |=
                    arguments.iter().any(|&argument| file.raw(argument) == "NO_POLICY_SCOPE")
            }
            // What a block does not propagate is forgotten needlessly, and what it sends to its
            // parent lands in the scope around it.
            "block" => self.writes.push((Name::Computed, Reach::Local)),
            _ => {}
        }
        if is_inert(command.builtin) {
            return;
        }
        for output in outputs(command.builtin, &slots(file, command)) {
            let literal = |name: &str| Name::Literal(name.to_owned());
            match output {
                Output::Argument(index, reach) => {
                    // The environment outlives a function, as the cache does.
                    let is_environment = file.content(arguments[index]).starts_with("ENV{");
                    self.writes.push((
                        name(arguments[index]),
                        if is_environment { Reach::Cache } else { reach },
                    ));
                }
                Output::Named(name) => self.writes.push((literal(name), Reach::Local)),
                Output::Captures => self.writes.push((literal(CAPTURE_COUNT), Reach::Local)),
                Output::Prefix(_) | Output::Unnamed => {
                    self.writes.push((Name::Computed, Reach::Local))
                }
                Output::Anything => self.runs_unknown_code = true,
            }
        }
    }

    fn tidy(&mut self) {
        self.writes.sort_unstable();
        self.writes.dedup();
        if self.writes.len() > MOST_WRITES {
            self.writes = vec![(Name::Computed, Reach::Cache)];
        }
    }

    /// The effects of doing one or the other.
    pub fn or(mut self, mut other: Self) -> Self {
        self.writes.append(&mut other.writes);
        self.add_call(&other, &[]);
        self
    }

    /// Whether some of what is written goes by names that are not known.
    pub fn writes_any_name(&self) -> bool {
        self.runs_unknown_code
            || self.writes.iter().any(|(name, _)| !matches!(name, Name::Literal(_)))
    }

    pub fn may_write(&self, variable: &str) -> bool {
        let variable = if CAPTURES.contains(&variable) { CAPTURE_COUNT } else { variable };
        self.writes_any_name()
            || self
                .writes
                .iter()
                .any(|(name, _)| matches!(name, Name::Literal(text) if text == variable))
    }
}

/// A command's arguments as far as they are known before a run.
pub(in crate::languages::cmake) fn slots<'a>(
    file: &File<'a>,
    command: &Command,
) -> SmallVec<[Slot<'a>; 8]> {
    file.arguments(command).iter().map(|&argument| slot(file, argument)).collect()
}

fn slot<'a>(file: &File<'a>, argument: Argument) -> Slot<'a> {
    let text = file.literal(argument);
    Slot { text, is_plural: text.is_none() && argument.quoting == Quoting::Unquoted }
}
