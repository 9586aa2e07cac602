//! Draws a finding with its source lines.

use codespan_reporting::diagnostic::{self as drawing, Label};
use codespan_reporting::term::termcolor::{Ansi, NoColor};
use codespan_reporting::term::{self, Config};

use super::excerpt::Excerpt;
use super::paint::Paint;
use super::text;
use crate::frontend::diagnostic::{Applicability, Diagnostic};
use crate::frontend::rule::Severity;
use crate::text::source::Source;

/// Further labels are left out.
const LABELS: usize = 8;

pub(crate) fn draw(name: &str, source: &Source, found: &[Diagnostic], paint: Paint) -> Vec<u8> {
    let config = Config::default();
    let mut out = Vec::new();
    for diagnostic in found {
        let secondary = || diagnostic.labels.iter().take(LABELS);
        let spans = std::iter::once(diagnostic.span).chain(secondary().map(|(span, _)| *span));
        let excerpt = Excerpt::new(name, source, spans);
        let mut labels = vec![Label::primary((), excerpt.ranges[0].clone())];
        for ((span, words), range) in secondary().zip(&excerpt.ranges[1..]) {
            if *span == diagnostic.span && labels[0].message.is_empty() {
                labels[0].message = text::line(words);
            } else {
                labels.push(Label::secondary((), range.clone()).with_message(text::line(words)));
            }
        }
        let drawing = heading(diagnostic).with_labels(labels).with_notes(notes(diagnostic));
        let drawn = if paint.is_coloured {
            term::emit_to_write_style(&mut Ansi::new(&mut out), &config, &excerpt, &drawing)
        } else {
            term::emit_to_write_style(&mut NoColor::new(&mut out), &config, &excerpt, &drawing)
        };
        drawn.expect("the excerpt holds every line that a label touches");
    }
    out
}

fn heading(diagnostic: &Diagnostic) -> drawing::Diagnostic<()> {
    let severity = match diagnostic.severity {
        Severity::Note => drawing::Severity::Note,
        Severity::Warning => drawing::Severity::Warning,
        Severity::Error => drawing::Severity::Error,
    };
    drawing::Diagnostic::new(severity)
        .with_code(diagnostic.rule.name)
        .with_message(text::line(&diagnostic.message))
}

fn notes(diagnostic: &Diagnostic) -> Vec<String> {
    let mut notes: Vec<_> = diagnostic.notes.iter().map(|note| text::line(note)).collect();
    notes.extend(diagnostic.help.iter().map(|help| format!("help: {}", text::line(help))));
    notes.extend(diagnostic.fix.iter().map(|fix| match fix.applicability {
        Applicability::Safe => "fix: --fix".to_owned(),
        Applicability::Unsafe => "fix: --fix --unsafe-fixes".to_owned(),
    }));
    notes
}
