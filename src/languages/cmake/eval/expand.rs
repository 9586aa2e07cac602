//! Arguments to words: escapes, `${}`, a macro's parameters, and list splitting.

use std::borrow::Cow;
use std::rc::Rc;

use smallvec::{SmallVec, smallvec};

use super::facts::Read;
use super::store::Scope;
use super::value::{MOST_TEXTS, Origin, Possibilities, Value};
use super::{Evaluator, captures};
use crate::languages::cmake::builtins::outputs::Slot;
use crate::languages::cmake::builtins::policy::Policy;
use crate::languages::cmake::builtins::text::split_arguments;
use crate::languages::cmake::builtins::variables::{
    changes_by_itself, holds_path, is_call_argument,
};
use crate::languages::cmake::syntax::{Argument, Command, Quoting, has_placeholder, is_name_byte};
use crate::text::limits;
use crate::text::source::Span;

/// Not an error of CMake's: it makes the argument unknown.
const TOO_DEEP: &str = "references nest too deeply";

pub(super) enum Expansion<'a> {
    Text(Cow<'a, str>),
    /// Several texts are possible. If it may be unset, that stands for the empty text.
    Open(Value),
    /// CMake stops with this error.
    Invalid(&'static str),
}

#[derive(Clone)]
pub(super) enum Word<'a> {
    Known(Cow<'a, str>),
    /// One argument whose text is open.
    One(Value),
    /// An open list, each item of which is an argument.
    Many(Value),
}

impl Word<'_> {
    pub fn text(&self) -> Option<&str> {
        match self {
            Self::Known(text) => Some(text),
            Self::One(_) | Self::Many(_) => None,
        }
    }

    /// Whether it is seen to bring a keyword that says where a command writes.
    pub fn may_hold_keyword(&self) -> bool {
        let has_keyword = |text: &str| {
            text.bytes().any(|byte| byte == b'E')
                && ["CACHE", "PARENT_SCOPE", "_VARIABLE"]
                    .iter()
                    .any(|keyword| text.contains(keyword))
        };
        match self {
            Self::Known(text) => has_keyword(text),
            Self::One(value) | Self::Many(value) => {
                value.may_hold_keyword || value.texts.iter().any(|known| has_keyword(&known.text))
            }
        }
    }
}

/// A macro's arguments, which replace `${name}` in its body as text.
pub(super) struct Substitution<'a> {
    pub parameters: Vec<&'a str>,
    /// `None` when the macro is looked at without a call.
    pub arguments: Option<Arguments>,
    /// The value of each parameter when there is no call.
    pub stand_ins: Vec<Value>,
    /// The arguments of the macro within which this one was defined.
    pub outer: Option<Rc<Self>>,
}

impl Substitution<'_> {
    fn get(&self, name: &str) -> Option<Value> {
        if let Some(value) = self.outer.as_ref().and_then(|outer| outer.get(name)) {
            return Some(value);
        }
        let parameter = self.parameters.iter().position(|parameter| *parameter == name);
        let Some(arguments) = &self.arguments else {
            let origin = if matches!(name, "ARGN" | "ARGV") { Origin::List } else { Origin::Plain };
            return parameter
                .map(|index| self.stand_ins[index].clone())
                .or_else(|| is_call_argument(name).then(|| Value::some_text(origin, None)));
        };
        match (parameter, name) {
            (Some(index), _) => arguments.get(index),
            (_, "ARGC") => Some(arguments.count()),
            (_, "ARGV") => Some(arguments.list_from(0)),
            (_, "ARGN") => Some(arguments.list_from(self.parameters.len())),
            _ => name
                .strip_prefix("ARGV")
                .and_then(|digits| {
                    digits.parse().ok().filter(|index: &usize| index.to_string() == digits)
                })
                .and_then(|index| arguments.get(index)),
        }
    }
}

/// What a function or macro is called with.
pub(super) struct Arguments {
    /// Those before the first list that is not known, after which no position is.
    pub placed: Vec<Value>,
    pub has_more: bool,
    /// Stands for any list of them that is not known.
    pub open_list: Option<Value>,
}

impl Arguments {
    pub fn get(&self, index: usize) -> Option<Value> {
        let unplaced = || self.open_list.as_ref().filter(|_| self.has_more).map(another_text);
        self.placed.get(index).cloned().or_else(unplaced)
    }

    pub fn count(&self) -> Value {
        match &self.open_list {
            Some(list) if self.has_more => another_text(list),
            _ => Value::exactly(Some(&self.placed.len().to_string()), None),
        }
    }

    pub fn list_from(&self, start: usize) -> Value {
        let items = self.placed.iter().skip(start).map(|item| item.only().flatten());
        match (items.collect::<Option<Vec<_>>>().filter(|_| !self.has_more), &self.open_list) {
            (Some(texts), _) => Value::exactly(Some(&texts.join(";")), None),
            (None, Some(list)) => another_text(list).with(|whole| {
                whole.origin = Origin::List;
                // The words before `start` must be arguments that are known to be there.
                let parts = list.parts.as_ref().filter(|_| start <= self.placed.len());
                whole.parts = parts.map(|parts| parts[start..].into());
            }),
            (None, None) => Value::some_text(Origin::List, None),
        }
    }
}

/// Adds the arguments that a list turns into, as far as they are known.
fn push_items(list: &Value, words: &mut Vec<Word<'_>>) {
    for part in list.parts.as_deref().unwrap_or(std::slice::from_ref(list)) {
        match part.only().filter(|_| list.parts.is_some()) {
            Some(text) => {
                let items = split_arguments(text.unwrap_or_default());
                words.extend(items.map(|item| Word::Known(item.into_owned().into())));
            }
            None => words.push(Word::Many(part.clone())),
        }
    }
}

/// A text that is unknown for the same reason.
pub(super) fn another_text(value: &Value) -> Value {
    Value::some_text(Origin::Plain, None).with(|text| {
        (text.may_hold_keyword, text.waits_for) = (value.may_hold_keyword, value.waits_for.clone());
    })
}

/// The `X` of `ENV{X}` or `CACHE{X}`.
pub(super) fn braced<'t>(text: &'t str, prefix: &str) -> Option<&'t str> {
    text.strip_prefix(prefix)?.strip_prefix('{')?.strip_suffix('}').filter(|name| !name.is_empty())
}

/// Calls `visit` with each known way in which the words can turn out, and says whether those are
/// all the ways.
pub(super) fn each_variant(words: &[Word<'_>], mut visit: impl FnMut(&[Cow<'_, str>])) -> bool {
    let mut variants: Vec<Vec<Cow<'_, str>>> = vec![Vec::with_capacity(words.len())];
    let mut is_complete = true;
    for word in words {
        let value = match word {
            Word::Known(text) => {
                variants.iter_mut().for_each(|variant| variant.push(Cow::Borrowed(text)));
                continue;
            }
            Word::One(value) | Word::Many(value) => value,
        };
        let products = variants.iter().flat_map(|variant| {
            value.seen_cases().map(move |case| (variant, case.unwrap_or_default()))
        });
        is_complete &= !value.may_be_other && products.clone().count() <= MOST_TEXTS;
        let extend = |(variant, text): (&Vec<_>, _)| {
            let mut longer = variant.clone();
            match word {
                Word::Many(_) => longer.extend(split_arguments(text)),
                _ => longer.push(Cow::Borrowed(text)),
            }
            longer
        };
        variants = products.take(MOST_TEXTS).map(extend).collect();
    }
    variants.iter().for_each(|variant| visit(variant));
    is_complete
}

/// The texts that an argument may have up to some point.
struct Partial {
    texts: SmallVec<[String; 1]>,
    may_be_other: bool,
    /// The text before the first value that is not known, and after the latest.
    ends: Option<(String, String)>,
}

impl Partial {
    fn push(&mut self, text: &str) {
        self.ends.iter_mut().for_each(|(_, end)| end.push_str(text));
        self.texts.iter_mut().for_each(|partial| partial.push_str(text));
    }

    fn push_value(&mut self, value: &Value) {
        if let Some(text) = value.only() {
            self.push(text.unwrap_or_default());
        } else {
            let start = || (self.texts.first().cloned().unwrap_or_default(), String::new());
            self.ends.get_or_insert_with(start).1.clear();
            let products = self.texts.iter().flat_map(|start| {
                value.seen_cases().map(move |case| (start, case.unwrap_or_default()))
            });
            self.may_be_other |= value.may_be_other || products.clone().count() > MOST_TEXTS;
            self.texts =
                products.take(MOST_TEXTS).map(|(start, end)| [start, end].concat()).collect();
        }
        let end = self.ends.iter().map(|(_, end)| end);
        if self.texts.iter().chain(end).any(|text| text.len() > limits::VALUE_BYTES) {
            *self = Self { texts: SmallVec::new(), may_be_other: true, ends: None };
        }
    }
}

impl<'a> Evaluator<'a> {
    pub(super) fn words(&mut self, command: &Command) -> Vec<Word<'a>> {
        let arguments = self.file.arguments(command);
        let mut words = Vec::with_capacity(arguments.len());
        for &argument in arguments {
            match (self.expand(argument), argument.quoting == Quoting::Unquoted) {
                (Expansion::Text(text), true) if text.is_empty() || text.contains(';') => {
                    self.spend(text.len() / 8);
                    words.extend(
                        split_arguments(&text).map(|item| Word::Known(item.into_owned().into())),
                    );
                }
                (Expansion::Text(text), _) => words.push(Word::Known(text)),
                (Expansion::Open(value), false) => words.push(Word::One(value)),
                (Expansion::Open(value), true) => {
                    self.spend(value.parts.as_ref().map_or(0, |parts| parts.len()));
                    push_items(&value, &mut words);
                }
                (Expansion::Invalid(_), _) => {
                    words.push(Word::Many(Value::unknown(Origin::Plain, None)))
                }
            }
        }
        words
    }

    /// In a project, a list that is not known is taken to move no output, unless it is seen to
    /// hold a keyword.
    pub(super) fn slots<'w>(&self, words: &'w [Word<'a>]) -> SmallVec<[Slot<'w>; 8]> {
        let slot = |word: &'w Word<'a>| Slot {
            text: word.text(),
            is_plural: matches!(word, Word::Many(_))
                && (self.project.is_none() || word.may_hold_keyword()),
        };
        words.iter().map(slot).collect()
    }

    pub(super) fn expand(&mut self, argument: Argument) -> Expansion<'a> {
        let content = self.file.content(argument);
        let unknown = || Expansion::Open(Value::some_text(Origin::Plain, None));
        if self.unit.source.is_latin1() && !content.is_ascii() {
            return unknown();
        }
        if let Some(text) = self.file.literal(argument) {
            return Expansion::Text(text.into());
        }
        // What a macro pastes in can join the text before it into a new escape or reference.
        let name = self.file.sole_reference(argument);
        let is_as_written =
            || self.project.is_some() && self.is_new(Policy::StrictReferences) == Some(true);
        if name.is_none()
            && ((has_placeholder(content) && !is_as_written())
                || content.contains('\r')
                || (self.substitution.is_some()
                    && (content.contains("\\${") || content.contains("$${"))))
        {
            return unknown();
        }
        if argument.quoting == Quoting::Bracket {
            return Expansion::Text(content.into());
        }
        let value = match name {
            Some(name) => self.reference(name, argument),
            None => match self.expand_text(&mut &*content, argument, 0) {
                Ok(Partial { mut texts, may_be_other: false, .. }) if texts.len() == 1 => {
                    return Expansion::Text(texts.swap_remove(0).into());
                }
                Ok(partial) => {
                    let origin = if content.contains("}/") && !content.contains([' ', ';', '=']) {
                        Origin::Path
                    } else {
                        Origin::Plain
                    };
                    let mut value = Possibilities {
                        may_be_other: partial.may_be_other,
                        ends: partial.ends.filter(|_| self.project.is_some()).map(Rc::new),
                        origin,
                        ..Possibilities::none(None)
                    };
                    partial.texts.iter().for_each(|text| value.add(Some(text)));
                    value.into()
                }
                Err(cause)
                    if cause != TOO_DEEP && self.is_new(Policy::StrictReferences) == Some(true) =>
                {
                    return Expansion::Invalid(cause);
                }
                Err(_) => return unknown(),
            },
        };
        match value.only() {
            Some(text) => Expansion::Text(text.unwrap_or_default().to_owned().into()),
            None => Expansion::Open(value),
        }
    }

    /// Expands to the end, or within a reference through its `}`.
    fn expand_text(
        &mut self,
        rest: &mut &str,
        argument: Argument,
        depth: usize,
    ) -> Result<Partial, &'static str> {
        let mut partial =
            Partial { texts: smallvec![String::new()], may_be_other: false, ends: None };
        loop {
            let is_plain = |byte: u8| {
                if depth == 0 { byte != b'$' && byte != b'\\' } else { is_name_byte(byte) }
            };
            let (plain, tail) =
                rest.split_at(rest.bytes().position(|byte| !is_plain(byte)).unwrap_or(rest.len()));
            partial.push(plain);
            let mut characters = tail.chars();
            let special = characters.next();
            *rest = characters.as_str();
            match special {
                None if depth == 0 => return Ok(partial),
                None => return Err("a `${` is never closed"),
                Some('}') => return Ok(partial),
                Some('\\') => partial.push(escape(rest)?),
                Some('$') => match self.nested_reference(rest, argument, depth)? {
                    Some(value) => partial.push_value(&value),
                    None => partial.push("$"),
                },
                Some('\n' | '@') => partial.push_value(&Value::some_text(Origin::Plain, None)),
                Some(_) => {
                    return Err(
                        "a variable's name in `${}` holds a character that needs an escape",
                    );
                }
            }
        }
    }

    /// The value of the reference that follows a `$`, if one does.
    fn nested_reference(
        &mut self,
        rest: &mut &str,
        argument: Argument,
        depth: usize,
    ) -> Result<Option<Value>, &'static str> {
        let (kind, tail) =
            rest.split_at(rest.bytes().position(|byte| !is_name_byte(byte)).unwrap_or(rest.len()));
        let Some(inside) = tail.strip_prefix('{') else { return Ok(None) };
        if !matches!(kind, "" | "ENV" | "CACHE") {
            return Err("only `${}`, `$ENV{}` and `$CACHE{}` are references");
        }
        if depth == limits::NESTING {
            return Err(TOO_DEEP);
        }
        let length = inside.bytes().take_while(|&byte| is_name_byte(byte)).count();
        if let ("", (name, tail)) = (kind, inside.split_at(length))
            && let Some(tail) = tail.strip_prefix('}').filter(|_| length <= limits::VALUE_BYTES)
        {
            *rest = tail;
            return Ok(Some(self.reference(name, argument)));
        }
        *rest = inside;
        let names = self.expand_text(rest, argument, depth + 1)?;
        let is_computed = inside[..inside.len() - rest.len()].contains('$');
        let values = names.texts.iter().map(|name| match kind {
            "ENV" => self.read_slot(name, Scope::Environment),
            "CACHE" => self.read_slot(name, Scope::Cache),
            // Whether a macro replaces a name that is put together depends on the order of its
            // parts.
            _ if is_computed
                && self.substitution.as_ref().is_some_and(|macro_| macro_.get(name).is_some()) =>
            {
                Value::unknown(Origin::Plain, None)
            }
            _ => self.reference(name, argument),
        });
        let others = names.may_be_other.then(|| Value::unknown(Origin::Plain, None));
        Ok(values
            .collect::<Vec<_>>()
            .into_iter()
            .chain(others)
            .reduce(|all, value| all.join(&value)))
    }

    /// The value of `${name}`.
    pub(super) fn reference(&mut self, name: &str, argument: Argument) -> Value {
        let Some(pasted) = self.substitution.as_ref().and_then(|macro_| macro_.get(name)) else {
            let value = self.read(name, argument.span);
            return if self.is_linting() || self.reads.is_some() {
                value
            } else {
                self.pinned(value)
            };
        };
        // Pasted text is expanded once more, so it stays what it was only if it is plain.
        let is_plain = |value: &Value| {
            value.texts.iter().all(|known| {
                // A generator expression holds no reference.
                let mut dollars = known.text.match_indices('$');
                !known.text.contains(['\\', '{', '}', '@'])
                    && dollars.all(|(at, _)| known.text[at..].starts_with("$<"))
            })
        };
        self.blame(name, &pasted);
        if !is_plain(&pasted) || (pasted.may_be_other && !self.is_linting()) {
            let parts = pasted.parts.clone().filter(|parts| parts.iter().all(is_plain));
            return another_text(&pasted).with(|text| text.parts = parts);
        }
        self.note_read(name, &pasted);
        pasted
    }

    /// The value of a variable, with the read noted for whoever wants to know.
    pub(super) fn read(&mut self, name: &str, place: Span) -> Value {
        if self.watches_variables
            || changes_by_itself(name) && !(self.project.is_some() && self.store.is_bound(name))
            || captures::is_untracked(name, self.tracked_captures)
            || self.definitions.open_calls > 0
                && is_call_argument(name)
                && !self.store.is_bound_here(name)
        {
            let value = Value::unknown(Origin::Plain, None);
            self.blame(name, &value);
            return value;
        }
        let mut value = self.store.read(name);
        if value.is_from_outside() && holds_path(name) {
            value = value.with(|value| value.origin = Origin::Path);
        }
        let length: usize = value.texts.iter().map(|known| known.text.len()).sum();
        if length > 64 && self.steps_left == 0 {
            return Value::unknown(Origin::Plain, None);
        }
        self.spend(length / 8);
        if matches!(value.origin, Origin::EndedLoop | Origin::ClearedCapture(_))
            && self.is_recording
            && self.is_linting()
        {
            self.facts.late_reads.push((place, Read { name: name.into(), value: value.clone() }));
        }
        self.blame(name, &value);
        self.note_read(name, &value);
        value
    }

    /// The text of a variable, if it is set and known.
    pub(super) fn text_of(&mut self, name: &str) -> Option<String> {
        self.read(name, self.here).only()?.map(str::to_owned)
    }

    /// Puts what follows down to a value that is not known.
    fn blame(&mut self, name: &str, value: &Value) {
        if self.is_linting() || value.only().is_some() {
            return;
        }
        let unknown = value.waits_for.clone().unwrap_or_else(|| name.into());
        if self.reads.is_some() && !self.open_questions.contains(&unknown) {
            self.ask(unknown.clone());
        }
        self.store.blame.get_or_insert(unknown);
    }

    /// Notes something that the condition under way waits for.
    pub(super) fn ask(&mut self, question: Rc<str>) {
        const MOST_QUESTIONS: usize = 8;
        if self.open_questions.len() < MOST_QUESTIONS {
            self.open_questions.push(question);
        }
    }

    pub(super) fn read_slot(&mut self, name: &str, scope: Scope) -> Value {
        let value = self.store.get(name, scope);
        if self.reads.is_some() || !self.is_linting() {
            let name = format!("{}{{{name}}}", if scope == Scope::Cache { "CACHE" } else { "ENV" });
            self.blame(&name, &value);
            self.note_read(&name, &value);
        }
        value
    }

    fn note_read(&mut self, name: &str, value: &Value) {
        if let Some(reads) = &mut self.reads {
            reads.push(Read { name: name.into(), value: value.clone() });
        }
    }
}

/// Reads what follows a backslash.
fn escape<'t>(rest: &mut &'t str) -> Result<&'t str, &'static str> {
    let (escaped, tail) = rest.split_at(rest.chars().next().map_or(0, char::len_utf8));
    *rest = tail;
    match escaped {
        "t" => Ok("\t"),
        "n" => Ok("\n"),
        "r" => Ok("\r"),
        ";" => Ok("\\;"),
        "\n" => Ok(""),
        _ if escaped.bytes().all(|byte| byte.is_ascii_alphanumeric()) => {
            Err("a backslash before this letter or digit is no valid escape; a regular expression \
                 needs two")
        }
        _ => Ok(escaped),
    }
}
