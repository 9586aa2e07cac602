//! Enumerates the ways in which a condition can be read: each run replays the earlier choices up
//! to one that has another answer left.

use crate::languages::cmake::builtins::policy::Policy;

const MOST_RUNS: usize = 32;

#[derive(Default)]
pub(super) struct Choices {
    /// The answer to each question, and how many answers it has.
    path: Vec<(usize, usize)>,
    asked: usize,
    policies: Vec<(Policy, bool)>,
    runs: usize,
}

impl Choices {
    /// One of `count` answers.
    pub fn pick(&mut self, count: usize) -> usize {
        if self.asked == self.path.len() {
            self.path.push((0, count));
        }
        self.asked += 1;
        self.path[self.asked - 1].0.min(count - 1)
    }

    /// Whether a policy is NEW, the same way throughout a run.
    pub fn is_new(&mut self, policy: Policy) -> bool {
        if let Some((_, is_new)) = self.policies.iter().find(|(asked, _)| *asked == policy) {
            return *is_new;
        }
        let is_new = self.pick(2) == 0;
        self.policies.push((policy, is_new));
        is_new
    }

    pub fn has_more(&self) -> bool {
        self.path.iter().any(|(answer, count)| answer + 1 < *count)
    }

    /// Prepares the next run, unless there is none or there have been too many.
    pub fn advance(&mut self) -> bool {
        let Some(last) = self
            .path
            .iter()
            .rposition(|(answer, count)| answer + 1 < *count)
            .filter(|_| self.runs < MOST_RUNS)
        else {
            return false;
        };
        self.path.truncate(last + 1);
        self.path[last].0 += 1;
        (self.asked, self.runs) = (0, self.runs + 1);
        self.policies.clear();
        true
    }
}
