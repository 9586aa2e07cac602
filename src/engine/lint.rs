//! One pass over one file: a language's findings or verdicts, ready to be reported.

use super::{repairs, suppress};
use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::verdict::Folded;
use crate::frontend::{Refusal, Script};
use crate::languages::Language;

/// The findings that are selected and not suppressed, sorted by position.
pub(crate) fn lint(language: Language, script: Script<'_>) -> Result<Vec<Diagnostic>, Refusal> {
    let checked = language.frontend().check(script)?;
    let mut found = suppress::apply(language, script, checked);
    found.retain(|diagnostic| script.settings.is_selected(diagnostic.rule));
    for diagnostic in &mut found {
        if let Some(&severity) = script.settings.severities.get(diagnostic.rule.name) {
            diagnostic.severity = severity;
            diagnostic.repeats.iter_mut().for_each(|slip| slip.severity = severity);
        }
    }
    found.sort_by(|left, right| identity(left).cmp(&identity(right)));
    found.dedup_by(|left, right| identity(left) == identity(right));
    repairs::withdraw_unsound(language, script, &mut found);
    Ok(found)
}

fn identity(diagnostic: &Diagnostic) -> impl Ord {
    (diagnostic.span, diagnostic.rule.name, &diagnostic.message)
}

/// The conditions, sorted by position.
pub(crate) fn fold(language: Language, script: Script<'_>) -> Result<Vec<Folded>, Refusal> {
    let mut rows = language.frontend().fold(script)?;
    rows.sort_by_key(|row| row.keyword);
    Ok(rows)
}
