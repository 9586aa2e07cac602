//! `$guard && $x eq "a" || $x eq "b"`, where the guard covers one of the alternatives.

use super::File;
use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::syntax::{Command, Level, Node, Operator};

pub(super) static RULE: Rule = Rule {
    name: "tcl/mixed-and-or",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/mixed-and-or.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    for &(node, _) in file.parts.nodes.iter().filter(|(node, _)| node.level() == Some(Level::Or)) {
        let operands: Vec<_> = node.children().collect();
        let (guarded, others, is_leading) = match operands[..] {
            [first, ref rest @ ..] if first.level() == Some(Level::And) => (first, rest, true),
            [ref rest @ .., last] if last.level() == Some(Level::And) && rest.len() > 1 => {
                (last, rest, false)
            }
            _ => continue,
        };
        let mut parts: Vec<_> = guarded.children().collect();
        let alternative = parts.remove(if is_leading { parts.len() - 1 } else { 0 });
        let subject =
            |test: &Node<'_>| subject(file, test).or_else(|| guarded_variable(file, test, &parts));
        let Some(tested) = subject(alternative) else { continue };
        if !others.iter().all(|other| subject(other) == Some(tested)) {
            continue;
        }
        // A test after the last alternative may well be meant for that one alone.
        let severity = if is_leading { RULE.severity } else { Severity::Note };
        findings.push(
            Diagnostic::new(
                &RULE,
                node.span,
                format!("`&&` applies to only one of the tests of `{tested}`"),
            )
            .severity(severity)
            .label(guarded.span, "`&&` binds tighter than `||`, so this is one operand")
            .help("put the alternatives in parentheses, or use `in`"),
        );
    }
}

/// What a test compares, if one of the guards asks whether it exists. Without that, any comparison fails.
fn guarded_variable<'a>(file: &File<'a>, test: &Node<'_>, guards: &[&Node<'_>]) -> Option<&'a str> {
    let read = test.without_parentheses().binary()?.0.span.of(file.text);
    let name = read.strip_prefix('$')?;
    let commands = guards.iter().filter_map(|it| it.without_parentheses().word()?.sole_command());
    commands.filter_map(Command::probed_variable).any(|it| it.inner() == name).then_some(read)
}

/// What a test compares with a literal, if it asks for equality.
fn subject<'a>(file: &File<'a>, test: &Node<'_>) -> Option<&'a str> {
    let test = test.without_parentheses();
    if let Some(command) = test.word().and_then(|word| word.sole_command()) {
        let ("string", Some("equal" | "match"), [.., one, other]) =
            (command.name, command.literal(1), command.words)
        else {
            return None;
        };
        let computed = if one.substitutes() { one } else { other };
        return (one.substitutes() != other.substitutes()).then(|| computed.span().of(file.text));
    }
    let (left, link) = test.binary()?;
    let is_equality = matches!(link.operator, Operator::Equal | Operator::TextEqual);
    (is_equality && left.literal().is_none() && link.operand.literal().is_some())
        .then(|| left.span.of(file.text))
}
