//! A tested name that nothing sets, and that is one slip away from a name that something does.

mod sole_spelling;

use std::cell::LazyCell;

use crate::frontend::diagnostic::{Diagnostic, merged};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::spelling::{is_slip_of, is_within};
use crate::languages::make::analysis::symbols::{Site, TestedName};
use crate::languages::make::analysis::{Analysis, Comparison, Tested, is_switch_word, occurrences};
use crate::languages::make::syntax::{Kind, Line, Role, words};
use crate::project::model::Model;
use crate::text::spelling::{extra_word, have_same_digits, is_reordered};

pub(super) static RULE: Rule = Rule {
    name: "make/misspelt-variable",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/make/misspelt-variable.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    /// Each name is held against all the project's, so the count is bounded.
    const MOST_NAMES: usize = 128;
    let mut found = Vec::new();
    let suspects = analysis.tested_names().iter().filter(|it| is_suspect(analysis, it.name));
    for &tested in suspects.take(MOST_NAMES) {
        let TestedName { name, span, site } = tested;
        let directive = if let Site::Directive(directive) = site { Some(directive) } else { None };
        if let Some(meant) = directive.and_then(|it| subject_of_chain(analysis, it, name)) {
            let message = format!("`{name}` is not this file's variable; did you mean `{meant}`?");
            findings.push(
                Diagnostic::new(&RULE, span, message)
                    .note(format!("the branch above tests `{meant}`")),
            );
            continue;
        }
        let nearby = directive.and_then(|it| assigned_just_above(analysis, it, name));
        let guarded = directive.and_then(|it| guarded_above(analysis, it, name));
        let default = directive.and_then(|it| defaulted(analysis, it, name));
        let mistyped = LazyCell::new(|| analysis.proofreader().name(name));
        let Some(meant) = default
            .or(nearby)
            .or(guarded)
            .or_else(|| slip(analysis, tested))
            .or_else(|| unread_twin(analysis, name))
            .or_else(|| renamed(analysis, directive?, name))
            .or_else(|| sole_spelling::meant(analysis, name))
            .or_else(|| subject_of_branch(analysis, directive?, name))
            .or_else(|| mistyped.as_deref())
        else {
            continue;
        };
        // A name that decides the other's value, or becomes a part of it, is an input of its own.
        let is_input = analysis.usage(meant).is_some_and(|usage| {
            directive.is_some_and(|it| usage.is_assigned_in(analysis.branch(it)))
                || usage.assignments.iter().any(|line| {
                    !line.span.contains(span.start) && analysis.depends_on(line.span, name)
                })
        });
        // So is one that its branch hands on, as in `-DNAME`.
        let is_handed_on = directive.is_some_and(|it| {
            let branch = analysis.branch(it).of(analysis.text);
            branch.matches(name).count() > occurrences(name, branch) && !meant.starts_with(name)
        });
        // A file that goes through all names can look up `SRC_X` for any `X` that it is given.
        let is_key = meant.ends_with(name) && analysis.usage(".VARIABLES").is_some();
        if (is_input || is_handed_on || is_key) && default.is_none() {
            continue;
        }
        if directive.is_some_and(|it| is_alias(analysis, it, meant))
            || analysis.proofreader().is_a_sibling(name, meant)
            || analysis.may_be_set(name)
            // A guard and its slip are copied together.
            || guarded.is_none() && analysis.may_come_from_outside(name)
        {
            continue;
        }
        let message = format!("nothing in the project sets `{name}`; did you mean `{meant}`?");
        let finding = Diagnostic::new(&RULE, span, message)
            .note("make takes a variable that is not set for empty")
            .help("if it comes from outside, list it under `external-variables` in condlint.toml");
        found.push((name, finding));
    }
    findings.extend(merged(found, |_| "tested here too".into()));
}

/// Whether a test of the other name has the same branch, so that both spellings are accepted.
fn is_alias(analysis: &Analysis<'_>, tested: Tested<'_>, other: &str) -> bool {
    let body = |tested| words(analysis.branch(tested).of(analysis.text));
    let mentions = analysis.usage(other).into_iter().flat_map(|it| &it.mentions);
    let mut tests = mentions.filter_map(|&offset| analysis.test_at(offset));
    body(tested).next().is_some()
        && tests.any(|it| it.index != tested.index && body(it).eq(body(tested)))
}

/// Whether the makefiles around do not set a name, and it is not for Kconfig to declare.
fn is_suspect(analysis: &Analysis<'_>, name: &str) -> bool {
    analysis.is_foreign(name)
        && !analysis.is_assigned(name)
        && analysis
            .kconfig()
            .is_none_or(|it| it.symbol_of(name).is_none() && it.type_of(name).is_none())
}

/// The set name that a tested one is a slip of.
fn slip<'a>(analysis: &'a Analysis<'_>, tested: TestedName<'_>) -> Option<&'a str> {
    let name = tested.name;
    let is_single = analysis.usage(name).is_some_and(|it| it.mentions.len() == 1);
    // Abbreviations lie close together, and one that is spelt alike twice is meant.
    if !is_single && !name.contains(['_', '-']) && name.len() <= 8
        || !is_only_in_code(analysis, name)
    {
        return None;
    }
    let is_only_tested = analysis.usage(name).is_some_and(|it| it.mentions.len() == it.tests);
    let is_near = |other: &str| {
        is_slip_of(name, other)
            || (is_only_tested || is_reordered(name, other))
                && is_reworded(name, other)
                && analysis.usage(other).is_some()
    };
    let near = analysis.definitions().flat_map(|it| &it.global).filter(|other| is_near(other));
    // A short name is too likely to have a twin in some unrelated makefile.
    let far = || {
        let model = analysis.model().filter(|_| is_single && name.contains('_'))?;
        // The value may stand in a file of settings, or come from outside. One letter for another then
        // rather tells two inputs apart.
        let is_given = |other: &&str| {
            let differing = name.bytes().zip(other.bytes()).filter(|(own, other)| own != other);
            let is_swap = name.len() == other.len() && differing.count() == 2;
            // A switch and the macro that it defines for the compiler need not be spelt alike.
            let is_macro = || {
                other.strip_prefix('D') == Some(name)
                    || model.all_scripts_with(&format!("D{other}")).len() > 0
                        && model.mentions(other).next().is_none()
            };
            is_slip_of(name, other) && !is_macro() && (is_swap || analysis.is_given_anywhere(other))
        };
        let like: Vec<_> = model.words_like(name).filter(|it| *it != name).collect();
        let used = if is_only_tested { analysis.used_names() } else { Vec::new() };
        let set = like.iter().copied().chain(used).filter(|it| is_near(it) && model.sets(it)).min();
        set.or_else(|| like.into_iter().filter(is_given).min())
    };
    // Two names that one statement tests side by side are siblings.
    let line = analysis.makefile.lines[analysis.makefile.index_at(tested.span.start)].span;
    let is_sibling = |other: &str| {
        matches!(tested.site, Site::Call)
            && analysis.usage(other).is_some_and(|it| it.is_mentioned_in(line))
            && (!analysis.is_local(other) || occurrences(name, line.of(analysis.text)) > 1)
    };
    near.min().map(AsRef::as_ref).or_else(far).filter(|other| !is_sibling(other))
}

/// Whether a name has the words of another in a new order, lacks one before its last, or has another
/// first word before three or more.
fn is_reworded(name: &str, other: &str) -> bool {
    // Each of these keeps the last word, or else the length.
    if name.len() != other.len() && name.as_bytes().last() != other.as_bytes().last() {
        return false;
    }
    let is_plain = |word: &str| !word.contains(char::is_numeric) && !is_of_switch(word);
    let (Some((first, rest)), Some((other_first, other_rest))) =
        (name.split_once('_'), other.split_once('_'))
    else {
        return false;
    };
    if first != other_first && rest == other_rest {
        // A cross build has each setting twice, and may need only one of them.
        let are_twins = [first, other_first].iter().all(|it| matches!(*it, "HOST" | "TARGET"));
        return rest.matches('_').count() >= 2
            && is_plain(first)
            && is_plain(other_first)
            && !are_twins;
    }
    let is_lost = |word: &str| {
        let negates = words("NO NOT DISABLE SKIP WITHOUT").any(|it| it.eq_ignore_ascii_case(word));
        !other.ends_with(word) && !word.contains(char::is_numeric) && !negates
    };
    // `ENABLE_X` is a switch of its own beside `ENABLE_MORE_X`.
    let is_short_switch = || !rest.contains('_') && is_of_switch(first);
    name.len() < other.len() && extra_word(name, other).is_some_and(is_lost) && !is_short_switch()
        || rest.contains('_') && is_reordered(name, other)
}

/// The variable that `ifndef` gives a default to, if that is all it does and one letter tells the two apart.
fn defaulted<'a>(analysis: &Analysis<'a>, tested: Tested<'a>, name: &str) -> Option<&'a str> {
    let meant = analysis.default_under(tested)?.1;
    let is_near = name.len() >= 5 && name != meant && is_within(name, meant, 1)
        || name.contains('_') && name.len() < meant.len() && extra_word(name, meant).is_some();
    (is_near && have_same_digits(name, meant) && occurrences(name, analysis.text) == 1)
        .then_some(meant)
}

/// The variable that the line above has found to have a value, if one letter tells the two apart.
fn guarded_above<'a>(analysis: &Analysis<'a>, tested: Tested<'a>, name: &str) -> Option<&'a str> {
    let above = line_above(analysis, tested)?;
    let guard = above.directive().filter(|_| above.depth < tested.line.depth)?.test.as_ref()?;
    let (meant, text) = Comparison::of(guard)?.variable_and_text()?;
    let is_near = name.len() >= 8 && name.len() != meant.len() && is_within(name, meant, 1);
    (guard.is_negated && text.is_empty() && is_near && have_same_digits(name, meant))
        .then_some(meant)
}

/// The last line before a test that is neither blank nor a comment.
fn line_above<'a>(analysis: &Analysis<'a>, tested: Tested<'_>) -> Option<&'a Line> {
    analysis.makefile.lines[..tested.index].iter().rfind(|line| !matches!(line.kind, Kind::Blank))
}

/// The name that this file assigns and nothing reads, if one that is only read is much like it.
fn unread_twin<'a>(analysis: &'a Analysis<'_>, name: &str) -> Option<&'a str> {
    // The makefiles and the tools of a system read and set names of their own.
    let is_of_system =
        |line: &Line| matches!(&line.kind, Kind::Include(it) if it.leading_text().starts_with('/'));
    if name.len() < 12
        || analysis.makefile.lines.iter().any(is_of_system)
        || !is_only_in_code(analysis, name)
    {
        return None;
    }
    let is_alike = |other: &&str| {
        name.len().abs_diff(other.len()) <= 2 && is_within(name, other, name.len() / 12)
            || is_reordered(name, other)
            || (other.len() >= 12 && extra_word(name, other).is_some_and(|it| !is_of_switch(it)))
    };
    let is_unread = |other: &&str| analysis.usage(other).is_some_and(|it| it.mentions.is_empty());
    let is_nowhere_else = |other: &&str| {
        analysis
            .usage(other)
            .is_some_and(|it| it.assignments.len() == occurrences(other, analysis.text))
            && !analysis.is_written_elsewhere(other)
    };
    let assigned = analysis.definitions().next()?.global.iter().map(AsRef::as_ref);
    assigned.filter(is_unread).filter(is_alike).filter(is_nowhere_else).min()
}

/// The variable of this file that has one word more or less at an end, and is compared with the same
/// word. Any switch is compared with `yes`, so such words tell nothing.
fn renamed<'a>(analysis: &Analysis<'a>, tested: Tested<'a>, name: &str) -> Option<&'a str> {
    let (subject, text) = Comparison::of(tested.test)?.variable_and_text()?;
    if subject != name || is_switch_word(text) || text.len() < 3 {
        return None;
    }
    let is_longer = |long: &str, short: &str| {
        long.split_once('_').is_some_and(|it| it.1 == short)
            || long.rsplit_once('_').is_some_and(|it| it.0 == short)
    };
    let compared = analysis.comparisons().filter_map(Comparison::variable_and_text);
    let mut others = compared.filter(|it| it.1 == text).map(|(other, _)| other);
    let meant =
        others.find(|it| (is_longer(it, name) || is_longer(name, it)) && analysis.is_local(it))?;
    is_only_in_code(analysis, name).then_some(meant)
}

/// A variable of this file with a word more, which the first line of the branch uses.
fn subject_of_branch<'a>(
    analysis: &'a Analysis<'_>,
    tested: Tested<'_>,
    name: &str,
) -> Option<&'a str> {
    analysis.usage(name).filter(|it| it.mentions.len() == 1 && name.contains('_'))?;
    // `USE_SDK` may well be a switch beside `USE_SDK_PATH`.
    let compared = Comparison::of(tested.test).and_then(Comparison::variable_and_text);
    if compared.is_some_and(|(_, text)| !text.is_empty() && is_switch_word(text))
        || name.split('_').any(is_of_switch)
    {
        return None;
    }
    let first =
        analysis.makefile.lines.get(tested.index + 1).filter(|it| it.directive().is_none())?;
    let is_meant = |other: &&str| {
        other.len() > name.len()
            && extra_word(name, other).is_some()
            && analysis.is_local(other)
            && analysis.usage(other).is_some_and(|it| {
                it.is_mentioned_in(first.span) && !it.is_mentioned_in(tested.line.span)
            })
    };
    let words =
        first.span.of(analysis.text).split(|it: char| !it.is_ascii_alphanumeric() && it != '_');
    words.take(64).find(is_meant).filter(|_| is_only_in_code(analysis, name))
}

/// Whether no comment or command of the file tells of a name, and no other makefile has it.
fn is_only_in_code(analysis: &Analysis<'_>, name: &str) -> bool {
    let is_elsewhere =
        |model: &Model<'_>| !name.contains('-') && model.scripts_with(name).next().is_some();
    !analysis.model().is_some_and(is_elsewhere)
        && analysis
            .usage(name)
            .is_some_and(|it| it.mentions.len() == occurrences(name, analysis.text))
}

/// Whether a word makes the name of a switch or a setting out of another name.
fn is_of_switch(word: &str) -> bool {
    const WORDS: &str = "no not use user experimental with without enable disable skip force have has extra \
        custom override default build need is external system additional";
    WORDS.split(' ').any(|it| it.eq_ignore_ascii_case(word))
}

/// The name that the statement above assigns, if the tested one has one word more in front of its
/// last, and stands nowhere but in this conditional.
fn assigned_just_above<'a>(
    analysis: &Analysis<'a>,
    tested: Tested<'_>,
    name: &str,
) -> Option<&'a str> {
    let Kind::Assignment(assignment) = &line_above(analysis, tested)?.kind else { return None };
    let meant = assignment
        .name
        .literal()
        .filter(|it| it.len() < name.len() && it.matches('_').count() >= 2)?;
    let word = extra_word(name, meant).filter(|word| !name.ends_with(word))?;
    let whole = tested.line.span.to(analysis.both_branches(tested));
    let is_confined =
        occurrences(name, whole.of(analysis.text)) == occurrences(name, analysis.text);
    let is_changed = analysis.usage(meant).is_some_and(|it| it.is_assigned_in(whole));
    (!is_of_switch(word) && is_confined && !is_changed).then_some(meant)
}

/// The variable that a chain is about, if this branch tests its twin from another makefile: each
/// name starts with a word from the path of the file that sets it.
fn subject_of_chain<'a>(
    analysis: &Analysis<'a>,
    tested: Tested<'a>,
    name: &str,
) -> Option<&'a str> {
    let opener = Some(tested.directive).filter(|it| it.role == Role::Else)?.opener;
    let first = analysis.makefile.lines[opener].directive()?.test.as_ref()?;
    let (subject, first_text) = Comparison::of(first)?.variable_and_text()?;
    let (_, text) = Comparison::of(tested.test)?.variable_and_text()?;
    let ((own_word, own_rest), (word, rest)) = (subject.split_once('_')?, name.split_once('_')?);
    if own_rest != rest || text == first_text || !analysis.is_local(subject) {
        return None;
    }
    let model = analysis.model()?;
    let is_named = |path: &std::path::Path, word: &str| {
        let inside = path.strip_prefix(model.root()).unwrap_or(path);
        inside.with_extension("").iter().any(|part| part.eq_ignore_ascii_case(word))
    };
    let own = analysis.script.path?;
    let mut others = model.scripts_with(name).peekable();
    let is_foreign = others.peek().is_some() && others.all(|path| is_named(path, word));
    (is_foreign && is_named(own, own_word) && !is_named(own, word)).then_some(subject)
}
