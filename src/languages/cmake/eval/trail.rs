//! Notes each assignment to one variable, and the conditions on the way to it, for `fold --why`.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::Evaluator;
use super::facts::Read;
use super::store::Scope;
use super::value::Value;
use crate::frontend::verdict::Verdict;
use crate::languages::cmake::builtins::module_commands::{Effect, effect};
use crate::languages::cmake::builtins::outputs::{Output, outputs};
use crate::languages::cmake::outline::effects::slots;
use crate::languages::cmake::syntax::{Command, CommandId, Statement};
use crate::text::limits;
use crate::text::source::Span;

/// Later assignments are left out.
const MOST_STEPS: usize = 1_000;

pub(super) struct Trail {
    pub name: Rc<str>,
    /// The tests that led here, outermost first.
    gates: Vec<Rc<Gate>>,
    /// The tests that led to the latest jump.
    before_jump: Vec<Rc<Gate>>,
    /// The test that a module has made on behalf of the running command.
    pub inner_gate: Option<Rc<Gate>>,
    commands_run: usize,
    /// The bodies that have been searched on behalf of a dead command.
    searched: FxHashSet<*const Statement>,
}

pub(in crate::languages::cmake) struct Gate {
    pub place: Span,
    pub text: String,
    pub verdict: Verdict,
    pub reads: Vec<Read>,
}

pub(in crate::languages::cmake) struct Step {
    pub place: Span,
    pub runs: Option<bool>,
    pub value: Option<Value>,
    pub gates: Vec<Rc<Gate>>,
}

impl<'a> Evaluator<'a> {
    pub(super) fn follow_variable(&mut self, name: &str) {
        self.store.watch(name);
        self.trail = Some(Trail {
            name: name.into(),
            gates: Vec::new(),
            before_jump: Vec::new(),
            inner_gate: None,
            commands_run: 0,
            searched: FxHashSet::default(),
        });
    }

    /// Runs a command, and notes it if it concerns the variable.
    pub(super) fn noting(&mut self, id: CommandId, run: impl FnOnce(&mut Self) -> bool) -> bool {
        let Some(trail) = self.trail.as_mut().filter(|_| self.unit.is_own) else {
            return run(self);
        };
        trail.commands_run += 1;
        let (name, number, place) = (trail.name.clone(), trail.commands_run, self.here);
        let before = self.store.read(&name);
        self.store.watched_write = None;
        let goes_on = run(self);
        let is_named = self.assigns(&self.file.commands[id], &name);
        // The commands of a function or a file that it ran have spoken for themselves.
        let Some(trail) = self.trail.as_mut().filter(|trail| trail.commands_run == number) else {
            return goes_on;
        };
        if !goes_on {
            trail.before_jump.clone_from(&trail.gates);
        }
        let is_certain = trail.gates.iter().all(|gate| gate.verdict != Verdict::Unknown);
        let gates = trail.gates.iter().cloned().chain(trail.inner_gate.take()).collect();
        let (written, after) = (self.store.watched_write.take(), self.store.read(&name));
        let is_lost = !before.may_be_other && after.may_be_other;
        if is_named || is_lost || written.is_some() {
            let value = match written {
                Some((scope @ Scope::Frame(_), value)) if scope != self.store.local() => value,
                _ => after,
            };
            let runs = (is_certain && !self.may_have_jumped()).then_some(true);
            self.note(Step { place, runs, value: Some(value), gates });
        }
        goes_on
    }

    /// Notes the assignments in commands that do not run.
    pub(super) fn note_dead(&mut self, body: &'a [Statement]) {
        let Some(trail) = self.trail.as_ref().filter(|_| self.unit.is_own) else { return };
        let (name, gates) = (trail.name.clone(), trail.gates.clone());
        for statement in body {
            self.spend(1);
            match statement {
                Statement::Command(id) => {
                    let command = &self.file.commands[*id];
                    if self.assigns(command, &name) {
                        let (place, gates) = (self.place(command.span()), gates.clone());
                        self.note(Step { place, runs: Some(false), value: None, gates });
                    } else {
                        self.note_dead_within(command);
                    }
                }
                Statement::Block(block) => block.arms().for_each(|arm| self.note_dead(&arm.body)),
            }
        }
    }

    /// Goes on into the file or the function that a dead command would have run.
    fn note_dead_within(&mut self, command: &Command) {
        let has_room =
            self.project.is_some() && self.steps_left > 0 && self.depth < limits::NESTING;
        let Some((unit, body)) = has_room.then(|| self.code_behind(command)).flatten() else {
            return;
        };
        if self.trail.as_mut().is_some_and(|trail| trail.searched.insert(body.as_ptr())) {
            let caller = self.switch_to(unit);
            self.depth += 1;
            self.note_dead(body);
            self.depth -= 1;
            self.switch_to(caller);
        }
    }

    /// As `note_dead`, for what comes after a jump.
    pub(super) fn note_jumped_over(&mut self, body: &'a [Statement]) {
        let Some(trail) = &mut self.trail else { return };
        let gates = std::mem::replace(&mut trail.gates, trail.before_jump.clone());
        self.note_dead(body);
        self.trail.iter_mut().for_each(|trail| trail.gates.clone_from(&gates));
    }

    pub(super) fn gate_count(&self) -> usize {
        self.trail.as_ref().map_or(0, |trail| trail.gates.len())
    }

    /// Notes a test, or the header of a loop whose passes are not known.
    pub(super) fn pass_gate(&mut self, header: CommandId, verdict: Verdict, reads: &[Read]) {
        let span = self.file.commands[header].span();
        let (place, text) = (self.place(span), span.of(self.file.text));
        let Some(trail) = &mut self.trail else { return };
        let gate = Gate { place, text: text.to_owned(), verdict, reads: reads.to_vec() };
        match self.unit.path {
            _ if self.unit.is_own => trail.gates.push(gate.into()),
            None => trail.inner_gate = Some(gate.into()),
            Some(_) => {}
        }
    }

    pub(super) fn leave_gates(&mut self, count: usize) {
        self.trail.iter_mut().for_each(|trail| trail.gates.truncate(count));
    }

    /// Whether the command has the variable for an output, as it is written.
    fn assigns(&self, command: &Command, name: &str) -> bool {
        let slots = slots(self.file, command);
        let is_name = |index: usize| slots.get(index).is_some_and(|slot| slot.text == Some(name));
        let is_output = |output: &Output| matches!(*output, Output::Argument(at, _) if is_name(at));
        match (command.builtin, effect(&self.file.lower_name(command))) {
            (_, Some(Effect::Check(at))) => is_name(at),
            (_, Some(Effect::TypeSize)) => is_name(1),
            (_, Some(Effect::DependentOption | Effect::First)) => is_name(0),
            ("" | "mark_as_advanced", _) => false,
            (builtin, _) => outputs(builtin, &slots).iter().any(is_output),
        }
    }

    /// Adds a step, unless a loop or another call has just added its like.
    fn note(&mut self, step: Step) {
        let is_like = |earlier: &Step| {
            let texts = |step: &Step| {
                let value = step.value.as_ref()?;
                Some(value.only().map(|text| text.map(str::to_owned)))
            };
            (earlier.place, earlier.runs) == (step.place, step.runs)
                && texts(earlier) == texts(&step)
        };
        let steps = &mut self.facts.trail;
        let recent = if step.runs == Some(true) { 1 } else { MOST_STEPS };
        if steps.len() < MOST_STEPS && !steps.iter().rev().take(recent).any(is_like) {
            steps.push(step);
        }
    }
}
