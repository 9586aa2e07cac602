//! Statements in order, `if` chains, `block()`, and the ways out of them.
//!
//! Each function returns whether control can go on to the next statement.

use super::Evaluator;
use super::definitions::Call;
use super::expand::{Word, each_variant};
use super::facts::Condition;
use super::store::{Mark, Outcome};
use super::value::fresh_symbol;
use crate::frontend::verdict::Verdict;
use crate::languages::cmake::builtins::outputs::is_inert;
use crate::languages::cmake::builtins::policy::{Change, Policy};
use crate::languages::cmake::syntax::{Arm, Block, Command, CommandId, Statement};
use crate::logic::Formula;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Exit {
    Break,
    Continue,
    Return,
}

/// A place that control can jump to the end of.
pub(super) struct Target {
    /// `None` for a `block()` with variables of its own, which jumps pass through.
    exit: Option<Exit>,
    mark: Mark,
    arrivals: Vec<Outcome>,
    /// Whether unknown code has run, which as a macro may have jumped here.
    may_be_jumped_to: bool,
}

impl<'a> Evaluator<'a> {
    pub(super) fn run(&mut self, body: &'a [Statement]) -> bool {
        self.depth += 1;
        let stop = body.iter().position(|statement| {
            self.spend(1);
            !match statement {
                Statement::Command(id) => {
                    self.arrive_at(&self.file.commands[*id]);
                    self.noting(*id, |this| this.run_command(*id))
                }
                Statement::Block(block) => self.run_block(block),
            }
        });
        if let Some(stop) = stop {
            self.note_jumped_over(&body[stop + 1..]);
            self.show_to_rules(&body[stop + 1..]);
        }
        self.depth -= 1;
        stop.is_none()
    }

    pub(super) fn arrive_at(&mut self, command: &Command) {
        self.here = self.place(command.span());
        self.store.blame = None;
    }

    fn run_block(&mut self, block: &'a Block) -> bool {
        let (header, gates) = (&self.file.commands[block.first.header], self.gate_count());
        self.arrive_at(header);
        let goes_on = match header.builtin {
            "if" => self.run_if(block),
            "foreach" => self.run_foreach(block),
            "while" => self.run_while(block),
            "block" => self.run_scope(block),
            _ => {
                self.define(block);
                true
            }
        };
        self.leave_gates(gates);
        goes_on
    }

    fn run_command(&mut self, id: CommandId) -> bool {
        let command = &self.file.commands[id];
        if command.builtin != "message" {
            self.store.ambient.revision = fresh_symbol();
        }
        if command.is_broken {
            self.run_unknown_code();
            return true;
        }
        if self.project.is_some()
            && let Some(goes_on) = self.run_in_project(command)
        {
            return goes_on;
        }
        if command.builtin.is_empty() || self.definitions.overrides(command.builtin) {
            return self.call(command);
        }
        if self.is_linting() && is_inert(command.builtin) {
            self.look_for_late_reads(command);
        }
        match command.builtin {
            "break" => self.jump(Exit::Break),
            "continue" => self.jump(Exit::Continue),
            "return" => self.run_return(id),
            "message" => self
                .file
                .arguments(command)
                .first()
                .is_none_or(|&mode| self.file.literal(mode) != Some("FATAL_ERROR")),
            // It returns on the second visit, which matters only to a function around it.
            "include_guard" if !self.targets.is_empty() => {
                self.run_unknown_code();
                true
            }
            builtin if is_inert(builtin) => true,
            _ => {
                let words = self.words(command);
                self.run_builtin(command, &words);
                true
            }
        }
    }

    fn run_if(&mut self, block: &'a Block) -> bool {
        let chain = block.first.header;
        // Set at the first arm that may or may not be taken and that comes back. Until then there
        // is one path, and what it learns holds after the block too.
        let mut fork: Option<(Mark, usize)> = None;
        let (mut outcomes, mut surviving_tests) = (Vec::new(), Vec::new());
        let (mut last_path_goes_on, mut blame) = (true, None);
        let mut arms = block.arms();
        for arm in arms.by_ref() {
            let test = arm.header;
            let (verdict, formula) = match self.file.commands[test].builtin {
                "else" => (Verdict::True, Formula::Constant(true)),
                _ => self.condition(test),
            };
            match verdict {
                Verdict::Unknown => blame = blame.or(self.store.blame.take()),
                Verdict::False | Verdict::Unreachable => {
                    self.skip(&arm.body);
                    continue;
                }
                Verdict::True | Verdict::Error => {
                    last_path_goes_on = verdict == Verdict::True && self.run(&arm.body);
                    break;
                }
            }
            if let Some((mark, _)) = &fork {
                self.store.compact(mark);
            }
            let (before, depth) = (self.store.mark(), self.guards.depth());
            self.guards.push(formula.clone(), self.test_guard(chain, test, true));
            let comes_back = self.run(&arm.body);
            if comes_back {
                outcomes.push(self.store.outcome(fork.as_ref().map_or(&before, |(mark, _)| mark)));
                surviving_tests.push(formula.clone());
            }
            self.store.roll_back(&before);
            if comes_back && fork.is_none() {
                fork = Some((before, depth));
            } else {
                self.store.release(before);
            }
            self.guards.truncate(depth);
            self.guards.push(formula.negated(), self.test_guard(chain, test, false));
        }
        for arm in arms {
            self.note_dead(&arm.body);
            self.show_arm_to_rules(arm);
        }
        let Some((mark, depth)) = fork else { return last_path_goes_on };
        self.guards.truncate(depth);
        if last_path_goes_on {
            outcomes.push(self.store.outcome(&mark));
        } else {
            self.guards.push(Formula::any(surviving_tests), self.survival_guard(chain));
        }
        self.store.blame = blame;
        self.store.merge(mark, outcomes);
        true
    }

    /// Runs each of several ways from the same state, and joins those that go on.
    pub(super) fn either<Way>(
        &mut self,
        ways: &[Way],
        mut run: impl FnMut(&mut Self, &Way) -> bool,
    ) -> bool {
        if let [only] = ways {
            return run(self, only);
        }
        let (mark, depth, blame) =
            (self.store.mark(), self.guards.depth(), self.store.blame.clone());
        let mut outcomes = Vec::new();
        for way in ways {
            if run(self, way) {
                outcomes.push(self.store.outcome(&mark));
            }
            self.store.roll_back(&mark);
            self.guards.truncate(depth);
        }
        let goes_on = !outcomes.is_empty();
        self.store.blame = blame;
        self.store.merge(mark, outcomes);
        goes_on
    }

    /// Runs `block()`.
    fn run_scope(&mut self, block: &'a Block) -> bool {
        let words = self.words(&self.file.commands[block.first.header]);
        self.facts.recent_commands.insert(block.first.header, self.policies());
        let texts: Option<Vec<_>> = words.iter().map(Word::text).collect();
        let after = |wanted: &str| {
            let mut keyword = "";
            let is_wanted = |text: &&str| match *text {
                "SCOPE_FOR" | "PROPAGATE" => {
                    keyword = if *text == wanted { wanted } else { "" };
                    false
                }
                _ => keyword == wanted,
            };
            texts.iter().flatten().copied().filter(is_wanted).collect::<Vec<_>>()
        };
        let (kinds, propagated) = (after("SCOPE_FOR"), after("PROPAGATE"));
        let is_scope_for = |kind| kinds.is_empty() || kinds.contains(&kind);
        let (here, before) = (self.here, self.store.ambient.clone());
        if texts.is_none() {
            self.store.forget_everything(here);
        }
        self.definitions.running.push(Call {
            block,
            targets: self.targets.len(),
            policies: before.policies.current,
        });
        let goes_on = match is_scope_for("VARIABLES") {
            true => self.in_new_scope(|this| this.run_propagating(block, &propagated)),
            false => self.run(&block.first.body),
        };
        self.definitions.running.pop();
        if texts.is_none() {
            self.store.ambient.policies.join(&before.policies);
        } else if is_scope_for("POLICIES") {
            self.store.ambient.policies = before.policies;
        }
        goes_on
    }

    fn run_propagating(&mut self, block: &'a Block, names: &[&str]) -> bool {
        let mark = self.store.mark();
        self.targets.push(Target {
            exit: None,
            mark,
            arrivals: Vec::new(),
            may_be_jumped_to: false,
        });
        let goes_on = self.run(&block.first.body);
        if let Some(target) = self.targets.pop() {
            self.store.release(target.mark);
        }
        names.iter().for_each(|name| self.propagate(name));
        goes_on
    }

    /// Copies a variable to the scope above, or unsets it there.
    fn propagate(&mut self, name: &str) {
        let value = self.store.get(name, self.store.local());
        self.store.set_in_parent(name, value);
    }

    fn run_return(&mut self, id: CommandId) -> bool {
        let words = self.words(&self.file.commands[id]);
        if words.first().and_then(Word::text) == Some("PROPAGATE") {
            self.facts.recent_commands.insert(id, self.policies());
        }
        self.end_loops();
        let honours_arguments = self.is_new(Policy::ReturnArguments) == Some(true);
        let mut ways: Vec<Vec<String>> = Vec::new();
        let is_complete = each_variant(&words, |items| {
            ways.push(items.iter().map(ToString::to_string).collect())
        });
        let is_followed =
            |way: &Vec<String>| way.first().is_none_or(|it| it == "PROPAGATE" && honours_arguments);
        // Without CMP0140, a CMake from 3.25 on ignores the whole command, and an older one returns.
        if !is_complete || !ways.iter().all(is_followed) {
            self.run_unknown_code();
            return true;
        }
        self.either(&ways, |this, way| {
            way.iter().skip(1).for_each(|name| this.propagate(name));
            this.jump(Exit::Return)
        })
    }

    pub(super) fn jump(&mut self, exit: Exit) -> bool {
        let Some(index) = self
            .targets
            .iter()
            .rposition(|target| target.exit == Some(exit) || target.exit == Some(Exit::Return))
        else {
            return false;
        };
        let leaves_block = self.targets[index..].iter().any(|target| target.exit.is_none());
        self.spend(self.store.writes_since(&self.targets[index].mark));
        let mut arrival = match leaves_block || self.steps_left == 0 {
            true => self.store.unknown_outcome(self.here),
            false => self.store.outcome(&self.targets[index].mark),
        };
        // A jump out of a macro or a block leaves the policies of that behind.
        for call in self.definitions.running.iter().filter(|call| call.targets > index) {
            let policies = &mut arrival.ambient.policies;
            policies.current = policies.current.join(call.policies);
        }
        self.targets[index].arrivals.push(arrival);
        false
    }

    /// How many targets there are up to and with the one that `return()` jumps to.
    pub(super) fn targets_of_caller(&self) -> usize {
        let index = self.targets.iter().rposition(|target| target.exit == Some(Exit::Return));
        index.map_or(0, |index| index + 1)
    }

    /// Whether some run has left by a jump before it gets here.
    pub(super) fn may_have_jumped(&self) -> bool {
        self.targets.iter().any(|target| !target.arrivals.is_empty())
    }

    /// Runs something that `exit` can leave early, and joins all the ways to its end.
    pub(super) fn catching(&mut self, exit: Exit, run: impl FnOnce(&mut Self) -> bool) -> bool {
        let (here, depth, mark) = (self.here, self.guards.depth(), self.store.mark());
        self.targets.push(Target {
            exit: Some(exit),
            mark,
            arrivals: Vec::new(),
            may_be_jumped_to: false,
        });
        let falls_through = run(self);
        self.guards.truncate(depth);
        let Some(Target { mark, mut arrivals, may_be_jumped_to, .. }) = self.targets.pop() else {
            return falls_through;
        };
        if may_be_jumped_to && (!self.is_linting() || !falls_through) {
            arrivals.push(self.store.unknown_outcome(here));
        }
        if arrivals.is_empty() {
            self.store.release(mark);
            return falls_through;
        }
        if falls_through {
            arrivals.push(self.store.outcome(&mark));
        }
        self.store.merge(mark, arrivals);
        true
    }

    /// Allows for a command that is not modelled. It may write anything, but is taken to leave
    /// the caller's policies alone.
    pub(super) fn run_unknown_code(&mut self) {
        if !self.unit.is_own {
            return self.run_unread_package(None);
        }
        self.project.iter_mut().for_each(|project| project.lose_track());
        self.store.forget_everything(self.here);
        self.definitions.note_unseen_calls();
        self.allow_for_jumps();
    }

    pub(super) fn allow_for_jumps(&mut self) {
        for target in self.targets.iter_mut().rev() {
            if std::mem::replace(&mut target.may_be_jumped_to, true)
                || target.exit == Some(Exit::Return)
            {
                break;
            }
        }
    }

    pub(super) fn forget_policies(&mut self) {
        let minimum = self.policies().minimum;
        self.store.ambient.policies.apply(Change::Unknown);
        self.store.ambient.policies.current.minimum = minimum;
    }

    /// Passes over dead code.
    pub(super) fn skip(&mut self, body: &'a [Statement]) {
        self.note_dead(body);
        self.show_to_rules(body);
    }

    /// The rules get the conditions of dead code too, without any values.
    fn show_to_rules(&mut self, body: &'a [Statement]) {
        if !self.is_linting() || !self.is_recording {
            return;
        }
        for statement in body {
            let Statement::Block(block) = statement else { continue };
            match self.file.commands[block.first.header].builtin {
                "function" | "macro" => {
                    self.define(block);
                    continue;
                }
                "foreach" => {
                    let record = self.loop_record(block);
                    self.facts.loops.push(record);
                }
                _ => {}
            }
            block.arms().for_each(|arm| self.show_arm_to_rules(arm));
        }
    }

    fn show_arm_to_rules(&mut self, arm: &'a Arm) {
        if self.is_linting()
            && self.is_recording
            && matches!(self.file.commands[arm.header].builtin, "if" | "elseif" | "while")
        {
            let condition = Condition {
                macro_parameters: self.macro_parameters(),
                ..Condition::new(Verdict::Unreachable, self.policies())
            };
            self.facts.conditions.insert(arm.header, condition);
        }
        self.show_to_rules(&arm.body);
    }
}
