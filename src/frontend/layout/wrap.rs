//! Breaks a condition that is too long before each of its operators.

use super::{Plan, line_before};
use crate::text::columns::columns;
use crate::text::source::Span;

pub(crate) struct Breaks<'a> {
    text: &'a str,
    /// It knows where formatting is off.
    plan: Plan<'a>,
    comments: &'a [Span],
    length: usize,
    wrapped: String,
    copied: usize,
}

impl<'a> Breaks<'a> {
    pub fn new(text: &'a str, comments: &'a [Span], length: usize) -> Self {
        let plan = Plan::new(text, comments.iter().copied());
        Self { text, plan, comments, length, wrapped: String::new(), copied: 0 }
    }

    /// Takes the conditions in order. New lines start under the end of `head`, which is the start
    /// of a line. What is wrapped already, or follows it on its line, is left alone.
    pub fn condition(&mut self, whole: Span, operators: &[Span], head: impl FnOnce() -> &'a str) {
        let text = self.text;
        let first_comment = self.comments.partition_point(|comment| comment.start < whole.start);
        let has_comment = self.comments.get(first_comment).is_some_and(|it| it.start < whole.end);
        if operators.is_empty() || has_comment || self.plan.is_off(whole.start) {
            return;
        }
        let start = whole.start - line_before(text, whole.start).len();
        if start < self.copied
            || text[start..whole.end].lines().all(|line| columns(line) <= self.length)
        {
            return;
        }
        let head = head();
        if columns(head) >= self.length {
            return;
        }
        let indentation = &head[..head.len() - head.trim_start_matches([' ', '\t']).len()];
        let alignment = " ".repeat(columns(head) - columns(indentation));
        for operator in operators {
            let before = text[..operator.start].trim_end_matches([' ', '\t']);
            let after = text[operator.end..].trim_start_matches([' ', '\t']);
            // A backslash would take the line ending for its own.
            if !before.ends_with(['\n', '\r', '\\']) && !after.starts_with(['\n', '\r', '\\']) {
                self.wrapped.extend([&before[self.copied..], "\n", indentation, &alignment]);
                self.copied = operator.start;
            }
        }
    }

    pub fn finish(self) -> String {
        self.wrapped + &self.text[self.copied..]
    }
}
