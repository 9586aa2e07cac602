//! Expanding references to variables.

use super::symbols::{Key, Shape};
use super::text_functions::substitute_suffix;
use super::value::Value;
use super::variables::{Body, Definition, Origin, Slot};
use super::{Evaluator, Frame, Read, World};
use crate::languages::make::builtins::variables::is_volatile;
use crate::languages::make::syntax::{Expression, Function, Part, Reference};
use crate::text::limits;

/// The deepest that references, calls and evals nest at run time before the value is unknown.
const DEEPEST: usize = 4 * limits::NESTING;
/// The bytes that can be copied for one step of the budget.
pub(super) const BYTES_PER_STEP: usize = 32;
/// The most variables that are named as the reasons for one verdict.
const MOST_READS: usize = 8;

impl Evaluator<'_> {
    pub(super) fn expand(&mut self, expression: &Expression) -> Value {
        let mut value = Value::default();
        self.depth += 1;
        for part in &expression.parts {
            if self.is_halted() {
                break;
            }
            let (expanded, span) = match part {
                Part::Text(text, span) if text.len() <= limits::VALUE_BYTES => {
                    self.spend(text.len() / BYTES_PER_STEP);
                    value.push_text(text, self.place(*span));
                    continue;
                }
                Part::Text(_, span) => (self.symbols.fresh(Shape::Any), *span),
                _ if self.depth > DEEPEST || !self.spend(1) => {
                    value.push(&self.give_up());
                    break;
                }
                Part::Reference(reference) => (self.reference(reference), reference.span),
                Part::Call(call) => (self.function(call), call.span),
                Part::Unterminated(span) => (self.halt(), *span),
                Part::Garbled => (self.give_up(), expression.span),
            };
            if self.keeps_steps && self.is_in_own_line() && self.bindings.is_empty() {
                let value = (!self.is_halted()).then(|| expanded.clone());
                self.facts.steps.push((span, value));
            }
            self.extend(&mut value, &expanded);
        }
        self.depth -= 1;
        value
    }

    /// Appends to a value. One that grows past the limit becomes unknown.
    pub(super) fn extend(&mut self, value: &mut Value, more: &Value) {
        let is_affordable =
            self.spend(more.size() / BYTES_PER_STEP) || more.size() < BYTES_PER_STEP;
        if is_affordable && value.size() + more.size() <= limits::VALUE_BYTES {
            return value.push(more);
        }
        let is_filled = is_affordable && (value.has_words() || more.has_words());
        *value = self.symbols.fresh(if is_filled { Shape::Filled } else { Shape::Any });
    }

    fn reference(&mut self, reference: &Reference) -> Value {
        if let Some(name) = reference.name.literal() {
            return self.read_reference(name);
        }
        let name = self.expand(&reference.name);
        if let Some(name) = name.known() {
            return self.read_reference(name);
        }
        if let Some((variable, rest)) = name.head().split_once(':')
            && rest.contains('=')
        {
            let value = self.read(variable);
            return self.symbols.named(Key::pure("substitution", vec![value, name]), Shape::Any);
        }
        self.for_each_name("reference", name, |this, name| this.read_reference(name))
    }

    /// Applies `read` to each name that a computed one can be.
    pub(super) fn for_each_name(
        &mut self,
        operation: &'static str,
        name: Value,
        mut read: impl FnMut(&mut Self, &str) -> Value,
    ) -> Value {
        if let Some(name) = name.known() {
            return read(self, name);
        }
        let cases = self.symbols.cases_of(&name);
        let stamps = [0, self.variables.path.last_write, self.scope];
        let key = |name| Key { operation, operands: vec![name], stamps };
        let results = self.each_of(cases, |this, case| match case.known() {
            Some(name) => read(this, name),
            None if this.keeps_eval || (this.expects_effects && this.world != World::Defaults) => {
                this.lose_track()
            }
            None => this.symbols.named(key(case), Shape::Any),
        });
        self.symbols.one_of(Key { operation: "names", ..key(name) }.with(&results), results)
    }

    /// Reads `NAME` or `NAME:from=to`.
    fn read_reference(&mut self, text: &str) -> Value {
        let parts =
            text.split_once(':').and_then(|(name, rest)| Some((name, rest.split_once('=')?)));
        let Some((name, (from, to))) = parts else { return self.read(text) };
        let value = self.read(name);
        let mut results = Vec::new();
        for case in self.symbols.cases_of(&value) {
            self.spend(case.size() / BYTES_PER_STEP);
            results.push(match case.known().and_then(|list| substitute_suffix(from, to, list)) {
                Some(text) => Value::text(text),
                None => {
                    let key = Key::pure("suffix", vec![case, Value::text(from), Value::text(to)]);
                    self.symbols.named(key, Shape::Any)
                }
            });
        }
        self.symbols.one_of(Key::pure("substitution", vec![value, Value::text(text)]), results)
    }

    pub(super) fn binding(&self, name: &str) -> Option<&Value> {
        self.bindings.iter().rev().find(|(bound, _)| **bound == *name).map(|(_, value)| value)
    }

    pub(super) fn slot(&mut self, name: &str) -> Slot {
        let slot = self.variables.get(name);
        let is_targets_own = self.is_in_target
            && self.target_names.as_ref().is_none_or(|names| names.contains(name));
        let is_followed = self.build.is_some() && name == "MAKEFILE_LIST";
        if (is_followed || !is_volatile(name)) && !is_targets_own && !self.is_bound_late(name) {
            return slot;
        }
        self.variables.has_lost_text |= is_targets_own;
        let stamp = if self.is_bound_late(name) { slot.stamp } else { self.variables.tick() };
        Slot { definitions: [Definition::unknown(Origin::Unknown)].into(), stamp }
    }

    pub(super) fn read(&mut self, name: &str) -> Value {
        self.spend((self.bindings.len() + self.frames.len()) / BYTES_PER_STEP);
        if let Some(value) = self.binding(name) {
            return value.clone();
        }
        let count = self.unknowns.len();
        let value = self.read_global(name, None);
        // A variable inside this one's text is nearer to the cause.
        if value.known().is_none() && self.unknowns.len() == count {
            self.note_unknown(name);
        }
        value
    }

    pub(super) fn note_unknown(&mut self, what: &str) {
        if self.world.gives_verdicts() && self.unknowns.len() < MOST_READS {
            self.unknowns.push(what.into());
        }
    }

    /// Expands a variable, by a reference or by a `call` with that many arguments.
    pub(super) fn read_global(&mut self, name: &str, arguments: Option<usize>) -> Value {
        let slot = self.slot(name);
        let is_open =
            self.world == World::Steady || (self.world == World::Open && !self.keeps_unsteady);
        if is_open && slot.may_be_unknown() && !self.keeps_eval {
            // The file's own text could neither narrow the value down nor change anything.
            return self.read_unknown(name, &slot, arguments);
        }
        let is_moot = |it: &Definition| it.body == Body::Undefined && slot.may_be_unknown();
        let definitions = slot.definitions.iter().filter(|definition| !is_moot(definition));
        let values = self.each_of(definitions, |this, definition| match definition.body {
            Body::Unknown => this.read_unknown(name, &slot, arguments),
            body => this.read_body(name, body, arguments),
        });
        if let ([definition], [value]) = (&*slot.definitions, values.as_slice()) {
            self.note_read(name, definition, value);
        }
        if values.len() == 1 {
            return values.into_iter().next().unwrap_or_default();
        }
        let key = Key {
            operation: "variable",
            operands: vec![Value::text(name)],
            stamps: [slot.stamp, 0, 0],
        };
        self.symbols.one_of(key.with(&values), values)
    }

    pub(super) fn note_read(&mut self, name: &str, definition: &Definition, value: &Value) {
        let is_new =
            self.reads.len() < MOST_READS && self.reads.iter().all(|read| *read.name != *name);
        if is_new && definition.body != Body::Unknown && self.world != World::Defaults {
            let value = (definition.body != Body::Undefined).then(|| value.to_string().into());
            let Definition { origin, place, .. } = *definition;
            self.reads.push(Read { name: name.into(), value, origin, place });
        }
    }

    pub(super) fn read_body(&mut self, name: &str, body: Body, arguments: Option<usize>) -> Value {
        let Body::Written { last, .. } = body else { return Value::default() };
        if !self.chunks[last].has_references {
            return self.join_chunks(last, |this, template| this.expand(&template.expression));
        }
        if let Some(earlier) = self.frames.iter().rev().find(|frame| *frame.name == *name) {
            let is_called = |frame: &Frame| *frame.name == *name && frame.arguments.is_some();
            let is_undecided = earlier.choices < self.choices;
            if arguments.is_none() && !is_undecided && !self.frames.iter().any(is_called) {
                return self.halt();
            }
            // A recursion that rests on an unknown test would never end for us.
            if is_undecided {
                return self.lose_track();
            }
        }
        self.frames.push(Frame { name: name.into(), arguments, choices: self.choices });
        let value = self.join_chunks(last, |this, template| this.expand(&template.expression));
        self.frames.pop();
        value
    }

    /// The value of a variable that something out of sight may have set.
    pub(super) fn read_unknown(
        &mut self,
        name: &str,
        slot: &Slot,
        arguments: Option<usize>,
    ) -> Value {
        let is_sure_of_nothing = self.world.gives_verdicts();
        let may_have_effects = match self.world {
            World::Defaults => false,
            _ if self.keeps_eval && self.variables.has_lost_text => true,
            _ if arguments.is_some() => is_sure_of_nothing || self.expects_effects,
            _ => self.expects_effects && self.depth <= 1,
        };
        if may_have_effects {
            return self.lose_track();
        }
        let has_references = |definition: &Definition| match definition.body {
            Body::Written { last, .. } => self.chunks[last].has_references,
            Body::Undefined | Body::Unknown => false,
        };
        let follows_others = is_sure_of_nothing || slot.definitions.iter().any(has_references);
        // Where the rules ask, kept text is not expanded, and the files that it seeks may change.
        let is_unsteady = self.world == World::Steady && self.keeps_unsteady;
        let last_program = if is_unsteady { self.last_program } else { 0 };
        let last_write =
            if follows_others { self.variables.path.last_write.max(last_program) } else { 0 };
        let mut operands = vec![Value::text(name)];
        let mut scope = self.scope;
        if let Some(count) = arguments.filter(|_| self.frames.is_empty()) {
            // Two calls with the same arguments are the same, though their bindings are not.
            let (outer, own) = self.bindings.split_at(self.bindings.len() - count - 1);
            operands.extend(own.iter().map(|(_, value)| value.clone()));
            scope = if outer.is_empty() { 0 } else { scope };
        }
        let stamps = [slot.stamp, last_write, scope];
        self.symbols.named(Key { operation: "unknown", operands, stamps }, Shape::Any)
    }

    /// `$(value)`, `$(origin)` and `$(flavor)`, which look at a variable without expanding it.
    pub(super) fn inspect(&mut self, function: Function, name: &str) -> Value {
        const ORIGINS: [&str; 8] = [
            "undefined",
            "default",
            "environment",
            "environment override",
            "file",
            "command line",
            "override",
            "automatic",
        ];
        if let Some(value) = self.binding(name) {
            return match function {
                Function::Origin => Value::text("automatic"),
                Function::Flavor => Value::text("simple"),
                _ => value.clone(),
            };
        }
        let slot = self.slot(name);
        let stamps = [slot.stamp, 0, 0];
        let key = || Key { operation: function.name(), operands: vec![Value::text(name)], stamps };
        let mut results = Vec::new();
        for definition in slot.definitions.iter() {
            let words: &[&str] = match (function, definition.body, definition.origin) {
                (Function::Value, Body::Undefined, _) => &[""],
                (Function::Value, Body::Unknown, _) => {
                    results
                        .push(self.symbols.named(Key { operation: "text", ..key() }, Shape::Any));
                    &[]
                }
                (Function::Value, Body::Written { last, .. }, _) => {
                    results
                        .push(self.join_chunks(last, |_, template| Value::text(&*template.text)));
                    &[]
                }
                (_, Body::Undefined, _) => &["undefined"],
                (Function::Flavor, Body::Unknown, _) => &["undefined", "recursive", "simple"],
                (Function::Flavor, Body::Written { is_recursive: true, .. }, _) => &["recursive"],
                (Function::Flavor, ..) => &["simple"],
                (_, Body::Unknown, _) | (_, _, Origin::Unknown) => &ORIGINS,
                (_, _, Origin::File) => &["file"],
                (_, _, Origin::Default) => &["default"],
                (_, _, Origin::Environment) => &["environment"],
                (_, _, Origin::CommandLine) => &["command line"],
                (_, _, Origin::Override) => &["override"],
            };
            results.extend(words.iter().copied().map(Value::text));
        }
        self.symbols.one_of(key(), results)
    }
}
