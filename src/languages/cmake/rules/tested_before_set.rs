//! A test that runs before the command that gives its variable a value.

use rustc_hash::FxHashSet;

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::accesses::Tested;
use crate::languages::cmake::analysis::spelling::is_local_style;
use crate::languages::cmake::analysis::{Analysis, Role, suggests_a_switch};
use crate::languages::cmake::builtins::text::constant_truth;
use crate::languages::cmake::builtins::variables::is_cmakes_own;
use crate::languages::cmake::outline::Declared;
use crate::languages::cmake::outline::hearsay::Hearsay;
use crate::languages::cmake::outline::names::Declaration;
use crate::languages::cmake::outline::writes::Write;
use crate::languages::cmake::syntax::CommandId;

pub(super) static RULE: Rule = Rule {
    name: "cmake/tested-before-set",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/tested-before-set.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let mut reported = FxHashSet::default();
    for tested in analysis.tested() {
        let is_untouched = tested.operand.is_some_and(|(_, word)| {
            word.role != Role::Name && word.value().is_some_and(|value| value.is_from_outside())
        });
        if is_untouched && !reported.contains(tested.name) {
            let finding = before_its_default(analysis, &tested)
                .or_else(|| before_its_check(analysis, &tested))
                .or_else(|| before_its_own_result(analysis, &tested));
            findings.extend(finding.filter(|_| reported.insert(tested.name)));
        }
    }
}

/// An option or a cache entry that the first run has yet to declare, and later runs find cached.
fn before_its_default(analysis: &Analysis<'_>, tested: &Tested<'_, '_>) -> Option<Diagnostic> {
    let (name, surroundings) = (tested.name, analysis.surroundings);
    let Declared { path, declaration, is_conditional, .. } =
        surroundings.declaration(name, tested.span.start).filter(|it| it.comes_later)?;
    let (order, test) = (analysis.order(), tested.command);
    // A test around the declaration, or one that leaves before it, expects a value from outside.
    let expects_a_value = (analysis.accesses().writes(name)?.iter())
        .any(|&(id, _)| !order.can_follow(test, id) || order.block(test).contains(&id));
    // Right above the declaration, a test that caches its answer asks what the user has chosen.
    let branches = order.block(test);
    let next = analysis.file.commands.get(branches.end + 1).filter(|_| path.is_none());
    let records_the_choice = next.is_some_and(|next| next.span().contains(declaration.span.start))
        && analysis.mentions(&analysis.file.commands[branches.clone()], "CACHE");
    // A mark that one run leaves for later ones is set on some ways only, or read nowhere else.
    let is_only_read_here = || {
        let commands = &analysis.file.commands;
        let declared = commands.partition_point(|it| it.name.start <= declaration.span.start);
        path.is_none()
            && !suggests_a_switch(name)
            && !analysis.accesses().is_read_in(name, declared..usize::MAX)
    };
    let is_a_mark = || {
        declaration.default.as_deref().is_some_and(|it| constant_truth(it) == Some(true))
            && (is_conditional || is_only_read_here())
            && !surroundings.is_option(name)
    };
    // A wrapper of `option()` in a third file may be the first to declare it.
    let is_declared_elsewhere = || {
        let mut files = surroundings
            .files_that_name(name, |used| used.is_shared || path.is_some() && used.is_passed);
        files.any(|it| Some(it) != path)
    };
    if order.definition(test).is_some()
        || expects_a_value
        || records_the_choice
        || !default_matters(tested, declaration)
        || is_a_mark()
        || path.is_some_and(|it| surroundings.is_included_elsewhere(it))
        || is_declared_elsewhere()
    {
        return None;
    }
    let message = format!("`{name}` is tested before it gets its default");
    let finding = Diagnostic::new(&RULE, tested.span, message)
        .note("the first configure run finds it unset, and later ones find it in the cache")
        .help("declare it before this test");
    Some(match path {
        Some(path) => finding.label_in(path, declaration.span, "it is declared here"),
        None => finding.label(declaration.span, "it is declared here"),
    })
}

/// The result of a check that the first run has yet to make, and later runs find cached.
fn before_its_check(analysis: &Analysis<'_>, tested: &Tested<'_, '_>) -> Option<Diagnostic> {
    let name = tested.name;
    // `NOT` asks whether the check is still to be made.
    let (test, _) = (tested.operand)
        .filter(|(test, word)| word.role == Role::Truth && !test.follows_not(word))?;
    analysis.surroundings.own_names().get(name).filter(|used| !used.is_passed)?;
    let &[(check, Write::Check)] = analysis.accesses().writes(name)? else { return None };
    let order = analysis.order();
    let is_slip = test.id < check
        && order.can_follow(test.id, check)
        && !order.block(test.id).contains(&check)
        && !order.share_a_loop(test.id, check)
        && order.definition(test.id).or(order.definition(check)).is_none()
        && !analysis.mentions(analysis.branch(test), "_FIND_QUIETLY")
        // A test that leaves spares the check where its answer is known.
        && analysis.branch(test).last().is_none_or(|it| it.builtin != "return")
        && !analysis.surroundings.is_named_by_another_file(name, |_| true)
        && !analysis.may_fit_a_pattern(name);
    is_slip.then(|| {
        Diagnostic::new(&RULE, tested.span, format!("`{name}` is tested before its check has run"))
            .label(analysis.file.commands[check].span(), "the check is here")
            .note("the first configure run finds it unset, and later ones find it in the cache")
            .help("run the check before this test, or test the result that was meant")
    })
}

/// Whether the test comes out otherwise with the default than without a value.
fn default_matters(tested: &Tested<'_, '_>, declaration: &Declaration) -> bool {
    let (Some((test, word)), Some(default)) = (tested.operand, declaration.default.as_deref())
    else {
        return false;
    };
    // Beside `DEFINED`, the author knows that it may have no value yet.
    let allows_for_none = test
        .neighbours(word)
        .any(|other| other.role == Role::Name && other.literal == Some(tested.name));
    // In `X AND NOT X EQUAL 2` and `X AND X EQUAL 3`, with 2 as the default, no value and the default
    // are both false.
    let reads = || {
        let words = test.neighbours(word).chain([word]);
        words.filter(|it| it.variable() == Some(tested.name))
    };
    let asks_for_a_change = reads().any(|it| it.role == Role::Truth && !test.follows_not(it))
        && reads().any(|it| {
            let other = test.comparison(it).and_then(|(_, other)| other.literal);
            other.is_some_and(|other| test.follows_not(it) == (other == default))
        });
    !allows_for_none
        && !asks_for_a_change
        && match test.comparison(word) {
            Some((_, other)) => other.literal == Some(default) && !default.is_empty(),
            None => constant_truth(default) != Some(false),
        }
}

/// A variable that only the branches of this test set, as if it were their input.
fn before_its_own_result(analysis: &Analysis<'_>, tested: &Tested<'_, '_>) -> Option<Diagnostic> {
    let (file, name) = (analysis.file, tested.name);
    let (test, word) = tested.operand.filter(|_| !is_cmakes_own(name))?;
    let text = test.comparison(word)?.1.literal.filter(|text| !text.is_empty())?;
    analysis.surroundings.own_names().get(name).filter(|used| used.is_assigned)?;
    let writes = analysis.accesses().writes(name)?;
    let &(first, _) = writes.first().filter(|_| writes.len() > 1)?;
    let order = analysis.order();
    let is_in_a_branch = |&(id, write): &(CommandId, Write)| {
        matches!(write, Write::Set(_))
            && !write.reaches_the_cache()
            && order.block(test.id).contains(&id)
            && !order.share_a_loop(test.id, id)
    };
    let sets_what_it_found = order.body(test.id).contains(&first)
        && matches!(*file.arguments(&file.commands[first]), [_, value] if file.content(value) == text);
    let is_local = is_local_style(name) && order.definition(test.id).is_some();
    let is_slip = (sets_what_it_found || is_local)
        && writes.iter().all(is_in_a_branch)
        && !analysis.surroundings.is_named_by_another_file(name, |used| used.is_shared)
        && !analysis.may_be_computed(name)
        && analysis.surroundings.hearsay(name) < Hearsay::Given;
    is_slip.then(|| {
        Diagnostic::new(&RULE, tested.span, format!("only the branches of this test set `{name}`"))
            .label(file.commands[first].span(), "it first gets a value here")
            .help("test the variable that it is to be worked out from")
    })
}
