//! Whether tabs before conditionals are a project's style.

use std::path::Path;

use super::Analysis;
use crate::languages::make::detect::is_makefile_name;
use crate::languages::make::outline::Makefiles;
use crate::languages::make::syntax::{TESTS, words};
use crate::project::layout::Electorate;
use crate::project::outline::Outliner;
use crate::text::source::Source;

/// Fewer files than this, or fewer tests of one file, may each be a slip.
const STYLE: usize = 4;

impl Analysis<'_> {
    pub fn project_indents_tests_with_tabs(&self) -> bool {
        let count = |blank| {
            self.tests.iter().filter(|it| it.line.span.of(self.text).starts_with(blank)).count()
        };
        if count('\t') >= STYLE.max(count(' ')) && self.model().is_some() {
            return true;
        }
        let poll = self.script.path.and_then(|path| self.script.project.poll(path, &Indenters));
        let votes = poll.as_ref().and_then(|poll| poll.votes(()));
        votes.is_some_and(|it| it.count(b'\t') >= STYLE.max(it.count(b' ') / 2))
    }
}

/// Each makefile votes for the characters that it indents a test with.
struct Indenters;

impl Electorate for Indenters {
    type Question = ();
    type Answer = u8;

    fn language(&self) -> &'static str {
        Makefiles.language()
    }

    fn outliner(&self) -> &dyn Outliner {
        &Makefiles
    }

    fn claims(&self, file_name: &str) -> bool {
        is_makefile_name(file_name)
    }

    fn ballot(&self, _: &Path, source: &Source) -> Vec<((), u8, usize)> {
        let is_test = |line| words(line).next().is_some_and(|word| TESTS.contains(&word));
        let is_used = |blank: &u8| {
            source.text.lines().any(|line| line.starts_with(char::from(*blank)) && is_test(line))
        };
        b" \t".iter().copied().filter(is_used).map(|blank| ((), blank, 1)).collect()
    }
}
