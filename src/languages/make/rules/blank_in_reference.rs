//! `$( X)` and `$(X )`, which name other variables than `X`.

use super::unknown_function::marks_a_remark;
use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::Analysis;
use crate::languages::make::syntax::{Expression, Function, is_blank, is_space, trim, words};
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "make/blank-in-reference",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/make/blank-in-reference.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let referred = analysis
        .references
        .iter()
        .filter(|(_, it)| !it.is_bare())
        .map(|(_, it)| (&it.name, it.span));
    let inspected = analysis
        .calls
        .iter()
        .filter(|(_, it)| {
            matches!(it.function, Function::Origin | Function::Flavor | Function::Value)
        })
        .map(|(_, call)| (&call.arguments[0], call.span));
    for (name, span) in referred.chain(inspected).filter(|(name, _)| has_stray_blank(name)) {
        if is_filler(analysis, name, span) {
            continue;
        }
        let finding =
            Diagnostic::new(&RULE, span, "the blank inside this reference is part of the name")
                .note("no variable or function has that name, so make finds nothing")
                .help("remove the blank");
        findings.push(finding.fix(without_blanks(analysis, name)));
    }
}

/// `$(rem )`, or any name that nothing sets beside a line break, is there to expand to nothing.
fn is_filler(analysis: &Analysis<'_>, name: &Expression, reference: Span) -> bool {
    let is_broken = || reference.of(analysis.text).contains('\n');
    name.literal().map(trim).is_some_and(|word| {
        (marks_a_remark(word) || is_broken())
            && Function::named(word).is_none()
            && !analysis.may_be_set(word)
    })
}

fn without_blanks(analysis: &Analysis<'_>, name: &Expression) -> Option<Fix> {
    let written = Some(name.span.of(analysis.text)).filter(|text| !text.contains('\n'))?;
    let code = written.trim_start_matches(is_blank);
    let end = code.find(':').filter(|_| name.leading_text().contains(':')).unwrap_or(code.len());
    // The other blanks of a call belong to its arguments.
    let is_call = code
        .split_once(is_blank)
        .is_some_and(|(word, rest)| Function::named(word).is_some() && !trim(rest).is_empty());
    let mended = match is_call {
        true => code.into(),
        false => format!("{}{}", code[..end].trim_end_matches(is_blank), &code[end..]),
    };
    Some(Fix::repair([Edit::replace(name.span, mended)]))
}

fn has_stray_blank(name: &Expression) -> bool {
    if name.texts().all(|text| text.bytes().all(|byte| byte > b' ')) {
        return false;
    }
    let head = name.leading_text();
    if let Some((variable, _)) = head.split_once(':') {
        return trim(variable) != variable && words(variable).count() == 1;
    }
    let first = words(head).next();
    if head.starts_with(is_space) {
        // Prose in a reference is a comment, and `$( )` is a known way to write nothing.
        let is_function = first.is_some_and(|word| Function::named(word).is_some());
        return is_function || (words(head).count() + name.parts.len() == 2);
    }
    let inner = name.texts().map(|text| text.matches(is_space).count()).sum::<usize>();
    let tail = name.trailing_text();
    let trailing = tail.len() - tail.trim_end_matches(is_space).len();
    trailing > 0 && trailing == inner && !name.texts().any(|text| text.contains(':'))
}
