//! The evaluator's verdicts as `fold` and `eval` show them.

mod rows;
mod why;

// The rules have yet to take these from `eval`.
use self::rows::{Locator, distinct};
use super::builtins::policy::Policies;
use super::eval::{Purpose, evaluate, fold_file};
pub(super) use super::eval::{describe, describe_guard, quote};
use super::syntax::{Tree, lex, parse};
use crate::frontend::Script;
use crate::frontend::settings::{Settings, Version};
use crate::frontend::verdict::{Assignment, Folded, Reduction};
use crate::project::Project;
use crate::text::source::Source;

/// The policies of a lone condition, unless a version is configured.
const EVAL_VERSION: Version = Version(3, 25);

pub(super) fn fold(script: Script<'_>, tree: &Tree<'_>) -> Vec<Folded> {
    let facts = fold_file(script, tree, None);
    Locator { facts: &facts, root: None }.rows(&facts.units[0])
}

pub(super) fn why(script: Script<'_>, tree: &Tree<'_>, name: &str) -> Vec<Assignment> {
    let facts = fold_file(script, tree, Some(name));
    let given = Assignment::from_flags(&script.settings.defines, name);
    given.into_iter().chain(Locator { facts: &facts, root: None }.assignments()).collect()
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
