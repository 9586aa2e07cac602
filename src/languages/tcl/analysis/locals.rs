//! The variables that a procedure or a script uses and does not have.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::File;
use super::routines::Routine;
use super::slips::is_slip_of;
use crate::languages::tcl::builtins::commands::{GLOBALS, SET_BY_EXPECT, is_known};
use crate::languages::tcl::outline::TclOutliner;
use crate::languages::tcl::syntax::parts::Parts;
use crate::languages::tcl::syntax::{
    Command, Form, Role, Word, has, is_in_name, place_of, split_element, targets, words_at,
};
use crate::text::source::Span;
use crate::text::spelling;

/// A variable that a condition needs, at its first such place in a procedure.
pub(in crate::languages::tcl) struct Missing<'a> {
    pub name: &'a str,
    pub span: Span,
    pub likely: Likely<'a>,
    /// Where the procedure's body starts.
    pub procedure: usize,
    /// Where the procedure sets it, too late.
    pub later: Option<Span>,
    /// Whether it stands in a method, and the file has it outside that too.
    pub may_be_member: bool,
}

pub(in crate::languages::tcl) enum Likely<'a> {
    /// Tcl or the file has such a variable outside the procedure.
    Outside,
    Misspelt(&'a str),
    Unknown,
}

/// Whether a command may set variables that it does not name.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Hidden {
    No,
    /// It is defined outside the project.
    Perhaps,
    /// Besides, it takes no arguments, and so may be there for what it sets.
    Probably,
    Yes,
}

/// The most names of one procedure that are compared with all of its others.
const MOST_SUSPECTS: usize = 16;
/// The most variables of one procedure that are taken for slips on no other evidence.
const MOST_STRAYS: usize = 2;

impl<'a> File<'a> {
    pub fn missing_locals(&self) -> Vec<Missing<'a>> {
        let mut suspects = FxHashMap::<_, Vec<_>>::default();
        for (scope, name, span) in self.tested_names().filter(|it| it.0 > 0 && is_plain(it.1)) {
            let is_late = |write: Span| write.start > span.start && self.is_read(span);
            if self.first_write(scope, name).is_none_or(is_late) && !SET_BY_EXPECT.contains(&name) {
                suspects.entry(scope).or_default().push((name, span));
            }
        }
        let mut missing = Vec::new();
        for routine in (!suspects.is_empty()).then(|| self.routines()).into_iter().flatten() {
            let Some(mut suspects) = suspects.remove(&routine.body.start) else { continue };
            let Some(body) = routine.body.body() else { continue };
            suspects.sort_unstable();
            suspects.dedup_by_key(|&mut (name, _)| name);
            let parts = OnceCell::new();
            for &(name, span) in suspects.iter().take(MOST_SUSPECTS) {
                let head = routine.head.of(self.text);
                let is_parameter = words_at(head, name).any(|at| !head[..at].ends_with('$'));
                let before = Span::new(routine.body.start, span.start);
                if is_parameter || self.names(before, name) {
                    continue;
                }
                let parts = parts.get_or_init(|| Parts::of_one_frame(&body.block));
                missing.extend(self.confirmed(&routine, parts, (name, span)));
            }
        }
        missing
    }

    /// Whether another file of the project, of any kind, has a word.
    pub fn is_named_elsewhere(&self, name: &str) -> bool {
        self.surroundings.script.model(&TclOutliner).is_some_and(|model| model.has_word(name))
    }

    /// Whether this script may pass a test, or another of the project that has a word.
    pub fn any_script_with(&self, word: &str, test: impl Fn(&str) -> bool) -> bool {
        let model = || self.surroundings.script.model(&TclOutliner);
        !self.searches.grant_one()
            || test(self.text)
            || model().is_some_and(|model| model.texts_with(word).any(|text| test(&text)))
    }

    /// Whether the place of a variable takes its value, and does not only ask if it exists.
    pub fn is_read(&self, place: Span) -> bool {
        place.of(self.text).starts_with('$')
    }

    /// The variables that conditions read or ask for, each with its scope.
    pub(super) fn tested_names(&self) -> impl Iterator<Item = (usize, &'a str, Span)> {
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

    /// Whether Tcl or the project has a variable of this name outside the procedures.
    pub fn is_shared(&self, name: &str) -> bool {
        self.shared_names().contains(name) || self.is_set_elsewhere(name)
    }

    /// A suspect, unless a command that may run before it could set it.
    fn confirmed(
        &self,
        routine: &Routine<'a>,
        parts: &Parts<'a>,
        (name, span): (&'a str, Span),
    ) -> Option<Missing<'a>> {
        let hidden = self.hidden_before(routine, parts, name, span)?;
        let procedure = routine.body.start;
        let head = routine.head.of(self.text).split(|it| !is_in_name(it));
        let parameters = head.filter(|it| self.has_variable(procedure, it));
        let locals = parts.writes.iter().map(|&(_, name)| name).chain(parameters);
        let locals = locals.filter(|&local| local != name && is_plain(local));
        let meant = spelling::closest(name, locals).filter(|_| name.len() > 3);
        let likely = match meant {
            _ if hidden < Hidden::Yes && self.shared_names().contains(name) => Likely::Outside,
            Some(local) => Likely::Misspelt(local),
            None => Likely::Unknown,
        };
        // What a command sets unseen, such as the column of a query, has its name somewhere.
        let is_stranger = || {
            name.len() > 4
                && !self.names(Span::new(0, self.text.len()), name)
                && !self.is_named_elsewhere(name)
        };
        // Several variables out of nowhere are rather the work of a command.
        let is_rare = || {
            let reads = parts.reads.iter().map(|&(_, name)| name);
            let unset = reads.filter(|it| is_plain(it) && !self.writes_variable(procedure, it));
            let unset: FxHashSet<_> = unset.collect();
            let whole = routine.head.to(routine.body.span());
            unset.len() <= MOST_SUSPECTS
                && unset.iter().filter(|it| !self.names(whole, it)).count() <= MOST_STRAYS
        };
        let is_sure = match (hidden, &likely) {
            (Hidden::No, _) => true,
            (_, Likely::Outside) if GLOBALS.contains(&name) => true,
            (Hidden::Perhaps | Hidden::Probably, Likely::Outside | Likely::Misspelt(_))
                if routine.is_plain =>
            {
                true
            }
            (Hidden::Perhaps, _) if routine.is_plain => self.is_read(span) && is_rare(),
            (Hidden::Perhaps, _) if self.is_read(span) => is_rare() && is_stranger(),
            // A computed name may be another with a mark added.
            (_, Likely::Misspelt(meant)) => {
                is_slip_of(name, meant) && !name.contains(meant) && is_stranger()
            }
            _ => false,
        };
        let later = self.first_write(procedure, name);
        let is_beyond = |at| !routine.body.span().contains(at);
        let may_be_member = is_sure
            && routine.is_method
            && !GLOBALS.contains(&name)
            && name != "args"
            && words_at(self.text, name).any(is_beyond);
        let is_inherited =
            may_be_member && ["inherit ", "superclass "].iter().any(|it| has(self.text, it));
        (is_sure && !is_inherited && !self.may_be_lent(routine, name)).then_some(Missing {
            name,
            span,
            likely,
            procedure,
            later,
            may_be_member,
        })
    }

    /// What may run before the place of a variable. `None` if a loop around it names the variable.
    fn hidden_before(
        &self,
        routine: &Routine<'a>,
        parts: &Parts<'a>,
        name: &str,
        span: Span,
    ) -> Option<Hidden> {
        let holds = |word: &Word<'_>| word.span().contains(span.start);
        let is_loop = |command: &&Command<'_>| {
            !matches!(command.name, "if" | "switch" | "catch" | "try")
                && command.words.iter().any(|word| holds(word) && word.parts.is_empty())
        };
        // Code may ask for a variable before it sets it, but hardly for one of Tcl's own.
        let horizon = match self.is_read(span) || GLOBALS.contains(&name) {
            true => parts.commands().filter(is_loop).map(|it| it.span().end).max(),
            false => Some(routine.body.span().end),
        };
        let horizon = horizon.unwrap_or(span.start);
        if self.names(Span::new(span.start, horizon), name) {
            return None;
        }
        // The words of a command are substituted before it runs.
        let runs_before = |command: &&Command<'_>| {
            command.span().start < horizon
                && !command.words.iter().any(|word| holds(word) && word.substitutes())
        };
        let is_computed = |&(_, name): &(usize, &str)| {
            name.contains(['$', '['])
                && !name.contains("::")
                && place_of(name, self.text).start < horizon
        };
        let hidden = match parts.writes.iter().any(is_computed) {
            true => Hidden::Yes,
            false => parts
                .commands()
                .filter(runs_before)
                .map(|it| self.hidden_by(it))
                .max()
                .unwrap_or(Hidden::No),
        };
        // An object system that is not known may give its methods any variables.
        let is_foreign = routine.is_method && self.tree.guessed.contains(&routine.body.span());
        Some(if is_foreign { hidden.max(Hidden::Perhaps) } else { hidden })
    }

    fn hidden_by(&self, command: &Command<'_>) -> Hidden {
        if runs_unseen_code(command) {
            return Hidden::Yes;
        }
        if is_known(command.name) {
            return Hidden::No;
        }
        let has_options = command.words.iter().any(|it| it.text == "$args");
        match command.words[0].literal().and_then(|name| self.surroundings.sets_unnamed(name)) {
            Some(true) => Hidden::Yes,
            // A parser of options may leave the setting to a helper.
            Some(false) if has_options && command.name.to_ascii_lowercase().contains("parse") => {
                Hidden::Yes
            }
            Some(false) => Hidden::No,
            None if command.words.len() == 1 => Hidden::Probably,
            None if has_options => Hidden::Yes,
            None => Hidden::Perhaps,
        }
    }

    /// Whether a span has a word that could give a variable its name. A command may take any so.
    fn names(&self, span: Span, name: &str) -> bool {
        let comments = &self.tree.comments;
        words_at(span.of(self.text), name).map(|at| span.start + at).any(|start| {
            let before = &self.text[..start];
            let comment =
                comments[..comments.partition_point(|comment| comment.start <= start)].last();
            // Alone on its line, it may be an item in a list of options.
            let is_call = || {
                is_known(name)
                    && before.trim_end_matches([' ', '\t']).ends_with(['[', '\n'])
                    && !self.text[start + name.len()..].starts_with(['\n', '\r'])
            };
            !["$", "${", "::", "exists ", "exist "].iter().any(|mark| before.ends_with(mark))
                && !comment.is_some_and(|comment| comment.contains(start))
                && !is_call()
        })
    }

    /// The variables that Tcl has, that the file sets at its top, or that it declares anywhere.
    fn shared_names(&self) -> &FxHashSet<&'a str> {
        self.shared_names.get_or_init(|| {
            let declarations = self
                .parts
                .commands()
                .filter(|command| matches!(command.name, "global" | "variable"));
            let declared = declarations.flat_map(targets::named).map(Word::inner);
            let at_top =
                self.parts.writes.iter().filter(|&&(scope, _)| scope == 0).map(|&(_, name)| name);
            declared.chain(at_top).chain(GLOBALS.iter().copied()).collect()
        })
    }
}

pub(in crate::languages::tcl) fn is_plain(name: &str) -> bool {
    !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

/// Whether a built-in command runs a script that is not in sight, or makes variables of data.
fn runs_unseen_code(command: &Command<'_>) -> bool {
    let is_unseen = |word: &Word<'_>| matches!(word.role, Role::Data);
    let words = command.words;
    // What stands in for a built-in command may well pass its words on to that one.
    let written = words[0].literal().unwrap_or_default().trim_start_matches("::");
    match (written, &command.form) {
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
                && matches!(
                    name,
                    "upvar" | "lassign" | "regexp" | "scan" | "variable" | "namespace" | "binary"
                )
        }
    }
}
