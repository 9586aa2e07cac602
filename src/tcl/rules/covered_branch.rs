//! An `elseif` that the branches before it leave nothing for.

use super::File;
use crate::diagnostic::Diagnostic;
use crate::rule::{Rule, Severity};
use rustc_hash::FxHashMap;

use crate::tcl::eval::Observation;
use crate::tcl::syntax::{Command, Form};

pub(super) static RULE: Rule = Rule {
    name: "tcl/covered-branch",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../rules/tcl/covered-branch.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    for command in &file.outline.controls {
        if !matches!(&command.form, Form::If(chain) if chain.clauses.len() > 1) {
            continue;
        }
        let count = command.conditions().count();
        let mut earlier = FxHashMap::default();
        for (index, (_, word)) in command.conditions().enumerate() {
            let span = file.condition_span(word);
            let fingerprint = word.expression().and_then(|root| file.fingerprint(root));
            // A test that changes something may change what the later ones give.
            if fingerprint.is_none() {
                earlier.clear();
            }
            let is_constant = word.expression().is_some_and(|root| root.literal().is_some());
            let first =
                fingerprint.filter(|_| !is_constant).map(|key| *earlier.entry(key).or_insert(span));
            if let Some(first) = first.filter(|&first| first != span) {
                findings.push(
                    Diagnostic::new(&RULE, span, "this test repeats an earlier one")
                        .label(first, "the first test takes every such case")
                        .note("the branch is never taken"),
                );
                continue;
            }
            let message = match file
                .decided(file.logic(), word)
                .filter(|(_, seen)| rests_on_chain(command, word.start, seen))
            {
                Some((false, seen)) => ("the earlier branches leave no case for this one", seen),
                Some((true, seen)) if index + 1 < count => {
                    ("this test leaves no case for the branches after it", seen)
                }
                _ => continue,
            };
            let finding = Diagnostic::new(&RULE, span, message.0)
                .help("put the narrower test first, or correct it");
            findings.push(file.with_reasons(finding, message.1));
        }
    }
}

/// Whether a verdict follows from an earlier test of the same command.
pub(super) fn rests_on_chain(command: &Command<'_>, start: usize, seen: &Observation) -> bool {
    seen.guards.iter().any(|guard| (command.words[0].start..start).contains(&guard.span.start))
}
