//! A pattern that Tcl accepts, and reads otherwise than its author does.

use super::File;
use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::analysis::calls::regular_expression;
use crate::languages::tcl::builtins::pattern;
use crate::languages::tcl::syntax::{Command, Part, Quoting, Word, is_in_name, targets};
use crate::text::patterns::{is_all_optional, lists_words};

pub(super) static RULE: Rule = Rule {
    name: "tcl/misread-pattern",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/misread-pattern.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    for &(scope, command) in &file.parts.tested_commands {
        findings.extend(match regular_expression(command) {
            Some(pattern) => lost_backslash(pattern)
                .or_else(|| foreign_mark(file, scope, pattern))
                .or_else(|| repeated_group(file, scope, command, pattern))
                .or_else(|| loose_anchors(pattern))
                .or_else(|| words_in_a_class(pattern))
                .or_else(|| optional_pattern(command, pattern))
                .or_else(|| missing_variable(file, scope, command, pattern)),
            None => regexp_as_glob(command).or_else(|| glob_as_text(command)),
        });
    }
}

/// `regexp "\d+"`, where the command gets `d+`.
fn lost_backslash(pattern: &Word<'_>) -> Option<Diagnostic> {
    let mut texts = pattern.parts.iter().filter_map(|part| match part {
        Part::Text(text) => Some(text),
        _ => None,
    });
    let letter = texts.find_map(|text| pattern::class_escape(text))?;
    let message = format!("outside braces, `\\{letter}` is only the letter `{letter}`");
    Some(
        Diagnostic::new(&RULE, pattern.span(), message)
            .note("Tcl removes the backslash before the pattern is read")
            .help(format!("put the pattern in braces, or write `\\\\{letter}`")),
    )
}

/// `{\bword}` or `{^$name}`, as another language would read them.
fn foreign_mark(file: &File<'_>, scope: usize, pattern: &Word<'_>) -> Option<Diagnostic> {
    let text = pattern.literal().filter(|_| pattern.quoting == Quoting::Braced)?;
    let is_mark =
        |at: usize| !text[..at].ends_with('\\') && text[..at].rfind('[') <= text[..at].rfind(']');
    let is_boundary = |&(at, _): &(usize, &str)| {
        is_mark(at) && text[at + 2..].starts_with(|it: char| it.is_ascii_alphabetic())
    };
    if text.match_indices("\\b").any(|it| is_boundary(&it)) {
        return Some(
            Diagnostic::new(&RULE, pattern.span(), "to Tcl, `\\b` is a backspace")
                .help("write `\\y` for the edge of a word"),
        );
    }
    let mut names = text
        .match_indices('$')
        .filter(|(at, _)| is_mark(*at))
        .filter_map(|(at, _)| text[at + 1..].split(|it| !is_in_name(it)).next());
    let name = names.find(|it| !it.is_empty() && file.has_variable(scope, it))?;
    Some(
        Diagnostic::new(&RULE, pattern.span(), format!("in braces, `${name}` is not substituted"))
            .note("the `$` stands for the end of the text, so nothing matches")
            .help("put the pattern in double quotes"),
    )
}

/// `([0-9])+`, whose variable gets only the last digit.
fn repeated_group(
    file: &File<'_>,
    scope: usize,
    command: &Command<'_>,
    pattern: &Word<'_>,
) -> Option<Diagnostic> {
    let text = pattern
        .literal()
        .filter(|it| command.name == "regexp" && !it.contains("(?") && !it.contains("\\("))?;
    let variables = targets::operands(command)?.get(3..)?;
    let name = text.split('(').skip(1).zip(variables).find_map(|(group, variable)| {
        let (class, after) = group.split_once(')')?;
        let is_one_letter = class == "\\d"
            || class
                .strip_prefix('[')
                .is_some_and(|it| it.find(']') == Some(it.len().wrapping_sub(1)));
        variable.literal().filter(|it| {
            is_one_letter && after.starts_with(['+', '*']) && file.reads_variable(scope, it)
        })
    })?;
    Some(
        Diagnostic::new(
            &RULE,
            pattern.span(),
            format!("`{name}` gets only the last character that its group repeats"),
        )
        .help("move the `+` or `*` into the parentheses"),
    )
}

/// `^yes|no$`.
fn loose_anchors(pattern: &Word<'_>) -> Option<Diagnostic> {
    let words = pattern.literal()?.strip_prefix('^')?.strip_suffix('$')?;
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"|_-".contains(&byte);
    (words.contains('|') && words.bytes().all(is_plain)).then(|| {
        Diagnostic::new(&RULE, pattern.span(), "each anchor holds for one alternative only")
            .severity(Severity::Note)
            .note("`|` binds looser than `^` and `$`, so longer texts match too")
            .help(format!("write `^(?:{words})$`"))
    })
}

/// `[yes|no]`, which is one letter of either word.
fn words_in_a_class(pattern: &Word<'_>) -> Option<Diagnostic> {
    let text = pattern.literal()?;
    let starts = text.match_indices('[').filter(|&(at, _)| !text[..at].ends_with('\\'));
    let mut classes = starts.filter_map(|(at, _)| Some(text[at + 1..].split_once(']')?.0));
    let class = classes.find(|it| lists_words(&it.replace(['(', ')'], "")))?;
    let message = format!("`[{class}]` matches one character, not one of the words");
    Some(Diagnostic::new(&RULE, pattern.span(), message).help(format!("write `(?:{class})`")))
}

/// `regexp {[0-9]*} $text`, with no variable for what it matches.
fn optional_pattern(command: &Command<'_>, pattern: &Word<'_>) -> Option<Diagnostic> {
    let only_asks = command.name == "regexp"
        && targets::operands(command)?.len() == 2
        && !command.words.iter().any(|it| matches!(it.text, "-inline" | "-all"));
    (only_asks && pattern.literal().is_some_and(is_all_optional)).then(|| {
        Diagnostic::new(
            &RULE,
            pattern.span(),
            "each part of this pattern is optional, so any text matches",
        )
        .help("put `^` and `$` around it, or write `+` for `*`")
    })
}

/// `regexp {port=(\d+)} $line port`, where `port` gets the whole match.
fn missing_variable(
    file: &File<'_>,
    scope: usize,
    command: &Command<'_>,
    pattern: &Word<'_>,
) -> Option<Diagnostic> {
    const WHOLE: [&str; 9] =
        ["all", "entire", "found", "full", "line", "match", "result", "str", "whole"];
    let [_, _, variable] = targets::operands(command)? else { return None };
    let name = variable.literal().filter(|name| name.len() > 2)?;
    let is_for_part = command.name == "regexp"
        && pattern.quoting == Quoting::Braced
        && pattern::captures_one_part(pattern.inner())
        && !command.words.iter().any(|it| it.text == "-indices")
        && !WHOLE.iter().any(|it| name.to_ascii_lowercase().contains(it));
    (is_for_part && file.reads_variable(scope, name)).then(|| {
        Diagnostic::new(&RULE, variable.span(), format!("`{name}` gets the whole match"))
            .label(pattern.span(), "no variable takes the part in parentheses")
            .help(format!("write `-> {name}` for that part"))
    })
}

/// `string match {^lib.*} $name`.
fn regexp_as_glob(command: &Command<'_>) -> Option<Diagnostic> {
    let ("string", Some("match"), [_, _, .., glob, _]) =
        (command.name, command.literal(1), command.words)
    else {
        return None;
    };
    let mark = pattern::mark_of_regexp(glob.literal()?)?;
    Some(
        Diagnostic::new(&RULE, glob.span(), format!("`string match` takes {mark} as it stands"))
            .note("its patterns have only `*`, `?` and `[...]`")
            .help("use `regexp`, or write the pattern with those"),
    )
}

/// `string equal *error* $line`.
fn glob_as_text(command: &Command<'_>) -> Option<Diagnostic> {
    let ("string", Some(action @ ("equal" | "compare" | "first" | "last")), [_, _, rest @ ..]) =
        (command.name, command.literal(1), command.words)
    else {
        return None;
    };
    let is_glob = |word: &&Word<'_>| {
        let inner = word.inner().strip_prefix('*').and_then(|it| it.strip_suffix('*'));
        inner.is_some_and(|it| {
            it.contains(char::is_lowercase) && !it.contains('*') && it.trim() == it
        })
    };
    let message = format!("`string {action}` takes the `*` as it stands");
    Some(
        Diagnostic::new(&RULE, rest.iter().find(is_glob)?.span(), message)
            .help("use `string match`"),
    )
}
