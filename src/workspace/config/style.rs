//! The keys of a language's table that are about layout.

use std::collections::BTreeMap;

use super::Mistake;
use super::schema::{self, CommandCase};
use crate::frontend::layout::{Choice, Origin, Style, Value};
use crate::languages::Language;

#[derive(Default)]
pub(super) struct StyleKeys {
    indent: Option<u8>,
    use_tabs: Option<bool>,
    line_length: Option<usize>,
    choices: BTreeMap<Choice, Value>,
}

impl StyleKeys {
    /// Lets a table's keys replace those that were read before.
    pub fn apply(&mut self, language: Language, section: &schema::Section) -> Result<(), Mistake> {
        self.indent = section.indent.or(self.indent);
        self.use_tabs = section.use_tabs.as_ref().map(|key| *key.get_ref()).or(self.use_tabs);
        if let Some(length) = &section.line_length {
            self.line_length = Some(length.get_ref().0);
        }
        if let Some(case) = &section.command_case {
            let value = match case.get_ref() {
                CommandCase::Lower => Value::Usual,
                CommandCase::Upper => Value::Other,
                CommandCase::Keep => Value::Keep,
            };
            self.choices.insert(Choice::CommandCase, value);
        }
        let known = language.frontend().layout_choices();
        for (key, word) in &section.style {
            let choice =
                known.iter().find(|choice| choice.key() == key.get_ref()).ok_or_else(|| {
                    let keys: Vec<_> = known.iter().map(|choice| choice.key()).collect();
                    (key.span().start, schema::unknown("key", key.get_ref(), &keys))
                })?;
            let (words, written) = (choice.words(), word.get_ref());
            let (_, value) = words.iter().find(|(word, _)| word == written).ok_or_else(|| {
                let words: Vec<_> = words.iter().map(|(word, _)| *word).collect();
                (word.span().start, schema::unknown("value", written, &words))
            })?;
            self.choices.insert(*choice, *value);
        }
        Ok(())
    }

    pub fn style(&self) -> Style {
        let (mut style, origin) = (Style::default(), Origin::Configuration);
        style.line_length = self.line_length;
        self.choices.iter().for_each(|(&choice, &value)| style.offer(choice, value, origin));
        if self.use_tabs == Some(true) && self.indent != Some(0) {
            style.offer_tabs(origin);
        }
        if let Some(columns) = self.indent {
            style.offer_width(columns, origin);
        }
        // Whoever gives a width and says nothing of tabs means spaces.
        if self.indent.is_some() || self.use_tabs == Some(false) {
            style.offer(Choice::Tabs, Value::Usual, origin);
        }
        style
    }
}
