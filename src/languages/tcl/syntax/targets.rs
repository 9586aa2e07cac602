//! Which words of a built-in command name the variables that it sets.

use super::{Command, Word};

/// The words that hold a name, or a list of names, that a command sets or declares.
pub(in crate::languages::tcl) fn named<'w, 'a>(
    command: &'w Command<'a>,
) -> impl Iterator<Item = &'w Word<'a>> {
    let words = command.words;
    let last = words.len() - 1;
    let (names, step) = match (command.name, command.literal(1).unwrap_or_default()) {
        ("set", _) if last < 2 => (None, 1),
        ("set" | "incr" | "append" | "lappend" | "foreach_in_collection", _) => {
            (words.get(1..2), 1)
        }
        ("foreach" | "lmap", _) => (words.get(1..last), 2),
        ("global", _) => (words.get(1..), 1),
        ("variable", _) => (words.get(1..), 2),
        ("upvar", _) => (words.get(2 + last % 2..), 2),
        ("namespace", "upvar") => (words.get(4..), 2),
        ("lassign" | "catch", _) => (words.get(2..), 1),
        ("dict" | "array", "for" | "map") => (words.get(2..3), 1),
        ("dict", "update") => (words.get(4..last), 2),
        _ => (targets(command), 1),
    };
    names.unwrap_or_default().iter().step_by(step)
}

/// The words that name all the variables that a command writes.
pub(in crate::languages::tcl) fn targets<'w, 'a>(
    command: &'w Command<'a>,
) -> Option<&'w [Word<'a>]> {
    let words = command.words;
    match (command.name, command.literal(1).unwrap_or_default()) {
        ("regexp" | "scan", _) => operands(command)?.get(2..),
        ("regsub", _) => operands(command)?.get(3..),
        ("gets", _) => words.get(2..),
        ("lset", _) => words.get(1..2),
        ("binary", "scan") | ("info", "default") => words.get(4..),
        ("array", "set" | "unset") | ("dict", "append" | "incr" | "lappend" | "set" | "unset") => {
            words.get(2..3)
        }
        _ => None,
    }
}

/// The words after the options of `regexp`, `regsub` or `scan`.
pub(in crate::languages::tcl) fn operands<'w, 'a>(
    command: &'w Command<'a>,
) -> Option<&'w [Word<'a>]> {
    let mut words = &command.words[1..];
    while command.name != "scan" && words.first()?.inner().starts_with('-') {
        words = match words[0].inner() {
            "--" => return words.get(1..),
            "-start" => words.get(2..)?,
            "-about" | "-all" | "-expanded" | "-indices" | "-inline" | "-line" | "-lineanchor"
            | "-linestop" | "-nocase" => &words[1..],
            _ => return None,
        };
    }
    Some(words)
}
