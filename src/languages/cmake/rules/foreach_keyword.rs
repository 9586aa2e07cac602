//! A keyword of `foreach` in the wrong case or the wrong place.

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::{Analysis, Word};
use crate::languages::cmake::builtins::variables::is_identifier;
use crate::languages::cmake::eval::Origin;
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "cmake/foreach-keyword",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/foreach-keyword.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for (_, words) in analysis.loops() {
        let Some(first) = words.get(1).filter(|_| words.len() > 2) else { continue };
        let second = &words[2];
        let upper = |word: &Word<'_>| word.bare().map(str::to_ascii_uppercase).unwrap_or_default();
        let is_mode = |text: &str| matches!(text, "LISTS" | "ITEMS" | "ZIP_LISTS");
        let as_item = |mend: String, span: Span| {
            Diagnostic::new(
                &RULE,
                first.span,
                format!("`{}` is not a keyword here, but the loop's first item", first.content),
            )
            .help(format!("write `{mend}`"))
            .fix(Fix::repair([Edit::replace(span, mend)]))
        };
        let rejected = |message: String| {
            Diagnostic::new(&RULE, second.span, message)
                .severity(Severity::Error)
                .note("CMake stops here with an error")
        };
        let both = first.span.to(second.span);
        findings.push(match (first.content, upper(first).as_str(), upper(second).as_str()) {
            ("IN", _, mode) if is_mode(mode) && mode == second.content => continue,
            ("IN", _, mode) if is_mode(mode) => {
                rejected(format!("keywords are upper case, so `{}` is not one", second.content))
                    .fix(Fix::repair([Edit::replace(second.span, mode)]))
            }
            ("IN", _, "RANGE") => rejected("`RANGE` does not go with `IN`".into())
                .help("remove `IN`")
                .fix(Fix::repair([Edit::replace(both, "RANGE")])),
            ("IN", _, "LIST" | "ITEM") => rejected(format!("the keyword is `{}S`", upper(second)))
                .fix(Fix::repair([Edit::replace(second.span, upper(second) + "S")])),
            // A parameter or a keyword's value may bring the keyword along.
            ("IN", ..)
                if second.literal.is_none()
                    && second.value().is_none_or(|value| {
                        value.texts.iter().any(|known| {
                            known.text.starts_with("LISTS") || known.text.starts_with("ITEMS")
                        }) || (value.may_be_other
                            && !analysis.expands_to_value(second)
                            && value.origin != Origin::List)
                    }) =>
            {
                continue;
            }
            ("IN", ..) if second.literal.is_some_and(is_mode) => continue,
            ("IN", ..) => {
                rejected("`IN` must be followed by `LISTS`, `ITEMS` or `ZIP_LISTS`".into()).fix(
                    mode_for(&words[2..]).map(|mode| {
                        Fix::repair([Edit::insert(second.span.start, format!("{mode} "))])
                    }),
                )
            }
            (_, "IN", "RANGE") => as_item("RANGE".into(), both),
            (_, "IN", "ITEMS") => as_item("IN ITEMS".into(), both).severity(Severity::Note),
            (_, "IN", mode) if is_mode(mode) => as_item(format!("IN {mode}"), both),
            // `in` may be an item like any other, as in `foreach(direction in out)`.
            (_, "IN", _) if second.literal.is_none() => {
                as_item("IN ITEMS".into(), first.span).severity(Severity::Note)
            }
            (_, "IN", _) if second.names_a_set_variable() && words.len() == 3 => {
                as_item("IN LISTS".into(), first.span)
            }
            (_, "IN", _)
                if words.len() > 3
                    && !words[2..].iter().all(is_kin_of_in)
                    && words.iter().all(|word| !word.content.eq_ignore_ascii_case("out")) =>
            {
                let mode = mode_for(&words[2..]);
                let finding = as_item(format!("IN {}", mode.unwrap_or("ITEMS")), first.span);
                // Where the items are right, the loop only runs once too often.
                let severity = if mode == Some("LISTS") { RULE.severity } else { Severity::Note };
                Diagnostic { fix: finding.fix.filter(|_| mode.is_some()), severity, ..finding }
            }
            (text, "RANGE", _)
                if text != "RANGE"
                    && words.len() <= 5
                    && words[2..].iter().all(|word| {
                        word.literal.is_none_or(|text| text.parse::<i32>().is_ok())
                    }) =>
            {
                as_item("RANGE".into(), first.span)
            }
            (text, mode, _) if is_mode(text) && !words.iter().any(|word| word.content == "IN") => {
                as_item(format!("IN {mode}"), first.span)
            }
            _ => continue,
        });
    }
}

/// The keyword that the words after `IN` call for, unless they could be items as well as lists.
fn mode_for(words: &[Word<'_>]) -> Option<&'static str> {
    let could_be_list = |word: &Word<'_>| {
        word.names_a_set_variable()
            || word
                .bare()
                .is_some_and(|text| is_identifier(text) && (text.contains('_') || words.len() == 1))
    };
    if words.iter().all(Word::names_a_set_variable) {
        return Some("LISTS");
    }
    (!words.iter().any(could_be_list)).then_some("ITEMS")
}

/// Among words of two letters, such as units or languages, `in` is one more.
fn is_kin_of_in(word: &Word<'_>) -> bool {
    word.content.len() == 2 && word.content.bytes().all(|byte| byte.is_ascii_alphabetic())
}
