//! `cmake_parse_arguments()`, which sets a variable for each keyword.

use super::Evaluator;
use super::expand::Word;
use super::value::{Origin, Value};
use crate::languages::cmake::builtins::text::split_arguments;

impl<'a> Evaluator<'a> {
    /// Defines what `cmake_parse_arguments()` does. Which keywords the caller gave is left open.
    pub(super) fn parse_arguments(&mut self, words: &[Word<'a>]) {
        let skipped = match words.first().and_then(Word::text) {
            Some("PARSE_ARGV") => 2,
            Some("PARSE_ARGN") => 1,
            _ => 0,
        };
        let texts: Vec<_> = words.iter().skip(skipped).take(4).map(Word::text).collect();
        let [Some(prefix), Some(flags), Some(singles), Some(lists)] = texts[..] else {
            self.facts
                .open_prefixes
                .push(texts.first().copied().flatten().unwrap_or_default().to_owned());
            return self.store.forget_everything(self.here);
        };
        self.facts.argument_parsers.insert(self.here.start, (self.here, prefix.to_owned()));
        let here = Some(self.here);
        let valued = [singles, lists, "UNPARSED_ARGUMENTS;KEYWORDS_MISSING_VALUES"]
            .into_iter()
            .flat_map(split_arguments);
        for (keyword, is_flag) in split_arguments(flags)
            .map(|flag| (flag, true))
            .chain(valued.map(|keyword| (keyword, false)))
        {
            let value = match is_flag {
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
}
