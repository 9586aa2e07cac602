//! Reads a configuration file and the chain of files that it extends.

use std::path::{Path, PathBuf};

use super::{Mistake, schema};
use crate::report::{Failure, text};
use crate::text::source::Source;
use crate::workspace::{Fatal, disk, paths};

/// One file of a chain.
pub(super) struct Layer {
    pub shown: PathBuf,
    /// The real path of its folder, from which it names other files.
    pub folder: PathBuf,
    pub keys: schema::File,
    source: Source,
}

impl Layer {
    /// The file and those that it extends, the last base first.
    pub fn chain(shown: &Path, current_folder: &Path) -> Result<Vec<Self>, Fatal> {
        let identity = |shown: &Path| paths::real(&current_folder.join(shown));
        let read = |shown: &Path| disk::read(&current_folder.join(shown));
        let bytes = read(shown).map_err(|error| Fatal::at(shown, disk::cause(&error)))?;
        let mut chain = vec![Self::parse(shown.into(), bytes, current_folder)?];
        let mut seen = vec![identity(shown)];
        while let Some(last) = chain.last()
            && let Some(written) = &last.keys.extend
        {
            let fatal = |cause| Fatal(last.describe((written.span().start, cause)));
            let in_home = written.get_ref().strip_prefix("~/").zip(std::env::home_dir());
            let path =
                in_home.map_or_else(|| written.get_ref().into(), |(rest, home)| home.join(rest));
            let path = paths::reached(&last.folder.join(path));
            let base = path.strip_prefix(current_folder).unwrap_or(&path).to_path_buf();
            if seen.contains(&identity(&base)) {
                let names = chain.iter().map(|layer| &layer.shown).chain([&base]);
                let names: Vec<_> = names.map(|name| text::exact_path(name)).collect();
                return Err(fatal(format!("`extend` goes in a circle: {}", names.join(" → "))));
            }
            let bytes = read(&base).map_err(|error| {
                fatal(format!("cannot extend {}: {}", text::exact_path(&base), disk::cause(&error)))
            })?;
            seen.push(identity(&base));
            chain.push(Self::parse(base, bytes, current_folder)?);
        }
        chain.reverse();
        Ok(chain)
    }

    fn parse(shown: PathBuf, bytes: Vec<u8>, current_folder: &Path) -> Result<Self, Fatal> {
        let source = Source::decode(bytes).map_err(|_| {
            Fatal::at(&shown, "the file is saved as UTF-16 or UTF-32; TOML is UTF-8")
        })?;
        let keys = match source.text.find(|character: char| !character.is_ascii()) {
            Some(offset) if source.is_latin1() => {
                Err((offset, "the file is not saved as UTF-8, which TOML requires".into()))
            }
            _ => toml::from_str(&source.text).map_err(|error| {
                (error.span().map_or(0, |span| span.start), schema::explain(error.message()))
            }),
        };
        let folder = paths::real(current_folder.join(&shown).parent().unwrap_or(current_folder));
        let layer = Self { shown, folder, keys: schema::File::default(), source };
        let keys = keys.map_err(|mistake| Fatal(layer.describe(mistake)))?;
        Ok(Self { keys, ..layer })
    }

    pub fn describe(&self, (offset, cause): Mistake) -> String {
        Failure { position: Some(self.source.position(offset)), cause }.describe(&self.shown)
    }
}
