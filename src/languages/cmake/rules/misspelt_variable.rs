//! A tested name that nothing sets, one slip away from a name that something does.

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
    for tested in analysis.slips() {
        if let Slip::Letters(meant) | Slip::Prefix(meant) = &tested.slip {
            findings.push(finding(analysis, &RULE, tested, meant));
        }
    }
}

pub(super) fn finding(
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
