//! A test whose answer the tests on the way to it have already given.

use rustc_hash::FxHashMap;

use super::covered_branch::rests_on_chain;
use super::{File, wants_harmless};
use crate::frontend::diagnostic::{Diagnostic, merged};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::syntax::{Command, Form, Word, words_at};

pub(super) static RULE: Rule = Rule {
    name: "tcl/decided-by-guard",
    severity: Severity::Note,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/decided-by-guard.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    let wants_all = wants_harmless(file);
    let (mut found, mut causes) = (Vec::new(), FxHashMap::default());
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
        let (is_harmless, note) = match holds {
            true => (true, "the test is needless, unless another variable was meant"),
            false if is_precaution(command, word) => {
                (true, "the check is needless, unless another variable was meant")
            }
            false if is_choice(command) || is_leftover => {
                (true, "the step is needless, unless another variable was meant")
            }
            false => (false, "its body never runs"),
        };
        // A check that is copied along with its error was most likely meant for another variable.
        let is_copied =
            || !holds && repeated.is_some() && command.span().of(file.text).contains("error ");
        if is_harmless && !wants_all && !is_copied() {
            continue;
        }
        let finding = Diagnostic::new(
            &RULE,
            file.condition_span(word),
            format!("an earlier test makes this always {holds}"),
        );
        let finding = file.with_reasons(finding.note(note), seen);
        // The tests that one guard shuts out are one finding, as are those of one `if`.
        let guard = seen.guards[0].span.start;
        let cause = *causes.entry(command.words[0].start).or_insert(guard);
        found.push(((cause, is_harmless), finding));
    }
    findings.extend(merged(found, |later| later.message.clone()));
}

/// Whether a command has other branches. A choice is often kept whole, wherever it is used.
fn is_choice(command: &Command<'_>) -> bool {
    matches!(&command.form, Form::If(chain) if chain.clauses.len() > 1)
}

/// Whether the body only leaves, complains, or resets the tested variable.
fn is_precaution(command: &Command<'_>, condition: &Word<'_>) -> bool {
    let mut later = command.words.iter().skip_while(|word| word.start <= condition.start);
    match later.find_map(Word::body).map(|body| body.block.commands) {
        _ if command.leaves_after(condition) => true,
        Some([only]) if matches!(only.name, "set" | "unset") => {
            only.literal(1).is_some_and(|name| words_at(condition.text, name).next().is_some())
        }
        Some([.., last]) => {
            let name = last.name.to_ascii_lowercase();
            last.literal(1) == Some("stderr")
                || ["error", "exit", "fail", "fatal", "abort"].iter().any(|it| name.contains(it))
        }
        _ => false,
    }
}
