//! The evaluator's verdicts as `fold` and `eval` show them.

mod cache;
mod presets;
mod project;
mod rows;
mod why;

use std::path::Path;

// The rules have yet to take these from `eval`.
pub(super) use self::project::describe_world;
use self::rows::{Locator, distinct};
use super::builtins::policy::Policies;
pub(super) use super::eval::describe;
use super::eval::{LISTS_FILE, Purpose, Unit, evaluate, fold_file};
use super::parse_strictly;
use super::syntax::{lex, parse};
use crate::frontend::settings::{Settings, Version};
use crate::frontend::verdict::{Assignment, Folded, Reduction};
use crate::frontend::world::WorldError;
use crate::frontend::{Refusal, Script};
use crate::project::{Files, Project};
use crate::text::limits;
use crate::text::source::Source;

/// The policies of a lone condition, unless a version is configured.
const EVAL_VERSION: Version = Version(3, 25);

pub(super) fn fold(script: Script<'_>) -> Result<Vec<Folded>, Refusal> {
    let Some(path) = script.path.filter(|_| script.settings.world.is_chosen()) else {
        let tree = parse_strictly(script)?;
        let facts = fold_file(script, &tree, None);
        return Ok(Locator { facts: &facts, root: None }.rows(&facts.units[0]));
    };
    let outcome = project::around(script, None);
    if let Some(rows) = (*outcome).as_ref().ok().and_then(|it| it.files.get(path)) {
        return Ok(rows.clone());
    }
    let tree = parse_strictly(script)?;
    let unread = (*outcome).as_ref().map_err(refusal)?.unread;
    let may_be_loaded = unread.has_own_code
        || unread.may_add_folders
        || (unread.has_packages || unread.may_load_files) && !path.ends_with(LISTS_FILE);
    Ok(rows::of_unloaded(Unit::alone(script, &tree), may_be_loaded))
}

pub(super) fn why(script: Script<'_>, name: &str) -> Result<Vec<Assignment>, Refusal> {
    if script.path.is_some() && script.settings.world.is_chosen() {
        let outcome = project::around(script, Some(name));
        return Ok((*outcome).as_ref().map_err(refusal)?.assignments.clone());
    }
    let tree = parse_strictly(script)?;
    let facts = fold_file(script, &tree, Some(name));
    let given = Assignment::from_flags(&script.settings.defines, name);
    Ok(given.into_iter().chain(Locator { facts: &facts, root: None }.assignments()).collect())
}

fn refusal(error: &WorldError) -> Refusal {
    Refusal::of_file(format!("{}: {}", error.path.display(), error.cause))
}

fn fault(path: &Path, cause: impl Into<String>) -> WorldError {
    WorldError { path: path.into(), position: None, cause: cause.into() }
}

/// The bytes of a file that describes a world, without a byte-order mark.
fn read_bytes(files: &dyn Files, path: &Path) -> Result<Vec<u8>, WorldError> {
    let limit = limits::FILE_BYTES >> 20;
    let unreadable =
        || fault(path, format!("it is not a readable text file of at most {limit} MiB"));
    let bytes = files.read(path).ok_or_else(unreadable)?.encode();
    Ok(bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(&bytes).to_vec())
}

pub(super) fn eval(condition: &str, settings: &Settings) -> Result<Reduction, String> {
    let condition = within_command(condition).unwrap_or(condition);
    let source = Source::plain(format!("if({condition}\n)\nendif()\n"));
    let tree = parse(&source.text).map_err(|refusal| refusal.cause)?;
    if let Some(error) = tree.file.errors.first() {
        return Err(error.cause.clone());
    }
    if tree.file.commands.len() != 2 {
        return Err("give the condition alone, as it stands between `if(` and `)`".into());
    }
    let version = settings.cmake_version.unwrap_or(EVAL_VERSION);
    let project = Project::empty();
    let script = Script { source: &source, path: None, settings, project: &project };
    let mut facts =
        evaluate(script, &tree, Purpose::Explain(Policies::of_versions(version, version)));
    let Some(result) = facts.conditions.remove(&0) else {
        return Err("the condition was not evaluated".into());
    };
    let mut steps = facts.steps;
    if steps.is_empty() {
        steps.push((
            condition.to_owned(),
            result.failure.as_ref().map_or(
                "an unquoted value that is not known may hold any words".into(),
                |(_, cause)| cause.clone(),
            ),
        ));
    }
    let values: Vec<_> = distinct(&result.reads).map(describe).collect();
    if !values.is_empty() {
        steps[0].1 = format!("{}; {}", steps[0].1, values.join("; "));
    }
    Ok(Reduction { steps, verdict: result.verdict })
}

/// The arguments of a whole `if(...)`, which people paste as it stands in their file.
fn within_command(text: &str) -> Option<&str> {
    let file = lex(text);
    let [command] = &file.commands[..] else { return None };
    let is_test = file.errors.is_empty() && matches!(command.builtin, "if" | "elseif" | "while");
    is_test.then(|| file.arguments_span(command).of(text))
}
