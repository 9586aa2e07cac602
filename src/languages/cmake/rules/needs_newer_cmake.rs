//! An operator or a behaviour that the declared minimum version does not give.

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::frontend::settings::Version;
use crate::languages::cmake::analysis::{Analysis, Role, Test};
use crate::languages::cmake::builtins::policy::{Policies, Policy, Status};
use crate::languages::cmake::builtins::text::constant_truth;
use crate::languages::cmake::builtins::variables::is_identifier;
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "cmake/needs-newer-cmake",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/needs-newer-cmake.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    // After a look at the running version, a script may well know that it has more.
    let is_version_check = |test: &&Test<'_>| {
        test.words.iter().any(|word| {
            word.content == "POLICY"
                || word.variable().is_some_and(|name| {
                    name.starts_with("CMAKE_")
                        && name.ends_with("VERSION")
                        && !name.contains("COMPILER")
                        && !name.contains("SYSTEM")
                })
        })
    };
    let first_check =
        analysis.tests.iter().find(is_version_check).map_or(usize::MAX, |test| test.id);
    let too_new = |id: usize, policies: &Policies, span: Span, what: &str, since: Version| {
        let minimum = policies.minimum.filter(|minimum| *minimum < since && id < first_check)?;
        Some(
            Diagnostic::new(
                &RULE,
                span,
                format!("{what} needs CMake {since}, but the declared minimum is {minimum}"),
            )
            .help(format!("require CMake {since} in `cmake_minimum_required`")),
        )
    };
    for test in &analysis.tests {
        let policies = &test.facts.policies;
        for node in test.shape.nodes.iter().filter(|_| test.shape.fault.is_none()) {
            let (operator, span) = (node.operator, test.words[node.at].span);
            let ignored = operator.policy.and_then(|policy| {
                switched_off(
                    policies,
                    policy,
                    span,
                    &format!("`{}` is not an operator", operator.word),
                )
            });
            findings.extend(
                ignored
                    .map(|finding| {
                        finding
                            .severity(Severity::Error)
                            .note("CMake stops here with \"Unknown arguments specified\"")
                    })
                    .or_else(|| {
                        (operator.since > Version(3, 0)).then(|| {
                            too_new(
                                test.id,
                                policies,
                                span,
                                &format!("`{}`", operator.word),
                                operator.since,
                            )
                        })?
                    }),
            );
        }
        for word in &test.words {
            match (word.role, word.literal) {
                (Role::Name, Some(name)) if name.starts_with("CACHE{") => findings.extend(too_new(
                    test.id,
                    policies,
                    word.span,
                    "`DEFINED CACHE{}`",
                    Version(3, 14),
                )),
                (Role::Truth, Some(text))
                    if text != "1"
                        && constant_truth(text) == Some(true)
                        && (is_identifier(text) || test.words.len() == 1) =>
                {
                    findings.extend(switched_off(
                        policies,
                        Policy::Constants,
                        word.span,
                        &format!("`{text}` is taken for an unset variable, and is false"),
                    ));
                }
                _ => {}
            }
        }
    }
    for (each, words) in analysis.loops() {
        let zip = words.iter().find(|word| word.literal == Some("ZIP_LISTS"));
        findings.extend(zip.and_then(|word| {
            too_new(
                each.block.first.header,
                &each.policies,
                word.span,
                "`ZIP_LISTS`",
                Version(3, 17),
            )
        }));
    }
    for (id, policies) in &analysis.facts.recent_commands {
        let command = &analysis.file.commands[*id];
        findings.extend(match command.builtin {
            "block" => too_new(*id, policies, command.name, "`block()`", Version(3, 25)),
            _ => switched_off(
                policies,
                Policy::ReturnArguments,
                command.span(),
                "this `return` neither propagates nor returns",
            ),
        });
    }
}

fn switched_off(
    policies: &Policies,
    policy: Policy,
    span: Span,
    consequence: &str,
) -> Option<Diagnostic> {
    matches!(policies.status(policy), Status::Old | Status::Unset).then(|| {
        Diagnostic::new(
            &RULE,
            span,
            format!("{consequence}, because policy {} is not NEW here", policy.id()),
        )
        .help(format!("require CMake {} or later in `cmake_minimum_required`", policy.introduced()))
    })
}
