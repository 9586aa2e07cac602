//! A bound that falls within a series of releases, where the whole series is meant.

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::frontend::settings::Version;
use crate::languages::cmake::analysis::{Analysis, Test, Word};
use crate::languages::cmake::builtins::policy;
use crate::languages::cmake::builtins::variables::holds_version;
use crate::languages::cmake::syntax::Arm;
use crate::languages::cmake::syntax::shape::Operator;

pub(super) static RULE: Rule = Rule {
    name: "cmake/version-boundary",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/version-boundary.md"),
};

/// Packages that have no plans for another major version.
const LAST_MAJORS: [(&str, u32); 2] = [("python", 3), ("boost", 1)];

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for (test, word) in analysis.operands() {
        let (Some(name), Some((operator, bound))) = (word.variable(), test.comparison(word)) else {
            continue;
        };
        findings.extend(minor_alone(analysis, test, word));
        // `GREATER x OR EQUAL x` is the old way to write one test.
        let is_paired = || test.neighbours(bound).any(|other| other.content == bound.content);
        if word.index > bound.index || !word.value().is_some_and(|value| value.is_from_outside()) {
            continue;
        }
        let finding = match (name, operator.word) {
            ("MSVC_VERSION", "EQUAL" | "STREQUAL" | "VERSION_EQUAL") => {
                first_of_series(analysis, test, bound)
            }
            ("CMAKE_VERSION", "VERSION_GREATER") => admits_patches(analysis, test, word, bound),
            ("CMAKE_VERSION", "VERSION_EQUAL") => omits_patches(operator.word, bound),
            // This is as often meant for `VERSION_LESS`, from which it differs in one release.
            ("CMAKE_VERSION", "VERSION_LESS_EQUAL") => {
                omits_patches(operator.word, bound).map(|finding| finding.severity(Severity::Note))
            }
            (_, "VERSION_EQUAL" | "VERSION_LESS_EQUAL")
                if holds_version(name)
                    && name.contains("COMPILER")
                    && !lacks_patches(test, bound.content) =>
            {
                omits_patches(operator.word, bound)
            }
            _ => None,
        };
        findings.extend(finding.filter(|_| !is_paired() && !names_a_patch(analysis, test, bound)));
    }
}

/// A lower bound on a minor version that also shuts out the start of the next major one.
fn minor_alone(analysis: &Analysis<'_>, test: &Test<'_>, word: &Word<'_>) -> Option<Diagnostic> {
    let name = word.variable().filter(|it| it.contains("MINOR") || it.contains("_minor"))?;
    let least = |word: &Word<'_>| {
        let (operator, bound) = test.comparison(word).filter(|(_, it)| word.index < it.index)?;
        let bound: u32 = bound.literal?.parse().ok().filter(|_| !test.follows_not(word))?;
        match operator.word.trim_start_matches("VERSION_") {
            "GREATER" => bound.checked_add(1),
            "GREATER_EQUAL" => Some(bound),
            _ => None,
        }
    };
    let minor = least(word).filter(|minor| *minor > 0)?;
    let major_name = name.replace("MINOR", "MAJOR").replace("_minor", "_major");
    let mut majors = test.neighbours(word).filter(|it| it.variable() == Some(&major_name));
    let has_major =
        |header: usize| analysis.mentions(&analysis.file.commands[header..=header], &major_name);
    let mut around = analysis.arms_around(test.id).map(|(block, _)| block).chain([test.block]);
    let is_alone = !around.any(|block| {
        block.arms().take(64).any(|arm| arm.header != test.id && has_major(arm.header))
    }) && test.words.iter().all(|it| it.bare() != Some("OR"));
    // CMake is known to have a later major version than the scripts were written for.
    let is_cmakes = name == "CMAKE_MINOR_VERSION";
    let is_slip = match (majors.next(), majors.next()) {
        (None, _) => is_cmakes,
        (Some(major), None) => {
            let is_three = |(operator, it): (&Operator, &Word<'_>)| {
                operator.word == "EQUAL" && it.content == "3"
            };
            let is_last = |least| {
                let name = name.to_ascii_lowercase();
                LAST_MAJORS.iter().any(|&(it, last)| least == last && name.contains(it))
            };
            least(major).is_some_and(|least| !is_last(least))
                || is_cmakes && test.comparison(major).is_some_and(is_three)
        }
        _ => false,
    };
    (is_slip && is_alone).then(|| {
        Diagnostic::new(&RULE, word.span, "this is false again when the next major version starts")
            .note(format!("`{name}` then goes back to 0, which is less than {minor}"))
            .help("compare the whole version, with `VERSION_GREATER_EQUAL`")
    })
}

/// Whether a comment above speaks of single releases of the series, as of 3.18.1 for 3.18.
fn names_a_patch(analysis: &Analysis<'_>, test: &Test<'_>, bound: &Word<'_>) -> bool {
    let commands = &analysis.file.commands;
    let start = test.id.checked_sub(1).map_or(0, |before| commands[before].parentheses.end);
    let above = analysis.file.text.get(start..test.command.name.start).unwrap_or_default();
    [".0", ".1"].iter().any(|patch| above.contains(&format!("{}{patch}", bound.content)))
}

/// Since Visual Studio 2017, each update has a number of its own.
fn first_of_series(
    analysis: &Analysis<'_>,
    test: &Test<'_>,
    bound: &Word<'_>,
) -> Option<Diagnostic> {
    let first: u32 =
        bound.literal?.parse().ok().filter(|first| *first >= 1910 && first % 10 == 0)?;
    let next = first.saturating_add(1).to_string();
    // Alone, the test may well be for a quirk of that very release.
    let is_one_of_several = test.command.builtin == "elseif" || test.block.others.len() > 1;
    let has_next =
        |arm: &Arm| analysis.text(analysis.file.commands[arm.header].parentheses).contains(&next);
    (is_one_of_several && !test.block.arms().take(64).any(has_next)).then(|| {
        Diagnostic::new(
            &RULE,
            bound.span,
            format!("only the first release of a series has `MSVC_VERSION` {first}"),
        )
        .note(format!("its updates have {next} and on"))
        .help("test a range, or `MSVC_TOOLSET_VERSION`")
    })
}

/// `VERSION_GREATER 3.25` around a policy that 3.25.1 does not know.
fn admits_patches(
    analysis: &Analysis<'_>,
    test: &Test<'_>,
    word: &Word<'_>,
    bound: &Word<'_>,
) -> Option<Diagnostic> {
    let (major, minor) = bound.literal.filter(|_| !test.follows_not(word))?.split_once('.')?;
    let series = Version(major.parse().ok()?, minor.parse().ok()?);
    let mut direct = analysis.branch(test).iter().take_while(|command| !command.opens_block());
    let (command, since) = direct.find_map(|command| {
        let id = analysis.argument(command, 1).filter(|_| command.builtin == "cmake_policy")?;
        Some((command, policy::introduced(policy::number(id)?).filter(|since| *since > series)?))
    })?;
    Some(
        Diagnostic::new(&RULE, bound.span, format!("{series}.1 is greater than {series} too"))
            .severity(if since > policy::OLDEST_SUPPORTED { RULE.severity } else { Severity::Note })
            .label(command.span(), format!("this fails before CMake {since}"))
            .help(format!("write `VERSION_GREATER_EQUAL {since}`, or test `POLICY`")),
    )
}

/// `VERSION_EQUAL 4.8`, which 4.8.5 is not.
fn omits_patches(operator: &str, bound: &Word<'_>) -> Option<Diagnostic> {
    let series = bound.literal.filter(|text| {
        text.split('.').count() <= 2 && text.split('.').all(|part| part.parse::<u32>().is_ok())
    })?;
    Some(
        Diagnostic::new(
            &RULE,
            bound.span,
            format!("`{operator} {series}` is false for {series}.1"),
        )
        .note("a missing component counts as 0")
        .help("for the whole series, compare with the next one by `VERSION_LESS`"),
    )
}

/// From GCC 5 on, a release such as 14.2 has no patch releases. Nor has 14.0, where the test is for
/// a compiler whose series start at 14.1.
fn lacks_patches(test: &Test<'_>, bound: &str) -> bool {
    let starts_at_one = test.words.iter().any(|it| matches!(it.content, "GNU" | "NVHPC"));
    bound.split_once('.').is_some_and(|(major, minor)| {
        (minor != "0" || starts_at_one) && major.parse::<u32>().is_ok_and(|major| major >= 5)
    })
}
