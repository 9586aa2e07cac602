//! One condlint.toml, combined with the flags that override it.

mod patterns;
mod schema;

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::path::Path;

use toml::Spanned;

pub(crate) use self::patterns::Patterns;
use super::{Fatal, disk};
use crate::engine::catalog::{Selection, Selector};
use crate::frontend::rule::Severity;
use crate::frontend::settings::{Settings, Style};
use crate::languages::Language;
use crate::report::Failure;
use crate::text::source::Source;

pub(crate) const FILE_NAMES: [&str; 2] = [".condlint.toml", "condlint.toml"];

/// What the command line says. It beats every file.
#[derive(Default)]
pub(crate) struct Overrides {
    pub selection: Selection,
    /// The versions, the `-D` values and `--closed`.
    pub settings: Settings,
}

pub(crate) struct Config {
    settings: Settings,
    pub exclude: Patterns,
    per_file_ignores: Vec<(Patterns, Vec<Selector>)>,
    languages: BTreeMap<Language, LanguageConfig>,
}

struct LanguageConfig {
    files: Patterns,
    /// `None` when formatting is off.
    style: Option<Style>,
}

/// An offset in the file, and what is wrong there.
type Mistake = (usize, String);

impl Config {
    /// Reads a file whose patterns are relative to `root`. Errors name it as `shown`.
    pub fn load(shown: &Path, root: &Path, overrides: &Overrides) -> Result<Self, Fatal> {
        let bytes = disk::read(shown).map_err(|error| Fatal::at(shown, disk::cause(&error)))?;
        let source = Source::decode(bytes).map_err(|_| {
            Fatal::at(shown, "the file is saved as UTF-16 or UTF-32; TOML is UTF-8")
        })?;
        let config = match source.text.find(|character: char| !character.is_ascii()) {
            Some(offset) if source.is_latin1() => {
                Err((offset, "the file is not saved as UTF-8, which TOML requires".into()))
            }
            _ => Self::parse(&source.text, root, overrides),
        };
        config.map_err(|(offset, cause)| {
            Fatal(Failure { position: Some(source.position(offset)), cause }.describe(shown))
        })
    }

    /// What holds where there is no file.
    pub fn without_file(overrides: &Overrides) -> Self {
        Self::parse("", Path::new(""), overrides).expect("an empty file is valid")
    }

    fn parse(text: &str, root: &Path, overrides: &Overrides) -> Result<Self, Mistake> {
        let file: schema::File = toml::from_str(text).map_err(|error| {
            (error.span().map_or(0, |span| span.start), schema::explain(error.message()))
        })?;
        let selection = Selection {
            select: file.select,
            extend_select: file.extend_select,
            ignore: file.ignore,
        };
        let flags = &overrides.settings;
        let commands = file.tcl.commands.as_ref().map(|commands| commands.get_ref().clone());
        let settings = Settings {
            selected: Some(Selection::resolve([&selection, &overrides.selection])),
            severities: severities(&file.severity)?,
            external_variables: file.external_variables,
            cmake_version: flags.cmake_version.or(file.cmake.version),
            make_version: flags.make_version.or(file.make.version),
            tcl_version: flags.tcl_version.or(file.tcl.version),
            tcl_commands: commands.unwrap_or_default(),
            ..flags.clone()
        };
        let per_file_ignores = (file.per_file_ignores.into_iter())
            .map(|(pattern, rules)| Ok((patterns(root, &[pattern])?, rules)))
            .collect::<Result<_, _>>()?;
        let languages = (Language::ALL.into_iter().zip([file.cmake, file.make, file.tcl]))
            .map(|(language, section)| {
                Ok((language, LanguageConfig::new(language, section, root)?))
            })
            .collect::<Result<_, _>>()?;
        Ok(Self { settings, exclude: patterns(root, &file.exclude)?, per_file_ignores, languages })
    }

    pub fn settings(&self, path: Option<&Path>) -> Cow<'_, Settings> {
        let mut settings = Cow::Borrowed(&self.settings);
        for (patterns, selectors) in &self.per_file_ignores {
            if path.is_some_and(|path| patterns.matches(path, false)) {
                let selected = settings.to_mut().selected.get_or_insert_default();
                for rule in selectors.iter().flat_map(Selector::rules) {
                    selected.remove(rule.name);
                }
            }
        }
        settings
    }

    /// The language whose `files` patterns match.
    pub fn language(&self, path: &Path) -> Option<Language> {
        Language::ALL
            .into_iter()
            .find(|language| self.languages[language].files.matches(path, false))
    }

    /// `None` when formatting is off.
    pub fn style(&self, language: Language) -> Option<Style> {
        self.languages[&language].style
    }
}

impl LanguageConfig {
    fn new(language: Language, section: schema::Section, root: &Path) -> Result<Self, Mistake> {
        let restricted = [
            ("use-tabs", section.use_tabs.as_ref().map(Spanned::span), language != Language::Make),
            (
                "command-case",
                section.command_case.as_ref().map(Spanned::span),
                language == Language::CMake,
            ),
            ("commands", section.commands.as_ref().map(Spanned::span), language == Language::Tcl),
        ];
        for (key, span, applies) in restricted {
            if let Some(span) = span.filter(|_| !applies) {
                return Err((span.start, format!("`{key}` is not a key of [{}]", language.name())));
            }
        }
        let style = Style {
            indent: section.indent,
            // Whoever gives a width and says nothing of tabs means spaces.
            use_tabs: section.use_tabs.map(Spanned::into_inner).or(section.indent.map(|_| false)),
            command_case: section.command_case.map(Spanned::into_inner),
        };
        let style = section.format.unwrap_or(true).then_some(style);
        Ok(Self { files: patterns(root, &section.files)?, style })
    }
}

fn patterns(root: &Path, written: &[Spanned<String>]) -> Result<Patterns, Mistake> {
    let texts: Vec<_> = written.iter().map(Spanned::get_ref).collect();
    Patterns::new(root, &texts).map_err(|(index, cause)| (written[index].span().start, cause))
}

/// Where several keys match a rule, the narrowest wins.
fn severities(
    written: &BTreeMap<Spanned<String>, Severity>,
) -> Result<BTreeMap<&'static str, Severity>, Mistake> {
    let mut choices = Vec::new();
    for (name, &severity) in written {
        let selector =
            Selector::parse(name.get_ref()).map_err(|cause| (name.span().start, cause))?;
        choices
            .extend(selector.rules().map(|rule| (selector.precision(rule), rule.name, severity)));
    }
    choices.sort_unstable();
    Ok(choices.into_iter().map(|(_, rule, severity)| (rule, severity)).collect())
}
