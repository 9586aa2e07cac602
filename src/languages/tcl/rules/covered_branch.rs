//! An `elseif` that the branches before it leave nothing for.

use rustc_hash::FxHashMap;

use super::{File, wants_harmless};
use crate::frontend::diagnostic::{Diagnostic, merged};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::analysis::fingerprint::{Fingerprint, adds_nothing};
use crate::languages::tcl::eval::Observation;
use crate::languages::tcl::syntax::{Command, Form, If, Word};

pub(super) static RULE: Rule = Rule {
    name: "tcl/covered-branch",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/covered-branch.md"),
};

/// The most earlier branches whose bodies a dead one is compared with.
const MOST_COMPARED: usize = 16;

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    let wants_all = wants_harmless(file);
    for command in &file.parts.controls {
        let (Form::If(chain), count @ 2..) = (&command.form, command.conditions().count()) else {
            continue;
        };
        let (mut earlier, mut found) = (FxHashMap::default(), Vec::new());
        for (index, (_, word)) in command.conditions().enumerate() {
            let span = file.condition_span(word);
            let fingerprint = word.expression().and_then(|root| Fingerprint::of(root, file.text));
            // A test that changes something may change what the later ones give.
            if fingerprint.is_none() {
                earlier.clear();
            }
            let own = body(command, chain, index);
            let is_idle = |place: usize| adds_nothing(own, body(command, chain, place));
            let is_constant = word.expression().is_some_and(|root| root.literal().is_some());
            let first = fingerprint
                .filter(|_| !is_constant)
                .map(|key| *earlier.entry(key).or_insert((span, index)));
            if let Some((first, place)) = first.filter(|&(first, _)| first != span) {
                findings.push(
                    Diagnostic::new(&RULE, span, "this test repeats an earlier one")
                        .severity(if is_idle(place) { Severity::Note } else { RULE.severity })
                        .label(first, "the first test takes every such case")
                        .note("the branch is never taken"),
                );
                continue;
            }
            let decided = file.decided(file.logic(), word);
            let Some((holds, seen)) =
                decided.filter(|(_, seen)| rests_on_chain(command, word.start, seen))
            else {
                continue;
            };
            let (message, severity) = match holds {
                false
                    if !own.trim_ascii().is_empty()
                        && (0..index).rev().take(MOST_COMPARED).any(is_idle)
                        && !wants_all =>
                {
                    continue;
                }
                false if rejects_again(command, index) && !wants_all => continue,
                false => ("the earlier branches leave no case for this one", RULE.severity),
                true if index + 1 < count => {
                    ("this test leaves no case for the branches after it", RULE.severity)
                }
                // Such an `else` often guards against a later change.
                true if count < chain.clauses.len() && wants_all => {
                    ("this test leaves no case for the `else`", Severity::Note)
                }
                true => continue,
            };
            let finding = Diagnostic::new(&RULE, span, message)
                .severity(severity)
                .help("put the narrower test first, or correct it");
            found.push((severity, file.with_reasons(finding, seen)));
        }
        findings.extend(merged(found, |later| later.message.clone()));
    }
}

/// The text of a branch.
fn body<'a>(command: &Command<'a>, chain: &If, index: usize) -> &'a str {
    chain.clauses.get(index).and_then(|it| command.words.get(it.body)).map_or("", Word::inner)
}

/// Whether a branch only tests again a part of what the one before it has turned away.
fn rejects_again(command: &Command<'_>, index: usize) -> bool {
    let mut tests = command.conditions().map(|(_, word)| word).skip(index.saturating_sub(1));
    tests.next().zip(tests.next()).is_some_and(|(earlier, own)| {
        earlier.inner().split("||").any(|part| part.trim_ascii() == own.inner().trim_ascii())
            && command.leaves_after(earlier)
            && command.leaves_after(own)
            && last_command(command, earlier) == last_command(command, own)
    })
}

fn last_command<'a>(command: &Command<'a>, test: &Word<'_>) -> Option<Vec<&'a str>> {
    let body = command.words.iter().skip_while(|it| it.start <= test.start).find_map(Word::body)?;
    Some(body.block.commands.last()?.words.iter().map(|word| word.text).collect())
}

/// Whether a verdict follows from an earlier test of the same command.
pub(super) fn rests_on_chain(command: &Command<'_>, start: usize, seen: &Observation) -> bool {
    seen.guards.iter().any(|guard| (command.words[0].start..start).contains(&guard.span.start))
}
