//! Settles each choice for one file: from what is configured, from the file's own votes, and
//! where those are too few from the project's.
//!
//! A second run changes nothing because a verdict only ever gains votes: formatting moves a file
//! towards its own leading value or towards the project's, and a file that is of one plain way
//! does not ask.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use super::{Choice, Origin, Style, Value};
use crate::frontend::settings::Settings;
use crate::frontend::{Frontend, Script};
use crate::project::Project;
use crate::project::layout::{Electorate, Poll, Tally};
use crate::project::outline::Outliner;
use crate::text::source::Source;

pub(crate) type Votes = Tally<Value>;

/// The number of places from which a habit is a style. It is also the most that one file weighs
/// in its project.
pub(crate) const ENOUGH: usize = 3;

/// A value that was applied to a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Decision {
    pub choice: Choice,
    pub value: Value,
    pub origin: Origin,
}

#[derive(Default)]
pub(crate) struct House<'a> {
    pub style: Style,
    scripts: Option<Scripts<'a>>,
    /// The file's votes on each choice that it has evidence for.
    votes: BTreeMap<Choice, Votes>,
    decisions: Vec<Decision>,
}

/// The scripts of one language around the file.
struct Scripts<'a> {
    language: &'static str,
    frontend: &'a dyn Frontend,
    project: &'a Project,
    path: &'a Path,
}

impl<'a> House<'a> {
    pub fn new(
        language: &'static str,
        frontend: &'a dyn Frontend,
        script: Script<'a>,
        style: Style,
    ) -> Self {
        let scripts =
            script.path.map(|path| Scripts { language, frontend, project: script.project, path });
        Self { style, scripts, ..Self::default() }
    }

    /// Each value that was applied, in the order of the choices.
    pub fn into_decisions(mut self) -> Vec<Decision> {
        self.decisions.sort_unstable();
        self.decisions.dedup_by_key(|decision| (decision.choice, decision.value));
        self.decisions
    }

    /// The value that the scripts have no say in.
    pub fn fixed(&self, choice: Choice) -> Option<(Value, Origin)> {
        self.style.get(choice).filter(|(_, origin)| *origin != Origin::CatchAll)
    }

    /// Settles a choice for the whole file.
    pub fn choose(&mut self, choice: Choice, votes: Votes, default: Value) -> Decision {
        let (value, origin) = self.vote(choice, votes, default);
        self.apply(choice, value, origin)
    }

    /// The same, but the outcome may still be overruled.
    pub(super) fn vote(&mut self, choice: Choice, votes: Votes, default: Value) -> (Value, Origin) {
        let outcome = self.fixed(choice).unwrap_or_else(|| self.learn(choice, &votes, default));
        self.votes.insert(choice, votes);
        outcome
    }

    /// Settles a choice that is not learnt.
    pub fn configured(&mut self, choice: Choice, default: Value) -> Value {
        let (value, origin) = self.fixed(choice).unwrap_or((default, Origin::Default));
        self.apply(choice, value, origin).value
    }

    /// Settles a choice for one place, which may differ from the next. A place that is not
    /// `deliberate` stays only where the project does the same.
    pub fn choose_here(&mut self, choice: Choice, written: Value, is_deliberate: bool) -> Value {
        if is_deliberate {
            self.votes.entry(choice).or_default().add(written, 1);
        }
        let (value, origin) = match self.fixed(choice) {
            Some((Value::Keep, origin)) => (written, origin),
            Some(fixed) => fixed,
            None if is_deliberate => (written, Origin::File),
            None => match self.of_project(choice) {
                Some(Value::Usual) | None => (Value::Usual, Origin::Default),
                Some(_) => (written, Origin::Project),
            },
        };
        self.apply(choice, value, origin).value
    }

    pub fn apply(&mut self, choice: Choice, value: Value, origin: Origin) -> Decision {
        let decision = Decision { choice, value, origin };
        if !self.decisions.contains(&decision) {
            self.decisions.push(decision);
        }
        decision
    }

    fn learn(&self, choice: Choice, votes: &Votes, default: Value) -> (Value, Origin) {
        let catch_all = self.style.get(choice).filter(|_| choice != Choice::Tabs);
        let leader = votes.leader();
        if let Some((value, count)) = leader {
            if is_split(choice, votes) {
                return (Value::Keep, Origin::File);
            }
            let is_uncontested = count == votes.total()
                && choice.is_plain(value)
                && catch_all.is_none_or(|(wanted, _)| wanted == value);
            if is_uncontested || count >= ENOUGH && count > votes.runner_up() {
                return (value, Origin::File);
            }
        }
        let own = leader.map(|(value, _)| value).filter(|&value| choice.is_plain(value));
        // The project's tabs are those of its own width, which this file need not have.
        let common =
            if choice == Choice::Tabs && own.is_some() { None } else { self.of_project(choice) };
        match (common, catch_all) {
            (common, Some(wanted)) if common.is_none_or(|common| common == wanted.0) => wanted,
            (Some(common), _)
                if !choice.is_measure() || own.is_none() || votes.count(common) > 0 =>
            {
                (common, Origin::Project)
            }
            _ => own.map_or((default, Origin::Default), |own| (own, Origin::File)),
        }
    }

    /// What the project's scripts do, if they show it often enough.
    pub(super) fn of_project(&self, choice: Choice) -> Option<Value> {
        let poll = self.poll()?;
        let votes = poll.votes(choice)?;
        let (value, _) = votes.leader().filter(|&(_, count)| count >= ENOUGH)?;
        Some(if is_split(choice, votes) { Value::Keep } else { value })
    }

    pub fn poll(&self) -> Option<Arc<Poll<Choice, Value>>> {
        let scripts = self.scripts.as_ref()?;
        scripts.project.poll(scripts.path, scripts)
    }
}

impl Electorate for Scripts<'_> {
    type Question = Choice;
    type Answer = Value;

    fn language(&self) -> &'static str {
        self.language
    }

    fn outliner(&self) -> &dyn Outliner {
        self.frontend.outliner()
    }

    fn claims(&self, file_name: &str) -> bool {
        self.frontend.claims_name(file_name)
    }

    fn ballot(&self, path: &Path, source: &Source) -> Vec<(Choice, Value, usize)> {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let settings = Settings::default();
        let script = Script { source, path: None, settings: &settings, project: self.project };
        let mut house = House::default();
        if self.frontend.reason_to_skip(&name, &source.text).is_some()
            || self.frontend.format(script, &mut house).is_err()
        {
            return Vec::new();
        }
        let answer = |(choice, votes): (Choice, Votes)| {
            votes.leader().map(|(value, count)| (choice, value, count.min(ENOUGH)))
        };
        house.votes.into_iter().filter_map(answer).collect()
    }
}

/// Whether there is no one way, so that each place keeps its own.
fn is_split(choice: Choice, votes: &Votes) -> bool {
    choice != Choice::Width && is_common(votes.runner_up(), votes)
}

/// Whether a way that has so many of the votes is too common to be a slip.
pub(super) fn is_common(count: usize, votes: &Votes) -> bool {
    count >= ENOUGH && 5 * count > votes.total()
}
