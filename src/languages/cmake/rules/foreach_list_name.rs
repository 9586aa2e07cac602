//! A list's items where `foreach` takes its name, or its name where `foreach` takes items.

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::{Analysis, Word};
use crate::languages::cmake::builtins::variables::is_call_argument;
use crate::languages::cmake::eval::{Loop, Origin};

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
        let (item, mend) = match &words[..] {
            [_, item] => (item, Edit::insert(item.span.start, "IN LISTS ")),
            [_, keyword, items, item] if keyword.content == "IN" && items.content == "ITEMS" => {
                (item, Edit::replace(items.span, "LISTS"))
            }
            _ => continue,
        };
        let is_list = item.value().is_some_and(|value| {
            value.origin == Origin::List || value.texts.iter().any(|known| known.text.contains(';'))
        });
        if item.bare().is_some() && is_list && !is_used_as_name(analysis, each, words[0].content) {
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
                .fix(Fix::repair([mend])),
            );
        }
    }
}

fn items_as_name(analysis: &Analysis<'_>, each: &Loop<'_>, word: &Word<'_>) -> Option<Diagnostic> {
    let is_written_out = word
        .literal
        .is_some_and(|text| text.contains([';', ' ', '/', '.']) || text.parse::<i32>().is_ok())
        && !word.names_a_set_variable();
    let is_arguments = word.reference == Some("ARGN") && word.is_quoted;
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

/// Whether the body treats the loop variable as the name of another.
fn is_used_as_name(analysis: &Analysis<'_>, each: &Loop<'_>, variable: &str) -> bool {
    let (file, nested) = (analysis.file, format!("${{${{{variable}}}"));
    file.commands[each.block.inside.clone()].iter().any(|command| {
        let position = usize::from(command.builtin == "list");
        let is_target = matches!(command.builtin, "set" | "unset" | "list")
            && file
                .arguments(command)
                .get(position)
                .is_some_and(|&target| file.sole_reference(target) == Some(variable));
        is_target || analysis.text(command.parentheses).contains(&nested)
    })
}
