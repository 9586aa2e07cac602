//! Finds the command among the arguments. Without one, the first word would be taken for a path.

use std::ffi::OsString;
use std::path::Path;

use clap::error::ErrorKind;
use clap::{Command, CommandFactory, Subcommand};

use super::arguments::{self, Arguments};
use crate::text::spelling;

/// What other tools call our commands.
const HABITS: [(&str, &str); 8] = [
    ("fmt", "format"),
    ("lint", "check"),
    ("run", "check"),
    ("fix", "check --fix"),
    ("rule", "explain"),
    ("list", "rules"),
    ("lsp", "server"),
    ("version", "--version"),
];

/// Moves a command in front of the flags that come before it. A near miss of one is an error, so
/// that `condlint chek --fix src` changes nothing. A path that exists is never either.
pub(super) fn bring_forward(mut words: Vec<OsString>) -> Result<Vec<OsString>, clap::Error> {
    let is_command = |word: &str| word == "help" || arguments::Command::has_subcommand(word);
    let is_bare = |word: &&str| word.bytes().all(|byte| byte.is_ascii_alphabetic());
    let mut bare = words.iter().skip(1).filter_map(|word| word.to_str()).filter(is_bare);
    if bare.next().is_none() || words[1].to_str().is_some_and(is_command) {
        return Ok(words);
    }
    let program = Arguments::command();
    let Some(index) = first_operand(&words, &program) else { return Ok(words) };
    let word = words[index].to_str().filter(is_bare);
    match word.filter(|word| Path::new(word).symlink_metadata().is_err()) {
        Some(word) if is_command(word) => words[1..=index].rotate_right(1),
        Some(word) => {
            if let Some(meant) = nearest(word, &program) {
                let message =
                    format!("{word}: no such file or command; did you mean `condlint {meant}`?\n");
                return Err(clap::Error::raw(ErrorKind::InvalidSubcommand, message));
            }
        }
        None => {}
    }
    Ok(words)
}

/// The index of the first word that is neither a flag nor a flag's value.
fn first_operand(words: &[OsString], program: &Command) -> Option<usize> {
    let mut index = 1;
    loop {
        let word = words.get(index)?.to_str().filter(|word| *word != "--")?;
        let Some(flag) = word.strip_prefix('-') else { return Some(index) };
        let mut valued = program.get_arguments().filter(|known| known.get_action().takes_values());
        let takes_next = valued.any(|known| match flag.strip_prefix('-') {
            Some(long) => known.get_long() == Some(long),
            None => known.get_short().is_some_and(|short| flag.ends_with(short)),
        });
        index += 1 + usize::from(takes_next);
    }
}

fn nearest<'a>(word: &str, program: &'a Command) -> Option<&'a str> {
    let names = || program.get_subcommands().map(Command::get_name);
    (HABITS.iter().find(|(habit, _)| *habit == word).map(|(_, ours)| *ours))
        .or_else(|| spelling::closest(word, names()))
        .or_else(|| names().find(|name| word.len() > 2 && name.starts_with(word)))
}
