//! Substitution: from a word to its value.

use super::value::{Kind, Value};
use super::variables::Name;
use super::{Evaluator, Flow, Purity, purity};
use crate::languages::tcl::syntax::{Block, Command, Part, Quoting, Variable, Word, escape};
use crate::logic::Symbol;
use crate::text::limits;
use crate::text::source::Span;

impl<'a> Evaluator<'a> {
    pub(super) fn word(&mut self, word: &'a Word<'a>) -> Flow<Value> {
        if word.is_broken {
            self.substitute(word.parts)?;
            return Ok(self.unknown());
        }
        match word.quoting {
            Quoting::Braced => Ok(self.written(word.inner(), escape::unbrace)),
            _ if word.parts.is_empty() => Ok(self.written(word.inner(), escape::unescape)),
            _ => self.sourced(None, |evaluator| evaluator.concatenation(word.parts)),
        }
    }

    pub(super) fn values(&mut self, words: &'a [Word<'a>]) -> Flow<Vec<Value>> {
        words.iter().map(|word| self.word(word)).collect()
    }

    /// Makes the substitutions of words whose values are not needed.
    pub(super) fn substitute_all(&mut self, words: &'a [Word<'a>]) -> Flow {
        words.iter().try_for_each(|word| self.substitute(word.parts))
    }

    pub(super) fn substitute(&mut self, parts: &'a [Part<'a>]) -> Flow {
        for part in parts {
            match part {
                Part::Text(_) => {}
                Part::Variable(variable) => self.touch(variable)?,
                Part::Command(block) => self.block(block)?,
            }
        }
        Ok(())
    }

    fn written(
        &mut self,
        text: &'a str,
        decode: fn(&str) -> Option<std::borrow::Cow<'_, str>>,
    ) -> Value {
        if self.place.in_binding && text.contains('%') || text.len() > limits::VALUE_BYTES {
            return self.unknown();
        }
        match decode(text) {
            Some(value) => self.known(&value),
            None if text.contains('\\') => self.unknown(),
            None => Value::Unknown(self.symbols.result(text, [], Kind::Any)),
        }
    }

    pub(super) fn concatenation(&mut self, parts: &'a [Part<'a>]) -> Flow<Value> {
        if let [part] = parts {
            return self.part(part);
        }
        let values = parts.iter().map(|part| self.part(part)).collect::<Flow<_>>()?;
        Ok(self.joined(values))
    }

    pub(super) fn joined(&mut self, mut values: Vec<Value>) -> Value {
        values.retain(|value| value.text() != Some(""));
        if values.len() == 1 {
            return values.remove(0);
        }
        let length = values.iter().map(|value| value.text().map(str::len)).sum::<Option<usize>>();
        match length {
            Some(length) if length <= limits::VALUE_BYTES && self.spend(length / 8) => {
                Value::Text(values.iter().filter_map(Value::text).collect::<String>().into())
            }
            Some(_) => self.unknown(),
            None => self.result("cat", values, Kind::Any),
        }
    }

    /// The result of an operation on values that are not all known.
    pub(super) fn result(&mut self, operation: &'a str, operands: Vec<Value>, kind: Kind) -> Value {
        Value::Unknown(self.result_symbol(operation, operands, kind))
    }

    pub(super) fn result_symbol(
        &mut self,
        operation: &'a str,
        operands: Vec<Value>,
        kind: Kind,
    ) -> Symbol {
        // Finding an earlier result means reading every operand.
        let length: usize = operands.iter().filter_map(Value::text).map(str::len).sum();
        match !self.sets_precision && (length < 64 || self.spend(length / 8)) {
            true => self.symbols.result(operation, operands, kind),
            false => self.symbols.fresh(kind),
        }
    }

    pub(super) fn part(&mut self, part: &'a Part<'a>) -> Flow<Value> {
        match part {
            Part::Text(text) => Ok(self.written(text, escape::unescape)),
            Part::Variable(variable) => self.sourced(Some(variable.span), |evaluator| {
                let name = evaluator.variable_name(variable)?;
                evaluator.read(&name, variable.span)
            }),
            Part::Command(block) => {
                let is_own_source =
                    |last: &Command<'_>| last.name != "expr" && purity(last) != Purity::Pure;
                let is_source =
                    self.facts.story.is_some() && block.commands.last().is_some_and(is_own_source);
                let own = is_source.then(|| Span::new(block.span.start - 1, block.span.end + 1));
                self.sourced(own, |evaluator| evaluator.block_value(block))
            }
        }
    }

    pub(super) fn variable_name(&mut self, variable: &'a Variable<'a>) -> Flow<Name<'a>> {
        let index = match &variable.index {
            // In `${name(index)}` a backslash is only itself.
            Some(_)
                if variable.span.of(self.text).starts_with("${")
                    && variable.span.of(self.text).contains('\\') =>
            {
                Some(self.unknown())
            }
            Some(parts) => Some(self.concatenation(parts)?),
            None => None,
        };
        Ok(Name { name: variable.name, index })
    }

    fn block_value(&mut self, block: &'a Block<'a>) -> Flow<Value> {
        let Some((last, earlier)) = block.commands.split_last() else { return Ok(self.known("")) };
        for command in earlier {
            self.command(command, false)?;
        }
        Ok(self.command(last, true)?.unwrap_or_else(|| self.unknown()))
    }
}
