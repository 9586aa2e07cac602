//! The functions that ask programs and the file system, which are never run.

use super::symbols::{Key, Shape};
use super::value::Value;
use super::{Evaluator, World};
use crate::languages::make::syntax::{Function, words};

impl Evaluator<'_> {
    pub(super) fn run_program(&mut self, function: Function, arguments: Vec<Value>) -> Value {
        if self.programs_assign && self.world.gives_verdicts() {
            self.variables.forget_all();
        }
        if let Some(output) =
            self.known_output(&arguments[0]).filter(|_| function == Function::Shell)
        {
            return output;
        }
        self.note_call(function, &arguments[0]);
        let is_steady = self.world == World::Steady
            && function == Function::Shell
            && arguments[0].known().is_some_and(describes_machine);
        if is_steady {
            return self.symbols.named(Key::pure("shell", arguments), Shape::Any);
        }
        self.last_program = self.variables.tick();
        self.symbols.fresh(Shape::Any)
    }

    fn note_call(&mut self, function: Function, argument: &Value) {
        if self.world.gives_verdicts() {
            self.note_unknown(&format!("$({} {argument})", function.name()));
        }
    }

    pub(super) fn seek_files(&mut self, function: Function, arguments: Vec<Value>) -> Value {
        if let Some(paths) = self.known_paths(function, &arguments[0]) {
            return paths;
        }
        self.note_call(function, &arguments[0]);
        if self.world != World::Steady {
            return self.symbols.fresh(Shape::Sought);
        }
        let names = arguments[0].known().filter(|_| function == Function::Wildcard);
        let shape = match names.filter(|names| words(names).all(is_plain_path)) {
            Some(names) => Shape::Among(names.into()),
            None => Shape::Sought,
        };
        let stamps = [self.variables.path.last_write, self.last_program, 0];
        self.symbols.named(Key { operation: function.name(), operands: arguments, stamps }, shape)
    }
}

/// Whether a command prints the same each time that it runs on one machine.
fn describes_machine(command: &str) -> bool {
    let mut words = words(command);
    matches!(words.next(), Some("uname" | "arch" | "id" | "whoami" | "hostname" | "getconf"))
        && words.all(is_plain_path)
}

/// Whether a path has no pattern in it, and nothing that `$(wildcard)` might respell.
fn is_plain_path(path: &str) -> bool {
    path.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"._-/".contains(&byte))
        && !path.ends_with('/')
        && !path.contains("//")
}
