//! A loop, a `switch` or a `proc` whose words do not fit its grammar.

use super::File;
use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::syntax::{Command, Form, Operator, Quoting, Word};
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "tcl/malformed-block",
    severity: Severity::Error,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/malformed-block.md"),
};

/// These belong to `tcl/malformed-if`.
pub(super) const IF_KEYWORDS: [&str; 4] = ["if", "elseif", "else", "then"];

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    for (command, [_, next]) in file.parts.controls_with_neighbours() {
        match (&command.form, command.words[0].glued_keyword()) {
            (Form::Misshapen, None) if is_declaration(file, command) || is_older_lmap(command) => {}
            (Form::Misshapen, None) => findings.push(finding(file, command, next)),
            (Form::Misshapen, Some(keyword)) if !IF_KEYWORDS.contains(&keyword) => {
                findings.push(missing_blank(&RULE, &command.words[0], keyword))
            }
            _ => {}
        }
    }
}

/// Before Tcl 8.6 many projects had an `lmap` of their own, which takes a command and a list.
fn is_older_lmap(command: &Command<'_>) -> bool {
    command.name == "lmap" && command.words.len() == 3
}

/// Whether a short `proc` stands among the members of a class.
fn is_declaration(file: &File<'_>, command: &Command<'_>) -> bool {
    command.name == "proc"
        && matches!(command.words.len(), 2 | 3)
        && (!file.searches.grant_one()
            || file.class_bodies().any(|body| body.contains(command.span().start)))
}

fn finding(file: &File<'_>, command: &Command<'_>, next: Option<&Command<'_>>) -> Diagnostic {
    let (name, words) = (command.name, &command.words);
    if let Some(comment) = words.iter().find(|word| word.text.starts_with('#')) {
        return Diagnostic::new(&RULE, comment.span(), "this `#` starts no comment")
            .note(format!(
                "a comment can start only where a command can, so these are arguments of `{name}`"
            ))
            .help("write `;#`, or give the comment a line of its own");
    }
    if name == "while" && words.len() > 3 && Operator::spelt(words[2].text).is_some() {
        return split_condition(&RULE, file, command, 2);
    }
    let shape = match name {
        "while" => "{test} {body}",
        "for" => "{start} {test} {next} {body}",
        "switch" => "$value {pattern {body} ...}",
        "proc" => "name {parameters} {body}",
        _ => "name $list {body}",
    };
    body_below(&RULE, file, command, next).unwrap_or_else(|| {
        Diagnostic::new(&RULE, words[0].span(), format!("`{name}` has the wrong number of words"))
            .help(format!("write `{name} {shape}`"))
    })
}

/// A keyword with a brace or a parenthesis right after it.
pub(super) fn missing_blank(rule: &'static Rule, word: &Word<'_>, keyword: &str) -> Diagnostic {
    let end = word.start + keyword.len();
    let has_brace = word.text[keyword.len()..].starts_with('{');
    Diagnostic::new(
        rule,
        Span::new(word.start, end + 1),
        format!("a blank is missing after `{keyword}`"),
    )
    .note("only white space ends a word, so Tcl does not see the keyword")
    .fix(has_brace.then(|| Fix::repair([Edit::insert(end, " ")])))
}

/// A command that lacks its body, when the next one starts with a brace.
pub(super) fn body_below(
    rule: &'static Rule,
    file: &File<'_>,
    command: &Command<'_>,
    next: Option<&Command<'_>>,
) -> Option<Diagnostic> {
    let body = next.filter(|next| next.words[0].quoting == Quoting::Braced)?;
    let finding =
        Diagnostic::new(rule, command.words.last()?.span(), "the body must start on this line")
            .note("a line ending ends the command, so Tcl finds no script to run")
            .help("move the opening brace up");
    Some(finding.fix(file.joining(command, body)))
}

/// A condition that ends before the operator at `index`.
pub(super) fn split_condition(
    rule: &'static Rule,
    file: &File<'_>,
    command: &Command<'_>,
    index: usize,
) -> Diagnostic {
    let words = &command.words[index - 1..];
    let length =
        words.iter().position(|word| word.quoting == Quoting::Braced || word.text == "then");
    let whole = length.filter(|&length| length >= 3).map(|length| &words[..length]);
    let text = |words: &[Word<'_>]| words[0].span().to(words[words.len() - 1].span()).of(file.text);
    Diagnostic::new(rule, words[1].span(), "the condition is spread over several words")
        .note("Tcl takes the first word for the condition, and this operator for the body")
        .help("put the whole condition in one pair of braces")
        .fix(whole.and_then(|words| file.bracing(words, text(words))).map(Fix::repair))
}
