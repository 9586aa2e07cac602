//! What a file's place says about it: that it is for Jim Tcl, or is input for a test.

use std::path::Path;

use super::File;
use crate::languages::tcl::detect::is_guessed;
use crate::languages::tcl::outline::TclOutliner;
use crate::languages::tcl::syntax::{Command, Word};
use crate::text::source::Span;

impl File<'_> {
    /// Whether the file names Jim's shell, lies among Jim's sources, or configures OpenOCD.
    pub fn is_for_jim(&self) -> bool {
        let script = self.surroundings.script;
        let holds_jim = |folder: &Path| {
            ["jim.h", "jimsh0.c"].iter().any(|name| script.project.files.exists(&folder.join(name)))
        };
        let depth = || self.path_in_project().map_or(1, |path| path.iter().count());
        self.text.lines().take(3).any(|line| line.contains("jimsh"))
            || script.path.is_some_and(|path| {
                path.extension().is_some_and(|suffix| suffix == "cfg")
                    || path.ancestors().skip(1).take(depth()).any(holds_jim)
            })
    }

    /// Whether only the look of its lines says that the file is Tcl.
    pub fn is_guessed(&self) -> bool {
        self.surroundings.script.path.is_some_and(|path| is_guessed(path, self.text))
    }

    /// Whether the file lies among tests, in a folder of fuzzed or faulty scripts.
    pub fn is_specimen(&self) -> bool {
        let mut folders = self.path_in_project().and_then(Path::parent).into_iter().flatten();
        folders.by_ref().any(|name| is_for_tests(&name.to_string_lossy()))
            && folders.any(|name| tells_of_faults(&name.to_string_lossy()))
    }

    /// Among tests, what is meant to fail.
    pub fn failing_parts(&self) -> Vec<Span> {
        let name = self.surroundings.script.path.and_then(Path::file_name).unwrap_or_default();
        let is_test = name.to_string_lossy().to_ascii_lowercase().contains("test");
        let is_probe = |command: &&Command<'_>| {
            let body =
                command.words.get(1).filter(|_| command.name == "catch").and_then(Word::body);
            body.is_some_and(|it| matches!(&*it.block.commands, [only] if only.name == "expr"))
        };
        let probes = is_test.then(|| self.parts.commands().filter(is_probe).map(Command::span));
        probes.into_iter().flatten().chain(self.named_as_failing()).collect()
    }

    /// The file or the procedures whose names say so.
    fn named_as_failing(&self) -> Vec<Span> {
        let is_test = |path: &&Path| path.iter().any(|name| is_for_tests(&name.to_string_lossy()));
        let Some(path) = self.path_in_project().filter(is_test) else { return Vec::new() };
        if path.file_stem().is_some_and(|name| tells_of_faults(&name.to_string_lossy())) {
            return vec![Span::new(0, self.text.len())];
        }
        let procedures = self.parts.commands().filter(|it| it.name == "proc");
        procedures
            .filter(|it| it.literal(1).is_some_and(tells_of_faults))
            .map(Command::span)
            .collect()
    }

    fn path_in_project(&self) -> Option<&Path> {
        let script = self.surroundings.script;
        script.path?.strip_prefix(script.model(&TclOutliner)?.root()).ok()
    }
}

fn is_for_tests(name: &str) -> bool {
    has_word(name, "test tests testing testsuite testdata")
}

fn tells_of_faults(name: &str) -> bool {
    has_word(name, "bad broken errors faulty fuzz fuzzing invalid malformed syntax")
}

fn has_word(name: &str, list: &str) -> bool {
    let mut words = name.split(|character: char| !character.is_ascii_alphabetic());
    words.any(|word| list.split(' ').any(|listed| listed.eq_ignore_ascii_case(word)))
}
