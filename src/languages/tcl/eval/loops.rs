//! Loops. One is unrolled while its course is known. From then on, whatever its body may write
//! is forgotten, and a single run of the body stands for all the rest.

use super::frame::Writes;
use super::value::{Slot, Value};
use super::variables::Name;
use super::{Evaluator, Flow, Guard, Mode, Stop, parameter_names};
use crate::languages::tcl::syntax::{Command, Word};
use crate::logic::Formula;

/// The most rounds of one loop that are run one by one.
const MOST_ROUNDS: usize = 100;

/// What is repeated, and what has been learnt of it.
struct Loop<'a> {
    command: &'a Command<'a>,
    test: Option<&'a Word<'a>>,
    /// The third argument of `for`.
    next: Option<&'a Word<'a>>,
    /// The variables of `foreach`.
    variables: Vec<&'a str>,
    writes: Option<Writes<'a>>,
    /// Whether a path may have left the loop, or a round, in a state that was not kept. If so,
    /// the script goes on after the loop whatever the last round does.
    has_jumped: bool,
}

impl<'a> Loop<'a> {
    fn new(command: &'a Command<'a>) -> Self {
        Self {
            command,
            test: None,
            next: None,
            variables: Vec::new(),
            writes: None,
            has_jumped: false,
        }
    }

    fn body(&self) -> &'a Word<'a> {
        &self.command.words[self.command.words.len() - 1]
    }
}

impl<'a> Evaluator<'a> {
    /// `while` and `for`.
    pub(super) fn conditional_loop(&mut self, command: &'a Command<'a>, test: usize) -> Flow {
        let words = command.words;
        if words[test].substitutes() {
            return self.unmodelled(command);
        }
        self.substitute_all(words)?;
        if let [_, start, _, _, _] = words {
            self.body(start)?;
        }
        let next = words.get(3).filter(|_| words.len() == 5);
        let state = Loop { test: Some(&words[test]), next, ..Loop::new(command) };
        self.looping(state, |evaluator, state| {
            for _ in 0..MOST_ROUNDS {
                if !evaluator.may_unroll() {
                    break;
                }
                match evaluator.condition(&words[test], None)? {
                    Formula::Constant(false) => return Ok(()),
                    Formula::Constant(true) if !evaluator.round(state)? => return Ok(()),
                    Formula::Constant(true) if state.has_jumped => break,
                    Formula::Constant(true) => {}
                    _ => {
                        state.has_jumped = true;
                        break;
                    }
                }
            }
            evaluator.all_other_rounds(state)
        })
    }

    pub(super) fn foreach(&mut self, command: &'a Command<'a>) -> Flow {
        let pairs = command.words[1..].chunks_exact(2);
        let plain = |word: &'a Word<'a>| {
            let text = word.literal().filter(|text| !text.contains(['(', '{', '"', '%']))?;
            parameter_names(text).filter(|names| !names.is_empty())
        };
        let Some(names) = pairs.clone().map(|pair| plain(&pair[0])).collect::<Option<Vec<_>>>()
        else {
            return self.unmodelled(command);
        };
        let values = pairs.map(|pair| self.word(&pair[1])).collect::<Flow<Vec<_>>>()?;
        let state = Loop { variables: names.concat(), ..Loop::new(command) };
        self.substitute(state.body().parts)?;
        let lists: Option<Vec<_>> =
            values.iter().map(|list| self.may_unroll().then(|| self.items(list))?).collect();
        self.looping(state, |evaluator, state| {
            let Some(lists) = lists else { return evaluator.all_other_rounds(state) };
            let lengths =
                names.iter().zip(&lists).map(|(names, list)| list.len().div_ceil(names.len()));
            let rounds = lengths.max().unwrap_or(0);
            for round in 0..rounds {
                if rounds > MOST_ROUNDS || !evaluator.may_unroll() {
                    return evaluator.all_other_rounds(state);
                }
                for (names, list) in names.iter().zip(&lists) {
                    for (offset, &name) in names.iter().enumerate() {
                        let item = list.get(round * names.len() + offset).cloned();
                        let slot = Slot::Set(item.unwrap_or_else(|| Value::Text("".into())));
                        evaluator.write(
                            Name { name, index: None },
                            slot,
                            Some(command.words[1].span()),
                        );
                    }
                }
                if !evaluator.round(state)? {
                    break;
                }
            }
            Ok(())
        })
    }

    fn may_unroll(&self) -> bool {
        self.mode == Mode::Exact && !self.is_surveying && self.steps_left > 0
    }

    fn looping(
        &mut self,
        mut state: Loop<'a>,
        run: impl FnOnce(&mut Self, &mut Loop<'a>) -> Flow,
    ) -> Flow {
        let (outer, guards) = (self.place.may_have_jumped, self.place.guards.depth());
        let flow = run(self, &mut state);
        self.place.guards.truncate(guards);
        if state.has_jumped {
            self.widen(&mut state);
        }
        // A `break` in the condition belongs to the loop around this one.
        let has_command = state.test.is_some_and(|test| test.text.contains('['));
        self.place.may_have_jumped = outer || has_command;
        if state.has_jumped { Ok(()) } else { flow }
    }

    /// Runs the body once, and says whether the loop may go on.
    fn round(&mut self, state: &mut Loop<'a>) -> Flow<bool> {
        let guards = self.place.guards.depth();
        self.spend(state.variables.len() + 1);
        for script in [Some(state.body()), state.next].into_iter().flatten() {
            self.place.may_have_jumped = false;
            let flow = self.body(script);
            self.place.guards.truncate(guards);
            match flow {
                _ if self.place.may_have_jumped => {
                    state.has_jumped = true;
                    self.widen(state);
                }
                Ok(()) | Err(Stop::Continue) => {}
                Err(Stop::Break) => return Ok(false),
                Err(stop) => return Err(stop),
            }
        }
        Ok(true)
    }

    /// Runs the body once for any number of rounds, none included.
    fn all_other_rounds(&mut self, state: &mut Loop<'a>) -> Flow {
        let had_exit = std::mem::replace(&mut state.has_jumped, true);
        if self.is_surveying {
            // The survey around this one sees what this one would.
            self.run_blindly(state);
            state.writes = Some(Writes::Names(Vec::new()));
            return Ok(());
        }
        self.widen(state);
        let Some(word) = state.test else { return self.round(state).map(drop) };
        let test = self.condition(word, None)?;
        match test.constant() {
            Some(false) => return Ok(()),
            Some(true) => state.has_jumped = had_exit,
            None => {}
        }
        let is_constant = test.constant().is_some();
        self.place.guards.push(test, Some(Guard { span: word.inner_span(), holds: true }));
        if !self.round(state)? {
            state.has_jumped = true;
        } else if is_constant {
            self.facts.endless.insert(word.start);
        }
        if state.has_jumped { Ok(()) } else { Err(Stop::Leave) }
    }

    fn widen(&mut self, state: &mut Loop<'a>) {
        if state.writes.is_none() {
            state.writes = Some(self.survey(state));
        }
        if let Some(writes) = &state.writes {
            self.forget_writes(writes);
        }
    }

    /// What a round may write, whatever the variables hold when it starts.
    fn survey(&mut self, state: &Loop<'a>) -> Writes<'a> {
        let mut fork = self.place.frame.fork();
        let (start, recording) = (self.place.frame.enter(), self.place.frame.record());
        let outer = (self.reads.take(), std::mem::replace(&mut self.is_surveying, true));
        self.run_blindly(state);
        (self.reads, self.is_surveying) = outer;
        let writes = self.place.frame.recorded(recording);
        self.place.frame.leave(&mut fork, start, false, &mut self.symbols);
        self.place.frame.join(fork, &mut self.symbols);
        writes
    }

    /// Runs each part of a loop without any knowledge of the variables.
    fn run_blindly(&mut self, state: &Loop<'a>) {
        let guards = self.place.guards.depth();
        for name in &state.variables {
            self.forget_variable(name);
        }
        self.place.frame.lose_sight();
        if let Some(test) = state.test {
            drop(self.condition(test, None));
        }
        for script in [Some(state.body()), state.next].into_iter().flatten() {
            self.place.frame.lose_sight();
            drop(self.body(script));
            self.place.guards.truncate(guards);
        }
        self.place.frame.lose_sight();
    }
}
