//! How a project lays out its scripts: a poll among those nearest to its top.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use super::Project;
use super::outline::Outliner;
use super::repository::top_folder;
use crate::text::source::Source;

/// The poll ends when so many scripts have voted on something, or so many were read. More would
/// seldom change its outcome, and one file in a huge tree has to stay quick.
const VOTERS: usize = 60;
const SCRIPTS: usize = 400;
/// A longer script is data, or generated.
const LINES: usize = 5000;

/// The votes of a project's scripts on each question.
pub(crate) struct Poll<Question, Answer>(BTreeMap<Question, Tally<Answer>>);

/// The scripts of one language, as voters.
pub(crate) trait Electorate {
    type Question: Copy + Ord + Send + Sync + 'static;
    type Answer: Copy + Ord + Send + Sync + 'static;

    fn language(&self) -> &'static str;
    fn outliner(&self) -> &dyn Outliner;
    fn claims(&self, file_name: &str) -> bool;
    /// A script's answers, each with its weight. It must not ask for the poll.
    fn ballot(&self, path: &Path, source: &Source) -> Vec<(Self::Question, Self::Answer, usize)>;
}

impl Project {
    /// The poll of the project around a script, which is the same for all of its scripts. Where
    /// nothing marks a project, it is that of the script's folder.
    pub fn poll<E: Electorate>(
        &self,
        script: &Path,
        electorate: &E,
    ) -> Option<Arc<Poll<E::Question, E::Answer>>> {
        let folder = script.parent()?;
        let root =
            self.versioned_root(folder).or_else(|| top_folder(self, folder, electorate.outliner()));
        Some(self.fact_in(electorate.language(), root.as_deref().unwrap_or(folder), || {
            let paths = match &root {
                Some(root) => self.files.shallowest_first(root),
                None => Box::new(self.files.list(folder).into_iter()),
            };
            let is_script = |path: &Path| {
                path.file_name().is_some_and(|name| electorate.claims(&name.to_string_lossy()))
            };
            let ballots = paths.filter(|path| is_script(path)).take(SCRIPTS).filter_map(|path| {
                let source =
                    self.files.read(&path).filter(|it| it.text.lines().count() <= LINES)?;
                Some(electorate.ballot(&path, &source)).filter(|ballot| !ballot.is_empty())
            });
            let mut votes: BTreeMap<_, Tally<_>> = BTreeMap::new();
            for (question, answer, weight) in ballots.take(VOTERS).flatten() {
                votes.entry(question).or_default().add(answer, weight);
            }
            Poll(votes)
        }))
    }
}

impl<Question: Ord, Answer> Poll<Question, Answer> {
    pub fn votes(&self, question: Question) -> Option<&Tally<Answer>> {
        self.0.get(&question)
    }
}

/// The votes for each of a few values.
#[derive(Clone, Debug)]
pub(crate) struct Tally<T>(Vec<(T, usize)>);

impl<T: Copy + Ord> Tally<T> {
    pub fn add(&mut self, value: T, votes: usize) {
        match self.0.iter_mut().find(|(known, _)| *known == value) {
            Some((_, count)) => *count += votes,
            None => self.0.push((value, votes)),
        }
    }

    pub fn remove(&mut self, value: T) {
        self.0.retain(|(known, _)| *known != value);
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn values(&self) -> impl Iterator<Item = T> {
        self.0.iter().map(|&(value, _)| value)
    }

    pub fn count(&self, value: T) -> usize {
        self.0.iter().find(|(known, _)| *known == value).map_or(0, |&(_, count)| count)
    }

    pub fn total(&self) -> usize {
        self.0.iter().map(|(_, count)| count).sum()
    }

    /// The value with the most votes, and their number. In a tie it is the least value.
    pub fn leader(&self) -> Option<(T, usize)> {
        self.0.iter().copied().max_by_key(|&(value, count)| (count, std::cmp::Reverse(value)))
    }

    /// The votes of the second value.
    pub fn runner_up(&self) -> usize {
        let leader = self.leader().map(|(value, _)| value);
        let others = self.0.iter().filter(|(value, _)| Some(*value) != leader);
        others.map(|&(_, count)| count).max().unwrap_or_default()
    }
}

impl<T> Default for Tally<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Copy + Ord> FromIterator<T> for Tally<T> {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        let mut tally = Self::default();
        values.into_iter().for_each(|value| tally.add(value, 1));
        tally
    }
}
