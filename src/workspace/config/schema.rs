//! The keys of condlint.toml, and the errors for those that are wrong.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Deserializer, de::Error};
use toml::Spanned;

use crate::engine::catalog::Selector;
use crate::frontend::layout::Style;
use crate::frontend::rule::Severity;
use crate::frontend::settings::{TclArgument, Version};
use crate::text::spelling;

pub(super) type Patterns = Vec<Spanned<String>>;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub(super) struct File {
    pub extend: Option<Spanned<String>>,
    pub select: Option<Vec<Selector>>,
    pub extend_select: Vec<Selector>,
    pub ignore: Vec<Selector>,
    pub exclude: Option<Patterns>,
    pub external_variables: Option<BTreeSet<String>>,
    pub baseline: Option<String>,
    pub fail_on: Option<Severity>,
    pub unsafe_fixes: Option<bool>,
    pub severity: BTreeMap<Spanned<String>, Severity>,
    pub per_file_ignores: Option<BTreeMap<Spanned<String>, Vec<Selector>>>,
    pub cmake: Section,
    pub make: Section,
    pub tcl: Section,
}

/// A language's table. Keys that only some languages take keep their place, for the error.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case", expecting = "a table")]
pub(super) struct Section {
    pub version: Option<Version>,
    pub files: Option<Patterns>,
    pub format: Option<bool>,
    #[serde(deserialize_with = "indent")]
    pub indent: Option<u8>,
    pub use_tabs: Option<Spanned<bool>>,
    pub command_case: Option<Spanned<CommandCase>>,
    pub line_length: Option<Spanned<LineLength>>,
    pub style: BTreeMap<Spanned<String>, Spanned<String>>,
    pub commands: Option<Spanned<BTreeMap<String, Vec<TclArgument>>>>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum CommandCase {
    Lower,
    Upper,
    Keep,
}

pub(super) struct LineLength(pub usize);

/// Keys that are easily written in the wrong table.
const SECTION_KEYS: [&str; 7] =
    ["version", "files", "format", "indent", "use-tabs", "line-length", "style"];
const TOP_KEYS: [&str; 9] = [
    "extend",
    "select",
    "extend-select",
    "ignore",
    "exclude",
    "external-variables",
    "baseline",
    "fail-on",
    "unsafe-fixes",
];

/// Puts serde's complaint in the file's own terms, with a suggestion for a misspelt word.
pub(super) fn explain(message: &str) -> String {
    let message = message.trim().replace("a sequence", "an array").replace("a map", "a table");
    let mut quoted = message.split('`').skip(1).step_by(2);
    let kind = match message.split('`').next() {
        Some("unknown field ") => "key",
        Some("unknown variant ") => "value",
        _ => return message,
    };
    let word = quoted.next().unwrap_or_default();
    unknown(kind, word, &quoted.collect::<Vec<_>>())
}

/// The error for a key or a value that is none of those `known`.
pub(super) fn unknown(kind: &str, word: &str, known: &[&str]) -> String {
    match spelling::closest(word, known.iter().copied()) {
        Some(meant) => format!("unknown {kind} `{word}`; did you mean `{meant}`?"),
        None if known.contains(&"cmake") && SECTION_KEYS.contains(&word) => {
            format!("unknown key `{word}`; it belongs under [cmake], [make] or [tcl]")
        }
        None if known.contains(&"files") && TOP_KEYS.contains(&word) => {
            format!("unknown key `{word}`; it belongs above the first table")
        }
        None => format!("unknown {kind} `{word}`; the {kind}s here are {}", known.join(", ")),
    }
}

fn indent<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<u8>, D::Error> {
    let columns = toml::Value::deserialize(deserializer)?.as_integer();
    let columns = columns.and_then(|columns| usize::try_from(columns).ok());
    let columns = columns.ok_or_else(|| D::Error::custom("an indent is a number, such as 4"))?;
    Style::valid_indent(columns).map(Some).map_err(D::Error::custom)
}

impl<'de> Deserialize<'de> for LineLength {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let length = toml::Value::deserialize(deserializer)?.as_integer();
        let length = length.and_then(|length| usize::try_from(length).ok()).filter(|&it| it > 0);
        length.map(Self).ok_or_else(|| D::Error::custom("a line length is a number, such as 100"))
    }
}

impl<'de> Deserialize<'de> for Version {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        // As a number, 3.10 would be 3.1.
        let value = toml::Value::deserialize(deserializer)?;
        let text = value.as_str().ok_or("write the version in quotes, such as \"3.16\"".to_owned());
        text.and_then(Version::from_user).map_err(D::Error::custom)
    }
}

impl<'de> Deserialize<'de> for Selector {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Name;

        // An error from within a visitor gets the place of the string, not that of its array.
        impl serde::de::Visitor<'_> for Name {
            type Value = Selector;

            fn expecting(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                formatter.write_str("a rule's name")
            }

            fn visit_str<E: Error>(self, name: &str) -> Result<Selector, E> {
                Selector::parse(name).map_err(E::custom)
            }
        }
        deserializer.deserialize_str(Name)
    }
}
