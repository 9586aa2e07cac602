//! `$?` compared with a number in a recipe, where make replaces it before the shell looks.

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::Analysis;
use crate::languages::make::syntax::{Kind, words};

pub(super) static RULE: Rule = Rule {
    name: "make/exit-status-in-recipe",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/make/exit-status-in-recipe.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for (line, reference) in &analysis.references {
        let span = reference.span;
        if !matches!(line.kind, Kind::Recipe(_) | Kind::Rule(_))
            || span.of(analysis.text) != "$?"
            || !is_compared_with_number(&analysis.text[span.end..line.span.end])
        {
            continue;
        }
        let finding = Diagnostic::new(&RULE, span, "this `$?` is make's, and no exit status")
            .note("make puts the newer prerequisites in its place before the shell sees it")
            .help("write `$$?`, on the same logical line as the command");
        // Each line has a shell of its own, in which `$$?` starts as 0.
        let follows_command = analysis.text[line.span.start..span.start].contains(';');
        let repair = || Fix::repair([Edit::insert(span.start, "$")]);
        findings.push(finding.fix(follows_command.then(repair)));
    }
}

fn is_compared_with_number(rest: &str) -> bool {
    let mut next = words(rest.trim_start_matches(['"', '\'']));
    let is_number = |word: &str| {
        let digits = word.trim_matches(['"', '\'', ';']);
        !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
    };
    matches!(next.next(), Some("=" | "==" | "!=" | "-eq" | "-ne" | "-gt" | "-ge" | "-lt" | "-le"))
        && next.next().is_some_and(is_number)
}
