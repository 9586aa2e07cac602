//! The arguments of `else`, `endif` and their kin, with which old scripts repeat a block's first line.

use rustc_hash::FxHashMap;

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::languages::cmake::analysis::Analysis;
use crate::languages::cmake::builtins::text::is_off;
use crate::languages::cmake::builtins::variables::{is_cmakes_own, is_identifier, is_platform};
use crate::languages::cmake::syntax::{Block, Command, CommandId, File};
use crate::text::spelling::closest;

/// An `else` or a closer that has arguments.
pub(super) struct Echo<'a> {
    pub command: &'a Command,
    pub block: &'a Block,
    pub opener: &'a Command,
    pub is_repeat: bool,
}

pub(super) fn echoes<'a>(analysis: &'a Analysis<'_>) -> impl Iterator<Item = Echo<'a>> {
    let file = analysis.file;
    analysis.blocks.iter().flat_map(move |block| {
        let opener = &file.commands[block.first.header];
        let ends = block
            .others
            .last()
            .map(|arm| arm.header)
            .into_iter()
            .chain(block.closer)
            .map(|id| &file.commands[id]);
        let is_echo = move |command: &&Command| {
            (command.builtin == "else" || command.closes() == Some(opener.builtin))
                && !command.is_broken
                && !file.arguments(command).is_empty()
        };
        ends.filter(is_echo).map(move |command| {
            let first =
                |command| file.arguments(command).first().map(|&argument| file.content(argument));
            let is_repeat = match command.builtin {
                "else" => {
                    repeated_test(file, block, command).is_some()
                        || is_description(analysis, block, command)
                }
                "endif" | "endwhile" => have_same_arguments(file, opener, command),
                "endblock" => false,
                // CMake expands the arguments, and accepts those that come to nothing.
                _ => {
                    first(opener) == first(command)
                        || file.literal(file.arguments(command)[0]).is_none()
                }
            };
            Echo { command, block, opener, is_repeat }
        })
    })
}

/// The first line of a block, or the `elseif`, whose arguments a command repeats.
fn repeated_test(file: &File<'_>, block: &Block, command: &Command) -> Option<CommandId> {
    block.arms().map(|arm| arm.header).find(|&id| {
        let test = &file.commands[id];
        test.builtin != "else" && have_same_arguments(file, test, command)
    })
}

fn have_same_arguments(file: &File<'_>, one: &Command, other: &Command) -> bool {
    let words = |command| file.arguments(command).iter().map(|&argument| file.raw(argument));
    words(one).eq(words(other))
}

/// Removes arguments that CMake ignores, unless a comment is among them.
pub(super) fn removal(analysis: &Analysis<'_>, command: &Command) -> Option<Fix> {
    (!analysis.text(command.parentheses).contains('#'))
        .then(|| Fix::safe([Edit::replace(command.parentheses, "()")]))
}

/// Has each fix of a condition also remove the copies of it that `else` and `endif` carry. They would
/// no longer match, and the next pass might take one for a test of its own.
pub(in crate::languages::cmake) fn clear_stale_echoes(
    analysis: &Analysis<'_>,
    findings: &mut [Diagnostic],
) {
    if findings.iter().all(|found| found.fix.is_none()) {
        return;
    }
    let file = analysis.file;
    let mut removals = FxHashMap::<_, Vec<Edit>>::default();
    for echo in echoes(analysis).filter(|it| it.is_repeat) {
        let original = repeated_test(file, echo.block, echo.command);
        if let Some((id, fix)) = original.zip(removal(analysis, echo.command)) {
            removals.entry(id).or_default().extend(fix.edits);
        }
    }
    for fix in findings.iter_mut().filter_map(|found| found.fix.as_mut()) {
        let holder = |edit: &Edit| {
            let id = file.commands.partition_point(|it| it.parentheses.end <= edit.span.start);
            file.commands.get(id).filter(|it| it.parentheses.start < edit.span.start).map(|_| id)
        };
        let mut changed: Vec<_> = fix.edits.iter().filter_map(holder).collect();
        changed.dedup();
        let is_free = |edit: &&Edit| fix.edits.iter().all(|it| !edit.span.contains(it.span.start));
        let stale = changed.iter().filter_map(|id| removals.get(id)).flatten();
        let stale: Vec<_> = stale.filter(is_free).cloned().collect();
        fix.edits.extend(stale);
    }
}

/// Old code describes the arm of an `else` in words taken from the tests above, or repeats them
/// after both `else` and `endif`, and means no new test.
fn is_description(analysis: &Analysis<'_>, block: &Block, command: &Command) -> bool {
    let (file, commands) = (analysis.file, &analysis.file.commands);
    let words = |command| {
        let all = file.arguments(command).iter();
        let all = all.map(|&it| file.sole_reference(it).unwrap_or(file.content(it)));
        all.filter(|word| !matches!(*word, "NOT" | "not" | "AND" | "OR" | "(" | ")")).take(64)
    };
    let tests = || {
        let headers = block.arms().take(64).map(|arm| &commands[arm.header]);
        headers.filter(|test| test.builtin != "else")
    };
    let is_among_tests = |word: &str| {
        let is_same = |own: &str| own == word || closest(word, [own]).is_some() && word.len() > 8;
        tests().flat_map(words).any(is_same)
    };
    let outer = analysis.arms_around(block.first.header).next().map(|(_, arm)| arm.header);
    // Between an `if` and a closer that repeats it, a name that is foreign to the file is left from a
    // rename or a copy.
    let is_foreign = |word: &str| {
        !analysis.surroundings.sets(word)
            || word.ends_with("_FOUND")
                && analysis.surroundings.found_package().is_some()
                && analysis.surroundings.own_names().get(word).is_none()
                && !analysis.accesses().is_read_in(word, 0..block.first.header)
    };
    let is_stale = || {
        block.closer.is_some_and(|id| words(&commands[id]).eq(words(analysis.opener(block))))
            && words(command).all(|word| {
                is_identifier(word)
                    && !is_platform(word)
                    && !is_cmakes_own(word)
                    && is_foreign(word)
            })
    };
    // `else(X STREQUAL "OFF")` says what is left after `if(X)`.
    let spells_the_rest = || match words(command).collect::<Vec<_>>()[..] {
        [name, "STREQUAL" | "MATCHES" | "EQUAL", value] => {
            is_off(value) && tests().any(|test| analysis.text(file.arguments_span(test)) == name)
        }
        _ => false,
    };
    // `else(STATIC)` before `set(STATIC 1)` names the outcome.
    let names_its_result = || {
        let first = block.others.last().and_then(|arm| commands.get(arm.header + 1));
        first.is_some_and(|it| it.builtin == "set" && words(command).eq(words(it).take(1)))
    };
    words(command).all(is_among_tests)
        || block.closer.into_iter().chain(outer).any(|id| words(&commands[id]).eq(words(command)))
        || words(command).eq(["UNIX"])
            && tests().flat_map(words).any(|word| matches!(word, "WIN32" | "MSVC"))
        || spells_the_rest()
        || names_its_result()
        || is_stale()
}
