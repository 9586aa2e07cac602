//! A test of a name that can only be the project's own, and that nothing sets.

use rustc_hash::FxHashSet;

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::Analysis;
use crate::languages::cmake::analysis::unset_names::Slip;

pub(super) static RULE: Rule = Rule {
    name: "cmake/never-set",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/never-set.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    if analysis.slips().is_empty() {
        return;
    }
    // Another rule may know more about the same name, such as that it is an undeclared keyword.
    let replaced = findings.iter().flat_map(|finding| &finding.replaced).map(|(_, span)| *span);
    let explained: FxHashSet<_> = findings.iter().map(|it| it.span).chain(replaced).collect();
    let mut reported = FxHashSet::default();
    for tested in analysis.slips().iter().filter(|it| !explained.contains(&it.span)) {
        let (name, meant, severity) = match &tested.slip {
            Slip::Renamed(None)
                if analysis.is_leftover(tested.name, tested.command)
                    || analysis.joins_lists(tested.command)
                    || is_dormant_switch(analysis, tested.name) =>
            {
                (tested.name, None, Severity::Note)
            }
            Slip::Renamed(meant) => (tested.name, meant.as_ref(), RULE.severity),
            Slip::Reworded(meant) => (tested.name, Some(meant), Severity::Note),
            _ => continue,
        };
        if !reported.insert((name, analysis.order().definition(tested.command))) {
            continue;
        }
        let question = meant.iter().map(|it| format!("; was `{it}` meant?")).collect::<String>();
        findings.push(
            Diagnostic::new(&RULE, tested.span, format!("nothing sets `{name}`{question}"))
                .severity(severity)
                .note("no file of the repository gives it a value, or says that users should")
                .help(format!(
                    "test the variable that took its place, or list `{name}` among the external \
                     variables in condlint.toml"
                )),
        );
    }
}

/// Whether so many functions test a name that it is a switch which nobody turns on, and no slip.
fn is_dormant_switch(analysis: &Analysis<'_>, name: &str) -> bool {
    const SEVERAL: usize = 3;
    let tests = analysis.slips().iter().filter(|it| it.name == name).take(4 * SEVERAL);
    tests.map(|it| analysis.order().definition(it.command)).collect::<FxHashSet<_>>().len()
        >= SEVERAL
}
