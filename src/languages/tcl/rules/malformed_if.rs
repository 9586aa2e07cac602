//! An `if` whose words do not fit its grammar.

use super::File;
use super::malformed_block::{IF_KEYWORDS, body_below, missing_blank, split_condition};
use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::syntax::{Command, Form, IfFault, Word};

pub(super) static RULE: Rule = Rule {
    name: "tcl/malformed-if",
    severity: Severity::Error,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/malformed-if.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    for (command, [_, next]) in file.parts.controls_with_neighbours() {
        let (words, fault) = match &command.form {
            Form::If(chain) => (command.words, chain.fault),
            _ => (&command.words[..1], None),
        };
        let glued = words.iter().find_map(|word| {
            let keyword = word.glued_keyword().filter(|keyword| IF_KEYWORDS.contains(keyword))?;
            Some(missing_blank(&RULE, word, keyword))
        });
        let malformed = || fault.map(|(word, fault)| finding(file, command, word, fault, next));
        let matters = |it: &Diagnostic| it.severity > Severity::Note || super::wants_harmless(file);
        findings.extend(glued.or_else(malformed).filter(matters));
    }
}

fn finding(
    file: &File<'_>,
    command: &Command<'_>,
    index: usize,
    fault: IfFault,
    next: Option<&Command<'_>>,
) -> Diagnostic {
    let word = &command.words[index];
    let at_word = |message: &str| Diagnostic::new(&RULE, word.span(), message);
    match fault {
        IfFault::ElseIf => {
            let span = word.span().to(command.words[index + 1].span());
            Diagnostic::new(&RULE, span, "`else if` is spelt `elseif` in Tcl")
                .note("Tcl takes `if` for the body of `else`, and stops at the words after it")
                .fix(Fix::repair([Edit::replace(span, "elseif")]))
        }
        IfFault::MisspeltElseif => at_word(&format!("`{}` is spelt `elseif` in Tcl", word.text))
            .fix(Fix::repair([Edit::replace(word.span(), "elseif")])),
        IfFault::NoCondition if index == 0 && is_cut_off(file, word) => {
            at_word("this `if` stands among the arms of `switch`, and is taken for a body")
                .help("move it into an arm, or behind the `switch`")
        }
        IfFault::NoCondition => at_word(&format!("this `{}` has no condition", word.text)),
        IfFault::NoBody => {
            let is_last = index + 1 == command.words.len();
            let below = body_below(&RULE, file, command, next).filter(|_| is_last);
            below.unwrap_or_else(|| at_word("a body is missing after this"))
        }
        IfFault::SplitCondition => split_condition(&RULE, file, command, index),
        IfFault::SplitBody => at_word("the body is spread over several words")
            .severity(match &command.words[index + 1..] {
                // Tcl accepts one more word, and an empty `else` does no harm.
                [last] if matches!(last.inner(), "" | "[list]") => Severity::Note,
                [_] => Severity::Warning,
                _ => Severity::Error,
            })
            .note(format!(
                "Tcl takes `{}` alone for the body, and the next word for an `else`",
                word.text
            ))
            .help("put the whole command in braces"),
        IfFault::Comment => at_word("this `#` starts no comment")
            .note("a comment can start only where a command can, so these are arguments of `if`")
            .help("write `;#` after the last body, or move the comment into one"),
        IfFault::ExtraWord if command.conditions().any(|(_, test)| test.text == "if") => {
            at_word("an `if` too many comes before this body")
                .note("Tcl takes the `if` for the condition, and the condition for the body")
        }
        IfFault::ExtraWord => at_word("`elseif` or `else` was expected here")
            .note("Tcl stops with \"extra words after else clause\""),
    }
}

/// Whether a condition follows on the line, although the command has ended.
fn is_cut_off(file: &File<'_>, word: &Word<'_>) -> bool {
    let rest = &file.text[word.span().end..];
    rest.starts_with(' ') && rest.trim_start_matches(' ').starts_with('{')
}
