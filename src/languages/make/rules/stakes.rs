//! A warning claims that a change is worth making. These slips are true, and change nothing.

use super::{
    bare_variable_name, constant_condition, ifdef_of_empty_expansion, ifdef_of_expression,
    ifdef_of_value, misspelt_directive, one_letter_reference, quotes_in_comparison, symbol_type,
    syntax_error, tab_prefixed_directive, text_after_directive, whitespace_in_comparison,
};
use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::Analysis;
use crate::languages::make::eval::RELEASES;

/// The rules whose slips make a test find a value where there is none, or no variable at all.
static OF_STUCK_TESTS: [&Rule; 9] = [
    &bare_variable_name::RULE,
    &constant_condition::RULE,
    &ifdef_of_empty_expansion::RULE,
    &ifdef_of_expression::RULE,
    &ifdef_of_value::RULE,
    &one_letter_reference::RULE,
    &quotes_in_comparison::RULE,
    &symbol_type::RULE,
    &whitespace_in_comparison::RULE,
];

/// The rules whose slips count in a branch that make skips too.
static OF_STRUCTURE: [&Rule; 4] = [
    &text_after_directive::RULE,
    &misspelt_directive::RULE,
    &syntax_error::RULE,
    &tab_prefixed_directive::RULE,
];

/// Drops the findings in lines that no make in use reads, and makes notes of the harmless ones.
pub(super) fn weigh(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    findings.retain_mut(|found| {
        let rule = found.rule.name;
        let is_among = |rules: &[&Rule]| rules.iter().any(|it| it.name == rule);
        // A finding may speak for other lines too.
        let mut places = found.replaced.iter().map(|(_, span)| *span).chain([found.span]);
        let mut tests = places.clone().map(|it| analysis.test_at(it.start));
        let mut lines = places
            .clone()
            .map(|it| analysis.makefile.lines.get(analysis.makefile.index_at(it.start)));
        let is_unread = |line| {
            analysis.is_commented_out(line) || analysis.is_hidden_from(line, &RELEASES, false)
        };
        if !is_among(&OF_STRUCTURE) && lines.all(|line| line.is_some_and(is_unread)) {
            return false;
        }
        if is_among(&OF_STUCK_TESTS)
            && tests.all(|it| it.is_some_and(|it| analysis.need_not_work(it)))
        {
            found.severity = Severity::Note;
            // Such an `ifdef` is not even odd to read.
            return rule != ifdef_of_empty_expansion::RULE.name;
        }
        let is_about_the_test = !is_among(&OF_STRUCTURE) && found.severity == Severity::Warning;
        if is_about_the_test
            && places.all(|it| analysis.test_at(it.start).is_some_and(|it| analysis.is_hollow(it)))
        {
            found.severity = Severity::Note;
        }
        true
    });
}
