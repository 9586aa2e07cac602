//! What is done to the findings of all rules together.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    File, bad_octal, bareword, comment_brace, condition_as_command, constant_condition,
    covered_branch, decided_by_guard, decided_by_values, detached_else, failing_condition,
    index_as_boolean, invalid_expression, inverted_exists, malformed_block, malformed_if,
    missing_dollar, misspelt_command, needs_tcl_9, never_set, not_a_boolean, repeated_operand,
    single_equals, swapped_arguments, syntax_error, unbraced_condition, unreachable_arm,
};
use crate::frontend::diagnostic::{Applicability, Diagnostic, merged, said_once};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::syntax::{ErrorKind, Level, Quoting, Word};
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
    if findings.is_empty() || file.is_specimen() {
        return findings.clear();
    }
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

/// Where Tcl rejects half of many expressions, the file has never run as it stands.
pub(super) fn merge_foreign_grammar(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    const MANY: usize = 16;
    let is_rejected =
        |found: &Diagnostic| is_of(&[&bareword::RULE, &invalid_expression::RULE], found);
    let count = findings.iter().filter(|it| is_rejected(it)).count();
    if count < MANY || 2 * count < file.parts.expressions.len() {
        return;
    }
    let mut faults: Vec<_> = findings.extract_if(.., |it| is_rejected(it)).collect();
    faults.sort_by_key(|found| found.span);
    let faults = faults.into_iter().map(|found| ((), Diagnostic { fix: None, ..found }));
    let doubt = "if the file is a template or in a dialect, exclude it in condlint.toml";
    findings.extend(merged(faults, |it| it.message.clone()).into_iter().map(|it| it.note(doubt)));
}

/// One slip all over a file, be it with other variables, is a habit or belongs to a dialect.
pub(super) fn merge_habits(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    const HABIT: usize = 4;
    if findings.len() < HABIT {
        return;
    }
    let form = |found: &Diagnostic| {
        let is_in_name = |it: char| it.is_ascii_alphanumeric() || it == '_';
        let mut pieces = found.span.of(file.text).split('$');
        let head = pieces.next().into_iter();
        let rest = pieces.map(|piece| piece.trim_start_matches(is_in_name));
        (found.rule.name, found.severity as u8, found.message.clone(), head.chain(rest).collect())
    };
    let mut counts = FxHashMap::<(_, _, _, Vec<_>), usize>::default();
    for found in
        findings.iter().filter(|it| it.rule.on_by_default && it.labels_elsewhere.is_empty())
    {
        *counts.entry(form(found)).or_default() += 1;
    }
    // A safe fix must not wait for a repair, and a few unpaired marks are slips of their own.
    let is_habit = |found: &mut Diagnostic| {
        let fewest = if is_of(&[&syntax_error::RULE], found) { 2 * HABIT } else { HABIT };
        counts.get(&form(found)).is_some_and(|&count| count >= fewest)
            && found.fix.as_ref().is_none_or(|it| it.applicability == Applicability::Unsafe)
    };
    let mut habits: Vec<_> = findings.extract_if(.., is_habit).collect();
    habits.sort_by_key(|found| found.span);
    findings.extend(said_once(habits.into_iter().map(|it| (form(&it), it))));
}

/// Some rules name a symptom, and give way to one that names its cause.
pub(super) fn drop_symptoms(findings: &mut Vec<Diagnostic>) {
    let symptoms = [&constant_condition::RULE, &decided_by_values::RULE, &unbraced_condition::RULE];
    let causes =
        findings.iter().filter(|found| !is_of(&symptoms, found) && found.severity > Severity::Note);
    let explained: FxHashSet<_> =
        causes.flat_map(|found| [found.span.start, found.span.end]).collect();
    // The cause is the whole of the condition, or its first or last operand.
    let is_explained =
        |span: Span| explained.contains(&span.start) || explained.contains(&span.end);
    // `![lsearch $list $item] == -1` is constant because the position is negated.
    let positions = findings.iter().filter(|found| is_of(&[&index_as_boolean::RULE], found));
    let positions = positions.filter(|found| found.severity > Severity::Note);
    let negations: FxHashSet<_> = positions.map(|it| it.span.start.saturating_sub(1)).collect();
    findings.retain(|found| {
        !(is_of(&symptoms, found)
            && (is_explained(found.span) || negations.contains(&found.span.start)))
    });
}

/// A call whose arguments do not fit its command is one slip, whatever they and its result seem.
pub(super) fn merge_faulty_calls(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    let is_cause =
        |it: &Diagnostic| is_of(&[&failing_condition::RULE, &swapped_arguments::RULE], it);
    let causes = findings.iter().enumerate().filter(|(_, it)| is_cause(it));
    let causes: FxHashMap<_, _> = causes.map(|(index, it)| (it.span, index)).collect();
    if causes.is_empty() {
        return;
    }
    // The cause for each word of such a call, and for the bracket before it.
    let mut places = FxHashMap::default();
    for (_, call) in &file.parts.tested_commands {
        let options = call.words.iter().filter(|it| it.text.starts_with('-')).map(Word::span);
        if let Some(&cause) = options.chain([call.span()]).find_map(|it| causes.get(&it)) {
            let starts = call.words.iter().map(|it| it.start);
            places.extend(starts.chain(call.span().start.checked_sub(1)).map(|it| (it, cause)));
        }
    }
    let cause_of = |found: &Diagnostic| {
        let is_symptom = is_of(&[&index_as_boolean::RULE, &missing_dollar::RULE], found);
        places.get(&found.span.start).copied().filter(|_| is_symptom)
    };
    for index in 0..findings.len() {
        let pair = cause_of(&findings[index]).map(|it| findings.get_disjoint_mut([it, index]));
        if let Some(Ok([cause, symptom])) = pair {
            cause.stand_for(symptom);
        }
    }
    findings.retain(|found| cause_of(found).is_none());
}

/// An `else` on a line of its own is one slip, though its body stands on the next line.
pub(super) fn merge_lone_keywords(findings: &mut Vec<Diagnostic>) {
    let is_detached = |found: &&Diagnostic| is_of(&[&detached_else::RULE], found);
    let places: FxHashSet<_> = findings.iter().filter(is_detached).map(|it| it.span).collect();
    let is_same =
        |it: &mut Diagnostic| is_of(&[&malformed_if::RULE], it) && places.contains(&it.span);
    let bodies: FxHashMap<_, _> =
        findings.extract_if(.., is_same).map(|it| (it.span, it)).collect();
    for found in findings.iter_mut().filter(|it| is_detached(&&**it)) {
        let Some(body) = bodies.get(&found.span) else { continue };
        found.stand_for(body);
        if let (Some(fix), Some(more)) = (&mut found.fix, &body.fix) {
            fix.edits.extend_from_slice(&more.edits);
        }
    }
}

/// A misplaced brace, bracket or quote garbles the rest of its line, which is then one finding. So
/// are all braces that are never closed, since the first swallows the others, and those that a
/// comment has put out of step.
pub(super) fn merge_syntax_errors(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    if file.tree.errors.is_empty() {
        return;
    }
    let garbled = [
        &bareword::RULE,
        &comment_brace::RULE,
        &condition_as_command::RULE,
        &invalid_expression::RULE,
        &malformed_block::RULE,
        &malformed_if::RULE,
        &syntax_error::RULE,
        &unbraced_condition::RULE,
    ];
    let line_ends: Vec<_> = memchr::memchr_iter(b'\n', file.text.as_bytes()).collect();
    let line_of = |span: Span| line_ends.partition_point(|&end| end < span.start);
    let is_error = |found: &Diagnostic| found.rule.name == syntax_error::RULE.name;
    let blames_comment = |found: &Diagnostic| found.rule.name == comment_brace::RULE.name;
    let has_culprit = findings.iter().any(blames_comment);
    let unclosed = file.tree.errors.iter().filter(|error| {
        error.kind == ErrorKind::UnclosedBrace || error.kind == ErrorKind::StrayBrace && has_culprit
    });
    let mut unpaired: FxHashSet<_> = unclosed.map(|error| line_of(error.span)).collect();
    // Below a brace that is never closed, an `if` that has lost its body shows where that happened.
    let first_open = file.tree.errors.iter().find(|it| it.kind == ErrorKind::UnclosedBrace);
    let is_below = |found: &&Diagnostic| {
        is_of(&[&malformed_if::RULE], found)
            && first_open.is_some_and(|it| it.span.start < found.span.start)
    };
    unpaired.extend(findings.iter().filter(is_below).map(|found| line_of(found.span)));
    // A slip inside a body may end that early, which leaves its last brace over.
    for pair in file.tree.errors.windows(2).filter(|it| it[1].kind == ErrorKind::StrayBrace) {
        let between = file.text.get(pair[0].span.end..pair[1].span.start);
        if pair[0].kind != ErrorKind::StrayBrace && between.is_some_and(|it| !it.contains("\n}")) {
            unpaired.extend(pair.iter().map(|error| line_of(error.span)));
        }
    }
    if !unpaired.is_empty() {
        let causes = findings.iter().filter(|found| {
            blames_comment(found)
                || is_error(found)
                    && found.replaced.iter().any(|it| unpaired.contains(&line_of(it.1)))
        });
        let causes: Vec<_> = causes.map(|found| line_of(found.span)).collect();
        unpaired.extend(causes);
    }
    // All those lines count as one.
    let line = |found: &Diagnostic| Some(line_of(found.span)).filter(|it| !unpaired.contains(it));
    let broken: FxHashSet<_> = findings.iter().filter(|found| is_error(found)).map(line).collect();
    let is_merged =
        |found: &mut Diagnostic| is_of(&garbled, found) && broken.contains(&line(found));
    let mut merged: Vec<_> = findings.extract_if(.., is_merged).collect();
    merged.sort_by_key(|found| {
        (
            line(found),
            !blames_comment(found),
            !is_error(found),
            found.replaced.is_empty(),
            found.span,
        )
    });
    merged.dedup_by(|later, first| {
        let is_same_line = line(later) == line(first);
        if is_same_line {
            for found in [&mut *first, &mut *later] {
                if found.replaced.is_empty() {
                    found.replaced.push((found.rule, found.span));
                }
            }
            first.replaced.append(&mut later.replaced);
            if is_of(&[&malformed_if::RULE], later) && line_of(later.span) != line_of(first.span) {
                first.labels.push((later.span, later.message.clone()));
            }
        }
        is_same_line
    });
    findings.append(&mut merged);
}

/// No fix of a guessed script is safe. And a blank or a quote would split a script or an
/// expression that is not in braces.
pub(super) fn withhold_fixes(file: &File<'_>, findings: &mut [Diagnostic]) {
    if findings.iter().all(|found| found.fix.is_none()) {
        return;
    }
    let scripts = file.parts.blocks.iter().filter_map(|&(_, holder)| holder);
    let words = scripts.chain(file.parts.expressions.iter().map(|site| site.word));
    let unbraced =
        Outermost::of(words.filter(|word| word.quoting != Quoting::Braced).map(|word| word.span()));
    let guessed = Outermost::of(file.tree.guessed.iter().copied());
    for found in findings {
        found.fix.take_if(|fix| fix.edits.iter().any(|edit| unbraced.encloses(edit.span)));
        if let Some(fix) = found.fix.as_mut().filter(|_| guessed.encloses(found.span)) {
            fix.applicability = Applicability::Unsafe;
        }
    }
}

fn is_of(rules: &[&Rule], found: &Diagnostic) -> bool {
    rules.iter().any(|rule| rule.name == found.rule.name)
}

/// Words in order, without those that lie in others.
struct Outermost(Vec<Span>);

impl Outermost {
    fn of(spans: impl Iterator<Item = Span>) -> Self {
        let mut spans: Vec<_> = spans.collect();
        spans.sort_unstable();
        spans.dedup_by(|later, first| later.end <= first.end);
        Self(spans)
    }

    fn encloses(&self, inner: Span) -> bool {
        let before = &self.0[..self.0.partition_point(|span| span.start <= inner.start)];
        before.last().is_some_and(|&span| span.contains(inner.start) && span != inner)
    }
}
