//! What an evaluation finds out, for `fold` and for the rules.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::project::Unread;
use super::trail::Step;
use super::unit::Unit;
use super::value::Value;
use crate::frontend::verdict::Verdict;
use crate::languages::cmake::builtins::policy::Policies;
use crate::languages::cmake::syntax::{Block, CommandId};
use crate::text::source::Span;

#[derive(Default)]
pub(in crate::languages::cmake) struct Facts<'a> {
    /// By the `if`, `elseif` or `while` command. For `fold`, one that is missing is unreachable.
    pub conditions: BTreeMap<CommandId, Condition<'a>>,
    pub loops: Vec<Loop<'a>>,
    /// Each `block()` and `return(PROPAGATE)`, which only a recent CMake has, with its policies.
    pub recent_commands: BTreeMap<CommandId, Policies>,
    /// Reads of a loop's variable after the loop, and of a capture after it was cleared.
    pub late_reads: Vec<(Span, Read)>,
    /// Variables that were set under a computed name.
    pub computed_names: FxHashSet<Rc<str>>,
    /// Prefixes given to `cmake_parse_arguments()` with keywords that are not known.
    pub open_prefixes: Vec<String>,
    /// Each `cmake_parse_arguments()` whose keywords are known, by its offset, with its prefix.
    pub argument_parsers: BTreeMap<usize, (Span, String)>,
    /// For `eval`: the condition after each reduction, and what was reduced.
    pub steps: Vec<(String, String)>,
    /// For `fold`: the files whose conditions are recorded, in the order of their offsets.
    pub units: Vec<Unit<'a>>,
    /// For `fold` over a project: what it has not followed.
    pub unread: Unread,
    /// For `fold --why`.
    pub trail: Vec<Step>,
    /// The folder of each `add_subdirectory()`, if it is known, and the policies there.
    pub subdirectories: Vec<(Option<String>, Policies)>,
}

pub(in crate::languages::cmake) struct Condition<'a> {
    pub verdict: Verdict,
    pub cause: Cause,
    pub reads: Vec<Read>,
    pub policies: Policies,
    /// One for each argument, when linting.
    pub seen: Vec<Option<Seen>>,
    /// Why CMake rejects it, when that is certain.
    pub failure: Option<(Span, String)>,
    /// An `AND` or `OR` within that is decided by logic alone, and its value.
    pub constant_part: Option<(Span, bool)>,
    /// An operand of an `AND` or `OR` chain, and the earlier one that it repeats.
    pub repeated_operand: Option<(Span, Span)>,
    /// The parameters of the macros around it; `None` outside a macro.
    pub macro_parameters: Option<Vec<&'a str>>,
    /// Whether no test on the way to it has left any knowledge.
    pub is_unguarded: bool,
    /// For a `while`: nothing in the body can change the condition or leave the loop.
    pub never_changes: bool,
    /// For `fold`: the unknown variables and facts that it depends on.
    pub waits_for: Vec<Rc<str>>,
    /// For `fold`: it is decided each time, but not always the same way.
    pub varies: bool,
}

impl Condition<'_> {
    pub(super) fn new(verdict: Verdict, policies: Policies) -> Self {
        Self {
            verdict,
            cause: Cause::Literals,
            reads: Vec::new(),
            policies,
            seen: Vec::new(),
            failure: None,
            constant_part: None,
            repeated_operand: None,
            macro_parameters: None,
            is_unguarded: false,
            never_changes: false,
            waits_for: Vec::new(),
            varies: false,
        }
    }

    /// The record that covers an earlier evaluation too.
    pub(super) fn after(self, earlier: Self) -> Self {
        match earlier.verdict.join(self.verdict) {
            verdict if verdict == self.verdict => self,
            verdict if verdict == earlier.verdict => earlier,
            verdict => Self { varies: true, ..Self::new(verdict, self.policies) },
        }
    }
}

/// What a verdict of true or false rests on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::languages::cmake) enum Cause {
    /// What is written, as in `if(0)`.
    Literals,
    Values,
    /// Its own logic, whatever the variables hold.
    Logic,
    Guards(Vec<Guard>),
}

/// Why something is known to hold on a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::languages::cmake) enum Guard {
    /// The condition `test`, of the `if` that starts at `chain`, came out as `holds`.
    Test { chain: CommandId, test: CommandId, holds: bool },
    /// The `if` that starts here left by `return()` or an error in every other case.
    Survived(CommandId),
    /// It follows from the values that a variable can have.
    Values,
    /// It is true of any value.
    Axiom,
}

#[derive(Clone, Debug)]
pub(in crate::languages::cmake) struct Read {
    pub name: Rc<str>,
    pub value: Value,
}

/// The variable that a bare argument names, or else what the argument expands to, less what the
/// guards rule out.
#[derive(Clone, Debug)]
pub(in crate::languages::cmake) struct Seen {
    pub value: Value,
    /// Whether it may be empty or unset.
    pub may_be_empty: bool,
    /// Whether an earlier test on this path has looked at it.
    pub is_guarded: bool,
}

pub(in crate::languages::cmake) struct Loop<'a> {
    pub block: &'a Block,
    pub policies: Policies,
    pub macro_parameters: Option<Vec<&'a str>>,
    /// One for each argument of `foreach`, or none in dead code.
    pub seen: Vec<Option<Seen>>,
    /// Why CMake rejects the bounds of its `RANGE`.
    pub range_fault: Option<String>,
    pub unchecked_list: Option<UncheckedList>,
}

/// A list that gives a `RANGE` its end, and that no test has shown to have items.
pub(in crate::languages::cmake) struct UncheckedList {
    pub name: Rc<str>,
    pub is_seen_empty: bool,
}
