//! The result of a `FIND` as a truth value.

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::{Analysis, Role, Test, Word, suggests_a_path};
use crate::languages::cmake::eval::Origin;
use crate::languages::cmake::syntax::Command;

pub(super) static RULE: Rule = Rule {
    name: "cmake/index-as-boolean",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/index-as-boolean.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    findings.extend(
        analysis.operands().filter_map(|(test, word)| lost_first_item(analysis, test, word)),
    );
    for (test, word) in analysis.operands().filter(|(_, word)| word.role == Role::Truth) {
        let (Some(name), Some(value)) =
            (word.variable(), word.value().filter(|value| value.origin == Origin::Index))
        else {
            continue;
        };
        // Beside a comparison with -1, the test is one for the first position.
        if test.neighbours(word).any(|other| other.variable() == Some(name)) {
            continue;
        }
        // `NOT position` is also a way to ask whether a text starts with another.
        let is_negated = test.words[..word.index]
            .iter()
            .rfind(|before| before.content != "(")
            .is_some_and(|before| before.content == "NOT");
        let source = analysis.source_of(value);
        let may_mean_start = is_negated && source.is_none_or(|source| source.builtin != "list");
        // One folder is looked for in another's path to see if it is the start.
        let seeks_a_folder = source.is_some_and(|source| {
            let sought = analysis.file.arguments(source).get(2);
            sought.and_then(|&it| analysis.file.sole_reference(it)).is_some_and(suggests_a_path)
        });
        // A line that starts with `#` is a comment.
        let seeks_a_comment = source.is_some_and(|source| {
            source.builtin == "string" && analysis.argument(source, 2) == Some("#")
        });
        let asks_for_start =
            || seeks_a_folder || source.is_some_and(|it| speaks_of_the_start(analysis, it));
        if may_mean_start && asks_for_start() || seeks_a_comment {
            continue;
        }
        let fix = (!may_mean_start && test.can_name(name))
            .then(|| Fix::repair([Edit::replace(word.span, format!("{name} GREATER -1"))]));
        let finding = Diagnostic::new(
            &RULE,
            word.span,
            format!("`{name}` is a position, not a truth value"),
        )
        .note("-1, for not found, is true; 0, for found at the start, is false")
        .help(format!(
            "write `{name} GREATER -1` for found, or `{name} EQUAL 0` for found at the start"
        ))
        .fix(fix);
        findings.push(
            value.place.into_iter().fold(finding, |finding, place| {
                finding.label(place, "the position comes from here")
            }),
        );
    }
}

/// Whether a search, or the line above it, has a word for the start of a text.
fn speaks_of_the_start(analysis: &Analysis<'_>, search: &Command) -> bool {
    let lines = analysis.file.text[..search.span().end].rsplit('\n').take(2);
    lines
        .map(str::to_ascii_lowercase)
        .any(|line| ["start", "begin"].iter().any(|word| line.contains(word)))
}

/// `position GREATER 0` after `list(FIND)`, where the position itself is of no further use.
fn lost_first_item(
    analysis: &Analysis<'_>,
    test: &Test<'_>,
    word: &Word<'_>,
) -> Option<Diagnostic> {
    let (name, (operator, bound)) = (word.variable()?, test.comparison(word)?);
    word.value().filter(|value| value.origin == Origin::Index)?;
    let source = analysis.sure_source(test, word).filter(|it| it.builtin == "list")?;
    let is_slip = (operator.word, bound.content) == ("GREATER", "0")
        && word.index < bound.index
        && !analysis.accesses().is_read_in(name, test.id + 1..test.block.inside.end);
    is_slip.then(|| {
        Diagnostic::new(&RULE, word.span.to(bound.span), "this misses the first item of the list")
            .label(source.span(), "this gives 0 for the first item, and -1 for none")
            .help(format!("write `{name} GREATER -1`"))
            .fix(Fix::repair([Edit::replace(bound.span, "-1")]))
    })
}
