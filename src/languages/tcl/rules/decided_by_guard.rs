//! A test whose answer the tests on the way to it have already given.

use super::covered_branch::rests_on_chain;
use super::{File, decided_by_values};
use crate::frontend::diagnostic::{Diagnostic, merged};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::syntax::{Command, Form, Word};

pub(super) static RULE: Rule = Rule {
    name: "tcl/decided-by-guard",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/decided-by-guard.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    let wants_all = file.settings.is_selected(&decided_by_values::RULE);
    let mut found = Vec::new();
    for (command, word) in file.conditions() {
        let Some((holds, seen)) = file.decided(file.logic(), word) else { continue };
        if seen.guards.is_empty() || rests_on_chain(command, word.start, seen) {
            continue;
        }
        // The last steps of a ladder often spell out what is left, for clarity.
        if holds && command.words[1].start != word.start {
            continue;
        }
        let test = file.condition_span(word).of(file.text);
        let repeated = seen.guards.iter().find(|it| it.span.of(file.text).trim_ascii() == test);
        // A test in the `else` of its own twin is left over from moving code.
        let twin = repeated.and_then(|it| file.condition_around(it.span.start));
        let is_leftover = twin.is_some_and(|(outer, _)| outer.span().contains(word.start));
        let (severity, note) = match holds {
            true => (Severity::Note, "the test is needless, unless another variable was meant"),
            false if command.leaves_after(word) || sets_fallback(command, word) => {
                (Severity::Note, "the check is needless, unless another variable was meant")
            }
            false if is_choice(command) || is_leftover => {
                (Severity::Note, "the step is needless, unless another variable was meant")
            }
            false => (RULE.severity, "its body never runs"),
        };
        // A check that is copied along with its error was most likely meant for another variable.
        let is_copied =
            || !holds && repeated.is_some() && command.span().of(file.text).contains("error ");
        if severity == Severity::Note && !wants_all && !is_copied() {
            continue;
        }
        let finding = Diagnostic::new(
            &RULE,
            file.condition_span(word),
            format!("an earlier test makes this always {holds}"),
        );
        let finding = file.with_reasons(finding.severity(severity).note(note), seen);
        found.push(((command.words[0].start, severity == Severity::Note), finding));
    }
    findings.extend(merged(found, |later| later.message.clone()));
}

/// Whether a command has other branches. A choice is often kept whole, wherever it is used.
fn is_choice(command: &Command<'_>) -> bool {
    matches!(&command.form, Form::If(chain) if chain.clauses.len() > 1)
}

/// Whether the body only gives the tested variable a fallback value or a bound.
fn sets_fallback(command: &Command<'_>, condition: &Word<'_>) -> bool {
    let mut later = command.words.iter().skip_while(|word| word.start <= condition.start);
    let Some([only]) = later.find_map(Word::body).map(|body| &*body.block.commands) else {
        return false;
    };
    let name = only.literal(1).filter(|_| only.name == "set" && only.words.len() == 3);
    name.is_some_and(|name| condition.text.contains(&format!("${name}")))
}
