//! `X_FOUND` or `X-NOTFOUND` after a search that sets only `X`.

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::{Analysis, Role, Test, Word};
use crate::languages::cmake::builtins::variables::is_identifier;
use crate::languages::cmake::eval::Origin;

pub(super) static RULE: Rule = Rule {
    name: "cmake/missing-found-variable",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/missing-found-variable.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    findings.extend(analysis.operands().filter_map(|(test, word)| wrong_failure_value(test, word)));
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

/// A search that fails gives `X-NOTFOUND`, which is neither empty nor `NOTFOUND`.
fn wrong_failure_value(test: &Test<'_>, word: &Word<'_>) -> Option<Diagnostic> {
    let (name, (operator, other)) = (word.variable()?, test.comparison(word)?);
    let text = other.literal.filter(|text| matches!(*text, "" | "NOTFOUND"))?;
    let is_fresh =
        word.seen.is_some_and(|seen| seen.value.origin == Origin::Found && !seen.is_guarded);
    let is_only_test = test.neighbours(word).all(|other| other.variable() != Some(name));
    (operator.word == "STREQUAL" && is_fresh && is_only_test).then(|| {
        Diagnostic::new(
            &RULE,
            other.span,
            format!("a search that fails does not set `{name}` to \"{text}\""),
        )
        .note("it gives the variable's name followed by `-NOTFOUND`, which is false as a condition")
        .help(format!("test `{name}` or `NOT {name}`"))
    })
}

fn searched_variable<'t>(analysis: &Analysis<'_>, name: &'t str) -> Option<&'t str> {
    let surroundings = analysis.surroundings;
    name.strip_suffix("_FOUND")
        .filter(|variable| surroundings.searches_for(variable) && surroundings.nothing_sets(name))
}
