//! An `if` condition that is substituted before it is parsed.

use super::{File, unbraced_expr};
use crate::frontend::diagnostic::{Diagnostic, Fix, merged};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::eval::{Purity, purity};
use crate::languages::tcl::syntax::{Command, Form, Part, Quoting, Word};

pub(super) static RULE: Rule = Rule {
    name: "tcl/unbraced-condition",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/unbraced-condition.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    let wants_all = file.settings.is_selected(&unbraced_expr::RULE);
    let mut found = Vec::new();
    for (command, word) in file.conditions() {
        if !matches!(command.form, Form::If(_))
            || !word.substitutes()
            || is_harmless(command, word) && !wants_all
            || file.holds_formula(word)
        {
            continue;
        }
        let is_first = word.start == command.words[1].start;
        let note = match is_first {
            true => "Tcl substitutes the word, and then evaluates what comes out as an expression",
            false => "Tcl substitutes this word even when an earlier branch is taken",
        };
        // One value alone works while it is a boolean; text around it is parsed along with it.
        let is_compound = word.quoting == Quoting::Quoted && word.parts.iter().any(adds_operation);
        // Such a text builds an operand, which it could not do in braces.
        if is_compound && !file.is_braceable(word.inner()) && !wants_all {
            continue;
        }
        let fix = fix(file, command, word);
        let finding = Diagnostic::new(&RULE, word.span(), "the condition is not in braces")
            .severity(if is_compound && file.is_braceable(word.inner()) && !is_arithmetic(word) {
                RULE.severity
            } else {
                Severity::Note
            })
            .note(note)
            .help("put it in braces, so that each value stays one operand")
            .fix(fix);
        // The later conditions of one `if` are all substituted too early, which is one fault.
        let is_early = !is_first && finding.severity == Severity::Note;
        found.push((if is_early { command.words[0].start } else { word.start }, finding));
    }
    findings.extend(merged(found, |_| "nor is this one".into()));
}

/// Flags and numbers work without braces, and so does a command that is run at its time or is not
/// known to act.
fn is_harmless(command: &Command<'_>, word: &Word<'_>) -> bool {
    let is_first = word.start == command.words[1].start;
    // In `!{$flag}` the braces are text, and keep the value in one operand.
    let is_wrapped = word.text.starts_with("!{") && word.text.ends_with('}');
    word.parts.iter().all(|part| match part {
        Part::Command(block) => is_first || !block.commands.iter().any(acts),
        Part::Text(text) if word.quoting == Quoting::Bare => {
            is_wrapped || !text.contains(['"', '{'])
        }
        _ => !adds_operation(part),
    })
}

/// Whether the values only meet numbers, and so are numbers too, which substitution leaves whole.
fn is_arithmetic(word: &Word<'_>) -> bool {
    let texts = word.parts.iter().filter_map(|part| match part {
        Part::Text(text) => Some(text.chars()),
        _ => None,
    });
    let mut written = texts.flatten();
    written.clone().any(|it| it.is_ascii_digit() || matches!(it, '<' | '>'))
        && written.all(|it| it != '"' && !it.is_alphabetic())
}

fn acts(command: &Command<'_>) -> bool {
    purity(command) == Purity::Acts || matches!(command.name, "catch" | "eval" | "gets" | "incr")
}

fn fix(file: &File<'_>, command: &Command<'_>, word: &Word<'_>) -> Option<Fix> {
    // A later condition is substituted before the first is tested, and in braces it is not.
    let keeps_order =
        word.start == command.words[1].start && !command.words[2..].iter().any(Word::substitutes);
    let is_safe = keeps_order && file.exact().substitutes_number.get(&word.start) == Some(&true);
    file.bracing(std::slice::from_ref(word), word.inner()).map(if is_safe {
        Fix::safe
    } else {
        Fix::repair
    })
}

fn adds_operation(part: &Part<'_>) -> bool {
    matches!(part, Part::Text(text) if !text.trim_matches([' ', '!', '(', ')']).is_empty())
}
