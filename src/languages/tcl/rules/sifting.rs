//! The findings and the fixes that are dropped, whichever rule made them.

use rustc_hash::FxHashSet;

use super::{
    File, bad_octal, bareword, comment_brace, constant_condition, covered_branch, decided_by_guard,
    detached_else, failing_condition, invalid_expression, inverted_exists, malformed_if,
    misspelt_command, needs_tcl_9, never_set, not_a_boolean, repeated_operand, single_equals,
    syntax_error, unreachable_arm,
};
use crate::frontend::diagnostic::{Applicability, Diagnostic};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::syntax::{ErrorKind, Level, Quoting, start_of_own_data};
use crate::text::source::Span;

/// Jim Tcl lets text follow a quote, has no octal zero, and has more operators.
pub(super) fn drop_what_jim_allows(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    let is_allowed = |found: &Diagnostic| {
        let start = found.span.start;
        let is_in = |operator: &&str| {
            let mut starts = start.saturating_sub(operator.len() - 1)..=start;
            starts.any(|at| file.text.get(at..).is_some_and(|rest| rest.starts_with(operator)))
        };
        is_of(&[&bad_octal::RULE, &needs_tcl_9::RULE], found)
            || is_of(&[&invalid_expression::RULE, &single_equals::RULE], found)
                && ["<<<", ">>>", "=*", "=~", "$("].iter().any(is_in)
            || is_of(&[&syntax_error::RULE], found)
                && found.message == ErrorKind::TextAfterQuote.cause()
    };
    if findings.iter().any(is_allowed) && file.is_for_jim() {
        findings.retain(|found| !is_allowed(found));
    }
}

/// No slip gives an operator such as `starts_with`: the file is in the grammar of F5's iRules.
pub(super) fn drop_what_irules_allow(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    const OPERATORS: [&str; 4] = ["starts_with", "ends_with", "matches_glob", "matches_regex"];
    let is_rejected = |it: &Diagnostic| is_of(&[&bareword::RULE, &invalid_expression::RULE], it);
    if findings.iter().any(|it| is_rejected(it) && OPERATORS.contains(&it.span.of(file.text))) {
        findings.retain(|found| !is_rejected(found));
    }
}

/// The tests of a tool that reads Tcl have scripts that are wrong on purpose, a template is no
/// Tcl where it has a gap, and a class has variables that its procedures do not declare.
pub(super) fn drop_what_is_meant(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    let errors = findings.iter().filter(|found| found.severity == Severity::Error);
    let kinds: FxHashSet<_> = errors.map(|found| &found.message).collect();
    if findings.is_empty() || file.is_specimen(kinds.len()) {
        return findings.clear();
    }
    let prose = Outermost::of(file.prose());
    findings.retain(|found| !prose.encloses(found.span));
    // A test may try out an expression that nobody would write.
    let cases = Outermost::of(file.test_cases());
    findings.retain(|it| !(is_of(&[&repeated_operand::RULE], it) && cases.encloses(it.span)));
    let failing = Outermost::of(file.failing_parts().into_iter());
    findings.retain(|found| found.severity < Severity::Error || !failing.encloses(found.span));
    let inputs = Outermost::of(file.test_inputs().into_iter());
    findings.retain(|found| !inputs.encloses(found.span));
    let classes = Outermost::of(file.class_bodies().filter(|it| file.tree.guessed.contains(it)));
    let is_unset =
        |it: &Diagnostic| is_of(&[&never_set::RULE], it) || it.message.ends_with("` is not set");
    findings.retain(|found| !(classes.encloses(found.span) && is_unset(found)));
    let misread = [
        &bareword::RULE,
        &constant_condition::RULE,
        &invalid_expression::RULE,
        &not_a_boolean::RULE,
    ];
    findings.retain(|found| !(is_of(&misread, found) && file.touches_gap(found.span)));
}

/// Nobody mends what is switched off, nor the spare branches that a generator leaves.
pub(super) fn drop_what_is_idle(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    if findings.is_empty() {
        return;
    }
    let after_return = file.parts.blocks.iter().filter_map(|(block, _)| {
        let last = block.commands.iter().find(|it| it.name == "return")?;
        Some(Span::new(last.span().end, block.span.end))
    });
    let dead = Outermost::of(after_return.filter(|_| file.tree.errors.is_empty()));
    let is_structural =
        |found: &Diagnostic| is_of(&[&comment_brace::RULE, &detached_else::RULE], found);
    findings.retain(|found| is_structural(found) || !dead.encloses(found.span));

    let skipped = file.conditions().filter_map(|(_, word)| {
        let root = word.expression()?;
        let first = root.children().next()?;
        matches!((root.level()?, first.literal()?), (Level::And, "0") | (Level::Or, "1"))
            .then(|| Span::new(first.span.end, root.span.end))
    });
    let skipped = Outermost::of(skipped);
    let raised = [
        &failing_condition::RULE,
        &inverted_exists::RULE,
        &misspelt_command::RULE,
        &never_set::RULE,
    ];
    findings.retain(|found| !(is_of(&raised, found) && skipped.encloses(found.span)));

    let spare = [
        &covered_branch::RULE,
        &decided_by_guard::RULE,
        &repeated_operand::RULE,
        &unreachable_arm::RULE,
    ];
    if file.is_generated() {
        findings.retain(|found| !is_of(&spare, found));
    }
}

/// A file that Tcl rejects is no script, if several of its commands cannot be such, or if it only
/// looked like one and the faults are in several of its `if`s and a quarter of all.
pub(super) fn drop_all_if_foreign(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    const SEVERAL: usize = 3;
    let rules =
        [&bareword::RULE, &detached_else::RULE, &invalid_expression::RULE, &malformed_if::RULE];
    let count = findings.iter().filter(|found| is_of(&rules, found)).count();
    if count >= SEVERAL && 4 * count >= file.parts.controls.len() && file.is_guessed()
        || findings.iter().any(|it| it.severity == Severity::Error)
            && file.foreign_commands() >= SEVERAL
    {
        findings.clear();
    }
}

/// No fix of a guessed script is safe. And a blank or a quote would split a script or an
/// expression that is not in braces. What a script may read as its data is not changed at all.
pub(super) fn withhold_fixes(file: &File<'_>, findings: &mut [Diagnostic]) {
    if findings.iter().all(|found| found.fix.is_none()) {
        return;
    }
    let scripts = file.parts.blocks.iter().filter_map(|&(_, holder)| holder);
    let words = scripts.chain(file.parts.expressions.iter().map(|site| site.word));
    let unbraced =
        Outermost::of(words.filter(|word| word.quoting != Quoting::Braced).map(|word| word.span()));
    let guessed = Outermost::of(file.tree.guessed.iter().copied());
    let data = start_of_own_data(file.text, &file.tree.root).unwrap_or(usize::MAX);
    for found in findings {
        found.fix.take_if(|fix| {
            fix.edits.iter().any(|edit| unbraced.encloses(edit.span) || edit.span.end > data)
        });
        if let Some(fix) = found.fix.as_mut().filter(|_| guessed.encloses(found.span)) {
            fix.applicability = Applicability::Unsafe;
        }
    }
}

pub(super) fn is_of(rules: &[&Rule], found: &Diagnostic) -> bool {
    rules.iter().any(|rule| rule.name == found.rule.name)
}

/// Words in order, without those that lie in others.
pub(super) struct Outermost(Vec<Span>);

impl Outermost {
    pub fn of(spans: impl Iterator<Item = Span>) -> Self {
        let mut spans: Vec<_> = spans.collect();
        spans.sort_unstable();
        spans.dedup_by(|later, first| later.end <= first.end);
        Self(spans)
    }

    pub fn encloses(&self, inner: Span) -> bool {
        let before = &self.0[..self.0.partition_point(|span| span.start <= inner.start)];
        before.last().is_some_and(|&span| span.contains(inner.start) && span != inner)
    }
}
