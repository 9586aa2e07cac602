//! Finds a script's procedures and loaders in its repository.
//!
//! Tcl's rules ask only who defines a procedure and who sources a file. One search of the scripts
//! for `proc` and `source` answers both, at a fraction of the cost of indexing all their words.

use std::cell::{OnceCell, RefCell};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

use super::procedures::{Procedure, Procedures};
use super::signatures::{Signature, signatures};
use super::{TclOutliner, sourced_names};
use crate::frontend::Script;
use crate::frontend::settings::TclArgument;
use crate::languages::tcl::syntax::{Callees, tail};
use crate::project::Project;
use crate::project::outline::Outliner;
use crate::text::source::lossy;

/// The rest of the repository, as one script sees it. Nothing is read before the first question.
pub(in crate::languages::tcl) struct Surroundings<'a> {
    pub script: Script<'a>,
    catalogue: OnceCell<Option<Arc<Catalogue>>>,
    own: OnceCell<Procedures>,
    signatures: OnceCell<FxHashMap<Box<str>, Vec<Signature>>>,
    procedures: RefCell<FxHashMap<Box<str>, Option<Procedure>>>,
}

impl<'a> Surroundings<'a> {
    pub fn of(script: Script<'a>) -> Self {
        let (catalogue, own, signatures, procedures) = Default::default();
        Self { script, catalogue, own, signatures, procedures }
    }

    /// Whether a procedure may set variables in its caller that the call does not name. `None` if
    /// the project does not define it.
    pub fn sets_unnamed(&self, name: &str) -> Option<bool> {
        self.ask(name, |procedure| procedure.sets_unnamed)
    }

    /// Whether a procedure may reach its caller's variables at all.
    pub fn reaches_caller(&self, name: &str) -> bool {
        self.ask(name, |procedure| procedure.reaches_caller) == Some(true)
    }

    /// How the project defines the commands of this name, in any namespace. The other scripts are
    /// read only when this one's definitions are used up.
    pub fn signatures(&self, name: &str) -> impl Iterator<Item = &Signature> {
        let is_other = |(file, _): &&(Arc<Path>, _)| Some(&**file) != self.script.path;
        let others = std::iter::once_with(move || self.catalogue()?.signatures.get(tail(name)));
        let others = others.flatten().flatten().filter(is_other).map(|(_, it)| it);
        self.own_signatures(name).iter().chain(others)
    }

    pub fn own_signatures(&self, name: &str) -> &[Signature] {
        self.own_definitions().get(tail(name)).map_or(&[], Vec::as_slice)
    }

    /// The names of the commands that this script defines, without namespace and in no order.
    pub fn own_names(&self) -> impl Iterator<Item = &str> {
        self.own_definitions().keys().map(|name| &**name)
    }

    /// The names of the project's commands that start as this one does, and are about as long.
    pub fn names_like(&self, name: &str) -> impl Iterator<Item = &str> {
        let (initial, length) = shape(name);
        let shapes = [length.saturating_sub(1), length, length + 1].map(|it| (initial, it));
        let names = shapes.into_iter().filter_map(|it| self.catalogue()?.names.get(&it));
        names.flatten().map(|name| &**name)
    }

    fn own_definitions(&self) -> &FxHashMap<Box<str>, Vec<Signature>> {
        self.signatures.get_or_init(|| {
            let mut own = FxHashMap::<_, Vec<_>>::default();
            for (name, signature) in signatures(&self.script.source.text) {
                own.entry(name.into()).or_default().push(signature);
            }
            own
        })
    }

    /// Whether a script of the project sources a file of this one's name.
    pub fn is_sourced(&self) -> bool {
        let name = self.script.path.map(file_name);
        name.zip(self.catalogue()).is_some_and(|(name, catalogue)| catalogue.sourced.contains(name))
    }

    fn ask<T>(&self, name: &str, question: impl FnOnce(&Procedure) -> T) -> Option<T> {
        let mut known = self.procedures.borrow_mut();
        known
            .entry(tail(name).into())
            .or_insert_with(|| self.find(tail(name)))
            .as_ref()
            .map(question)
    }

    fn find(&self, name: &str) -> Option<Procedure> {
        let Script { source, path, project, .. } = self.script;
        let own = self.own.get_or_init(|| Procedures::of(&source.text));
        own.get(name, &source.text).or_else(|| {
            let defined = self.catalogue()?.signatures.get(name)?.iter();
            let others = defined.map(|(file, _)| file).filter(|file| Some(&***file) != path);
            others.filter_map(|file| Definer::get(project, file, name)).reduce(Procedure::or)
        })
    }

    fn catalogue(&self) -> Option<&Catalogue> {
        let catalogue = self.catalogue.get_or_init(|| {
            let (model, project) = (self.script.model(&TclOutliner)?, self.script.project);
            Some(project.fact(model.root(), || Catalogue::of(project, model.files())))
        });
        catalogue.as_deref()
    }
}

impl Callees for Surroundings<'_> {
    fn role(&self, name: &str, index: usize) -> TclArgument {
        self.ask(name, |procedure| procedure.roles.get(index).copied())
            .flatten()
            .unwrap_or(TclArgument::Value)
    }
}

/// Another script, with the answers that it has given.
struct Definer {
    text: String,
    procedures: Procedures,
    known: Mutex<FxHashMap<Box<str>, Option<Procedure>>>,
}

impl Definer {
    fn get(project: &Project, file: &Path, name: &str) -> Option<Procedure> {
        let definer = project.fact(file, || {
            let text = project.files.read(file).map(|source| source.text).unwrap_or_default();
            Self { procedures: Procedures::of(&text), text, known: Mutex::default() }
        });
        let mut known = definer.known.lock().unwrap_or_else(PoisonError::into_inner);
        let parse = || definer.procedures.get(name, &definer.text);
        known.entry(name.into()).or_insert_with(parse).clone()
    }
}

#[derive(Default)]
struct Catalogue {
    /// Each definition of each command, with its script.
    signatures: FxHashMap<Box<str>, Vec<(Arc<Path>, Signature)>>,
    /// The names of those, by their first letter and their length.
    names: FxHashMap<(u8, usize), Vec<Box<str>>>,
    /// The names of the files that are sourced.
    sourced: FxHashSet<Box<str>>,
}

impl Catalogue {
    fn of(project: &Project, files: &[PathBuf]) -> Self {
        let mut catalogue = Self::default();
        let (mut round, mut others): (Vec<_>, Vec<_>) =
            files.iter().partition(|file| TclOutliner.claims(file_name(file)));
        while !round.is_empty() {
            let add = |part: &mut Self, file: &&PathBuf| {
                let text = project.files.read_words(file).unwrap_or_default();
                part.add(file.as_path().into(), &lossy(&text));
            };
            for part in project.share_out(&round, add) {
                catalogue.sourced.extend(part.sourced);
                for (name, defined) in part.signatures {
                    catalogue.signatures.entry(name).or_default().extend(defined);
                }
            }
            round =
                others.extract_if(.., |file| catalogue.sourced.contains(file_name(file))).collect();
        }
        for name in catalogue.signatures.keys() {
            catalogue.names.entry(shape(name)).or_default().push(name.clone());
        }
        catalogue
    }

    fn add(&mut self, file: Arc<Path>, text: &str) {
        for (name, signature) in signatures(text) {
            self.signatures.entry(name.into()).or_default().push((file.clone(), signature));
        }
        self.sourced.extend(sourced_names(text).map(Box::from));
    }
}

fn file_name(path: &Path) -> &str {
    path.file_name().and_then(|name| name.to_str()).unwrap_or_default()
}

fn shape(name: &str) -> (u8, usize) {
    (name.bytes().next().unwrap_or_default().to_ascii_lowercase(), name.len())
}
