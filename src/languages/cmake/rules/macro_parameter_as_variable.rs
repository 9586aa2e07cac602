//! A macro's parameter used as if it were a variable.

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::{Analysis, Role, Test, Word};
use crate::languages::cmake::builtins::text::constant_truth;
use crate::languages::cmake::builtins::variables::is_call_argument;
use crate::languages::cmake::syntax::CommandId;

pub(super) static RULE: Rule = Rule {
    name: "cmake/macro-parameter-as-variable",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/macro-parameter-as-variable.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let passed_on = OnceCell::new();
    let finding = |id, word: &Word<'_>, parameters, mend| {
        let finding = finding(word, parameters, mend)
            .filter(|_| !means_the_callers(analysis, id, word.content))?;
        // It works, by luck, for a caller that passes its own variable of that name.
        let is_lucky = passed_on.get_or_init(|| names_passed_on(analysis)).contains(word.content);
        Some(if is_lucky { finding.severity(Severity::Note) } else { finding })
    };
    for (test, word) in
        analysis.operands().filter(|(_, word)| word.bare().is_some() && word.variable().is_some())
    {
        let mend = match word.role {
            Role::Truth if gets_only_switches(analysis, test.id, word.content) => {
                Some(format!("${{{}}}", word.content))
            }
            Role::Compared(..) => Some(format!("\"${{{}}}\"", word.content)),
            _ => None,
        };
        findings.extend(finding(test.id, word, test.facts.macro_parameters.as_deref(), mend));
    }
    findings
        .extend(analysis.operands().filter_map(|(test, word)| overwritten(analysis, test, word)));
    for (each, words) in analysis.loops() {
        let lists = words
            .iter()
            .skip_while(|word| !matches!(word.content, "LISTS" | "ZIP_LISTS"))
            .take_while(|word| word.content != "ITEMS");
        findings.extend(lists.filter_map(|word| {
            finding(each.block.first.header, word, each.macro_parameters.as_deref(), None)
        }));
    }
}

/// `${parameter}` after `set(parameter ...)`, where the macro never reads the variable so made.
fn overwritten(analysis: &Analysis<'_>, test: &Test<'_>, word: &Word<'_>) -> Option<Diagnostic> {
    let parameters = test.facts.macro_parameters.as_deref()?;
    let name = word.reference.filter(|name| parameters.contains(name))?;
    let write = analysis
        .writes_before(name, test.id)
        .find(|&id| analysis.order().can_follow(id, test.id))
        .filter(|_| analysis.surroundings.searches.grant_one())?;
    let command = &analysis.file.commands[write];
    let is_copy = command.builtin == "set" && analysis.copied_variable(command) == Some(name);
    let is_read_bare = analysis
        .operands()
        .any(|(_, it)| it.bare() == Some(name) && it.span.start > command.name.start);
    (!is_copy && !is_read_bare && command.builtin != "foreach").then(|| {
        Diagnostic::new(
            &RULE,
            word.span,
            format!("in a macro, `${{{name}}}` stays what the caller gave"),
        )
        .label(command.span(), "this sets a variable, and not the parameter")
        .help("set a variable of another name, or make this a function")
    })
}

/// Whether a bare `ARGC` or `ARGN` is meant to read the arguments of the calling function.
fn means_the_callers(analysis: &Analysis<'_>, id: CommandId, name: &str) -> bool {
    let Some(definition) = analysis.definition_around(id).filter(|_| is_call_argument(name)) else {
        return false;
    };
    let (file, calls) = (analysis.file, analysis.calls_of(definition));
    let parameters = file.arguments(analysis.opener(definition)).len().saturating_sub(1);
    let has_none_of_its_own = |&call: &CommandId| {
        file.arguments(&file.commands[call]).len() <= parameters
            && analysis.definition_around(call).is_some()
    };
    // An author who tests the macro's own count as `${ARGC}` knows the difference.
    (name == "ARGC" && analysis.mentions(analysis.body(definition), "${ARGC}"))
        || (!calls.is_empty() && calls.iter().all(has_none_of_its_own))
}

/// Whether the file's calls give a parameter only what `if(${parameter})` reads rightly: a
/// constant, or the name of a variable.
fn gets_only_switches(analysis: &Analysis<'_>, id: CommandId, name: &str) -> bool {
    let file = analysis.file;
    let Some((position, calls)) = analysis.parameter(id, name) else { return false };
    let is_switch = |&call: &CommandId| {
        analysis.argument(&file.commands[call], position).is_some_and(|text| {
            (!text.is_empty() && constant_truth(text).is_some()) || analysis.surroundings.sets(text)
        })
    };
    !calls.is_empty() && calls.iter().all(is_switch)
}

/// The variables whose values the file passes to functions and macros.
fn names_passed_on<'a>(analysis: &Analysis<'a>) -> FxHashSet<&'a str> {
    let file = analysis.file;
    let calls = file.commands.iter().filter(|command| command.builtin.is_empty());
    calls
        .flat_map(|call| file.arguments(call))
        .filter_map(|&argument| file.sole_reference(argument))
        .filter(|name| !is_call_argument(name))
        .collect()
}

fn finding(
    word: &Word<'_>,
    parameters: Option<&[&str]>,
    mend: Option<String>,
) -> Option<Diagnostic> {
    let name = word.bare().filter(|name| {
        parameters.is_some_and(|parameters| parameters.contains(name) || is_call_argument(name))
    })?;
    word.value().filter(|value| value.is_from_outside())?;
    Some(
        Diagnostic::new(&RULE, word.span, format!("in a macro, `{name}` is not a variable"))
            .note(format!(
                "a macro replaces only the text `${{{name}}}`; the bare name reads whatever \
                 variable the caller has"
            ))
            .help(mend.as_ref().map_or(
                format!("copy `${{{name}}}` to a variable first, or make this a function"),
                |mend| format!("write `{mend}`"),
            ))
            .fix(mend.map(|mend| Fix::repair([Edit::replace(word.span, mend)]))),
    )
}
