//! `X_FOUND` or `X-NOTFOUND` after a search that sets only `X`.

use crate::cmake::analysis::{Analysis, Role};
use crate::cmake::variables::is_identifier;
use crate::diagnostic::{Diagnostic, Edit, Fix};
use crate::rule::{Rule, Severity};

pub(super) static RULE: Rule = Rule {
    name: "cmake/missing-found-variable",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../rules/cmake/missing-found-variable.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for (_, word) in analysis.operands().filter(|(_, word)| word.role == Role::Truth) {
        let Some(name) = word.bare() else { continue };
        let finding = if let Some(variable) =
            name.strip_suffix("-NOTFOUND").filter(|variable| is_identifier(variable))
        {
            Diagnostic::new(
                &RULE,
                word.span,
                format!("`{name}` is a value that `{variable}` can have, not a variable"),
            )
            .note("as a condition it is always false")
            .help(format!("write `NOT {variable}`"))
            .fix(Fix::repair([Edit::replace(word.span, format!("(NOT {variable})"))]))
        } else if let Some(variable) = searched_variable(analysis, name)
            .filter(|_| word.value().is_some_and(|value| value.is_from_outside()))
        {
            Diagnostic::new(&RULE, word.span, format!("nothing sets `{name}`"))
                .note(format!(
                    "`find_program`, `find_library`, `find_path` and `find_file` set only \
                     `{variable}`, which is false when the search fails"
                ))
                .help(format!("write `{variable}`"))
                .fix(Fix::repair([Edit::replace(word.span, variable)]))
        } else {
            continue;
        };
        findings.push(finding);
    }
}

fn searched_variable<'t>(analysis: &Analysis<'_>, name: &'t str) -> Option<&'t str> {
    let surroundings = analysis.surroundings;
    name.strip_suffix("_FOUND").filter(|variable| {
        surroundings.names().any(|names| names.found.contains(*variable))
            && surroundings.nothing_sets(name)
    })
}
