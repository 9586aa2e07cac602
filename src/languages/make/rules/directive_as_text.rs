//! A conditional directive in a place where make does not look for one.

use rustc_hash::FxHashMap;

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::Analysis;
use crate::languages::make::outline::names::sole_variable;
use crate::languages::make::syntax::{Assignment, Kind, Line, Part, TESTS, is_blank, words};
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "make/directive-as-text",
    severity: Severity::Error,
    on_by_default: true,
    page: include_str!("../../../../rules/make/directive-as-text.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let lines = &analysis.makefile.lines;
    findings.extend(lines.iter().filter_map(|line| after_backslash(analysis, line)));
    let mut with_tests: FxHashMap<&str, Span> = analysis
        .defines()
        .filter_map(|define| Some((define.name.literal()?, first_test(analysis, define)?)))
        .filter(|(name, _)| analysis.usage(name).is_some_and(|it| it.assignments.len() == 1))
        .collect();
    if with_tests.is_empty() {
        return;
    }
    for line in lines {
        let (text, label, help) = match &line.kind {
            Kind::Recipe(text) => (text, "given to the shell here", "use `$(if ...)` instead"),
            Kind::Expansion(text) => {
                (text, "expanded here", "put `$(eval ...)` around the expansion")
            }
            _ => continue,
        };
        let is_sign = |sign| is_blank(sign) || "@-+".contains(sign);
        let Some(span) = sole_variable(text, is_sign).and_then(|name| with_tests.remove(name))
        else {
            continue;
        };
        let message = format!("this `{}` is plain text in a `define`", span.of(analysis.text));
        let finding = Diagnostic::new(&RULE, span, message)
            .label(text.span, label)
            .note("only `$(eval)` reads the directives in a value");
        findings.push(finding.help(help));
    }
}

/// A directive that the backslash at the end of the line above has joined to that line.
fn after_backslash(analysis: &Analysis<'_>, line: &Line) -> Option<Diagnostic> {
    let text = line.span.of(analysis.text);
    let last = &text[memchr::memrchr(b'\n', text.as_bytes())? + 1..];
    let is_define = line.assignment().is_some_and(|assignment| assignment.is_define);
    // The C shell has an `endif` of its own.
    let is_end = last.trim() == "endif" && !(line.is_prefixed && last.starts_with(is_blank));
    let is_test_of_else = line.directive().is_some_and(|it| it.test.is_some());
    if is_define || is_test_of_else || !(is_end || is_test(last)) {
        return None;
    }
    let span = first_word(last, line.span.end - last.len());
    let message = format!("the backslash above makes this `{}` plain text", span.of(analysis.text));
    let finding = Diagnostic::new(&RULE, span, message)
        .note("make joins continued lines before it looks for directives");
    Some(finding.help("end the line above without a backslash, or use `$(if ...)`"))
}

/// The keyword of the first test in a body, outside the calls in it.
fn first_test(analysis: &Analysis<'_>, define: &Assignment) -> Option<Span> {
    let body = &define.value.expression;
    let mut offset = body.span.start;
    let keyword = body.span.of(analysis.text).split_inclusive('\n').find_map(|line| {
        offset += line.len();
        is_test(line).then(|| first_word(line, offset - line.len()))
    })?;
    let holds_it =
        |part: &Part| matches!(part, Part::Text(_, span) if span.contains(keyword.start));
    body.parts.iter().any(holds_it).then_some(keyword)
}

fn is_test(line: &str) -> bool {
    let mut words = words(line);
    match (words.next().filter(|word| TESTS.contains(word)), words.next()) {
        (Some("ifeq" | "ifneq"), Some(operands)) => operands.starts_with(['(', '"', '\'']),
        (Some(_), Some(_)) => words.next().is_none_or(|word| word.starts_with('#')),
        _ => false,
    }
}

fn first_word(line: &str, offset: usize) -> Span {
    let word = words(line).next().unwrap_or_default();
    let start = offset + line.find(word).unwrap_or(0);
    Span::new(start, start + word.len())
}
