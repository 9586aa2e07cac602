//! A comparison with a text that the other side cannot be.

use super::File;
use crate::frontend::diagnostic::{Diagnostic, merged};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::eval::Shape;
use crate::languages::tcl::syntax::{Operator, split_element};
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "tcl/impossible-value",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/impossible-value.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    let misfits = file.exact().misfits.iter().filter_map(|(&span, &misfit)| Some((span, misfit?)));
    findings.extend(misread_lists(file));
    let mut misfits: Vec<_> = misfits.collect();
    misfits.sort_unstable_by_key(|&(span, _)| span);
    let (comments, mut found) = (&file.tree.comments, Vec::new());
    for (span, (shape, length)) in misfits {
        // The words of a comment among the arms of a `switch` are no patterns to their author.
        let comment =
            comments[..comments.partition_point(|comment| comment.start <= span.start)].last();
        if comment.is_some_and(|comment| comment.contains(span.start)) {
            continue;
        }
        let text = span.of(file.text);
        // A word put into the text turns its branch off for now.
        if text.to_ascii_lowercase().contains("disabled") && text.contains([' ', '-', '_']) {
            continue;
        }
        let never = |reason: &str| {
            Diagnostic::new(&RULE, span, format!("the value is never {text}: {reason}"))
        };
        let switch = file.switch_with_pattern(span);
        // A `default` before the last arm is the finding of `tcl/unreachable-arm`.
        if switch.is_some() && text == "default" {
            continue;
        }
        // No `default` below takes what such an arm was to catch.
        let is_idle_arm = switch.is_some_and(|(_, arms)| {
            matches!(arms, [_, body] if body.body().is_some_and(|it| it.block.commands.is_empty()))
        });
        if is_idle_arm && !super::wants_harmless(file) {
            continue;
        }
        let finding = match shape {
            Shape::Short(1) => never("it is one character at most"),
            Shape::End(taken) if length < taken => Diagnostic::new(
                &RULE,
                span,
                format!("{taken} characters are compared with the {length} of {text}"),
            )
            .note("they are equal only if there is no more to the text")
            .help("`string range` includes its last index"),
            Shape::Short(most) | Shape::End(most) => {
                never(&format!("it has {most} characters at most"))
            }
            Shape::LowerCase => never("it is in lower case"),
            Shape::UpperCase => never("it is in upper case"),
            Shape::Extension => never("an extension is the last dot and what follows it"),
            Shape::Among(texts) | Shape::Answer(texts) => {
                never(&format!("it is one of {}", texts.join(", ")))
            }
            Shape::System => never("systems are spelt as Linux, Darwin and Windows NT"),
        };
        let test = file.condition_around(span.start).map_or(span.start, |(_, it)| it.start);
        let cause = (switch.map_or(test, |(start, _)| start), is_idle_arm);
        found.push((cause, if is_idle_arm { finding.severity(Severity::Note) } else { finding }));
    }
    findings.extend(merged(found, |later| later.message.clone()));
    let is_new =
        |(_, span, _): &(_, Span, _)| file.exact().misfits.get(span).is_none_or(Option::is_none);
    for (word, span, meant) in file.misspelt_words().into_iter().filter(is_new) {
        let message = format!("nothing else in the project has the word `{word}`");
        findings.push(Diagnostic::new(&RULE, span, message).help(format!("was `{meant}` meant?")));
    }
}

/// `$x in {a, b}` and `$x in {$a $b}`, where the comma and the `$` are part of the items, and `$x in ""`.
fn misread_lists(file: &File<'_>) -> impl Iterator<Item = Diagnostic> {
    file.parts.nodes.iter().filter_map(|&(node, site)| {
        let (left, link) = node.binary()?;
        let is_list = matches!(link.operator, Operator::In | Operator::NotIn);
        let word = link.operand.word().filter(|_| is_list)?;
        let items = word.literal()?.split_ascii_whitespace();
        // Empty braces are rather a list that is yet to be filled.
        if word.text == "\"\"" && left.literal().is_none() {
            return Some(
                Diagnostic::new(&RULE, word.span(), "this list has no item, not even an empty one")
                    .help("to test for an empty text, write `eq` or `ne`"),
            );
        }
        let is_variable = |item: &&str| {
            let name = item.trim_matches('"').strip_prefix('$').unwrap_or_default();
            let name = split_element(name.trim_matches(['{', '}'])).0;
            !name.is_empty() && file.has_variable(file.parts.expressions[site].scope, name)
        };
        if let Some(item) = items.clone().find(is_variable) {
            let message = format!("in braces, `{item}` is not substituted");
            return Some(Diagnostic::new(&RULE, word.span(), message).help("write `[list ...]`"));
        }
        let mut leading = items.rev().skip(1).peekable();
        (leading.peek().is_some() && leading.all(|it| it.len() > 1 && it.ends_with(','))).then(
            || {
                Diagnostic::new(&RULE, word.span(), "the commas are part of the items")
                    .help("only blanks separate the items of a list")
            },
        )
    })
}
