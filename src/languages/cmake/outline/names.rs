//! The variables that one file writes.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::file::{Setting, each_command};
use super::writes::{Write, each_write};
use crate::languages::cmake::builtins::modules::PKG_CONFIG;
use crate::languages::cmake::builtins::outputs::Reach;
use crate::languages::cmake::builtins::variables::{PROJECT_PROPERTIES, is_identifier};
use crate::languages::cmake::syntax::{Argument, Command, File};
use crate::project::outline::Pattern;
use crate::text::source::Span;

/// More computed names than this in one file are not kept, since each question tries them all.
const MOST_PATTERNS: usize = 512;

#[derive(Default)]
pub(in crate::languages::cmake) struct Names<'a> {
    uses: FxHashMap<Cow<'a, str>, Use>,
    patterns: FxHashSet<Pattern>,
    /// Whether it sets a name of which nothing is written out, as `set(${name} ...)` does.
    pub sets_any_name: bool,
}

/// What all the commands of a file do to one name.
#[derive(Default)]
pub(in crate::languages::cmake) struct Use {
    pub is_assigned: bool,
    /// Whether it gets a value that outlasts a call or a loop, so that other files can see it.
    pub is_shared: bool,
    /// Whether it gets a value in the cache or the parent scope, which other folders may see.
    pub leaves_its_folder: bool,
    pub is_option: bool,
    /// Whether it is the output of `find_program()` or its kin.
    pub is_searched: bool,
    /// Whether it goes to code that may set it, or names that start with it.
    pub is_passed: bool,
    /// Whether it is given to `find_package()`, in this very spelling.
    pub is_package: bool,
    /// Whether it is the prefix of a call of pkg-config.
    pub is_prefix: bool,
    /// Whether it is an argument of a command that may name its results after it.
    pub is_argument: bool,
    /// Whether some command unsets it, or sets it for the parent scope.
    pub may_be_out_of_reach: bool,
    /// Only when nothing else in the file writes the name.
    pub declaration: Option<Box<Declaration>>,
    is_written: bool,
}

/// An `option()` or a `set(... CACHE)` outside any definition, which the user can override.
pub(in crate::languages::cmake) struct Declaration {
    pub span: Span,
    pub default: Option<Box<str>>,
    pub is_conditional: bool,
}

impl<'a> Names<'a> {
    pub(super) fn of(file: &File<'a>) -> Self {
        let mut names = Self::default();
        each_command(file, |command, setting| names.add(file, command, setting));
        names
    }

    pub(super) fn into_owned(self) -> Names<'static> {
        let uses = self.uses.into_iter().map(|(name, used)| (name.into_owned().into(), used));
        Names { uses: uses.collect(), patterns: self.patterns, sets_any_name: self.sets_any_name }
    }

    fn add(&mut self, file: &File<'a>, command: &Command, setting: Setting) {
        each_write(file, command, |argument, write| {
            let Some(name) = file.literal(argument).filter(|name| !name.is_empty()) else {
                let may_set = write.gives_value() || is_passed_as_name(file, command, argument);
                let is_kept = may_set && self.patterns.len() < MOST_PATTERNS;
                let pattern = pattern(file, argument);
                self.sets_any_name |=
                    pattern.is_none() && command.builtin == "set" && setting.definition.is_none();
                let pattern = pattern.or_else(|| stored_pattern(file, command, argument));
                return self.patterns.extend(pattern.filter(|_| is_kept));
            };
            match write {
                Write::Pass if !is_identifier(name) => {}
                Write::Pass => {
                    let used = self.entry(name);
                    (used.is_passed, used.is_argument) = (true, true);
                }
                Write::Prefix if command.builtin == "find_package" => {
                    let used = self.entry(name);
                    (used.is_passed, used.is_package) = (true, true);
                    // Many packages name their results in upper case.
                    self.entry(name.to_ascii_uppercase()).is_passed = true;
                    if name == PKG_CONFIG.0 {
                        self.entry(PKG_CONFIG.1).is_passed = true;
                    }
                }
                Write::Prefix => {
                    let used = self.entry(name);
                    (used.is_passed, used.is_prefix) = (true, true);
                }
                _ => {
                    let used = self.entry(name);
                    let is_first = !std::mem::replace(&mut used.is_written, true);
                    used.is_assigned |= write.gives_value();
                    used.is_shared |= write.gives_value() && is_shared(file, write, setting);
                    used.leaves_its_folder |=
                        write.reaches_the_cache() || write == Write::Set(Reach::Parent);
                    used.may_be_out_of_reach |=
                        matches!(write, Write::Set(Reach::Parent) | Write::Unset(Reach::Local));
                    used.is_option |= write == Write::Option;
                    used.is_searched |= write == Write::Search;
                    used.declaration =
                        is_first.then(|| declaration(file, command, setting)).flatten();
                }
            }
        });
        let first = file.arguments(command).first().and_then(|&first| file.literal(first));
        match (command.builtin, first) {
            ("project", Some(name)) => PROJECT_PROPERTIES
                .iter()
                .for_each(|property| self.entry(format!("{name}_{property}")).is_passed = true),
            ("project", None) => self.patterns.extend(
                ["_SOURCE_DIR", "_BINARY_DIR"].map(|end| Pattern(vec!["".into(), end.into()])),
            ),
            ("cmake_parse_arguments", Some(prefix)) if !is_in_function(file, setting) => {
                self.entry(prefix).is_passed = true
            }
            _ => {}
        }
    }

    fn entry(&mut self, name: impl Into<Cow<'a, str>>) -> &mut Use {
        self.uses.entry(name.into()).or_default()
    }

    pub fn get(&self, name: &str) -> Option<&Use> {
        self.uses.get(name)
    }

    pub fn all(&self) -> impl Iterator<Item = &str> {
        self.uses.keys().map(AsRef::as_ref)
    }

    pub fn has_patterns(&self) -> bool {
        !self.patterns.is_empty()
    }

    /// Whether a computed name could be this one.
    pub fn may_compute(&self, name: &str) -> bool {
        self.patterns_for(name).next().is_some()
    }

    pub fn patterns_for(&self, name: &str) -> impl Iterator<Item = &Pattern> {
        self.patterns.iter().filter(move |pattern| pattern.matches(name))
    }
}

fn is_in_function(file: &File<'_>, setting: Setting) -> bool {
    setting.definition.is_some_and(|header| file.commands[header].builtin == "function")
}

pub(super) fn is_shared(file: &File<'_>, write: Write, setting: Setting) -> bool {
    match write {
        Write::Bind => false,
        Write::Set(Reach::Local) | Write::Unset(Reach::Local) => !is_in_function(file, setting),
        _ => true,
    }
}

/// Whether a command of the project is given a word such as `has_${flag}`, which may name its result.
/// A module hands on its package's prefix for many purposes, so that one needs a keyword before it.
fn is_passed_as_name(file: &File<'_>, command: &Command, argument: Argument) -> bool {
    let is_announced = || {
        let arguments = file.arguments(command);
        let before =
            &arguments[..arguments.partition_point(|it| it.span.start < argument.span.start)];
        before
            .last()
            .is_some_and(|&it| ["OUT", "RESULT"].iter().any(|word| file.raw(it).starts_with(word)))
    };
    let is_name = |(start, rest): (&str, &str)| {
        start.ends_with('_')
            && is_identifier(start)
            && rest.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_${}".contains(&byte))
            && (!start.contains(|it: char| it.is_ascii_uppercase()) || is_announced())
    };
    command.builtin.is_empty() && file.content(argument).split_once("${").is_some_and(is_name)
}

/// The literal parts of a computed name, if they say anything about it.
pub(super) fn pattern(file: &File<'_>, argument: Argument) -> Option<Pattern> {
    let (mut parts, mut depth) = (Vec::<Box<str>>::new(), 0_usize);
    let (text, mut start) = (file.content(argument), 0);
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            b'$' if depth == 0 => parts.push(text.get(start..at)?.into()),
            b'{' => depth += 1,
            b'}' => (depth, start) = (depth.checked_sub(1)?, at + 1),
            _ => {}
        }
    }
    parts.push(text[start..].into());
    (parts.len() > 1 && parts.iter().any(|part| part.len() > 1)).then_some(Pattern(parts))
}

/// The pattern of a name that was put together in a variable shortly before.
fn stored_pattern(file: &File<'_>, command: &Command, argument: Argument) -> Option<Pattern> {
    const NEARBY: usize = 16;
    let holder =
        file.sole_reference(argument).filter(|_| matches!(command.builtin, "set" | "option"))?;
    let before = file.commands.partition_point(|it| it.name.start < command.name.start);
    file.commands[..before].iter().rev().take(NEARBY).find_map(|it| match *file.arguments(it) {
        [name, value] if it.builtin == "set" && file.raw(name) == holder => pattern(file, value),
        _ => None,
    })
}

fn declaration(file: &File<'_>, command: &Command, setting: Setting) -> Option<Box<Declaration>> {
    let default = match (command.builtin, file.arguments(command)) {
        _ if setting.definition.is_some() => return None,
        ("option", [_] | [_, _]) => Some("OFF"),
        ("option", &[_, _, default]) => file.literal(default),
        ("set", &[_, default, keyword, kind, _])
            if file.raw(keyword) == "CACHE" && file.raw(kind) != "INTERNAL" =>
        {
            file.literal(default)
        }
        _ => return None,
    };
    Some(Box::new(Declaration {
        span: command.span(),
        default: default.map(Box::from),
        is_conditional: setting.is_conditional,
    }))
}
