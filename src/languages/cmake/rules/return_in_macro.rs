//! A guard at the start of a macro, whose `return()` leaves the caller too.

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::{Analysis, Test};

use crate::languages::cmake::syntax::CommandId;

pub(super) static RULE: Rule = Rule {
    name: "cmake/return-in-macro",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/return-in-macro.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let commands = &analysis.file.commands;
    for test in analysis.tests.iter().filter(|test| test.facts.macro_parameters.is_some()) {
        let Some((exit, header)) = early_exit(analysis, test) else { continue };
        findings.push(
            Diagnostic::new(&RULE, commands[exit].span(), "this leaves the macro's caller too")
                .label(commands[header].span(), "a macro has no scope of its own to return from")
                .note("the rest of the calling function or file is skipped")
                .help("make it a function, or put the rest of the macro under `else()`"),
        );
    }
}

/// A lone `return()` that a test of the macro's own arguments puts before its work, and the macro.
fn early_exit(analysis: &Analysis<'_>, test: &Test<'_>) -> Option<(CommandId, CommandId)> {
    let (file, order) = (analysis.file, analysis.order());
    let header = order.arms(test.id).next().filter(|&id| file.commands[id].builtin == "macro")?;
    let body = order.body(test.id);
    let is_lone_return = body.len() == 1 && file.commands[body.start].builtin == "return";
    let has_work_left = order.block(test.id).end + 1 < order.body(header).end;
    let parameters = test.facts.macro_parameters.as_ref()?;
    let mut names = test.words.iter().filter_map(|word| word.reference);
    let tests_an_argument = names.any(|name| name.starts_with("ARG") || parameters.contains(&name));
    let name = file.content(*file.arguments(&file.commands[header]).first()?).to_ascii_lowercase();
    let is_meant_to_leave = ["return", "guard", "skip", "once", "exit", "requir", "begin"]
        .iter()
        .any(|word| name.contains(word));
    (is_lone_return && has_work_left && tests_an_argument && !is_meant_to_leave)
        .then_some((body.start, header))
}
