//! Code actions: a finding's fix, a comment that suppresses it, and all safe fixes at once.

use gen_lsp_types::{CodeAction, CodeActionKind, Uri, WorkspaceEdit};

use super::analysis::Analysis;
use super::context::Context;
use super::positions::touch;
use super::{diagnostics, edits};
use crate::engine::fix::{self, Plan};
use crate::engine::lint::lint;
use crate::frontend::diagnostic::{Applicability, Diagnostic, Edit};
use crate::frontend::{Change, Script};
use crate::languages::Language;
use crate::report::text;
use crate::text::source::{Source, Span};
use crate::workspace::run::Job;

/// Each action is tried before it is offered, so those of further findings are left out.
const FINDINGS: usize = 16;

pub(super) fn at(
    context: &Context<'_>,
    analysis: &Analysis,
    range: Span,
    only: Option<Vec<CodeActionKind>>,
) -> Vec<CodeAction> {
    let only: Vec<String> = only.into_iter().flatten().map(String::from).collect();
    let is_wanted = |kind: &str| {
        let covers = |asked: &String| {
            asked.is_empty() || format!("{kind}.").starts_with(&format!("{asked}."))
        };
        only.is_empty() || only.iter().any(covers)
    };
    let mut actions = Vec::new();
    if is_wanted("quickfix") {
        // The cursor need only be in the line, as editors mark lines.
        let source = context.job.script.source;
        let line = |offset| source.line_span(source.line(offset));
        let lines = line(range.start).to(line(range.end.saturating_sub(1).max(range.start)));
        let mut near: Vec<_> =
            analysis.findings.iter().filter(|found| touch(found.span, lines)).collect();
        near.sort_by_key(|found| !touch(found.span, range));
        near.truncate(FINDINGS);
        actions.extend(near.iter().filter_map(|found| mend(context, found)));
        actions.extend(suppressions(context, analysis, &near));
    }
    let kind = ["source.fixAll", "source.fixAll.condlint"].into_iter().find(|kind| is_wanted(kind));
    actions.extend(kind.and_then(|kind| fix_all(context, analysis, kind)));
    actions
}

fn mend(context: &Context<'_>, found: &Diagnostic) -> Option<CodeAction> {
    let (fix, Job { language, script, .. }) = (found.fix.as_ref()?, context.job);
    let (label, change) = match fix.applicability {
        Applicability::Safe => ("Fix", Change::SafeFixes),
        Applicability::Unsafe => ("Unsafe fix", Change::Repairs),
    };
    let mut edits = fix.edits.clone();
    edits.sort_by_key(|edit| edit.span);
    let after = edits::applied(&script.source.text, &edits);
    let title = format!("{label}: {}", text::line(found.help.as_ref().unwrap_or(&found.message)));
    (after != script.source.text && language.frontend().preserves(*script, &after, change)).then(
        || CodeAction {
            is_preferred: Some(fix.applicability == Applicability::Safe),
            ..quick_fix(context, found, title, &edits)
        },
    )
}

/// A comment can land in a string, a recipe or a list, so it counts only if the finding goes and
/// none comes.
fn suppressions(
    context: &Context<'_>,
    analysis: &Analysis,
    near: &[&Diagnostic],
) -> Vec<CodeAction> {
    let &Job { language, script, .. } = context.job;
    let count = |script| lint(language, script).map(|found| found.len()).ok();
    let before = near.first().and_then(|_| count(script));
    let works = |edit: &Edit| {
        let source = &script
            .source
            .with_text(edits::applied(&script.source.text, std::slice::from_ref(edit)));
        let after = lint(language, Script { source, ..script });
        after.is_ok_and(|found| Some(found.len()) < before)
    };
    let (mut actions, mut offered) = (Vec::new(), Vec::new());
    for found in near {
        let here = comment_above(context, analysis, found);
        if offered.contains(&here) {
            continue;
        }
        offered.push(here.clone());
        let choices = [(here, "here"), (comment_at_top(script.source, found), "in this file")];
        if let Some((comment, place)) = choices.into_iter().find(|(comment, _)| works(comment)) {
            let title = format!("Ignore {} {place}", found.rule.name);
            actions.push(quick_fix(context, found, title, &[comment]));
        }
    }
    actions
}

fn comment_at_top(source: &Source, found: &Diagnostic) -> Edit {
    let line = if source.text.starts_with("#!") { 2 } else { 1 };
    let comment = format!("# condlint: ignore-file[{}]\n", found.rule.name);
    Edit::insert(source.line_span(line).start, comment)
}

/// A suppression on a line of its own, above the condition or continued line of a finding.
fn comment_above(context: &Context<'_>, analysis: &Analysis, found: &Diagnostic) -> Edit {
    let (source, start) = (context.job.script.source, found.span.start);
    let around =
        analysis.conditions.iter().find(|row| row.keyword.to(row.condition).contains(start));
    let mut line = source.line(around.map_or(start, |row| row.keyword.start));
    while line > 1 && source.line_span(line - 1).of(&source.text).ends_with('\\') {
        line -= 1;
    }
    let span = source.line_span(line);
    let code = span.of(&source.text);
    let indentation = &code[..code.len() - code.trim_ascii_start().len()];
    // After a tab, make would hand the comment to the shell.
    let is_recipe = context.job.language == Language::Make && code.starts_with('\t');
    let indentation = if is_recipe { "" } else { indentation };
    Edit::insert(span.start, format!("{indentation}# condlint: ignore[{}]\n", found.rule.name))
}

fn fix_all(context: &Context<'_>, analysis: &Analysis, kind: &'static str) -> Option<CodeAction> {
    let Job { language, script, target, .. } = context.job;
    let unsafe_fixes = target.config.unsafe_fixes;
    let mut fixes = analysis.findings.iter().filter_map(|found| found.fix.as_ref());
    fixes.find(|fix| unsafe_fixes || fix.applicability == Applicability::Safe)?;
    let fixed = fix::fix(*language, *script, Plan { unsafe_fixes, style: None }).ok()?.source?;
    let title =
        if unsafe_fixes { "Apply all fixes, unsafe ones too" } else { "Apply all safe fixes" };
    let edits = edits::between(&script.source.text, &fixed.text);
    Some(action(context, kind, title.into(), &edits))
}

fn quick_fix(
    context: &Context<'_>,
    found: &Diagnostic,
    title: String,
    edits: &[Edit],
) -> CodeAction {
    let diagnostics = Some(vec![diagnostics::finding(context, found)]);
    CodeAction { diagnostics, ..action(context, "quickfix", title, edits) }
}

fn action(context: &Context<'_>, kind: &'static str, title: String, edits: &[Edit]) -> CodeAction {
    let changes = Some([(Uri(context.uri.into()), edits::for_editor(context, edits))].into());
    CodeAction {
        title,
        kind: Some(CodeActionKind::new(kind)),
        edit: Some(WorkspaceEdit { changes, ..WorkspaceEdit::default() }),
        ..CodeAction::default()
    }
}
