//! A test of a variable whose value has been removed, or was given only to the parent scope.

use rustc_hash::FxHashSet;

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::accesses::Tested;
use crate::languages::cmake::analysis::{Analysis, Role};
use crate::languages::cmake::builtins::outputs::Reach;
use crate::languages::cmake::builtins::variables::is_cmakes_own;
use crate::languages::cmake::eval::Origin;
use crate::languages::cmake::outline::writes::Write;
use crate::languages::cmake::syntax::CommandId;

pub(super) static RULE: Rule = Rule {
    name: "cmake/value-out-of-reach",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/value-out-of-reach.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let mut reported = FxHashSet::default();
    for tested in analysis.tested().iter().filter(|tested| !is_cmakes_own(tested.name)) {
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
}

/// An `unset()` that cleans up after an earlier use, and after which nothing sets the variable.
fn last_removal(
    analysis: &Analysis<'_>,
    tested: &Tested<'_, '_>,
    writes: &[(CommandId, Write)],
) -> Option<CommandId> {
    let (order, test) = (analysis.order(), tested.command);
    // Other rules speak where the evaluator itself knows that the operand is unset.
    if tested.operand.is_some_and(|(_, word)| {
        word.role == Role::Name || word.value().is_some_and(|value| value.origin == Origin::Removed)
    }) {
        return None;
    }
    let &(removal, last) = writes.iter().rfind(|&&(id, _)| order.can_follow(id, test))?;
    let is_harmless = |&(id, write): &(CommandId, Write)| match write {
        Write::Unset(_) => true,
        Write::Set(Reach::Local) if order.definition(id) == order.definition(test) => {
            !order.share_a_loop(id, test) || order.share_a_loop(removal, test)
        }
        _ => false,
    };
    let was_in_use = writes.iter().any(|&(id, write)| id < removal && write.gives_value());
    (last == Write::Unset(Reach::Local)
        && order.always_precedes(removal, test)
        && was_in_use
        && writes.iter().all(is_harmless))
    .then_some(removal)
}
