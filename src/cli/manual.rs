//! The commands that describe condlint itself.

use std::io::{self, Write};

use clap::{Arg, CommandFactory};
use clap_mangen::Man;

use super::Status;
use super::arguments::{Arguments, TextOrJson};
use super::terminal::Terminal;
use crate::engine::catalog::Selector;
use crate::report::{self, rules};
use crate::workspace::Fatal;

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
    terminal.print(write_man_page)?;
    Ok(Status::Clean)
}

/// One page for all commands, where clap_mangen alone would refer to a page for each.
fn write_man_page(out: &mut dyn Write) -> io::Result<()> {
    let program = Arguments::command();
    let page = Man::new(program.clone());
    page.render_title(out)?;
    page.render_name_section(out)?;
    writeln!(out, ".SH SYNOPSIS\n.B condlint\n[OPTIONS] [PATH]...\n.br")?;
    writeln!(out, ".B condlint\nCOMMAND [OPTIONS]")?;
    page.render_options_section(out)?;
    writeln!(out, ".SH COMMANDS")?;
    for command in program.get_subcommands() {
        let about = command.get_about().unwrap_or_default().to_string();
        writeln!(out, ".SS \"condlint {}\"\n{}.", command.get_name(), literal(&about))?;
        let is_own = |argument: &&Arg| {
            !program.get_arguments().any(|shared| shared.get_help() == argument.get_help())
        };
        let own = command.get_arguments().filter(is_own);
        let own = own.map(|argument| argument.clone().help_heading(None));
        let mut options = Vec::new();
        let bare = clap::Command::new("condlint").disable_help_flag(true).args(own);
        Man::new(bare).render_options_section(&mut options)?;
        let options = String::from_utf8_lossy(&options);
        for line in options.lines().filter(|line| !line.starts_with(".SH")) {
            writeln!(out, "{line}")?;
        }
    }
    for section in program.get_after_help().unwrap_or_default().to_string().split("\n\n") {
        let (heading, body) = section.split_once(":\n").unwrap_or_default();
        writeln!(out, ".SH \"{}\"\n.nf\n{}\n.fi", heading.to_uppercase(), literal(body))?;
    }
    Ok(())
}

/// Text whose hyphens and quotes can be copied from the page into a shell.
fn literal(text: &str) -> String {
    text.replace('-', r"\-").replace('\'', r"\(aq")
}
