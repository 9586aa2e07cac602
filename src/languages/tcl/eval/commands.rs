//! What each command does to the variables and to the flow of control.

use super::purity::{self, Gives, Purity};
use super::value::{Kind, Value};
use super::variables::Name;
use super::{Evaluator, Flow, Mode, Shape, Stop, lists, strings};
use crate::languages::tcl::builtins::number::Dialect;
use crate::languages::tcl::syntax::targets::targets;
use crate::languages::tcl::syntax::{Command, Form, Operator, Role, Runs, Word, tail};

/// In [`Mode::Logic`], a variable that stands for all files and windows. It is written by each
/// command that may change them.
const WORLD: &str = "(world)";

impl<'a> Evaluator<'a> {
    /// Runs a command. Its result is `None` when nothing is known of it or it is not needed.
    pub(super) fn command(
        &mut self,
        command: &'a Command<'a>,
        is_needed: bool,
    ) -> Flow<Option<Value>> {
        self.spend(command.words.len());
        if let Some(story) =
            self.facts.story.as_mut().filter(|story| story.asked.is_some() && !self.is_surveying)
        {
            story.reached.insert(command.span().start);
        }
        let words = command.words;
        let is_modelled = !words.iter().any(|word| word.expands)
            && !self.settings.tcl_commands.contains_key(command.name);
        match (&command.form, command.name, words) {
            _ if self.tree.reach.doubts(command.name) => self.unmodelled(command)?,
            (Form::If(chain), "if", _) if chain.fault.is_none() => {
                self.conditional(command, chain)?
            }
            (Form::Switch(switch), ..) => self.switch(command, switch)?,
            (Form::Loop { condition }, ..) => self.conditional_loop(command, *condition)?,
            (Form::Misshapen, ..) => self.unmodelled(command)?,
            _ if !is_modelled => self.unmodelled(command)?,
            (_, "set", [_, _] | [_, _, _]) => return self.set(command).map(Some),
            (_, "incr" | "append" | "lappend", [_, _, ..]) => {
                return self.update(command).map(Some);
            }
            (_, "expr", [_, arguments @ ..]) => return self.expr(arguments).map(Some),
            (_, "info", [_, exists, name]) if exists.text == "exists" => {
                return self.exists(name).map(Some);
            }
            (_, "unset", [_, names @ ..]) => self.unset(names)?,
            (_, "lassign", [_, _, ..]) => self.lassign(command)?,
            (_, "foreach" | "lmap", [_, _, _, _, ..]) => self.foreach(command)?,
            (_, "catch", [_, body, names @ ..]) => {
                return self.catch(command, body, names).map(Some);
            }
            (_, "proc", [_, _, parameters, body]) => {
                self.substitute_all(words)?;
                body.body().into_iter().for_each(|body| self.apart(body, Some(parameters)));
            }
            // Expect's `exit` returns when it is given one of these.
            (_, "exit", [_, option, ..]) if matches!(option.text, "-onexit" | "-noexit") => {
                self.unmodelled(command)?
            }
            (_, "break", [_]) => return Err(Stop::Break),
            (_, "continue", [_]) => return Err(Stop::Continue),
            (_, "return", [_] | [_, _]) | (_, "error" | "throw" | "exit" | "tailcall", _) => {
                self.substitute_all(words)?;
                return Err(Stop::Leave);
            }
            (_, "return", [_, options @ .., _]) if leaves_procedure(options) => {
                self.substitute_all(words)?;
                return Err(Stop::Leave);
            }
            _ => return self.other(command, is_needed),
        }
        Ok(None)
    }

    fn other(&mut self, command: &'a Command<'a>, is_needed: bool) -> Flow<Option<Value>> {
        let words = command.words;
        let (purity, gives) = purity::classify(command);
        if purity == Purity::Pure && is_needed {
            return self.pure(command, gives).map(Some);
        }
        if self.mode == Mode::Logic
            && is_needed
            && gives == Gives::Flag
            && matches!(command.name, "file" | "winfo")
        {
            let mut operands = self.values(&words[1..])?;
            operands.push(self.read(&Name { name: WORLD, index: None }, command.span())?);
            return Ok(Some(self.result(command.name, operands, self.symbols.flag())));
        }
        if purity <= Purity::Acts {
            self.substitute_all(words)?;
            if let ("array", Some(array)) = (command.name, words.get(2)) {
                self.runs_trace(array.literal());
            }
            if purity == Purity::Acts && self.mode == Mode::Logic {
                self.place.frame.forget(WORLD, &mut self.symbols);
            }
        } else if let Some(targets) = targets(command) {
            self.substitute_all(words)?;
            targets.iter().for_each(|word| self.forget_named(word));
        } else if !self.declaration(command)? {
            self.unmodelled(command)?;
            self.learn_from(command);
        }
        Ok(is_needed.then(|| self.symbols.unknown(self.kind(command, gives))))
    }

    fn kind(&self, command: &Command<'_>, gives: Gives) -> Kind {
        match gives {
            Gives::Anything => Shape::of_result(command).map_or(Kind::Any, Kind::Shaped),
            Gives::Padded => Kind::Padded,
            Gives::Flag => self.symbols.flag(),
            Gives::AtLeast(least) => Kind::AtLeast(least),
        }
    }

    fn pure(&mut self, command: &'a Command<'a>, gives: Gives) -> Flow<Value> {
        let values = self.values(&command.words[1..])?;
        let dialect = self.facts.dialect;
        let text = self.texts(&values).and_then(|texts| match command.name {
            "string" => strings::run(&texts, dialect),
            "format" => strings::format(&texts, dialect),
            name => lists::run(name, &texts, dialect),
        });
        if let Some(text) = text {
            return Ok(self.known(&text));
        }
        if let ("string", Some("equal" | "compare"), [_, left, right], [.., one, other]) =
            (command.name, command.literal(1), &values[..], command.words)
        {
            self.note_operands(Operator::TextEqual, [(left, one.span()), (right, other.span())]);
        }
        if let ("string", Some("equal"), [_, left, right]) =
            (command.name, command.literal(1), &values[..])
        {
            let formula = self.same_text(left, right);
            return Ok(self.truth_value(formula));
        }
        Ok(self.result(command.name, values, self.kind(command, gives)))
    }

    /// Runs `global`, `variable` or `upvar`, and says whether the command was one.
    fn declaration(&mut self, command: &'a Command<'a>) -> Flow<bool> {
        let arguments = &command.words[1..];
        let (first, step, is_alias) = match command.name {
            "global" => (0, 1, false),
            "variable" => (0, 2, false),
            "upvar" => (1 + arguments.len() % 2, 2, true),
            "namespace" if command.literal(1) == Some("upvar") => (3, 2, true),
            _ => return Ok(false),
        };
        self.substitute_all(arguments)?;
        self.place.is_traced |= self.may_hook_anything();
        for word in arguments.iter().skip(first).step_by(step) {
            match word.literal() {
                Some(name) if is_alias => self.place.frame.alias(name, &mut self.symbols),
                Some(name) => {
                    self.place.sees_platform |= matches!(
                        (command.name, name),
                        ("global", "tcl_platform") | (_, "::tcl_platform")
                    );
                    self.forget_variable(tail(name))
                }
                // Any name may now stand for another, so no write is safe from the next.
                None if is_alias => self.place.is_traced = true,
                None => self.place.frame.forget_everything(),
            }
        }
        Ok(true)
    }

    fn catch(
        &mut self,
        command: &'a Command<'a>,
        body: &'a Word<'a>,
        names: &'a [Word<'a>],
    ) -> Flow<Value> {
        self.substitute_all(command.words)?;
        let may_have_jumped = self.place.may_have_jumped;
        drop(self.perhaps(|evaluator| evaluator.body(body)));
        self.place.may_have_jumped = may_have_jumped;
        names.iter().for_each(|word| self.forget_named(word));
        self.forget_variable("errorInfo");
        self.forget_variable("errorCode");
        Ok(self.symbols.unknown(Kind::Number))
    }

    /// Runs a command that may do anything, and may run its scripts at any time and any number
    /// of times.
    pub(super) fn unmodelled(&mut self, command: &'a Command<'a>) -> Flow {
        self.substitute_all(command.words)?;
        for (_, condition) in command.conditions() {
            self.observe_unknown(condition);
        }
        self.scripts_in(command.words);
        self.lose_control();
        Ok(())
    }

    fn scripts_in(&mut self, words: &'a [Word<'a>]) {
        for (index, word) in words.iter().enumerate() {
            match &word.role {
                Role::Data => {}
                Role::List(items) => self.scripts_in(items),
                Role::Script(body) if !matches!(body.runs, Runs::Here | Runs::Never) => {
                    self.apart(body, index.checked_sub(1).map(|before| &words[before]))
                }
                Role::Script(_) => {
                    self.lose_control();
                    drop(self.perhaps(|evaluator| evaluator.body(word)));
                }
                Role::Expression(expression) => {
                    self.lose_control();
                    drop(self.perhaps(|evaluator| evaluator.expression(expression)));
                }
            }
        }
    }

    fn learn_from(&mut self, command: &'a Command<'a>) {
        if let ("package", [_, action, package, versions @ ..]) = (command.name, command.words)
            && (action.text, package.text) == ("require", "Tcl")
            && self.place.depth == 0
            && self.facts.dialect == Dialect::Either
        {
            self.facts.dialect = required_dialect(versions);
        }
    }
}

/// Whether `return` has only options that are written out, and none that sets its level.
fn leaves_procedure(options: &[Word<'_>]) -> bool {
    let is_plain = |word: &Word<'_>| matches!(word.text, "-code" | "-errorcode" | "-errorinfo");
    options.iter().step_by(2).all(is_plain)
}

/// A requirement of `8.6` shuts out Tcl 9, but one of `8.6-` does not.
fn required_dialect(versions: &[Word<'_>]) -> Dialect {
    let all = |test: fn(&str) -> bool| {
        !versions.is_empty() && versions.iter().all(|word| word.literal().is_some_and(test))
    };
    if all(|version| version.starts_with('9')) {
        Dialect::Nine
    } else if all(|version| version.starts_with('8') && !version.contains('-') && version < "8.7") {
        Dialect::Eight
    } else {
        Dialect::Either
    }
}
