//! `cmake_parse_arguments()`, which sets a variable for each keyword.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use super::Evaluator;
use super::expand::Word;
use super::value::{Origin, Value};
use crate::frontend::settings::Version;
use crate::languages::cmake::builtins::text::split_arguments;

impl<'a> Evaluator<'a> {
    /// Runs `cmake_parse_arguments()`. For the rules, which keywords the caller gave is left open.
    pub(super) fn parse_arguments(&mut self, words: &[Word<'a>]) {
        let skipped = match words.first().and_then(Word::text) {
            Some("PARSE_ARGV") => 2,
            Some("PARSE_ARGN") => 1,
            _ => 0,
        };
        // After `set(flags)`, nobody means a cache entry of that name to show through.
        let is_cleared = |word: &Word<'_>| matches!(word, Word::One(it) if it.origin == Origin::Removed && it.texts.is_empty());
        let texts: Vec<_> = (words.iter().skip(skipped).take(4))
            .map(|word| word.text().or((self.is_linting() && is_cleared(word)).then_some("")))
            .collect();
        let [Some(prefix), Some(flags), Some(singles), Some(lists)] = texts[..] else {
            self.facts
                .open_prefixes
                .push(texts.first().copied().flatten().unwrap_or_default().to_owned());
            return match texts.first().copied().flatten().filter(|_| self.project.is_some()) {
                Some(prefix) => self.forget_prefixed(&format!("{prefix}_")),
                None => self.forget_any_variable(),
            };
        };
        if !self.is_linting()
            && let Some(arguments) = self.arguments_to_parse(words)
            && let Some(values) = sorted(&arguments, [flags, singles, lists], skipped > 0)
        {
            for (keyword, text) in values {
                let value = Value::exactly(text.as_deref(), Some(self.here));
                self.store.set_local(&format!("{prefix}_{keyword}"), value);
            }
            return self.note_missing_values(prefix);
        }
        self.facts.argument_parsers.insert(self.here.start, (self.here, prefix.to_owned()));
        let here = Some(self.here);
        let valued = [singles, lists, "UNPARSED_ARGUMENTS;KEYWORDS_MISSING_VALUES"]
            .into_iter()
            .flat_map(split_arguments);
        for (keyword, is_flag) in split_arguments(flags)
            .map(|flag| (flag, true))
            .chain(valued.map(|keyword| (keyword, false)))
        {
            let given = words.iter().skip(4).rposition(|word| word.text() == Some(&keyword));
            let given = given.filter(|_| skipped == 0 && self.project.is_some());
            let first_value = given.and_then(|at| words.get(4 + at + 1)?.text()).filter(|text| {
                let mut keywords = [flags, singles, lists].into_iter().flat_map(split_arguments);
                !text.is_empty() && !text.contains(';') && !keywords.any(|it| it == *text)
            });
            let is_among = |list| split_arguments(list).any(|it| it == keyword);
            let value = match is_flag {
                true if given.is_some() => Value::exactly(Some("TRUE"), here),
                // A list that is not known is taken not to give the keyword a second time.
                false if first_value.is_some() && is_among(singles) => {
                    Value::exactly(first_value, here)
                }
                false if first_value.is_some() && is_among(lists) => {
                    Value::some_text(Origin::List, here)
                }
                true => Value::exactly(Some("TRUE"), here)
                    .join(&Value::exactly(Some("FALSE"), here))
                    .with(|value| value.origin = Origin::Switch),
                false => Value::unknown(Origin::OptionalArgument, here),
            };
            let name = format!("{prefix}_{keyword}");
            self.store.set_local(&name, value);
            self.facts.computed_names.insert(name.into());
        }
    }

    /// The arguments, if all are known.
    fn arguments_to_parse(&mut self, words: &[Word<'a>]) -> Option<Vec<String>> {
        match words[0].text()? {
            "PARSE_ARGN" => None,
            "PARSE_ARGV" => {
                let first: usize = words[1].text()?.parse().ok()?;
                let count: usize = self.text_of("ARGC")?.parse().ok()?;
                (first..count).map(|index| self.text_of(&format!("ARGV{index}"))).collect()
            }
            _ => {
                let lists = words[4..].iter().map(Word::text).collect::<Option<Vec<_>>>()?;
                Some(lists.into_iter().flat_map(split_arguments).map(Cow::into_owned).collect())
            }
        }
    }

    /// Only a recent CMake lists the keywords that lack a value.
    fn note_missing_values(&mut self, prefix: &str) {
        let name = format!("{prefix}_{MISSING}");
        let is_listed = self.store.get(&name, self.store.local()).only() != Some(None);
        if is_listed && self.is_at_least(Version(3, 15)) != Some(true) {
            self.forget(&name, Origin::Plain);
        }
    }
}

const UNPARSED: &str = "UNPARSED_ARGUMENTS";
const MISSING: &str = "KEYWORDS_MISSING_VALUES";

/// The value of each keyword, or `None` where versions differ. `keeps_arguments` escapes the
/// semicolons within an item of a list.
fn sorted(
    arguments: &[String],
    [flags, singles, lists]: [&str; 3],
    keeps_arguments: bool,
) -> Option<BTreeMap<String, Option<String>>> {
    let [flags, singles, lists] =
        [flags, singles, lists].map(|keywords| split_arguments(keywords).collect::<BTreeSet<_>>());
    let keywords = || flags.iter().chain(&singles).chain(&lists).map(AsRef::as_ref);
    let initial =
        |keyword: &str| (keyword.to_owned(), flags.contains(keyword).then(|| "FALSE".into()));
    let mut values: BTreeMap<String, Option<String>> =
        keywords().chain([UNPARSED, MISSING]).map(initial).collect();
    if values.len() != keywords().count() + 2 || arguments.iter().any(String::is_empty) {
        return None;
    }
    let (mut open, mut valued) = (UNPARSED, BTreeSet::new());
    for argument in arguments.iter().map(String::as_str) {
        if flags.contains(argument) {
            values.insert(argument.into(), Some("TRUE".into()));
            open = UNPARSED;
        } else if singles.contains(argument) || lists.contains(argument) {
            // Versions differ on a keyword that is given twice.
            open = Some(argument).filter(|keyword| valued.insert(*keyword))?;
        } else if singles.contains(open) {
            values.insert(std::mem::replace(&mut open, UNPARSED).into(), Some(argument.into()));
        } else {
            let list = values.get_mut(open)?.get_or_insert_default();
            list.push_str(if list.is_empty() { "" } else { ";" });
            list.push_str(&argument.replace(';', if keeps_arguments { "\\;" } else { ";" }));
        }
    }
    let missing: Vec<_> = valued.into_iter().filter(|keyword| values[*keyword].is_none()).collect();
    values.insert(MISSING.into(), (!missing.is_empty()).then(|| missing.join(";")));
    Some(values)
}
