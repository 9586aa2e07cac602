//! A value that is tested for truth and has none.

use super::File;
use crate::frontend::diagnostic::{Diagnostic, merged};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::builtins::number::Dialect;
use crate::languages::tcl::eval::Cause;
use crate::languages::tcl::syntax::{Command, Node, Word};
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "tcl/not-a-boolean",
    severity: Severity::Error,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/not-a-boolean.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    let mut written = rustc_hash::FxHashSet::default();
    let mut literals = Vec::new();
    for (node, asker) in file.truth_operands().filter(|(node, _)| lacks_truth(node)) {
        written.insert(node.span);
        let finding = finding(node.span, node.span.of(file.text));
        let finding = match asker.and_then(Node::level) {
            Some(_) => finding.help(super::SEPARATE_TESTS),
            None => finding,
        };
        literals.push((asker.unwrap_or(node).span, finding));
    }
    // The operands of one `&&` or `||` are one slip.
    findings.extend(merged(literals, |_| "nor is this".into()));
    for (node, _) in file.truth_operands() {
        let command = node.without_parentheses().word().and_then(Word::sole_command);
        let Some(result) = command.and_then(text_given_by) else { continue };
        written.insert(node.span);
        findings
            .push(finding(node.span, result).help("compare it with something, as in `ne \"\"`"));
    }
    for (seen, failure) in file.failures() {
        if let (Cause::NotBoolean(value), false) = (&failure.cause, written.contains(&failure.span))
        {
            let finding =
                finding(failure.span, value).help("compare it with something, as in `ne \"\"`");
            findings.push(file.with_reasons(finding, seen));
        }
    }
}

/// What a command gives, if that is a text that has a truth value only by accident.
fn text_given_by(command: &Command<'_>) -> Option<&'static str> {
    // An operator among its words is the finding of `tcl/condition-as-command`.
    if command.words.iter().any(|word| word.text == "==" || word.text == "!=") {
        return None;
    }
    Some(match (command.name, command.literal(1).unwrap_or_default()) {
        ("info", "commands" | "command" | "procs" | "proc" | "vars" | "globals" | "locals")
        | ("namespace" | "winfo", "children")
        | ("array", "names")
        | ("glob", _) => "a list of names",
        ("namespace", "which") => "a name",
        ("auto_execok", _) | ("file", "dirname" | "extension" | "normalize" | "join") => "a path",
        _ => return None,
    })
}

fn lacks_truth(node: &Node<'_>) -> bool {
    node.literal().is_some_and(|text| {
        !crate::languages::tcl::analysis::is_placeholder(text)
            && !text.contains('\\')
            && Dialect::Either.truth(text).is_err()
    })
}

fn finding(span: Span, value: &str) -> Diagnostic {
    Diagnostic::new(&RULE, span, format!("{value} is not a boolean")).note(
        "Tcl stops here: only numbers and true, false, yes, no, on and off have a truth value",
    )
}
