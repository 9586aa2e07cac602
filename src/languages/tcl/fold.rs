//! The rows of `fold`: each condition, its verdict, and the bodies that the verdict makes dead.

use super::eval::{self, Mode};
use super::syntax::parts::Parts;
use super::syntax::{Command, Form, Tree, trimmed};
use crate::frontend::settings::Settings;
use crate::frontend::verdict::{Folded, Verdict};
use crate::text::source::Span;

pub(super) fn rows(text: &str, tree: &Tree<'_>, settings: &Settings) -> Vec<Folded> {
    let facts = eval::evaluate(text, tree, settings, Mode::Exact);
    let mut rows = Vec::new();
    for command in Parts::of_everything(&tree.root).controls {
        for (clause, (keyword, condition)) in command.conditions().enumerate() {
            let verdict = facts.verdict(condition);
            let seen =
                facts.conditions.get(&condition.start).filter(|_| verdict != Verdict::Unknown);
            rows.push(Folded {
                waits_for: Vec::new(),
                keyword,
                condition: trimmed(condition.inner_span(), text),
                verdict,
                reasons: seen
                    .into_iter()
                    .flat_map(|seen| {
                        let failure =
                            seen.failure.iter().map(|failure| (None, failure.cause.to_string()));
                        seen.reasons(text).chain(failure)
                    })
                    .collect(),
                dead: dead_bodies(command, clause, verdict),
            });
        }
    }
    rows
}

fn dead_bodies(command: &Command<'_>, clause: usize, verdict: Verdict) -> Vec<Span> {
    let body = |index: usize| command.words[index].inner_span();
    match (&command.form, verdict) {
        (_, Verdict::Unknown) | (Form::Loop { .. }, Verdict::True) => Vec::new(),
        (Form::If(chain), Verdict::True) => {
            chain.clauses[clause + 1..].iter().map(|later| body(later.body)).collect()
        }
        (Form::If(chain), Verdict::Error) => {
            chain.clauses[clause..].iter().map(|later| body(later.body)).collect()
        }
        (Form::If(chain), _) => vec![body(chain.clauses[clause].body)],
        _ => vec![body(command.words.len() - 1)],
    }
}
