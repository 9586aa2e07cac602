//! Reads a configure preset, for `--preset`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};
use serde::Deserialize;

use super::{fault, read_bytes};
use crate::frontend::settings::Settings;
use crate::frontend::world::{Platform, WorldError};
use crate::languages::cmake::eval::{Entry, LISTS_FILE, Setup};
use crate::project::{Files, normalize};
use crate::text::limits;
use crate::text::source::Position;

const FILE_NAMES: [&str; 2] = ["CMakeUserPresets.json", "CMakePresets.json"];

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Document {
    #[serde(default)]
    include: Vec<String>,
    #[serde(default)]
    configure_presets: Vec<Preset>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Preset {
    name: String,
    hidden: bool,
    inherits: Option<Parents>,
    generator: Option<String>,
    binary_dir: Option<String>,
    install_dir: Option<String>,
    toolchain_file: Option<String>,
    /// `None` takes back what a parent sets.
    cache_variables: BTreeMap<String, Option<Variable>>,
    environment: BTreeMap<String, Option<String>>,
    #[serde(skip)]
    file: PathBuf,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "`inherits` is a name or a list of names")]
enum Parents {
    One(String),
    Several(Vec<String>),
}

#[derive(Deserialize)]
#[serde(
    untagged,
    expecting = "a cache variable is a text, a boolean, null or an object with a value"
)]
enum Variable {
    Text(String),
    Switch(bool),
    Typed { value: Box<Variable> },
}

impl Variable {
    fn text(&self) -> &str {
        match self {
            Self::Text(text) => text,
            Self::Switch(true) => "TRUE",
            Self::Switch(false) => "FALSE",
            Self::Typed { value } => value.text(),
        }
    }
}

/// A fresh configure with a preset from the nearest folder, at or above `start`, that has presets.
pub(super) fn read(
    files: &dyn Files,
    start: &Path,
    name: &str,
    settings: &Settings,
) -> Result<Setup, WorldError> {
    let has_presets =
        |folder: &&Path| FILE_NAMES.iter().any(|name| files.exists(&folder.join(name)));
    let source = start.ancestors().find(has_presets);
    let source =
        source.ok_or_else(|| fault(start, "there is no CMakePresets.json here or above"))?;
    let paths: Vec<_> =
        FILE_NAMES.iter().map(|name| source.join(name)).filter(|path| files.exists(path)).collect();
    let mut reader =
        Reader { files, source, settings, presets: BTreeMap::new(), seen: FxHashSet::default() };
    paths.iter().try_for_each(|path| reader.read(path, 0))?;
    let Some(chosen) = reader.presets.get(name).filter(|preset| !preset.hidden) else {
        let names: Vec<_> =
            reader.presets.values().filter(|it| !it.hidden).map(|it| it.name.as_str()).collect();
        let known = if names.is_empty() {
            "it has none".into()
        } else {
            format!("it has {}", names.join(", "))
        };
        return Err(fault(
            paths.last().map_or(source, PathBuf::as_path),
            format!("there is no configure preset `{name}`; {known}"),
        ));
    };
    let mut lineage = Vec::new();
    reader.gather(chosen, &mut lineage, &mut Vec::new(), &mut FxHashSet::default())?;
    Ok(Macros::new(source, settings, &lineage).setup())
}

struct Reader<'a> {
    files: &'a dyn Files,
    source: &'a Path,
    settings: &'a Settings,
    presets: BTreeMap<String, Preset>,
    seen: FxHashSet<PathBuf>,
}

impl Reader<'_> {
    fn read(&mut self, path: &Path, depth: usize) -> Result<(), WorldError> {
        if depth > limits::INCLUDE_DEPTH {
            return Err(fault(
                path,
                format!("includes nest more than {} deep", limits::INCLUDE_DEPTH),
            ));
        }
        if !self.seen.insert(self.files.real(path)) {
            return Ok(());
        }
        let bytes = read_bytes(self.files, path)?;
        let document: Document =
            serde_json::from_str(&String::from_utf8_lossy(&bytes)).map_err(|error| {
                let text = error.to_string();
                let position = Position { line: error.line(), column: error.column().max(1) };
                let cause = text.rsplit_once(" at line ").map_or(text.as_str(), |(cause, _)| cause);
                WorldError { position: Some(position), ..fault(path, cause) }
            })?;
        for preset in document.configure_presets {
            let name = preset.name.clone();
            if self.presets.insert(name.clone(), Preset { file: path.into(), ..preset }).is_some() {
                return Err(fault(path, format!("the preset `{name}` is defined twice")));
            }
        }
        let includer = Preset { file: path.into(), ..Preset::default() };
        for include in &document.include {
            let expanded =
                Macros::new(self.source, self.settings, &[&includer]).expand(include, &includer, 0);
            let unknown = || {
                fault(
                    path,
                    format!(
                        "the include `{include}` is not known; give its variable with -D 'ENV{{NAME}}=VALUE'"
                    ),
                )
            };
            let folder = path.parent().unwrap_or(path);
            self.read(&normalize(&folder.join(expanded.ok_or_else(unknown)?)), depth + 1)?;
        }
        Ok(())
    }

    /// Lists a preset and those that it inherits from, each before those that it overrides.
    fn gather<'p>(
        &'p self,
        preset: &'p Preset,
        lineage: &mut Vec<&'p Preset>,
        heirs: &mut Vec<&'p str>,
        seen: &mut FxHashSet<&'p str>,
    ) -> Result<(), WorldError> {
        let name = preset.name.as_str();
        if heirs.contains(&name) || heirs.len() > limits::NESTING {
            return Err(fault(&preset.file, format!("the preset `{name}` inherits without end")));
        }
        if !seen.insert(name) {
            return Ok(());
        }
        lineage.push(preset);
        heirs.push(name);
        let parents = match &preset.inherits {
            Some(Parents::One(parent)) => std::slice::from_ref(parent),
            Some(Parents::Several(parents)) => parents,
            None => &[],
        };
        for parent in parents {
            let missing = || {
                fault(
                    &preset.file,
                    format!("the preset `{name}` inherits from `{parent}`, which does not exist"),
                )
            };
            self.gather(self.presets.get(parent).ok_or_else(missing)?, lineage, heirs, seen)?;
        }
        heirs.pop();
        Ok(())
    }
}

/// Expands the macros of one preset. `None` is a text that is not known.
struct Macros<'a> {
    source: &'a Path,
    settings: &'a Settings,
    /// The chosen preset first.
    lineage: &'a [&'a Preset],
    environment: FxHashMap<String, Option<String>>,
}

impl<'a> Macros<'a> {
    fn new(source: &'a Path, settings: &'a Settings, lineage: &'a [&'a Preset]) -> Self {
        Self { source, settings, lineage, environment: FxHashMap::default() }
    }

    fn setup(mut self) -> Setup {
        let (mut entries, lineage) = (BTreeMap::new(), self.lineage);
        let mut add = |name: String, text: Option<Option<String>>, preset: &Preset| {
            let source = format!("the preset {}", preset.name);
            entries.entry(name.clone()).or_insert(text.map(|text| Entry {
                name,
                text,
                has_type: false,
                source,
            }));
        };
        let (source, mut binary) = (self.source, None);
        let absolute = |path: String| {
            normalize(&source.join(path)).to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
        };
        for &preset in lineage {
            let fields = [
                ("CMAKE_GENERATOR", &preset.generator),
                ("CMAKE_INSTALL_PREFIX", &preset.install_dir),
                ("CMAKE_TOOLCHAIN_FILE", &preset.toolchain_file),
            ];
            for (name, text) in
                fields.into_iter().filter_map(|(name, text)| Some((name, text.as_ref()?)))
            {
                let text = self.expand(text, preset, 0);
                add(
                    name.into(),
                    Some(if name == "CMAKE_INSTALL_PREFIX" { text.map(absolute) } else { text }),
                    preset,
                );
            }
            if let Some(folder) = preset.binary_dir.as_ref().filter(|_| binary.is_none()) {
                binary = Some(self.expand(folder, preset, 0).map(absolute));
            }
        }
        for &preset in lineage {
            for (name, variable) in &preset.cache_variables {
                add(
                    name.clone(),
                    variable.as_ref().map(|it| self.expand(it.text(), preset, 0)),
                    preset,
                );
            }
            for (name, text) in &preset.environment {
                add(
                    format!("ENV{{{name}}}"),
                    text.as_ref().map(|_| self.variable(name, 0)),
                    preset,
                );
            }
        }
        let entries = entries.into_values().flatten().collect();
        Setup {
            top: source.join(LISTS_FILE),
            binary: binary.flatten(),
            entries,
            ..Setup::default()
        }
    }

    fn expand(&mut self, text: &str, holder: &Preset, depth: usize) -> Option<String> {
        let (mut result, mut rest) = (String::new(), text);
        while let Some((before, after)) = rest.split_once('$') {
            result.push_str(before);
            let call = after
                .split_once('{')
                .filter(|(kind, _)| matches!(*kind, "" | "env" | "penv" | "vendor"));
            let Some((kind, inside)) = call else {
                result.push('$');
                rest = after;
                continue;
            };
            let name;
            (name, rest) = inside.split_once('}')?;
            result += &match kind {
                "" => self.built_in(name, holder),
                "env" => self.variable(name, depth + 1),
                "penv" => self.given(name),
                _ => None,
            }
            .filter(|_| result.len() <= limits::VALUE_BYTES)?;
        }
        Some(result + rest).filter(|text| !text.contains(char::REPLACEMENT_CHARACTER))
    }

    fn built_in(&self, name: &str, holder: &Preset) -> Option<String> {
        let spelt = |path: &Path| path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
        let (chosen, platform) = (self.lineage.first()?, self.settings.world.platform);
        Some(match name {
            "sourceDir" => spelt(self.source),
            "sourceParentDir" => spelt(self.source.parent()?),
            "sourceDirName" => self.source.file_name()?.to_string_lossy().into(),
            "presetName" => chosen.name.clone(),
            "generator" => self.lineage.iter().find_map(|preset| preset.generator.clone())?,
            "hostSystemName" => platform?.system_name().into(),
            "pathListSep" => if platform? == Platform::WindowsMsvc { ";" } else { ":" }.into(),
            // Versions differ on whether it is the file of the chosen preset or of the macro.
            "fileDir" => {
                spelt(holder.file.parent().filter(|folder| Some(*folder) == chosen.file.parent())?)
            }
            "dollar" => "$".into(),
            _ => return None,
        })
    }

    /// A variable of the environment, which the preset may set.
    fn variable(&mut self, name: &str, depth: usize) -> Option<String> {
        if let Some(known) = self.environment.get(name) {
            return known.clone();
        }
        let setting =
            self.lineage.iter().find_map(|preset| Some((preset, preset.environment.get(name)?)));
        let Some((preset, Some(text))) = setting else { return self.given(name) };
        // Until it is worked out, it is not known, which ends a cycle.
        self.environment.insert(name.into(), None);
        let text = (depth < limits::NESTING).then(|| self.expand(text, preset, depth)).flatten();
        self.environment.insert(name.into(), text.clone());
        text
    }

    fn given(&self, name: &str) -> Option<String> {
        let wanted = format!("ENV{{{name}}}");
        self.settings
            .defines
            .iter()
            .rfind(|(given, _)| *given == wanted)
            .map(|(_, text)| text.clone())
    }
}
