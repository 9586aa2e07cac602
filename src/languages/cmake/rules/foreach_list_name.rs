//! A list's items where `foreach` takes its name, or its name where `foreach` takes items.

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::{Analysis, Word};
use crate::languages::cmake::builtins::variables::{is_call_argument, is_identifier};
use crate::languages::cmake::eval::{Loop, Origin};
use crate::languages::cmake::syntax::{Argument, Command};

pub(super) static RULE: Rule = Rule {
    name: "cmake/foreach-list-name",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/foreach-list-name.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for (each, words) in analysis.loops() {
        let is_in_mode = words.iter().any(|word| word.content == "IN");
        let mut takes_names = false;
        for word in words.iter().skip(1).filter(|_| is_in_mode) {
            match word.content {
                "LISTS" | "ZIP_LISTS" | "ITEMS" => takes_names = word.content != "ITEMS",
                _ if takes_names => findings.extend(items_as_name(analysis, each, word)),
                _ => {}
            }
        }
        findings.extend(words_as_names(analysis, &words));
        let (item, mend) = match &words[..] {
            [_, item] => (item, Edit::insert(item.span.start, "IN LISTS ")),
            [_, keyword, items, item] if keyword.content == "IN" && items.content == "ITEMS" => {
                (item, Edit::replace(items.span, "LISTS"))
            }
            _ => continue,
        };
        findings.extend(quoted_list(analysis, each, words[0].content, item));
        let is_list = holds_a_list(item)
            || matches!(item.content, "ARGN" | "ARGV")
            || item.names_a_set_variable() && suggests_a_list(item.content)
            || is_only_set(analysis, each, item.content);
        if item.bare().is_some() && is_list && !is_used_as_name(analysis, each, words[0].content) {
            // A command of the project's own may take a name as well as an item.
            let is_only_read =
                analysis.body(each.block).iter().all(|command| !command.builtin.is_empty());
            findings.push(
                Diagnostic::new(
                    &RULE,
                    item.span,
                    format!(
                        "this loops once, over the word \"{}\" and not over the list",
                        item.content
                    ),
                )
                .help(format!("write `IN LISTS {}`", item.content))
                .fix(is_only_read.then(|| Fix::repair([mend]))),
            );
        }
    }
}

/// `"${list}"` is one item. That shows unless the body only hands it on to be split again.
fn quoted_list(
    analysis: &Analysis<'_>,
    each: &Loop<'_>,
    variable: &str,
    item: &Word<'_>,
) -> Option<Diagnostic> {
    let name = item.reference.filter(|_| item.is_quoted)?;
    let (file, reference) = (analysis.file, format!("${{{variable}}}"));
    let needs_one = |command: &Command| {
        let is_whole = |raw: &str| raw == reference && !command.opens_block();
        let mut words = file.arguments(command).iter().map(|&it| file.raw(it));
        command.builtin != "message" && words.any(|raw| raw.contains(&reference) && !is_whole(raw))
    };
    let is_slip = (holds_a_list(item) || suggests_a_list(name))
        && analysis.body(each.block).iter().any(needs_one);
    is_slip.then(|| {
        Diagnostic::new(
            &RULE,
            item.span,
            "this loops once, since the quotes make one item of the list",
        )
        .help(format!("write `{}`", item.content))
        .fix(Fix::repair([Edit::replace(item.span, item.content)]))
    })
}

/// Whether the file gives a variable a value before a loop, which nothing else would read.
fn is_only_set(analysis: &Analysis<'_>, each: &Loop<'_>, name: &str) -> bool {
    let header = each.block.first.header;
    analysis.writes_before(name, header).next().is_some_and(|id| {
        !analysis.accesses().is_read_in(name, id + 1..usize::MAX) && !name.starts_with("CMAKE_")
    })
}

fn holds_a_list(word: &Word<'_>) -> bool {
    word.value().is_some_and(|value| {
        value.origin == Origin::List || value.texts.iter().any(|known| known.text.contains(';'))
    })
}

fn suggests_a_list(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    name.contains('_') && (name.ends_with('s') || name.ends_with("list"))
}

fn items_as_name(analysis: &Analysis<'_>, each: &Loop<'_>, word: &Word<'_>) -> Option<Diagnostic> {
    let is_written_out = word.literal.is_some_and(|text| {
        text.contains([';', ' ', '/']) || is_file_name(text) || text.parse::<f64>().is_ok()
    }) && !word.names_a_set_variable();
    let is_arguments =
        word.reference == Some("ARGN") && (word.is_quoted || gets_no_list_names(analysis, each));
    if !is_written_out && !is_arguments && !analysis.expands_to_value(word) {
        return None;
    }
    let name =
        word.reference.filter(|name| each.macro_parameters.is_none() || !is_call_argument(name));
    Some(
        Diagnostic::new(&RULE, word.span, "`LISTS` takes the names of lists, and gets items here")
            .note(
                "each item is taken for the name of a list that does not exist, so the loop skips \
                 it",
            )
            .help(name.map_or("write `IN ITEMS`".into(), |name| format!("write `{name}`")))
            .fix(name.map(|name| Fix::repair([Edit::replace(word.span, name)]))),
    )
}

/// Several plain words after `LISTS`, none of which is a variable.
fn words_as_names(analysis: &Analysis<'_>, words: &[Word<'_>]) -> Option<Diagnostic> {
    let [_, mode, keyword, items @ ..] = words else { return None };
    let is_item = |word: &Word<'_>| {
        word.literal.is_some_and(|it| {
            is_identifier(it)
                && !it.contains('_')
                && !matches!(it, "ITEMS" | "ARGN" | "ARGV")
                && !word.names_a_set_variable()
                && !analysis.surroundings.sets(it)
                && !analysis.surroundings.anything_shares(it)
        })
    };
    (mode.content == "IN"
        && keyword.content == "LISTS"
        && items.len() > 1
        && items.iter().all(is_item))
    .then(|| {
        Diagnostic::new(
            &RULE,
            keyword.span,
            "`LISTS` takes the names of lists, and gets items here",
        )
        .note("no variable has any of these names, so the loop never runs")
        .help("write `IN ITEMS`")
        .fix(Fix::repair([Edit::replace(keyword.span, "ITEMS")]))
    })
}

/// Whether the body treats the loop variable as the name of another.
fn is_used_as_name(analysis: &Analysis<'_>, each: &Loop<'_>, variable: &str) -> bool {
    let (file, nested) = (analysis.file, format!("${{${{{variable}}}"));
    let is_variable = |argument| file.sole_reference(argument) == Some(variable);
    file.commands[each.block.inside.clone()].iter().any(|command| {
        let takes_name = |pair: &[Argument]| {
            let is_after_keyword =
                matches!(file.content(pair[0]), "DEFINED" | "IN_LIST" | "LISTS" | "CACHE");
            (is_after_keyword || command.builtin == "list") && is_variable(pair[1])
        };
        let pairs = if command.builtin == "list" { 1 } else { usize::MAX };
        analysis.targets(command).any(is_variable)
            || file.arguments(command).windows(2).take(pairs).any(takes_name)
            || command.builtin == "mark_as_advanced"
            || analysis.text(command.parentheses).contains(&nested)
    })
}

/// Tells `main.c` from a list named `Test.Config-TARGETS`.
fn is_file_name(text: &str) -> bool {
    text.rsplit_once('.').is_some_and(|(_, suffix)| {
        suffix.len() <= 5
            && suffix.bytes().all(|byte| byte.is_ascii_lowercase() || byte.is_ascii_digit())
    })
}

/// Whether this file calls the function around a loop with further arguments, none of which is the
/// name of a variable.
fn gets_no_list_names(analysis: &Analysis<'_>, each: &Loop<'_>) -> bool {
    let file = analysis.file;
    let Some(definition) = analysis.definition_around(each.block.first.header) else {
        return false;
    };
    let parameters = file.arguments(analysis.opener(definition)).len().saturating_sub(1);
    let calls = analysis.calls_of(definition).iter();
    let mut extras =
        calls.flat_map(|&id| file.arguments(&file.commands[id]).iter().skip(parameters)).peekable();
    extras.peek().is_some()
        && extras.all(|&extra| {
            file.literal(extra).is_some_and(|text| {
                text.bytes().any(|byte| byte.is_ascii_lowercase())
                    && !analysis.surroundings.sets(text)
            })
        })
}
