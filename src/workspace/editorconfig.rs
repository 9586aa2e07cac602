//! The layout that .editorconfig files ask for.

use std::collections::BTreeMap;
use std::path::Path;

use ec4rs::{ConfigParser, Section};

use super::disk;
use crate::frontend::layout::{Choice, Origin, Style, Value};
use crate::languages::Language;

#[derive(Default)]
pub(crate) struct EditorConfig {
    pub is_root: bool,
    sections: Vec<Section>,
}

impl EditorConfig {
    /// Reads a folder's file. As in an editor, one that is missing or malformed is no error.
    pub fn of_folder(folder: &Path) -> Self {
        let Ok(bytes) = disk::read(&folder.join(".editorconfig")) else { return Self::default() };
        let text = String::from_utf8_lossy(&bytes);
        let is_valid = |line: &&str| {
            let line = line.trim();
            line.starts_with('[') && line.contains(']')
                || line
                    .split_once('=')
                    .is_some_and(|(key, value)| !key.is_empty() && !value.is_empty())
        };
        // The parser gives up at the first line that it cannot read, so those are left out.
        let lines: Vec<_> = text.trim_start_matches('\u{FEFF}').lines().filter(is_valid).collect();
        let text = lines.join("\n");
        let Ok(parser) = ConfigParser::new(text.as_bytes()) else { return Self::default() };
        Self { is_root: parser.is_root, sections: parser.flatten().collect() }
    }

    pub(super) fn apply(&self, relative: &Path, wishes: &mut Wishes) {
        for section in self.sections.iter().filter(|section| section.applies_to(relative)) {
            // A section that takes a file of no known kind is not about scripts.
            let origin = match section.applies_to(Path::new("\u{1}.\u{1}")) {
                true => Origin::CatchAll,
                false => Origin::EditorConfig,
            };
            for (key, value) in section.props().iter() {
                wishes.0.insert(key.into(), (value.into_str().to_ascii_lowercase(), origin));
            }
        }
    }
}

/// The value of each key for one file, and the kind of section that gave it.
#[derive(Default)]
pub(super) struct Wishes(BTreeMap<String, (String, Origin)>);

impl Wishes {
    fn get(&self, key: &str) -> Option<(&str, Origin)> {
        self.0.get(key).map(|(value, origin)| (value.as_str(), *origin))
    }

    fn width(&self, key: &str) -> Option<(u8, Origin)> {
        let (value, origin) = self.get(key)?;
        Some((Style::valid_indent(value.parse().ok()?).ok()?, origin))
    }

    /// Fills in what the configuration leaves open.
    pub fn complete(&self, mut style: Style, language: Language) -> Style {
        let width = match self.get("indent_size") {
            Some(("tab", _)) => self.width("tab_width"),
            _ => self.width("indent_size"),
        };
        let is_open = style.get(Choice::Tabs).is_none() && width.is_none_or(|(it, _)| it > 0);
        match self.get("indent_style") {
            // For a makefile that describes the recipes.
            Some(("tab", _)) if language == Language::Make => {}
            Some(("tab", origin)) if is_open => {
                style.offer_tabs(origin);
                let named = width.filter(|&(_, named)| named < origin);
                style.width_of_spaces = named.map(|(columns, _)| columns);
            }
            written => {
                if let Some(("space", origin)) = written {
                    style.offer(Choice::Tabs, Value::Usual, origin);
                }
                if let Some((columns, origin)) = width {
                    style.offer_width(columns, origin);
                }
            }
        }
        for (key, choice) in [
            ("insert_final_newline", Choice::FinalNewline),
            ("trim_trailing_whitespace", Choice::TrailingBlanks),
            ("trim_trailing_whitespace", Choice::BlanksOnEmptyLines),
        ] {
            match self.get(key) {
                Some(("false", _)) => style.offer(choice, Value::Keep, Origin::EditorConfig),
                Some(("true", origin)) => style.offer(choice, Value::Usual, origin),
                _ => {}
            }
        }
        style
    }
}
