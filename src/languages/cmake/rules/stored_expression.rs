//! A condition or a switch that `set()` stored as words, tested as if it had been evaluated.

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::{Analysis, Role};
use crate::languages::cmake::eval::Origin;
use crate::languages::cmake::syntax::Command;
use rustc_hash::FxHashSet;

pub(super) static RULE: Rule = Rule {
    name: "cmake/stored-expression",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/stored-expression.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    findings.extend(analysis.file.commands.iter().filter_map(|it| misstored_switch(analysis, it)));
    let mut expanded = None;
    for (_, word) in analysis.operands().filter(|(_, word)| word.role == Role::Truth) {
        let (Some(name), Some(value)) = (word.variable(), word.value()) else { continue };
        // A licence is written as in "MIT OR Zlib".
        if ["LICEN", "SPDX"].iter().any(|part| name.to_ascii_uppercase().contains(part)) {
            continue;
        }
        let is_one_string = value.origin == Origin::QuotedExpression;
        let (message, help) = match word.bare() {
            // Beside an `if(${X})`, a plain `if(X)` only asks whether there is a condition.
            Some(_) if expanded.get_or_insert_with(|| expanded_names(analysis)).contains(name) => {
                continue;
            }
            Some(_) if value.origin == Origin::Expression || is_one_string => (
                format!("`{name}` holds the words of a condition, not its result, and so is true"),
                "evaluate the condition with `if()`, and set the variable to ON or OFF in its \
                 branches",
            ),
            None if is_one_string || (word.is_quoted && value.origin == Origin::Expression) => (
                format!("`{name}` expands to one word here, which is not evaluated and is false"),
                "store the words as a list, and expand it without quotes",
            ),
            _ => continue,
        };
        let finding = Diagnostic::new(&RULE, word.span, message).help(help);
        findings.push(
            value
                .place
                .into_iter()
                .fold(finding, |finding, place| finding.label(place, "`set` evaluates nothing")),
        );
    }
}

fn expanded_names<'a>(analysis: &Analysis<'a>) -> FxHashSet<&'a str> {
    analysis.tests.iter().flat_map(|test| &test.words).filter_map(|word| word.reference).collect()
}

/// `set(X OFF FORCE)` or `option(X ON)`, which give a tested switch the opposite of what they say.
fn misstored_switch(analysis: &Analysis<'_>, command: &Command) -> Option<Diagnostic> {
    let file = analysis.file;
    let [name, values @ ..] = file.arguments(command) else { return None };
    let mut words = values.iter().map(|&it| file.raw(it));
    let (state, cause, help) = match (command.builtin, values.len()) {
        ("option", 1 | 2) => {
            let (first, second) = (words.next()?, words.next());
            let is_help = second.is_none_or(|it| it.starts_with('"') && it.contains(' '));
            (matches!(first, "ON" | "TRUE") && is_help).then_some(())?;
            ("off", format!("`{first}` is taken for its help"), "put the help before the default")
        }
        ("set", 1) => {
            let value = words
                .next()
                .filter(|it| matches!(*it, "0FF" | "FLASE" | "FASLE" | "FALES" | "FALS"))?;
            ("on", format!("`{value}` is no false constant"), "write `OFF`")
        }
        ("set", 2 | 3) => {
            let is_off = |word: &str| matches!(word, "OFF" | "FALSE" | "0");
            let (first, second) = (words.next()?, words.next()?);
            let is_stray = matches!(second, "BOOL" | "FORCE" | "INTERNAL" | "PARENT");
            (is_off(first) && is_stray || first == "=" && is_off(second) && values.len() == 2)
                .then_some(())?;
            (
                "on",
                "its words make a list, which is true".into(),
                "give it one value, and `CACHE BOOL \"help\"` for a cache entry",
            )
        }
        _ => return None,
    };
    let name = file.literal(*name)?;
    (!analysis.nothing_reads(name)).then(|| {
        Diagnostic::new(
            &RULE,
            file.arguments_span(command),
            format!("this turns `{name}` {state}: {cause}"),
        )
        .help(help)
    })
}
