//! A block that was copied from its neighbour, and kept that one's condition.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::lone_names::RESULT_WORDS;
use crate::languages::cmake::analysis::{Analysis, Test, Word};
use crate::languages::cmake::builtins::text::constant_truth;
use crate::languages::cmake::outline::writes::{Write, each_write};
use crate::languages::cmake::syntax::Command;
use crate::text::copies::Block;
use crate::text::source::Span;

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
        let second = analysis.test_at(first.block.inside.end + 1).filter(is_lone_if);
        if let Some(second) = second.filter(|second| are_twins(analysis, first, second)) {
            findings.extend(
                stray_twin(analysis, first, second).or_else(|| stray_twin(analysis, second, first)),
            );
        }
    }
    let twins: BTreeSet<_> = findings.iter().map(|finding| finding.span).collect();
    findings.extend(analysis.tests.iter().filter_map(|test| half_changed(analysis, test, &twins)));
    findings.extend(analysis.tests.iter().filter_map(|test| other_policy(analysis, test)));
    let reported: BTreeSet<_> = findings.iter().map(|finding| finding.span.end).collect();
    let mut latest = FxHashMap::default();
    for test in analysis.tests.iter().filter(|test| test.command.builtin == "if") {
        let mut names =
            test.words.iter().filter_map(Word::variable).filter(|it| constant_truth(it).is_none());
        let (Some(name), None) = (names.next(), names.next()) else { continue };
        if let Some(original) =
            latest.insert(name, test).filter(|_| !reported.contains(&test.span.end))
        {
            findings.extend(stale_test(analysis, original, test, name));
        }
    }
}

/// The finding for the next `elseif` or `if`, if that is a copy of this test with its branch.
fn half_changed(
    analysis: &Analysis<'_>,
    original: &Test<'_>,
    reported: &BTreeSet<Span>,
) -> Option<Diagnostic> {
    let end = original.id + 1 + analysis.branch(original).len();
    let is_closed = analysis.file.commands.get(end)?.builtin == "endif";
    // An `elseif` after the `endif` belongs to a block further out.
    let copy = analysis
        .test_at(end + usize::from(is_closed))
        .filter(|it| !is_closed || !it.command.starts_later_arm())?;
    let block = |test: &Test<'_>| {
        let branch = analysis.branch(test);
        Some(Block {
            test: test.span,
            body: branch.first()?.span().to(branch.last()?.span()),
            is_later_arm: test.command.starts_later_arm(),
        })
    };
    (original.words.len() == copy.words.len() && !reported.contains(&copy.span)).then_some(())?;
    Diagnostic::of_half_changed_copy(&RULE, analysis.file.text, block(original)?, block(copy)?)
        .filter(|_| !changes_the_answer(analysis, original))
}

/// `if(POLICY A)` around nothing but the setting of another policy.
fn other_policy(analysis: &Analysis<'_>, test: &Test<'_>) -> Option<Diagnostic> {
    let [operator, asked] = &test.words[..] else { return None };
    let [only] = analysis.branch(test) else { return None };
    let set = analysis.argument(only, 1).filter(|_| {
        operator.content == "POLICY"
            && only.builtin == "cmake_policy"
            && analysis.argument(only, 0) == Some("SET")
    })?;
    // Whatever has a later policy has this one too, so only a second setting of it shows a copy.
    let is_set_twice = || {
        let mut before = analysis.file.commands[..test.id].iter().rev().take(64);
        before.any(|it| it.builtin == "cmake_policy" && analysis.argument(it, 1) == Some(set))
    };
    (asked.literal? < set || asked.content != set && is_set_twice()).then(|| {
        Diagnostic::new(
            &RULE,
            asked.span,
            format!("this asks for {}, and sets {set}", asked.content),
        )
        .label(only.span(), "the policy that is set")
        .help("name the same policy in both")
    })
}

/// Reports `copy` if it tests the variable of `original` once more, while its block is about a
/// sibling that was just worked out, and that nothing tests.
fn stale_test(
    analysis: &Analysis<'_>,
    original: &Test<'_>,
    copy: &Test<'_>,
    name: &str,
) -> Option<Diagnostic> {
    const NEARBY: usize = 3;
    /// A block is copied from one that is in sight.
    const IN_SIGHT: usize = 16;
    if copy.id > original.block.inside.end + IN_SIGHT {
        return None;
    }
    let file = analysis.file;
    let parts = |name: &str| -> BTreeSet<_> {
        name.split('_').filter(|it| !it.is_empty()).map(str::to_ascii_lowercase).collect()
    };
    let is_meant = |meant: &str| {
        if meant == name || !meant.split('_').any(|it| !it.is_empty() && name.contains(it)) {
            return false;
        }
        let (old, new) = (parts(name), parts(meant));
        let (dropped, added) = (&old - &new, &new - &old);
        if added.len() != 1 || dropped.len() > 2 || added.len() == new.len() {
            return false;
        }
        let (theirs, own) = (
            fragments(analysis, analysis.branch(original)),
            fragments(analysis, analysis.branch(copy)),
        );
        added.is_subset(&own)
            && added.is_disjoint(&theirs)
            && dropped.is_disjoint(&own)
            && dropped.is_subset(&theirs)
            // A name that only adds a word is mostly the data that the switch is for.
            && !(dropped.is_empty() && analysis.accesses().is_read_in(meant, 0..usize::MAX))
            && (!analysis.is_leftover(name, copy.id) || analysis.nothing_reads(meant))
            && analysis.tested().all(|it| it.name != meant)
    };
    let (mut fresh, start) = (None, copy.id.saturating_sub(NEARBY).max(original.id));
    let works_out =
        |it: &&Command| it.builtin != "set" && analysis.argument(it, 0) != Some("APPEND");
    for command in file.commands[start..copy.id].iter().filter(works_out) {
        each_write(file, command, |argument, write| {
            let meant = file.literal(argument).filter(|_| write.gives_value() && fresh.is_none());
            if meant.is_some_and(is_meant) {
                fresh = meant.zip(Some(command.span()));
            }
        });
    }
    // A value that is new too, or that the sibling is made from, is worth a second test.
    let (meant, place) = fresh.filter(|_| {
        analysis.writes_before(name, copy.id).next().is_none_or(|write| write < original.id)
            && !analysis.accesses().is_read_in(name, start.max(original.id + 1)..copy.id)
    })?;
    let message = format!("this block keeps an earlier one's condition; was `{meant}` meant?");
    Some(
        Diagnostic::new(&RULE, copy.span, message)
            .label(place, format!("nothing tests `{meant}`"))
            .label(original.span, "the earlier test")
            .help(format!("test `{meant}`")),
    )
}

/// Whether the branch runs the check whose result is tested, so that a second test is a fallback.
fn changes_the_answer(analysis: &Analysis<'_>, test: &Test<'_>) -> bool {
    let writes = test.words.iter().filter_map(|it| analysis.accesses().writes(it.variable()?));
    writes.flatten().any(|&(id, write)| write == Write::Check && test.block.inside.contains(&id))
}

/// Whether two blocks have one condition, and the same commands.
fn are_twins(analysis: &Analysis<'_>, first: &Test<'_>, second: &Test<'_>) -> bool {
    let names = |test| analysis.branch(test).iter().map(|command| analysis.text(command.name));
    first.words.iter().map(|word| word.content).eq(second.words.iter().map(|word| word.content))
        && names(first).eq(names(second))
        && !changes_the_answer(analysis, first)
}

/// Reports `copy` if a word of the condition is the subject of `original`, and its own subject is
/// another.
fn stray_twin(analysis: &Analysis<'_>, original: &Test<'_>, copy: &Test<'_>) -> Option<Diagnostic> {
    let (own, theirs) = (
        fragments(analysis, analysis.branch(copy)),
        fragments(analysis, analysis.branch(original)),
    );
    let is_subject = |part: &&str| {
        // All results of a package are about that package.
        if RESULT_WORDS.contains(part) {
            return false;
        }
        let part = part.to_ascii_lowercase();
        let is_short_for_it = |fragment: &String| fragment.len() > 1 && part.starts_with(fragment);
        let is_own_too = own.iter().any(|it| it.len() > 2 && is_short_for_it(it));
        part.len() > 2 && !is_own_too && theirs.difference(&own).any(is_short_for_it)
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
