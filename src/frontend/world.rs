//! The build that `fold` is asked about.

use std::path::PathBuf;

use crate::text::source::Position;

/// What the user says about a build. With none of it, a verdict holds in every build.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct World {
    pub platform: Option<Platform>,
    /// The absolute path of a configured CMake build folder.
    pub build: Option<PathBuf>,
    /// The name of a CMake configure preset.
    pub preset: Option<String>,
    /// The absolute folder that the user asks about, from which the top-level script is looked
    /// for. Without it, each file looks from its own folder.
    pub start: Option<PathBuf>,
}

impl World {
    pub fn is_chosen(&self) -> bool {
        self.platform.is_some() || self.is_only_for_cmake()
    }

    pub fn is_only_for_cmake(&self) -> bool {
        self.build.is_some() || self.preset.is_some()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Platform {
    LinuxGcc,
    MacosClang,
    WindowsMsvc,
}

impl Platform {
    pub const ALL: [Self; 3] = [Self::LinuxGcc, Self::MacosClang, Self::WindowsMsvc];

    pub fn name(self) -> &'static str {
        match self {
            Self::LinuxGcc => "linux-gcc",
            Self::MacosClang => "macos-clang",
            Self::WindowsMsvc => "windows-msvc",
        }
    }

    pub fn system_name(self) -> &'static str {
        match self {
            Self::LinuxGcc => "Linux",
            Self::MacosClang => "Darwin",
            Self::WindowsMsvc => "Windows",
        }
    }
}

/// Why a world cannot be used, and the file or folder that is at fault.
#[derive(Clone, Debug)]
pub(crate) struct WorldError {
    pub path: PathBuf,
    pub position: Option<Position>,
    pub cause: String,
}
