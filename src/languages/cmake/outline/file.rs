//! What other files need to know of one file, read without running it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::effects::{Summary, slots};
use crate::languages::cmake::builtins::outputs::{Output, is_inert, outputs};
use crate::languages::cmake::builtins::policy::{Change, PolicyStack};
use crate::languages::cmake::builtins::variables::{PROJECT_PROPERTIES, is_identifier};
use crate::languages::cmake::syntax::{Argument, Command, File};

#[derive(Default)]
pub(in crate::languages::cmake) struct Outline {
    pub(super) steps: Vec<Step>,
    pub names: Names,
    /// Its functions and macros, by lower-case name.
    pub(super) definitions: FxHashMap<String, Vec<Summary>>,
    /// What including it does.
    pub top_level: Summary,
}

/// A command that shapes the project. Paths are as written, with their references.
pub(super) enum Step {
    Policy {
        change: Change,
        is_conditional: bool,
    },
    Project,
    ModulePath(Vec<String>),
    /// A variable that is set to one path, which later steps may use.
    PathVariable(String, String),
    Subdirectory(String),
    /// `offset` is where the command starts.
    Include {
        name: String,
        offset: usize,
        keeps_policies: bool,
    },
    Package(String),
}

/// The variables that a file sets.
#[derive(Default)]
pub(in crate::languages::cmake) struct Names {
    pub assigned: FxHashSet<Box<str>>,
    pub options: FxHashSet<Box<str>>,
    /// The outputs of `find_program()` and its kin.
    pub found: FxHashSet<Box<str>>,
    /// Words given to other commands, which may set them or names that start with them.
    passed: FxHashSet<Box<str>>,
    /// The known start and end of each computed name.
    patterns: FxHashSet<(Box<str>, Box<str>)>,
}

impl Outline {
    /// The outline of another file.
    pub(super) fn of(file: &File<'_>) -> Self {
        let mut outline = Self::of_own(file);
        outline.top_level = Summary::of_commands(file, 0..file.commands.len());
        let mut open = Vec::new();
        for (id, command) in file.commands.iter().enumerate() {
            match command.builtin {
                "function" | "macro" => open.push(id),
                "endfunction" | "endmacro" => {
                    let Some(start) = open.pop().filter(|_| open.len() < 4) else { continue };
                    let header = &file.commands[start];
                    if let Some(name) =
                        file.arguments(header).first().and_then(|&name| file.literal(name))
                    {
                        outline
                            .definitions
                            .entry(name.to_ascii_lowercase())
                            .or_default()
                            .push(Summary::of_definition(file, header, start + 1..id));
                    }
                }
                "cmake_parse_arguments" if open.is_empty() => {
                    outline.names.add_prefix(file, command)
                }
                _ => {}
            }
        }
        outline
    }

    /// The outline of the file being linted, whose definitions the evaluator reads for itself.
    pub(super) fn of_own(file: &File<'_>) -> Self {
        let mut outline = Self::default();
        // For each open block, whether it is one that decides anything for an old CMake only.
        let mut open: Vec<bool> = Vec::new();
        let (mut conditional_blocks, mut definitions) = (0_usize, 0_usize);
        for command in &file.commands {
            if command.opens_block() {
                let is_policy_test = command.builtin == "if"
                    && file
                        .arguments(command)
                        .first()
                        .is_some_and(|&first| file.raw(first) == "POLICY");
                open.push(is_policy_test);
                conditional_blocks += usize::from(!is_policy_test);
            } else if command.closes().is_some() {
                conditional_blocks -= usize::from(open.pop() == Some(false));
            }
            match command.builtin {
                "function" | "macro" => definitions += 1,
                "endfunction" | "endmacro" => definitions = definitions.saturating_sub(1),
                _ => {}
            }
            outline.names.add(file, command);
            let step = step(file, command, conditional_blocks > 0);
            outline.steps.extend(step.filter(|step| {
                definitions == 0
                    || matches!(
                        step,
                        Step::Include { .. } | Step::Package(_) | Step::Subdirectory(_)
                    )
            }));
        }
        outline
    }

    /// Applies what the file does to policies, for `include(... NO_POLICY_SCOPE)`.
    pub fn apply_policies(&self, policies: &mut PolicyStack) {
        self.steps.iter().for_each(|step| step.apply_to(policies));
    }
}

impl Step {
    pub(super) fn apply_to(&self, policies: &mut PolicyStack) {
        if let Self::Policy { change, is_conditional } = *self {
            let before = policies.current;
            policies.apply(change);
            if is_conditional && !matches!(change, Change::Pop) {
                policies.current = policies.current.join(before);
            }
        }
    }
}

fn step(file: &File<'_>, command: &Command, is_conditional: bool) -> Option<Step> {
    let arguments = file.arguments(command);
    let word = |index: usize| arguments.get(index).map(|&argument| file.content(argument));
    let paths = |from: usize| {
        arguments
            .iter()
            .skip(from)
            .flat_map(|&argument| file.content(argument).split(';'))
            .map(str::to_owned)
            .collect()
    };
    Some(match command.builtin {
        "cmake_minimum_required" | "cmake_policy" => {
            Step::Policy { change: file.policy_change(command)?, is_conditional }
        }
        "project" | "enable_language" => Step::Project,
        "add_subdirectory" => Step::Subdirectory(word(0)?.to_owned()),
        "find_package" => Step::Package(word(0)?.to_owned()),
        "include" => Step::Include {
            name: word(0)?.to_owned(),
            offset: command.name.start,
            keeps_policies: arguments
                .iter()
                .any(|&argument| file.raw(argument) == "NO_POLICY_SCOPE"),
        },
        "list"
            if word(1)? == "CMAKE_MODULE_PATH"
                && matches!(word(0)?, "APPEND" | "PREPEND" | "INSERT") =>
        {
            Step::ModulePath(paths(2))
        }
        "set" if word(0)? == "CMAKE_MODULE_PATH" => Step::ModulePath(paths(1)),
        "set"
            if arguments.len() == 2 && word(1)?.starts_with("${") && word(1)?.contains("_DIR}") =>
        {
            Step::PathVariable(word(0)?.to_owned(), word(1)?.to_owned())
        }
        _ => return None,
    })
}

impl Names {
    fn add(&mut self, file: &File<'_>, command: &Command) {
        let arguments = file.arguments(command);
        match command.builtin {
            "set" | "option" => {
                let Some(&name) = arguments.first() else { return };
                self.assign(file, name);
                self.options
                    .extend((command.builtin == "option").then(|| file.content(name).into()));
            }
            "project" => {
                let Some(name) = arguments.first().and_then(|&name| file.literal(name)) else {
                    return;
                };
                PROJECT_PROPERTIES
                    .iter()
                    .for_each(|property| self.pass(&format!("{name}_{property}")));
            }
            "function" | "macro" => {
                arguments.iter().skip(1).for_each(|&name| self.assign(file, name))
            }
            "if" | "elseif" | "while" | "unset" | "mark_as_advanced" | "include" => {}
            "find_package" => arguments
                .first()
                .and_then(|&name| file.literal(name))
                .into_iter()
                .for_each(|name| self.pass(&name.to_ascii_uppercase())),
            "" | "cmake_language" => arguments
                .iter()
                .filter_map(|&argument| file.literal(argument))
                .for_each(|word| self.pass(word)),
            builtin if is_inert(builtin) => {}
            builtin => {
                for output in outputs(builtin, &slots(file, command)) {
                    match output {
                        Output::Argument(index, _) => self.assign(file, arguments[index]),
                        Output::Anything => arguments
                            .iter()
                            .filter_map(|&argument| file.literal(argument))
                            .for_each(|word| self.pass(word)),
                        _ => {}
                    }
                }
                if builtin.starts_with("find_") {
                    self.found.extend(
                        arguments.first().and_then(|&name| file.literal(name)).map(Box::from),
                    );
                }
                // The items of a loop are often the names that its body sets.
                if builtin == "foreach" {
                    arguments
                        .iter()
                        .skip(1)
                        .filter_map(|&argument| file.literal(argument))
                        .take_while(|word| *word != "LISTS")
                        .for_each(|word| self.pass(word));
                }
            }
        }
    }

    fn add_prefix(&mut self, file: &File<'_>, command: &Command) {
        file.arguments(command)
            .first()
            .and_then(|&prefix| file.literal(prefix))
            .into_iter()
            .for_each(|prefix| self.pass(prefix));
    }

    fn assign(&mut self, file: &File<'_>, argument: Argument) {
        let name = file.content(argument);
        match (name.split_once('$'), name.rsplit_once('}')) {
            (None, _) if self.assigned.contains(name) => {}
            (None, _) => self.assigned.extend([name.into()]),
            (Some((start, _)), Some((_, end)))
                if start.len() + end.len() > 1 && self.patterns.len() < 512 =>
            {
                self.patterns.insert((start.into(), end.into()));
            }
            _ => {}
        }
    }

    fn pass(&mut self, word: &str) {
        if is_identifier(word) && !self.passed.contains(word) {
            self.passed.insert(word.into());
        }
    }

    pub(super) fn extend(&mut self, other: &Self) {
        self.assigned.extend(other.assigned.iter().cloned());
        self.options.extend(other.options.iter().cloned());
        self.passed.extend(other.passed.iter().cloned());
        self.patterns.extend(other.patterns.iter().cloned());
    }

    /// Whether the name is set, or may be by a command or under a computed name.
    pub(super) fn may_set(&self, name: &str) -> bool {
        self.assigned.contains(name)
            || self.passed.contains(name)
            || name.match_indices('_').any(|(end, _)| {
                self.passed.contains(&name[..end])
                    || self.passed.contains(&*name[..end].to_ascii_uppercase())
            })
            || self
                .patterns
                .iter()
                .any(|(start, end)| name.starts_with(&**start) && name.ends_with(&**end))
    }
}
