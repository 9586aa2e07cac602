//! `$NAME` in a condition, which make reads as `$(N)AME`.

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::Analysis;
use crate::languages::make::syntax::{Call, Expression, Function, Line, Operator, Part};
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "make/one-letter-reference",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/make/one-letter-reference.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    findings.extend(
        analysis.calls.iter().filter_map(|(line, call)| field_of_awk(analysis, line, call)),
    );
    let operands = analysis.tests.iter().flat_map(|tested| tested.test.operands());
    let conditions = analysis.calls.iter().flat_map(|(_, call)| call.conditions());
    let mut slips = Vec::new();
    operands
        .chain(conditions)
        .for_each(|condition| collect(analysis, condition, false, &mut slips));
    slips.sort_unstable();
    slips.dedup_by_key(|(span, _)| *span);
    // `git archive` replaces `$Format:%h$`, and a test tells whether it has.
    slips.retain(|(span, _)| !analysis.text[span.start..].starts_with("$Format:"));
    for (span, is_in_shell) in slips {
        let name = &span.of(analysis.text)[1..];
        let (letter, rest) = name.split_at(1);
        let finding =
            Diagnostic::new(&RULE, span, format!("make reads `${name}` as `$({letter}){rest}`"))
                .note("without brackets, a reference is one character long");
        findings.push(match is_in_shell {
            true => finding.help(format!(
                "write `$({name})` for make's variable, or `$${name}` for the shell's"
            )),
            false => finding.help(format!("write `$({name})`")).fix(bracketed(analysis, span)),
        });
    }
}

/// `$1` in a program for awk that make runs at once, where no call gives it a value.
fn field_of_awk(analysis: &Analysis<'_>, line: &Line, call: &Call) -> Option<Diagnostic> {
    let command = call.arguments.first().filter(|_| call.function == Function::Shell)?;
    let runs_at_once = line.directive().is_some()
        || line.assignment().is_some_and(|it| it.operator == Operator::Simple && !it.is_define);
    let field = command.parts.iter().filter(|_| runs_at_once).find_map(|part| {
        let Part::Reference(reference) = part else { return None };
        let before = Span::new(command.span.start, reference.span.start).of(analysis.text);
        let is_field = reference.is_bare()
            && reference.name.literal()?.starts_with(|it| matches!(it, '1'..='9'));
        (is_field && before.rsplit_once("awk")?.1.matches('\'').count() % 2 == 1)
            .then_some(reference.span)
    })?;
    let written = field.of(analysis.text);
    Some(
        Diagnostic::new(
            &RULE,
            field,
            format!("make replaces `{written}` with nothing, before awk sees it"),
        )
        .help(format!("write `${written}`"))
        .fix(Fix::repair([Edit::insert(field.start, "$")])),
    )
}

/// Puts brackets around the name, where it is plain at which letter the name ends.
fn bracketed(analysis: &Analysis<'_>, span: Span) -> Option<Fix> {
    let (name, rest) = (&span.of(analysis.text)[1..], &analysis.text[span.end..]);
    let may_go_on = name.ends_with('_') || rest.starts_with(['-', '.', '$']);
    if may_go_on && !analysis.is_assigned(name) {
        return None;
    }
    // In `$NAME)`, the opening bracket alone may be lost.
    let mut opener = None;
    let line = &analysis.makefile.lines[analysis.makefile.index_at(span.start)];
    line.each_expression(|expression, _| {
        expression.walk(&mut |part| match part {
            Part::Text(_, text) if text.contains(span.end) => {
                opener = [(')', "("), ('}', "{")]
                    .into_iter()
                    .find(|(closer, _)| rest.starts_with(*closer));
            }
            _ => {}
        });
    });
    match opener {
        None => Some(Fix::repair([Edit::replace(span, format!("$({name})"))])),
        // The bracket may as well close a plain one before the name.
        Some((_, opener))
            if analysis.text[..span.start].ends_with(&format!("{opener}{opener}")) =>
        {
            None
        }
        Some((_, opener)) => Some(Fix::repair([Edit::insert(span.start + 1, opener)])),
    }
}

pub(super) fn is_in(analysis: &Analysis<'_>, condition: &Expression) -> bool {
    let mut slips = Vec::new();
    collect(analysis, condition, false, &mut slips);
    !slips.is_empty()
}

fn collect(
    analysis: &Analysis<'_>,
    text: &Expression,
    is_in_shell: bool,
    slips: &mut Vec<(Span, bool)>,
) {
    for (index, part) in text.parts.iter().enumerate() {
        match part {
            Part::Reference(reference) if reference.is_bare() => {
                let letter = reference.name.literal().unwrap_or_default();
                let rest = text.parts.get(index + 1).and_then(Part::text).unwrap_or_default();
                let length = rest
                    .bytes()
                    .take_while(|byte| byte.is_ascii_alphanumeric() || *byte == b'_')
                    .count();
                if length > 0
                    && letter.starts_with(|it: char| it.is_ascii_alphabetic())
                    && !is_own_variable(analysis, letter, &rest[..length])
                {
                    slips.push((
                        Span::new(reference.span.start, reference.span.end + length),
                        is_in_shell,
                    ));
                }
            }
            Part::Reference(reference) => collect(analysis, &reference.name, is_in_shell, slips),
            Part::Call(call) => {
                let is_in_shell = is_in_shell || call.function == Function::Shell;
                // The conditions of a nested call are visited in their own right.
                for argument in &call.arguments[call.conditions().len()..] {
                    collect(analysis, argument, is_in_shell, slips);
                }
            }
            _ => {}
        }
    }
}

/// Whether the letter alone is a variable, and the whole word is none.
fn is_own_variable(analysis: &Analysis<'_>, letter: &str, rest: &str) -> bool {
    let is_bound = analysis.usage(letter).is_some_and(|usage| usage.is_bound || usage.holds_name);
    // `$x_suffix` is the usual way to build a name from a loop's variable.
    let is_suffixed = rest.starts_with('_');
    is_bound
        || ((is_suffixed || analysis.is_assigned(letter))
            && !analysis.is_assigned(&format!("{letter}{rest}")))
}
