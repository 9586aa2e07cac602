//! A test of a variable whose value has been removed, or was given only in another scope.

use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::accesses::Tested;
use crate::languages::cmake::analysis::spelling::is_local_style;
use crate::languages::cmake::analysis::unset_names::{counterpart, may_be_text};
use crate::languages::cmake::analysis::{Analysis, Role, suggests_a_switch};
use crate::languages::cmake::builtins::outputs::Reach;
use crate::languages::cmake::builtins::variables::is_cmakes_own;
use crate::languages::cmake::eval::Origin;
use crate::languages::cmake::outline::hearsay::Hearsay;
use crate::languages::cmake::outline::writes::Write;
use crate::languages::cmake::syntax::CommandId;

pub(super) static RULE: Rule = Rule {
    name: "cmake/value-out-of-reach",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/value-out-of-reach.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let mut judged = FxHashSet::default();
    findings
        .extend(analysis.tested().filter_map(|it| local_of_another(analysis, &it, &mut judged)));
    findings.extend(analysis.tested().filter_map(|it| local_of_callee(analysis, &it)));
    let mut reported = FxHashSet::default();
    for tested in &analysis.tested().filter(|it| is_in_doubt(analysis, it)).collect::<Vec<_>>() {
        let (name, Some(writes)) = (tested.name, analysis.accesses().writes(tested.name)) else {
            continue;
        };
        let place = |id: CommandId| analysis.file.commands[id].span();
        let finding = if let Some(id) = set_only_above(analysis, tested, writes) {
            Diagnostic::new(&RULE, tested.span, format!("`{name}` is not set in this scope"))
                .label(place(id), "this sets it only for the caller")
                .note("`PARENT_SCOPE` leaves the variable of the current scope as it was")
                .help(format!("set `{name}` without `PARENT_SCOPE` too"))
        } else if let Some(id) = last_removal(analysis, tested, writes) {
            Diagnostic::new(&RULE, tested.span, format!("`{name}` is read after it was unset"))
                .label(place(id), "it is unset here")
                .help("read the variable that was meant, or unset this one later")
        } else {
            continue;
        };
        if reported.insert(finding.labels[0].0)
            && !analysis.surroundings.is_named_by_another_file(name, |used| used.is_shared)
            && !analysis.may_be_computed(name)
        {
            findings.push(finding);
        }
    }
}

/// A name that only other functions have as a local or a parameter.
fn local_of_another<'a>(
    analysis: &Analysis<'a>,
    tested: &Tested<'_, 'a>,
    judged: &mut FxHashSet<(&'a str, CommandId)>,
) -> Option<Diagnostic> {
    let name = Some(tested.name).filter(|name| is_local_style(name))?;
    if tested.operand.is_some_and(|(test, word)| {
        word.role == Role::Name
            || may_be_text(test, word)
            || word.value().is_none_or(|value| !value.is_from_outside())
    }) {
        return None;
    }
    let function = analysis.order().definition(tested.command)?;
    let is_foreign = analysis.file.commands[function].builtin == "function"
        && judged.insert((name, function))
        // A command that is given the name may set it in any scope.
        && analysis.accesses().writes(name)?.iter().all(|(_, write)| *write != Write::Pass)
        && analysis.is_local_to_strangers(name, function)?
        && !analysis.may_be_computed(name)
        && !analysis.may_get_any_name(tested.command)
        && !is_listed_for_a_loop(analysis, name, function..tested.command)
        && !is_paired_with_a_keyword(analysis, name, function..tested.command)
        // Callers in other projects may be told to set such a switch.
        && !(suggests_a_switch(name) && analysis.surroundings.hearsay(name) >= Hearsay::Remark);
    let is_leftover =
        || analysis.joins_lists(tested.command) || analysis.is_leftover(name, tested.command);
    is_foreign.then(|| {
        let meant = counterpart(analysis, tested.command).filter(|it| is_local_style(it));
        let question: String = meant.iter().map(|it| format!("; was `{it}` meant?")).collect();
        let message =
            format!("`{name}` is set only in functions that do not call this one{question}");
        Diagnostic::new(&RULE, tested.span, message)
            .severity(if meant.is_some() || !is_leftover() {
                RULE.severity
            } else {
                Severity::Note
            })
            .help("test this function's own variable, or pass the value as an argument")
    })
}

/// A name that only the function which was just called sets, and without `PARENT_SCOPE`.
fn local_of_callee(analysis: &Analysis<'_>, tested: &Tested<'_, '_>) -> Option<Diagnostic> {
    let (name, file, order) = (tested.name, analysis.file, analysis.order());
    let call = file.commands[..tested.command].last().filter(|it| it.builtin.is_empty())?;
    tested.operand.filter(|(_, word)| word.value().is_some_and(|it| it.is_from_outside()))?;
    let writes = analysis.accesses().writes(name)?;
    let &(first, _) = writes.first()?;
    let function = order.definition(first).filter(|&it| {
        let header = &file.commands[it];
        header.builtin == "function"
            && Some(it) != order.definition(tested.command)
            && analysis
                .argument(header, 0)
                .is_some_and(|it| it.eq_ignore_ascii_case(call.name.of(file.text)))
    })?;
    let is_lost = writes.iter().all(|&(id, write)| {
        write == Write::Set(Reach::Local) && order.definition(id) == Some(function)
    }) && !analysis.mentions(&file.commands[order.body(function)], "PROPAGATE")
        && !analysis.surroundings.is_named_by_another_file(name, |used| used.is_shared)
        && !analysis.may_be_computed(name)
        && !analysis.surroundings.any_sets_computed_names([&*file.lower_name(call)].into_iter());
    is_lost.then(|| {
        Diagnostic::new(
            &RULE,
            tested.span,
            format!("`{name}` is a local of the function, and is gone after the call"),
        )
        .label(file.commands[first].span(), "this sets it only inside the function")
        .help("add `PARENT_SCOPE`")
    })
}

/// Whether some commands list a name as a plain word, and then set a variable that they compute.
fn is_listed_for_a_loop(analysis: &Analysis<'_>, name: &str, commands: Range<CommandId>) -> bool {
    let file = analysis.file;
    let sets = file.commands[commands].iter().filter(|it| it.builtin == "set");
    let mut sets = sets.filter_map(|it| file.arguments(it).split_first());
    sets.any(|(_, values)| values.iter().any(|&it| file.raw(it) == name))
        && sets.any(|(&target, _)| file.sole_reference(target).is_some())
}

/// Whether a home-made parser of arguments is given the name as `name=KEYWORD`.
fn is_paired_with_a_keyword(
    analysis: &Analysis<'_>,
    name: &str,
    commands: Range<CommandId>,
) -> bool {
    let file = analysis.file;
    let calls = file.commands[commands].iter().filter(|it| it.builtin.is_empty());
    let mut pairs =
        calls.flat_map(|it| file.arguments(it)).filter_map(|&it| file.literal(it)?.split_once('='));
    pairs.any(|(start, _)| start == name)
}

fn is_in_doubt(analysis: &Analysis<'_>, tested: &Tested<'_, '_>) -> bool {
    // Other rules speak where the evaluator itself knows that the operand is unset.
    let is_known = tested
        .operand
        .and_then(|(_, word)| word.value())
        .is_some_and(|value| value.origin == Origin::Removed || !value.may_be_unset);
    let used = || analysis.surroundings.own_names().get(tested.name);
    !is_known && !is_cmakes_own(tested.name) && used().is_some_and(|it| it.may_be_out_of_reach)
}

/// A `PARENT_SCOPE` on the way to the test, when the file has no other kind of write.
fn set_only_above(
    analysis: &Analysis<'_>,
    tested: &Tested<'_, '_>,
    writes: &[(CommandId, Write)],
) -> Option<CommandId> {
    let order = analysis.order();
    let is_for_parent = |&(id, write): &(CommandId, Write)| {
        write == Write::Set(Reach::Parent)
            && order.definition(id) == order.definition(tested.command)
    };
    let mut ids = writes.iter().rev().map(|&(id, _)| id);
    ids.find(|&id| order.can_follow(id, tested.command))
        .filter(|_| writes.iter().all(is_for_parent))
        // A script under an unusual name may set it too.
        .filter(|_| analysis.surroundings.hearsay(tested.name) < Hearsay::Given)
}

/// An `unset()` that cleans up after an earlier use, and after which nothing sets the variable.
fn last_removal(
    analysis: &Analysis<'_>,
    tested: &Tested<'_, '_>,
    writes: &[(CommandId, Write)],
) -> Option<CommandId> {
    let (order, test) = (analysis.order(), tested.command);
    if tested.operand.is_some_and(|(_, word)| word.role == Role::Name) {
        return None;
    }
    // A loop may keep the value by leaving before it cleans up.
    let may_be_skipped = |set: CommandId, removal: CommandId| {
        let mut between = analysis.file.commands[set..removal].iter().take(256);
        order.share_a_loop(set, removal)
            && between.any(|it| matches!(it.builtin, "break" | "continue"))
    };
    let removal_of = |set: CommandId| {
        let removals = writes.iter().filter(|(_, write)| *write == Write::Unset(Reach::Local));
        removals
            .map(|&(id, _)| id)
            .filter(|&id| order.always_follows(set, id) && order.can_follow(id, test))
            .find(|&id| !may_be_skipped(set, id))
    };
    let mut last = None;
    for &(id, write) in writes.iter().filter(|(_, write)| !matches!(write, Write::Unset(_))) {
        if write != Write::Set(Reach::Local) || order.definition(id) != order.definition(test) {
            return None;
        }
        if order.can_follow(id, test) || order.share_a_loop(id, test) {
            last = Some(removal_of(id)?);
        }
    }
    last
}
