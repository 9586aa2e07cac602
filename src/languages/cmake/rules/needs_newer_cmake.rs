//! An operator or a behaviour that the declared minimum version does not give.

use super::causes::{declared_version, first_for_all, standing_for};
use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::frontend::settings::Version;
use crate::languages::cmake::analysis::{Analysis, Role, Test, Word};
use crate::languages::cmake::builtins::policy::{Policies, Policy, Status};
use crate::languages::cmake::builtins::text::constant_truth;
use crate::languages::cmake::builtins::variables::{defined_since, is_identifier};
use crate::languages::cmake::outline::hearsay::Hearsay;
use crate::languages::cmake::syntax::CommandId;
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "cmake/needs-newer-cmake",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/needs-newer-cmake.md"),
};

/// A use of something that the declared version does not give.
struct Use {
    id: CommandId,
    since: Version,
    /// Whether it fails under every CMake, because its policy is off.
    is_switched_off: bool,
    finding: Diagnostic,
}

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let mut uses = uses(analysis);
    uses.sort_by_key(|each| each.id);
    let (off, new): (Vec<_>, Vec<_>) = uses.into_iter().partition(|each| each.is_switched_off);
    findings.extend([off, new].into_iter().filter_map(|uses| once(analysis, uses)));
}

/// One higher minimum mends every use, so several are reported together, at the minimum if this
/// file declares it.
fn once(analysis: &Analysis<'_>, uses: Vec<Use>) -> Option<Diagnostic> {
    let (first, needed) = (uses.first()?, uses.iter().map(|each| each.since).max()?);
    let declaration = declared_version(analysis, first.id);
    // Nobody runs a CMake that old, so only the file with the minimum is told.
    let is_long_past = !first.is_switched_off && Policies::UNKNOWN.guarantee(needed);
    let mut before = analysis.file.commands[..first.id].iter();
    if is_long_past && !before.any(|it| it.builtin == "cmake_minimum_required") {
        return None;
    }
    let worst = uses.iter().map(|each| each.finding.severity).max()?;
    let severity = if is_long_past { Severity::Note } else { worst };
    let declaration = declaration.filter(|_| uses.len() > 1);
    let findings = uses.into_iter().map(|each| each.finding);
    let finding = match declaration {
        Some(span) => standing_for(
            Diagnostic::new(
                &RULE,
                span,
                format!("this version is too low: the file needs CMake {needed}"),
            ),
            findings,
        ),
        None => first_for_all(findings)?,
    };
    Some(
        finding
            .severity(severity)
            .help(format!("require CMake {needed} or later in `cmake_minimum_required`")),
    )
}

fn uses(analysis: &Analysis<'_>) -> Vec<Use> {
    let mut uses = Vec::new();
    // After a look at the running version, a script may well know that it has more.
    let is_version_check = |test: &&Test<'_>| {
        test.words.iter().any(|word| {
            word.content == "POLICY"
                || word.content == "block" && test.words.iter().any(|it| it.content == "COMMAND")
                || word.variable().is_some_and(|name| {
                    name.starts_with("CMAKE_")
                        && name.ends_with("VERSION")
                        && !name.contains("COMPILER")
                        && !name.contains("SYSTEM")
                })
        })
    };
    // The check itself has to run under the oldest version.
    let first_check =
        analysis.tests.iter().find(is_version_check).map_or(usize::MAX, |test| test.id);
    let too_new = |id: usize, policies: &Policies, span: Span, what: &str, since: Version| {
        let minimum = policies.minimum.filter(|minimum| *minimum < since && id <= first_check)?;
        let message = format!("{what} needs CMake {since}, but the declared minimum is {minimum}");
        Some(Use {
            id,
            since,
            is_switched_off: false,
            finding: Diagnostic::new(&RULE, span, message),
        })
    };
    for test in &analysis.tests {
        let policies = &test.facts.policies;
        for node in test.shape.nodes.iter().filter(|_| test.shape.fault.is_none()) {
            let (operator, span) = (node.operator, test.words[node.at].span);
            let ignored = operator.policy.and_then(|policy| {
                switched_off(
                    test.id,
                    policies,
                    policy,
                    span,
                    &format!("`{}` is not an operator", operator.word),
                )
            });
            uses.extend(
                ignored
                    .map(|each| Use {
                        finding: each
                            .finding
                            .severity(Severity::Error)
                            .note("CMake stops here with \"Unknown arguments specified\""),
                        ..each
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
                (Role::Name, Some(name)) if name.starts_with("CACHE{") => uses.extend(too_new(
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
                    uses.extend(switched_off(
                        test.id,
                        policies,
                        Policy::Constants,
                        word.span,
                        &format!("`{text}` is taken for an unset variable, and is false"),
                    ));
                }
                (Role::Truth, Some(name)) => {
                    let since = defined_since(name).filter(|_| !has_fallback(test, word));
                    let what = |since| {
                        too_new(
                            test.id,
                            policies,
                            word.span,
                            &format!("the variable `{name}`"),
                            since,
                        )
                    };
                    let surroundings = analysis.surroundings;
                    uses.extend(since.and_then(what).filter(|_| {
                        // A script may make the variable from a word that it has worked out.
                        !surroundings.may_set_itself(name)
                            && !surroundings.anything_sets(name)
                            && surroundings.hearsay_of_scripts(name) < Hearsay::Text
                            && !analysis.only_remarks(test)
                    }));
                }
                _ => {}
            }
        }
    }
    for (each, words) in analysis.loops() {
        let zip = words.iter().find(|word| word.literal == Some("ZIP_LISTS"));
        uses.extend(zip.and_then(|word| {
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
        uses.extend(match command.builtin {
            "block" => too_new(*id, policies, command.name, "`block()`", Version(3, 25)),
            _ => switched_off(
                *id,
                policies,
                Policy::ReturnArguments,
                command.span(),
                "this `return` neither propagates nor returns",
            ),
        });
    }
    uses
}

/// Whether the condition also asks in a way that an older CMake understands.
fn has_fallback(test: &Test<'_>, word: &Word<'_>) -> bool {
    let asks = |text: &str| {
        ["SYSTEM_NAME", "UNIX", "SOURCE_DIR", "PROJECT_NAME"].iter().any(|it| text.contains(it))
    };
    test.neighbours(word).any(|other| asks(other.content))
}

fn switched_off(
    id: CommandId,
    policies: &Policies,
    policy: Policy,
    span: Span,
    consequence: &str,
) -> Option<Use> {
    matches!(policies.status(policy), Status::Old | Status::Unset).then(|| {
        let message = format!("{consequence}, because policy {} is not NEW here", policy.id());
        Use {
            id,
            since: policy.introduced(),
            is_switched_off: true,
            finding: Diagnostic::new(&RULE, span, message),
        }
    })
}
