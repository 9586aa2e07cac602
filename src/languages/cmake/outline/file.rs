//! What other files need to know of one file, read without running it.

use rustc_hash::FxHashMap;

use super::effects::Summary;
use super::names::Names;
use crate::languages::cmake::builtins::policy::{self, Change, PolicyStack, Status};
use crate::languages::cmake::syntax::{Command, CommandId, File};
use crate::text::source::Span;

#[derive(Default)]
pub(in crate::languages::cmake) struct Outline {
    pub(super) steps: Vec<Step>,
    pub names: Names<'static>,
    /// Its functions and macros, by lower-case name.
    pub(super) definitions: FxHashMap<String, Vec<Summary>>,
    /// What including it does.
    pub top_level: Summary,
    /// Whether it has a syntax error, so that it may set more than is seen.
    pub(super) is_broken: bool,
}

/// A command that shapes the project. Paths are as written, with their references.
pub(super) enum Step {
    Policy {
        change: Change,
        is_conditional: bool,
    },
    Project,
    /// `enable_language()`, which finds the platform as `project()` does.
    Language,
    ModulePath(Vec<String>),
    /// A variable that is set to one path, which later steps may use.
    PathVariable(String, String),
    Load(Load),
}

/// A command that runs another file.
pub(super) struct Load {
    /// `include`, `add_subdirectory` or `find_package`.
    pub command: &'static str,
    pub target: String,
    pub span: Span,
    pub setting: Setting,
    pub keeps_policies: bool,
}

/// The blocks around a command.
#[derive(Clone, Copy, Default)]
pub(super) struct Setting {
    /// Whether it may be skipped, other than by a test for a policy.
    pub is_conditional: bool,
    /// The header of the innermost function or macro.
    pub definition: Option<CommandId>,
}

/// Visits each command with its setting. A header stands within the block that it opens.
pub(super) fn each_command(file: &File<'_>, mut visit: impl FnMut(&Command, Setting)) {
    let (mut setting, mut outer) = (Setting::default(), Vec::new());
    for (id, command) in file.commands.iter().enumerate() {
        if command.opens_block() {
            outer.push(setting);
            let first = file.arguments(command).first().map(|&first| file.raw(first));
            setting.is_conditional |= (command.builtin, first) != ("if", Some("POLICY"));
            if matches!(command.builtin, "function" | "macro") {
                setting.definition = Some(id);
            }
        } else if command.closes().is_some() {
            setting = outer.pop().unwrap_or_default();
        }
        visit(command, setting);
    }
}

impl Outline {
    /// The outline of another file.
    pub(super) fn of(file: &File<'_>) -> Self {
        let mut outline = Self::of_own(file);
        outline.names = Names::of(file).into_owned();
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
                _ => {}
            }
        }
        outline
    }

    /// The outline of the file being linted, without what the evaluator and the rules work out.
    pub(super) fn of_own(file: &File<'_>) -> Self {
        let mut outline = Self { is_broken: !file.errors.is_empty(), ..Self::default() };
        each_command(file, |command, setting| {
            let is_kept =
                |step: &Step| setting.definition.is_none() || matches!(step, Step::Load(_));
            outline.steps.extend(step(file, command, setting).filter(is_kept));
        });
        outline
    }

    pub(super) fn loads(&self) -> impl Iterator<Item = &Load> {
        self.steps.iter().filter_map(|step| match step {
            Step::Load(load) => Some(load),
            _ => None,
        })
    }

    pub(super) fn starts_a_project(&self) -> bool {
        self.steps.iter().any(|step| matches!(step, Step::Project))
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

pub(super) fn step(file: &File<'_>, command: &Command, setting: Setting) -> Option<Step> {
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
        "cmake_minimum_required" | "cmake_policy" => Step::Policy {
            change: file.policy_change(command)?,
            is_conditional: setting.is_conditional,
        },
        // A command of the project's own that is given a policy is there to set it.
        "" => Step::Policy {
            change: Change::Set(word(0).and_then(policy::number)?, Status::Unknown),
            is_conditional: false,
        },
        "project" => Step::Project,
        "enable_language" => Step::Language,
        "include" | "add_subdirectory" | "find_package" => Step::Load(Load {
            command: command.builtin,
            target: word(0)?.to_owned(),
            span: command.span(),
            setting,
            keeps_policies: command.builtin == "include"
                && arguments.iter().any(|&argument| file.raw(argument) == "NO_POLICY_SCOPE"),
        }),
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
