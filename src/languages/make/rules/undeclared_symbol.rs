//! A condition on a Kconfig symbol that no Kconfig file declares.

use std::cell::LazyCell;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::make::analysis::Analysis;
use crate::languages::make::analysis::neighbours::Neighbours;
use crate::languages::make::analysis::symbols::{Site, TestedName, unquotes_itself};
use crate::project::kconfig::{Kconfig, Type, USUAL_PREFIX};
use crate::text::spelling::closest;

pub(super) static RULE: Rule = Rule {
    name: "make/undeclared-symbol",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/make/undeclared-symbol.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    /// Each name is held against all the symbols, so the count is bounded.
    const MOST_NAMES: usize = 256;
    let mut judged = FxHashMap::<_, Option<usize>>::default();
    let mut found: Vec<Diagnostic> = Vec::new();
    let names =
        analysis.tested_names().iter().copied().filter(|it| may_be_symbol(analysis, it.name));
    for tested in names.chain(analysis.selectors()) {
        let Some(kconfig) = analysis.kconfig() else { return };
        let name = tested.name;
        if judged.len() == MOST_NAMES
            || is_plainly_right(kconfig, name)
            || !is_from_elsewhere(analysis, name)
        {
            continue;
        }
        match judged.entry((tested.name, tested.is_tested_for_y())) {
            Entry::Occupied(entry) => {
                entry.get().inspect(|&index| {
                    found[index].labels.push((tested.span, "tested here too".into()))
                });
            }
            Entry::Vacant(entry) => {
                let finding = judge(analysis, kconfig, tested);
                entry.insert(finding.is_some().then_some(found.len()));
                found.extend(finding);
            }
        }
    }
    // Many notes in one file have one cause, such as a family of chips that was dropped.
    let (mut notes, warnings): (Vec<_>, Vec<_>) =
        found.into_iter().partition(|it| it.severity == Severity::Note);
    if notes.len() > 3 {
        let others = notes.split_off(1);
        notes[0].labels.extend(others.iter().map(|it| (it.span, "nor this one".into())));
    }
    findings.extend(warnings.into_iter().chain(notes));
}

/// What the file alone can tell, which spares most files a look at the repository.
fn may_be_symbol(analysis: &Analysis<'_>, name: &str) -> bool {
    name.starts_with(USUAL_PREFIX) || (name.contains('_') && is_from_elsewhere(analysis, name))
}

fn is_from_elsewhere(analysis: &Analysis<'_>, name: &str) -> bool {
    let lines = analysis.usage(name).map_or(&[][..], |it| &it.assignments);
    analysis.is_foreign(name)
        || !lines.is_empty()
            && !analysis.is_external(name)
            && lines.iter().all(|line| unquotes_itself(name, line.span.of(analysis.text)))
}

/// Where symbols have a first word of their own, a `CONFIG_` before it may be one too many.
fn is_plainly_right(kconfig: &Kconfig, name: &str) -> bool {
    let is_doubled =
        |symbol: &str| symbol.len() < name.len() && kconfig.symbol_of(symbol) == Some(symbol);
    kconfig.symbol_of(name).is_some_and(|it| kconfig.type_of(it).is_some() && !is_doubled(it))
}

fn judge(analysis: &Analysis<'_>, kconfig: &Kconfig, tested: TestedName<'_>) -> Option<Diagnostic> {
    let name = tested.name;
    let is_unquoted = LazyCell::new(|| analysis.is_only_unquoted(name));
    if !name.contains('_')
        || analysis.is_assigned(name) && !(kconfig.symbol_of(name).is_some() && *is_unquoted)
    {
        return None;
    }
    let usage = analysis.symbol_use()?;
    let prefix = usage.prefix;
    let symbol = kconfig.symbol_of(name).filter(|symbol| name.len() - symbol.len() == prefix.len());
    let neighbours = |symbol| Neighbours { analysis, kconfig, prefix, name, symbol };
    let meant = match symbol {
        Some(symbol) if kconfig.type_of(symbol).is_some() => return None,
        Some(symbol) => neighbours(symbol).meant(),
        None if kconfig.symbol(name).is_some()
            && (usage.is_mixed || is_of_bare_family(analysis, kconfig, name)) =>
        {
            return None;
        }
        None => Some(under_right_prefix(kconfig, prefix, tested)?),
    };
    // The symbols of a part that lives in another repository start with a word of their own.
    let is_own = |symbol: &str| {
        let first_word = symbol.split_inclusive('_').next().unwrap_or(symbol);
        usage.is_closed && kconfig.symbols().any(|it| it.starts_with(first_word))
    };
    // Text that the file goes on to use may come from a fragment that some script writes.
    let is_text = || {
        let tests = analysis.tested_names().iter().filter(|it| it.name == name).count();
        !tested.is_tested_for_y()
            && analysis.usage(name).is_some_and(|it| it.mentions.len() > tests)
            && !*is_unquoted
    };
    if meant.is_none() && (!symbol.is_some_and(is_own) || is_text())
        || symbol.is_some_and(|it| kconfig.commented_out.contains(it))
        || symbol.is_some_and(|it| has_second_prefix(analysis, kconfig, it))
        || is_set(analysis, name) && !*is_unquoted
    {
        return None;
    }
    let finding = |message| {
        Diagnostic::new(&RULE, tested.span, message).note("no configuration gives it a value")
    };
    let outside = "if it comes from outside, list it under `external-variables` in condlint.toml";
    if let Some(meant) = meant {
        let message = format!("no Kconfig file declares `{name}`; did you mean `{prefix}{meant}`?");
        return Some(finding(message).help(outside));
    }
    let symbol = symbol?;
    let near = neighbours(symbol).nearest();
    let help = match near {
        Some(near) => format!("the nearest symbol is `{prefix}{near}`; {outside}"),
        None => format!("test the right symbol or remove the dead branch; {outside}"),
    };
    // What is left of a feature that is gone, or is yet to come, does no harm.
    let is_slip = near.is_some_and(|near| match (tested.site, usage.is_tidy) {
        (Site::Selector, is_tidy) => is_tidy && neighbours(symbol).is_unread_afar(near),
        (_, true) => true,
        (_, false) => !neighbours(symbol).is_sibling(near) && !analysis.is_written_elsewhere(name),
    });
    let finding = finding(format!("no Kconfig file declares `{name}`")).help(help);
    Some(finding.severity(if is_slip { Severity::Warning } else { Severity::Note }))
}

/// Whether a first word stands before several declared symbols, as the prefix of a part that is
/// configured by itself.
fn has_second_prefix(analysis: &Analysis<'_>, kconfig: &Kconfig, symbol: &str) -> bool {
    let Some((word, rest)) = symbol.split_once('_') else { return false };
    let is_declared = |symbol: &str| kconfig.type_of(symbol).is_some();
    let is_such = |name: &&str| {
        let symbol = kconfig.symbol_of(name).filter(|it| !is_declared(it));
        symbol.and_then(|it| it.split_once('_')).is_some_and(|it| it.0 == word && is_declared(it.1))
    };
    is_declared(rest)
        && analysis.model().is_some_and(|it| it.script_words().filter(is_such).nth(3).is_some())
}

/// Whether makefiles use the symbols with this one's first word only as they are, as those of a bundled
/// system do that has no prefix.
fn is_of_bare_family(analysis: &Analysis<'_>, kconfig: &Kconfig, name: &str) -> bool {
    let first_word = name.split_inclusive('_').next().unwrap_or(name);
    let is_such = |word: &&str| word.starts_with(first_word) && kconfig.symbol(word).is_some();
    let prefixed = format!("{USUAL_PREFIX}{first_word}");
    analysis.model().is_some_and(|model| {
        model.script_words().filter(is_such).nth(1).is_some()
            && !model.script_words().any(|it| it.starts_with(&prefixed))
    })
}

/// The symbol that a name stands for, had it not lost its prefix, doubled it, or misspelt it.
fn under_right_prefix<'k>(
    kconfig: &'k Kconfig,
    prefix: &str,
    tested: TestedName<'_>,
) -> Option<&'k str> {
    let name = tested.name;
    let lead = if prefix.is_empty() { kconfig.family()? } else { prefix };
    let (first_word, rest) = name.split_at(name.find('_')? + 1);
    let family = &lead[prefix.len()..];
    let declared = |symbol: &str| kconfig.symbols().find(|it| *it == symbol);
    let has_rest = kconfig.symbol(&format!("{family}{rest}")).is_some();
    if has_rest && closest(first_word, [lead]).is_some() {
        return declared(&format!("{family}{rest}"));
    }
    if prefix.is_empty() && first_word == USUAL_PREFIX {
        return kconfig.symbol(rest).and_then(|_| declared(rest));
    }
    if !tested.is_tested_for_y() {
        return None;
    }
    // A family's second word, such as `PACKAGE_`, is as easily lost as its first.
    let lost = |symbol: &str| {
        let lost = symbol.strip_prefix(family)?.strip_suffix(name)?;
        let is_word = !family.is_empty() && lost.find('_').is_some_and(|at| at + 1 == lost.len());
        (lost.is_empty() || is_word).then_some(lost.len())
    };
    let found = kconfig.symbols().filter_map(|symbol| Some((lost(symbol)?, symbol))).min();
    found
        .map(|(_, symbol)| symbol)
        .filter(|it| matches!(kconfig.type_of(it), Some(Type::Bool | Type::Tristate)))
}

/// Whether anything but Kconfig gives the variable a value. A computed name counts only if it
/// starts as this one does, since `$(1)_VERSION` is no way to set a symbol.
fn is_set(analysis: &Analysis<'_>, name: &str) -> bool {
    use crate::project::outline::Role;
    let is_set_by_script = analysis.model().is_some_and(|model| {
        model.mentions(name).any(|it| matches!(it.item.role, Role::Set | Role::Passed))
            || model
                .computed_names(name)
                .any(|it| it.item.0.first().is_some_and(|head| !head.is_empty()))
    });
    is_set_by_script || analysis.is_given_anywhere(name)
}
