//! A directive in a recipe that looks for a file which the rule's prerequisites are to make.

use rustc_hash::FxHashSet;

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::Analysis;
use crate::languages::make::syntax::{Context, Function, Kind, Line, Part, RuleLine, trim, words};

pub(super) static RULE: Rule = Rule {
    name: "make/file-tested-too-early",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/make/file-tested-too-early.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let lines = &analysis.makefile.lines;
    let mut open_rule: Option<&RuleLine> = None;
    let mut targets = None;
    for (index, line) in lines.iter().enumerate() {
        if let Kind::Rule(rule) = &line.kind {
            open_rule = Some(rule);
        }
        let test = line.directive().and_then(|it| it.test.as_ref());
        let Some((rule, test)) = open_rule.zip(test) else { continue };
        let guards_recipe =
            lines.get(index + 1).is_some_and(|it| matches!(it.kind, Kind::Recipe(_)));
        if line.context != Context::OPEN || !guards_recipe {
            continue;
        }
        let mut visit = |part: &Part| {
            let Part::Call(call) = part else { return };
            let file = trim(call.arguments[0].span.of(analysis.text));
            if call.function != Function::Wildcard
                || !words(rule.prerequisites.span.of(analysis.text)).any(|it| it == file)
                || !targets.get_or_insert_with(|| made_files(analysis)).contains(file)
            {
                return;
            }
            let message = format!("make looks for `{file}` before it has made it");
            let finding = Diagnostic::new(&RULE, call.span, message)
                .label(rule.prerequisites.span, "made only when this rule is due")
                .note("make decides conditionals as it reads the file, before it runs any recipe");
            findings.push(finding.help("test for the file with the shell's `if`"));
        };
        test.operands().for_each(|operand| operand.walk(&mut visit));
    }
}

/// The targets of the file's rules, as they are written. `file: ;` only lets the file be absent.
fn made_files<'a>(analysis: &Analysis<'a>) -> FxHashSet<&'a str> {
    let is_stub = |line: &Line, rule: &RuleLine| {
        trim(rule.recipe.span.of(analysis.text)).is_empty()
            && line.span.of(analysis.text).trim_ascii_end().ends_with(';')
    };
    let targets = analysis.makefile.lines.iter().filter_map(|line| match &line.kind {
        Kind::Rule(rule) if !is_stub(line, rule) => Some(rule.targets.span.of(analysis.text)),
        _ => None,
    });
    targets.flat_map(words).collect()
}
