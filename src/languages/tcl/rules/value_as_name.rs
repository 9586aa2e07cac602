//! `info exists` or `incr` given a value, where it needs the name of a variable.

use std::cell::{LazyCell, OnceCell};

use rustc_hash::FxHashSet;

use super::File;
use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::syntax::parts::Parts;
use crate::languages::tcl::syntax::{
    Body, Command, Form, Node, Part, Quoting, Variable, Word, split_element, tail, targets,
};
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "tcl/value-as-name",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/value-as-name.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    let names = OnceCell::new();
    let probed_arrays = LazyCell::new(|| {
        let probes = file.parts.tested_commands.iter().filter_map(|(_, it)| it.probed_variable());
        probes.map(|it| split_element(it.inner()).0).collect::<FxHashSet<_>>()
    });
    findings.extend(file.parts.controls.iter().filter_map(|it| counter_by_value(it)));
    for command in file.parts.commands() {
        let Some(word) = command.probed_variable() else { continue };
        let finding = |message| Diagnostic::new(&RULE, word.span(), message);
        if is_path(word) {
            findings.push(
                finding("`info exists` looks for a variable, not for a file")
                    .help("write `file exists`"),
            );
            continue;
        }
        let [Part::Variable(variable)] = word.parts else { continue };
        let text = variable.span.of(file.text);
        let is_of_env = tail(variable.name.split('(').next().unwrap_or_default()) == "env"
            && text.contains('(');
        let is_name = || names.get_or_init(|| words_used_as_names(file)).contains(text);
        let is_of_probed_array =
            || variable.index.is_some() && probed_arrays.contains(variable.name);
        let is_value = match is_of_env {
            true => file.searches.grant_one() && !file.text.contains(&format!("[set {text}]")),
            false => {
                !holds_name(text)
                    && (is_used_as_value(file, variable) || is_of_probed_array())
                    && !is_name()
            }
        };
        // Alone in a `catch`, it is there for the error that an unset variable gives.
        let after = file.text[command.span().end..].trim_ascii_start();
        if !is_value || file.is_caught(command) && after.starts_with("}]") {
            continue;
        }
        let dollar = Span::new(variable.span.start, variable.span.start + 1);
        let is_plain = word.quoting == Quoting::Bare && !text.starts_with("${");
        findings.push(
            finding("`info exists` is given the value of the variable, not its name")
                .note("it fails if the variable is not set, and else asks for one that is named as the value")
                .help("leave the `$` out")
                .fix(is_plain.then(|| Fix::repair([Edit::delete(dollar)]))),
        );
    }
}

/// `for {set i 0} {...} {incr $i}`.
fn counter_by_value(command: &Command<'_>) -> Option<Diagnostic> {
    let ("for", [_, start, _, next, _]) = (command.name, command.words) else { return None };
    let ([start], [next]) = (start.body()?.block.commands, next.body()?.block.commands) else {
        return None;
    };
    let counter = next.words.get(1).filter(|_| (start.name, next.name) == ("set", "incr"))?;
    (counter.sole_variable()? == start.literal(1)?).then(|| {
        Diagnostic::new(
            &RULE,
            counter.span(),
            "`incr` is given the value of the counter, not its name",
        )
        .note("it counts in a variable that is named as the value, so the loop never ends")
        .help("leave the `$` out")
    })
}

fn is_path(word: &Word<'_>) -> bool {
    let is_joined = |part: &Part<'_>| match part {
        Part::Command(block) => block.commands.iter().any(|inner| {
            inner.name == "file" && matches!(inner.literal(1), Some("join" | "normalize"))
        }),
        Part::Text(text) => text.contains('/'),
        Part::Variable(_) => false,
    };
    let is_element = word.inner().ends_with(')');
    !is_element
        && (word.parts.iter().any(is_joined)
            || word.literal().is_some_and(|text| text.contains('/')))
}

fn holds_name(text: &str) -> bool {
    // A variant or a variation is no variable.
    let text = text.to_ascii_lowercase().replace("variab", "var").replace("vari", "");
    let last = text.rsplit(['(', ',']).next().unwrap_or_default();
    ["var", "token", "array"].iter().any(|hint| text.contains(hint)) || last.contains("ref")
}

/// The words that some command takes for the name of a variable.
fn words_used_as_names<'a>(file: &File<'a>) -> FxHashSet<&'a str> {
    let mut names = FxHashSet::default();
    for command in file.parts.commands() {
        let others = match command.name {
            "set" | "vwait" | "parray" => command.words.get(1..2),
            "unset" | "upvar" | "trace" | "subst" | "eval" | "namespace" => command.words.get(1..),
            "array" => command.words.get(2..3),
            _ => None,
        };
        let words = targets::named(command).chain(others.unwrap_or_default());
        let variables = words.flat_map(|word| {
            word.parts
                .iter()
                .take_while(|part| !matches!(part, Part::Text(text) if text.contains('(')))
        });
        names.extend(variables.filter_map(|part| match part {
            Part::Variable(variable) => Some(variable.span.of(file.text)),
            _ => None,
        }));
    }
    names
}

/// Whether the command that asks goes on to use the variable itself, as one whose existence it
/// has made sure of.
fn is_used_as_value(file: &File<'_>, variable: &Variable<'_>) -> bool {
    let Some((command, condition)) = file.condition_around(variable.span.start) else {
        return false;
    };
    let text = variable.span.of(file.text);
    let name = text[1..].trim_matches(['{', '}']);
    // A name in capitals that the file never sets is a setting from outside.
    let is_setting = || !name.contains(char::is_lowercase) && !file.sets_anywhere(name);
    let is_shared = variable.index.is_some() || variable.name.contains("::") || is_setting();
    let is_argument = ["llength", "length", "lindex", "lsearch"]
        .iter()
        .any(|it| condition.text.contains(&format!("{it} {text}")))
        || is_shared
            && condition.text.match_indices(text).any(|(at, _)| {
                condition.start + at > variable.span.start
                    && !condition.text[..at].trim_end().trim_end_matches('s').ends_with("exist")
            });
    // A name would be held against the empty text before it is looked up, and not after.
    let is_then_compared = ["ne", "!="].iter().any(|operator| {
        ["\"\"", "{}"]
            .iter()
            .any(|it| condition.text.contains(&format!("{text}] && {text} {operator} {it}")))
    });
    condition.expression().is_some_and(|root| is_operand(root, text))
        || is_then_compared
        || is_argument
        || bodies(command).any(|body| {
            let parts = Parts::of_one_frame(&body.block);
            let sets_it = |inner: &Command<'_>| match (inner.name, inner.words) {
                ("set", [_, target, value]) => target.inner() == name && !value.text.contains(text),
                ("unset", [_, target]) => target.inner() == name,
                _ => false,
            };
            parts.commands().any(sets_it)
                || is_shared && body.block.span.of(file.text).contains(text)
        })
}

fn bodies<'c, 'a>(command: &'c Command<'a>) -> impl Iterator<Item = &'c Body<'a>> {
    let is_short = matches!(&command.form, Form::If(chain) if chain.clauses.len() <= 4);
    command.words.iter().filter(move |_| is_short).filter_map(Word::body)
}

/// A name is compared with the empty text at most.
fn is_operand(node: &Node<'_>, text: &str) -> bool {
    let is_it = |operand: &Node<'_>| operand.word().is_some_and(|word| word.inner() == text);
    let asks_if_empty = node.children().any(|operand| operand.literal() == Some(""));
    node.children().any(|operand| is_it(operand) && !asks_if_empty || is_operand(operand, text))
}
