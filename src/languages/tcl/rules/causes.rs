//! One cause gives one finding.

use rustc_hash::{FxHashMap, FxHashSet};

use super::sifting::is_of;
use super::{
    File, bareword, comment_brace, condition_as_command, constant_condition, decided_by_values,
    detached_else, failing_condition, index_as_boolean, invalid_expression, malformed_block,
    malformed_if, missing_dollar, never_set, swapped_arguments, syntax_error, unbraced_condition,
    unreachable_arm,
};
use crate::frontend::diagnostic::{Applicability, Diagnostic, merged, said_once};
use crate::frontend::rule::Severity;
use crate::languages::tcl::syntax::{ErrorKind, Quoting, Word, line_before};
use crate::text::source::Span;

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
        // A note is said once, whatever its text.
        let text = head.chain(rest).filter(|_| found.severity > Severity::Note);
        (found.rule.name, found.severity as u8, found.message.clone(), text.collect())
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

/// Several copies of a faulty line are one finding, and so are several places that miss one name.
pub(super) fn merge_copies(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    const SEVERAL: usize = 3;
    const REACH: usize = 256;
    let form = |found: &Diagnostic| {
        let (text, at) = (file.text, found.span.start);
        let before = line_before(text, at).trim_ascii_start();
        let after = text[at..text.floor_char_boundary(at + REACH)].lines().next();
        let line = after.map(|after| (before, after.trim_ascii_end()));
        let is_of_name = is_of(&[&bareword::RULE, &never_set::RULE, &missing_dollar::RULE], found)
            || found.message.ends_with("` is not set");
        (found.rule.name, found.severity as u8, found.message.clone(), line.filter(|_| !is_of_name))
    };
    // A safe fix must not wait for a repair.
    let may_merge = |found: &Diagnostic| {
        found.rule.on_by_default
            && found.labels_elsewhere.is_empty()
            && found.fix.as_ref().is_none_or(|it| it.applicability == Applicability::Unsafe)
    };
    let mut counts = FxHashMap::<_, usize>::default();
    findings.iter().for_each(|found| *counts.entry(form(found)).or_default() += 1);
    let is_copy = |found: &mut Diagnostic| counts[&form(found)] >= SEVERAL && may_merge(found);
    let mut copies: Vec<_> = findings.extract_if(.., is_copy).collect();
    copies.sort_by_key(|found| found.span);
    findings.extend(said_once(copies.into_iter().map(|it| (form(&it), it))));
}

/// Some rules name a symptom, and give way to one that names its cause.
pub(super) fn drop_symptoms(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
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
    let is_negation = |span: Span| {
        negations.contains(&(span.end - span.of(file.text).trim_start_matches('(').len()))
    };
    findings.retain(|found| {
        !(is_of(&symptoms, found) && (is_explained(found.span) || is_negation(found.span)))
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
    fold_into(findings, |found| {
        let is_symptom = is_of(&[&index_as_boolean::RULE, &missing_dollar::RULE], found);
        places.get(&found.span.start).copied().filter(|_| is_symptom)
    });
}

/// A condition without braces falls into several words, and its first is then no expression.
pub(super) fn merge_split_conditions(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    let malformed = findings.iter().enumerate().filter(|(_, it)| is_of(&[&malformed_if::RULE], it));
    let malformed: FxHashMap<_, _> = malformed.map(|(index, it)| (it.span.start, index)).collect();
    if malformed.is_empty() {
        return;
    }
    let causes = file.parts.controls.iter().filter_map(|command| {
        let condition = command.words.get(1).filter(|it| it.quoting == Quoting::Bare)?;
        let cause = command.words.iter().take(4).find_map(|it| malformed.get(&it.start))?;
        Some([condition.start, condition.span().end].map(|it| (it, *cause)))
    });
    let causes: FxHashMap<_, _> = causes.flatten().collect();
    fold_into(findings, |found| {
        let is_symptom = is_of(&[&bareword::RULE, &invalid_expression::RULE], found);
        causes.get(&found.span.start).copied().filter(|_| is_symptom)
    });
}

/// Drops each finding that has another for its cause, given by its index.
fn fold_into(findings: &mut Vec<Diagnostic>, cause_of: impl Fn(&Diagnostic) -> Option<usize>) {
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
        &unreachable_arm::RULE,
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
    // A quote that ends a string early leaves its last quote to open another.
    for pair in file.tree.errors.windows(2) {
        let between = file.text.get(pair[0].span.end..pair[1].span.start).unwrap_or_default();
        let is_echo =
            (pair[0].kind, pair[1].kind) == (ErrorKind::TextAfterQuote, ErrorKind::UnclosedQuote);
        if is_echo && !between.contains("\n}") {
            unpaired.extend(pair.iter().map(|error| line_of(error.span)));
        }
    }
    // So are the last braces of several bodies, where one loss has ended them all.
    for pair in file.tree.errors.windows(2) {
        let between = file.text.get(pair[0].span.end..pair[1].span.start).unwrap_or_default();
        if pair.iter().all(|it| it.kind == ErrorKind::StrayBrace) && !between.contains("\nproc ") {
            unpaired.extend(pair.iter().map(|error| line_of(error.span)));
        }
    }
    // A comment's brace puts the whole command out of step.
    let top = |found: &Diagnostic| file.top_command_around(found.span.start);
    let spoilt: FxHashSet<_> =
        findings.iter().filter(|it| blames_comment(it)).filter_map(top).collect();
    let is_spoilt =
        |span: &Span| file.top_command_around(span.start).is_some_and(|it| spoilt.contains(&it));
    let of_braces = file.tree.errors.iter().filter(|it| it.kind == ErrorKind::TextAfterBrace);
    let of_blocks = findings.iter().filter(|it| is_of(&[&malformed_block::RULE], it));
    let symptoms = of_braces.map(|it| it.span).chain(of_blocks.map(|it| it.span));
    unpaired.extend(symptoms.filter(is_spoilt).map(line_of));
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
