//! A word in an expression that has neither `$` nor quotes.

use super::File;
use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::syntax::{FaultKind, Form, Operator};
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "tcl/bareword",
    severity: Severity::Error,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/bareword.md"),
};

const COMPARISONS: [&str; 4] = ["eq", "ne", "==", "!="];

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    for (site, fault) in file.faults().filter(|(_, fault)| fault.kind == FaultKind::Bareword) {
        let (word, inner) = (fault.span.of(file.text), site.word.inner_span());
        // `elseif if {...}` is the finding of `tcl/malformed-if`.
        if site.word.text == "if"
            && matches!(&site.command.form, Form::If(it) if it.fault.is_some())
        {
            continue;
        }
        let before = Span::new(inner.start, fault.span.start).of(file.text).trim_ascii_end();
        let after = Span::new(fault.span.end, inner.end).of(file.text);
        let is_whole = after.is_empty() || after.starts_with([' ', '\t', '\n', ')']);
        let is_compared = COMPARISONS.iter().any(|operator| before.ends_with(operator));
        let has_argument = after.starts_with(' ')
            && after
                .trim_ascii_start()
                .starts_with(|next: char| next.is_ascii_alphabetic() || "$[\"{".contains(next))
            && after.split_ascii_whitespace().next().and_then(Operator::spelt).is_none();
        let is_variable = file.has_variable(site.scope, word)
            && !before.ends_with(['-', '/'])
            && !after.starts_with([':', '.', '/']);
        let other_side = match is_compared {
            true => before.split_ascii_whitespace().rev().nth(1),
            false => Some(after.trim_ascii_start())
                .filter(|after| COMPARISONS.iter().any(|operator| after.starts_with(operator)))
                .and_then(|after| after.split_ascii_whitespace().nth(1)),
        };
        // Beside a computed value, the name of a variable may as well be meant as text.
        let may_be_text = other_side.is_some_and(|other| other.contains(['$', '[', ']']));
        let is_own_name = other_side
            .and_then(|other| other.trim_start_matches('(').strip_prefix('$'))
            == Some(word);
        let finding =
            Diagnostic::new(&RULE, fault.span, format!("`{word}` has neither `$` nor quotes"))
                .note("Tcl stops with \"invalid bareword\"");
        findings.push(match word {
            "not" => finding.help("Tcl spells it `!`"),
            _ if has_argument && !is_compared => {
                finding.help(format!("a command needs brackets: `[{word} ...]`"))
            }
            _ if is_variable && !is_own_name => finding
                .help(format!("write `${word}` for the variable, or `\"{word}\"` for the text"))
                .fix((!may_be_text).then(|| Fix::repair([Edit::insert(fault.span.start, "$")]))),
            _ if is_compared && is_whole => finding
                .help(format!("write `\"{word}\"` for the text, or `${word}` for a variable"))
                .fix(
                    (is_own_name || is_plain_text(file, word))
                        .then(|| Fix::repair([Edit::replace(fault.span, format!("\"{word}\""))])),
                ),
            _ => finding.help(format!("write `${word}` for a variable, or put the text in quotes")),
        });
    }
}

/// Whether a word is no garbled number, no other language's null, and no variable of another scope.
fn is_plain_text(file: &File<'_>, word: &str) -> bool {
    word.starts_with(char::is_alphabetic)
        && !matches!(word, "NULL" | "null" | "nil" | "None")
        && !file.sets_anywhere(word)
}
