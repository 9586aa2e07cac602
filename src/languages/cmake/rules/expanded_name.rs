//! A value after `DEFINED` or `IN_LIST`, which take the name of a variable.

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::{Analysis, Role, Test, Word, suggests_a_name};
use crate::languages::cmake::builtins::variables::is_call_argument;
use crate::languages::cmake::eval::Origin;
use crate::languages::cmake::outline::writes::Write;
use crate::languages::cmake::syntax::{Argument, Command, CommandId, Quoting};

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
            // One word is no list, so here it is the name of one.
            (Some("CMAKE_BUILD_TYPE"), _) if word.role == Role::ListName => continue,
            (Some(name), _)
                if analysis.expands_to_value(word)
                    || is_list_of_arguments(word)
                    || sets_default(analysis, test, name)
                    || holds_data(analysis, test, word, name) =>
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

/// Whether the file treats the variable as data, and nowhere as the name of another.
fn holds_data(analysis: &Analysis<'_>, test: &Test<'_>, word: &Word<'_>, name: &str) -> bool {
    let (file, accesses) = (analysis.file, analysis.accesses());
    let writes = accesses.writes(name).unwrap_or_default();
    let commands = || writes.iter().map(|&(id, _)| &file.commands[id]);
    let is_switch = |it: &Command| {
        it.builtin == "option" || analysis.text(it.parentheses).contains("CACHE BOOL")
    };
    if !writes.is_empty() && commands().all(is_switch) {
        return true;
    }
    let reference = format!("${{{name}}}");
    let names_another = |&id: &CommandId| {
        let command = &file.commands[id];
        let is_it = |it: Argument| file.content(it) == reference;
        let is_looked_up = matches!(command.builtin, "if" | "elseif")
            && file
                .arguments(command)
                .last()
                .is_some_and(|&it| is_it(it) && it.quoting == Quoting::Unquoted);
        let is_list = command.builtin == "list"
            && file.arguments(command).get(1).is_some_and(|&it| is_it(it));
        id != test.id
            && (is_looked_up
                || is_list
                || analysis.targets(command).any(is_it)
                || analysis.text(command.parentheses).contains(&format!("{{{reference}}}")))
    };
    let is_used_as_data = match word.role {
        Role::ListName => {
            commands().any(|it| {
                it.builtin != "set"
                    || file.arguments(it).len() != 2
                    || analysis.argument(it, 1) == Some("")
            }) || analysis.computes(name)
        }
        _ => {
            let is_handed_on = |id: &CommandId| {
                analysis.order().block(test.id).contains(id)
                    && file.commands[*id].builtin != "message"
            };
            test.neighbours(word).any(|it| it.bare() == Some(name))
                || writes.iter().any(|(id, _)| is_handed_on(id))
                || accesses.reads(name).iter().any(|id| {
                    *id != test.id && is_handed_on(id) && !file.commands[*id].builtin.is_empty()
                })
        }
    };
    is_used_as_data
        && !suggests_a_name(name)
        && !is_call_argument(name)
        && writes.iter().all(|(_, write)| *write != Write::Bind)
        && !accesses.reads(name).iter().take(256).any(names_another)
}
