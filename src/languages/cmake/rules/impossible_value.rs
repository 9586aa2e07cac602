//! A variable compared with a value that it never has.

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::{Analysis, Test, Word, suggests_a_name};
use crate::languages::cmake::builtins::variables::known_values;
use crate::languages::cmake::eval::Origin;

pub(super) static RULE: Rule = Rule {
    name: "cmake/impossible-value",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/impossible-value.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for (test, word) in analysis.operands() {
        findings.extend(wrong_case(test, word));
        let (Some(name), Some((operator, other))) = (word.variable(), test.comparison(word)) else {
            continue;
        };
        let Some(text) = other.literal.filter(|_| {
            name.starts_with("CMAKE_") && word.value().is_some_and(|value| value.is_from_outside())
        }) else {
            continue;
        };
        if operator.word == "STREQUAL" && is_a_pattern(name, text) {
            let operator = test.words[word.index.min(other.index) + 1].span;
            findings.push(
                Diagnostic::new(&RULE, other.span, format!("`{name}` is never exactly \"{text}\""))
                    .help("use `MATCHES` for a pattern or a part of the value")
                    .fix(
                        (word.index < other.index)
                            .then(|| Fix::repair([Edit::replace(operator, "MATCHES")])),
                    ),
            );
            continue;
        }
        let meant = match operator.word {
            "EQUAL" | "STREQUAL" if name == "CMAKE_SIZEOF_VOID_P" => [("32", "4"), ("64", "8")]
                .into_iter()
                .find(|(bits, _)| *bits == text)
                .map(|(_, bytes)| bytes),
            "STREQUAL" if other.is_quoted || !analysis.surroundings.may_set(text) => {
                meant(name, text)
            }
            "MATCHES"
                if !known_values(name).iter().any(|value| value.contains(text))
                    && text.bytes().all(|byte| byte.is_ascii_alphanumeric()) =>
            {
                meant(name, text)
            }
            _ => None,
        };
        // A test of several spellings is there on purpose.
        let Some(meant) =
            meant.filter(|meant| !test.neighbours(word).any(|other| other.content == *meant))
        else {
            continue;
        };
        let finding = match name {
            "CMAKE_BUILD_TYPE" => Diagnostic::new(
                &RULE,
                other.span,
                format!("`{name}` is usually spelt \"{meant}\", and this comparison is exact"),
            )
            .severity(Severity::Note),
            _ => Diagnostic::new(&RULE, other.span, format!("`{name}` is never \"{text}\"")),
        };
        // Those who have learnt to type the odd spelling would lose their branch.
        let fix = (name != "CMAKE_BUILD_TYPE")
            .then(|| Fix::repair([Edit::replace(other.span, format!("\"{meant}\""))]));
        findings.push(finding.help(format!("CMake calls it \"{meant}\"")).fix(fix));
    }
}

/// Text in one case, after `string(TOLOWER)` or `string(TOUPPER)`, against a word in the other.
fn wrong_case(test: &Test<'_>, word: &Word<'_>) -> Option<Diagnostic> {
    let (name, value, (operator, other)) =
        (word.variable()?, word.value()?, test.comparison(word)?);
    let text = other.literal.filter(|text| match operator.word {
        "STREQUAL" => other.is_quoted || !(other.names_a_set_variable() || text.contains('_')),
        "MATCHES" => {
            text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"^$_".contains(&byte))
        }
        _ => false,
    })?;
    let (case, meant) = match value.origin {
        Origin::LowerCase => ("lower", text.to_ascii_lowercase()),
        Origin::UpperCase => ("upper", text.to_ascii_uppercase()),
        _ => return None,
    };
    // An unquoted expansion may be the name of another variable.
    let is_final = word.is_quoted || word.literal.is_some() || !suggests_a_name(name);
    (meant != text && is_final).then(|| {
        let finding = Diagnostic::new(
            &RULE,
            other.span,
            format!("`{name}` is in {case} case, so it is never \"{text}\""),
        )
        .help(format!("write \"{meant}\""))
        .fix(Fix::repair([Edit::replace(other.span, format!("\"{meant}\""))]));
        value
            .place
            .into_iter()
            .fold(finding, |finding, place| finding.label(place, "converted here"))
    })
}

fn is_a_pattern(name: &str, text: &str) -> bool {
    (name == "CMAKE_GENERATOR" && text == "Visual Studio")
        || (text.contains(['|', '^', '*'])
            && known_values(name).iter().any(|value| text.contains(value)))
}

/// The real value that `text` misspells or goes by elsewhere.
fn meant(name: &str, text: &str) -> Option<&'static str> {
    let values = Some(known_values(name)).filter(|values| !values.contains(&text))?;
    let alias = match text.to_ascii_lowercase().as_str() {
        "macos" | "macosx" | "osx" | "mac" | "apple" => "Darwin",
        "win32" | "win64" | "win" => "Windows",
        "solaris" => "SunOS",
        "gcc" | "g++" => "GNU",
        "clang++" | "llvm" => "Clang",
        "icc" => "Intel",
        "cl" | "visualstudio" | "visual studio" => "MSVC",
        _ => text,
    };
    let same = values.iter().copied().find(|value| value.eq_ignore_ascii_case(alias));
    // Other systems and compilers exist, so only two swapped letters count as a slip.
    same.or_else(|| {
        values.iter().copied().find(|value| {
            value.len() == text.len()
                && strsim::osa_distance(value, text) == 1
                && strsim::hamming(value, text) == Ok(2)
        })
    })
}
