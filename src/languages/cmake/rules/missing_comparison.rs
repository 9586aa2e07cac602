//! `x STREQUAL "a" OR "b"`, where the second comparison was left out.

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::{Analysis, Role, Test, Word};
use crate::languages::cmake::builtins::text::constant_truth;
use crate::languages::cmake::builtins::variables::is_identifier;
use crate::languages::cmake::syntax::shape::{Class, Operator};

pub(super) static RULE: Rule = Rule {
    name: "cmake/missing-comparison",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/missing-comparison.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for (test, word) in analysis.operands() {
        let Some((subject, operator, expected)) = earlier_comparison(test, word) else { continue };
        let follows_or = test.words[word.index - 1].content == "OR";
        let is_like_expected = match word.bare() {
            // A template may have put a quoted constant there.
            None => follows_or || constant_truth(word.content).is_none(),
            Some(text) if constant_truth(text).is_some() => {
                operator.class != Class::Text && text.parse::<u32>().is_ok_and(|number| number > 1)
            }
            Some(text) if !is_identifier(text) => {
                text.starts_with(|first: char| first.is_ascii_digit())
                    && !analysis.surroundings.sets(text)
            }
            // A bare word beside a bare word, neither of which anything sets.
            Some(text) => {
                follows_or
                    && operator.class == Class::Text
                    && !text.contains('_')
                    && text.bytes().any(|byte| byte.is_ascii_lowercase())
                    && [Some(text), expected.bare()]
                        .iter()
                        .all(|word| word.is_some_and(|word| !analysis.surroundings.may_set(word)))
            }
        };
        if !is_like_expected {
            continue;
        }
        let comparison = format!("{} {} ", analysis.text(subject.span), operator.word);
        // After `AND`, `NOT` or an order, the same comparison again would decide the whole test.
        let is_one_more_choice = follows_or
            && !test.follows_not(subject)
            && matches!(operator.word, "STREQUAL" | "EQUAL" | "VERSION_EQUAL" | "MATCHES");
        findings.push(
            Diagnostic::new(
                &RULE,
                word.span,
                format!(
                    "`{}` stands alone here; it is not compared with anything",
                    analysis.text(word.span)
                ),
            )
            .note("`AND` and `OR` join whole tests, and a lone value is simply true or false")
            .help(format!("write `{comparison}{}`", analysis.text(word.span)))
            .fix(
                is_one_more_choice
                    .then(|| Fix::repair([Edit::insert(word.span.start, comparison)])),
            ),
        );
    }
}

/// The comparison with a literal that a literal word follows, through one or more `OR` or `AND`.
pub(super) fn earlier_comparison<'t, 'a>(
    test: &'t Test<'a>,
    word: &Word<'a>,
) -> Option<(&'t Word<'a>, &'static Operator, &'t Word<'a>)> {
    let mut index = word.index;
    while test.words[index].role == Role::Truth
        && test.words[index].literal.is_some()
        && word.index - index < 64
    {
        index = index.checked_sub(2).filter(|before| {
            test.keywords[before + 1].is_some_and(|operator| operator.class == Class::Junction)
        })?;
    }
    let expected = Some(&test.words[index])
        .filter(|expected| index < word.index && expected.literal.is_some())?;
    let subject = &test.words[index.checked_sub(2)?];
    let (operator, _) = test
        .comparison(subject)
        .filter(|(operator, other)| other.index == index && operator.class != Class::InList)?;
    Some((subject, operator, expected))
}
