//! The only file I/O: configuration, finding, reading and writing files, baselines and threads.

pub(crate) mod baseline;
pub(crate) mod config;
pub(crate) mod discover;
pub(crate) mod disk;
pub(crate) mod editorconfig;
pub(crate) mod memory;
pub(crate) mod request;
pub(crate) mod run;
pub(crate) mod tree;
pub(crate) mod workers;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use self::config::{Config, Overrides, Patterns};
use self::editorconfig::EditorConfig;
use self::request::Lookup;
use crate::frontend::settings::Style;
use crate::languages::Language;
use crate::project::normalize;

const EXCLUDED: &str = "it is excluded";
const GENERATED: &str = "it belongs to a build folder that CMake generated";

pub(crate) struct Workspace {
    pub current_folder: PathBuf,
    overrides: Overrides,
    /// The configuration above the topmost file, or the only one if files are not searched for.
    fallback: Arc<Config>,
    searches: bool,
    is_isolated: bool,
    exclude: Patterns,
    folders: Mutex<FxHashMap<PathBuf, Arc<Folder>>>,
}

pub(crate) struct Folder {
    path: PathBuf,
    parent: Option<Arc<Folder>>,
    /// The nearest configuration. An error in it counts only when a file needs it.
    pub config: Result<Arc<Config>, Fatal>,
    /// Why nothing in this folder is read.
    pub skip: Option<&'static str>,
    editorconfig: OnceLock<EditorConfig>,
}

impl Workspace {
    pub fn new(lookup: &Lookup, overrides: Overrides, exclude: &[String]) -> Result<Self, Fatal> {
        let current_folder = std::env::current_dir()
            .map_err(|error| Fatal::at(Path::new("."), disk::cause(&error)))?;
        let fallback = match lookup {
            Lookup::File(path) => Config::load(path, &current_folder, &overrides)?,
            _ => Config::without_file(&overrides),
        };
        let exclude = Patterns::new(&current_folder, exclude)
            .map_err(|(_, cause)| Fatal::at(Path::new("--exclude"), cause))?;
        Ok(Self {
            current_folder,
            overrides,
            fallback: Arc::new(fallback),
            searches: matches!(lookup, Lookup::Nearest),
            is_isolated: matches!(lookup, Lookup::Isolated),
            exclude,
            folders: Mutex::default(),
        })
    }

    pub fn absolute(&self, path: &Path) -> PathBuf {
        normalize(&self.current_folder.join(path))
    }

    /// A path as it is reported: relative to the current folder if it lies there, or as given.
    pub fn shown(&self, path: &Path) -> PathBuf {
        let path = path.strip_prefix(&self.current_folder).unwrap_or(path);
        let shown: PathBuf = path.components().filter(|part| part.as_os_str() != ".").collect();
        if shown.as_os_str().is_empty() { ".".into() } else { shown }
    }

    /// The folder at an absolute path.
    pub fn folder(&self, path: &Path) -> Arc<Folder> {
        let folders = || self.folders.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(folder) = folders().get(path) {
            return folder.clone();
        }
        let folder = Arc::new(self.examine(path));
        folders().entry(path.to_path_buf()).or_insert(folder).clone()
    }

    fn examine(&self, path: &Path) -> Folder {
        let parent = path.parent().map(|parent| self.folder(parent));
        let mut files = config::FILE_NAMES.iter().map(|name| path.join(name));
        let own = self.searches.then(|| files.find(|file| file.exists())).flatten();
        // Whoever works inside a project, or below a build folder, wants the files there.
        let holds_user = self.current_folder.starts_with(path);
        let inherited = parent.as_ref().and_then(|parent| self.skip_in(parent, path, true));
        let skip = match inherited {
            Some(EXCLUDED) if holds_user && own.is_some() => None,
            Some(GENERATED) if holds_user => None,
            _ => inherited.or_else(|| is_build_folder(path).then_some(GENERATED)),
        };
        let config = match (own, &parent) {
            (Some(file), _) => {
                Config::load(&self.shown(&file), path, &self.overrides).map(Arc::new)
            }
            (None, Some(parent)) => parent.config.clone(),
            (None, None) => Ok(self.fallback.clone()),
        };
        Folder { path: path.to_path_buf(), parent, config, skip, editorconfig: OnceLock::new() }
    }

    /// Why an entry of a folder is not read.
    pub fn skip_in(&self, folder: &Folder, entry: &Path, is_folder: bool) -> Option<&'static str> {
        let configured = folder.config.iter().map(|config| &config.exclude);
        let mut patterns = configured.chain([&self.exclude]);
        folder
            .skip
            .or_else(|| patterns.any(|set| set.matches(entry, is_folder)).then_some(EXCLUDED))
    }

    /// Completes a configured style from the .editorconfig files above an absolute path.
    pub fn style(&self, configured: Style, path: &Path, language: Language) -> Style {
        let Some(folder) = path.parent().filter(|_| !self.is_isolated) else { return configured };
        let mut properties = ec4rs::Properties::new();
        self.folder(folder).apply_editorconfig(path, &mut properties);
        editorconfig::complete(configured, &properties, language)
    }
}

impl Folder {
    fn apply_editorconfig(&self, file: &Path, properties: &mut ec4rs::Properties) {
        let own = self.editorconfig.get_or_init(|| EditorConfig::of_folder(&self.path));
        if let Some(parent) = self.parent.as_ref().filter(|_| !own.is_root) {
            parent.apply_editorconfig(file, properties);
        }
        own.apply(file.strip_prefix(&self.path).unwrap_or(file), properties);
    }
}

/// After a build in the source folder, only CMakeFiles is wholly generated.
fn is_build_folder(path: &Path) -> bool {
    path.ends_with("CMakeFiles")
        || path.join("CMakeCache.txt").exists() && !path.join("CMakeLists.txt").exists()
}

/// What stops a whole run, in words that are safe to print.
#[derive(Clone, Debug)]
pub(crate) struct Fatal(pub String);

impl Fatal {
    pub fn at(path: &Path, cause: impl Into<String>) -> Self {
        Self(crate::report::Failure::new(cause).describe(path))
    }
}
