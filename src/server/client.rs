//! What the editor says of itself at the start, and what the server says in return.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::{Value, json};

use super::positions::Encoding;
use super::uri;
use crate::frontend::settings::Settings;
use crate::frontend::world::{Platform, World};
use crate::workspace::paths;

pub(super) struct Client {
    pub encoding: Encoding,
    pub reads_markdown: bool,
    pub can_watch_files: bool,
    /// The workspace folders, by their real paths.
    pub folders: Vec<PathBuf>,
    /// The error says why they cannot be used.
    pub options: Result<Options, String>,
}

/// The initialization options: the world of the verdicts, as the flags of `fold` give it.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Options {
    build: Option<PathBuf>,
    preset: Option<String>,
    platform: Option<Platform>,
    defines: BTreeMap<String, String>,
    closed: bool,
}

impl Client {
    /// Reads only what matters here, so that no oddity elsewhere can turn an editor away.
    pub fn new(params: &Value) -> Self {
        let capabilities = &params["capabilities"];
        let offers = |list: &Value, word: &str| {
            list.as_array().is_some_and(|all| all.contains(&word.into()))
        };
        let is_utf8 = offers(&capabilities["general"]["positionEncodings"], "utf-8");
        let listed = params["workspaceFolders"].as_array().into_iter().flatten();
        let uris = listed.map(|folder| &folder["uri"]).chain([&params["rootUri"]]);
        let mut folders: Vec<_> = uris.filter_map(|uri| folder(uri.as_str()?)).collect();
        folders.dedup();
        let options = match &params["initializationOptions"] {
            Value::Null => Ok(Options::default()),
            // Lua writes an empty table so.
            Value::Array(items) if items.is_empty() => Ok(Options::default()),
            given => Options::deserialize(given).map_err(|error| error.to_string()),
        };
        Self {
            encoding: if is_utf8 { Encoding::Utf8 } else { Encoding::Utf16 },
            reads_markdown: offers(
                &capabilities["textDocument"]["hover"]["contentFormat"],
                "markdown",
            ),
            can_watch_files: capabilities["workspace"]["didChangeWatchedFiles"]["dynamicRegistration"]
                == true,
            folders,
            options: options.and_then(Options::checked),
        }
    }

    pub fn describe_server(&self) -> Value {
        json!({
            "serverInfo": { "name": "condlint", "version": env!("CARGO_PKG_VERSION") },
            "capabilities": {
                "positionEncoding": if self.encoding == Encoding::Utf8 { "utf-8" } else { "utf-16" },
                "textDocumentSync": { "openClose": true, "change": 2, "save": {} },
                "codeActionProvider": { "codeActionKinds": ["quickfix", "source.fixAll"] },
                "hoverProvider": true,
                "definitionProvider": true,
                "referencesProvider": true,
                "documentFormattingProvider": true,
                "documentRangeFormattingProvider": true,
                "workspace": { "workspaceFolders": { "supported": true, "changeNotifications": true } },
            },
        })
    }

    /// The innermost workspace folder that holds a file, or the first for text without a path.
    pub fn folder_of(&self, file: Option<&Path>) -> Option<&Path> {
        let mut folders = self.folders.iter().map(PathBuf::as_path);
        let Some(file) = file else { return folders.next() };
        folders.filter(|folder| file.starts_with(folder)).max()
    }
}

impl Options {
    fn checked(self) -> Result<Self, String> {
        let is_fresh = self.preset.is_some() || self.platform.is_some();
        match [self.build.is_some(), is_fresh, self.closed].iter().filter(|given| **given).count() {
            0 | 1 => Ok(self),
            _ => Err("give only one of `build`, `closed`, and `preset` or `platform`".into()),
        }
    }

    pub fn chooses_build(&self) -> bool {
        self.build.is_some() || self.preset.is_some() || self.platform.is_some()
    }

    /// A file's settings in this world. The build folder is relative to `folder`.
    pub fn applied_to(&self, settings: &Settings, folder: &Path) -> Settings {
        let mut settings = settings.clone();
        settings.closed = self.closed;
        settings.defines = self.defines.clone().into_iter().collect();
        settings.world = World {
            build: self.build.as_ref().map(|build| paths::real(&folder.join(build))),
            preset: self.preset.clone(),
            platform: self.platform,
            ..World::default()
        };
        settings
    }
}

pub(super) fn folder(uri: &str) -> Option<PathBuf> {
    uri::to_path(uri).map(|path| paths::real(&path))
}
