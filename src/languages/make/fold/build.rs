//! `fold --platform`: finding the run of make that a file is part of.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::files::Files;
use crate::frontend::Script;
use crate::frontend::verdict::Folded;
use crate::frontend::world::Platform;
use crate::languages::make::eval::evaluate_build;
use crate::languages::make::outline::{TOP_NAMES, is_top};
use crate::languages::make::syntax::{Kind, Makefile, Prefix, parse_alone, words};

/// The rows of each file that one run includes, with the text that they were made from.
#[derive(Default)]
struct Run(FxHashMap<PathBuf, (String, Vec<Folded>)>);

/// Where the run starts that a file is part of.
pub(super) enum Start {
    Itself,
    Top(PathBuf),
}

pub(in crate::languages::make) fn heading(platform: Platform) -> Vec<String> {
    let given = match platform {
        Platform::LinuxGcc => "`uname` is Linux",
        Platform::MacosClang => "`uname` is Darwin",
        Platform::WindowsMsvc => "OS is Windows_NT",
    };
    vec![
        format!(
            "Make: plain `make` on {}, in the folder of each top makefile; {given}.",
            platform.name()
        ),
        "Only the makefiles and -D set variables, and the project's files are as they are now."
            .into(),
    ]
}

/// A file's rows in the chosen build. A fragment that no run is seen to include has none.
pub(super) fn rows(script: Script<'_>, makefile: &Makefile) -> Option<Vec<Folded>> {
    let platform = script.settings.world.platform?;
    match start(script, makefile, platform)? {
        Start::Top(top) => Some(run(script, &top, platform).0.get(script.path?)?.1.clone()),
        Start::Itself => {
            let facts = evaluate_build(script, makefile, platform, None);
            let files = Files::new(script, makefile, &facts);
            Some(super::rows(&files, files.all[0]))
        }
    }
}

pub(super) fn start(script: Script<'_>, makefile: &Makefile, platform: Platform) -> Option<Start> {
    let Some(path) = script.path else { return Some(Start::Itself) };
    let top_in = |folder: &Path| {
        TOP_NAMES.iter().map(|name| folder.join(name)).find(|top| script.project.files.exists(top))
    };
    let root = path.parent().and_then(|folder| script.project.versioned_root(folder));
    let last = root.as_deref().or(path.parent())?;
    let above =
        path.ancestors().skip(1).take_while(|folder| !is_top(path) && folder.starts_with(last));
    let folders = script.settings.world.start.as_deref().into_iter().chain(above);
    let tops: Vec<PathBuf> = folders.filter_map(top_in).filter(|top| top != path).collect();
    let reads_it = |top: &&PathBuf| {
        run(script, top, platform).0.get(path).is_some_and(|(text, _)| *text == script.source.text)
    };
    match tops.iter().find(reads_it) {
        Some(top) => Some(Start::Top(top.clone())),
        None => {
            (tops.is_empty() || is_top(path) || has_target_all(makefile)).then_some(Start::Itself)
        }
    }
}

/// Reads a top makefile, and works on it in the place of the script.
pub(super) fn with_top<T>(
    script: Script<'_>,
    top: &Path,
    work: impl FnOnce(Script<'_>, &Makefile) -> T,
) -> Option<T> {
    let source = script.project.files.read(top)?;
    let makefile = parse_alone(&source.text, Prefix::TAB).ok()?;
    Some(work(Script { source: &source, path: Some(top), ..script }, &makefile))
}

fn run(script: Script<'_>, top: &Path, platform: Platform) -> Arc<Run> {
    let evaluate = |script: Script<'_>, makefile: &Makefile| {
        let facts = evaluate_build(script, makefile, platform, None);
        let files = Files::new(script, makefile, &facts);
        let rows = files.all[1..].iter().filter_map(|&file| {
            Some((file.path?.to_path_buf(), (file.source.text.clone(), super::rows(&files, file))))
        });
        Run(rows.collect())
    };
    script.project.fact(top, || with_top(script, top, evaluate).unwrap_or_default())
}

/// Whether a file of another name is meant for `make -f`.
fn has_target_all(makefile: &Makefile) -> bool {
    makefile.lines.iter().any(|line| match &line.kind {
        Kind::Rule(rule) => rule.targets.texts().flat_map(words).any(|target| target == "all"),
        _ => false,
    })
}
