//! A version compared as a number or as text.

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::{Analysis, Word};
use crate::languages::cmake::builtins::variables::holds_version;
use crate::languages::cmake::syntax::shape::Class;

pub(super) static RULE: Rule = Rule {
    name: "cmake/version-as-number",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/version-as-number.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for test in &analysis.tests {
        for node in &test.shape.nodes {
            let relation = match node.operator.class {
                Class::Numeric => node.operator.word,
                Class::Text if node.operator.word != "STREQUAL" => {
                    &node.operator.word["STR".len()..]
                }
                _ => continue,
            };
            let [Some(left), Some(right)] = [node.left, node.right].map(|term| test.word(term?))
            else {
                continue;
            };
            let class = node.operator.class;
            if !compares_versions(class, left, right) && !compares_versions(class, right, left) {
                continue;
            }
            // Every CMake that still runs is past such a bound, however it is compared.
            let is_cmakes = left.variable() == Some("CMAKE_VERSION")
                || left.content.starts_with("${CMAKE_MAJOR_VERSION}");
            if is_cmakes && right.content.starts_with("2.") {
                continue;
            }
            let operator = &test.words[node.at];
            let consequence = if node.operator.class == Class::Numeric {
                "as a number, 3.10 is less than 3.9, and all after a second dot is dropped"
            } else {
                "as text, 10.0 comes before 9.0"
            };
            // As a number 3.25.1 equals 3.25, which is just what a test for a series wants.
            let is_whole_version =
                |word: &Word<'_>| word.literal.is_some_and(|text| text.matches('.').count() > 1);
            let keeps_the_series = class == Class::Text
                || is_whole_version(left)
                || is_whole_version(right)
                || match relation {
                    "LESS" | "GREATER_EQUAL" => left.variable().is_some(),
                    "GREATER" | "LESS_EQUAL" => left.variable().is_none(),
                    _ => false,
                };
            // `EQUAL 6.2` asks for a series, and gets it.
            let is_series = relation == "EQUAL"
                && [left, right].iter().any(|word| {
                    word.literal.is_some_and(|text| {
                        !text.ends_with('0') && !is_whole_version(word) || text == "0.0.0"
                    })
                });
            // No version is on another side of 18.0.0 than its major number is of 18.
            let is_major = class == Class::Numeric
                && matches!(relation, "LESS" | "GREATER_EQUAL")
                && right
                    .literal
                    .and_then(|it| it.strip_suffix(".0.0"))
                    .is_some_and(|it| !it.contains('.'));
            if is_series || is_major {
                continue;
            }
            findings.push(
                Diagnostic::new(
                    &RULE,
                    operator.span,
                    format!("`{}` does not compare versions", operator.content),
                )
                .note(consequence)
                .help(if keeps_the_series {
                    format!("write `VERSION_{relation}`")
                } else {
                    "use the `VERSION_` operators, to which 3.25.1 is greater than 3.25".into()
                })
                .fix(keeps_the_series.then(|| {
                    Fix::repair([Edit::replace(operator.span, format!("VERSION_{relation}"))])
                })),
            );
        }
    }
}

fn compares_versions(class: Class, word: &Word<'_>, other: &Word<'_>) -> bool {
    let dots = |text: &str| {
        text.split('.').all(|part| part.parse::<u32>().is_ok()).then(|| text.matches('.').count())
    };
    let known_dots = |word: &Word<'_>| {
        word.literal
            .and_then(dots)
            .or_else(|| word.value()?.texts.iter().filter_map(|known| dots(&known.text)).max())
            .unwrap_or(0)
    };
    let is_named_version = is_joined_version(word)
        || word.variable().is_some_and(|name| {
            // The editions of these standards are numbered as decimals.
            let is_edition = ["OpenMP_", "OpenACC_"].iter().any(|it| name.starts_with(it));
            holds_version(name) || name.to_ascii_uppercase().ends_with("VERSION") && !is_edition
        });
    // A bound such as 4.0 or 4.1 sorts the same either way.
    // One such as 35.99 is written for a number.
    let is_whole =
        other.literal.is_some_and(|text| [".0", ".1", ".99"].iter().any(|end| text.ends_with(end)));
    let is_misordered = match class {
        Class::Numeric => known_dots(other) == 1 && !is_whole,
        // A low major version stays a single digit for long.
        _ if word.variable().is_some_and(|name| name.contains("MAJOR"))
            && other.literal.is_some_and(|text| text.len() == 1 && text < "7") =>
        {
            false
        }
        // Numbers such as 1929 keep their length, and so sort as text too.
        _ => other
            .literal
            .is_some_and(|text| dots(text).is_some_and(|dots| dots > 0 || text.len() < 3)),
    };
    let is_request = other.variable().is_some_and(|name| name.ends_with("_FIND_VERSION"));
    known_dots(word) >= 2 || (is_named_version && (is_misordered || is_request))
}

/// `${X_MAJOR}.${X_MINOR}`.
fn is_joined_version(word: &Word<'_>) -> bool {
    word.content.split_once("}.${").is_some_and(|(major, minor)| {
        major.to_ascii_uppercase().contains("MAJOR") && minor.to_ascii_uppercase().contains("MINOR")
    })
}
