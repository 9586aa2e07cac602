//! Reading and writing variables, and the commands that do so.

use num_bigint::BigInt;

use super::conditions::Read;
use super::value::{Kind, Slot, Value};
use super::{Evaluator, Flow, Mode, fail, lists};
use crate::languages::tcl::builtins::number::{Number, Reading};
use crate::languages::tcl::builtins::platform;
use crate::languages::tcl::syntax::{Command, Part, Variable, Word, split_element, tail};
use crate::logic::Formula;
use crate::text::source::Span;

pub(super) struct Name<'a> {
    pub name: &'a str,
    pub index: Option<Value>,
}

impl<'a> Evaluator<'a> {
    /// The variable that a word names, if it is known which.
    pub(super) fn name(&mut self, word: &'a Word<'a>) -> Flow<Option<Name<'a>>> {
        let is_plain =
            |text: &str| text.bytes().all(|byte| byte.is_ascii() && byte != b'\\' && byte != b'%');
        if let Some(text) = word.literal() {
            let (name, index) = split_element(text);
            let index = index.map(|index| self.known(index));
            return Ok(is_plain(text).then_some(Name { name, index }));
        }
        let [Part::Text(first), middle @ .., Part::Text(last)] = word.parts else {
            return self.substitute(word.parts).map(|()| None);
        };
        let mut index = middle.iter().map(|part| self.part(part)).collect::<Flow<Vec<_>>>()?;
        let (Some((name, start)), Some(end)) = (first.split_once('('), last.strip_suffix(')'))
        else {
            return Ok(None);
        };
        index.insert(0, self.known(start));
        index.push(self.known(end));
        let index = Some(self.joined(index));
        Ok((is_plain(first) && is_plain(last) && !word.expands).then_some(Name { name, index }))
    }

    fn canonical(&self, name: &'a str) -> &'a str {
        if self.place.is_global && name.starts_with("::") {
            name.trim_start_matches(':')
        } else {
            name
        }
    }

    /// Runs the trace that a variable may have, and says whether it may have one.
    /// `None` is a variable whose name is computed.
    pub(super) fn runs_trace(&mut self, name: Option<&str>) -> bool {
        let hooked = &self.tree.reach.hooked;
        let is_traced = self.place.is_traced
            || !hooked.is_empty() && name.is_none_or(|name| hooked.contains(tail(name)))
            || self.may_hook_anything() && name.is_none_or(|name| name.contains("::"));
        if is_traced {
            self.place.frame.forget_everything();
        }
        is_traced
    }

    /// An element of `tcl_platform` that the chosen platform settles, or `-D` does in its place.
    fn platform_element(&self, name: &Name<'a>) -> Option<&'a str> {
        let (platform, index) = (self.platform?, name.index.as_ref()?.text()?);
        if !(name.name == "::tcl_platform"
            || name.name == "tcl_platform" && self.place.sees_platform)
        {
            return None;
        }
        let is_it = |defined: &str| split_element(tail(defined)) == ("tcl_platform", Some(index));
        let defined = self.settings.defines.iter().rfind(|(defined, _)| is_it(defined));
        let usual = || platform::elements(platform).into_iter().find(|&(key, _)| key == index);
        defined.map(|(_, text)| text.as_str()).or_else(|| Some(usual()?.1))
    }

    fn slot(&mut self, name: &Name<'a>) -> (Slot, Option<Span>) {
        if let Some(text) = self.platform_element(name) {
            return (Slot::Set(self.known(text)), None);
        }
        self.runs_trace(Some(name.name));
        let (slot, origin) = self.place.frame.get(self.canonical(name.name), &mut self.symbols);
        match (&name.index, slot) {
            (None, slot) | (_, slot @ Slot::Unset) => (slot, origin),
            (Some(index), Slot::Maybe(array) | Slot::Set(Value::Unknown(array))) => {
                let is_affordable =
                    index.text().is_none_or(|text| text.len() < 64 || self.spend(text.len() / 8));
                let index = if is_affordable { index.clone() } else { self.unknown() };
                (self.symbols.element(array, &index), None)
            }
            (Some(_), Slot::Set(_)) => (Slot::Maybe(self.symbols.fresh(Kind::Any)), None),
        }
    }

    pub(super) fn read(&mut self, name: &Name<'a>, span: Span) -> Flow<Value> {
        match self.slot(name) {
            (Slot::Unset, _) => fail(span, format!("`{}` is not set", span.of(self.text))),
            (Slot::Maybe(symbol), _) => Ok(Value::Unknown(symbol)),
            (Slot::Set(value), origin) => {
                let is_telling = value.text().is_some()
                    || matches!(self.symbols.kind_of(&value), Kind::OneOf(_));
                if let Some(reads) = self.reads.as_mut().filter(|_| is_telling) {
                    reads.push((span.of(self.text), Read::Holds(value.clone()), origin));
                }
                Ok(value)
            }
        }
    }

    /// Reads a variable whose value is not needed.
    pub(super) fn touch(&mut self, variable: &'a Variable<'a>) -> Flow {
        self.substitute(variable.index.unwrap_or_default())?;
        self.runs_trace(Some(variable.name));
        Ok(())
    }

    pub(super) fn write(&mut self, target: Name<'a>, slot: Slot, origin: Option<Span>) {
        let name = self.canonical(target.name);
        self.note_write(name, &slot, origin);
        let slot = match slot {
            Slot::Unset
                if self.mode == Mode::Logic
                    || self.place.may_be_namespace
                    || name.contains("::") && !name.starts_with("::") =>
            {
                Slot::Maybe(self.symbols.fresh(Kind::Any))
            }
            Slot::Set(value) => self.stored(value),
            slot => slot,
        };
        let slot = match target.index {
            None => slot,
            Some(Value::Text(index)) if index.len() < 256 => {
                let before = match self.place.frame.get(name, &mut self.symbols).0 {
                    Slot::Maybe(array) | Slot::Set(Value::Unknown(array)) => array,
                    Slot::Unset => self.symbols.fresh(Kind::EmptyArray),
                    Slot::Set(_) => self.symbols.fresh(Kind::Any),
                };
                Slot::Maybe(self.symbols.fresh(Kind::Array { before, index, element: slot }))
            }
            Some(_) => Slot::Maybe(self.symbols.fresh(Kind::Any)),
        };
        self.place.frame.set(name, slot, origin);
        self.runs_trace(Some(name));
    }

    fn stored(&mut self, value: Value) -> Slot {
        // A formula that is stored may become part of the next, and so grow without end.
        let is_small = |formula: &Formula| match formula {
            Formula::Not(inner) => matches!(**inner, Formula::Atom(..)),
            other => matches!(other, Formula::Atom(..)),
        };
        match (&value, self.symbols.kind_of(&value)) {
            (Value::Text(_), _) if self.mode == Mode::Logic => {
                Slot::Maybe(self.symbols.fresh(Kind::Any))
            }
            (_, Kind::Truth(formula)) if !is_small(formula) => {
                Slot::Set(self.symbols.unknown(self.symbols.flag()))
            }
            (Value::Unknown(symbol), _) if self.mode == Mode::Logic => Slot::Maybe(*symbol),
            _ => Slot::Set(value),
        }
    }

    pub(super) fn assign(&mut self, name: Option<Name<'a>>, value: Value, origin: Span) {
        match name {
            Some(name) => self.write(name, Slot::Set(value), Some(origin)),
            None => self.place.frame.forget_everything(),
        }
    }

    /// Forgets the variable that a word names. Its substitutions have been made.
    pub(super) fn forget_named(&mut self, word: &'a Word<'a>) {
        let text = word.inner();
        let name =
            text.split_once('(').filter(|_| text.ends_with(')')).map_or(text, |(array, _)| array);
        self.forget_variable(name);
    }

    pub(super) fn forget_variable(&mut self, name: &'a str) {
        if name.bytes().any(|byte| !byte.is_ascii() || b"$[\\%".contains(&byte)) {
            return self.place.frame.forget_everything();
        }
        let slot = Slot::Maybe(self.symbols.fresh(Kind::Any));
        self.write(Name { name, index: None }, slot, None);
    }

    pub(super) fn set(&mut self, command: &'a Command<'a>) -> Flow<Value> {
        let name = self.name(&command.words[1])?;
        match (command.words.get(2), name) {
            (Some(word), name) => {
                let value = self.word(word)?;
                let is_traced = name.as_ref().is_none_or(|name| self.runs_trace(Some(name.name)));
                self.assign(name, value.clone(), command.span());
                Ok(if is_traced { self.unknown() } else { value })
            }
            (None, Some(name)) => self.read(&name, command.words[1].span()),
            (None, None) => {
                self.runs_trace(None);
                Ok(self.unknown())
            }
        }
    }

    /// `incr`, `append` and `lappend`, which also create their variable.
    pub(super) fn update(&mut self, command: &'a Command<'a>) -> Flow<Value> {
        let name = self.name(&command.words[1])?;
        let mut values = self.values(&command.words[2..])?;
        let old = match name.as_ref().map(|name| self.slot(name).0) {
            Some(Slot::Unset) => self.known(if command.name == "incr" { "0" } else { "" }),
            Some(Slot::Set(value)) => value,
            _ => self.unknown(),
        };
        values.insert(0, old);
        let value = match (command.name, self.texts(&values)) {
            ("incr", texts) => match texts.and_then(|texts| self.incremented(&texts)) {
                Some(sum) => self.known(&sum.to_string()),
                None => self.symbols.unknown(Kind::Number),
            },
            ("append", Some(texts)) => self.known(&texts.concat()),
            ("lappend", Some(texts)) => self.appended(&texts),
            _ => self.unknown(),
        };
        let is_traced = name.as_ref().is_none_or(|name| self.runs_trace(Some(name.name)));
        self.assign(name, value.clone(), command.span());
        Ok(if is_traced { self.unknown() } else { value })
    }

    fn appended(&mut self, texts: &[&str]) -> Value {
        let is_tidy = self.tidy_lists.remove(texts[0]);
        let Some(list) = lists::append(texts, is_tidy) else { return self.unknown() };
        let value = self.known(&list);
        if let Value::Text(text) = &value {
            self.tidy_lists.insert(text.clone());
        }
        value
    }

    fn incremented(&self, texts: &[&str]) -> Option<BigInt> {
        let integer = |text: &str| match self.facts.dialect.read(text) {
            Reading::Number(Number::Integer(value)) => Some(value),
            _ => None,
        };
        match texts {
            [old] => Some(integer(old)? + 1),
            [old, step] => Some(integer(old)? + integer(step)?),
            _ => None,
        }
    }

    /// The texts of values that are all known, if the budget allows reading them.
    pub(super) fn texts<'v>(&mut self, values: &'v [Value]) -> Option<Vec<&'v str>> {
        let texts: Vec<_> = values.iter().map(Value::text).collect::<Option<_>>()?;
        self.spend(texts.iter().map(|text| text.len()).sum::<usize>() / 4).then_some(texts)
    }

    pub(super) fn unset(&mut self, words: &'a [Word<'a>]) -> Flow {
        let skip = |words: &'a [Word<'a>], option| match words {
            [first, rest @ ..] if first.literal() == Some(option) => rest,
            _ => words,
        };
        let words = skip(skip(words, "-nocomplain"), "--");
        for name in words.iter().map(|word| self.name(word)).collect::<Flow<Vec<_>>>()? {
            match name {
                Some(name) => self.write(name, Slot::Unset, None),
                None => self.place.frame.forget_everything(),
            }
        }
        Ok(())
    }

    pub(super) fn lassign(&mut self, command: &'a Command<'a>) -> Flow {
        let list = self.word(&command.words[1])?;
        let names =
            command.words[2..].iter().map(|word| self.name(word)).collect::<Flow<Vec<_>>>()?;
        let items = self.items(&list);
        for (index, name) in names.into_iter().enumerate() {
            let value = match &items {
                Some(items) => items.get(index).cloned().unwrap_or_else(|| self.known("")),
                None => self.unknown(),
            };
            self.assign(name, value, command.span());
        }
        Ok(())
    }

    /// The items of a value that is known to be a list.
    pub(super) fn items(&mut self, list: &Value) -> Option<Vec<Value>> {
        let text = list.text().filter(|text| self.spend(text.len() / 2))?;
        Some(lists::split(text)?.iter().map(|item| Value::Text(item.as_ref().into())).collect())
    }

    pub(super) fn exists(&mut self, word: &'a Word<'a>) -> Flow<Value> {
        let Some(name) = self.name(word)? else {
            self.runs_trace(None);
            return Ok(self.symbols.unknown(self.symbols.flag()));
        };
        let (slot, origin) = self.slot(&name);
        let exists = match slot {
            Slot::Maybe(symbol) => {
                return Ok(self.result(
                    "exists",
                    vec![Value::Unknown(symbol)],
                    self.symbols.flag(),
                ));
            }
            Slot::Unset => false,
            Slot::Set(_) => true,
        };
        if let Some(reads) = &mut self.reads {
            let read = if exists { Read::IsSet } else { Read::IsUnset(word.inner_span()) };
            reads.push((word.text, read, origin));
        }
        Ok(self.known(if exists { "1" } else { "0" }))
    }
}
