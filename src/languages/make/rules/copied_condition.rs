//! A copy of a block that was changed to another feature, but still has the first one's test.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::{Analysis, Comparison, Tested};
use crate::languages::make::syntax::{Form, Function, Kind, Role};
use crate::text::copies;
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "make/copied-condition",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/make/copied-condition.md"),
};

/// A test of one switch, with all that it decides.
#[derive(Clone, Copy)]
struct Block<'a> {
    name: &'a str,
    test: Span,
    body: Span,
}

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    copied_defaults(analysis, findings);
    for blocks in [directives(analysis), calls(analysis)] {
        let mut by_test = FxHashMap::<_, Vec<_>>::default();
        blocks
            .into_iter()
            .for_each(|it| by_test.entry(it.test.of(analysis.text)).or_default().push(it));
        // A switch that is tested more often than twice is plainly meant to decide several things.
        for pair in
            by_test.values().filter_map(|blocks| <[Block<'_>; 2]>::try_from(&blocks[..]).ok())
        {
            for [original, copy] in [pair, [pair[1], pair[0]]] {
                let Some(meant) = switch_of_copy(analysis, original, copy) else { continue };
                let message =
                    format!("this block still tests `{}`; did you mean `{meant}`?", copy.name);
                let finding = Diagnostic::new(&RULE, copy.test, message)
                    .label(original.test, "the block that it is a copy of");
                findings.push(finding.help(format!("test `{meant}`")));
            }
        }
    }
    let reported: FxHashSet<_> = findings.iter().map(|it| it.span).collect();
    let pairs = analysis.tests.windows(2).filter(|it| !reported.contains(&it[1].test.whole()));
    findings.extend(pairs.filter_map(|it| half_changed(analysis, it[0], it[1])));
}

/// A test that follows a branch at once, and is a copy of that one's with its branch.
fn half_changed(
    analysis: &Analysis<'_>,
    original: Tested<'_>,
    copy: Tested<'_>,
) -> Option<Diagnostic> {
    let between = analysis.makefile.lines.get(original.directive.next..copy.index)?;
    let follows = between.is_empty()
        || analysis.is_lone(original)
            && between[1..].iter().all(|it| matches!(it.kind, Kind::Blank));
    let block = |it: Tested<'_>| copies::Block {
        test: it.test.whole(),
        body: analysis.branch(it),
        is_later_arm: it.directive.role != Role::If,
    };
    follows.then(|| {
        Diagnostic::of_half_changed_copy(&RULE, analysis.text, block(original), block(copy))
    })?
}

/// A default under the test of a like-named variable, which has just been given its own.
fn copied_defaults(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let mut defaulted = FxHashMap::default();
    for &tested in &analysis.tests {
        let Some((unset, set)) = analysis.default_under(tested) else { continue };
        if unset == set {
            defaulted.insert(unset, tested);
            continue;
        }
        let Some(original) = defaulted.get(unset) else { continue };
        let (words, others) = (unset.split('_'), set.split('_'));
        let is_alike = words.clone().count() == others.clone().count()
            && unset.contains('_')
            && words.zip(others).filter(|(word, other)| word != other).count() == 1;
        if is_alike && original.line.depth == tested.line.depth {
            let message = format!("this block still tests `{unset}`; did you mean `{set}`?");
            let finding = Diagnostic::new(&RULE, tested.test.whole(), message)
                .label(original.test.whole(), "the block that it is a copy of");
            findings.push(finding.help(format!("test `{set}`")));
        }
    }
}

fn directives<'a>(analysis: &Analysis<'a>) -> Vec<Block<'a>> {
    let openers = analysis.tests.iter().filter(|tested| tested.directive.role == Role::If);
    let blocks = openers.filter_map(|&tested| {
        let name = match &tested.test.form {
            Form::Defined(name) => name.literal()?,
            _ => Comparison::of(tested.test)?.variable_and_text()?.0,
        };
        Some(Block { name, test: tested.test.whole(), body: analysis.both_branches(tested) })
    });
    blocks.collect()
}

fn calls<'a>(analysis: &Analysis<'a>) -> Vec<Block<'a>> {
    let ifs = analysis.calls.iter().filter(|(_, call)| call.function == Function::If);
    let blocks = ifs.filter_map(|(_, call)| {
        let condition = call.conditions().first()?;
        let body = Span::new(condition.span.end, call.span.end);
        Some(Block { name: condition.variable()?, test: condition.span, body })
    });
    blocks.collect()
}

/// The switch that is named after what the copy does, as the tested one is after the original.
fn switch_of_copy(analysis: &Analysis<'_>, original: Block<'_>, copy: Block<'_>) -> Option<String> {
    /// Nobody copies a longer block to change a word.
    const MOST_BYTES: usize = 512;
    let (stem, feature) = copy.name.rsplit_once('_')?;
    let lines = |block: Block<'_>| block.body.of(analysis.text).lines().count();
    if [original, copy].iter().any(|it| it.body.end - it.body.start > MOST_BYTES)
        || lines(original) != lines(copy)
    {
        return None;
    }
    let [old, new] = [original, copy].map(|it| it.body.of(analysis.text).to_ascii_uppercase());
    let feature = feature.to_ascii_uppercase();
    if feature.len() < 3 || new.contains(&feature) {
        return None;
    }
    // The first lines must be the same but for the feature.
    let [old, new] = [&old, &new].map(|body| body.trim_start().lines().next().unwrap_or_default());
    let (before, after) = old.split_once(&feature)?;
    let is_gap = |character: char| !character.is_ascii_alphanumeric();
    let word = new.strip_prefix(before)?.split(is_gap).next()?;
    let other = word.strip_suffix(after.split(is_gap).next()?).filter(|it| it.len() > 1)?;
    let meant = format!("{stem}_{other}");
    let is_copy = old.replace(&feature, other) == new;
    let is_unread = analysis.usage(&meant).is_none_or(|it| it.mentions.is_empty());
    (is_copy && is_unread && (analysis.is_assigned(&meant) || analysis.symbol(&meant).is_some()))
        .then_some(meant)
}
