//! What a condition evaluates to and why, and the reason behind a finding.

use gen_lsp_types::{Contents, Hover, MarkupContent, MarkupKind};

use super::analysis::Analysis;
use super::context::Context;
use super::positions::touch;
use crate::engine::finding::Finding;
use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::verdict::Folded;
use crate::report::related::MOST;
use crate::report::{self, text};
use crate::text::source::{Source, Span};

pub(super) fn at(context: &Context<'_>, analysis: &Analysis, cursor: Span) -> Option<Hover> {
    let (source, is_markdown) = (context.job.script.source, context.session.client.reads_markdown);
    let extent = |row: &Folded| row.keyword.to(row.condition);
    // Of nested conditions, the innermost starts last.
    let row = analysis.conditions.iter().rfind(|row| touch(extent(row), cursor));
    let findings = analysis.findings.iter().filter(|found| touch(found.span, cursor)).take(MOST);
    let sections = (row.map(|row| (extent(row), verdict(row, source))).into_iter())
        .chain(findings.map(|found| (found.span, reason(found, source))));
    let (spans, sections): (Vec<_>, Vec<_>) = sections.unzip();
    let narrowest = spans.into_iter().min_by_key(|span| span.end - span.start)?;
    let sections: Vec<_> = sections.iter().map(|section| section.render(is_markdown)).collect();
    let kind = if is_markdown { MarkupKind::Markdown } else { MarkupKind::PlainText };
    Some(Hover {
        contents: Contents::MarkupContent(MarkupContent {
            kind,
            value: sections.join("\n\n---\n\n"),
        }),
        range: Some(context.positions.range(narrowest)),
    })
}

struct Section {
    title: String,
    /// Lines that hold text of the script, which must not be taken for markup.
    quoted: String,
    /// Markdown of our own.
    prose: &'static str,
}

impl Section {
    fn render(&self, is_markdown: bool) -> String {
        let Self { title, quoted, prose } = self;
        let longest_run = quoted.split(|character| character != '`').map(str::len).max();
        let fence = "`".repeat(longest_run.unwrap_or(0).max(2) + 1);
        let parts = match is_markdown {
            true if quoted.is_empty() => [format!("**{title}**"), String::new()],
            true => [format!("**{title}**"), format!("{fence}text\n{quoted}\n{fence}")],
            false => [title.clone(), quoted.clone()],
        };
        let parts = parts.iter().map(String::as_str).chain([*prose]);
        parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n\n")
    }
}

fn verdict(row: &Folded, source: &Source) -> Section {
    let reason = |(span, why): &(Option<Span>, String)| {
        let place = span.map(|span| format!(" (line {})", source.line(span.start)));
        text::line(why) + &place.unwrap_or_default()
    };
    let mut lines: Vec<_> = row.reasons.iter().map(reason).collect();
    if !row.waits_for.is_empty() {
        lines.push(text::line(&format!("waits for {}", row.waits_for.join(", "))));
    }
    Section {
        title: format!("Verdict: {}", row.verdict.word()),
        quoted: lines.join("\n"),
        prose: "",
    }
}

fn reason(found: &Diagnostic, source: &Source) -> Section {
    let why = found.rule.page.split("\n## ").find_map(|section| section.strip_prefix("Why\n"));
    Section {
        title: found.rule.name.into(),
        quoted: report::explanation(&Finding::new(found, source), &[]),
        prose: why.unwrap_or_default().trim(),
    }
}
