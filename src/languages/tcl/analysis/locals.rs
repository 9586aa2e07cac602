//! The variables that a procedure or a script uses and does not have.

use rustc_hash::{FxHashMap, FxHashSet};

use super::File;
use crate::languages::tcl::builtins::commands::{GLOBALS, SET_BY_EXPECT, is_known};
use crate::languages::tcl::outline::TclOutliner;
use crate::languages::tcl::syntax::list::parameter_names;
use crate::languages::tcl::syntax::parts::Parts;
use crate::languages::tcl::syntax::{Command, Form, Role, Word, place_of, split_element, targets};
use crate::text::source::Span;
use crate::text::spelling;

/// A variable that a condition needs, at its first such place in a procedure.
pub(in crate::languages::tcl) struct Missing<'a> {
    pub name: &'a str,
    pub span: Span,
    pub likely: Likely<'a>,
    /// Where the procedure's body starts.
    pub procedure: usize,
}

pub(in crate::languages::tcl) enum Likely<'a> {
    /// Tcl or the file has such a variable outside the procedure.
    Outside,
    Misspelt(&'a str),
    Unknown,
}

/// The most names of one procedure that are compared with all of its others.
const MOST_SUSPECTS: usize = 16;

impl<'a> File<'a> {
    pub fn missing_locals(&self) -> Vec<Missing<'a>> {
        let mut suspects = FxHashMap::<_, Vec<_>>::default();
        for (scope, name, span) in self.tested_names() {
            if scope > 0 && is_plain(name) && !self.writes_variable(scope, name) {
                suspects.entry(scope).or_default().push((name, span));
            }
        }
        let mut outside = None;
        let mut missing = Vec::new();
        for &[parameters, body] in &self.parts.procedures {
            let Some(mut suspects) = suspects.remove(&body.start) else { continue };
            suspects.sort_unstable();
            suspects.dedup_by_key(|&mut (name, _)| name);
            let spelt = self.words_in(parameters.span().to(body.span()));
            suspects.retain(|(name, _)| !spelt.contains(name) && !SET_BY_EXPECT.contains(name));
            if (1..=MOST_SUSPECTS).contains(&suspects.len()) {
                let outside = outside.get_or_insert_with(|| self.shared_names());
                missing.extend(
                    self.confirmed([parameters, body], &suspects, outside).into_iter().flatten(),
                );
            }
        }
        missing
    }

    /// The variables that conditions outside procedures need and that nothing in the project names,
    /// each with the one of the file that is spelt nearly so.
    pub fn misspelt_globals(&self) -> Vec<(&'a str, Span, &'a str)> {
        let mut suspects: Vec<_> = self
            .tested_names()
            .filter(|&(scope, name, _)| scope == 0 || name.starts_with("::"))
            .map(|(_, name, span)| (name.trim_start_matches("::"), span))
            .filter(|&(name, _)| name.len() > 4 && is_plain(name) && !self.sets_anywhere(name))
            .filter(|(name, _)| !GLOBALS.contains(name) && !SET_BY_EXPECT.contains(name))
            .collect();
        suspects.sort_unstable();
        suspects.dedup_by_key(|&mut (name, _)| name);
        let globals = self.parts.writes.iter().filter(|it| it.0 == 0 || it.1.starts_with("::"));
        let globals = globals.map(|&(_, name)| name.trim_start_matches("::"));
        if !(1..=MOST_SUSPECTS).contains(&suspects.len())
            || globals.clone().any(|name| name.starts_with(['$', '[']))
        {
            return Vec::new();
        }
        let misspelt = suspects.into_iter().filter_map(|(name, span)| {
            let meant = globals.clone().filter(|it| is_slip_of(name, it)).min()?;
            // A name that the file uses again is one that a tool or a caller provides.
            let is_word = |&at: &usize| {
                !self.text[..at].ends_with(is_in_name)
                    && !self.text[at + name.len()..].starts_with(is_in_name)
            };
            let uses = self.text.match_indices(name).map(|(at, _)| at).filter(is_word).count();
            let model = || self.surroundings.script.model(&TclOutliner);
            let is_unique = uses == 1
                && model().is_none_or(|model| {
                    model.scripts_with(name).next().is_none()
                        && model.other_files_with(name).is_empty()
                });
            is_unique.then_some((name, span, meant))
        });
        misspelt.collect()
    }

    /// The variables that conditions read or ask for, each with its scope.
    fn tested_names(&self) -> impl Iterator<Item = (usize, &'a str, Span)> {
        let reads =
            self.parts.tested_reads.iter().map(|&(scope, read)| (scope, read.name, read.span));
        reads.chain(self.parts.tested_commands.iter().filter_map(|&(scope, command)| {
            let word = command.probed_variable()?;
            Some((scope, split_element(word.inner()).0, word.span()))
        }))
    }

    /// Whether another script of the project sets a variable outside its procedures.
    pub fn is_set_elsewhere(&self, name: &str) -> bool {
        self.surroundings.script.model(&TclOutliner).is_some_and(|model| model.may_set(name))
    }

    /// Leaves out the suspects that a command of the procedure may set without naming them.
    fn confirmed(
        &self,
        [parameters, body]: [&'a Word<'a>; 2],
        suspects: &[(&'a str, Span)],
        outside: &FxHashSet<&str>,
    ) -> Option<Vec<Missing<'a>>> {
        let parts = Parts::of_one_frame(&body.body()?.block);
        let is_computed =
            |&(_, name): &(usize, &str)| name.contains(['$', '[']) && !name.contains("::");
        if parts.writes.iter().any(is_computed) || parts.commands().any(runs_unseen_code) {
            return None;
        }
        let mut calls_foreign = false;
        for command in parts.commands().filter(|command| !is_known(command.name)) {
            match command.words[0].literal().and_then(|name| self.surroundings.sets_unnamed(name)) {
                Some(true) => return None,
                Some(false) => {}
                None => calls_foreign = true,
            }
        }
        let parameters = parameter_names(parameters.literal()?)?;
        let locals = parts.writes.iter().map(|&(_, name)| name).chain(parameters);
        let missing = suspects.iter().filter_map(|&(name, span)| {
            let likely = match spelling::closest(name, locals.clone()).filter(|_| name.len() > 3) {
                _ if outside.contains(name) => Likely::Outside,
                Some(local) => Likely::Misspelt(local),
                // A command from elsewhere may set it, and nothing speaks against that.
                None if calls_foreign => return None,
                None => Likely::Unknown,
            };
            Some(Missing { name, span, likely, procedure: body.start })
        });
        Some(missing.collect())
    }

    /// The words of a span that could give a variable its name. A command may take any of them so.
    fn words_in(&self, span: Span) -> FxHashSet<&'a str> {
        let comments = &self.tree.comments;
        let text = span.of(self.text);
        let words = text.split(|character| !is_in_name(character));
        let may_name = |word: &&str| {
            let start = place_of(word, self.text).start;
            let before = &self.text[..start];
            let comment =
                comments[..comments.partition_point(|comment| comment.start <= start)].last();
            let is_call =
                || is_known(word) && before.trim_end_matches([' ', '\t']).ends_with(['[', '\n']);
            !["$", "${", "::", "exists "].iter().any(|mark| before.ends_with(mark))
                && !comment.is_some_and(|comment| comment.contains(start))
                && !is_call()
        };
        words.filter(|word| !word.is_empty()).filter(may_name).collect()
    }

    /// The variables that Tcl has, that the file sets at its top, or that it declares anywhere.
    fn shared_names(&self) -> FxHashSet<&'a str> {
        let declarations =
            self.parts.commands().filter(|command| matches!(command.name, "global" | "variable"));
        let declared = declarations.flat_map(targets::named).map(Word::inner);
        let at_top =
            self.parts.writes.iter().filter(|&&(scope, _)| scope == 0).map(|&(_, name)| name);
        declared.chain(at_top).chain(GLOBALS.iter().copied()).collect()
    }
}

fn is_in_name(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

/// Whether two names differ as by a slip of the hand, and not as an input and its copy or the
/// members of a family do: by their first letter, by a digit, or by the case of the whole.
fn is_slip_of(name: &str, other: &str) -> bool {
    let is_shouted = |text: &str| !text.contains(|it: char| it.is_ascii_lowercase());
    let digits = |text: &str| text.matches(char::is_numeric).collect::<String>();
    let (lower, other_lower) = (name.to_ascii_lowercase(), other.to_ascii_lowercase());
    name.len().abs_diff(other.len()) <= 1
        && lower.bytes().next() == other_lower.bytes().next()
        && is_shouted(name) == is_shouted(other)
        && strsim::osa_distance(&lower, &other_lower) <= 1
        && digits(name) == digits(other)
}

fn is_plain(name: &str) -> bool {
    !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

/// Whether a built-in command runs a script that is not in sight, or makes variables of data.
fn runs_unseen_code(command: &Command<'_>) -> bool {
    let is_unseen = |word: &Word<'_>| matches!(word.role, Role::Data);
    let words = &*command.words;
    match (command.name, &command.form) {
        (_, Form::If(chain)) => {
            chain.fault.is_some()
                || chain.clauses.iter().any(|clause| words[clause.body].substitutes())
        }
        ("source" | "if", _) | (_, Form::Misshapen) => true,
        ("dict", _) => command.literal(1) == Some("with"),
        ("uplevel", _) => command.literal(1) == Some("0"),
        ("catch" | "try" | "time", _) => words.get(1).is_some_and(is_unseen),
        ("eval" | "while" | "for" | "foreach" | "switch", _) => words.last().is_some_and(is_unseen),
        (name, _) => {
            is_known(name)
                && words.iter().any(|word| word.expands)
                && matches!(name, "upvar" | "regexp" | "scan" | "variable" | "namespace" | "binary")
        }
    }
}
