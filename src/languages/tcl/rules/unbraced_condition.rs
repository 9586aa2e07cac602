//! An `if` condition that is substituted before it is parsed.

use super::{File, bracing};
use crate::frontend::diagnostic::{Diagnostic, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::syntax::{Form, Part, Quoting};

pub(super) static RULE: Rule = Rule {
    name: "tcl/unbraced-condition",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/unbraced-condition.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    for (command, word) in file.conditions() {
        if !matches!(command.form, Form::If(_)) || !word.substitutes() {
            continue;
        }
        let is_first = word.start == command.words[1].start;
        // A later condition is substituted before the first is tested, and in braces it is not.
        let keeps_order = is_first && !command.words[2..].iter().any(|other| other.substitutes());
        let is_safe =
            keeps_order && file.exact().substitutes_number.get(&word.start) == Some(&true);
        let note = match is_first {
            true => "Tcl substitutes the word, and then evaluates what comes out as an expression",
            false => "Tcl substitutes this word even when an earlier branch is taken",
        };
        // One value alone works while it is a boolean; text around it is parsed along with it.
        let is_compound = word.quoting == Quoting::Quoted && word.parts.iter().any(adds_operation);
        let edits = bracing(file, word.span(), word.inner());
        findings.push(
            Diagnostic::new(&RULE, word.span(), "the condition is not in braces")
                .severity(if is_compound && edits.is_some() {
                    RULE.severity
                } else {
                    Severity::Note
                })
                .note(note)
                .help("put it in braces, so that each value stays one operand")
                .fix(edits.map(if is_safe { Fix::safe } else { Fix::repair })),
        );
    }
}

fn adds_operation(part: &Part<'_>) -> bool {
    matches!(part, Part::Text(text) if !text.trim_matches([' ', '!', '(', ')']).is_empty())
}
