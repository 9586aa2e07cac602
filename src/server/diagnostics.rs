//! Findings and dead branches as the protocol's diagnostics.

use gen_lsp_types::{
    self as lsp, Code, DiagnosticRelatedInformation as Related, DiagnosticSeverity, DiagnosticTag,
    Message,
};

use super::context::Context;
use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::Severity;
use crate::frontend::verdict::{Folded, Verdict};
use crate::report::related::MOST;
use crate::report::text;
use crate::text::source::Span;

pub(super) fn dead_branches(context: &Context<'_>, conditions: &[Folded]) -> Vec<lsp::Diagnostic> {
    let bodies = dead_bodies(conditions, &context.job.script.source.text);
    bodies.into_iter().map(|(body, row)| dead_branch(context, body, row)).collect()
}

pub(super) fn finding(context: &Context<'_>, found: &Diagnostic) -> lsp::Diagnostic {
    let here = found.labels.iter().take(MOST).map(|(span, words)| (context.location(*span), words));
    let elsewhere = found.labels_elsewhere.iter().take(MOST).filter_map(|(path, span, words)| {
        Some((context.locations_in(path, &[*span]).pop()?, words))
    });
    let severity = match found.severity {
        Severity::Error => DiagnosticSeverity::Error,
        Severity::Warning => DiagnosticSeverity::Warning,
        Severity::Note => DiagnosticSeverity::Information,
    };
    lsp::Diagnostic {
        severity: Some(severity),
        code: Some(Code::String(found.rule.name.into())),
        ..diagnostic(context, found.span, &found.message, here.chain(elsewhere))
    }
}

fn dead_branch(context: &Context<'_>, body: Span, row: &Folded) -> lsp::Diagnostic {
    let source = context.job.script.source;
    let state = if row.verdict == Verdict::Error { "an error" } else { row.verdict.word() };
    let line = source.line(row.keyword.start);
    let message = format!("never runs: the condition in line {line} is {state}");
    let reasons =
        row.reasons.iter().filter_map(|(span, why)| Some((context.location((*span)?), why)));
    lsp::Diagnostic {
        severity: Some(DiagnosticSeverity::Hint),
        tags: Some(vec![DiagnosticTag::Unnecessary]),
        ..diagnostic(context, body, &message, reasons.take(MOST))
    }
}

fn diagnostic<'a>(
    context: &Context<'_>,
    span: Span,
    message: &str,
    related: impl Iterator<Item = (lsp::Location, &'a String)>,
) -> lsp::Diagnostic {
    let related: Vec<_> =
        related.map(|(location, words)| Related { location, message: text::line(words) }).collect();
    lsp::Diagnostic {
        range: context.positions.range(span),
        source: Some("condlint".into()),
        message: Message::String(text::line(message)),
        related_information: (!related.is_empty()).then_some(related),
        ..lsp::Diagnostic::default()
    }
}

/// The outermost bodies that never run, without the blanks around them.
fn dead_bodies<'a>(conditions: &'a [Folded], text: &str) -> Vec<(Span, &'a Folded)> {
    let trimmed = |body: &Span| {
        let rest = body.of(text).trim_ascii_start();
        let start = body.end - rest.len();
        Span::new(start, start + rest.trim_ascii_end().len())
    };
    let bodies =
        conditions.iter().flat_map(|row| row.dead.iter().map(move |body| (trimmed(body), row)));
    let mut bodies: Vec<_> = bodies.filter(|(body, _)| body.start < body.end).collect();
    bodies.sort_by_key(|(body, _)| (body.start, std::cmp::Reverse(body.end)));
    bodies.dedup_by(|(inner, _), (outer, _)| inner.end <= outer.end);
    bodies
}
