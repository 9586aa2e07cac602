//! `elif` and its kin, which CMake takes for ordinary commands.

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::Analysis;
use crate::languages::cmake::syntax::Statement;

pub(super) static RULE: Rule = Rule {
    name: "cmake/misspelt-elseif",
    severity: Severity::Error,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/misspelt-elseif.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let is_misspelt = |name: &str| {
        ["elif", "elsif", "else_if", "elesif", "esleif", "elsef"]
            .iter()
            .any(|slip| name.eq_ignore_ascii_case(slip))
    };
    let file = analysis.file;
    let is_defined_here = |name: &str| {
        analysis.blocks.iter().map(|block| analysis.opener(block)).any(|opener| {
            matches!(opener.builtin, "function" | "macro")
                && analysis.argument(opener, 0).is_some_and(|own| own.eq_ignore_ascii_case(name))
        })
    };
    for block in
        analysis.blocks.iter().filter(|block| file.commands[block.first.header].builtin == "if")
    {
        for arm in block.arms() {
            for statement in &arm.body {
                let Statement::Command(id) = statement else { continue };
                let span = file.commands[*id].name;
                let name = analysis.text(span);
                if !is_misspelt(name)
                    || is_defined_here(name)
                    || analysis.surroundings.anything_defines(&name.to_ascii_lowercase())
                {
                    continue;
                }
                let meant = if name.starts_with("EL") { "ELSEIF" } else { "elseif" };
                findings.push(
                    Diagnostic::new(&RULE, span, format!("CMake has no `{name}`"))
                        .note(
                            "it is an unknown command in the branch above: fatal when that branch \
                             runs, and silently skipped with all that follows when it does not",
                        )
                        .help(format!("write `{meant}`"))
                        .fix(
                            (file.commands[arm.header].builtin != "else"
                                && !file.arguments(&file.commands[*id]).is_empty())
                            .then(|| Fix::repair([Edit::replace(span, meant)])),
                        ),
                );
            }
        }
    }
}
