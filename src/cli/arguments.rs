//! The command line's grammar and help.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::builder::PossibleValue;
use clap::{Args, ColorChoice, Parser, Subcommand, ValueEnum, ValueHint};

use crate::engine::catalog::Selector;
use crate::frontend::rule::Severity;
use crate::frontend::settings::Version;
use crate::frontend::world::{self, Platform};
use crate::languages::Language;
use crate::report::Format;

const EXAMPLES: &str = "\
Examples:
  condlint                             Lint everything under the current folder
  condlint --diff src                  Show what --fix would do
  condlint --fix                       Apply the safe fixes, then format
  condlint format --check              Fail if a file is not formatted
  condlint fold -D DEBUG=1 Makefile    Show the branches that DEBUG=1 takes
  condlint eval --lang tcl '\"a\" < 1'   Evaluate one condition step by step
  condlint explain env-always-false    Read a rule's page

Exit status:
  0  Nothing to report, or only notes
  1  Warnings or errors, or changes under --check or --diff
  2  condlint could not do its job";

const CHECK_EXAMPLES: &str = "\
Examples:
  condlint check --select make --ignore make/tab-prefixed-directive
  condlint check --output-format github --fail-on error
  condlint check --write-baseline condlint-baseline.json
  condlint check --stdin-filename CMakeLists.txt - < CMakeLists.txt";

const FORMAT_EXAMPLES: &str = "\
Examples:
  condlint format
  condlint format --diff cmake/
  condlint format --lang tcl - < in.tcl > out.tcl";

const FOLD_EXAMPLES: &str = "\
Examples:
  condlint fold CMakeLists.txt
  condlint fold -B build --why WITH_TLS
  condlint fold --preset release --platform windows-msvc
  condlint fold --closed -D DEBUG=1 -D OS=linux Makefile";

const EVAL_EXAMPLES: &str = "\
Examples:
  condlint eval --lang cmake -D V=1.10 'V VERSION_LESS 1.9'
  condlint eval --lang make -D 'MODE=on ' 'ifeq ($(MODE),on)'
  condlint eval --lang tcl '\"0x10\" == 16'";

#[derive(Debug, Parser)]
#[command(version, about, after_help = EXAMPLES, args_conflicts_with_subcommands = true)]
#[command(override_usage = "condlint [OPTIONS] [PATH]...\n       condlint <COMMAND> [OPTIONS]")]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub check: Check,
    /// When to use colour; `auto` means on a terminal, unless NO_COLOR is set
    #[arg(
        long,
        global = true,
        value_name = "WHEN",
        default_value = "auto",
        help_heading = "Output"
    )]
    pub color: ColorChoice,
    /// Say why each skipped file was skipped, and for `format` where each choice came from
    #[arg(short, long, global = true, help_heading = "Output")]
    pub verbose: bool,
    /// Leave out the summary
    #[arg(short, long, global = true, conflicts_with = "verbose", help_heading = "Output")]
    pub quiet: bool,
}

#[derive(Debug, Subcommand)]
pub(super) enum Command {
    /// Lint, and with --fix mend and format (the default command)
    #[command(after_help = CHECK_EXAMPLES)]
    Check(Check),
    /// Put back the lines that depart from the project's own layout
    #[command(after_help = FORMAT_EXAMPLES)]
    Format(Layout),
    /// Show what every condition evaluates to, and why
    #[command(after_help = FOLD_EXAMPLES)]
    Fold(Fold),
    /// Evaluate one condition and show each step
    #[command(after_help = EVAL_EXAMPLES)]
    Eval(Eval),
    /// Serve an editor, with the Language Server Protocol on standard input and output
    Server {
        /// Some clients always pass this
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Write a condlint.toml with the style that the scripts have, and show the next steps
    Init,
    /// Show a rule's page
    Explain {
        /// A rule's name, such as cmake/env-always-false
        #[arg(value_parser = Selector::parse)]
        rule: Selector,
    },
    /// List the rules
    Rules {
        /// How to print the list
        #[arg(long, value_name = "FORMAT", default_value = "text")]
        output_format: TextOrJson,
    },
    /// Print a completion script for a shell
    Completions {
        /// The shell that is to read it
        shell: clap_complete::Shell,
    },
    /// Print the manual page, in roff
    Man,
}

#[derive(Debug, Args)]
#[command(group = clap::ArgGroup::new("mending").args(["fix", "diff"]).multiple(true))]
pub(super) struct Check {
    /// Apply the safe fixes, format, and report what remains
    #[arg(long, help_heading = "Fixing")]
    pub fix: bool,
    /// Print what --fix would do as a unified diff, and write nothing
    #[arg(long, conflicts_with_all = ["output_format", "statistics"], help_heading = "Fixing")]
    pub diff: bool,
    /// Also apply the repairs that change what a script does
    #[arg(long, requires = "mending", help_heading = "Fixing")]
    pub unsafe_fixes: bool,
    /// Apply no repair, whatever the configuration says
    #[arg(long, overrides_with = "unsafe_fixes", help_heading = "Fixing")]
    pub no_unsafe_fixes: bool,
    /// Leave the layout alone
    #[arg(long, requires = "mending", help_heading = "Fixing")]
    pub no_format: bool,
    /// Exit with 1 when --fix changed a file
    #[arg(long, help_heading = "Fixing")]
    pub exit_non_zero_on_fix: bool,

    /// Run only these: rule names, a language, or `all`, separated by commas
    #[arg(long, value_name = "RULES", value_delimiter = ',', value_parser = Selector::parse)]
    #[arg(help_heading = "Rules")]
    pub select: Option<Vec<Selector>>,
    /// Run these as well
    #[arg(long, value_name = "RULES", value_delimiter = ',', value_parser = Selector::parse)]
    #[arg(help_heading = "Rules")]
    pub extend_select: Vec<Selector>,
    /// Do not run these
    #[arg(long, value_name = "RULES", value_delimiter = ',', value_parser = Selector::parse)]
    #[arg(help_heading = "Rules")]
    pub ignore: Vec<Selector>,
    /// The least severity that gives exit status 1 [default: warning]
    #[arg(long, value_name = "SEVERITY", help_heading = "Rules")]
    pub fail_on: Option<Severity>,
    /// Exit with 0 whatever is found; a failure still gives 2
    #[arg(short, long, conflicts_with = "exit_non_zero_on_fix", help_heading = "Rules")]
    pub exit_zero: bool,
    /// Leave out the findings that this baseline records
    #[arg(long, value_name = "FILE", help_heading = "Rules")]
    pub baseline: Option<PathBuf>,
    /// Record the findings as a baseline instead of reporting them
    #[arg(long, value_name = "FILE", conflicts_with_all = ["baseline", "fix", "diff"])]
    #[arg(help_heading = "Rules")]
    pub write_baseline: Option<PathBuf>,

    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub setup: Setup,

    /// How to print findings
    #[arg(long, value_name = "FORMAT", default_value = "full", help_heading = "Output")]
    pub output_format: Format,
    /// Print the number of findings of each rule instead of the findings
    #[arg(long, help_heading = "Output")]
    pub statistics: bool,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    pub output_file: Option<PathBuf>,
    /// List the files that would be checked, and check none
    #[arg(long, conflicts_with_all = ["write_baseline", "statistics"], help_heading = "Output")]
    pub show_files: bool,
}

#[derive(Debug, Args)]
pub(super) struct Layout {
    /// List the files that would change, and write nothing
    #[arg(long)]
    pub check: bool,
    /// Print the changes as a unified diff, and write nothing
    #[arg(long)]
    pub diff: bool,
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub setup: Setup,
}

#[derive(Debug, Args)]
pub(super) struct Fold {
    /// Explain this configured CMake build folder
    #[arg(short = 'B', long, value_name = "BUILD", value_hint = ValueHint::DirPath)]
    #[arg(conflicts_with_all = ["preset", "platform", "closed"])]
    pub build: Option<PathBuf>,
    /// Explain a fresh configure with this preset of CMakePresets.json
    #[arg(long, value_name = "NAME", conflicts_with = "closed")]
    pub preset: Option<String>,
    /// Explain a fresh build on this platform
    #[arg(long, value_name = "PLATFORM", conflicts_with = "closed")]
    pub platform: Option<Platform>,
    #[command(flatten)]
    pub world: World,
    /// Show how this variable gets its value, instead of the verdicts
    #[arg(long, value_name = "NAME")]
    pub why: Option<String>,
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub setup: Setup,
    /// How to print verdicts
    #[arg(long, value_name = "FORMAT", default_value = "full", help_heading = "Output")]
    pub output_format: FoldFormat,
}

#[derive(Debug, Args)]
pub(super) struct Eval {
    /// The condition, quoted for your shell
    #[arg(allow_hyphen_values = true)]
    pub condition: String,
    /// The language of the condition
    #[arg(long, ignore_case = true)]
    pub lang: Language,
    #[command(flatten)]
    pub world: World,
    #[command(flatten)]
    pub setup: Setup,
    /// How to print the steps
    #[arg(long, value_name = "FORMAT", default_value = "text", help_heading = "Output")]
    pub output_format: TextOrJson,
}

#[derive(Clone, Debug, Default, Args)]
pub(super) struct Input {
    /// Files and folders; `-` is standard input [default: .]
    #[arg(value_name = "PATH", value_hint = ValueHint::AnyPath)]
    pub paths: Vec<PathBuf>,
    /// Read the named files as this language; in folders, read only this language
    #[arg(long, ignore_case = true, help_heading = "Files")]
    pub lang: Option<Language>,
    /// The path that standard input stands for
    #[arg(long, value_name = "PATH", help_heading = "Files")]
    pub stdin_filename: Option<PathBuf>,
    /// Skip the paths that match this pattern, written as in .gitignore
    #[arg(long, value_name = "PATTERN", help_heading = "Files")]
    pub exclude: Vec<String>,
    /// Also read the files that .gitignore and .ignore match
    #[arg(long, help_heading = "Files")]
    pub no_respect_gitignore: bool,
    #[arg(long, hide = true, overrides_with = "no_respect_gitignore")]
    respect_gitignore: bool,
    #[arg(skip)]
    pub goes_by_names: bool,
    /// The number of files to work on at once [default: one for each core]
    #[arg(short, long, value_name = "N", help_heading = "Files")]
    pub jobs: Option<NonZeroUsize>,
}

#[derive(Debug, Default, Args)]
#[command(next_help_heading = "Configuration")]
pub(super) struct Setup {
    /// Use this configuration for all files, instead of the nearest condlint.toml
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
    /// Read no condlint.toml and no .editorconfig
    #[arg(long, conflicts_with = "config")]
    pub isolated: bool,
    /// The CMake version whose policies hold where no cmake_minimum_required is in sight
    #[arg(long, value_name = "VERSION", value_parser = Version::from_user)]
    pub cmake_version: Option<Version>,
    /// The version of GNU Make that reads the files
    #[arg(long, value_name = "VERSION", value_parser = Version::from_user)]
    pub make_version: Option<Version>,
    /// The version of Tcl that runs the files
    #[arg(long, value_name = "VERSION", value_parser = Version::from_user)]
    pub tcl_version: Option<Version>,
}

#[derive(Clone, Debug, Default, Args)]
pub(super) struct World {
    /// Take every name that neither the script nor -D sets to be unset
    #[arg(long)]
    pub closed: bool,
    /// Give a variable a value from outside
    #[arg(short = 'D', value_name = "NAME=VALUE", value_parser = definition)]
    pub defines: Vec<(String, String)>,
    /// What the flags of `fold` add.
    #[arg(skip)]
    pub chosen: world::World,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum FoldFormat {
    /// The conditions with their reasons, and the lines that never run
    Full,
    /// One line for each condition
    Concise,
    /// One array of conditions
    Json,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum TextOrJson {
    Text,
    Json,
}

impl ValueEnum for Language {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(self.name().into())
    }
}

impl ValueEnum for Platform {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(self.name().into())
    }
}

impl ValueEnum for Severity {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Note, Self::Warning, Self::Error]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(self.word().into())
    }
}

/// Reads `NAME=VALUE`, and CMake's `NAME:TYPE=VALUE`.
fn definition(text: &str) -> Result<(String, String), &'static str> {
    let parts = text.split_once('=').filter(|(name, _)| !name.is_empty());
    let (name, value) = parts.ok_or("write it as NAME=VALUE")?;
    let name = match name.split_once(':') {
        Some((name, "BOOL" | "STRING" | "PATH" | "FILEPATH" | "INTERNAL")) => name,
        _ => name,
    };
    Ok((name.to_owned(), value.to_owned()))
}
