//! A backquoted command or a `$$` in an operand of `ifeq`, which no shell ever sees.

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::{Analysis, Comparison};
use crate::languages::make::syntax::{Expression, trim};

pub(super) static RULE: Rule = Rule {
    name: "make/shell-text-in-comparison",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/make/shell-text-in-comparison.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for comparison in analysis.comparisons() {
        let found = written(comparison)
            .map(|operand| Diagnostic::new(&RULE, operand.span, "no shell expands this operand"));
        findings.extend(found.or_else(|| in_value(analysis, comparison)).map(|finding| {
            finding
                .note("make compares the text as it stands")
                .help("write `$(shell command)` for a command, or `$(NAME)` for a variable")
        }));
    }
}

/// The operand that is written for the shell, where the other is plain text.
pub(super) fn written(comparison: Comparison<'_>) -> Option<&Expression> {
    let is_for_shell = |operand: &Expression| {
        let start = trim(operand.leading_text()).trim_start_matches(['"', '\'']);
        let name = start.strip_prefix('$').unwrap_or_default();
        start.starts_with('`')
            || name.starts_with(|it: char| it.is_alphabetic() || "({?".contains(it))
    };
    let mut sides = comparison.sides().into_iter();
    sides.find(|(side, other)| is_for_shell(side) && is_plain(other)).map(|(side, _)| side)
}

fn is_plain(operand: &Expression) -> bool {
    operand.literal().is_some_and(|text| !text.contains(['`', '$']))
}

/// A variable that holds nothing but a backquoted command, and is compared with a word.
fn in_value(analysis: &Analysis<'_>, comparison: Comparison<'_>) -> Option<Diagnostic> {
    comparison.sides().into_iter().find_map(|(operand, other)| {
        let name = operand.variable().filter(|_| is_plain(other) && other.has_words())?;
        let cases = analysis.cases(comparison, operand).filter(|(case, _)| !case.is_from_outside);
        let mut values = cases.map(|(case, _)| &case.value);
        let source = values.clone().next()?.first_source?;
        let message = format!("`{name}` holds a command, not its output");
        values.all(|it| it.head().starts_with('`') && trim(it.tail()).ends_with('`')).then(|| {
            Diagnostic::new(&RULE, operand.span, message).label(source, "only a shell runs this")
        })
    })
}
