//! A no-break space in a directive or in a variable's name, as a web page leaves it.

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::Analysis;
use crate::languages::make::syntax::{Kind, Line, TESTS};
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "make/no-break-space",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/make/no-break-space.md"),
};

const NO_BREAK_SPACE: char = '\u{a0}';

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    // Read as Latin-1, this byte may be part of a character in any other encoding.
    if analysis.script.source.is_latin1() || !analysis.text.contains(NO_BREAK_SPACE) {
        return;
    }
    for line in &analysis.makefile.lines {
        let Some(part) = sensitive_part(analysis, line) else { continue };
        let code = part.of(analysis.text).split('#').next().unwrap_or_default();
        let Some(start) = code.find(NO_BREAK_SPACE).map(|index| part.start + index) else {
            continue;
        };
        let span = Span::new(start, start + NO_BREAK_SPACE.len_utf8());
        let finding = Diagnostic::new(&RULE, span, "this is a no-break space, not a blank")
            .note("make takes it for a letter of the word beside it")
            .help("type a plain space");
        findings.push(finding);
    }
}

/// The name of an assignment, or the whole of what looks like a directive.
fn sensitive_part(analysis: &Analysis<'_>, line: &Line) -> Option<Span> {
    match &line.kind {
        Kind::Recipe(_) | Kind::Blank => None,
        Kind::Assignment(assignment) => Some(assignment.name.span),
        _ => {
            let word = line.span.of(analysis.text).split_whitespace().next()?;
            (TESTS.contains(&word) || matches!(word, "else" | "endif")).then_some(line.span)
        }
    }
}
