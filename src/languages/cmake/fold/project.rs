//! One run over a whole project, which all its files share.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::rows::{self, Locator};
use super::{cache, fault, presets};
use crate::frontend::Script;
use crate::frontend::settings::Settings;
use crate::frontend::verdict::{Assignment, Folded};
use crate::frontend::world::WorldError;
use crate::languages::cmake::builtins::text::NEW_BUILD_FOLDER;
use crate::languages::cmake::eval::{Entry, LISTS_FILE, Library, Setup, Unread, configure};
use crate::languages::cmake::syntax::lex;
use crate::project::Project;

/// What a configure has found out.
pub(super) struct Configured {
    /// The verdicts of each file that it loads.
    pub files: FxHashMap<PathBuf, Vec<Folded>>,
    pub unread: Unread,
    pub assignments: Vec<Assignment>,
}

type Outcome = Arc<Result<Configured, WorldError>>;

/// The configure that a script is part of, with the assignments to the variable `why`.
pub(super) fn around(script: Script<'_>, why: Option<&str>) -> Outcome {
    let (world, path) = (&script.settings.world, script.path.unwrap_or(Path::new("")));
    let folder = path.parent().unwrap_or(path);
    let start = world.start.as_deref().unwrap_or(folder);
    if world.is_only_for_cmake() {
        return run(script, start, why);
    }
    let from_start = from_folder(script, start, why).filter(|(top, outcome)| {
        path.starts_with(top) || (**outcome).as_ref().is_ok_and(|it| it.files.contains_key(path))
    });
    let found = from_start.or_else(|| from_folder(script, folder, why));
    found.map_or_else(|| run(script, path, why), |(_, outcome)| outcome)
}

/// The topmost project around a folder, unless that leaves out a project that stands by itself.
fn from_folder(script: Script<'_>, folder: &Path, why: Option<&str>) -> Option<(PathBuf, Outcome)> {
    let around = script.project.fact(folder, || Around::of(script.project, folder));
    let top = around.topmost.clone()?;
    let outcome = run(script, &top.join(LISTS_FILE), why);
    let is_left_out = |own: &&PathBuf| {
        (*outcome).as_ref().is_ok_and(|it| !it.files.contains_key(&own.join(LISTS_FILE)))
    };
    Some(match around.standalone.as_ref().filter(is_left_out) {
        Some(own) => (own.clone(), run(script, &own.join(LISTS_FILE), why)),
        None => (top, outcome),
    })
}

/// The folders at and above one that have a `CMakeLists.txt`.
struct Around {
    topmost: Option<PathBuf>,
    /// The nearest, if a configure can start there.
    standalone: Option<PathBuf>,
}

impl Around {
    fn of(project: &Project, folder: &Path) -> Self {
        let root = project.versioned_root(folder);
        let is_inside = |above: &&Path| root.as_ref().is_none_or(|root| above.starts_with(root));
        let has_lists = |folder: &&Path| project.files.exists(&folder.join(LISTS_FILE));
        let all: Vec<_> = folder.ancestors().take_while(is_inside).filter(has_lists).collect();
        let can_start = |folder: &&&Path| {
            project.files.read(&folder.join(LISTS_FILE)).is_some_and(|source| {
                let commands = lex(&source.text).commands;
                let has = |name: &&str| commands.iter().any(|command| command.builtin == *name);
                ["cmake_minimum_required", "project"].iter().all(has)
            })
        };
        Self {
            topmost: all.last().map(PathBuf::from),
            standalone: all.first().filter(|_| all.len() > 1).filter(can_start).map(PathBuf::from),
        }
    }
}

/// `start` is the top-level script, or else the folder from which the world finds that.
fn run(script: Script<'_>, start: &Path, why: Option<&str>) -> Outcome {
    let mut key = start.as_os_str().to_owned();
    key.extend(why.into_iter().flat_map(|name| ["\0".as_ref(), std::ffi::OsStr::new(name)]));
    script.project.fact(Path::new(&key), || {
        let setup = setup(script.settings, script.project, start)?;
        let library = Library::default();
        let unreadable =
            || fault(&setup.top, "the top-level script is missing or has a syntax error");
        let facts = configure(script, &setup, &library, why).ok_or_else(unreadable)?;
        let root = script.project.files.real(setup.source());
        let locator = Locator { facts: &facts, root: Some(&root) };
        let rows = facts.units.iter().filter_map(|unit| {
            let (path, rows) = (unit.path?, locator.rows(unit));
            let may_run_again = facts.unread.has_own_code && !path.ends_with(LISTS_FILE);
            Some((path.into(), if may_run_again { rows::in_doubt(rows) } else { rows }))
        });
        let given = setup.entries.iter().filter(|entry| Some(entry.name.as_str()) == why);
        let given = given.map(|Entry { text, source, .. }| Assignment {
            value: Some(text.as_ref().map_or("not known".into(), |text| format!("\"{text}\""))),
            ..Assignment::from_outside(source, "")
        });
        let assignments = given.chain(locator.assignments()).collect();
        Ok(Configured { files: rows.collect(), unread: facts.unread, assignments })
    })
}

fn setup(settings: &Settings, project: &Project, start: &Path) -> Result<Setup, WorldError> {
    let (world, files) = (&settings.world, &*project.files);
    let mut setup = match (&world.build, &world.preset) {
        (Some(build), _) => cache::read(files, build, start)?,
        (_, Some(name)) => presets::read(files, start, name, settings)?,
        _ => Setup { top: start.into(), binary: Some(NEW_BUILD_FOLDER.into()), ..Setup::default() },
    };
    setup.platform = world.platform;
    setup.entries.extend(settings.defines.iter().map(|(name, text)| Entry {
        name: name.clone(),
        text: Some(text.clone()),
        has_type: false,
        source: format!("-D {name}={text}"),
    }));
    Ok(setup)
}

/// The heading of `fold`: the world, and what its verdicts assume.
pub(in crate::languages::cmake) fn describe_world(
    settings: &Settings,
    project: &Project,
) -> Result<Vec<String>, WorldError> {
    let world = &settings.world;
    let setup = setup(settings, project, world.start.as_deref().unwrap_or(Path::new("")))?;
    let (mut subject, assumption) = match &setup.build {
        Some(build) => (
            format!(
                "the next configure of {}, by CMake {}",
                setup.binary.unwrap_or_default(),
                build.version
            ),
            "checks and searches give what the cache holds, and files stay as they are",
        ),
        None => {
            let preset = world.preset.as_ref().map(|name| format!(" with the preset {name}"));
            let platform = world.platform.map(|platform| format!(" on {}", platform.name()));
            (
                format!(
                    "a fresh configure{}{}, and the next one",
                    preset.unwrap_or_default(),
                    platform.unwrap_or_default()
                ),
                "the build folder is new, options have their defaults, the machine is unknown",
            )
        }
    };
    let given = settings.defines.iter().map(|(name, text)| format!(" -D {name}={text}"));
    subject.extend(
        (!settings.defines.is_empty()).then(|| format!(", with{}", given.collect::<String>())),
    );
    Ok(vec![
        format!("CMake: {subject}."),
        format!("It assumes that {assumption},"),
        "and that packages leave the project's own variables alone.".into(),
    ])
}
