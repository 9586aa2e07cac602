//! The names that one command writes, read without running it.

use super::effects::slots;
use crate::languages::cmake::builtins::modules::{asks_pkg_config, cached_result};
use crate::languages::cmake::builtins::outputs::{Output, Reach, is_inert, outputs};
use crate::languages::cmake::syntax::{Argument, Command, File};

/// What a command does to the variable that one of its arguments names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::languages::cmake) enum Write {
    Set(Reach),
    Unset(Reach),
    /// `option()` or `cmake_dependent_option()`.
    Option,
    /// `find_program()` and its kin.
    Search,
    /// `check_include_file()` and its kin.
    Check,
    /// A parameter, or the variable of a loop.
    Bind,
    /// It sets names that start with the word and an underscore.
    Prefix,
    /// The word goes to code that may set it, or names that start with it.
    Pass,
}

impl Write {
    /// Whether the command itself gives the variable a value.
    pub fn gives_value(self) -> bool {
        !matches!(self, Self::Unset(_) | Self::Prefix | Self::Pass)
    }

    pub fn reaches_the_cache(self) -> bool {
        matches!(
            self,
            Self::Set(Reach::Cache)
                | Self::Unset(Reach::Cache)
                | Self::Option
                | Self::Search
                | Self::Check
        )
    }
}

pub(in crate::languages::cmake) fn each_write(
    file: &File<'_>,
    command: &Command,
    mut visit: impl FnMut(Argument, Write),
) {
    let arguments = file.arguments(command);
    let mut all = |arguments: &[Argument], write| {
        arguments.iter().for_each(|&argument| visit(argument, write));
    };
    let Some((first, rest)) = arguments.split_at_checked(1) else { return };
    let has = |keyword: &str| rest.iter().any(|&argument| file.raw(argument) == keyword);
    let reach = || match () {
        () if has("PARENT_SCOPE") => Reach::Parent,
        () if has("CACHE") => Reach::Cache,
        () => Reach::Local,
    };
    match command.builtin {
        "set" => all(first, Write::Set(reach())),
        "unset" => all(first, Write::Unset(reach())),
        "option" => all(first, Write::Option),
        "find_file" | "find_library" | "find_path" | "find_program" => all(first, Write::Search),
        "find_package" => all(first, Write::Prefix),
        "function" | "macro" => all(rest, Write::Bind),
        "foreach" => {
            let position = |word| arguments.iter().position(|&each| file.raw(each) == word);
            let (names, items) = arguments.split_at(position("IN").unwrap_or(1));
            all(names, Write::Bind);
            // The items of a loop are often the names that its body sets.
            match (position("ITEMS"), position("LISTS").or(position("ZIP_LISTS"))) {
                (_, None) => all(items, Write::Pass),
                (Some(start), Some(_)) => all(&arguments[start..], Write::Pass),
                (None, Some(_)) => {}
            }
        }
        "if" | "elseif" | "while" | "mark_as_advanced" | "project" => {}
        "include" | "add_subdirectory" if !has("RESULT_VARIABLE") => {}
        "" => {
            let name = file.lower_name(command);
            match cached_result(&name).and_then(|index| arguments.get(index..=index)) {
                Some(result) => all(result, Write::Check),
                None if asks_pkg_config(&name) => all(first, Write::Prefix),
                None if name == "cmake_dependent_option" => all(first, Write::Option),
                None => all(arguments, Write::Pass),
            }
        }
        builtin if is_inert(builtin) => {}
        builtin => {
            for output in outputs(builtin, &slots(file, command)) {
                match output {
                    Output::Argument(index, reach) => {
                        all(&arguments[index..=index], Write::Set(reach))
                    }
                    Output::Anything => all(arguments, Write::Pass),
                    Output::Unnamed if file.literal(first[0]).is_none() => all(rest, Write::Pass),
                    _ => {}
                }
            }
        }
    }
}
