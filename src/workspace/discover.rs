//! Finds the files to work on, and their languages.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::config::Config;
use super::ignores::{Ignores, Standing};
use super::request::Request;
use super::tree::FOREIGN_FOLDERS;
use super::{Fatal, Place, Workspace, disk, workers};
use crate::languages::Language;

pub(super) const UNKNOWN_LANGUAGE: &str =
    "its name is not that of a CMake, Make or Tcl script (see --lang)";
const OTHER_CASE: &str = "its name is a script's only in another letter case (see `files`)";

/// A file or folder that the run has something to say about.
pub(crate) struct Entry {
    pub shown: PathBuf,
    pub kind: Kind,
}

pub(crate) enum Kind {
    Script(Target),
    Skipped(&'static str),
    SkippedFolder(&'static str),
    /// Left out as every tool leaves it out, so that only `--verbose` mentions it.
    Ignored(&'static str),
    Failed(String),
}

pub(crate) struct Target {
    /// `None` for text that stands for no path.
    pub place: Option<Place>,
    pub claim: Claim,
    /// How a walk came to it, or `None` if the user named it.
    pub standing: Option<Standing>,
    pub config: Arc<Config>,
}

/// Why a file is taken for a language's.
pub(crate) enum Claim {
    /// `--lang` says so, whatever the text looks like.
    Forced(Language),
    /// Its name or its `#!` line says so.
    Known(Language),
    /// Only its text and the project can tell whether it is in one of these.
    Suspected(Vec<Language>),
}

pub(crate) struct Finder<'a> {
    pub workspace: &'a Workspace,
    pub request: &'a Request,
}

/// A folder that a walk has yet to list.
struct Pending {
    shown: PathBuf,
    place: Place,
    standing: Standing,
    /// What holds around it. `None` when ignore files are not respected.
    ignores: Option<Arc<Ignores>>,
}

impl Finder<'_> {
    /// Everything that the paths lead to, sorted, and each file once.
    pub fn entries(&self) -> Result<Vec<Entry>, Fatal> {
        let current = [PathBuf::from(".")];
        let paths = if self.request.paths.is_empty() { &current[..] } else { &self.request.paths };
        let (mut entries, mut folders) = (Vec::new(), Vec::new());
        for path in paths {
            let shown = self.workspace.shown(path);
            let kind = match path.metadata() {
                Ok(metadata) if metadata.is_dir() => {
                    let place = self.workspace.locate(path);
                    let around = || Ignores::around(&place.path, &self.workspace.listings).into();
                    let ignores = (!self.request.reads_ignored).then(around);
                    folders.push(Pending { shown, place, standing: Standing::Kept, ignores });
                    continue;
                }
                Ok(metadata) if metadata.is_file() => {
                    self.named(path, || Language::of_shebang(&disk::read_start(path)))?
                }
                Ok(_) => Kind::Failed("it is not a regular file; `-` reads standard input".into()),
                Err(error) => Kind::Failed(disk::cause(&error)),
            };
            entries.push(Entry { shown, kind });
        }
        while !folders.is_empty() {
            let level = std::mem::take(&mut folders);
            for listed in
                workers::map(&level, self.request.jobs, false, |folder| self.list(folder))?
            {
                let (mut found, mut inner) = listed?;
                entries.append(&mut found);
                folders.append(&mut inner);
            }
        }
        entries.sort_by(|left, right| left.shown.cmp(&right.shown));
        entries.dedup_by(|left, right| left.shown == right.shown);
        drop_aliases(&mut entries);
        Ok(entries)
    }

    /// What text in memory is, given the path that it stands for and the language of its `#!` line.
    pub fn text(&self, path: Option<&Path>, hinted: Option<Language>) -> Result<Kind, Fatal> {
        if let Some(path) = path {
            return self.named(path, || hinted);
        }
        let claim = self.request.lang.map(Claim::Forced).or(hinted.map(Claim::Known));
        let Some(claim) = claim else { return Ok(Kind::Skipped(UNKNOWN_LANGUAGE)) };
        let config = self.workspace.folder(&self.workspace.current_folder).config.clone()?;
        Ok(Kind::Script(Target { place: None, claim, standing: None, config }))
    }

    fn named(&self, path: &Path, hinted: impl FnOnce() -> Option<Language>) -> Result<Kind, Fatal> {
        let place = self.workspace.locate(path);
        if let Some(reason) = place.names().find_map(|name| name.folder.skip) {
            return Ok(Kind::Skipped(reason));
        }
        let config = self.workspace.config(&place)?;
        let claim = self.request.lang.map(Claim::Forced).or_else(|| claim(&place, &config, hinted));
        Ok(match (claim, self.workspace.skip(&place)) {
            (None, _) => Kind::Skipped(UNKNOWN_LANGUAGE),
            (_, Some(reason)) => Kind::Skipped(reason),
            (Some(claim), None) => {
                Kind::Script(Target { place: Some(place), claim, standing: None, config })
            }
        })
    }

    /// What is directly in a folder, and the folders to go on with.
    fn list(&self, pending: &Pending) -> Result<(Vec<Entry>, Vec<Pending>), Fatal> {
        let alone = |kind| Ok((vec![Entry { shown: pending.shown.clone(), kind }], Vec::new()));
        let (path, listings) = (&pending.place.path, &self.workspace.listings);
        let children = listings.of(path);
        let real = self.workspace.folder(path);
        let linked = pending.place.link.as_ref().map(|link| self.workspace.folder(&link.path));
        if let Some(reason) = linked.iter().chain([&real]).find_map(|folder| folder.skip) {
            return alone(Kind::SkippedFolder(reason));
        }
        real.config.clone()?;
        let children = match children {
            Ok(children) => children,
            Err(error) => return alone(Kind::Failed(disk::cause(&error))),
        };
        let enter = |outer: &Arc<Ignores>| Arc::new(outer.enter(path, pending.standing, listings));
        let ignores = pending.ignores.as_ref().map(enter);
        let (mut entries, mut folders) = (Vec::new(), Vec::new());
        for &(ref name, file_type) in children.iter() {
            let link = linked.as_ref().map(|folder| Box::new(Place::inside(folder, name)));
            let place = Place { link, ..Place::inside(&real, name) };
            let shown = || self.workspace.shown(&pending.shown.join(name));
            let standing = |path: &Path| {
                ignores
                    .as_ref()
                    .map_or(Standing::Kept, |ignores| ignores.standing(path, file_type.is_dir()))
            };
            let kind = if !file_type.is_dir() {
                self.walked_file(place, file_type, standing)?
            } else if FOREIGN_FOLDERS.iter().any(|foreign| name == foreign) {
                (name != ".git").then_some(Kind::Ignored("it belongs to another tool"))
            } else {
                match standing(&place.path) {
                    Standing::Ignored(reason) => Some(Kind::Ignored(reason)),
                    standing => {
                        let ignores = ignores.clone();
                        folders.push(Pending { shown: shown(), place, standing, ignores });
                        None
                    }
                }
            };
            entries.extend(kind.map(|kind| Entry { shown: shown(), kind }));
        }
        Ok((entries, folders))
    }

    /// What a file is to this run, or `None` if there is nothing to say about it.
    fn walked_file(
        &self,
        mut place: Place,
        file_type: fs::FileType,
        standing: impl Fn(&Path) -> Standing,
    ) -> Result<Option<Kind>, Fatal> {
        let walked = place.path.clone();
        if file_type.is_symlink() {
            if walked.is_dir() {
                return Ok(Some(Kind::Ignored(
                    "it is a link to a folder; name it to have it read",
                )));
            }
            place = self.workspace.locate(&place.link.map_or(place.path, |link| link.path));
        }
        let is_regular = file_type.is_file() || file_type.is_symlink() && walked.is_file();
        // Opening every file of a tree would be slow, and scripts with a `#!` seldom have a suffix.
        let may_have_shebang =
            is_regular && walked.extension().is_none() && !self.request.goes_by_names;
        let hinted =
            || may_have_shebang.then(|| Language::of_shebang(&disk::read_start(&walked)))?;
        let config = match self.workspace.config(&place) {
            Err(_) if self.workspace.skip(&place).is_some() => return Ok(None),
            config => config?,
        };
        let is_wanted =
            |language: &Language| self.request.lang.is_none_or(|only| only == *language);
        let mut claim = claim(&place, &config, hinted);
        match &mut claim {
            Some(Claim::Suspected(languages)) => languages.retain(is_wanted),
            Some(Claim::Known(language)) if !is_wanted(language) => return Ok(None),
            _ => {}
        }
        claim.take_if(|claim| matches!(claim, Claim::Suspected(languages) if languages.is_empty()));
        let other_case =
            || in_other_case(&walked).filter(is_wanted).map(|_| Kind::Skipped(OTHER_CASE));
        let Some(claim) = claim else { return Ok(other_case()) };
        // Any file without a suffix is a suspect, though its name tells what it is.
        if matches!(claim, Claim::Suspected(_))
            && walked.extension().is_none()
            && let Some(skipped) = other_case()
        {
            return Ok(Some(skipped));
        }
        let standing = standing(&walked);
        let skipped = match (standing, self.workspace.skip(&place)) {
            (Standing::Ignored(reason), _) => Kind::Ignored(reason),
            (_, Some(reason)) => Kind::Skipped(reason),
            _ if !is_regular => Kind::Skipped("it is not a regular file"),
            _ => {
                let target = Target { place: Some(place), claim, standing: Some(standing), config };
                return Ok(Some(Kind::Script(target)));
            }
        };
        Ok(matches!(claim, Claim::Known(_)).then_some(skipped))
    }
}

fn claim(
    place: &Place,
    config: &Config,
    hinted: impl FnOnce() -> Option<Language>,
) -> Option<Claim> {
    let by_name = |name: &Place| {
        let file_name = name.path.file_name().unwrap_or_default().to_string_lossy();
        config.language(&name.path).or_else(|| Language::of_name(&file_name))
    };
    if let Some(language) = place.names().find_map(by_name).or_else(hinted) {
        return Some(Claim::Known(language));
    }
    let suspects = |language: &Language| language.frontend().suspects(&place.path);
    let languages: Vec<_> = Language::ALL.into_iter().filter(suspects).collect();
    (!languages.is_empty()).then_some(Claim::Suspected(languages))
}

/// The language that a file would have on a system that ignores the case of names.
fn in_other_case(path: &Path) -> Option<Language> {
    let name = path.file_name()?.to_str()?.to_ascii_lowercase();
    let mut mixed = ["CMakeLists.txt", "GNUmakefile", "Makefile", "Kbuild"].into_iter();
    let usual = mixed.find_map(|usual| {
        let start = name.get(..usual.len()).filter(|start| start.eq_ignore_ascii_case(usual))?;
        Some(name.replacen(start, usual, 1))
    });
    Language::of_name(&usual.unwrap_or(name))
}

/// Keeps one name of a file that is reached by several, so that it is reported and written once.
/// Its own name comes before that of a link, and both before one that leaves its language in doubt.
fn drop_aliases(entries: &mut Vec<Entry>) {
    let mut seen = FxHashSet::default();
    for turn in [(false, false), (false, true), (true, false), (true, true)] {
        entries.retain(|entry| match &entry.kind {
            Kind::Script(Target { place: Some(place), claim, .. }) => {
                let rank = (matches!(claim, Claim::Suspected(_)), place.link.is_some());
                rank != turn || seen.insert(place.path.as_os_str().to_owned())
            }
            _ => true,
        });
    }
}
