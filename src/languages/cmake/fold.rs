//! The evaluator's verdicts as `fold` and `eval` show them.

use super::builtins::policy::Policies;
use super::eval::{Cause, Condition, Guard, Purpose, Read, evaluate};
use super::outline::certain_policies;
use super::syntax::{Arm, Block, File, Statement, Tree, each_block, lex, parse};
use crate::frontend::Script;
use crate::frontend::settings::{Settings, Version};
use crate::frontend::verdict::{Folded, Reduction, Verdict};
use crate::project::Project;
use crate::text::source::{Source, Span};

/// The policies of a lone condition, unless a version is configured.
const EVAL_VERSION: Version = Version(3, 25);
const MOST_REASONS: usize = 8;

pub(super) fn fold(script: Script<'_>, tree: &Tree<'_>) -> Vec<Folded> {
    let file = &tree.file;
    let facts = evaluate(script, tree, Purpose::Fold(certain_policies(script)));
    let mut rows = Vec::new();
    each_block(&tree.body, &mut |block| {
        for (index, arm) in block.arms().enumerate() {
            let command = &file.commands[arm.header];
            if !matches!(command.builtin, "if" | "elseif" | "while") {
                continue;
            }
            let condition = facts.conditions.get(&arm.header);
            let verdict = condition.map_or(Verdict::Unreachable, |condition| condition.verdict);
            let dead = match verdict {
                Verdict::True => block
                    .others
                    .iter()
                    .skip(index)
                    .filter_map(|later| body_span(file, block, later))
                    .collect(),
                Verdict::False | Verdict::Error => Vec::from_iter(body_span(file, block, arm)),
                Verdict::Unreachable | Verdict::Unknown => Vec::new(),
            };
            let reasons = condition.map(|condition| reasons(file, condition)).unwrap_or_default();
            rows.push(Folded {
                keyword: command.name,
                condition: file.arguments_span(command),
                verdict,
                reasons,
                dead,
            });
        }
    });
    rows.sort_by_key(|row| row.keyword.start);
    rows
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

fn body_span(file: &File<'_>, block: &Block, arm: &Arm) -> Option<Span> {
    let last = match arm.body.last()? {
        Statement::Command(id) => *id,
        Statement::Block(inner) => inner.closer.or(block.closer)?,
    };
    Some(file.commands[arm.header + 1].name.to(file.commands[last].parentheses))
}

fn reasons(file: &File<'_>, condition: &Condition<'_>) -> Vec<(Option<Span>, String)> {
    let mut reasons =
        Vec::from_iter(condition.failure.iter().map(|(_, cause)| (None, cause.clone())));
    match &condition.cause {
        Cause::Logic => {
            reasons.push((None, "by its own logic, whatever the variables hold".into()))
        }
        Cause::Guards(guards) => reasons.extend(
            guards
                .iter()
                .filter_map(|guard| describe_guard(file, *guard))
                .map(|(span, text)| (Some(span), text)),
        ),
        Cause::Literals | Cause::Values => {
            let place = |read: &Read| read.value.forgotten_at.or(read.value.place);
            reasons.extend(distinct(&condition.reads).map(|read| (place(read), describe(read))));
        }
    }
    reasons
}

/// The reads that are worth a line: not those of a number or of a name that was read before.
fn distinct(reads: &[Read]) -> impl Iterator<Item = &Read> {
    let is_name = |read: &&Read| {
        read.value.place.is_some()
            || read.name.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
    };
    let mut seen = rustc_hash::FxHashSet::default();
    reads.iter().filter(is_name).filter(move |read| seen.insert(&read.name)).take(MOST_REASONS)
}

pub(super) fn describe(Read { name, value }: &Read) -> String {
    if value.forgotten_at.is_some() && value.may_be_other {
        return format!("{name} may have been changed by another command");
    }
    if value.may_be_other {
        return if value.place.is_some() {
            format!("{name} is not known before the run")
        } else {
            format!("{name} may be set from outside")
        };
    }
    let cases: Vec<_> = value.cases().map(|case| case.map_or("unset".into(), quote)).collect();
    format!("{name} is {}", cases.join(" or "))
}

/// A value in quotes, cut to a length that fits a message.
pub(super) fn quote(text: &str) -> String {
    match text.char_indices().nth(48) {
        Some((cut, _)) => format!("\"{}...\"", &text[..cut]),
        None => format!("\"{text}\""),
    }
}

pub(super) fn describe_guard(file: &File<'_>, guard: Guard) -> Option<(Span, String)> {
    match guard {
        Guard::Test { test, holds, .. } => Some((
            file.arguments_span(&file.commands[test]),
            format!("this test was {holds} on the way here"),
        )),
        Guard::Survived(chain) => {
            Some((file.commands[chain].span(), "only some arms of this `if` come back".into()))
        }
        Guard::Values | Guard::Axiom => None,
    }
}
