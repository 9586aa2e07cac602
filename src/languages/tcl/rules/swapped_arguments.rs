//! A search or a match whose arguments stand in the wrong order.

use super::File;
use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::syntax::{Command, Quoting, Word, split_element, targets};

pub(super) static RULE: Rule = Rule {
    name: "tcl/swapped-arguments",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/swapped-arguments.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    for &(scope, command) in &file.parts.tested_commands {
        findings.extend(option_as_list(command));
        let Some((first, second, order)) = swapped(command) else { continue };
        // That is the finding of `tcl/missing-dollar`.
        if file.writes_variable(scope, split_element(first.text).0) || first.text.starts_with("::")
        {
            continue;
        }
        // `catch {lsearch -regexp word $pattern}` tries out the pattern.
        if file.is_caught(command) && command.name == "lsearch" {
            continue;
        }
        // Where the value is one word and no list, the search compares the two in either order.
        let is_harmless = command.name == "lsearch" && !may_be_list(second);
        let edits =
            [Edit::replace(first.span(), second.text), Edit::replace(second.span(), first.text)];
        findings.push(
            Diagnostic::new(&RULE, first.span().to(second.span()), "these arguments are swapped")
                .severity(if is_harmless { Severity::Note } else { RULE.severity })
                .note(order)
                .fix(Fix::repair(edits)),
        );
    }
}

/// Whether a word is a command's result, or a variable that is named as a list.
fn may_be_list(word: &Word<'_>) -> bool {
    let name = word.inner().trim_end_matches([')', '}']).to_ascii_lowercase();
    word.sole_command().is_some()
        || name.ends_with(['s', 'v']) && name.len() > 3
        || name.contains("list")
}

/// `lsearch -exact [list $items $item]`, where a misplaced bracket has made one argument of two.
fn option_as_list(command: &Command<'_>) -> Option<Diagnostic> {
    let ("lsearch", [_, .., list, sought]) = (command.name, command.words) else { return None };
    (matches!(list.text, "-exact" | "-glob" | "-regexp" | "-nocase") && !sought.expands).then(
        || {
            Diagnostic::new(&RULE, list.span(), "`lsearch` takes this option for its list")
                .note("its last two arguments are the list and what is sought, and one is missing")
        },
    )
}

/// Two arguments of which one is written out, and fits only the other's place.
fn swapped<'c, 'a>(command: &'c Command<'a>) -> Option<(&'c Word<'a>, &'c Word<'a>, &'static str)> {
    let (first, second) = match (command.name, command.words) {
        ("regexp", _) => {
            targets::operands(command)?.first_chunk().map(|[one, other]| (one, other))?
        }
        ("lindex", [_, first, second]) | ("lsearch" | "string", [_, .., first, second]) => {
            (first, second)
        }
        _ => return None,
    };
    let is_value = |word: &Word<'_>| word.parts.len() == 1 && word.substitutes() && !word.expands;
    let (is_swapped, order) =
        match (command.name, command.literal(1), first.literal(), second.literal()) {
            ("lindex", _, Some(index), _) => (
                is_value(second) && (index == "end" || index.parse::<u8>().is_ok()),
                "`lindex` takes the list, then the index",
            ),
            ("lsearch", _, Some(item), _) => (
                is_value(second)
                    && !item.is_empty()
                    && !item.contains(char::is_whitespace)
                    && !item.starts_with('-')
                    && first.quoting != Quoting::Braced,
                "`lsearch` takes the list, then what is sought",
            ),
            ("string", Some("match"), _, Some(glob)) => (
                is_value(first) && glob.contains('*') && glob.contains(|it| it != '*' && it != '?'),
                "`string match` takes the pattern, then the text",
            ),
            ("string", Some("first" | "last"), _, Some(needle)) => (
                is_value(first) && command.words.len() == 4 && needle.len() == 1,
                "it takes what is sought, then the text",
            ),
            ("regexp", _, _, Some(pattern)) => (
                is_value(first) && (pattern.starts_with('^') || pattern.contains(".*")),
                "`regexp` takes the pattern, then the text",
            ),
            _ => return None,
        };
    is_swapped.then_some((first, second, order))
}
