//! Tries each repair before it is offered. One stays only if afterwards the script parses, the
//! finding is gone, and no new warning stands in that condition.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use super::batch::Batch;
use super::catalog;
use super::statements::Statements;
use crate::frontend::diagnostic::{Applicability, Diagnostic, Fix};
use crate::frontend::rule::Severity;
use crate::frontend::settings::Settings;
use crate::frontend::{Change, Script};
use crate::languages::Language;
use crate::text::limits;
use crate::text::source::Span;

/// The line, the rule and the severity of each finding.
type Marks = Vec<(usize, &'static str, Severity)>;

/// For the first line of each place, how many findings and how many warnings each rule has.
type Tally = FxHashMap<usize, FxHashMap<&'static str, Count>>;

#[derive(Clone, Copy, Default)]
struct Count {
    findings: usize,
    warnings: usize,
}

/// Withdraws the repairs that fail. Their findings stay, with their help.
pub(super) fn withdraw_unsound(language: Language, script: Script<'_>, found: &mut [Diagnostic]) {
    let repairs: Vec<_> =
        (0..found.len()).filter(|&index| repair(&found[index]).is_some()).collect();
    if repairs.is_empty() {
        return;
    }
    // A repair that brings a new fault is wrong whichever rules the user asked for.
    let rules = catalog::rules()
        .iter()
        .filter(|rule| rule.on_by_default || script.settings.is_selected(rule));
    // Without a choice of rules, of severities or a suppression, these are all that the rules found.
    let is_complete = rules.clone().all(|rule| script.settings.is_selected(rule))
        && script.settings.severities.is_empty()
        && !script.source.text.contains("condlint");
    let settings = Settings {
        selected: Some(rules.map(|rule| rule.name).collect()),
        ..script.settings.clone()
    };
    let script = Script { settings: &settings, ..script };
    let mut trial = Trial { language, script, found, statements: OnceCell::new(), before: None };
    trial.before = match is_complete {
        true => Some(trial.marks(found, &|offset| offset)),
        false => trial.check(script, &|offset| offset),
    };
    let mut is_sound = vec![false; found.len()];
    let mut groups = vec![repairs.clone()];
    for _ in 0..limits::REPAIR_TRIALS {
        let Some(group) = groups.pop() else { break };
        let mut batch = Batch::default();
        let is_taken = |&index: &usize| repair(&found[index]).is_some_and(|fix| batch.offer(fix));
        let (mut tried, waiting): (Vec<_>, Vec<_>) = group.into_iter().partition(is_taken);
        groups.extend((!waiting.is_empty()).then_some(waiting));
        match trial.sound_ones(batch, &tried) {
            Some(sound) => sound.into_iter().for_each(|index| is_sound[index] = true),
            // Halving finds the one that breaks the script.
            None if tried.len() > 1 => groups.extend([tried.split_off(tried.len() / 2), tried]),
            None => {}
        }
    }
    repairs.into_iter().filter(|&index| !is_sound[index]).for_each(|index| found[index].fix = None);
}

fn repair(found: &Diagnostic) -> Option<&Fix> {
    found.fix.as_ref().filter(|fix| fix.applicability == Applicability::Unsafe)
}

struct Trial<'a> {
    language: Language,
    script: Script<'a>,
    found: &'a [Diagnostic],
    statements: OnceCell<Statements>,
    before: Option<Marks>,
}

impl Trial<'_> {
    /// Those of the tried repairs that do their job, or `None` if together they break the script.
    fn sound_ones(&self, mut batch: Batch<'_>, tried: &[usize]) -> Option<Vec<usize>> {
        let Self { script, found, .. } = *self;
        let parses =
            |text: &String| self.language.frontend().preserves(script, text, Change::Repairs);
        let source = script.source.with_text(batch.apply(&script.source.text).filter(parses)?);
        let before = self.before.as_ref()?;
        let mut after = self.check(Script { source: &source, ..script }, &batch.way_back())?;
        // With the mended findings counted in again, no count may have grown.
        let line = |span: Span| script.source.line(span.start);
        after.extend(
            tried
                .iter()
                .map(|&index| (line(found[index].span), found[index].rule.name, Severity::Note)),
        );
        // That mostly holds line by line, which spares the search for conditions of several lines.
        let by_line = (tally(before, |line| line), tally(&after, |line| line));
        if by_line.1.keys().all(|&line| has_not_grown(&by_line, line, |_| true)) {
            return Some(tried.to_vec());
        }
        let statements = self.statements.get_or_init(|| Statements::of(self.language, script));
        let place = |line| statements.first_line(line);
        let by_place = (tally(before, place), tally(&after, place));
        let is_sound = |&index: &usize| {
            let mended = &found[index];
            let edits = mended.fix.iter().flat_map(|fix| &fix.edits).map(|edit| edit.span);
            let mut places = edits.chain([mended.span]).map(|span| place(line(span)));
            places.all(|place| has_not_grown(&by_place, place, |rule| rule == mended.rule.name))
        };
        Some(tried.iter().copied().filter(is_sound).collect())
    }

    fn check(&self, script: Script<'_>, old_offset: &dyn Fn(usize) -> usize) -> Option<Marks> {
        Some(self.marks(&self.language.frontend().check(script).ok()?.diagnostics, old_offset))
    }

    fn marks(&self, found: &[Diagnostic], old_offset: &dyn Fn(usize) -> usize) -> Marks {
        let line = |found: &Diagnostic| self.script.source.line(old_offset(found.span.start));
        found.iter().map(|found| (line(found), found.rule.name, found.severity)).collect()
    }
}

fn tally(marks: &Marks, place: impl Fn(usize) -> usize) -> Tally {
    let mut tally = Tally::default();
    for &(line, rule, severity) in marks {
        let count = tally.entry(place(line)).or_default().entry(rule).or_default();
        count.findings += 1;
        count.warnings += usize::from(severity >= Severity::Warning);
    }
    tally
}

/// Whether a place has no more warnings than before, and no more notes of some rules either.
fn has_not_grown(
    (before, after): &(Tally, Tally),
    place: usize,
    counts_notes: impl Fn(&str) -> bool,
) -> bool {
    after.get(&place).into_iter().flatten().all(|(&rule, new)| {
        let old = before.get(&place).and_then(|rules| rules.get(rule)).copied().unwrap_or_default();
        new.warnings <= old.warnings && (!counts_notes(rule) || new.findings <= old.findings)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::frontend::diagnostic::Edit;
    use crate::project::Project;
    use crate::text::source::Source;

    /// Gives each finding a repair that puts the next text in its place, and says which stay.
    fn kept(text: &str, repairs: &[&str]) -> Vec<bool> {
        let (source, settings, project) =
            (Source::plain(text.into()), Settings::default(), Project::empty());
        let script = Script { source: &source, path: None, settings: &settings, project: &project };
        let mut found = crate::engine::lint::lint(Language::CMake, script).unwrap();
        assert_eq!(found.len(), repairs.len());
        for (found, repair) in found.iter_mut().zip(repairs) {
            found.fix = Some(Fix::repair([Edit::replace(found.span, *repair)]));
        }
        withdraw_unsound(Language::CMake, script, &mut found);
        found.iter().map(|found| found.fix.is_some()).collect()
    }

    #[test]
    fn a_repair_stays_only_if_it_parses_mends_and_brings_no_warning() {
        let text =
            ["A", "B", "C", "D", "E"].map(|it| format!("if(ENV{{{it}}})\nendif()\n")).concat();
        let repairs = ["DEFINED ENV{A}", "(", "ENV{F}", "A AND\n NOT A", "A"];
        assert_eq!(kept(&text, &repairs), [true, false, false, false, true]);
    }
}
