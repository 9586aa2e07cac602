//! Shows a file's verdicts, and one condition's reduction.

use std::collections::BTreeMap;
use std::fmt::{Display, Write};

use anstyle::AnsiColor;
use serde::Serialize;

use super::paint::Paint;
use super::text;
use crate::engine::finding::Condition;
use crate::frontend::verdict::{Folded, Reduction, Verdict};
use crate::text::source::{Source, Span};

/// A longer line of source is cut.
const LINE_BYTES: usize = 200;
/// The width of the longest verdict.
const VERDICT_COLUMNS: usize = "unreachable".len();

/// Lists each condition with its verdict and reasons, and the lines that never run, dimmed.
pub(crate) fn listing(name: &str, source: &Source, rows: &[Folded], paint: Paint) -> String {
    if rows.is_empty() {
        return String::new();
    }
    let mut by_line: BTreeMap<usize, Vec<&Folded>> =
        dead_lines(source, rows).into_iter().map(|line| (line, Vec::new())).collect();
    for row in rows {
        by_line.entry(source.line(row.keyword.start)).or_default().push(row);
    }
    let digits = source.line_starts().len().to_string().len();
    let mut listing = Listing { out: format!("{}\n", paint.bold(name)), source, paint, digits };
    let mut shown_up_to = 0;
    for (line, rows) in by_line {
        if rows.is_empty() && line > shown_up_to {
            listing.row(line, paint.dim(padded("dead")), paint.dim(listing.code(line)));
        }
        for row in &rows {
            shown_up_to = shown_up_to.max(listing.condition(row, rows.len() == 1));
        }
    }
    listing.out + "\n"
}

struct Listing<'a> {
    out: String,
    source: &'a Source,
    paint: Paint,
    digits: usize,
}

impl Listing<'_> {
    /// Shows one condition, and gives the last line that it showed.
    fn condition(&mut self, row: &Folded, is_alone_on_line: bool) -> usize {
        let (source, paint) = (self.source, self.paint);
        let first = source.line(row.keyword.start);
        let last = if is_alone_on_line { source.line(row.condition.end).max(first) } else { first };
        for line in first..=last {
            let code = match is_alone_on_line {
                true => self.code(line),
                false => clipped(with_closer(row, &source.text)),
            };
            let word = padded(if line == first { row.verdict.word() } else { "" });
            match row.verdict {
                Verdict::Unreachable => self.row(line, paint.dim(word), paint.dim(code)),
                verdict => self.row(line, painted(verdict, word, paint), code),
            }
        }
        let line = source.line_span(first).of(&source.text);
        let blanks = line.bytes().take(LINE_BYTES).take_while(|byte| b" \t".contains(byte)).count();
        let indentation = if is_alone_on_line { expanded(&line[..blanks]) } else { String::new() };
        let waits = (!row.waits_for.is_empty())
            .then(|| (None, format!("waits for {}", row.waits_for.join(", "))));
        for (span, reason) in row.reasons.iter().chain(&waits) {
            let place = span.map(|span| format!(" (line {})", source.line(span.start)));
            let reason = format!("└ {}{}", text::line(reason), place.unwrap_or_default());
            self.row(
                "",
                padded(""),
                format!("{indentation}{}", paint.colour(AnsiColor::Cyan, reason)),
            );
        }
        last
    }

    fn code(&self, line: usize) -> String {
        clipped(self.source.line_span(line).of(&self.source.text))
    }

    fn row(&mut self, line: impl Display, verdict: impl Display, code: impl Display) {
        let number = self.paint.dim(format!("{line:>0$}", self.digits));
        let _ = writeln!(self.out, "{number} {verdict} │ {code}");
    }
}

/// From the keyword through the delimiter that closes the condition, if one opens it.
fn with_closer<'t>(row: &Folded, text: &'t str) -> &'t str {
    let mut span = row.keyword.to(row.condition);
    let opener = Span::new(row.keyword.end, row.condition.start).of(text).trim_ascii();
    let rest = text.get(span.end..).unwrap_or_default().trim_start_matches([' ', '\t']);
    let pairs = [('(', ')'), ('{', '}'), ('"', '"')];
    if pairs.iter().any(|&(open, close)| opener.ends_with(open) && rest.starts_with(close)) {
        span.end = text.len() - rest.len() + 1;
    }
    span.of(text)
}

/// The lines whose code starts in a dead body.
fn dead_lines(source: &Source, rows: &[Folded]) -> Vec<usize> {
    let mut bodies: Vec<Span> = rows.iter().flat_map(|row| &row.dead).copied().collect();
    bodies.sort_unstable();
    let mut lines = Vec::new();
    let mut next = 1;
    for body in bodies {
        for line in source.line(body.start).max(next)..=source.line(body.end) {
            let span = source.line_span(line);
            let code = span.of(&source.text).trim_ascii_start();
            if !code.is_empty() && body.contains(span.end - code.len()) {
                lines.push(line);
            }
        }
        next = next.max(source.line(body.end));
    }
    lines
}

/// A condition as the concise and JSON formats give it.
#[derive(Serialize)]
pub(crate) struct Row {
    #[serde(flatten)]
    pub condition: Condition,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    waits_for: Vec<String>,
}

impl Row {
    pub fn new(row: &Folded, source: &Source) -> Self {
        Self { condition: Condition::new(row, source), waits_for: row.waits_for.clone() }
    }

    pub fn concise(&self, name: &str, paint: Paint) -> String {
        let Condition { line, column, condition, verdict } = &self.condition;
        let verdict = painted(*verdict, verdict.word(), paint);
        format!("{}:{line}:{column}: {verdict}: {}\n", paint.bold(name), text::line(condition))
    }
}

/// One step on each line, beside what was done to get there. The last line is the verdict.
pub(crate) fn reduction(reduction: &Reduction, paint: Paint) -> String {
    let states: Vec<_> = reduction.steps.iter().map(|(state, _)| text::line(state)).collect();
    let width = states.iter().map(|state| state.chars().count()).max().unwrap_or(0).min(48);
    let mut out = String::new();
    for (index, (state, (_, step))) in states.iter().zip(&reduction.steps).enumerate() {
        let arrow = if index == 0 { '·' } else { '→' };
        let _ = match step.as_str() {
            "" => writeln!(out, "{arrow} {state}"),
            _ => writeln!(out, "{arrow} {state:width$}   {}", paint.dim(text::line(step))),
        };
    }
    format!("{out}{}\n", painted(reduction.verdict, reduction.verdict.word(), paint))
}

pub(super) fn painted(verdict: Verdict, text: impl Display, paint: Paint) -> impl Display {
    let style = match verdict {
        Verdict::True => AnsiColor::Green.on_default().bold(),
        Verdict::False => AnsiColor::Yellow.on_default().bold(),
        Verdict::Error => AnsiColor::Red.on_default().bold(),
        Verdict::Unreachable => anstyle::Style::new().dimmed(),
        Verdict::Unknown => anstyle::Style::new(),
    };
    paint.styled(style, text)
}

fn padded(word: &str) -> String {
    format!("{word:>VERDICT_COLUMNS$}")
}

fn clipped(code: &str) -> String {
    let kept = &code[..code.floor_char_boundary(LINE_BYTES)];
    let kept = kept.lines().next().unwrap_or_default();
    expanded(&text::code(kept)) + if kept.len() < code.len() { "…" } else { "" }
}

/// Leading tabs become spaces, since the margin has moved the tab stops.
fn expanded(code: &str) -> String {
    let body = code.trim_ascii_start();
    " ".repeat(crate::frontend::layout::columns(&code[..code.len() - body.len()])) + body
}
