//! A value after `DEFINED` or `IN_LIST`, which take the name of a variable.

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::{Analysis, Role, Test, Word, suggests_a_name};
use crate::languages::cmake::builtins::variables::is_call_argument;
use crate::languages::cmake::eval::Origin;
use crate::languages::cmake::syntax::CommandId;

pub(super) static RULE: Rule = Rule {
    name: "cmake/expanded-name",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/expanded-name.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for (test, word) in analysis.operands() {
        let operator = match word.role {
            Role::Name => "DEFINED",
            Role::ListName => "IN_LIST",
            _ => continue,
        };
        let name = match (word.reference, word.environment_reference()) {
            (Some(name), _)
                if analysis.expands_to_value(word)
                    || is_list_of_arguments(word)
                    || sets_default(analysis, test, name)
                    || is_declared_later(analysis, word, name) =>
            {
                Some(name.to_owned())
            }
            (_, Some(name)) if word.role == Role::Name && !suggests_a_name(name) => {
                Some(format!("ENV{{{name}}}"))
            }
            (_, Some(_)) if word.role == Role::ListName => None,
            (None, None)
                if word.role == Role::ListName
                    && word.is_quoted
                    && word.content.contains([';', ',', ' ']) =>
            {
                None
            }
            _ => continue,
        };
        // A macro's arguments are no variables, so there the list must be copied first.
        let name =
            name.filter(|name| test.facts.macro_parameters.is_none() || !is_call_argument(name));
        findings.push(
            Diagnostic::new(
                &RULE,
                word.span,
                format!("`{operator}` takes the name of a variable, and gets a value here"),
            )
            .note("it asks about a variable named like that value, which does not exist")
            .help(
                name.as_ref().map_or("put the list in a variable, and name that".into(), |name| {
                    format!("write `{operator} {name}`")
                }),
            )
            .fix(name.map(|name| Fix::repair([Edit::replace(word.span, name)]))),
        );
    }
}

fn is_list_of_arguments(word: &Word<'_>) -> bool {
    word.role == Role::ListName && word.value().is_some_and(|value| value.origin == Origin::List)
}

/// Whether the branch starts by setting the very variable, as in `if(NOT DEFINED ${X}) set(X 1)`.
fn sets_default(analysis: &Analysis<'_>, test: &Test<'_>, name: &str) -> bool {
    let file = analysis.file;
    let next = file.commands.get(test.id + 1).filter(|next| {
        matches!(next.builtin, "set" | "option")
            && test.words.len() == 3
            && test.words[0].content == "NOT"
    });
    next.and_then(|next| file.arguments(next).first())
        .is_some_and(|&target| file.literal(target) == Some(name))
        && !suggests_a_name(name)
}

/// Whether the file goes on to declare the variable as a switch, which holds no name.
fn is_declared_later(analysis: &Analysis<'_>, word: &Word<'_>, name: &str) -> bool {
    let writes = analysis.accesses().writes(name).unwrap_or_default();
    let is_switch = |&(id, _): &(CommandId, _)| {
        let command = &analysis.file.commands[id];
        command.builtin == "option" || analysis.text(command.parentheses).contains("CACHE BOOL")
    };
    word.role == Role::Name && !writes.is_empty() && writes.iter().all(is_switch)
}
