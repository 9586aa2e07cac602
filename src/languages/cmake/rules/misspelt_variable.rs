//! A tested name that nothing sets, one slip away from a name that something does.

use std::collections::BTreeMap;

use super::causes::first_mending_all;
use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::lone_names::misspelt_result_word;
use crate::languages::cmake::analysis::unset_names::{Slip, UnsetName};
use crate::languages::cmake::analysis::{Analysis, Word};
use crate::languages::cmake::builtins::variables::is_identifier;

pub(super) static RULE: Rule = Rule {
    name: "cmake/misspelt-variable",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/misspelt-variable.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let slips = analysis.slips().iter().filter_map(|tested| match &tested.slip {
        Slip::Letters(meant) | Slip::Prefix(meant) => Some((tested, meant.as_str())),
        _ => None,
    });
    findings.extend(once_for_each_name(analysis, &RULE, slips));
    let in_loops =
        analysis.loops().flat_map(|(_, words)| words).filter_map(|it| computed_name(analysis, &it));
    findings.extend(
        analysis.operands().filter_map(|(_, word)| computed_name(analysis, word)).chain(in_loops),
    );
}

/// A name such as `${package}_FONUD`, whose odd word no other name has.
fn computed_name(analysis: &Analysis<'_>, word: &Word<'_>) -> Option<Diagnostic> {
    let written = word.content.trim_end_matches('}');
    let (_, end) = written.rsplit_once('}').filter(|(_, end)| is_identifier(end))?;
    let (odd, meant) = misspelt_result_word(end)?;
    let has_it = |other: &str| other.contains(odd);
    let is_lone = analysis
        .file
        .commands
        .iter()
        .filter(|it| !it.ends_body() || it.builtin == "elseif")
        .filter(|it| has_it(analysis.text(it.parentheses)))
        .count()
        == 1
        && analysis.surroundings.model().is_none_or(|model| {
            model.script_words().filter(|it| has_it(it)).all(|it| it == end)
                && analysis.surroundings.is_only_here(end)
        });
    let mended = analysis.text(word.span).replacen(odd, meant, 1);
    is_lone.then(|| {
        Diagnostic::new(
            &RULE,
            word.span,
            format!("no other name has `{odd}`; was `{meant}` meant?"),
        )
        .help(format!("write `{mended}`"))
        .fix(Fix::repair([Edit::replace(word.span, mended)]))
    })
}

/// The requests of one package, such as `X_FIND_REQUIRED` and `X_FIND_QUIETLY`, count as one name.
pub(super) fn once_for_each_name<'a>(
    analysis: &Analysis<'_>,
    rule: &'static Rule,
    slips: impl Iterator<Item = (&'a UnsetName<'a>, &'a str)>,
) -> impl Iterator<Item = Diagnostic> {
    let mut by_name = BTreeMap::<_, Vec<_>>::new();
    for (tested, meant) in slips {
        let name = tested.name.split_once("_FIND_").map_or(tested.name, |(package, _)| package);
        by_name.entry(name).or_default().push((tested, meant));
    }
    let slips = by_name.into_values();
    let weighty = slips.filter(|each| each.iter().any(|(_, meant)| matters(analysis, meant)));
    weighty.filter_map(move |each| {
        let findings =
            each.into_iter().map(|(tested, meant)| finding(analysis, rule, tested, meant));
        first_mending_all(findings.collect())
    })
}

/// A misnamed request to a find module matters only if a call may make it. In a project, a module
/// that nothing calls is a leftover, or there for other projects.
fn matters(analysis: &Analysis<'_>, meant: &str) -> bool {
    let surroundings = analysis.surroundings;
    let request =
        meant.split_once("_FIND_").filter(|(it, _)| surroundings.found_package() == Some(it));
    request.is_none_or(|(_, request)| {
        surroundings.is_requested(request).unwrap_or_else(|| !surroundings.lies_in_a_project())
    })
}

/// Whether the slip costs a message at most: a request asks for quiet, the standard handler has
/// already stopped the run, or GCC is told by the flag of another language.
fn is_harmless(analysis: &Analysis<'_>, tested: &UnsetName<'_>, meant: &str) -> bool {
    let file = analysis.file;
    let mut before = file.commands[..tested.command].iter();
    let is_spare = || {
        let test = analysis.test_at(tested.command)?;
        let word =
            test.words.get(test.words.partition_point(|it| it.span.start < tested.span.start))?;
        let others = ["CMAKE_COMPILER_IS_GNUCC", "CMAKE_COMPILER_IS_GNUCXX"];
        Some(others.iter().any(|other| test.has_alternative(word, other)))
    };
    meant.ends_with("_FIND_QUIETLY")
        || meant.starts_with("CMAKE_COMPILER_IS_GNU") && is_spare() == Some(true)
        || meant.strip_suffix("_FIND_REQUIRED").is_some_and(|package| {
            before.any(|it| {
                file.lower_name(it) == "find_package_handle_standard_args"
                    && analysis.argument(it, 0) == Some(package)
            })
        })
}

fn finding(
    analysis: &Analysis<'_>,
    rule: &'static Rule,
    tested: &UnsetName<'_>,
    meant: &str,
) -> Diagnostic {
    let name = tested.name;
    let mended = analysis.text(tested.span).replacen(name, meant, 1);

    Diagnostic::new(rule, tested.span, format!("nothing sets `{name}`; was `{meant}` meant?"))
        .severity(if is_harmless(analysis, tested, meant) { Severity::Note } else { rule.severity })
        .help(format!(
            "write `{meant}`, or list `{name}` among the external variables in condlint.toml"
        ))
        .fix(tested.is_only_reading.then(|| Fix::repair([Edit::replace(tested.span, mended)])))
}
