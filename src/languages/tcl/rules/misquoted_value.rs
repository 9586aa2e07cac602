//! A value whose marks mean something else in Tcl than in a shell.

use super::File;
use crate::frontend::diagnostic::{Diagnostic, merged};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::builtins::commands::is_known;
use crate::languages::tcl::syntax::{
    Command, Form, Level, Part, Quoting, Word, is_in_name, targets, words_at,
};
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "tcl/misquoted-value",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/misquoted-value.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    let mut found = Vec::new();
    let mut add = |word: &Word<'_>, finding: Option<Diagnostic>| {
        let Some(finding) = finding else { return };
        let test = file.condition_around(word.start).map(|(_, it)| it);
        // What is constant for that reason is the finding of `tcl/constant-condition`.
        if test.is_none_or(|it| file.decided(file.logic(), it).is_none()) {
            found.push((test.map_or(word.start, |it| it.start), finding));
        }
    };
    for &(scope, command) in &file.parts.tested_commands {
        if !is_known(command.name)
            || (command.name, command.literal(1)) == ("string", Some("match"))
        {
            let bare = command.words[1..].iter().filter(|word| word.quoting == Quoting::Bare);
            bare.for_each(|word| add(word, doubled_dollar(word)));
        }
        if let ("exec", [_, program]) = (command.name, command.words) {
            add(program, whole_command_line(program));
        }
        if let Some(name) = command.probed_variable() {
            add(name, quoted_index(name.text, name.span()));
        }
        for word in values(command) {
            let doubled = || doubled_dollar(word).filter(|_| word.quoting == Quoting::Bare);
            let quoted = || single_quoted(file, command, word).filter(|_| command.name != "regexp");
            add(word, doubled().or_else(quoted).or_else(|| kept_dollar(file, scope, word)));
        }
    }
    for &(node, site) in &file.parts.nodes {
        let Some((left, link)) = node.binary() else { continue };
        if link.operator.level() != Level::Equality {
            continue;
        }
        let scope = file.parts.expressions[site].scope;
        for (one, other) in [(left, &link.operand), (&link.operand, left)] {
            let Some(word) = one.word() else { continue };
            let is_never = other.literal().is_some_and(|text| !text.contains('$'));
            let doubled = doubled_dollar(word).filter(|_| is_never);
            add(word, doubled.or_else(|| kept_dollar(file, scope, word)));
        }
    }
    for &(_, variable) in &file.parts.tested_reads {
        let (span, start) = (variable.span, variable.span.start);
        let test = || file.condition_around(start).map_or(start, |(_, it)| it.start);
        found.extend(quoted_index(&span.of(file.text)[1..], span).map(|it| (test(), it)));
    }
    found.extend(
        file.parts.commands().filter_map(|it| braced_list(file, it)).map(|it| (it.span.start, it)),
    );
    for command in &file.parts.controls {
        if let Form::Switch(switch) = &command.form {
            let subject = &command.words[switch.subject];
            found.extend(stray_bracket(subject).map(|finding| (subject.start, finding)));
        }
    }
    findings.extend(merged(found, |later| later.message.clone()));
}

/// The arguments that a built-in command looks at as they are.
fn values<'c, 'a>(command: &'c Command<'a>) -> &'c [Word<'a>] {
    let words = match (command.name, command.literal(1).unwrap_or_default()) {
        ("regexp", _) => targets::operands(command).and_then(|it| it.get(1..2)),
        ("llength" | "lindex", _) => command.words.get(1..2),
        ("string", "equal" | "compare" | "length" | "is" | "trim")
        | ("file" | "winfo" | "array" | "dict", _)
        | ("info", "exists") => command.words.get(2..),
        _ => None,
    };
    words.unwrap_or_default()
}

fn doubled_dollar(word: &Word<'_>) -> Option<Diagnostic> {
    let [Part::Text("$"), Part::Variable(_)] = word.parts else { return None };
    let value = &word.inner()[1..];
    Some(
        Diagnostic::new(
            &RULE,
            word.span(),
            format!("this is a `$` and then the value of `{value}`"),
        )
        .note("Tcl substitutes only once")
        .help(format!("write `{value}`, or `[set {value}]` for the variable that it names")),
    )
}

/// `exec "cc --version"`. A path may hold a blank, but hardly one before a dash.
fn whole_command_line(program: &Word<'_>) -> Option<Diagnostic> {
    let (_, option) = program
        .inner()
        .split_once(" -")
        .filter(|_| program.quoting != Quoting::Bare && !program.expands)?;
    (!option.starts_with(' ') && !program.inner().starts_with('[')).then(|| {
        Diagnostic::new(&RULE, program.span(), "`exec` takes all of this for the name of a program")
            .help("give each argument as a word of its own")
    })
}

/// `env("HOME")`. Other arrays may well have such keys.
fn quoted_index(name: &str, span: Span) -> Option<Diagnostic> {
    let index = name.trim_start_matches(':').strip_prefix("env(")?.strip_suffix(')')?;
    let plain = index.strip_prefix(['"', '\''])?.strip_suffix(['"', '\''])?;
    Some(
        Diagnostic::new(&RULE, span, "the quotes are part of the index")
            .help(format!("write `env({plain})`")),
    )
}

/// `foreach item {$items}`, where the body does not substitute the item either.
fn braced_list(file: &File<'_>, command: &Command<'_>) -> Option<Diagnostic> {
    let ("foreach", [_, _, list, body]) = (command.name, command.words) else { return None };
    let name = list.text.strip_prefix("{$")?.strip_suffix('}')?;
    let is_late = ["subst ", "eval ", "uplevel "].iter().any(|it| body.text.contains(it));
    (!is_late && file.sets_anywhere(name)).then(|| {
        Diagnostic::new(&RULE, list.span(), format!("`${name}` is not substituted here"))
            .note(format!("the loop runs once, for the text `${name}` itself"))
            .help("remove the braces")
    })
}

/// `$name]`, which is left of a command that was taken away.
fn stray_bracket(word: &Word<'_>) -> Option<Diagnostic> {
    let [Part::Variable(_) | Part::Command(_), Part::Text("]")] = word.parts else { return None };
    (word.quoting == Quoting::Bare).then(|| {
        Diagnostic::new(&RULE, word.span(), "this `]` closes nothing, and is part of the value")
            .help("remove it")
    })
}

/// `{$name}` or `\$name`, where there is such a variable.
fn kept_dollar(file: &File<'_>, scope: usize, word: &Word<'_>) -> Option<Diagnostic> {
    let text = match word.quoting {
        Quoting::Braced => word.inner(),
        Quoting::Bare => word.text.strip_prefix('\\')?,
        Quoting::Quoted => return None,
    };
    let rest = text.strip_prefix('$')?;
    let after = rest.trim_start_matches(is_in_name);
    let name = &rest[..rest.len() - after.len()];
    let is_value = after.is_empty() || after.starts_with(['/', '(']) && !after.contains(' ');
    // A name in capitals may be that of an environment variable, in a path that is yet to be expanded.
    let is_slip = is_value
        && name.contains(char::is_lowercase)
        && file.writes_variable(scope, name)
        && !seeks_a_dollar(file, word)
        && !is_printed_as_it_is(file, word, name);
    is_slip.then(|| {
        Diagnostic::new(&RULE, word.span(), format!("`${name}` is not substituted here"))
            .note(format!("this is the text `{text}` itself"))
            .help(format!("write `{text}`, or `\"\\{text}\"` if the text is meant"))
    })
}

/// Whether the lines before work with the sign itself, as code does that fills in a template.
fn seeks_a_dollar(file: &File<'_>, word: &Word<'_>) -> bool {
    const NEARBY: usize = 512;
    let before =
        &file.text[file.text.floor_char_boundary(word.start.saturating_sub(NEARBY))..word.start];
    [" {$}", " \"$\"", " \"\\$\"", " \\$ "].iter().any(|sign| before.contains(sign))
}

/// Whether a message of the file has `\$name` alone, which shows that the text is a keyword of its own.
fn is_printed_as_it_is(file: &File<'_>, word: &Word<'_>, name: &str) -> bool {
    word.quoting == Quoting::Braced
        && (!file.searches.grant_one()
            || words_at(file.text, name).any(|at| file.text[..at].ends_with("\"\\$")))
}

fn single_quoted(file: &File<'_>, command: &Command<'_>, word: &Word<'_>) -> Option<Diagnostic> {
    let inner = word.text.strip_prefix('\'')?.strip_suffix('\'')?;
    // Text for another language has its quotes where it is made, too.
    let is_made = |text: &str| {
        text.match_indices(word.text).any(|(at, _)| {
            !text[..at].rsplit('\n').next().is_some_and(|line| line.contains("[string "))
        })
    };
    // A caller out of sight may pass the quotes too.
    let is_left_to_callers = || {
        let mut around =
            file.parts.procedures.iter().filter(|it| it[1].span().contains(word.start));
        let mut names = command.words.iter().filter_map(|it| it.text.strip_prefix('$'));
        around
            .next_back()
            .is_some_and(|[head, _]| names.any(|it| words_at(head.text, it).count() > 0))
            && !file.any_script_with(inner, |text| {
                words_at(text, inner).any(|at| !text[..at].ends_with('\''))
            })
    };
    (!inner.is_empty() && inner.chars().all(is_in_name) && !file.any_script_with(inner, is_made))
        .then(|| {
            Diagnostic::new(&RULE, word.span(), "the single quotes are part of the text")
                .severity(if is_left_to_callers() { Severity::Note } else { RULE.severity })
                .note("Tcl quotes only with double quotes and braces")
                .help(format!("write `\"{inner}\"`, or `\"'{inner}'\"` if they are meant"))
        })
}
