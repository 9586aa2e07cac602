//! Text functions over arguments that are not fully known.

use super::Evaluator;
use super::expand::BYTES_PER_STEP;
use super::symbols::{Key, Shape};
use super::text_functions::{Failure, apply, filter};
use super::value::Value;
use crate::languages::make::syntax::{Function, is_space, words};

impl Evaluator<'_> {
    pub(super) fn text_function(&mut self, function: Function, arguments: Vec<Value>) -> Value {
        if arguments.iter().all(|argument| argument.known().is_some()) {
            return self.text_function_case(function, arguments);
        }
        let cases = self.symbols.cases(&arguments);
        let results = self.each_of(cases, |this, case| this.text_function_case(function, case));
        self.symbols.one_of(
            Key::pure("cases", vec![Value::text(function.name())]).with(&arguments),
            results,
        )
    }

    fn text_function_case(&mut self, function: Function, arguments: Vec<Value>) -> Value {
        let size: usize = arguments.iter().map(Value::size).sum();
        if !self.spend(1 + size * 4 / BYTES_PER_STEP + wildcard_work(function, &arguments)) {
            return self.give_up();
        }
        let known: Option<Vec<&str>> = arguments.iter().map(Value::known).collect();
        match known.map(|known| apply(function, &known)) {
            Some(Ok(text)) => Value::text(text),
            Some(Err(Failure::Fatal)) => self.halt(),
            Some(Err(Failure::Unknown)) | None => self.partly_known(function, arguments),
        }
    }

    fn partly_known(&mut self, function: Function, arguments: Vec<Value>) -> Value {
        let (first, last) = (&arguments[0], &arguments[arguments.len() - 1]);
        let has_no_words =
            |value: &Value| value.known().is_some_and(|text| words(text).next().is_none());
        let filled_if = |is_filled| if is_filled { Shape::Filled } else { Shape::Any };
        let shape = match function {
            Function::Addprefix | Function::Addsuffix | Function::Filter | Function::FilterOut
                if has_no_words(last) =>
            {
                return Value::default();
            }
            Function::Filter if has_no_words(first) => return Value::default(),
            Function::Findstring => match (first.known(), last.known()) {
                (Some(""), _) | (_, Some("")) => return Value::default(),
                (Some(sought), _) if last.segments().any(|text| text.contains(sought)) => {
                    return Value::text(sought);
                }
                (Some(sought), _) => Shape::OneOf([Value::text(sought), Value::default()].into()),
                (None, _) => Shape::Sought,
            },
            Function::Filter | Function::FilterOut => filter_shape(function, first, last),
            Function::Firstword => {
                match first.head().trim_start_matches(is_space).split_once(is_space) {
                    Some((word, _)) => return Value::text(word),
                    None => filled_if(self.symbols.is_filled(last)),
                }
            }
            Function::Lastword => {
                match first.tail().trim_end_matches(is_space).rsplit_once(is_space) {
                    Some((_, word)) => return Value::text(word),
                    None => filled_if(self.symbols.is_filled(last)),
                }
            }
            Function::Words => Shape::Filled,
            Function::Strip
            | Function::Sort
            | Function::Dir
            | Function::Addprefix
            | Function::Addsuffix => filled_if(self.symbols.is_filled(last)),
            Function::Word | Function::Wordlist => {
                let numbers = &arguments[..arguments.len() - 1];
                self.hazards += usize::from(numbers.iter().any(|number| number.known().is_none()));
                Shape::Any
            }
            _ => Shape::Any,
        };
        let search = [(first, last), (last, first)].into_iter().find_map(|(text, sought)| {
            let text = text.as_symbol().filter(|_| function == Function::Filter)?;
            Some((text, sought.known()?.to_owned()))
        });
        let result = self.symbols.symbol(Key::pure(function.name(), arguments), shape);
        if let Some((text, sought)) = search {
            self.symbols.note_search(result, text, &sought);
        }
        Value::hole(result)
    }
}

fn filter_shape(function: Function, patterns: &Value, list: &Value) -> Shape {
    let keeps_matches = function == Function::Filter;
    let known_patterns = patterns.whole_words().collect::<Vec<_>>().join(" ");
    let are_patterns_enough = keeps_matches || patterns.known().is_some();
    if are_patterns_enough && !filter(&known_patterns, list.whole_words(), keeps_matches).is_empty()
    {
        return Shape::Filled;
    }
    match (patterns.known(), list.known()) {
        (_, Some(list)) => Shape::Among(list.into()),
        (Some(patterns), _) if keeps_matches && !patterns.contains(['%', '\\']) => {
            Shape::Among(patterns.into())
        }
        _ => Shape::Sought,
    }
}

/// The steps that it takes to try each pattern with a `%` on each word.
fn wildcard_work(function: Function, arguments: &[Value]) -> usize {
    match (function, arguments) {
        (Function::Filter | Function::FilterOut, [patterns, list]) => {
            patterns.known_parts().matches('%').count() * list.size() / BYTES_PER_STEP
        }
        _ => 0,
    }
}
