//! A condition that raises an error whenever it is evaluated.

use super::File;
use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::builtins::commands::{QUESTIONS, abbreviates};
use crate::languages::tcl::eval::Cause;
use crate::languages::tcl::syntax::{Command, Operator, Quoting, Word};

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

    findings.extend(
        file.parts
            .tested_commands
            .iter()
            .filter_map(|&(_, command)| pattern_as_option(command).or_else(|| misuse(command))),
    );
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

/// A call of a built-in command that fails whatever the values of its arguments are.
fn misuse(command: &Command<'_>) -> Option<Diagnostic> {
    let words = &*command.words;
    let forms = QUESTIONS.iter().filter(|(name, ..)| *name == command.name);
    forms.clone().next()?;
    let action = command.literal(1).unwrap_or_default();
    let Some(&(name, action, fewest, most)) =
        forms.clone().find(|(_, known, ..)| known.is_empty() || *known == action)
    else {
        // Any prefix will do, and a project may add subcommands of its own.
        let is_slip =
            |known: &&str| !known.starts_with(action) && strsim::osa_distance(action, known) == 1;
        let meant = forms.map(|&(_, known, ..)| known).find(is_slip)?;
        let span = words[1].span();
        let finding = Diagnostic::new(
            &RULE,
            span,
            format!("`{}` has no subcommand `{action}`", command.name),
        );
        return Some(
            finding
                .help(format!("was `{meant}` meant?"))
                .fix(Fix::repair([Edit::replace(span, meant)])),
        );
    };
    let count = words.len() - 1 - usize::from(!action.is_empty());
    // An operator among them is the finding of `tcl/condition-as-command`.
    let is_open = |word: &Word<'_>| {
        word.expands || word.text == "-about" || Operator::spelt(word.text).is_some()
    };
    (!(fewest..=most).contains(&count) && !words.iter().any(is_open)).then(|| {
        let amount = if count < fewest { "few" } else { "many" };
        let call = format!("{name} {action}");
        Diagnostic::new(
            &RULE,
            command.span(),
            format!("`{}` is given too {amount} arguments", call.trim_end()),
        )
        .note("Tcl stops with \"wrong # args\"")
    })
}
