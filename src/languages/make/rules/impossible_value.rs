//! A comparison with a word that the project never gives the variable, and that looks like one it does.

mod systems;

use rustc_hash::FxHashMap;

use crate::frontend::diagnostic::{Diagnostic, merged};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::spelling::is_slip_of;
use crate::languages::make::analysis::{
    Analysis, Comparison, Tested, is_identifier, means_no, occurrences,
};

use crate::languages::make::syntax::{Function, Line, Operator, trim, words};
use crate::project::outline::Role;

pub(super) static RULE: Rule = Rule {
    name: "make/impossible-value",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/make/impossible-value.md"),
};

/// The most tests of one word that are compared with those of another.
const MOST_TESTS: usize = 16;

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let (mut unasked, mut faults) = (Vec::new(), FxHashMap::default());
    for comparison in analysis.comparisons() {
        let mut sides = comparison.sides().into_iter();
        if let Some(finding) = sides.find_map(|it| systems::not_from_uname(analysis, it.0, it.1)) {
            findings.push(finding);
            continue;
        }
        let Some((name, text)) = comparison.variable_and_text() else { continue };
        if let Some(finding) = systems::never_asked(analysis, comparison) {
            unasked.push((name, finding));
            continue;
        }
        let is_word = text.trim_matches('"').split(['-', '.']).all(is_identifier);
        if !(is_word || matches!(text, "0" | "1")) || analysis.is_external(name) {
            continue;
        }
        let found = faults
            .entry((name, text))
            .or_insert_with(|| {
                list_against_switch(analysis, name, text)
                    .or_else(|| other_spelling(analysis, name, text))
                    .filter(|_| !analysis.is_given_value(name, text))
                    .or_else(|| odd_spelling(analysis, name, text))
                    .or_else(|| misspelt_word(analysis, name, text))
                    .or_else(|| stray_mark(analysis, name, text))
                    .or_else(|| other_result(analysis, name, text))
            })
            .clone();
        let Some((message, help)) = found.filter(|_| analysis.constant(comparison.test).is_none())
        else {
            continue;
        };
        let note =
            format!("with the project's own values this is always {}", comparison.when_unequal());
        findings.push(Diagnostic::new(&RULE, comparison.test.span, message).note(note).help(help));
    }
    findings.extend(merged(unasked, |_| "nor does this hold".into()));
}

/// Whether a variable that this file works out may get a word from elsewhere.
fn may_be_given(analysis: &Analysis<'_>, name: &str, text: &str) -> bool {
    analysis.model().is_some_and(|it| it.may_set(name)) || analysis.is_given(name, |it| it == text)
}

fn means_yes(text: &str) -> bool {
    ["1", "y", "yes", "on", "true"].iter().any(|word| text.eq_ignore_ascii_case(word))
}

fn is_misspelt(text: &str, word: &str) -> bool {
    // A last letter more or less tells `rk33s` from `rk33`.
    let is_model = text.contains(|it: char| it.is_ascii_digit())
        && (text.starts_with(word) || word.starts_with(text));
    is_slip_of(text, word) && !is_model
}

/// A variable that this file only collects other words in.
fn list_against_switch(
    analysis: &Analysis<'_>,
    name: &str,
    text: &str,
) -> Option<(String, String)> {
    let lines = &analysis.usage(name).filter(|_| means_yes(text))?.assignments;
    let collects = |line: &&Line| {
        line.assignment().is_some_and(|it| match it.value.expression.literal().map(trim) {
            Some("") => true,
            Some(value) => it.operator == Operator::Append && !words(value).any(means_yes),
            None => false,
        })
    };
    let appends =
        |line: &&Line| line.assignment().is_some_and(|it| it.operator == Operator::Append);
    let is_set_elsewhere =
        || analysis.model().is_some_and(|it| it.mentions(name).any(|it| it.item.role == Role::Set));
    (lines.iter().any(appends) && lines.iter().all(collects) && !is_set_elsewhere()).then(|| {
        (
            format!("`{name}` is a list, and never `{text}`"),
            "test it for emptiness, or search it with `$(filter)`".into(),
        )
    })
}

/// `MODE =? fast` or `MODE = fast;`, where the mark is part of the value.
fn stray_mark(analysis: &Analysis<'_>, name: &str, text: &str) -> Option<(String, String)> {
    let assignments = analysis.usage(name)?.assignments.iter().filter_map(|line| line.assignment());
    let mut values = assignments.filter_map(|it| it.value.expression.literal()).map(trim);
    let value = values.find(|it| {
        *it != text
            && trim(it.trim_start_matches(['=', '?', ':', '+']).trim_end_matches(';')) == text
    })?;
    Some((format!("`{name}` is set to `{value}`, with the mark"), "mend the assignment".into()))
}

/// A variable that is set to `yes` and compared with `y`, or to `Linux` and compared with `linux`.
fn other_spelling(analysis: &Analysis<'_>, name: &str, text: &str) -> Option<(String, String)> {
    let is_alike = |word: &&str| means_the_same(text, word) || is_misspelt(text, word);
    let values =
        || analysis.definitions().filter_map(|it| it.words.get(name)).flatten().map(AsRef::as_ref);
    if values().any(|word: &str| word == text) {
        return None;
    }
    let meant = values().filter(is_alike).min().filter(|_| analysis.searches.grant_one())?;
    (!accepts_both(analysis, name, [text, meant]) && has_only_literal_values(analysis, name)).then(
        || {
            (
                format!("`{name}` is set to `{meant}`, and never to `{text}`"),
                format!("compare it with `{meant}`"),
            )
        },
    )
}

fn means_the_same(text: &str, word: &str) -> bool {
    means_yes(text) && means_yes(word)
        || means_no(text) && means_no(word)
        || text.eq_ignore_ascii_case(word)
}

/// Whether a file tests for two spellings to one end, and so accepts both from the user.
fn accepts_both(analysis: &Analysis<'_>, name: &str, [text, meant]: [&str; 2]) -> bool {
    let tests_of = |word| {
        let is_wanted = move |it: &&Tested<'_>| {
            Comparison::of(it.test).and_then(Comparison::variable_and_text) == Some((name, word))
        };
        analysis.tests.iter().filter(is_wanted).take(MOST_TESTS)
    };
    let are_alternatives = |own: &Tested<'_>, other: &Tested<'_>| {
        let body = |tested| words(analysis.branch(tested).of(analysis.text));
        own.directive.opener == other.directive.opener
            || own.index.abs_diff(other.index) <= 3
            || body(*own).eq(body(*other))
            || analysis
                .usage(name)
                .is_some_and(|it| it.is_assigned_in(analysis.both_branches(*own)))
    };
    tests_of(text).any(|own| tests_of(meant).any(|other| are_alternatives(own, other)))
}

/// The one test of a variable that spells its word otherwise than several others do.
fn odd_spelling(analysis: &Analysis<'_>, name: &str, text: &str) -> Option<(String, String)> {
    const MOST_SCRIPTS: usize = 64;
    let is_plain = means_yes(text) || text.len() > 3;
    let own = analysis
        .usage(name)
        .filter(|it| is_plain && it.tests > 2 && analysis.searches.grant_one())?;
    let tests = own.mentions.iter().filter_map(|&offset| analysis.test_at(offset));
    let compared = tests.filter_map(|it| Comparison::of(it.test)?.variable_and_text());
    let (same, others): (Vec<_>, Vec<_>) = compared
        .filter(|it| it.0 == name && means_the_same(text, it.1))
        .map(|it| it.1)
        .partition(|it| *it == text);
    let ([_], [meant, rest @ ..]) = (&same[..], &others[..]) else { return None };
    let has_it = |script: String| {
        script.lines().any(|it| occurrences(name, it) > 0 && occurrences(text, it) > 0)
    };
    let scripts = analysis.model().into_iter().flat_map(|it| it.texts_with(name));
    let is_odd = !rest.is_empty()
        && rest.iter().all(|it| it == meant)
        && !accepts_both(analysis, name, [text, meant])
        && !scripts.take(MOST_SCRIPTS).any(has_it)
        && !analysis.is_given(name, |it| it == text);
    is_odd.then(|| {
        (
            format!("the other tests compare `{name}` with `{meant}`, and not with `{text}`"),
            format!("compare it with `{meant}`"),
        )
    })
}

/// A variable that holds the result of a search, or of a choice between words, none of them this one.
fn other_result(analysis: &Analysis<'_>, name: &str, text: &str) -> Option<(String, String)> {
    let [line] = analysis.usage(name)?.assignments[..] else { return None };
    let assignment = line.assignment().filter(|it| {
        !matches!(it.operator, Operator::Append | Operator::IfUnset | Operator::Shell)
    })?;
    let call = assignment.value.expression.call()?;
    let results = match (call.function, call.arguments.as_slice()) {
        (Function::Findstring | Function::Filter, [sought, _]) => std::slice::from_ref(sought),
        (Function::If, [_, arms @ ..]) => arms,
        _ => return None,
    };
    let results = results
        .iter()
        .map(|it| it.literal().filter(|it| !it.contains('%')))
        .collect::<Option<Vec<_>>>()?;
    let mut results = results.into_iter().flat_map(words);
    let meant = results.clone().next()?;
    (results.all(|it| it != text) && !means_no(text) && !may_be_given(analysis, name, text)).then(
        || {
            (
                format!(
                    "`{name}` holds the result of `{}`, which is never `{text}`",
                    call.function.name()
                ),
                format!("compare it with `{meant}`, or test it for emptiness"),
            )
        },
    )
}

/// A word that stands nowhere else, and is a slip of a value of the variable.
fn misspelt_word(analysis: &Analysis<'_>, name: &str, text: &str) -> Option<(String, String)> {
    let meant = analysis.proofreader().value(text, name)?;
    let message = format!("nothing else in the project has the word `{text}`");
    Some((message, format!("did you mean `{meant}`?")))
}

fn has_only_literal_values(analysis: &Analysis<'_>, name: &str) -> bool {
    let own = analysis.usage(name).into_iter().flat_map(|it| &it.assignments);
    own.filter_map(|line| line.assignment())
        .all(|it| it.operator != Operator::Shell && it.value.expression.literal().is_some())
        && analysis.model().is_none_or(|model| {
            model.mentions(name).all(|it| match it.item.role {
                Role::Set => it.item.value.is_some(),
                role => role != Role::Passed,
            })
        })
}
