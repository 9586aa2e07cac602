//! An option compared with one of the many ways to write on or off.

use rustc_hash::FxHashMap;

use super::causes::first_for_all;
use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::{Analysis, Role, Test, Word};
use crate::languages::cmake::builtins::text::{constant_truth, is_off, is_on};
use crate::languages::cmake::builtins::variables::is_identifier;
use crate::languages::cmake::eval::Origin;
use crate::languages::cmake::syntax::Command;

pub(super) static RULE: Rule = Rule {
    name: "cmake/switch-as-text",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/switch-as-text.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let is_constant =
        |word: &Word<'_>| !word.content.is_empty() && (is_on(word.content) || is_off(word.content));
    let is_compared = |word: &Word<'_>| matches!(word.role, Role::Compared(..) | Role::Regex);
    if !analysis.operands().any(|(_, word)| is_compared(word) && is_constant(word)) {
        return;
    }
    let mut by_name = FxHashMap::<_, Vec<_>>::default();
    for (test, word) in analysis.operands() {
        if let (Some(name), Some((operator, other))) = (word.variable(), test.comparison(word))
            && matches!(operator.word, "STREQUAL" | "MATCHES")
            && other.literal.is_some_and(|text| !text.is_empty())
            && word.index < other.index
        {
            by_name.entry(name).or_default().push((test, word, other));
        }
    }
    for (name, comparisons) in by_name {
        // An option that is compared with `AUTO` as well has more than two states.
        if !comparisons.iter().all(|(_, _, other)| is_constant(other))
            || comparisons.iter().any(|(test, ..)| holds_a_value(analysis, test, name))
        {
            continue;
        }
        let slips: Vec<_> = comparisons
            .into_iter()
            .filter(|(test, word, other)| {
                !is_respelt(analysis, test, other.content)
                    && is_option(analysis, name, word)
                    && !is_said_at_the_option(analysis, test, name, other)
                    && test.neighbours(word).all(|near| near.variable() != Some(name))
            })
            .collect();
        let edits: Option<Vec<_>> =
            slips.iter().map(|(test, word, other)| repair(test, name, word, other)).collect();
        let each = slips.iter().map(|(_, word, other)| {
            let (state, others) = if is_on(other.content) {
                ("on", "ON, 1, TRUE or YES")
            } else {
                ("off", "OFF, 0, FALSE or NO")
            };
            Diagnostic::new(
                &RULE,
                word.span.to(other.span),
                format!("the option `{name}` can be {state} without being \"{}\"", other.content),
            )
            .note(format!("`-D{name}=` takes {others}, in any case, and keeps the spelling"))
            .help(format!("test `{name}` or `NOT {name}`"))
        });
        findings.extend(first_for_all(each).map(|finding| finding.fix(edits.map(Fix::repair))));
    }
}

/// Whether the block takes the option for more than a switch: it gives it a number or a word, or
/// passes it on where it is not off.
fn holds_a_value(analysis: &Analysis<'_>, test: &Test<'_>, name: &str) -> bool {
    let is_data = |text: &str| !text.contains('$') && !is_on(text) && !is_off(text);
    let gives_data = |it: &Command| {
        it.builtin == "set"
            && analysis.argument(it, 0) == Some(name)
            && analysis.argument(it, 1).is_some_and(is_data)
    };
    let passes_it = |it: &Command| {
        !matches!(it.builtin, "if" | "elseif" | "else" | "endif")
            && analysis.text(it.parentheses).contains(&format!("${{{name}}}"))
    };
    let tests_for_off = test.words.iter().any(|it| !it.content.is_empty() && is_off(it.content));
    analysis.body(test.block).iter().any(|it| gives_data(it) || tests_for_off && passes_it(it))
}

/// Whether the function has given this very spelling to variables whose names it computes.
fn is_respelt(analysis: &Analysis<'_>, test: &Test<'_>, text: &str) -> bool {
    let start = analysis.order().definition(test.id).unwrap_or(test.id);
    analysis.file.commands[start..test.id].iter().take(256).any(|it| {
        it.builtin == "set"
            && analysis.argument(it, 1) == Some(text)
            && analysis.argument(it, 0).is_some_and(|name| name.starts_with("${"))
    })
}

/// Whether the file that declares the option has the same habit, which is then reported there.
fn is_said_at_the_option(
    analysis: &Analysis<'_>,
    test: &Test<'_>,
    name: &str,
    other: &Word<'_>,
) -> bool {
    let habit = analysis.text(test.words[other.index - 1].span.to(other.span));
    let surroundings = analysis.surroundings;
    surroundings.own_names().get(name).is_none_or(|used| !used.is_option)
        && surroundings.files_that_name(name, |used| used.is_option).any(|path| {
            surroundings
                .has_line(path, |line| line.contains(habit) && !line.trim_start().starts_with('#'))
        })
}

fn is_option(analysis: &Analysis<'_>, name: &str, word: &Word<'_>) -> bool {
    word.value().is_some_and(|value| match value.origin {
        Origin::Switch => {
            // A default such as `AUTO` is a third state.
            let is_state = |text: &str| is_identifier(text) && constant_truth(text).is_none();
            analysis.source_of(value).is_some_and(|source| {
                source.builtin == "option" && !analysis.argument(source, 2).is_some_and(is_state)
            })
        }
        _ => value.is_from_outside() && analysis.surroundings.is_option(name),
    })
}

fn repair(test: &Test<'_>, name: &str, word: &Word<'_>, other: &Word<'_>) -> Option<Edit> {
    let span = word.span.to(other.span);
    test.can_name(name).then(|| match (is_on(other.content), test.follows_not(word)) {
        (true, _) => Edit::replace(span, name),
        (false, false) => Edit::replace(span, format!("NOT {name}")),
        (false, true) => Edit::replace(test.words[word.index - 1].span.to(span), name),
    })
}
