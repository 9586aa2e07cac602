//! An `$(error)` inside a conditional of a template, which fires before the conditional is read.

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::Analysis;
use crate::languages::make::syntax::{Assignment, Function, Kind, Part, Prefix, parse_alone};
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "make/error-in-template",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/make/error-in-template.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let is_message = |function| matches!(function, Function::Error | Function::Warning);
    for define in analysis
        .defines()
        .filter(|it| it.value.expression.calls(is_message) && is_template(analysis, it))
    {
        let body = define.value.expression.span;
        let Ok(template) = parse_alone(body.of(analysis.text), Prefix::TAB) else { continue };
        // A call that an `$(if)` guards is not among the body's outermost parts.
        let calls = define.value.expression.parts.iter().filter_map(|part| match part {
            Part::Call(call) if is_message(call.function) => Some(call),
            _ => None,
        });
        let is_in_branch = |span: Span| {
            let index =
                template.lines.partition_point(|line| body.start + line.span.end <= span.start);
            template
                .lines
                .get(index)
                .is_some_and(|line| line.depth > 0 && !matches!(line.kind, Kind::Directive(_)))
        };
        for call in calls.filter(|call| is_in_branch(call.span)) {
            let name = call.function.name();
            let message = format!("this `{name}` fires even when its branch is not taken");
            let finding = Diagnostic::new(&RULE, call.span, message)
                .note("make expands the whole template before `eval` reads its conditionals")
                .help(format!("write `$$({name} ...)`"));
            // A `$$` in the message would be expanded once more.
            let is_plain = !call.span.of(analysis.text).contains("$$");
            findings.push(
                finding.fix(is_plain.then(|| Fix::repair([Edit::insert(call.span.start, "$")]))),
            );
        }
    }
}

/// Whether a `define` is expanded before `eval` reads it.
fn is_template(analysis: &Analysis<'_>, define: &Assignment) -> bool {
    let usage = define.name.literal().and_then(|name| analysis.usage(name));
    let has_parameter =
        analysis.usage("1").is_some_and(|it| it.is_mentioned_in(define.value.expression.span));
    usage.is_some_and(|usage| !usage.is_read_raw && (usage.is_evaluated || has_parameter))
}
