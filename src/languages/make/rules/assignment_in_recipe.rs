//! An assignment that a tab has made a line of the recipe above it.

use crate::frontend::diagnostic::{Diagnostic, merged};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::{Analysis, is_identifier};
use crate::languages::make::outline::names::is_shouted;
use crate::languages::make::syntax::{Context, Expression, Kind, words};

pub(super) static RULE: Rule = Rule {
    name: "make/assignment-in-recipe",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/make/assignment-in-recipe.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let mut rule_line = None;
    let mut found = Vec::new();
    for line in &analysis.makefile.lines {
        match &line.kind {
            Kind::Rule(_) => rule_line = Some(line.span),
            Kind::Recipe(command) if line.context == Context::OPEN => {
                let name = assigned(analysis, command);
                found.extend(name.zip(rule_line).map(|(name, rule)| (name, command.span, rule)));
            }
            _ => {}
        }
    }
    // Such a recipe may hold a here-document, or be written in another language.
    if found.is_empty() || analysis.definitions().any(|it| it.has_other_recipes) {
        return;
    }
    found.retain(|(_, span, rule)| {
        !rule.to(*span).of(analysis.text).contains("<<") || !analysis.may_follow_one_shell()
    });
    let found = found.into_iter().map(|(name, span, rule)| {
        let finding =
            Diagnostic::new(&RULE, span, "the tab makes this assignment a line of the recipe")
                .label(rule, "this rule is still open")
                .note(format!("make does not set `{name}`, and the shell fails on the line"))
                .help("indent it with spaces, outside the recipe");
        (rule, finding)
    });
    findings.extend(merged(found, |_| "so is this one".into()));
}

/// The variable of a command that only make would read as an assignment.
fn assigned<'a>(analysis: &Analysis<'_>, command: &'a Expression) -> Option<&'a str> {
    const OPERATORS: [&str; 5] = ["=", ":=", "::=", "+=", "?="];
    let text = command.leading_text();
    let mut words = words(text).skip_while(|word| matches!(*word, "export" | "override"));
    let first = words.next()?;
    // The shell has `A=b` and `A+=b` too.
    let glued = [":=", "?="].into_iter().find_map(|operator| first.split_once(operator));
    let is_operator = |word: &str| OPERATORS.iter().any(|operator| word.starts_with(operator));
    let name = match glued {
        Some((name, _)) => name,
        None => words.next().is_some_and(is_operator).then_some(first)?,
    };
    // The first word of `echo =====` is a program.
    let is_program = ["echo", "printf", "rem"].iter().any(|it| name.eq_ignore_ascii_case(it));
    (is_identifier(name) && !is_program && (is_shouted(name) || analysis.usage(name).is_some()))
        .then_some(name)
}
