//! What a makefile gives to the project model, and which files make reads together with it.

pub(super) mod definitions;
pub(super) mod household;
mod includes;
mod mentions;
pub(super) mod names;

pub(super) use self::household::{included_prefix, inherited_prefix};
pub(super) use self::includes::{TOP_NAMES, find_included, is_top};
use super::detect;
use super::syntax::{Prefix, parse_alone};
use crate::project::outline::{Outline, Outliner};
use crate::text::source::Source;

pub(super) struct Makefiles;

impl Outliner for Makefiles {
    fn language(&self) -> &'static str {
        "make"
    }

    fn claims(&self, file_name: &str) -> bool {
        detect::is_makefile_name(file_name)
    }

    fn top_names(&self) -> &'static [&'static str] {
        &includes::TOP_NAMES
    }

    fn loaded_names(&self, text: &str) -> Vec<String> {
        includes::file_names(text)
    }

    fn outline(&self, source: &Source) -> Option<Outline> {
        let makefile = parse_alone(&source.text, Prefix::TAB).ok()?;
        Some(mentions::outline(&source.text, &makefile))
    }
}
