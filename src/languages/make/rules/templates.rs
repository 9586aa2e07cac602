//! The body of a `define` that `$(eval)` reads, linted as a makefile of its own.

use super::{
    Check, latent_syntax_error, misspelt_directive, operator_in_comparison, tab_prefixed_directive,
    text_after_directive, variable_set_too_late, whitespace_in_comparison,
};
use crate::frontend::Script;
use crate::frontend::diagnostic::{Applicability, Diagnostic};
use crate::frontend::rule::{Rule, run_selected};
use crate::languages::make::analysis::Analysis;
use crate::languages::make::syntax::{Assignment, Prefix, TESTS, parse_alone, words};
use crate::text::source::{Source, Span};

/// The rules that need no values, since a template's arguments are not known.
static RULES: &[(&Rule, Check)] = &[
    (&latent_syntax_error::RULE, latent_syntax_error::check_template),
    (&misspelt_directive::RULE, misspelt_directive::check),
    (&operator_in_comparison::RULE, operator_in_comparison::check),
    (&tab_prefixed_directive::RULE, tab_prefixed_directive::check_template),
    (&text_after_directive::RULE, text_after_directive::check),
    (&variable_set_too_late::RULE, variable_set_too_late::check_template),
    (&whitespace_in_comparison::RULE, whitespace_in_comparison::check_template),
];

pub(super) fn check(analysis: &Analysis<'_>) -> Vec<Diagnostic> {
    if analysis.makefile.frozen.is_some() || !analysis.makefile.other_prefixes.is_empty() {
        return Vec::new();
    }
    let is_template = |define: &&Assignment| {
        let usage = define.name.literal().and_then(|name| analysis.usage(name));
        usage.is_some_and(|it| {
            (it.is_evaluated || is_template_for_others(define))
                && !it.is_read_raw
                && it.assignments.len() == 1
        })
    };
    let templates = analysis.defines().filter(is_template);
    templates.flat_map(|define| check_body(analysis, define.value.expression.span)).collect()
}

/// Whether a body has parameters and directives, which only `$(eval $(call ...))` makes sense of,
/// in whichever file that stands.
fn is_template_for_others(define: &Assignment) -> bool {
    let text = &define.value.text;
    let is_test = |line| words(line).next().is_some_and(|word| TESTS.contains(&word));
    ["$(1)", "$1", "${1}", "$(2)"].iter().any(|it| text.contains(it)) && text.lines().any(is_test)
}

fn check_body(analysis: &Analysis<'_>, body: Span) -> Vec<Diagnostic> {
    let source = Source::plain(body.of(analysis.text).to_owned());
    let Ok(makefile) = parse_alone(&source.text, Prefix::TAB) else { return Vec::new() };
    // A call that takes several lines, for one, is gone by the time that `eval` reads the text.
    if !makefile.faults.iter().all(|fault| fault.is_imbalance()) {
        return Vec::new();
    }
    let script = Script { source: &source, path: None, ..analysis.script };
    let template = Analysis::new(script, &makefile);
    let mut findings = run_selected(RULES, script.settings, |check, found| check(&template, found));
    findings.iter_mut().for_each(|finding| place_in(body, finding));
    findings
}

fn place_in(body: Span, finding: &mut Diagnostic) {
    let shift = |span: &mut Span| *span = Span::new(body.start + span.start, body.start + span.end);
    shift(&mut finding.span);
    finding.labels.iter_mut().for_each(|(span, _)| shift(span));
    if let Some(fix) = &mut finding.fix {
        // The body is a value too, and any edit changes that.
        fix.applicability = Applicability::Unsafe;
        fix.edits.iter_mut().for_each(|edit| shift(&mut edit.span));
    }
}
