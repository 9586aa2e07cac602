//! A condition that raises an error whenever it is evaluated.

use super::File;
use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::analysis::calls::regular_expression;
use crate::languages::tcl::builtins::commands::{abbreviates, is_known, subcommands};
use crate::languages::tcl::builtins::pattern;
use crate::languages::tcl::eval::Cause;
use crate::languages::tcl::syntax::{Block, Command, Node, Operator, Part, Quoting, Word, escape};

pub(super) static RULE: Rule = Rule {
    name: "tcl/failing-condition",
    severity: Severity::Error,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/failing-condition.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    for (seen, failure) in file.failures() {
        if let Cause::Other(cause) = &failure.cause {
            let finding = Diagnostic::new(
                &RULE,
                failure.span,
                format!("the condition always fails: {cause}"),
            )
            .note("Tcl stops with an error here");
            findings.push(file.with_reasons(finding, seen));
        }
    }

    findings.extend(file.parts.tested_commands.iter().filter_map(|&(_, command)| {
        pattern_as_option(command)
            .or_else(|| bad_subcommand(file, command))
            .or_else(|| bad_count(file, command))
            .or_else(|| bad_pattern(command))
    }));
    findings.extend(file.parts.nodes.iter().filter_map(|(node, site)| {
        complaining_glob(node).filter(|_| file.parts.expressions[*site].is_condition())
    }));
}

/// `[llength [glob *.c]] == 0`, where `glob` fails in just the case that is tested for.
fn complaining_glob(node: &Node<'_>) -> Option<Diagnostic> {
    let (left, link) = node.binary()?;
    let outer = left.word()?.sole_command()?;
    let glob = match (outer.name, link.operand.literal()?) {
        ("llength", "0") => outer.words.get(1)?.sole_command()?,
        (_, "") => outer,
        _ => return None,
    };
    let is_quiet = |word: &Word<'_>| word.expands || word.text.starts_with("-n");
    (glob.name == "glob" && !glob.words.iter().any(is_quiet)).then(|| {
        Diagnostic::new(
            &RULE,
            glob.span(),
            "`glob` fails when no file matches, which is what this tests for",
        )
        .severity(Severity::Warning)
        .note("before Tcl 9 it stops with \"no files matched\"")
        .help("write `glob -nocomplain`")
        .fix(Fix::repair([Edit::insert(glob.words[0].span().end, " -nocomplain")]))
    })
}

/// `regexp {-O[0-3]} $flags`.
fn pattern_as_option(command: &Command<'_>) -> Option<Diagnostic> {
    const OPTIONS: &str = "-about -all -command -expanded -indices -inline -line -lineanchor \
        -linestop -nocase -start";
    if !matches!(command.name, "regexp" | "regsub") {
        return None;
    }
    let is_option = |word: &Word<'_>| OPTIONS.split(' ').any(|it| abbreviates(word.inner(), it));
    let mut rest = &command.words[1..];
    while is_option(rest.first()?) {
        rest = rest.get(1 + usize::from(abbreviates(rest[0].inner(), "-start"))..)?;
    }
    let pattern = &rest[0];
    // Tcl compiles a match without variables, and then looks only at a literal for a dash.
    let is_seen = pattern.literal().is_some() || rest.len() > 2 && !pattern.substitutes();
    // A bare word with two more behind it is rather a misspelt option, or one of another Tcl.
    let may_be_option = pattern.quoting == Quoting::Bare
        && rest.len() > 2
        && pattern.text.bytes().skip(1).all(|byte| byte.is_ascii_lowercase());
    let is_dashed = pattern.inner().starts_with('-') && pattern.inner() != "--";
    (is_dashed && is_seen && !may_be_option).then(|| {
        let message = format!("`{}` takes this pattern for an option", command.name);
        Diagnostic::new(&RULE, pattern.span(), message)
            .note("Tcl stops with \"bad option\"")
            .help("write `--` before it")
            .fix(Fix::repair([Edit::insert(pattern.start, "-- ")]))
    })
}

/// A regular expression that Tcl cannot compile, or whose brackets Tcl substitutes first.
fn bad_pattern(command: &Command<'_>) -> Option<Diagnostic> {
    let pattern = regular_expression(command)?;
    let is_class = |part: &Part<'_>| match part {
        Part::Command(Block { commands, .. }) => {
            matches!(&**commands, [only] if only.words[0].literal().is_some_and(pattern::is_class))
        }
        _ => false,
    };
    if pattern.parts.iter().any(is_class) {
        let message = "Tcl runs the brackets of this pattern as a command";
        let finding = Diagnostic::new(&RULE, pattern.span(), message);
        return Some(finding.help("put the pattern in braces, or write `\\[`"));
    }
    let value = match pattern.quoting {
        _ if pattern.substitutes() => return None,
        Quoting::Braced => escape::unbrace(pattern.inner())?,
        _ => escape::unescape(pattern.inner())?,
    };
    let message = format!("this is no regular expression: {}", pattern::fault(&value)?);
    let finding = Diagnostic::new(&RULE, pattern.span(), message);
    Some(match value == pattern.inner() {
        true => finding,
        false => finding.note(format!("after the backslashes are substituted, it is {value:?}")),
    })
}

/// A subcommand that a built-in command does not have.
fn bad_subcommand(file: &File<'_>, command: &Command<'_>) -> Option<Diagnostic> {
    let (name, word) = match (command.name, command.literal(1)?) {
        ("string", "is") if command.words.len() > 3 => ("string is", &command.words[2]),
        (name, _) => (name, &command.words[1]),
    };
    let (known, action) = (subcommands(name)?.split(' '), word.literal()?);
    if known.clone().any(|it| it.starts_with(action)) {
        return None;
    }
    let meant = known.clone().find(|it| strsim::osa_distance(action, it) == 1);
    // Libraries and object systems add to these, and a project may add to any.
    let is_open = (matches!(name, "dict" | "info") && action != "file"
        || !action.starts_with(char::is_alphabetic))
        && (meant.is_none() || action.ends_with(['?', '!', '*']));
    let is_of_old_itcl = name == "info" && action == "objects";
    if is_open || is_of_old_itcl || file.defines_command(action) && !is_known(action) {
        return None;
    }
    let kind = if name == "string is" { "class" } else { "subcommand" };
    let finding = Diagnostic::new(&RULE, word.span(), format!("`{name}` has no {kind} `{action}`"));
    Some(match meant {
        Some(meant) => finding
            .help(format!("was `{meant}` meant?"))
            .fix(Fix::repair([Edit::replace(word.span(), meant)])),
        None => finding,
    })
}

/// A call with a number of arguments that its command does not take.
fn bad_count(file: &File<'_>, command: &Command<'_>) -> Option<Diagnostic> {
    // An operator among them is the finding of `tcl/condition-as-command`.
    let is_open = |word: &Word<'_>| {
        word.expands || word.text == "-about" || Operator::spelt(word.text).is_some()
    };
    if command.words.iter().any(is_open) {
        return None;
    }
    let (first, counts) = file.argument_counts(command)?;
    let count = command.words.len() - first;
    (!counts.contains(&count)).then(|| {
        let amount = if count < *counts.start() { "few" } else { "many" };
        let call = command.words[0].span().to(command.words[first - 1].span()).of(file.text);
        Diagnostic::new(&RULE, command.span(), format!("`{call}` is given too {amount} arguments"))
            .note("Tcl stops with \"wrong # args\"")
    })
}
