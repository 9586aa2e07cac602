//! Reads a makefile as make does, along every path at once.
//!
//! A variable holds the few definitions that it can have, and a value is text with symbols for
//! its unknown stretches. Where a test is unknown both branches run, and their ends are joined.

mod assign;
mod build;
mod choice;
mod condition;
mod control;
mod expand;
mod facts;
mod late;
mod machine;
mod partial;
mod platform;
mod statements;
mod symbols;
mod text_functions;
mod trail;
mod value;
mod variables;

use std::path::PathBuf;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use self::assign::Chunk;
use self::build::Build;
pub(super) use self::build::{Included, evaluate_build};
pub(super) use self::facts::{Assigned, Case, Facts, Guard, Outcome, Read, Subject};
use self::symbols::{Shape, Symbols};
pub(super) use self::trail::Passed;
pub(super) use self::value::Value;

use self::variables::{Origin, Variables};
pub(super) use super::builtins::variables::{built_in_program, is_automatic, is_built_in};
use super::syntax::{Line, Makefile};
use crate::frontend::Script;
use crate::frontend::settings::{Settings, Version};
use crate::logic::Guards;
use crate::text::limits;
use crate::text::source::Span;

/// What may come from outside the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum World {
    /// Anything. The command line beats every assignment but `override`, and a value given there
    /// may refer to any other variable.
    Open,
    /// As `Open`, but a value from outside does not change when another variable does, nor
    /// does the machine while make reads.
    Steady,
    /// Only the `-D` values.
    Closed,
    /// No verdicts, but the values that the project itself gives: nothing overrides its
    /// assignments, its literal includes are read, and every branch may be taken.
    Defaults,
}

impl World {
    /// The world that `fold` and `eval` were asked for.
    pub fn of(settings: &Settings) -> Self {
        if settings.closed { Self::Closed } else { Self::Open }
    }

    /// Whether the user sees its verdicts, so that they may rest on no convention.
    fn gives_verdicts(self) -> bool {
        matches!(self, Self::Open | Self::Closed)
    }

    fn outside_origin(self) -> Origin {
        if self == Self::Defaults { Origin::File } else { Origin::Unknown }
    }
}

pub(super) fn evaluate(script: Script<'_>, makefile: &Makefile, world: World) -> Facts {
    Evaluator::new(script, makefile, world).finish()
}

/// Evaluates a file and keeps the value of each of its references and calls.
pub(super) fn trace(script: Script<'_>, makefile: &Makefile, world: World) -> Facts {
    Evaluator { keeps_steps: true, ..Evaluator::new(script, makefile, world) }.finish()
}

/// Evaluates a file and notes each assignment to a name.
pub(super) fn watch(script: Script<'_>, makefile: &Makefile, world: World, name: &str) -> Facts {
    Evaluator::new(script, makefile, world).watching(Some(name)).finish()
}

/// A release of make, as `MAKE_VERSION` and `.FEATURES` show it.
pub(super) struct Release {
    version: &'static str,
    features: &'static str,
}

/// The releases in use, oldest first. The first is that of macOS.
pub(super) const RELEASES: [Release; 3] = {
    const OF_4: &str = "target-specific order-only second-expansion else-if shortest-stem \
        undefine oneshell nocomment grouped-target extra-prereqs archives jobserver output-sync \
        check-symlink load";
    const OF_3: &str =
        "target-specific order-only second-expansion else-if archives jobserver check-symlink";
    [
        Release { version: "3.81", features: OF_3 },
        Release { version: "4.3", features: OF_4 },
        Release { version: "4.4.1", features: OF_4 },
    ]
};

/// What a test comes to under one release of make, if nothing else has a say in it.
pub(super) fn under_release(
    script: Script<'_>,
    makefile: &Makefile,
    line: &Line,
    release: &Release,
) -> Option<bool> {
    let mut evaluator = Evaluator::new(script, makefile, World::Steady);
    evaluator.set_text("MAKE_VERSION", Value::text(release.version), Origin::File);
    evaluator.set_text(".FEATURES", Value::text(release.features), Origin::File);
    evaluator.test(line.directive()?.test.as_ref()?, line).constant()
}

struct Evaluator<'a> {
    script: Script<'a>,
    makefile: &'a Makefile,
    world: World,
    variables: Variables,
    /// The run that this evaluation stands for, if the user has chosen a platform.
    build: Option<Build>,
    reading: Reading,
    /// What is added to the offsets of the text in hand. See [`Included::base`].
    base: usize,
    symbols: Symbols,
    guards: Guards<Guard>,
    chunks: Vec<Chunk>,
    /// The variables of `call`, `foreach` and `let`, innermost last.
    bindings: Vec<(Rc<str>, Value)>,
    /// Changes with the bindings.
    scope: u32,
    /// The variables that are being expanded.
    frames: Vec<Frame>,
    /// How many undecided choices within one statement lead here.
    choices: usize,
    depth: usize,
    /// The `eval` or `include` of this file whose text is being read.
    site: Option<Span>,
    included: Vec<PathBuf>,
    included_bytes: usize,
    steps_left: usize,
    /// The steps that the current statement must leave to the others.
    steps_reserved: usize,
    /// Counts the points at which make may stop, or where we lost track of it.
    hazards: usize,
    has_given_up: bool,
    /// Changes whenever a program may have changed the files.
    last_program: u32,
    /// Whether some kept text assigns variables when it is expanded.
    keeps_eval: bool,
    /// Whether some kept text may expand differently though no variable has changed.
    keeps_unsteady: bool,
    /// Whether starting a program may expand text that assigns variables.
    programs_assign: bool,
    /// Whether the current line is a bare expansion, which is there for its effects.
    expects_effects: bool,
    /// The names that some target has its own value for, unless one of them is unknown.
    target_names: Option<FxHashSet<String>>,
    /// Whether the text in hand is a target's own value, which sees that target's variables.
    is_in_target: bool,
    /// Whether the file has been read, and its kept text is being judged.
    is_late: bool,
    reads: Vec<Read>,
    /// The variables and the calls of the current line whose value is not known.
    unknowns: Vec<String>,
    /// The variable whose assignments are noted, and for them the tests on the way here.
    watched: Option<String>,
    gates: Vec<Passed>,
    keeps_steps: bool,
    facts: Facts,
}

/// The file whose lines are being read.
#[derive(Default)]
struct Reading {
    /// `None` is the script itself.
    file: Option<Rc<Included>>,
    /// How many variables were being expanded when it was included.
    frames: usize,
}

struct Frame {
    name: Rc<str>,
    /// For a `call`, the number of its last argument.
    arguments: Option<usize>,
    choices: usize,
}

impl<'a> Evaluator<'a> {
    fn new(script: Script<'a>, makefile: &'a Makefile, world: World) -> Self {
        let budget = limits::evaluation_steps(script.source.text.len());
        Self {
            script,
            makefile,
            world,
            variables: Variables::new(world, budget),
            symbols: Symbols::default(),
            guards: Guards::default(),
            chunks: Vec::new(),
            bindings: Vec::new(),
            scope: 0,
            frames: Vec::new(),
            choices: 0,
            depth: 0,
            site: None,
            included: script.path.map(PathBuf::from).into_iter().collect(),
            included_bytes: 0,
            steps_left: budget,
            steps_reserved: 0,
            hazards: 0,
            has_given_up: false,
            last_program: 0,
            keeps_eval: false,
            keeps_unsteady: false,
            programs_assign: false,
            build: None,
            reading: Reading::default(),
            base: 0,
            unknowns: Vec::new(),
            watched: None,
            gates: Vec::new(),
            expects_effects: false,
            target_names: Some(FxHashSet::default()),
            is_in_target: false,
            is_late: false,
            reads: Vec::new(),
            keeps_steps: false,
            facts: Facts::default(),
        }
    }

    fn finish(mut self) -> Facts {
        self.read_all();
        self.facts
    }

    fn read_all(&mut self) {
        self.define_command_line();
        self.define_posix_defaults(self.makefile);
        self.run(self.makefile, 0..self.makefile.lines.len());
        self.run_kept_text();
    }

    /// Whether the text in hand stands in the file being read, at the point where make reads it.
    fn is_in_own_line(&self) -> bool {
        self.site.is_none() && self.frames.len() == self.reading.frames
    }

    fn text(&self) -> &str {
        &self.reading.file.as_ref().map_or(self.script.source, |file| &file.source).text
    }

    fn is_in_doubt(&self, line: &Line) -> bool {
        self.reading.file.as_ref().map_or(self.makefile, |file| &file.makefile).is_in_doubt(line)
    }

    /// The place that answers for a span of the text in hand.
    fn place(&self, span: Span) -> Span {
        self.site.unwrap_or(Span::new(self.base + span.start, self.base + span.end))
    }

    fn record(&mut self, span: Span, outcome: Outcome) {
        self.facts.record(self.base + span.start, outcome);
    }

    /// Whether make is 4.4 or later, if that is known.
    fn is_modern(&self) -> Option<bool> {
        self.script.settings.make_version.map(|version| version >= Version(4, 4))
    }

    /// Takes steps from the budget, and says whether there were enough.
    fn spend(&mut self, steps: usize) -> bool {
        let steps = steps + self.symbols.take_bytes_copied() / expand::BYTES_PER_STEP;
        self.steps_left = self.steps_left.saturating_sub(steps).max(self.steps_reserved);
        self.steps_left > self.steps_reserved
    }

    /// The value of text that we do not follow, and that may have done anything.
    fn give_up(&mut self) -> Value {
        self.has_given_up = true;
        self.lose_track()
    }

    fn lose_track(&mut self) -> Value {
        self.hazards += 1;
        self.variables.forget_all();
        self.symbols.fresh(Shape::Any)
    }

    /// Make stops here with an error.
    fn halt(&mut self) -> Value {
        self.hazards += 1;
        // With default values many a file stops to ask for a setting, and goes on once it has it.
        self.variables.path.is_halted |= self.world != World::Defaults;
        self.symbols.fresh(Shape::Any)
    }

    fn is_halted(&self) -> bool {
        self.variables.path.is_halted
    }

    /// Runs each of several possibilities from the current state, and joins their ends. Gives the
    /// results of those that make survives.
    fn each_of<Item>(
        &mut self,
        items: impl IntoIterator<Item = Item>,
        mut run: impl FnMut(&mut Self, Item) -> Value,
    ) -> Vec<Value> {
        let mut fork = self.variables.fork();
        let mut results = Vec::new();
        let mut items = items.into_iter().peekable();
        let choices = self.choices;
        while let Some(item) = items.next() {
            let is_last = items.peek().is_none();
            let start = self.variables.checkpoint();
            if !is_last {
                self.choices = choices + 1;
            }
            let result = run(self, item);
            if !self.is_halted() {
                results.push(result);
            }
            if !is_last {
                self.variables.end_branch(&mut fork, start);
            }
        }
        self.choices = choices;
        self.variables.join(fork);
        results
    }
}
