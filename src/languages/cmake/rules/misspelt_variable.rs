//! A tested name that nothing sets, one slip away from a name that something does.

use std::collections::BTreeMap;

use super::causes::first_mending_all;
use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::Analysis;
use crate::languages::cmake::analysis::unset_names::{Slip, UnsetName};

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
        let each = (weight(analysis, rule, meant), finding(analysis, rule, tested, meant));
        by_name.entry(name).or_default().push(each);
    }
    by_name.into_values().filter_map(|each| {
        let severity = each.iter().filter_map(|(weight, _)| *weight).max()?;
        first_mending_all(each.into_iter().map(|(_, found)| found.severity(severity)).collect())
    })
}

/// How much a misnamed request to a find module matters, by the calls that the project makes.
fn weight(analysis: &Analysis<'_>, rule: &Rule, meant: &str) -> Option<Severity> {
    let surroundings = analysis.surroundings;
    let request =
        meant.split_once("_FIND_").filter(|(it, _)| surroundings.found_package() == Some(it));
    let Some((_, request)) = request else { return Some(rule.severity) };
    match surroundings.is_requested(request) {
        Some(true) => Some(rule.severity),
        None if !surroundings.lies_in_a_project() => Some(rule.severity),
        // It is a leftover, or there for other projects.
        None => (request != "QUIETLY").then_some(Severity::Note),
        Some(false) => None,
    }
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
        .help(format!(
            "write `{meant}`, or list `{name}` among the external variables in condlint.toml"
        ))
        .fix(tested.is_only_reading.then(|| Fix::repair([Edit::replace(tested.span, mended)])))
}
