//! A variable compared with a value that it never has.

mod own_values;
mod scales;

use rustc_hash::FxHashSet;

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::{Analysis, Test, Word};
use crate::languages::cmake::builtins::variables::{is_identifier, known_values};

pub(super) static RULE: Rule = Rule {
    name: "cmake/impossible-value",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/impossible-value.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let file = analysis.file;
    for (test, word) in analysis.operands() {
        findings.extend(
            own_values::check(analysis, test, word)
                .or_else(|| wrong_variable(test, word))
                .or_else(|| richer_variable(test, word))
                .or_else(|| scales::check(analysis, test, word)),
        );
        let (Some(name), Some((operator, other))) = (word.variable(), test.comparison(word)) else {
            continue;
        };
        // The `l` of `armv7l` is for little-endian, and is easily read as a digit.
        if let Some(start @ ("armv6" | "armv7" | "armv8")) = other.content.strip_suffix('1') {
            let message = format!("no processor is called \"{}\"", other.content);
            findings.push(
                Diagnostic::new(&RULE, other.span, message)
                    .help(format!("was \"{start}l\" meant?"))
                    .fix(Fix::repair([Edit::replace(other.span, format!("\"{start}l\""))])),
            );
            continue;
        }
        let Some(text) = other.literal else { continue };
        let is_cmakes =
            name.starts_with("CMAKE_") && word.value().is_some_and(|value| value.is_from_outside());
        if operator.word == "STREQUAL"
            && (is_cmakes && is_a_pattern(name, text) || is_plainly_a_regex(text))
        {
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
        if !is_cmakes {
            continue;
        }
        if operator.word == "MATCHES" && name != "CMAKE_BUILD_TYPE" {
            findings.extend(impossible_alternative(name, test, other));
        }
        let meant = match operator.word {
            "EQUAL" | "STREQUAL" | "MATCHES" if name == "CMAKE_SIZEOF_VOID_P" => {
                [("32", "4"), ("64", "8")]
                    .into_iter()
                    .find(|(bits, _)| *bits == text)
                    .map(|(_, bytes)| bytes)
            }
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
        let is_tested = |meant: &str| {
            let earlier = test.block.arms().take(64).filter(|arm| arm.header < test.id);
            let mut words = earlier.flat_map(|arm| file.arguments(&file.commands[arm.header]));
            test.neighbours(word).any(|other| other.content == meant)
                || words.any(|&word| file.content(word).trim_matches(['.', '*']) == meant)
        };
        let Some(meant) = meant.filter(|meant| !is_tested(meant)) else { continue };
        let finding = match name {
            _ if !analysis.surroundings.searches.grant_one() => continue,
            "CMAKE_BUILD_TYPE" if has_own_build_types(analysis, text) => continue,
            _ if is_set_to(analysis, name, text) => continue,
            "CMAKE_BUILD_TYPE" if text.eq_ignore_ascii_case(meant) || are_swapped(meant, text) => {
                Diagnostic::new(
                    &RULE,
                    other.span,
                    format!("`{name}` is usually spelt \"{meant}\", and this comparison is exact"),
                )
                .severity(Severity::Note)
            }
            _ => Diagnostic::new(&RULE, other.span, format!("`{name}` is never \"{text}\"")),
        };
        // Those who have learnt to type the odd spelling would lose their branch.
        let fix = (name != "CMAKE_BUILD_TYPE")
            .then(|| Fix::repair([Edit::replace(other.span, format!("\"{meant}\""))]));
        findings.push(finding.help(format!("CMake calls it \"{meant}\"")).fix(fix));
    }
    let reported: FxHashSet<_> = findings.iter().map(|it| it.span).collect();
    let typos =
        analysis.operands().filter_map(|(test, word)| own_values::mistyped(analysis, test, word));
    findings.extend(typos.filter(|it| !reported.contains(&it.span)));
}

/// One of the words of `a|b|c` that stands for a value which none of them matches.
fn impossible_alternative(name: &str, test: &Test<'_>, pattern: &Word<'_>) -> Option<Diagnostic> {
    let words = pattern.content.trim_matches(['^', '$', '(', ')']).split('|');
    let is_word = |it: &str| !it.is_empty() && it.bytes().all(|byte| byte.is_ascii_alphanumeric());
    if words.clone().count() < 2 || !words.clone().all(is_word) {
        return None;
    }
    let is_lost = |meant: &&str| {
        words.clone().all(|word| !meant.contains(word))
            && test.neighbours(pattern).all(|it| !it.content.contains(meant))
    };
    let unmatched = |word: &&str| known_values(name).iter().all(|value| !value.contains(word));
    let (word, meant) = (words.clone().filter(unmatched))
        .find_map(|word| Some((word, meant(name, word).filter(is_lost)?)))?;
    Some(
        Diagnostic::new(&RULE, pattern.span, format!("`{name}` is never \"{word}\""))
            .help(format!("CMake calls it \"{meant}\"")),
    )
}

/// Whether the file gives the build type a spelling of its own, or another script has this one too.
/// The project's users then type it.
fn has_own_build_types(analysis: &Analysis<'_>, text: &str) -> bool {
    const NAME: &str = "CMAKE_BUILD_TYPE";
    let surroundings = analysis.surroundings;
    let writes = analysis.accesses().writes(NAME).unwrap_or_default().iter();
    let mut values =
        writes.filter_map(|(id, _)| analysis.argument(&analysis.file.commands[*id], 1));
    let has_it = |line: &str| line.split_once(NAME).is_some_and(|(_, rest)| rest.contains(text));
    values.any(|value| meant(NAME, value).is_some())
        || surroundings.model().is_some_and(|model| {
            model.scripts_with(NAME).take(64).any(|path| surroundings.has_line(path, has_it))
        })
}

/// Whether a script gives CMake's variable this value itself, as a toolchain file may.
fn is_set_to(analysis: &Analysis<'_>, name: &str, text: &str) -> bool {
    let sets = |line: &str| {
        if !line.contains(name) {
            return false;
        }
        let mut words = line.split(['(', ')', '"', ' ', '\t']).filter(|it| !it.is_empty());
        words.next().is_some_and(|it| it.eq_ignore_ascii_case("set"))
            && words.take(2).eq([name, text])
    };
    let surroundings = analysis.surroundings;
    let mut scripts = surroundings.model().into_iter().flat_map(|it| it.scripts_with(text));
    analysis.file.text.lines().any(sets) || scripts.any(|path| surroundings.has_line(path, sets))
}

/// A processor sought in the name of the system, or the other way round.
fn wrong_variable(test: &Test<'_>, word: &Word<'_>) -> Option<Diagnostic> {
    const PROCESSORS: [&str; 12] = [
        "x86", "amd64", "i386", "i686", "aarch64", "arm", "ppc", "powerpc", "riscv", "mips",
        "s390", "sparc",
    ];
    let (name, (operator, other)) = (word.variable()?, test.comparison(word)?);
    let (system, kind) = name
        .rsplit_once('_')
        .filter(|(system, _)| matches!(*system, "CMAKE_SYSTEM" | "CMAKE_HOST_SYSTEM"))?;
    word.value().filter(|value| {
        value.is_from_outside() && matches!(operator.word, "STREQUAL" | "MATCHES")
    })?;
    let mut choices =
        other.content.split('|').map(|choice| choice.trim_matches(['^', '$', '(', ')', '.', '*']));
    let is_processor =
        |text: &str| PROCESSORS.iter().any(|start| text.to_ascii_lowercase().starts_with(start));
    let (what, meant) = match kind {
        "NAME" if choices.clone().all(is_processor) => ("processor", "PROCESSOR"),
        "PROCESSOR"
            if choices.all(|text| {
                known_values("CMAKE_SYSTEM_NAME").contains(&text) && text != "Generic"
            }) =>
        {
            ("system", "NAME")
        }
        _ => return None,
    };
    Some(
        Diagnostic::new(&RULE, word.span, format!("`{name}` never names a {what}"))
            .help(format!("test `{system}_{meant}`"))
            .fix(Fix::repair([Edit::replace(
                word.span,
                test_of(word, &format!("{system}_{meant}")),
            )])),
    )
}

/// A value that belongs to another of CMake's variables, of which this one holds a longer form.
fn richer_variable(test: &Test<'_>, word: &Word<'_>) -> Option<Diagnostic> {
    let (name, (operator, other)) = (word.variable()?, test.comparison(word)?);
    let text = other.literal.filter(|_| word.value().is_some_and(|it| it.is_from_outside()))?;
    let (what, meant) = match (name, operator.word) {
        ("CMAKE_SYSTEM" | "CMAKE_HOST_SYSTEM", "STREQUAL") => {
            ("a name and a version", format!("{name}_NAME"))
        }
        (
            "CMAKE_C_COMPILER" | "CMAKE_CXX_COMPILER" | "CMAKE_Fortran_COMPILER",
            "STREQUAL" | "MATCHES",
        ) if matches!(text, "GNU" | "Clang" | "AppleClang" | "MSVC")
            && (text != "MSVC" || operator.word != "MATCHES") =>
        {
            ("the path of a program", format!("{name}_ID"))
        }
        _ => return None,
    };
    let is_alone = test.neighbours(word).all(|it| it.variable() != Some(name));
    (is_alone && known_values(&meant).contains(&text) && text != "Generic").then(|| {
        Diagnostic::new(&RULE, word.span, format!("`{name}` holds {what}, and not \"{text}\""))
            .help(format!("test `{meant}`"))
            .fix(Fix::repair([Edit::replace(word.span, test_of(word, &meant))]))
    })
}

/// The word as it is written, for another variable.
fn test_of(word: &Word<'_>, name: &str) -> String {
    if word.literal.is_some() { name.to_owned() } else { format!("\"${{{name}}}\"") }
}

/// Whether two words differ only in the order of two neighbouring letters.
fn are_swapped(one: &str, other: &str) -> bool {
    strsim::hamming(one, other) == Ok(2) && strsim::osa_distance(one, other) == 1
}

fn is_a_pattern(name: &str, text: &str) -> bool {
    (name == "CMAKE_GENERATOR" && matches!(text, "Visual Studio" | "Makefiles" | "Makefile"))
        || (text.contains(['|', '^', '*'])
            && (name.ends_with("_PROCESSOR") || known_values(name).iter().any(|value| text.contains(value))))
        // These always have three parts.
        || matches!(name, "CMAKE_VERSION" | "CMAKE_C_COMPILER_VERSION" | "CMAKE_CXX_COMPILER_VERSION")
            && text.parse::<f32>().is_ok_and(|number| number > 0.0)
}

/// Whether a text is words between `|`, or a word before `.*`, whichever variable it is held against.
fn is_plainly_a_regex(text: &str) -> bool {
    let is_word =
        |it: &str| it.len() > 2 && is_identifier(it.trim_matches(['^', '$', '(', ')', '.', '*']));
    (text.contains('|') || text.ends_with(".*")) && text.split('|').all(is_word)
}

/// The real value that `text` misspells or goes by elsewhere.
fn meant(name: &str, text: &str) -> Option<&'static str> {
    let values = Some(known_values(name)).filter(|values| !values.contains(&text))?;
    let alias = match text.to_ascii_lowercase().as_str() {
        "macos" | "macosx" | "osx" | "mac" | "apple" => "Darwin",
        "win32" | "win64" | "win" => "Windows",
        "relwithdebuginfo" | "releasewithdebinfo" | "releasewithdebuginfo" | "relwithdebug" => {
            "RelWithDebInfo"
        }
        "minsizerelease" | "relminsize" => "MinSizeRel",
        "solaris" => "SunOS",
        "gcc" | "g++" => "GNU",
        "clang++" | "llvm" => "Clang",
        "icc" => "Intel",
        "nvcc" => "NVIDIA",
        "cl" | "visualstudio" | "visual studio" => "MSVC",
        _ => text,
    };
    let same = values.iter().copied().find(|value| value.eq_ignore_ascii_case(alias));
    // Other systems and compilers exist, so only two swapped letters count as a slip.
    same.or_else(|| values.iter().copied().find(|value| are_swapped(value, text)))
}
