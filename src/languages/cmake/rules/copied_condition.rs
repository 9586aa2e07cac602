//! A block that was copied from its neighbour, and kept that one's condition.

use std::collections::BTreeSet;

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::{Analysis, Test, Word};
use crate::languages::cmake::syntax::Command;

pub(super) static RULE: Rule = Rule {
    name: "cmake/copied-condition",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/copied-condition.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let is_lone_if =
        |test: &&Test<'_>| test.command.builtin == "if" && test.block.others.is_empty();
    for first in analysis.tests.iter().filter(is_lone_if) {
        let next =
            analysis.tests.binary_search_by_key(&(first.block.inside.end + 1), |test| test.id);
        let second = next.ok().map(|index| &analysis.tests[index]).filter(is_lone_if);
        if let Some(second) = second.filter(|second| are_twins(analysis, first, second)) {
            findings.extend(
                stray_twin(analysis, first, second).or_else(|| stray_twin(analysis, second, first)),
            );
        }
    }
}

/// Whether two blocks have one condition, and the same commands.
fn are_twins(analysis: &Analysis<'_>, first: &Test<'_>, second: &Test<'_>) -> bool {
    let names = |test| analysis.branch(test).iter().map(|command| analysis.text(command.name));
    first.words.iter().map(|word| word.content).eq(second.words.iter().map(|word| word.content))
        && names(first).eq(names(second))
}

/// Reports `copy` if a word of the condition is the subject of `original`, and its own subject is
/// another.
fn stray_twin(analysis: &Analysis<'_>, original: &Test<'_>, copy: &Test<'_>) -> Option<Diagnostic> {
    let (own, theirs) = (
        fragments(analysis, analysis.branch(copy)),
        fragments(analysis, analysis.branch(original)),
    );
    let is_subject = |part: &&str| {
        let part = part.to_ascii_lowercase();
        let is_short_for_it = |fragment: &String| fragment.len() > 1 && part.starts_with(fragment);
        part.len() > 2 && !own.contains(&part) && theirs.difference(&own).any(is_short_for_it)
    };
    let operands = copy.words.iter().filter(|word| copy.keywords[word.index].is_none());
    let (word, subject) = operands
        .rev()
        .find_map(|word| Some((word, word.literal?.rsplit('_').find(is_subject)?)))?;
    let finding = |message: String| {
        Diagnostic::new(&RULE, copy.span, message).label(
            original.span,
            format!("the same condition, for a block that is about \"{subject}\""),
        )
    };
    let mut subjects = own.difference(&theirs);
    if let Some(meant) = subjects.find_map(|other| sibling(analysis, word, subject, other)) {
        return Some(
            finding(format!("this block keeps its neighbour's condition; was `{meant}` meant?"))
                .help(format!("test `{meant}`, or join the two blocks")),
        );
    }
    // Blocks that differ in nothing but the value that is tested for are meant for two values.
    (word.is_quoted && own.is_subset(&theirs) && theirs.contains(&subject.to_ascii_lowercase()) && theirs.len() == own.len() + 1).then(|| {
        finding(format!("this block tests for \"{subject}\" like its neighbour, and differs from it in just that word"))
            .help("test the value that this block is for, or join the two blocks")
    })
}

/// The variable of the project that is named like this one, for another subject.
fn sibling(analysis: &Analysis<'_>, word: &Word<'_>, subject: &str, other: &str) -> Option<String> {
    let name = word.variable().filter(|name| *name != subject)?;
    let is_upper = !subject.bytes().any(|byte| byte.is_ascii_lowercase());
    let meant = name.replacen(
        subject,
        &if is_upper { other.to_ascii_uppercase() } else { other.to_owned() },
        1,
    );
    (analysis.surroundings.sets(&meant) || analysis.checks_for_a_value(&meant, 0..usize::MAX))
        .then_some(meant)
}

/// The runs of letters and digits in the commands' arguments, in lower case.
fn fragments(analysis: &Analysis<'_>, commands: &[Command]) -> BTreeSet<String> {
    let texts = commands.iter().map(|command| analysis.text(command.parentheses));
    texts
        .flat_map(|text| text.split(|letter: char| !letter.is_ascii_alphanumeric()))
        .map(str::to_ascii_lowercase)
        .collect()
}
