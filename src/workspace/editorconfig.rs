//! The indentation that .editorconfig files ask for.

use std::path::Path;

use ec4rs::{ConfigParser, Properties, PropertiesSource, Section};

use super::disk;
use crate::frontend::settings::Style;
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

    pub fn apply(&self, relative: &Path, properties: &mut Properties) {
        for section in &self.sections {
            let _ = section.apply_to(properties, relative);
        }
    }
}

/// Fills in what the configuration leaves open.
pub(crate) fn complete(style: Style, properties: &Properties, language: Language) -> Style {
    let value = |key: &str| properties.get_raw_for_key(key).into_str().to_ascii_lowercase();
    let width = |key: &str| Style::valid_indent(value(key).parse().ok()?).ok();
    let use_tabs = match value("indent_style").as_str() {
        "tab" => Some(true),
        "space" => Some(false),
        _ => None,
    };
    let indent = match value("indent_size").as_str() {
        // For a makefile that describes the recipes, and conditionals are indented with spaces.
        _ if language == Language::Make && use_tabs == Some(true) => None,
        "tab" => width("tab_width"),
        _ => width("indent_size"),
    };
    Style { indent: style.indent.or(indent), use_tabs: style.use_tabs.or(use_tabs), ..style }
}
