//! A condition that needs a variable which its procedure neither sets nor declares, or whose name
//! is misspelt.

use rustc_hash::FxHashSet;

use super::File;
use crate::frontend::diagnostic::{Diagnostic, merged};
use crate::frontend::rule::{Rule, Severity};
use crate::frontend::verdict::Verdict;
use crate::languages::tcl::analysis::locals::{Likely, Missing, is_plain};
use crate::text::source::Span;
use crate::text::spelling;

pub(super) static RULE: Rule = Rule {
    name: "tcl/never-set",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/never-set.md"),
};

/// The most names of one file that are compared with all of its others.
const MOST_COMPARED: usize = 64;

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    let mut decided = FxHashSet::default();
    for site in file.parts.expressions.iter().filter(|site| site.scope > 0) {
        let Some((holds, seen)) = file.decided_by_values(site.word) else { continue };
        let Some(span) = seen.absent else { continue };
        let name = span.of(file.text).split('(').next().unwrap_or_default();
        if file.writes_variable(site.scope, name) || file.is_parsed_switch(span) {
            continue;
        }
        decided.insert((site.word.start, name));
        if is_idle_reset(file, span, name) {
            continue;
        }
        // A name that is like no other is what is left of a feature.
        let known = file.parts.writes.iter().map(|&(_, known)| known);
        let is_meant = !is_plain(name)
            || decided.len() > MOST_COMPARED
            || spelling::closest(name, known.filter(|it| *it != name && name.len() > 3)).is_some()
            || file.is_shared(name);
        let message = format!("nothing in this procedure sets `{name}`, so this is always {holds}");
        findings.push(
            Diagnostic::new(&RULE, file.condition_span(site.word), message)
                .severity(if is_meant { RULE.severity } else { Severity::Note })
                .note("a procedure sees only its own variables")
                .help(advice(name)),
        );
    }

    let missing = file.missing_locals();
    let is_new = |(name, ..): &(&str, _, _)| {
        missing.iter().all(|it| it.name != *name) && decided.iter().all(|it| it.1 != *name)
    };
    for (name, span, meant) in
        file.misspelt_names().into_iter().filter(is_new).chain(file.misspelt_keys())
    {
        let finding = Diagnostic::new(&RULE, span, format!("nothing in the project sets `{name}`"));
        findings.push(finding.help(format!("was `{meant}` meant?")));
    }

    let (mut leftovers, mut undeclared) = (Vec::new(), Vec::new());
    for Missing { name, span, likely, procedure, later, may_be_member } in missing {
        // What always fails is the finding of `tcl/failing-condition`, and hides what follows.
        let is_reported = file.condition_around(span.start).is_some_and(|(_, word)| {
            decided.contains(&(word.start, name))
                || later.is_some() && word.text.contains(&format!("[info exists {name}] &&"))
                || matches!(file.exact().verdict(word), Verdict::Error | Verdict::Unreachable)
        });
        if is_reported || file.is_parsed_switch(span) || is_idle_reset(file, span, name) {
            continue;
        }
        // Code that asks for a variable which nothing has is what is left of a feature.
        let is_leftover = !file.is_read(span)
            && match likely {
                Likely::Outside => false,
                Likely::Misspelt(local) => name.trim_end_matches(char::is_numeric) == local,
                Likely::Unknown => true,
            }
            && !file.is_set_elsewhere(name);
        let help = match likely {
            Likely::Outside => format!("add `global {name}` or `variable {name}`"),
            Likely::Misspelt(local) => format!("was `{local}` meant?"),
            Likely::Unknown => advice(name),
        };
        let finding = match later {
            Some(write) => {
                Diagnostic::new(&RULE, span, format!("`{name}` is read before it is set"))
                    .label(write, "this comes too late")
            }
            None => {
                Diagnostic::new(&RULE, span, format!("nothing in this procedure sets `{name}`"))
                    .note("a procedure sees only its own variables")
                    .help(help)
            }
        };
        match is_leftover || may_be_member {
            true => leftovers
                .push((name.trim_end_matches(char::is_numeric), finding.severity(Severity::Note))),
            // One declaration mends them all.
            false if matches!(likely, Likely::Outside) => undeclared.push((procedure, finding)),
            false => findings.push(finding),
        }
    }
    undeclared.sort_by_key(|(_, found)| found.span);
    findings.extend(merged(undeclared, |later| later.message.clone()));
    findings.extend(merged(leftovers, |later| later.message.clone()));
}

fn advice(name: &str) -> String {
    match name.starts_with('.') {
        true => "to ask for a window, write `winfo exists`".into(),
        false => format!("check the spelling, or add `global {name}` or `variable {name}`"),
    }
}

/// Whether an `if` only unsets the variable, and there is none outside that it was to reset.
fn is_idle_reset(file: &File<'_>, place: Span, name: &str) -> bool {
    let Some((command, _)) = file.condition_around(place.start) else { return false };
    let body = command.words.last().map_or("", |it| it.inner()).split_ascii_whitespace();
    body.eq(["unset", name]) && (name.starts_with("error") || !file.is_shared(name))
}
