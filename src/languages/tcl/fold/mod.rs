//! The rows of `fold`: each condition, its verdict, and the bodies that the verdict makes dead.

mod why;

pub(super) use self::why::assignments;
use super::builtins::platform;
use super::eval::{self, Story};
use super::syntax::parts::Parts;
use super::syntax::{Command, Form, Tree, trimmed};
use crate::frontend::settings::Settings;
use crate::frontend::verdict::{Folded, Verdict};
use crate::text::source::Span;

pub(super) fn rows(text: &str, tree: &Tree<'_>, settings: &Settings) -> Vec<Folded> {
    let (facts, story) = eval::tell(text, tree, settings, Story::about(None));
    let mut rows = Vec::new();
    for command in Parts::of_everything(&tree.root).controls {
        for (clause, (keyword, condition)) in command.conditions().enumerate() {
            let verdict = facts.verdict(condition);
            let seen =
                facts.conditions.get(&condition.start).filter(|_| verdict != Verdict::Unknown);
            rows.push(Folded {
                waits_for: match verdict {
                    Verdict::Unknown => waits_for(story.waits_for.get(&condition.start), text),
                    _ => Vec::new(),
                },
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

/// What the heading says of the chosen world.
pub(super) fn heading(settings: &Settings) -> Option<String> {
    let platform = settings.world.platform?;
    let elements = platform::elements(platform).map(|(index, text)| format!("{index} \"{text}\""));
    Some(format!(
        "Tcl on {}: tcl_platform has {}, unless the script sets it.",
        platform.name(),
        elements.join(", ")
    ))
}

/// A variable is named as `-D` takes it, and a command by the start of its call.
fn waits_for(spans: Option<&Vec<Span>>, text: &str) -> Vec<String> {
    const MOST_BYTES: usize = 60;
    let mut names = Vec::new();
    for written in spans.into_iter().flatten().map(|span| span.of(text)) {
        let name = match written.strip_prefix('$') {
            Some(name) => name.trim_matches(['{', '}']).to_owned(),
            None if written.len() <= MOST_BYTES && !written.contains('\n') => written.to_owned(),
            None => format!("{} ...]", written.split_ascii_whitespace().next().unwrap_or_default()),
        };
        if !names.contains(&name) {
            names.push(name);
        }
    }
    names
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
