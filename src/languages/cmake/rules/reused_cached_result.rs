//! A search or a check that runs again with other arguments, and finds its first result cached.

use std::ops::Range;

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::Analysis;
use crate::languages::cmake::builtins::variables::is_identifier;
use crate::languages::cmake::outline::reads::references;
use crate::languages::cmake::outline::writes::{Write, each_write};
use crate::languages::cmake::syntax::{Argument, CommandId};

pub(super) static RULE: Rule = Rule {
    name: "cmake/reused-cached-result",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/reused-cached-result.md"),
};

/// How many commands after a search show what becomes of its result.
const NEARBY: usize = 64;

const OF_CHECKS: &str = "a check is skipped when its variable is already defined";

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let file = analysis.file;
    let may_cache = |builtin: &str| builtin.is_empty() || builtin.starts_with("find_");
    for (id, command) in file.commands.iter().enumerate().filter(|(_, it)| may_cache(it.builtin)) {
        each_write(file, command, |result, write| {
            if matches!(write, Write::Search | Write::Check) {
                let repeated = finding(analysis, id, result, write);
                findings.extend(repeated.or_else(|| second_check(analysis, id, result, write)));
            }
        });
    }
}

fn finding(
    analysis: &Analysis<'_>,
    id: CommandId,
    result: Argument,
    write: Write,
) -> Option<Diagnostic> {
    let (file, order) = (analysis.file, analysis.order());
    let name = file.literal(result)?;
    let arguments = file.arguments(&file.commands[id]);
    let has = |keyword| arguments.iter().any(|&argument| file.raw(argument) == keyword);
    // What is looked for comes first. A search in other places for the same thing is no fault.
    let subject = arguments.iter().take_while(|&&argument| {
        !matches!(file.raw(argument), "HINTS" | "PATHS" | "PATH_SUFFIXES" | "DOC")
    });
    // A compiler takes or refuses a flag like `-ffile-prefix-map=` whatever the paths in it are.
    let (header, varying) = subject
        .filter(|&&argument| !file.raw(argument).contains("-prefix-map="))
        .take(if write == Write::Search && !has("NAMES") { 2 } else { usize::MAX })
        .flat_map(|&argument| references(file, argument))
        .find_map(|(varying, _)| Some((binder(analysis, varying, id)?, varying)))?;
    let body = order.body(header);
    let is_reset = analysis.accesses().writes(name)?.iter().any(|&(_, other)| match other {
        Write::Search | Write::Check => false,
        other => write == Write::Search || other.reaches_the_cache() || other == Write::Pass,
    });
    let is_loop = file.commands[header].builtin == "foreach";
    // A loop may try names until one is found, and then the cache does just what is wanted.
    let tries_until_found = write == Write::Search
        && is_loop
        && (analysis.accesses().is_read_in(name, body.start..id + 1)
            || order.is_left_early(header)
            || skips_misses(analysis, name, id + 1..body.end));
    let is_used = analysis.accesses().is_read_in(name, id + 1..body.end);
    let is_own = || write == Write::Check && is_own_command(analysis, id);
    if is_reset || has("NO_CACHE") || tries_until_found || !is_used || is_own() {
        return None;
    }
    let turn = if is_loop { "pass" } else { "call" };
    let message = format!("`{name}` is cached, so each later {turn} gets the result of the first");
    let note = match write {
        Write::Search => "a search is skipped when its variable already holds a path",
        _ => OF_CHECKS,
    };
    let finding = Diagnostic::new(&RULE, result.span, message)
        .label(file.commands[header].span(), format!("`{varying}` changes with each {turn}"))
        .note(note)
        .help(format!("give each `{varying}` its own variable, or `unset({name} CACHE)` first"));
    Some(finding)
}

/// A check for something else, under the variable of one that has always run before it.
fn second_check(
    analysis: &Analysis<'_>,
    id: CommandId,
    result: Argument,
    write: Write,
) -> Option<Diagnostic> {
    let file = analysis.file;
    let name = file.literal(result).filter(|_| write == Write::Check)?;
    let writes = analysis.accesses().writes(name)?;
    let &(first, _) = writes.iter().find(|&&(first, write)| {
        write == Write::Check
            && analysis.always_precedes(first, id)
            && analysis.order().can_follow(first, id)
    })?;
    let words =
        |id: CommandId| file.arguments(&file.commands[id]).iter().map(|&it| file.content(it));
    let may_clear = |&(between, write): &(CommandId, Write)| {
        (first..id).contains(&between) && write != Write::Check && !matches!(write, Write::Set(_))
    };
    // Other flags or libraries make the same check a new one.
    let has_other_settings = || {
        analysis.mentions(&file.commands[first..id][..NEARBY.min(id - first)], "CMAKE_REQUIRED_")
    };
    let is_other = !words(first).eq(words(id))
        && file.lower_name(&file.commands[id]) != "check_type_size"
        || words(first).next() != words(id).next()
        || has_other_settings();
    (is_other && !writes.iter().any(may_clear) && !is_own_command(analysis, id)).then(|| {
        Diagnostic::new(&RULE, result.span, format!("`{name}` is cached, so this check never runs"))
            .label(file.commands[first].span(), "this defines it, even when it fails")
            .note(OF_CHECKS)
            .help(format!("give this check its own variable, or `unset({name} CACHE)` first"))
    })
}

/// A command of the project's own may have the name of a check, and no cache.
fn is_own_command(analysis: &Analysis<'_>, id: CommandId) -> bool {
    let name = analysis.file.lower_name(&analysis.file.commands[id]);
    let mut definitions = analysis.blocks.iter().map(|block| analysis.opener(block));
    definitions.any(|it| {
        matches!(it.builtin, "function" | "macro") && analysis.argument(it, 0) == Some(&name)
    })
}

/// Whether the rest of a loop skips a miss or copies a hit, and gathers no results.
fn skips_misses(analysis: &Analysis<'_>, name: &str, rest: Range<CommandId>) -> bool {
    let (commands, accesses) = (&analysis.file.commands, analysis.accesses());
    let reads = |name, id: CommandId| accesses.is_read_in(name, id..id + 1);
    let only_picks = |id: CommandId| match commands[id].builtin {
        "set" => analysis
            .argument(&commands[id], 0)
            .is_some_and(|target| is_identifier(target) && !reads(target, id)),
        builtin => matches!(builtin, "if" | "elseif" | "message") || builtin.starts_with("find_"),
    };
    let rest = rest.take(NEARBY);
    rest.clone().any(|id| {
        commands[id].builtin == "continue" || commands[id].builtin == "set" && reads(name, id)
    }) && rest.filter(|&id| reads(name, id)).all(only_picks)
}

/// The loop or definition around a command that gives the variable a new value each time.
fn binder(analysis: &Analysis<'_>, name: &str, id: CommandId) -> Option<CommandId> {
    let writes = analysis.accesses().writes(name)?.iter().rev();
    let mut headers = writes.filter(|(_, write)| *write == Write::Bind).map(|&(header, _)| header);
    headers.find(|&header| analysis.order().body(header).contains(&id))
}
