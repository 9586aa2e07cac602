//! An `else` or a closer that repeats its opener, as CMake 2.4 required.

use super::echoes::{echoes, removal};
use super::mismatched_block_arguments;
use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::Analysis;

pub(super) static RULE: Rule = Rule {
    name: "cmake/repeated-block-arguments",
    severity: Severity::Warning,
    on_by_default: false,
    page: include_str!("../../../../rules/cmake/repeated-block-arguments.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for echo in echoes(analysis).filter(|echo| echo.is_repeat) {
        let message = format!("`{}` does not need to repeat its opener", echo.command.builtin);
        let span = analysis.file.arguments_span(echo.command);
        findings.push(
            Diagnostic::new(&RULE, span, message)
                .replaces(&mismatched_block_arguments::RULE, span)
                .help("remove the arguments")
                .fix(removal(analysis, echo.command)),
        );
    }
}
