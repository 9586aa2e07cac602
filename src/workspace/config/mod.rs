//! One condlint.toml, combined with the files that it extends and the flags that override it.

mod layer;
mod patterns;
mod per_file;
mod schema;
mod style;

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use toml::Spanned;

use self::layer::Layer;
pub(crate) use self::patterns::Patterns;
use self::per_file::PerFileIgnores;
use self::style::StyleKeys;
use super::Fatal;
use crate::engine::catalog::{Selection, Selector};
use crate::frontend::layout::Style;
use crate::frontend::rule::Severity;
use crate::frontend::settings::Settings;
use crate::languages::Language;

pub(crate) const FILE_NAMES: [&str; 2] = [".condlint.toml", "condlint.toml"];

/// What the command line says. It beats every file.
#[derive(Clone, Default)]
pub(crate) struct Overrides {
    pub selection: Selection,
    /// The versions, the `-D` values and `--closed`.
    pub settings: Settings,
}

#[derive(Default)]
pub(crate) struct Config {
    settings: Settings,
    pub exclude: Patterns,
    per_file_ignores: PerFileIgnores,
    languages: BTreeMap<Language, LanguageConfig>,
    /// An absolute path.
    pub baseline: Option<PathBuf>,
    pub fail_on: Option<Severity>,
    pub unsafe_fixes: bool,
    /// What is written and has no effect, each with its place.
    pub warnings: Vec<String>,
}

#[derive(Default)]
struct LanguageConfig {
    files: Patterns,
    style: StyleKeys,
    keeps_layout: bool,
}

/// An offset in the file, and what is wrong there.
type Mistake = (usize, String);

impl Config {
    /// Reads a file whose own patterns are relative to `root`. Errors name it as `shown`.
    pub fn load(
        shown: &Path,
        root: &Path,
        current_folder: &Path,
        overrides: &Overrides,
    ) -> Result<Self, Fatal> {
        let layers = Layer::chain(shown, current_folder)?;
        let mut config = Self::without_file(overrides);
        for layer in &layers {
            let root = if layer.shown == shown { root } else { &layer.folder };
            let applied = config.apply(layer, root, &overrides.settings);
            applied.map_err(|mistake| Fatal(layer.describe(mistake)))?;
        }
        let selections = layers.iter().map(|Layer { keys, .. }| Selection {
            select: keys.select.clone(),
            extend_select: keys.extend_select.clone(),
            ignore: keys.ignore.clone(),
        });
        let selections: Vec<_> = selections.chain([overrides.selection.clone()]).collect();
        config.settings.selected = Some(Selection::resolve(&selections));
        Ok(config)
    }

    /// What holds where there is no file.
    pub fn without_file(overrides: &Overrides) -> Self {
        let selected = Some(Selection::resolve([&overrides.selection]));
        Self { settings: Settings { selected, ..overrides.settings.clone() }, ..Self::default() }
    }

    /// Lets the keys of one file replace those of the files that it extends.
    fn apply(&mut self, layer: &Layer, root: &Path, flags: &Settings) -> Result<(), Mistake> {
        let (keys, settings) = (&layer.keys, &mut self.settings);
        settings.severities.extend(severities(&keys.severity)?);
        if let Some(names) = &keys.external_variables {
            settings.external_variables.clone_from(names);
        }
        settings.cmake_version =
            flags.cmake_version.or(keys.cmake.version).or(settings.cmake_version);
        settings.make_version = flags.make_version.or(keys.make.version).or(settings.make_version);
        settings.tcl_version = flags.tcl_version.or(keys.tcl.version).or(settings.tcl_version);
        if let Some(commands) = &keys.tcl.commands {
            settings.tcl_commands.extend(commands.get_ref().clone());
        }
        if let Some(written) = &keys.exclude {
            self.exclude = patterns(root, written)?;
            let texts: Vec<_> = written.iter().map(Spanned::get_ref).collect();
            let describe =
                |(index, why): (usize, _)| layer.describe((written[index].span().start, why));
            self.warnings = self.exclude.idle_negations(&texts).into_iter().map(describe).collect();
        }
        if let Some(table) = &keys.per_file_ignores {
            let rows: Vec<_> =
                table.iter().map(|(key, rules)| (key.get_ref().as_str(), &rules[..])).collect();
            self.per_file_ignores =
                PerFileIgnores::new(root, &rows).map_err(|(index, cause)| {
                    (table.keys().nth(index).map_or(0, |key| key.span().start), cause)
                })?;
        }
        if let Some(path) = &keys.baseline {
            self.baseline = Some(layer.folder.join(path));
        }
        self.fail_on = keys.fail_on.or(self.fail_on);
        self.unsafe_fixes = keys.unsafe_fixes.unwrap_or(self.unsafe_fixes);
        for (language, section) in
            Language::ALL.into_iter().zip([&keys.cmake, &keys.make, &keys.tcl])
        {
            self.languages.entry(language).or_default().apply(language, section, root)?;
        }
        Ok(())
    }

    /// The settings for a file that has these absolute paths.
    pub fn settings<'a>(&self, names: impl IntoIterator<Item = &'a Path>) -> Cow<'_, Settings> {
        let mut settings = Cow::Borrowed(&self.settings);
        let ignored = names.into_iter().flat_map(|name| self.per_file_ignores.ignored(name));
        for rule in ignored.flat_map(Selector::rules) {
            settings.to_mut().selected.get_or_insert_default().remove(rule.name);
        }
        settings
    }

    /// The language whose `files` patterns match.
    pub fn language(&self, path: &Path) -> Option<Language> {
        self.languages.iter().find(|(_, own)| own.files.covers(path)).map(|(&language, _)| language)
    }

    /// `None` when formatting is off.
    pub fn style(&self, language: Language) -> Option<Style> {
        match self.languages.get(&language) {
            Some(own) => (!own.keeps_layout).then(|| own.style.style()),
            None => Some(Style::default()),
        }
    }
}

impl LanguageConfig {
    fn apply(
        &mut self,
        language: Language,
        section: &schema::Section,
        root: &Path,
    ) -> Result<(), Mistake> {
        let restricted = [
            ("use-tabs", section.use_tabs.as_ref().map(Spanned::span), language != Language::Make),
            (
                "command-case",
                section.command_case.as_ref().map(Spanned::span),
                language == Language::CMake,
            ),
            (
                "line-length",
                section.line_length.as_ref().map(Spanned::span),
                language != Language::Make,
            ),
            ("commands", section.commands.as_ref().map(Spanned::span), language == Language::Tcl),
        ];
        for (key, span, applies) in restricted {
            if let Some(span) = span.filter(|_| !applies) {
                return Err((span.start, format!("`{key}` is not a key of [{}]", language.name())));
            }
        }
        self.style.apply(language, section)?;
        self.keeps_layout = section.format.map_or(self.keeps_layout, |formats| !formats);
        if let Some(files) = &section.files {
            self.files = patterns(root, files)?;
        }
        Ok(())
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
