//! Calling functions, and those that bind variables or read text as a makefile.

use std::cmp::Ordering;
use std::rc::Rc;

use super::symbols::{Key, Shape};
use super::value::Value;
use super::{Evaluator, World};
use crate::languages::make::syntax::{Call, Expression, Function, is_space, trim, words};

impl Evaluator<'_> {
    pub(super) fn function(&mut self, call: &Call) -> Value {
        if !call.function.is_new_in_4_4() {
            return self.known_function(call);
        }
        let versions: &[bool] = match self.is_modern() {
            Some(true) => &[true],
            Some(false) => &[false],
            None => &[true, false],
        };
        let results = self.each_of(versions, |this, is_modern| match is_modern {
            true => this.known_function(call),
            // Before 4.4 the call is a reference to a variable with a very odd name.
            false => {
                this.expand_all(&call.arguments);
                // Such a reference may end at a bracket that the call would have paired.
                let mut texts = call.arguments.iter().flat_map(Expression::texts);
                match texts.any(|text| text.contains(['(', ')', '{', '}'])) {
                    true => this.lose_track(),
                    false => Value::default(),
                }
            }
        });
        self.any_of(results)
    }

    fn known_function(&mut self, call: &Call) -> Value {
        let arguments = call.arguments.as_slice();
        match call.function {
            Function::If | Function::Or | Function::And => self.conditional_call(call),
            function if arguments.len() < function.least_arguments() => self.halt(),
            Function::Foreach => self.foreach(call),
            Function::Let => self.let_call(arguments),
            Function::Intcmp => self.intcmp(arguments),
            function => {
                let values = self.expand_all(arguments);
                if self.is_halted() { Value::default() } else { self.apply(function, values, call) }
            }
        }
    }

    fn expand_all(&mut self, arguments: &[Expression]) -> Vec<Value> {
        arguments.iter().map(|argument| self.expand(argument)).collect()
    }

    /// One of several values, where nothing says which.
    fn any_of(&mut self, candidates: Vec<Value>) -> Value {
        let stamps = [self.variables.tick(); 3];
        self.symbols.one_of(Key { operation: "any", operands: Vec::new(), stamps }, candidates)
    }

    fn apply(&mut self, function: Function, mut values: Vec<Value>, call: &Call) -> Value {
        match function {
            Function::Info | Function::Warning => Value::default(),
            Function::Error => self.halt(),
            Function::Guile => self.lose_track(),
            Function::Shell | Function::File => self.run_program(function, values),
            Function::Wildcard | Function::Realpath => self.seek_files(function, values),
            Function::Abspath => self
                .known_paths(function, &values[0])
                .unwrap_or_else(|| self.text_function(function, values)),
            Function::Eval => self.eval(&values[0], call),
            Function::Call => self.call(values, call),
            Function::Value | Function::Origin | Function::Flavor => {
                let name = values.swap_remove(0);
                self.for_each_name(function.name(), name, |this, name| this.inspect(function, name))
            }
            _ => self.text_function(function, values),
        }
    }

    fn eval(&mut self, text: &Value, call: &Call) -> Value {
        let cases = self.symbols.cases_of(text);
        self.each_of(cases, |this, case| {
            let text = case.known().filter(|text| this.spend(text.len() / 4 + 1));
            if text.and_then(|text| this.run_text(text, call.span)).is_none() {
                this.lose_track();
                // A `$` that is left in the text may be kept, and assign when it is expanded.
                if case.known_parts().contains('$') && this.world.gives_verdicts() {
                    (this.keeps_eval, this.variables.has_lost_text) = (true, true);
                }
            }
            Value::default()
        });
        Value::default()
    }

    fn call(&mut self, values: Vec<Value>, call: &Call) -> Value {
        let Some(name) = values[0].known().map(trim) else {
            return match self.world {
                World::Defaults => self.symbols.fresh(Shape::Any),
                _ => self.lose_track(),
            };
        };
        if let Some(function) = Function::named(name) {
            let given = values.len() - 1;
            let is_lazy = function.is_conditional()
                || function.is_new_in_4_4()
                || function == Function::Foreach;
            let fits =
                (function.least_arguments().max(1)..=function.most_arguments()).contains(&given);
            return match !is_lazy && fits && function != Function::Call {
                true => self.apply(function, values[1..].to_vec(), call),
                false => self.lose_track(),
            };
        }
        let is_plain = !name.contains(|it| is_space(it) || ":$()".contains(it));
        if name.is_empty() || !is_plain || self.binding(name).is_some() {
            return if name.is_empty() { Value::default() } else { self.lose_track() };
        }
        // The arguments of the calls around this one are hidden by empty ones.
        let outer = self.frames.iter().filter_map(|frame| frame.arguments).max().unwrap_or(0);
        let count = outer.max(values.len() - 1);
        let padding = std::iter::repeat_with(Value::default);
        let written = values[0].known_parts().trim_end_matches(is_space);
        let bound =
            std::iter::once(Value::text(written)).chain(values[1..].iter().cloned()).chain(padding);
        let bindings = (0..=count).map(|number| Rc::from(number.to_string())).zip(bound);
        self.with_bindings(bindings, |this| this.read_global(name, Some(count)))
    }

    fn with_bindings(
        &mut self,
        bindings: impl IntoIterator<Item = (Rc<str>, Value)>,
        run: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        let (count, scope) = (self.bindings.len(), self.scope);
        self.bindings.extend(bindings);
        self.scope = self.variables.tick();
        let value =
            if self.spend(self.bindings.len() - count) { run(self) } else { self.give_up() };
        self.bindings.truncate(count);
        self.scope = scope;
        value
    }

    fn foreach(&mut self, call: &Call) -> Value {
        let [name, list, body] = call.arguments.as_slice() else { return self.give_up() };
        let (name, list) = (self.expand(name), self.expand(list));
        let Some(name) = name.known().and_then(|name| words(name).next()).map(Rc::<str>::from)
        else {
            return self.give_up();
        };
        let place = self.place(call.span);
        let cases = self.symbols.cases_of(&list);
        let results = self.each_of(cases, |this, case| {
            let Some(list) = case.known() else { return this.foreach_unknown(&name, &case, call) };
            let mut result = Value::default();
            for (index, word) in words(list).enumerate() {
                let item = this
                    .with_bindings([(Rc::clone(&name), Value::text(word))], |it| it.expand(body));
                result.push_text(if index == 0 { "" } else { " " }, place);
                this.extend(&mut result, &item);
                if this.is_halted() {
                    break;
                }
                if !this.spend(1) {
                    return this.give_up();
                }
            }
            result
        });
        self.any_of(results)
    }

    /// One round stands for the first, and if that assigns anything, another for all the later.
    fn foreach_unknown(&mut self, name: &Rc<str>, list: &Value, call: &Call) -> Value {
        let round = |this: &mut Self| {
            let mut items = this.each_of([true, false], |this, is_run| {
                let item = this.symbols.fresh(Shape::Filled);
                let body = |this: &mut Self| this.expand(&call.arguments[2]);
                if is_run { this.with_bindings([(Rc::clone(name), item)], body) } else { item }
            });
            items.swap_remove(0)
        };
        if self.is_halted() {
            return Value::default();
        }
        let before = self.variables.path.last_write;
        let item = round(self);
        if self.variables.path.last_write != before {
            self.variables.forget_all();
            round(self);
            return self.lose_track();
        }
        let is_filled = self.symbols.is_filled(list) && self.symbols.is_filled(&item);
        let result = self.symbols.fresh(if is_filled { Shape::Filled } else { Shape::Any });
        if !self.symbols.is_often_empty(&item) || call.arguments[1].picks_one_word() {
            return result;
        }
        // Two empty rounds leave the space that stands between them.
        let blank = Value::written(" ", self.place(call.span));
        self.any_of(vec![result, blank])
    }

    fn let_call(&mut self, arguments: &[Expression]) -> Value {
        let (names, list) = (self.expand(&arguments[0]), self.expand(&arguments[1]));
        let Some(names) = names.known() else { return self.give_up() };
        let count = words(names).count();
        let mut rest = list.known();
        let mut bindings = Vec::new();
        for (index, name) in words(names).enumerate() {
            let value = match rest.map(|rest| rest.trim_start_matches(is_space)) {
                None => self.symbols.fresh(Shape::Any),
                Some(text) if index + 1 == count => Value::text(text),
                Some(text) => {
                    let (word, after) = text.split_at(text.find(is_space).unwrap_or(text.len()));
                    rest = Some(after);
                    Value::text(word)
                }
            };
            bindings.push((Rc::from(name), value));
        }
        self.with_bindings(bindings, |this| this.expand(&arguments[2]))
    }

    fn intcmp(&mut self, arguments: &[Expression]) -> Value {
        let sides = self.expand_all(&arguments[..2]);
        let number = |side: &Value| trim(side.known()?).parse::<i128>().ok();
        let numbers = number(&sides[0]).zip(number(&sides[1]));
        let orderings = match numbers {
            Some((left, right)) => vec![left.cmp(&right)],
            None => vec![Ordering::Less, Ordering::Equal, Ordering::Greater],
        };
        self.hazards += usize::from(numbers.is_none());
        let results = self.each_of(orderings, |this, ordering| {
            let chosen = match (ordering, numbers) {
                (Ordering::Equal, Some((left, _))) if arguments.len() == 2 => {
                    return Value::text(left.to_string());
                }
                (Ordering::Equal, None) if arguments.len() == 2 => {
                    return this.symbols.fresh(Shape::Filled);
                }
                (Ordering::Less, _) => arguments.get(2),
                (Ordering::Equal, _) => arguments.get(3),
                (Ordering::Greater, _) => arguments.get(4).or(arguments.get(3)),
            };
            chosen.map(|argument| this.expand(argument)).unwrap_or_default()
        });
        self.any_of(results)
    }
}
