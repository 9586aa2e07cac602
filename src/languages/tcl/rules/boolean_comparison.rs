//! A comparison with `true` or `false`, which compares text.

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use super::{File, numeric_operator_on_text};
use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::builtins::number::boolean_word;
use crate::languages::tcl::syntax::{Command, Node, NodeKind, Operator, tail};

pub(super) static RULE: Rule = Rule {
    name: "tcl/boolean-comparison",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/boolean-comparison.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    let wants_all = file.settings.is_selected(&numeric_operator_on_text::RULE);
    let flags = OnceCell::new();
    for (node, left, link) in file.binaries() {
        let is_equality = match link.operator {
            Operator::Equal | Operator::TextEqual => true,
            Operator::NotEqual | Operator::TextNotEqual => false,
            _ => continue,
        };
        let sides = [(left, &link.operand), (&link.operand, left)];
        let Some((value, word, truth)) = sides.into_iter().find_map(|(value, other)| {
            let word =
                other.literal().filter(|word| is_whole_word(word) && value.literal().is_none())?;
            Some((value, word, boolean_word(word)?))
        }) else {
            continue;
        };
        let is_number = file.exact().is_number.get(&value.span.start) == Some(&true);
        // A word in quotes is the text that a program printed or a setting holds.
        let is_bare =
            [left, &link.operand].iter().any(|side| matches!(side.kind, NodeKind::Boolean(_)));
        let is_meant_as_truth = is_bare
            && matches!(link.operator, Operator::Equal | Operator::NotEqual)
            && ["true", "false"].iter().any(|known| known.eq_ignore_ascii_case(word));
        let may_be_number = || {
            let name = value.span.of(file.text).strip_prefix('$');
            let flags = flags.get_or_init(|| numeric_flags(file));
            name.is_some_and(|name| flags.contains(tail(name.trim_matches(['{', '}']))))
        };
        let finding = if is_number {
            Diagnostic::new(
                &RULE,
                node.span,
                format!("a number never equals `{word}`, so this is always {}", !is_equality),
            )
        } else if is_meant_as_truth && (wants_all || may_be_number()) {
            Diagnostic::new(
                &RULE,
                node.span,
                format!("this compares with the text `{word}`, not with a truth value"),
            )
            .severity(Severity::Note)
        } else {
            continue;
        };
        // Elsewhere its 0 or 1 is needed, and the value itself may be `true`.
        let test = file.asker_of(node.span).map(|_| direct_test(file, value, truth == is_equality));
        findings.push(
            finding
                .note(format!("`{} == {word}` is false in Tcl", u8::from(truth)))
                .help("test the value itself, or write `eq` if text is meant")
                .fix(test.map(|test| Fix::repair([Edit::replace(node.span, test)]))),
        );
    }
}

/// The variables that the file somewhere sets to `0` or `1`.
fn numeric_flags<'a>(file: &File<'a>) -> FxHashSet<&'a str> {
    let flag = |command: &Command<'a>| match (command.name, command.literal(2)) {
        ("set" | "variable", Some("0" | "1")) => command.literal(1).map(tail),
        _ => None,
    };
    file.parts.commands().filter_map(flag).collect()
}

fn is_whole_word(word: &str) -> bool {
    ["true", "false", "yes", "no", "on", "off"].iter().any(|known| known.eq_ignore_ascii_case(word))
}

fn direct_test(file: &File<'_>, value: &Node<'_>, holds: bool) -> String {
    let text = value.span.of(file.text);
    match (holds, value.level()) {
        (true, _) => text.into(),
        (false, None) => format!("!{text}"),
        (false, Some(_)) => format!("!({text})"),
    }
}
