//! Applies fixes and the formatter. Every change is parsed again and compared before it counts.

use super::batch::Batch;
use super::format::Draft;
use super::lint::lint;
use crate::frontend::diagnostic::{Applicability, Diagnostic, Edit, Fix};
use crate::frontend::layout::Style;
use crate::frontend::{Change, Refusal, Script};
use crate::languages::Language;
use crate::text::limits;
use crate::text::source::Source;

#[derive(Clone, Copy)]
pub(crate) struct Plan {
    pub unsafe_fixes: bool,
    /// `None` leaves the layout alone.
    pub style: Option<Style>,
}

#[derive(Default)]
pub(crate) struct Fixed {
    /// The new text, if anything changed.
    pub source: Option<Source>,
    /// The findings that are left, placed in the new text.
    pub remaining: Vec<Diagnostic>,
    pub fixes: usize,
    /// Why the formatter refused the text, if it did.
    pub unformatted: Option<Refusal>,
}

/// Fixes, then formats, until nothing changes. After an error nothing is to be written.
pub(crate) fn fix(language: Language, original: Script<'_>, plan: Plan) -> Result<Fixed, Refusal> {
    let mut fixed = Fixed::default();
    let mut needs_layout = true;
    for _ in 0..limits::FIX_PASSES {
        let script =
            Script { source: fixed.source.as_ref().unwrap_or(original.source), ..original };
        fixed.remaining = lint(language, script)?;
        if let Some((source, count)) = fix_once(language, script, &fixed.remaining, plan)? {
            fixed.source = Some(source);
            fixed.fixes += count;
            needs_layout = true;
            continue;
        }
        let Some(style) = plan.style.filter(|_| needs_layout) else { return Ok(fixed) };
        needs_layout = false;
        let draft = match Draft::new(language, script, style) {
            Ok(draft) => draft,
            Err(refusal) => return Ok(Fixed { unformatted: Some(refusal), ..fixed }),
        };
        let Some(formatted) = draft.finish(language, script, style)? else { return Ok(fixed) };
        fixed.source = Some(formatted);
    }
    let rule =
        fixed.remaining.iter().find(|found| found.fix.is_some()).map(|found| found.rule.name);
    Err(left_alone(&format!("the fixes of {} do not settle", rule.unwrap_or("a rule"))))
}

/// Safe fixes have passes of their own, before any repair, since they get the stricter check.
fn fix_once(
    language: Language,
    script: Script<'_>,
    found: &[Diagnostic],
    plan: Plan,
) -> Result<Option<(Source, usize)>, Refusal> {
    let safe = Some((Applicability::Safe, Change::SafeFixes));
    let repairs = plan.unsafe_fixes.then_some((Applicability::Unsafe, Change::Repairs));
    for (applicability, change) in safe.into_iter().chain(repairs) {
        let mut batch = Batch::default();
        let is_due = |fix: &&Fix| {
            let changes = |edit: &Edit| edit.span.of(&script.source.text) != edit.text;
            fix.applicability == applicability && fix.edits.iter().any(changes)
        };
        // Fixes that touch an earlier one wait for the next pass.
        let mended = found
            .iter()
            .filter(|found| found.fix.as_ref().filter(is_due).is_some_and(|fix| batch.offer(fix)));
        let mut rules: Vec<_> = mended.map(|found| found.rule.name).collect();
        if rules.is_empty() {
            continue;
        }
        let text = batch.apply(&script.source.text);
        return match text.filter(|text| language.frontend().preserves(script, text, change)) {
            Some(text) => Ok(Some((script.source.with_text(text), rules.len()))),
            None => {
                rules.sort_unstable();
                rules.dedup();
                Err(left_alone(&format!("a fix of {} would break it", rules.join(" or "))))
            }
        };
    }
    Ok(None)
}

pub(super) fn left_alone(reason: &str) -> Refusal {
    Refusal::of_file(format!("left alone, because {reason}; this is a bug in condlint"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::frontend::settings::Settings;
    use crate::project::Project;
    use crate::text::source::Span;

    /// One pass over CMake text, with repairs that each replace one span.
    fn one_pass(text: &str, edits: &[(usize, usize, &str)]) -> Result<String, String> {
        let finding = |&(start, end, new): &(usize, usize, &str)| {
            let fix = Fix::repair([Edit::replace(Span::new(start, end), new)]);
            Diagnostic::new(crate::engine::suppress::RULES[0], Span::at(start), "").fix(fix)
        };
        let found: Vec<_> = edits.iter().map(finding).collect();
        let (source, settings) = (Source::plain(text.into()), Settings::default());
        let project = Project::empty();
        let script = Script { source: &source, path: None, settings: &settings, project: &project };
        let plan = Plan { unsafe_fixes: true, style: None };
        let fixed = fix_once(Language::CMake, script, &found, plan);
        fixed.map(|fixed| fixed.unwrap().0.text).map_err(|refusal| refusal.cause)
    }

    #[test]
    fn of_overlapping_fixes_the_first_is_taken() {
        let fixed = one_pass("f(aaa bbb)\n", &[(2, 5, "x"), (4, 7, "y"), (8, 9, "z")]);
        assert_eq!(fixed.unwrap(), "f(x bbz)\n");
    }

    #[test]
    fn a_fix_that_breaks_the_script_or_does_not_fit_is_refused() {
        for edit in [(6, 7, ""), (3, 4, "x"), (7, 99, "x")] {
            let refusal = one_pass("f(\u{e9} a)\n", &[edit]).unwrap_err();
            assert!(refusal.starts_with("left alone"), "{refusal}");
        }
    }
}
