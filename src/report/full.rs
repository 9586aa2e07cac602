//! Draws a finding with its source lines.

use codespan_reporting::diagnostic::{self as drawing, Label};
use codespan_reporting::term::termcolor::{Ansi, NoColor};
use codespan_reporting::term::{self, Config};

use super::excerpt::Excerpt;
use super::paint::Paint;
use super::related::{self, Related};
use super::text;
use crate::frontend::diagnostic::{Applicability, Diagnostic};
use crate::frontend::rule::Severity;
use crate::text::source::Source;

pub(crate) fn draw(
    name: &str,
    source: &Source,
    found: &[Diagnostic],
    related: &[Vec<Related>],
    paint: Paint,
) -> Vec<u8> {
    let config = Config::default();
    let mut out = Vec::new();
    for (diagnostic, related) in found.iter().zip(related) {
        let secondary = || diagnostic.labels.iter().take(related::MOST);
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
        let drawing =
            heading(diagnostic).with_labels(labels).with_notes(notes(diagnostic, related));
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

fn notes(diagnostic: &Diagnostic, related: &[Related]) -> Vec<String> {
    let elsewhere = related.iter().filter(|place| place.is_elsewhere);
    let mut notes: Vec<_> = elsewhere.map(Related::describe).collect();
    notes.extend(diagnostic.notes.iter().map(|note| text::line(note)));
    notes.extend(diagnostic.help.iter().map(|help| format!("help: {}", text::line(help))));
    notes.extend(diagnostic.fix.iter().map(|fix| match fix.applicability {
        Applicability::Safe => "fix: --fix".to_owned(),
        Applicability::Unsafe => "fix: --fix --unsafe-fixes".to_owned(),
    }));
    notes
}
