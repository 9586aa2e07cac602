//! `ifeq (MODE,on)`, where `$(MODE)` was meant.

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::{Analysis, Comparison, is_identifier, is_switch_word};
use crate::languages::make::outline::names::{is_shouted, sole_variable};
use crate::languages::make::syntax::{Call, Expression, Form, Function, Part, is_space, trim};
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "make/bare-variable-name",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/make/bare-variable-name.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let compared = analysis.comparisons().filter_map(|comparison| bare_name(analysis, comparison));
    let calls = analysis.calls.iter().filter(|(_, call)| !only_expands_name(call));
    let conditions = calls.flat_map(|(_, call)| call.conditions());
    for (name, span) in compared.chain(conditions.filter_map(|it| bare_condition(analysis, it))) {
        let finding =
            Diagnostic::new(&RULE, span, format!("`{name}` is plain text here, not the variable"))
                .note("the test has the same result whatever the variable holds")
                .help(format!("write `$({name})`"));
        // A plain word that nothing sets may be there to switch the block off.
        let fix = Fix::repair([Edit::replace(span, format!("$({name})"))]);
        // `ifdef` would take the value for a name, and stop at one of several words.
        let is_under_ifdef =
            analysis.test_at(span.start).is_some_and(|it| matches!(it.test.form, Form::Defined(_)));
        let is_mendable = !is_under_ifdef && (name.contains('_') || is_variable(analysis, name));
        findings.push(finding.fix(is_mendable.then_some(fix)));
    }
}

/// `$(if hook,$(call hook,...))`, which gives nothing without the variable, as it should.
fn only_expands_name(call: &Call) -> bool {
    let (Function::If, [condition, text]) = (call.function, call.arguments.as_slice()) else {
        return false;
    };
    condition.literal().is_some_and(|name| sole_variable(text, is_space) == Some(name))
}

/// The likely name of a variable in a comparison that fails to read it.
pub(super) fn bare_name<'a>(
    analysis: &Analysis<'_>,
    comparison: Comparison<'a>,
) -> Option<(&'a str, Span)> {
    let mut texts = Vec::new();
    let mut is_pure = comparison.left.literal().is_none()
        || comparison.left.literal() != comparison.right.literal();
    for operand in comparison.test.operands() {
        operand.walk(&mut |part| match part {
            Part::Text(text, span) => {
                // After `$$` it is the other side that fails to read a variable.
                is_pure &= !text.contains('$');
                texts.push((&**text, *span))
            }
            Part::Call(call) => is_pure &= is_text_function(call.function),
            _ => is_pure = false,
        });
    }
    if !is_pure {
        let mut parts = comparison.test.operands().flat_map(|operand| &operand.parts);
        return parts.find_map(|part| lost_dollar(analysis, part));
    }
    let names = || texts.iter().filter_map(|&(text, span)| name_in(analysis, text, span));

    names()
        .find(|(name, _)| is_variable(analysis, name))
        .or_else(|| names().find(|(name, _)| is_shouted(name) && !is_plain_word(comparison, name)))
}

/// Whether a word in capitals is rather a gap to fill in, or one of two that are not to be equal.
fn is_plain_word(comparison: Comparison<'_>, word: &str) -> bool {
    let is_word = |it: &Expression| {
        it.literal().is_some_and(|it| is_identifier(it) && is_shouted(it) && !is_switch_word(it))
    };
    word.starts_with("__") && word.ends_with("__")
        || !word.contains('_') && comparison.test.operands().all(is_word)
}

/// Reads the `(B)` of `$(A)(B)`.
fn lost_dollar<'a>(analysis: &Analysis<'_>, part: &'a Part) -> Option<(&'a str, Span)> {
    let Part::Text(text, span) = part else { return None };
    let (name, span) = name_in(analysis, text, *span).filter(|_| trim(text).starts_with('('))?;
    (is_shouted(name) || is_variable(analysis, name)).then_some((name, span))
}

pub(super) fn bare_condition<'a>(
    analysis: &Analysis<'_>,
    condition: &'a Expression,
) -> Option<(&'a str, Span)> {
    let searched = condition.call().and_then(|call| match (call.function, &call.arguments[..]) {
        (Function::Filter | Function::FilterOut | Function::Findstring, [sought, within]) => {
            sought.literal().and(Some(within))
        }
        _ => None,
    });
    let text = searched.unwrap_or(condition);
    name_in(analysis, text.literal()?, text.span).filter(|(name, _)| is_variable(analysis, name))
}

fn is_text_function(function: Function) -> bool {
    use Function::{Filter, FilterOut, Findstring, Firstword, Lastword, Sort, Strip, Words};
    matches!(
        function,
        Filter | FilterOut | Findstring | Firstword | Lastword | Sort | Strip | Words
    )
}

/// Reads `NAME`, `"NAME"`, `(NAME)` or `{NAME}`, and gives the span that `$(NAME)` would replace.
fn name_in<'a>(analysis: &Analysis<'_>, text: &'a str, span: Span) -> Option<(&'a str, Span)> {
    let word = trim(text).trim_matches(['"', '\'']);
    let name = word
        .strip_prefix(['(', '{'])
        .and_then(|rest| rest.strip_suffix([')', '}']))
        .unwrap_or(word);
    let start = span.start + span.of(analysis.text).find(word)?;
    let is_name = is_identifier(&name.replace('-', "_")) && !is_switch_word(name);
    is_name.then(|| (name, Span::new(start, start + word.len())))
}

fn is_variable(analysis: &Analysis<'_>, name: &str) -> bool {
    analysis.usage(name).is_some() || analysis.is_external(name) || analysis.is_assigned(name)
}
