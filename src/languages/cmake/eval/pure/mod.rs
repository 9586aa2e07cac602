//! The forms of `list`, `string` and `math` whose result follows from their arguments.
//!
//! Each returns `None` for what it does not model, for an error, and where versions differ.

mod list;
mod math;
mod string;

use super::Evaluator;
use super::captures::Search;
use super::expand::{Word, each_variant};
use super::value::{Origin, Possibilities};
use crate::languages::cmake::builtins::outputs::{Output, outputs};
use crate::languages::cmake::builtins::policy::Policy;
use crate::languages::cmake::builtins::regex::Regex;
use crate::languages::cmake::builtins::text::holds_new_build_folder;

impl<'a> Evaluator<'a> {
    /// Runs a command with one output, and says whether it was such a command.
    pub(super) fn compute(&mut self, builtin: &str, words: &[Word<'a>]) -> bool {
        let all = outputs(builtin, &self.slots(words));
        let ([Output::Argument(index, _)] | [Output::Argument(index, _), Output::Captures]) =
            all[..]
        else {
            return false;
        };
        let (Some(output), Some(mode)) = (words[index].text(), words[0].text()) else {
            return false;
        };
        let input_name = words
            .get(1)
            .and_then(Word::text)
            .filter(|_| builtin == "list" || matches!(mode, "APPEND" | "PREPEND"));
        if builtin == "list" && input_name.is_none() {
            return false;
        }
        let input = input_name
            .map(|name| self.read(name, self.here))
            .map(|input| if self.is_linting() { input } else { self.pinned(input) });
        let inputs: Vec<_> =
            input.as_ref().map_or(vec![None], |input| input.seen_cases().collect());
        let origin = match (builtin, mode, input_name) {
            ("list" | "string", "FIND", _) => Origin::Index,
            ("list", "LENGTH", Some(list)) => Origin::Length(list.into()),
            (
                "list",
                "APPEND" | "PREPEND" | "REMOVE_DUPLICATES" | "REMOVE_ITEM" | "SORT" | "REVERSE",
                _,
            ) => Origin::List,
            ("string", "TOLOWER", _) => Origin::LowerCase,
            ("string", "TOUPPER", _) => Origin::UpperCase,
            ("math", ..) if self.is_linting() => self.last_index_origin(),
            _ => Origin::Plain,
        };
        let keeps_empty_items = self.is_linting() || self.is_new(Policy::EmptyItems) == Some(true);
        let mut result = Possibilities { origin, ..Possibilities::none(Some(self.here)) };
        let (mut is_exact, mut spent) = (input.as_ref().is_none_or(|input| !input.may_be_other), 0);
        is_exact &= each_variant(words, |arguments| {
            let arguments: Vec<&str> = arguments.iter().map(AsRef::as_ref).collect();
            for &input in &inputs {
                let text = match builtin {
                    _ if self.project.is_some() && spells_out_build_folder(&arguments, input) => {
                        None
                    }
                    "list" => list::compute(&arguments, input, keeps_empty_items),
                    "string" => string::compute(&arguments, input, &mut spent).map(Some),
                    _ => math::compute(&arguments).map(Some),
                };
                spent += text.iter().flatten().map(String::len).sum::<usize>();
                match text {
                    Some(text) => result.add(text.as_deref()),
                    None => (result.may_be_other, result.may_be_unset) = (true, true),
                }
            }
        });
        self.spend(spent / 8);
        if !is_exact {
            let always_writes = builtin == "math"
                || (index > 1 && mode != "TRANSFORM")
                || words[2..].iter().any(|word| !matches!(word, Word::Many(_)))
                    && matches!(mode, "APPEND" | "PREPEND");
            result.may_be_other = true;
            result.may_hold_keyword = words[2..].iter().any(Word::may_hold_keyword)
                || input.is_some_and(|input| Word::One(input).may_hold_keyword());
            result.may_be_unset |= !always_writes || !self.is_linting();
        }
        if all.len() > 1 {
            self.capture_from(words);
        }
        self.store.set_local(output, result.into());
        true
    }

    /// Recognises `math(EXPR last "${count} - 1")`, where `count` is a list's length.
    fn last_index_origin(&mut self) -> Origin {
        let expression = self
            .here
            .of(self.file.text)
            .split_once("${")
            .and_then(|(start, rest)| Some((start, rest.split_once('}')?)));
        let Some((start, (count, rest))) = expression else { return Origin::Plain };
        let is_bare = start.trim_end_matches('"').ends_with([' ', '\t', '\n'])
            && !start.contains(['+', '-', '*', '/']);
        match &self.store.read(count).origin {
            Origin::Length(list)
                if is_bare
                    && rest.bytes().filter(|byte| !b" \t\n\")".contains(byte)).eq(*b"-1") =>
            {
                Origin::LastIndex(list.clone())
            }
            _ => Origin::Plain,
        }
    }

    /// Leaves the captures as `string(REGEX ...)` does.
    fn capture_from(&mut self, words: &[Word<'a>]) {
        if self.tracked_captures == 0 {
            return;
        }
        let regex = words
            .get(2)
            .and_then(Word::text)
            .filter(|_| words[0].text() == Some("REGEX"))
            .and_then(|pattern| Regex::new(pattern).ok());
        let subject = words
            .get(4..)
            .filter(|_| words[1].text() == Some("MATCH"))
            .and_then(|input| input.iter().map(Word::text).collect::<Option<String>>())
            .filter(|_| !words.iter().filter_map(Word::text).any(holds_new_build_folder));
        let result = regex.as_ref().zip(subject.as_deref()).and_then(|(regex, subject)| {
            let found = regex.find(subject, 0, &mut 0).ok()?;
            found
                .as_ref()
                .is_none_or(|captures| captures[0].as_ref().is_some_and(|whole| !whole.is_empty()))
                .then_some((subject, found))
        });
        self.store_captures(&Search {
            place: self.here,
            groups: regex.map(|regex| regex.groups),
            result,
            is_optional: false,
        });
    }
}

/// Whether the result depends on the letters of a build folder that has no name yet.
fn spells_out_build_folder(arguments: &[&str], input: Option<&str>) -> bool {
    let takes_texts_whole = match (arguments, input) {
        (["APPEND" | "PREPEND" | "CONCAT" | "JOIN" | "STRIP", ..], _)
        | (["COMPARE", "EQUAL" | "NOTEQUAL", ..] | ["REPLACE", ";", ..], _) => true,
        ([mode, ..], Some(_)) => !matches!(*mode, "SORT" | "FILTER"),
        _ => false,
    };
    !takes_texts_whole && arguments.iter().copied().chain(input).any(holds_new_build_folder)
}

/// An argument that is wholly an integer.
fn integer(text: &str) -> Option<isize> {
    text.parse::<i32>().ok().map(|number| number as isize)
}
