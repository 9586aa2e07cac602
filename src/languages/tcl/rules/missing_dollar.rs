//! A variable whose `$` was forgotten, where Tcl takes its name for a boolean or a text.

use super::File;
use crate::frontend::diagnostic::{Diagnostic, Edit, Fix, merged};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::analysis::locals::is_plain;
use crate::languages::tcl::builtins::commands::GLOBALS;
use crate::languages::tcl::builtins::number::boolean_word;
use crate::languages::tcl::syntax::parts::Site;
use crate::languages::tcl::syntax::{
    Command, Form, Level, Node, NodeKind, Operator, Quoting, Word, has, split_element, tail,
    targets,
};

pub(super) static RULE: Rule = Rule {
    name: "tcl/missing-dollar",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/missing-dollar.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    for site in &file.parts.expressions {
        if let Ok(root) = &site.expression.root {
            visit(file, site, root, Use::Truth, findings);
        }
    }
    let mut found = Vec::new();
    for &(scope, command) in &file.parts.tested_commands {
        let unread =
            texts_of(command).filter(|it| !file.reads_variable(scope, it.text) && scope > 0);
        for word in names_in_place_of_values(command).chain(unread) {
            // What is constant for that reason is the finding of `tcl/constant-condition`.
            let is_constant = || {
                file.condition_around(word.start).is_some_and(|(_, test)| {
                    test.expression().is_some() && file.decided(file.logic(), test).is_some()
                })
            };
            // A file may well be called `keys` or `build`, as a variable is.
            let may_be_file = command.name == "file"
                && word.text.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'.')
                && !["file", "name", "path", "dir"].iter().any(|part| word.text.contains(part));
            // As an argument, `[string trim word]` is a way to pass a word as a plain string.
            let is_conversion = || {
                let before = file.text[..command.span().start].trim_end_matches([' ', '[']);
                command.literal(1) == Some("trim") && before.ends_with(']')
            };
            let is_variable = || match split_element(word.text).0 {
                name if name.starts_with("::") => {
                    GLOBALS.contains(&tail(name)) || file.sets_anywhere(tail(name))
                }
                // A window's path may be declared as if it were a variable.
                name => !name.starts_with('.') && file.writes_variable(scope, name),
            };
            // `catch {lindex word 0 0}` tries out what this version of Tcl accepts.
            let is_probe =
                || file.is_caught(command) && !command.words.iter().any(Word::substitutes);
            let is_spared_label = || {
                !file.searches.grant_one()
                    || is_label(file, word)
                    || is_compared_with_a_name(file, command)
            };
            if !may_be_file
                && !is_conversion()
                && !is_probe()
                && is_variable()
                && !is_spared_label()
                && !is_constant()
                && !file.may_take_names(command.name)
            {
                let test = file.condition_around(word.start).map_or(word.start, |(_, it)| it.start);
                found.push(((test, word.text), as_argument(command, word)));
            }
        }
    }
    findings.extend(merged(found, |_| "so does this".into()));
    findings.extend(file.parts.controls.iter().filter_map(|it| unread_subject(file, it)));
    findings.extend(file.unread_keys().into_iter().map(|(key, span)| {
        Diagnostic::new(&RULE, span, format!("`{key}` probably lacks its `$`"))
            .note(format!(
                "nothing else has this element, and the lines around use the index `${key}`"
            ))
            .help(format!("write `${key}`"))
            .fix(Fix::repair([Edit::insert(span.start, "$")]))
    }));
    findings.extend(file.parts.procedures.iter().flat_map(|[_, body]| unread_lists(file, body)));
}

fn as_argument(command: &Command<'_>, word: &Word<'_>) -> Diagnostic {
    // `winfo exists` is one letter from the command that does take a name.
    let may_ask_for_variable = command.name == "winfo" && command.literal(1) == Some("exists");
    let other = if may_ask_for_variable { "ask `info exists`" } else { "put the text in quotes" };
    let has_one_mend = command.name != "file" && !may_ask_for_variable;
    given_as_text(command, word)
        .help(format!("write `${}`, or {other}", word.text))
        .fix(has_one_mend.then(|| Fix::repair([Edit::insert(word.start, "$")])))
}

fn given_as_text(command: &Command<'_>, word: &Word<'_>) -> Diagnostic {
    Diagnostic::new(&RULE, word.span(), format!("`{}` probably lacks its `$`", word.text))
        .note(format!("`{}` is given the name as text, not the variable's value", command.name))
}

/// `switch mode {...}`, where the file has such a variable.
fn unread_subject(file: &File<'_>, command: &Command<'_>) -> Option<Diagnostic> {
    let Form::Switch(switch) = &command.form else { return None };
    let word = &command.words[switch.subject];
    // `switch true {...}` chooses among computed patterns, and a test may try out any text.
    let is_slip = is_plain(word.text)
        && boolean_word(word.text).is_none()
        && switch
            .arms(command)
            .iter()
            .step_by(2)
            .all(|it| it.literal().is_some_and(|it| it != word.text))
        && file.searches.grant_one()
        && (file.sets_anywhere(word.text) || has(file.text, &format!("${}", word.text)))
        && !file.has_test_cases();
    is_slip.then(|| with_dollar(command, word))
}

/// `foreach item items {...}` at the top of a procedure that has such a variable.
fn unread_lists<'a>(file: &'a File<'_>, body: &'a Word<'_>) -> impl Iterator<Item = Diagnostic> {
    body.body().into_iter().flat_map(|it| it.block.commands).filter_map(move |command| {
        let ("foreach", [_, _, list, _]) = (command.name, command.words) else { return None };
        // A loop over the one name of a variable is the start of a list of names.
        let is_slip = is_plain(list.text)
            && file.writes_variable(body.start, list.text)
            && !file.reads_variable(body.start, list.text);
        is_slip.then(|| with_dollar(command, list))
    })
}

fn with_dollar(command: &Command<'_>, word: &Word<'_>) -> Diagnostic {
    given_as_text(command, word)
        .help(format!("write `${}`", word.text))
        .fix(Fix::repair([Edit::insert(word.start, "$")]))
}

/// Whether a word is only spelt like an element, as a tag may be: it recurs, and never as a variable.
fn is_label(file: &File<'_>, word: &Word<'_>) -> bool {
    let places = || file.text.match_indices(word.text).map(|(at, _)| &file.text[..at]);
    let names_variable =
        |before: &str| ["$", "set ", "info exists "].iter().any(|it| before.ends_with(it));
    word.literal().is_some_and(|it| it.ends_with(')'))
        && places().nth(1).is_some()
        && !places().any(names_variable)
}

/// Whether the pattern of `string match` holds the name of a variable, as it does after `set $field`.
fn is_compared_with_a_name(file: &File<'_>, command: &Command<'_>) -> bool {
    matches!(command.words, [_, action, .., pattern, _] if action.text == "match"
        && pattern.text.starts_with('$')
        && file.text.contains(&format!("set {} ", pattern.text)))
}

/// The bare words that stand where a command has no use for a fixed text.
fn names_in_place_of_values<'c, 'a>(
    command: &'c Command<'a>,
) -> impl Iterator<Item = &'c Word<'a>> {
    let subject = match (command.name, command.literal(1).unwrap_or_default()) {
        ("llength" | "lindex" | "lrange" | "eof" | "gets" | "read", _) => 1,
        (
            "winfo",
            "exists" | "ismapped" | "viewable" | "class" | "toplevel" | "width" | "height",
        ) => 2,
        ("string", "length" | "index" | "range" | "trim" | "tolower" | "toupper")
        | ("dict", "exists" | "get" | "size")
        | (
            "file",
            "exists" | "isdirectory" | "isfile" | "readable" | "writable" | "executable" | "size",
        ) => 2,
        ("string", "is") => command.words.len() - 1,
        ("lsearch", _) => command.words.len().saturating_sub(2),
        (name, _) if asks_if_empty(name) && command.words.len() == 2 => 1,
        _ => 0,
    };
    let takes_values = subject > 0 || command.name == "string";
    let is_suspect = move |(index, word): &(usize, &Word<'_>)| {
        takes_values
            && *index > 0
            && word.quoting == Quoting::Bare
            && (*index == subject || word.text.ends_with(')') && command.name != "gets")
            && !word.text.starts_with(['$', '[', '('])
    };
    command.words.iter().enumerate().filter(is_suspect).map(|(_, word)| word)
}

/// The bare words that stand where a command may well be given a fixed text.
fn texts_of<'c, 'a>(command: &'c Command<'a>) -> impl Iterator<Item = &'c Word<'a>> {
    let texts = match (command.name, command.literal(1).unwrap_or_default()) {
        ("open", _) => command.words.get(1..2),
        ("string", "first" | "last") => command.words.get(3..4),
        ("string", "match") => command.words.get(command.words.len() - 1..),
        ("regexp", _) => targets::operands(command).and_then(|it| it.get(1..2)),
        _ => None,
    };
    texts.into_iter().flatten().filter(|word| word.quoting == Quoting::Bare && is_plain(word.text))
}

/// Whether a procedure is named like `is_empty` or `empty_string_p`.
fn asks_if_empty(name: &str) -> bool {
    name.contains("empty") && ["string", "list", "is_"].iter().any(|it| name.contains(it))
}

/// What is made of an operand.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    Number,
    Truth,
    Text,
}

fn visit(
    file: &File<'_>,
    site: &Site<'_>,
    node: &Node<'_>,
    usage: Use,
    findings: &mut Vec<Diagnostic>,
) {
    let usage = match &node.kind {
        NodeKind::Boolean(name) => {
            let is_meant = || {
                usage == Use::Number || usage == Use::Truth && file.has_variable(site.scope, name)
            };
            if name.len() == 1 && is_meant() {
                findings.push(finding(node, name, file.has_variable(site.scope, name)));
            }
            return;
        }
        NodeKind::Group(_) => usage,
        NodeKind::Choice(nodes) => {
            let uses = [Use::Truth, Use::Text, Use::Text];
            return nodes
                .iter()
                .zip(uses)
                .for_each(|(node, usage)| visit(file, site, node, usage, findings));
        }
        NodeKind::Unary(b'!', _) | NodeKind::Call("bool", _) => Use::Truth,
        NodeKind::Chain(first, links) => match links[0].operator.level() {
            Level::And | Level::Or => Use::Truth,
            Level::Equality | Level::Order => {
                // `$answer eq y` compares with the letter, but `y == 3` cannot be meant so.
                let is_numeric =
                    node.children().any(|operand| matches!(operand.kind, NodeKind::Number(_)));
                let is_text = matches!(
                    links[0].operator,
                    Operator::TextEqual
                        | Operator::TextNotEqual
                        | Operator::Equal
                        | Operator::NotEqual
                );
                let usage = |is_first: bool| {
                    if is_numeric {
                        Use::Number
                    } else if is_text && !is_first {
                        Use::Text
                    } else {
                        Use::Truth
                    }
                };
                visit(file, site, first, usage(true), findings);
                return links
                    .iter()
                    .for_each(|link| visit(file, site, &link.operand, usage(false), findings));
            }
            _ => Use::Number,
        },
        _ => Use::Number,
    };
    node.children().for_each(|child| visit(file, site, child, usage, findings));
}

fn finding(node: &Node<'_>, name: &str, is_variable: bool) -> Diagnostic {
    let value = boolean_word(name).unwrap_or_default();
    Diagnostic::new(&RULE, node.span, format!("`{name}` probably lacks its `$`"))
        .note(format!("Tcl raises no syntax error, since `{name}` is also a word for {value}"))
        .help(format!("write `${name}`"))
        .fix(is_variable.then(|| Fix::repair([Edit::insert(node.span.start, "$")])))
}
