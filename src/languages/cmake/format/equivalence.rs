//! The check before a write: does the new text still mean what the old one did?

use crate::frontend::Change;
use crate::languages::cmake::syntax::{Command, File, lex, parse};

pub(in crate::languages::cmake) fn preserves(before: &str, after: &str, change: Change) -> bool {
    if change == Change::Layout {
        // The same commands in the same order nest alike, so the blocks need no second parse.
        let (old, new) = (lex(before), lex(after));
        return new.errors.is_empty()
            && same_commands(&old, &new, |_| true)
            && comments(&old).eq(comments(&new));
    }
    let (Ok(old), Ok(new)) = (parse(before), parse(after)) else { return false };
    let (old, new) = (old.file, new.file);
    // No safe fix touches an argument that CMake reads.
    let reads_arguments =
        |command: &Command| command.builtin != "else" && command.closes().is_none();
    new.errors.len() <= old.errors.len()
        && (change == Change::Repairs || same_commands(&old, &new, reads_arguments))
}

fn same_commands(
    old: &File<'_>,
    new: &File<'_>,
    compares_arguments: impl Fn(&Command) -> bool,
) -> bool {
    old.commands.len() == new.commands.len()
        && old.commands.iter().zip(&new.commands).all(|(before, after)| {
            let old_arguments = old.arguments(before).iter().map(|&argument| old.raw(argument));
            let new_arguments = new.arguments(after).iter().map(|&argument| new.raw(argument));
            before.name.of(old.text).eq_ignore_ascii_case(after.name.of(new.text))
                && (!compares_arguments(before) || old_arguments.eq(new_arguments))
        })
}

fn comments<'a>(file: &'a File<'_>) -> impl Iterator<Item = &'a str> {
    file.comments.iter().map(|comment| comment.of(file.text).trim_ascii_end())
}
