//! What make rejects in every run.

use super::tab_prefixed_directive::with_spaces;
use crate::frontend::diagnostic::{Diagnostic, Fix, merged};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::{Analysis, is_balanced};
use crate::languages::make::syntax::{Fault, Kind};

pub(super) static RULE: Rule = Rule {
    name: "make/syntax-error",
    severity: Severity::Error,
    on_by_default: true,
    page: include_str!("../../../../rules/make/syntax-error.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let mut faults: Vec<&Fault> =
        analysis.makefile.faults.iter().filter(|it| it.is_certain).collect();
    if !faults.is_empty() && lies_among_templates(analysis) {
        return;
    }
    // Make misses an `endif` only at the end of the file, and a slip before that may be why.
    faults.sort_by_key(|fault| (fault.complaint == "missing 'endif'", fault.span.start));
    let found = faults.into_iter().map(|fault| {
        let note = format!("make stops with \"{}\"", fault.complaint);
        ((), finding(analysis, &RULE, fault).note(note))
    });
    findings.extend(merged(found, |later| later.message.clone()));
}

/// A file that make cannot read in any run is there to be filled in, if its folder says so.
fn lies_among_templates(analysis: &Analysis<'_>) -> bool {
    let place = analysis.script.path.zip(analysis.model());
    let folder = place.and_then(|(path, model)| path.parent()?.strip_prefix(model.root()).ok());
    folder.into_iter().flatten().any(|name| {
        let name = name.to_string_lossy().to_ascii_lowercase();
        ["template", "skeleton", "{{"].iter().any(|it| name.contains(it))
    })
}

pub(super) fn finding(analysis: &Analysis<'_>, rule: &'static Rule, fault: &Fault) -> Diagnostic {
    let mut finding = Diagnostic::new(rule, fault.span, &fault.cause);
    if let Some(fix) = without_tab(analysis, fault) {
        finding = finding.help("indent it with spaces").fix(fix);
    }
    fault.related.into_iter().fold(finding, |finding, (span, text)| finding.label(span, text))
}

/// The repair of a `$(error ...)` or its like that has a tab, though no rule is open.
fn without_tab(analysis: &Analysis<'_>, fault: &Fault) -> Option<Fix> {
    let makefile = analysis.makefile;
    let line = makefile.lines.get(makefile.index_at(fault.span.start))?;
    let has_tab = line.is_prefixed && line.span.of(analysis.text).starts_with('\t');
    let code = fault.span.of(analysis.text);
    let is_statement =
        ["$(error ", "$(warning ", "$(info ", "$(eval "].iter().any(|it| code.starts_with(it));
    let is_whole = is_balanced(code) && code.ends_with(')');
    let is_sure = is_whole && matches!(line.kind, Kind::Junk) && !makefile.is_frozen(line);
    (has_tab && is_statement && is_sure).then(|| Fix::repair([with_spaces(analysis, line)]))
}
