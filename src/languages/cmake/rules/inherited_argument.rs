//! `ARGV2` in a function that may have got fewer arguments than the function that called it.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::Analysis;
use crate::languages::cmake::syntax::CommandId;

pub(super) static RULE: Rule = Rule {
    name: "cmake/inherited-argument",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/inherited-argument.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let file = analysis.file;
    let (mut calls, mut reported) = (None, FxHashSet::default());
    for tested in analysis.tested() {
        let Some(Ok(index)) = tested.name.strip_prefix("ARGV").map(str::parse::<usize>) else {
            continue;
        };
        let Some(function) = analysis.order().definition(tested.command) else { continue };
        let body = analysis.order().body(function);
        let counts =
            ["ARGC", "ARGN"].map(|name| analysis.accesses().is_read_in(name, body.clone()));
        let Some(&name) = file.arguments(&file.commands[function]).first() else { continue };
        if counts.contains(&true) || !reported.insert((function, index)) {
            continue;
        }
        let calls = calls.get_or_insert_with(|| calls_in_functions(analysis));
        let passed = |id: CommandId| file.arguments(&file.commands[id]).len();
        let Some(&(call, _)) = (calls.get(&file.content(name).to_ascii_lowercase()))
            .into_iter()
            .flatten()
            .find(|&&(call, caller)| passed(call) <= index && index + 1 < passed(caller))
        else {
            continue;
        };
        let message = format!("`{}` can be an argument of the calling function", tested.name);
        findings.push(
            Diagnostic::new(&RULE, tested.span, message)
                .label(file.commands[call].span(), "this call passes fewer than its function got")
                .note("a call sets only as many `ARGVn` as it has, and the others are inherited")
                .help(format!("test `ARGC GREATER {index}` first")),
        );
    }
}

/// The calls whose number of arguments is certain, by name, each with the function around it.
fn calls_in_functions(analysis: &Analysis<'_>) -> FxHashMap<String, Vec<(CommandId, CommandId)>> {
    let (file, mut calls) = (analysis.file, FxHashMap::<_, Vec<_>>::default());
    for (id, call) in file.commands.iter().enumerate().filter(|(_, call)| call.builtin.is_empty()) {
        let caller = analysis.order().definition(id);
        let forwards = file.arguments(call).iter().any(|&each| file.raw(each).starts_with("${ARG"));
        if let Some(caller) = caller.filter(|&id| file.commands[id].builtin == "function")
            && !forwards
        {
            calls.entry(file.lower_name(call).into_owned()).or_default().push((id, caller));
        }
    }
    calls
}
