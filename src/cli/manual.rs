//! The commands that describe condlint itself.

use clap::CommandFactory;

use super::arguments::{Arguments, TextOrJson};
use super::terminal::Terminal;
use super::{Fatal, Status};
use crate::catalog::Selector;
use crate::report::{self, rules};
use crate::suggest;

pub(super) fn explain(selector: &Selector, terminal: &Terminal) -> Result<Status, Fatal> {
    let pages: Vec<_> = selector.rules().map(|rule| rules::page(rule, terminal.out)).collect();
    terminal.print(|out| out.write_all(pages.join("\n").as_bytes()))?;
    Ok(Status::Clean)
}

pub(super) fn rules(format: TextOrJson, terminal: &Terminal) -> Result<Status, Fatal> {
    terminal.print(|out| match format {
        TextOrJson::Text => out.write_all(rules::table(terminal.out).as_bytes()),
        TextOrJson::Json => report::write_json_array(out, rules::described()),
    })?;
    Ok(Status::Clean)
}

pub(super) fn completions(
    shell: clap_complete::Shell,
    terminal: &Terminal,
) -> Result<Status, Fatal> {
    // The generator panics when a write fails, so it gets a buffer.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "condlint", &mut script);
    terminal.print(|out| out.write_all(&script))?;
    Ok(Status::Clean)
}

pub(super) fn man_page(terminal: &Terminal) -> Result<Status, Fatal> {
    terminal.print(|out| clap_mangen::Man::new(Arguments::command()).render(out))?;
    Ok(Status::Clean)
}

/// The command that a word was meant to be, when it turns out to be no path.
pub(super) fn nearest_command(word: &str) -> Option<String> {
    let program = Arguments::command();
    suggest::closest(word, program.get_subcommands().map(clap::Command::get_name))
        .map(str::to_owned)
}
