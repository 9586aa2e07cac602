//! The only file I/O: configuration, finding, reading and writing files, baselines and threads.

pub(crate) mod baseline;
pub(crate) mod config;
pub(crate) mod discover;
pub(crate) mod disk;
pub(crate) mod editorconfig;
mod git;
pub(crate) mod ignores;
mod listing;
pub(crate) mod memory;
pub(crate) mod paths;
pub(crate) mod request;
pub(crate) mod run;
pub(crate) mod tree;
pub(crate) mod workers;

use std::collections::BTreeSet;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use self::config::{Config, Overrides, Patterns};
use self::editorconfig::{EditorConfig, Wishes};
use self::git::Checkout;
use self::listing::Listings;
use self::request::{Lookup, Request};
use crate::frontend::layout::Style;
use crate::languages::Language;
use crate::report::Failure;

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
    /// The folders outside of the current one that the user named.
    outside: Vec<PathBuf>,
    folders: Mutex<FxHashMap<OsString, Arc<Folder>>>,
    listings: Arc<Listings>,
    warnings: Mutex<BTreeSet<String>>,
}

/// Where a file or folder is.
pub(crate) struct Place {
    /// The real path, which is its identity.
    pub path: PathBuf,
    folder: Arc<Folder>,
    /// The name by which it was reached, if that goes through a link.
    link: Option<Box<Place>>,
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
    pub fn new(lookup: &Lookup, overrides: Overrides, request: &Request) -> Result<Self, Fatal> {
        let current_folder = request
            .current_folder
            .clone()
            .map_or_else(std::env::current_dir, Ok)
            .map_err(|error| Fatal::at(Path::new("."), disk::cause(&error)))?;
        let current_folder = paths::real(&current_folder);
        let fallback = match lookup {
            Lookup::File(path) => Config::load(path, &current_folder, &current_folder, &overrides)?,
            _ => Config::without_file(&overrides),
        };
        let exclude = Patterns::new(&current_folder, &request.exclude)
            .map_err(|(_, cause)| Fatal::at(Path::new("--exclude"), cause))?;
        let idle = exclude.idle_negations(&request.exclude).into_iter();
        let idle = idle.map(|(_, why)| Failure::new(why).describe(Path::new("--exclude")));
        let named = request.paths.iter().filter(|path| path.is_dir());
        let named = named.map(|path| current_folder.join(path));
        let named = named.flat_map(|path| [paths::real(&path), paths::reached(&path)]);
        Ok(Self {
            outside: named.filter(|path| !path.starts_with(&current_folder)).collect(),
            warnings: Mutex::new(idle.chain(fallback.warnings.iter().cloned()).collect()),
            current_folder,
            overrides,
            fallback: Arc::new(fallback),
            searches: matches!(lookup, Lookup::Nearest),
            is_isolated: matches!(lookup, Lookup::Isolated),
            exclude,
            folders: Mutex::default(),
            listings: Arc::default(),
        })
    }

    /// What the user wrote and is not honoured, among the configurations read since the last call.
    pub fn take_warnings(&self) -> BTreeSet<String> {
        std::mem::take(&mut self.warnings.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// The identity of a path, which need not exist.
    pub fn real(&self, path: &Path) -> PathBuf {
        paths::real(&self.current_folder.join(path))
    }

    pub fn locate(&self, path: &Path) -> Place {
        let place = |path: PathBuf, link| Place {
            folder: self.folder(path.parent().unwrap_or(&path)),
            path,
            link,
        };
        let (real, reached) = (self.real(path), paths::reached(&self.current_folder.join(path)));
        let link = (reached != real).then(|| Box::new(place(reached, None)));
        place(real, link)
    }

    /// The configuration nearest to the file itself. Without one, that of the link to it holds.
    fn config(&self, place: &Place) -> Result<Arc<Config>, Fatal> {
        let own = place.folder.config.clone()?;
        match &place.link {
            Some(link) if Arc::ptr_eq(&own, &self.fallback) => link.folder.config.clone(),
            _ => Ok(own),
        }
    }

    /// Why a file is not read. What is excluded under one name is excluded under all.
    fn skip(&self, place: &Place) -> Option<&'static str> {
        place.names().find_map(|name| self.skip_in(&name.folder, &name.path, false))
    }

    /// Names files as CI services want them: from the top of the repository.
    pub fn names_for_ci(&self) -> impl Fn(&Path) -> PathBuf + Sync {
        let top = |path: &Path| Checkout::around(path).map(|checkout| checkout.top);
        let variables = ["GITHUB_WORKSPACE", "CI_PROJECT_DIR"].into_iter();
        let given: Vec<_> =
            variables.filter_map(std::env::var_os).map(|path| self.real(path.as_ref())).collect();
        let own = top(&self.current_folder);
        move |path| {
            let place = self.locate(path);
            let below = |top: &PathBuf| {
                place.names().find_map(|name| name.path.strip_prefix(top).ok()).map(PathBuf::from)
            };
            let inside = (own.as_ref().and_then(below))
                .or_else(|| below(&top(&place.path)?))
                .or_else(|| given.iter().find_map(below));
            inside.filter(|_| path != "-").unwrap_or_else(|| self.shown(path))
        }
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
        if let Some(folder) = folders().get(path.as_os_str()) {
            return folder.clone();
        }
        let folder = Arc::new(self.examine(path));
        folders().entry(path.into()).or_insert(folder).clone()
    }

    fn examine(&self, path: &Path) -> Folder {
        let parent = path.parent().map(|parent| self.folder(parent));
        let is_there = |name: &&&str| self.searches && self.listings.may_have(path, name.as_ref());
        let files = config::FILE_NAMES.iter().filter(is_there).map(|name| path.join(name));
        // A link that leads nowhere is a configuration that cannot be read.
        let mut files = files.filter(|file| file.symlink_metadata().is_ok());
        let own = files.next();
        // Whoever works inside a project, or below a build folder, wants the files there.
        let holds_user = self.current_folder.starts_with(path);
        let inherited = parent.as_ref().and_then(|parent| self.skip_in(parent, path, true));
        let skip = match inherited {
            Some(EXCLUDED) if holds_user && own.is_some() => None,
            Some(GENERATED) if holds_user => None,
            _ => inherited.or_else(|| is_build_folder(&self.listings, path).then_some(GENERATED)),
        };
        let config = match (own, &parent) {
            (Some(file), _) => {
                let config =
                    Config::load(&self.shown(&file), path, &self.current_folder, &self.overrides);
                if skip.is_none() {
                    self.warn_of(config.as_ref().ok(), files.next(), parent.as_deref());
                }
                config.map(Arc::new)
            }
            (None, Some(parent)) => parent.config.clone(),
            (None, None) => Ok(self.fallback.clone()),
        };
        Folder { path: path.to_path_buf(), parent, config, skip, editorconfig: OnceLock::new() }
    }

    fn warn_of(&self, config: Option<&Config>, hidden: Option<PathBuf>, parent: Option<&Folder>) {
        let mut warnings = self.warnings.lock().unwrap_or_else(PoisonError::into_inner);
        warnings.extend(config.iter().flat_map(|config| config.warnings.iter().cloned()));
        let beaten = Failure::new("not read, since the folder also has a .condlint.toml");
        warnings.extend(hidden.map(|file| beaten.describe(&self.shown(&file))));
        if let Some(Err(Fatal(error))) = parent.map(|parent| &parent.config) {
            warnings.insert(format!("{error}; so its `exclude` does not hold"));
        }
    }

    /// Why an entry of a folder is not read.
    fn skip_in(&self, folder: &Folder, entry: &Path, is_folder: bool) -> Option<&'static str> {
        // A pattern that is meant for the folders of a project does not hold for those above it.
        let is_above = self.outside.iter().any(|named| named != entry && named.starts_with(entry));
        let configured = folder.config.iter().map(|config| &config.exclude);
        let configured = configured.filter(|_| self.searches || !is_above);
        let mut patterns = configured.chain((!is_above).then_some(&self.exclude));
        folder
            .skip
            .or_else(|| patterns.any(|set| set.matches(entry, is_folder)).then_some(EXCLUDED))
    }

    /// Completes a configured style from the .editorconfig files above an absolute path.
    pub fn style(&self, configured: Style, path: &Path, language: Language) -> Style {
        let Some(folder) = path.parent().filter(|_| !self.is_isolated) else { return configured };
        let mut wishes = Wishes::default();
        self.folder(folder).apply_editorconfig(path, &mut wishes);
        wishes.complete(configured, language)
    }
}

impl Place {
    fn inside(folder: &Arc<Folder>, name: &OsStr) -> Self {
        Self { path: folder.path.join(name), folder: folder.clone(), link: None }
    }

    /// The place itself, and then the link to it.
    fn names(&self) -> impl Iterator<Item = &Self> {
        std::iter::once(self).chain(self.link.as_deref())
    }
}

impl Folder {
    fn apply_editorconfig(&self, file: &Path, wishes: &mut Wishes) {
        let own = self.editorconfig.get_or_init(|| EditorConfig::of_folder(&self.path));
        if let Some(parent) = self.parent.as_ref().filter(|_| !own.is_root) {
            parent.apply_editorconfig(file, wishes);
        }
        own.apply(file.strip_prefix(&self.path).unwrap_or(file), wishes);
    }
}

/// After a build in the source folder, only CMakeFiles is wholly generated.
fn is_build_folder(listings: &Listings, path: &Path) -> bool {
    let has = |name| listings.exists(&path.join(name));
    path.ends_with("CMakeFiles") || has("CMakeCache.txt") && !has("CMakeLists.txt")
}

/// What stops a whole run, in words that are safe to print.
#[derive(Clone, Debug)]
pub(crate) struct Fatal(pub String);

impl Fatal {
    pub fn at(path: &Path, cause: impl Into<String>) -> Self {
        Self(Failure::new(cause).describe(path))
    }
}
