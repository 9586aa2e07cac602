//! The one point where shared code meets the three languages.

mod cmake;
mod make;
mod tcl;

use crate::frontend::Frontend;

/// A language that condlint reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Language {
    /// CMake.
    CMake,
    /// GNU Make.
    Make,
    /// Tcl.
    Tcl,
}

impl Language {
    pub(crate) const ALL: [Self; 3] = [Self::CMake, Self::Make, Self::Tcl];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::CMake => "cmake",
            Self::Make => "make",
            Self::Tcl => "tcl",
        }
    }

    /// The language of a file with this name.
    pub(crate) fn of_name(file_name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|language| language.frontend().claims_name(file_name))
    }

    /// The language of a file that starts with these bytes, by its `#!` line.
    pub(crate) fn of_shebang(start: &[u8]) -> Option<Self> {
        let start = start.starts_with(b"#!").then(|| String::from_utf8_lossy(start))?;
        let line = start.lines().next()?.trim_ascii_end();
        Self::ALL.into_iter().find(|language| {
            language.frontend().claims_shebang(line) || language.frontend().claims_restart(&start)
        })
    }

    pub(crate) fn frontend(self) -> &'static dyn Frontend {
        match self {
            Self::CMake => &cmake::CMake,
            Self::Make => &make::Make,
            Self::Tcl => &tcl::Tcl,
        }
    }
}
