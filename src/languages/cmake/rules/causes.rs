//! One cause gives one finding.

use std::cmp::Reverse;
use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::{
    always_defined, ambiguous_quoted_operand, before_project, constant_condition, covered_branch,
    decided_by_guard, decided_by_values, double_dereference, expanded_name, impossible_value,
    kconfig_symbol, macro_parameter_as_variable, mismatched_block_arguments, misread_operator,
    misread_regex, misspelt_variable, mixed_and_or, never_set, no_short_circuit,
    quoted_variable_name, relative_path, repeated_operand, reused_cached_result, shell_syntax,
    stored_expression, switch_as_text, syntax_error, text_as_number, text_as_truth,
    unexpanded_variable, unset_compared_to_empty, unsupported_regex, vanishing_expansion,
    variable_case, version_as_number,
};
use crate::frontend::diagnostic::{Applicability, Diagnostic, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::Analysis;
use crate::languages::cmake::syntax::CommandId;
use crate::text::source::Span;

/// The rules that see the effect of a slip, which another rule may name.
static SYMPTOMS: [&Rule; 8] = [
    &ambiguous_quoted_operand::RULE,
    &constant_condition::RULE,
    &covered_branch::RULE,
    &decided_by_guard::RULE,
    &decided_by_values::RULE,
    &text_as_number::RULE,
    &text_as_truth::RULE,
    &vanishing_expansion::RULE,
];

/// The rules that rest on how blocks nest, which is a guess after a syntax error.
static NEED_NESTING: [&Rule; 3] =
    [&covered_branch::RULE, &decided_by_guard::RULE, &mismatched_block_arguments::RULE];

/// The rules whose message names the variable that is at fault.
static NAME_THEIR_CAUSE: [&Rule; 10] = [
    &always_defined::RULE,
    &before_project::RULE,
    &double_dereference::RULE,
    &impossible_value::RULE,
    &no_short_circuit::RULE,
    &reused_cached_result::RULE,
    &stored_expression::RULE,
    &unexpanded_variable::RULE,
    &unset_compared_to_empty::RULE,
    &vanishing_expansion::RULE,
];

/// The rules whose notes are of a habit, which is said once in a file.
static HABITS: [&Rule; 5] = [
    &impossible_value::RULE,
    &macro_parameter_as_variable::RULE,
    &relative_path::RULE,
    &text_as_truth::RULE,
    &vanishing_expansion::RULE,
];

/// The rules that find an expansion in the wrong place, and that one change to it silences.
static OF_WORDS: [&Rule; 5] = [
    &double_dereference::RULE,
    &expanded_name::RULE,
    &no_short_circuit::RULE,
    &text_as_truth::RULE,
    &vanishing_expansion::RULE,
];

/// The rules whose slip is the same in whichever condition its text stands.
static OF_THE_TEXT_ALONE: [&Rule; 7] = [
    &expanded_name::RULE,
    &misread_regex::RULE,
    &mixed_and_or::RULE,
    &quoted_variable_name::RULE,
    &repeated_operand::RULE,
    &text_as_truth::RULE,
    &unsupported_regex::RULE,
];

/// The rules that find a wrong name.
static OF_NAMES: [&Rule; 4] =
    [&kconfig_symbol::RULE, &misspelt_variable::RULE, &never_set::RULE, &variable_case::RULE];

/// Lets a rule speak once of the copies of a text, once of a command, and once of a cause in each
/// function and outside them.
pub(in crate::languages::cmake) fn without_repeats(
    analysis: &Analysis<'_>,
    findings: Vec<Diagnostic>,
) -> Vec<Diagnostic> {
    if findings.len() < 2 {
        return findings;
    }
    let command = |found: &Diagnostic| {
        let commands = &analysis.file.commands;
        commands.partition_point(|it| it.name.start <= found.span.start).checked_sub(1)
    };
    let findings = once_for_each_expansion(analysis, findings, command);
    let findings = merged_by(findings, |found| {
        is_among(&OF_THE_TEXT_ALONE, found).then(|| analysis.text(found.span))
    });
    let findings = merged_by(findings, |found| {
        if found.severity == Severity::Note && is_among(&HABITS, found) {
            return Some((String::new(), None));
        }
        if found.severity == Severity::Note && found.rule.name == never_set::RULE.name {
            return Some((found.message.clone(), None));
        }
        let definition = command(found).and_then(|id| analysis.order().definition(id));
        Some((cause(analysis, found)?, definition))
    });
    // A safe fix must not wait for a repair, and two misnamed variables are two slips.
    merged_by(findings, |found| {
        let is_apart =
            found.fix.as_ref().is_some_and(|fix| fix.applicability == Applicability::Safe)
                || is_among(&OF_NAMES, found);
        command(found).filter(|_| !is_apart)
    })
}

/// In `NOT DEFINED ${x} OR ${x} STREQUAL ""`, the second expansion is of a piece with the first.
fn once_for_each_expansion(
    analysis: &Analysis<'_>,
    findings: Vec<Diagnostic>,
    command: impl Fn(&Diagnostic) -> Option<CommandId>,
) -> Vec<Diagnostic> {
    let key = |found: &Diagnostic| (command(found), analysis.text(found.span));
    let (vanishing, mut kept): (Vec<_>, Vec<_>) =
        findings.into_iter().partition(|it| it.rule.name == vanishing_expansion::RULE.name);
    let causes = kept
        .iter()
        .enumerate()
        .filter(|(_, it)| is_among(&OF_WORDS, it) && it.severity > Severity::Note);
    let causes: FxHashMap<_, _> = causes.map(|(index, it)| (key(it), index)).collect();
    for found in vanishing {
        match causes.get(&key(&found)) {
            Some(&cause) => {
                kept[cause].stand_for(&found);
                kept[cause].labels.push((found.span, found.message));
            }
            None => kept.push(found),
        }
    }
    kept
}

/// One finding for those of a rule that have the same key.
fn merged_by<K: Eq + Hash>(
    findings: Vec<Diagnostic>,
    key: impl Fn(&Diagnostic) -> Option<K>,
) -> Vec<Diagnostic> {
    let (mut groups, mut kept) = (FxHashMap::<_, Vec<_>>::default(), Vec::new());
    for found in findings {
        match key(&found) {
            Some(key) => groups.entry((found.rule.name, key)).or_default().push(found),
            None => kept.push(found),
        }
    }
    kept.extend(groups.into_values().filter_map(|mut all| {
        all.sort_by_key(|found| (Reverse(found.severity), found.span.start));
        match all.len() {
            1 => all.pop(),
            _ => Some(first_mending_all(all.clone())?.said_once_for(&all)),
        }
    }));
    kept
}

fn is_among(rules: &[&Rule], finding: &Diagnostic) -> bool {
    rules.iter().any(|rule| rule.name == finding.rule.name)
}

/// What a finding has in common with its repeats.
fn cause(analysis: &Analysis<'_>, found: &Diagnostic) -> Option<String> {
    if is_among(&[&text_as_number::RULE, &version_as_number::RULE], found) {
        // These stand at the operator, and the variable before it is what they are about.
        let tests = &analysis.tests;
        let test = tests.get(tests.partition_point(|test| test.span.end <= found.span.start))?;
        let operator =
            test.words.binary_search_by_key(&found.span.start, |it| it.span.start).ok()?;
        return test.words.get(operator.checked_sub(1)?)?.variable().map(str::to_owned);
    }
    if found.rule.name == covered_branch::RULE.name {
        let (earlier, _) = found.labels.first()?;
        return Some(format!("{} {}", earlier.start, analysis.text(found.span)));
    }
    if found.rule.name == switch_as_text::RULE.name {
        return Some(String::new());
    }
    is_among(&NAME_THEIR_CAUSE, found).then(|| found.message.clone())
}

/// Folds each finding that only shows the effect of another into that one.
pub(in crate::languages::cmake) fn without_symptoms(findings: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let is_error = |finding: &Diagnostic| finding.rule.name == syntax_error::RULE.name;
    let is_broken = findings.iter().any(is_error);
    let follows_error = |finding: &Diagnostic| is_broken && is_among(&NEED_NESTING, finding);
    let (symptoms, mut causes): (Vec<_>, Vec<_>) = findings
        .into_iter()
        .partition(|finding| is_among(&SYMPTOMS, finding) || follows_error(finding));
    causes.sort_by_key(|cause| cause.span.start);
    let error = causes.iter().position(is_error);
    let mut unexplained = Vec::new();
    for symptom in symptoms {
        // An operator's finding has its operand for a label.
        let operand =
            symptom.labels.first().filter(|_| symptom.rule.name == text_as_number::RULE.name);
        let span = operand.map_or(symptom.span, |(operand, _)| *operand);
        let first = causes.partition_point(|cause| cause.span.start < span.start);
        let within = (first..causes.len()).take_while(|&index| causes[index].span.end <= span.end);
        // Parentheses that should not be there make a truth value of their text.
        let around = first.checked_sub(1).filter(|&index| {
            symptom.rule.name == text_as_truth::RULE.name
                && causes[index].rule.name == misread_operator::RULE.name
                && span.end <= causes[index].span.end
        });
        let mut candidates =
            error.filter(|_| follows_error(&symptom)).into_iter().chain(within).chain(around);
        let is_needless = symptom.rule.name == decided_by_values::RULE.name;
        match candidates.find(|&index| causes[index].severity >= symptom.severity) {
            // Its suppression or baseline entry says that the value is meant, not the slip.
            Some(_) if is_needless => {}
            Some(index) => causes[index].replaced.push((symptom.rule, symptom.span)),
            None => unexplained.push(symptom),
        }
    }
    causes.extend(unexplained);
    once_for_each_word(causes)
}

/// Where two rules speak of the same word, keeps the one that is sure of more, and else the first.
fn once_for_each_word(mut findings: Vec<Diagnostic>) -> Vec<Diagnostic> {
    findings.sort_by_key(|it| (it.span.start, Reverse(it.span.end), Reverse(it.severity)));
    findings.dedup_by(|later, first| {
        let is_same =
            later.span == first.span && is_among(&OF_WORDS, later) && is_among(&OF_WORDS, first);
        // Parentheses hide nothing more than the slip within them.
        let is_within = first.rule.name == misread_operator::RULE.name
            && later.rule.name == shell_syntax::RULE.name
            && later.span.end <= first.span.end;
        if is_within {
            std::mem::swap(first, later);
        }
        let is_one_slip = (is_same || is_within) && first.rule.name != later.rule.name;
        if is_one_slip {
            first.stand_for(later);
        }
        is_one_slip
    });
    findings
}

/// Makes one finding stand for others of the same cause, which become its related places.
pub(super) fn standing_for(
    finding: Diagnostic,
    others: impl IntoIterator<Item = Diagnostic>,
) -> Diagnostic {
    /// A report that quotes more places than this hides its own point.
    const MOST_LABELS: usize = 8;
    let (mut finding, mut unshown) = (finding, 0);
    for other in others {
        finding = finding.replaces(other.rule, other.span);
        finding.replaced.extend(other.replaced);
        if finding.labels.len() < MOST_LABELS {
            finding = finding.label(other.span, other.message);
        } else {
            unshown += 1;
        }
    }
    if unshown > 0 { finding.note(format!("the same goes for {unshown} more")) } else { finding }
}

/// The first of some findings that have one cause, standing for the rest.
pub(super) fn first_for_all(findings: impl IntoIterator<Item = Diagnostic>) -> Option<Diagnostic> {
    let mut findings = findings.into_iter();
    let first = findings.next()?;
    let (rule, span) = (first.rule, first.span);
    Some(standing_for(first.replaces(rule, span), findings))
}

/// The same, with the repairs of all, if each has one.
pub(super) fn first_mending_all(mut findings: Vec<Diagnostic>) -> Option<Diagnostic> {
    if findings.len() == 1 {
        return findings.pop();
    }
    findings.sort_by_key(|finding| (Reverse(finding.severity), finding.span.start));
    let edits: Option<Vec<_>> = findings.iter_mut().map(|it| Some(it.fix.take()?.edits)).collect();
    let mut edits = edits.map(|edits| edits.concat());
    edits.iter_mut().for_each(|edits| edits.sort_by_key(|edit| edit.span.start));
    let edits = edits.filter(|all| all.windows(2).all(|it| it[0].span.end <= it[1].span.start));
    Some(first_for_all(findings)?.fix(edits.map(Fix::repair)))
}

/// The arguments of the last command before this one that asks for a version of CMake.
pub(super) fn declared_version(analysis: &Analysis<'_>, before: CommandId) -> Option<Span> {
    let declaration = analysis.file.commands[..before].iter().rfind(|command| {
        matches!(command.builtin, "cmake_minimum_required" | "cmake_policy")
            && analysis.argument(command, 0) == Some("VERSION")
    });
    declaration.map(|command| analysis.file.arguments_span(command))
}
