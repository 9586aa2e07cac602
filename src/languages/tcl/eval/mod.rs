//! Runs a script without knowing its inputs, and notes what each condition comes to.

mod arithmetic;
mod branches;
mod commands;
mod comparison;
mod conditions;
mod expression;
mod frame;
mod functions;
mod lists;
mod loops;
mod operands;
mod purity;
mod shape;
mod steps;
mod story;
mod strings;
mod value;
mod variables;
mod words;

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use self::frame::{Frame, Writes};
pub(super) use self::purity::{Purity, gives_flag, gives_position, purity};
pub(super) use self::shape::Shape;
pub(super) use self::steps::reduce;
pub(super) use self::story::Story;
pub(super) use self::strings::glob_match;
use self::value::{Kind, Slot, Symbols, Value};
use super::builtins::commands::{GLOBALS, SET_BY_EXPECT};
use super::builtins::number::Dialect;
use super::syntax::list::parameter_names;
use super::syntax::parts::Parts;
use super::syntax::{Block, Body, Runs, Tree, Word, has, split_element, targets, trimmed};
use crate::frontend::settings::Settings;
use crate::frontend::verdict::Verdict;
use crate::frontend::world::Platform;
use crate::logic::{Guards, Symbol};
use crate::text::limits;
use crate::text::source::Span;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    /// What Tcl will do. These are the verdicts of `fold`.
    Exact,
    /// What follows from the conditions themselves. The values that the file assigns are left
    /// aside, whatever is ordered against a number is taken to be one, and only the script
    /// changes files.
    Logic,
}

pub(super) struct Facts {
    /// By the start of the condition's word. One that is missing is never evaluated.
    pub conditions: FxHashMap<usize, Observation>,
    /// In [`Mode::Logic`], the runs of `&&` or `||` whose operands settle them between them.
    pub settled: Vec<(Span, bool)>,
    /// For each unbraced condition, whether it substitutes nothing but one number.
    pub substitutes_number: FxHashMap<usize, bool>,
    /// For each operand of `==` and its kin beside a boolean word, whether it is a number.
    pub is_number: FxHashMap<usize, bool>,
    /// The operands in conditions that are used as numbers, and may be `08` or `09`.
    pub padded: FxHashSet<Span>,
    /// For each operand or pattern that is compared with a value of a known shape, that shape and
    /// the operand's length if the two never fit.
    pub misfits: FxHashMap<Span, Option<(Shape, usize)>>,
    /// The conditions of the loops that can go round for ever with a true test.
    pub endless: FxHashSet<usize>,
    /// The versions that can run the file, by the settings and by its `package require Tcl`.
    pub dialect: Dialect,
    pub story: Option<Story>,
}

impl Facts {
    pub fn verdict(&self, condition: &Word<'_>) -> Verdict {
        self.conditions.get(&condition.start).map_or(Verdict::Unreachable, |seen| seen.verdict)
    }
}

pub(super) struct Observation {
    pub verdict: Verdict,
    /// The known variables behind the verdict: where each was set, and what it holds.
    pub values: Vec<(Option<Span>, String)>,
    /// The other conditions behind the verdict.
    pub guards: Vec<Guard>,
    pub failure: Option<Failure>,
    /// A variable that `info exists` asked for and did not find.
    pub absent: Option<Span>,
}

impl Observation {
    /// The assignments and the tests behind the verdict.
    pub fn reasons(&self, text: &str) -> impl Iterator<Item = (Option<Span>, String)> {
        let guards = self.guards.iter().map(|guard| {
            (Some(trimmed(guard.span, text)), format!("this is {} on the way there", guard.holds))
        });
        self.values.iter().cloned().chain(guards)
    }
}

/// A condition that is known to be true or false on the way to another.
#[derive(Clone, Copy, Debug)]
pub(super) struct Guard {
    pub span: Span,
    pub holds: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Failure {
    pub span: Span,
    pub cause: Cause,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Cause {
    Malformed,
    NotBoolean(String),
    Other(String),
}

impl std::fmt::Display for Cause {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Malformed => formatter.write_str("the expression is malformed"),
            Self::NotBoolean(value) => write!(formatter, "{value} is not a boolean"),
            Self::Other(cause) => formatter.write_str(cause),
        }
    }
}

/// Why a script does not go on to its next command.
enum Stop {
    Break,
    Continue,
    /// A `return`, an `exit`, an error that the script raises, or one of several such ways out.
    Leave,
    Fail(Box<Failure>),
}

type Flow<T = ()> = Result<T, Stop>;

fn fail<T>(span: Span, cause: impl Into<String>) -> Flow<T> {
    Err(Stop::Fail(Box::new(Failure { span, cause: Cause::Other(cause.into()) })))
}

pub(super) fn evaluate<'a>(
    text: &'a str,
    tree: &'a Tree<'a>,
    settings: &'a Settings,
    mode: Mode,
) -> Facts {
    Evaluator::new(text, tree, settings, mode).run()
}

/// Evaluates for `fold`, and fills in its story.
pub(super) fn tell<'a>(
    text: &'a str,
    tree: &'a Tree<'a>,
    settings: &'a Settings,
    story: Story,
) -> (Facts, Story) {
    let mut evaluator = Evaluator::new(text, tree, settings, Mode::Exact);
    evaluator.facts.story = Some(story);
    evaluator.platform = settings.world.platform.filter(|_| !sets_platform(tree));
    let mut facts = evaluator.run();
    let story = facts.story.take().unwrap_or_default();
    (facts, story)
}

fn sets_platform(tree: &Tree<'_>) -> bool {
    let parts = Parts::of_everything(&tree.root);
    let changes = parts.commands().filter(|command| !matches!(command.name, "global" | "variable"));
    changes
        .flat_map(|command| {
            targets::named(command)
                .chain(command.words.iter().filter(|_| matches!(command.name, "unset" | "upvar")))
        })
        .any(|word| word.text.contains("tcl_platform"))
}

struct Evaluator<'a> {
    text: &'a str,
    tree: &'a Tree<'a>,
    settings: &'a Settings,
    mode: Mode,
    facts: Facts,
    symbols: Symbols<'a>,
    place: Place<'a>,
    frames: u64,
    steps_left: usize,
    /// Whether a loop's body is being run only to learn what it writes.
    is_surveying: bool,
    /// Whether the file sets `tcl_precision`, which changes how doubles are written.
    sets_precision: bool,
    /// Whether the file may have math functions of its own.
    defines_functions: bool,
    /// The platform that gives `tcl_platform`.
    platform: Option<Platform>,
    /// The known variables that the current condition has read.
    reads: Option<Vec<(&'a str, conditions::Read, Option<Span>)>>,
    /// The unknown values that the current expression has compared with numbers.
    compared: Vec<Symbol>,
    /// The lists that `lappend` has made, and not yet added to.
    tidy_lists: FxHashSet<Rc<str>>,
    /// For `eval`, each part that was reduced, with its value and the reason.
    steps: Option<Vec<(Span, String, String)>>,
}

/// What belongs to one call frame.
#[derive(Default)]
struct Place<'a> {
    frame: Frame<'a>,
    /// A guard without a tag is a fact about a value, such as that no length is negative.
    guards: Guards<Option<Guard>>,
    /// Whether, in the innermost loop, some path may have taken a `break` or a `continue`.
    may_have_jumped: bool,
    /// Whether this is the global frame, so that `x` is `::x`.
    is_global: bool,
    /// Whether any variable may have a trace, or be another's alias.
    is_traced: bool,
    /// Whether it may be a namespace, where a name that is not set finds a global variable.
    may_be_namespace: bool,
    /// Whether `tcl_platform` is the global variable here.
    sees_platform: bool,
    in_binding: bool,
    /// How many bodies of other commands enclose the current one.
    depth: usize,
}

impl<'a> Evaluator<'a> {
    fn new(text: &'a str, tree: &'a Tree<'a>, settings: &'a Settings, mode: Mode) -> Self {
        let is_closed = settings.closed && mode == Mode::Exact;
        Self {
            text,
            tree,
            settings,
            mode,
            facts: Facts {
                conditions: FxHashMap::default(),
                settled: Vec::new(),
                substitutes_number: FxHashMap::default(),
                is_number: FxHashMap::default(),
                padded: FxHashSet::default(),
                misfits: FxHashMap::default(),
                endless: FxHashSet::default(),
                dialect: Dialect::of(settings.tcl_version),
                story: None,
            },
            symbols: Symbols::for_script(text.len()),
            place: Place {
                frame: Frame::new(0, is_closed),
                is_global: is_closed,
                sees_platform: true,
                is_traced: tree.reach.hooks_anything && mode == Mode::Exact,
                ..Place::default()
            },
            frames: 0,
            steps_left: limits::evaluation_steps(text.len()),
            is_surveying: false,
            sets_precision: has(text, "tcl_precision"),
            defines_functions: has(text, "mathfunc"),
            platform: None,
            reads: None,
            compared: Vec::new(),
            tidy_lists: FxHashSet::default(),
            steps: None,
        }
    }

    fn run(mut self) -> Facts {
        self.define_from_outside();
        self.frame_script(&self.tree.root);
        self.facts
    }

    fn define_from_outside(&mut self) {
        let settings = self.settings;
        if self.place.is_global {
            let external = settings.external_variables.iter().map(String::as_str);
            for name in GLOBALS.iter().chain(SET_BY_EXPECT).copied().chain(external) {
                self.place.frame.forget(name, &mut self.symbols);
            }
            if !settings.external_variables.contains("env") {
                let environment = Slot::Set(self.symbols.unknown(Kind::EmptyArray));
                self.place.frame.set("env", environment, None);
            }
        }
        for (name, text) in &settings.defines {
            let (name, index) = split_element(name);
            let index = index.map(|index| Value::Text(index.into()));
            let value = self.known(text);
            self.write(variables::Name { name, index }, Slot::Set(value), None);
        }
    }

    fn block(&mut self, block: &'a Block<'a>) -> Flow {
        for command in block.commands {
            self.command(command, false)?;
            // Once a survey has seen that anything may be written, the rest adds nothing.
            if self.is_surveying && self.place.frame.has_just_recorded_everything() {
                break;
            }
        }
        Ok(())
    }

    /// Runs all that a frame does. What follows its last test can decide nothing.
    fn frame_script(&mut self, block: &'a Block<'a>) {
        let count = if self.runs_everything() { block.commands.len() } else { block.tested };
        let mut commands = block.commands[..count].iter();
        drop(commands.try_for_each(|command| self.command(command, false).map(drop)));
    }

    /// Runs a word that its command takes for a script.
    fn body(&mut self, word: &'a Word<'a>) -> Flow {
        let Some(body) = word.body() else {
            self.lose_control();
            return Ok(());
        };
        self.place.depth += 1;
        let flow = self.block(&body.block);
        self.place.depth -= 1;
        flow
    }

    /// Runs a script that has a frame of its own, at a time that is not known.
    fn apart(&mut self, body: &'a Body<'a>, parameters: Option<&'a Word<'a>>) {
        if self.is_surveying || body.block.tested == 0 && !self.runs_everything() {
            return;
        }
        let parameters = parameters.filter(|_| body.runs == Runs::AsProcedure);
        // In Jim, `&name` and `{args name}` both give the procedure a variable `name`.
        let list = parameters
            .and_then(Word::literal)
            .filter(|list| !list.contains('&') && !list.contains("{args "));
        let names = list.and_then(parameter_names);
        self.frames += 1;
        let place = Place {
            frame: Frame::new(self.frames, names.is_some() && self.mode == Mode::Exact),
            in_binding: self.place.in_binding || body.runs == Runs::AsBinding,
            is_traced: body.runs != Runs::AsProcedure && self.may_hook_anything(),
            may_be_namespace: body.runs != Runs::AsProcedure,
            depth: 1,
            ..Place::default()
        };
        let outer = (std::mem::replace(&mut self.place, place), self.reads.take());
        for name in names.into_iter().flatten() {
            self.place.frame.set(name, Slot::Set(self.symbols.unknown(Kind::Any)), None);
        }
        self.frame_script(&body.block);
        (self.place, self.reads) = outer;
    }

    /// Accounts for code that is not in sight. It may write any variable, and leave a loop.
    fn lose_control(&mut self) {
        self.place.frame.forget_everything();
        self.place.may_have_jumped = true;
        self.place.is_traced |= self.may_hook_anything();
    }

    /// Whether the file has a trace or a link that could be on any variable within its reach.
    fn may_hook_anything(&self) -> bool {
        self.tree.reach.hooks_anything && self.mode == Mode::Exact
    }

    /// Runs what may be skipped or cut short, and then forgets what it wrote.
    fn perhaps<T>(&mut self, run: impl FnOnce(&mut Self) -> Flow<T>) -> Flow<T> {
        let (recording, guards) = (self.place.frame.record(), self.place.guards.depth());
        let flow = run(self);
        self.place.guards.truncate(guards);
        let writes = self.place.frame.recorded(recording);
        self.forget_writes(&writes);
        self.place.may_have_jumped |= matches!(flow, Err(Stop::Break | Stop::Continue));
        flow
    }

    fn forget_writes(&mut self, writes: &Writes<'a>) {
        match writes {
            Writes::Names(names) if self.spend(names.len()) => {
                names.iter().for_each(|name| self.place.frame.forget(name, &mut self.symbols))
            }
            _ => self.place.frame.forget_everything(),
        }
    }

    /// Takes steps from the budget, and says whether there were enough.
    fn spend(&mut self, steps: usize) -> bool {
        self.steps_left = self.steps_left.saturating_sub(steps);
        self.steps_left > 0
    }

    fn unknown(&mut self) -> Value {
        self.symbols.unknown(Kind::Any)
    }

    /// A text as a value, unless it is past a limit or its characters depend on the encoding.
    fn known(&mut self, text: &str) -> Value {
        let fits = text.len() <= limits::VALUE_BYTES && text.is_ascii();
        match fits && (text.len() < 32 || self.spend(text.len() / 8)) {
            true => Value::Text(text.into()),
            false => self.unknown(),
        }
    }
}
