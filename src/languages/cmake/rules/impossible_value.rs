//! A variable compared with a value that it never has.

use std::collections::BTreeMap;

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::{Analysis, Test, Word, suggests_a_name};
use crate::languages::cmake::builtins::text::constant_truth;
use crate::languages::cmake::builtins::variables::{is_identifier, known_values};
use crate::languages::cmake::eval::{Origin, Value};
use crate::languages::cmake::syntax::{Arm, Quoting};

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
            wrong_case(test, word)
                .or_else(|| wrong_variable(test, word))
                .or_else(|| empty_flag(analysis, test, word))
                .or_else(|| built_name(analysis, test, word))
                .or_else(|| other_choice(analysis, test, word)),
        );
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
        if operator.word == "MATCHES" && name != "CMAKE_BUILD_TYPE" {
            findings.extend(impossible_alternative(name, test, other));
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
        let is_tested = |meant: &str| {
            let earlier = test.block.arms().take(64).filter(|arm| arm.header < test.id);
            let mut words = earlier.flat_map(|arm| file.arguments(&file.commands[arm.header]));
            test.neighbours(word).any(|other| other.content == meant)
                || words.any(|&word| file.content(word).trim_matches(['.', '*']) == meant)
        };
        let Some(meant) = meant.filter(|meant| !is_tested(meant)) else { continue };
        let finding = match name {
            "CMAKE_BUILD_TYPE" if has_own_build_types(analysis, text) => continue,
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
    let lone = lone_values(analysis);
    let is_new = |new: &Diagnostic| findings.iter().all(|old| old.span != new.span);
    findings.extend(lone.into_iter().filter(is_new).collect::<Vec<_>>());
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

/// The words that a variable is compared with, that the repository has nowhere else, and that garble
/// another value of that variable.
fn lone_values(analysis: &Analysis<'_>) -> Vec<Diagnostic> {
    const MOST_VALUES: usize = 32;
    let mut compared = BTreeMap::<_, Vec<_>>::new();
    for (test, word) in analysis.operands() {
        if let (Some(name), Some((operator, other))) = (word.variable(), test.comparison(word))
            && operator.word == "STREQUAL"
            && other.is_quoted
            && other.content.len() >= 5
            && other.content.bytes().all(|byte| byte.is_ascii_alphabetic())
        {
            let assigned = word.value().into_iter().flat_map(|value| &value.texts);
            let all = compared.entry(name).or_default();
            all.push((other.content, Some(other.span)));
            all.extend(assigned.map(|known| (&*known.text, None)));
            all.truncate(MOST_VALUES);
        }
    }
    let garbles = |text: &str, other: &str| {
        text.get(..2) == other.get(..2)
            && !other.starts_with(text)
            && !text.starts_with(other)
            && text.chars().all(|letter| other.contains(letter))
            && strsim::osa_distance(text, other) <= 1 + usize::from(text.len() > 5)
    };
    let is_lone = |text: &str| {
        analysis.file.text.matches(text).nth(1).is_none()
            && !analysis.surroundings.model().is_some_and(|model| model.has_word(text))
    };
    let mut findings = Vec::new();
    for (name, values) in &compared {
        for &(text, span) in values {
            let meant = values
                .iter()
                .map(|it| it.0)
                .filter(|other| garbles(text, other))
                .find(|other| other.len() > text.len() || !is_lone(other));
            let Some((span, meant)) = span.zip(meant).filter(|_| is_lone(text)) else { continue };
            let message = format!("`{name}` is \"{meant}\" elsewhere, and never \"{text}\"");
            findings.push(Diagnostic::new(&RULE, span, message).help(format!("write \"{meant}\"")));
        }
    }
    findings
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

/// The word as it is written, for another variable.
fn test_of(word: &Word<'_>, name: &str) -> String {
    if word.literal.is_some() { name.to_owned() } else { format!("\"${{{name}}}\"") }
}

/// A flag of `cmake_parse_arguments()`, tested for being empty.
fn empty_flag(analysis: &Analysis<'_>, test: &Test<'_>, word: &Word<'_>) -> Option<Diagnostic> {
    let (name, (operator, other)) = (word.variable()?, test.comparison(word)?);
    let value = word.value().filter(|value| {
        value.origin == Origin::Switch && !value.may_be_other && !value.may_be_unset
    })?;
    let source = analysis.source_of(value).filter(|it| it.builtin == "cmake_parse_arguments")?;
    let is_alone = || test.neighbours(word).all(|near| near.variable() != Some(name));
    (operator.word == "STREQUAL" && other.literal == Some("") && is_alone()).then(|| {
        Diagnostic::new(&RULE, word.span, format!("the flag `{name}` is never empty"))
            .label(source.span(), "this makes it TRUE or FALSE")
            .help(format!("test `{name}` or `NOT {name}`"))
    })
}

/// A name that was just put together or taken from a list, tested for being empty in place of the
/// variable of that name.
fn built_name(analysis: &Analysis<'_>, test: &Test<'_>, word: &Word<'_>) -> Option<Diagnostic> {
    let name = word.variable().filter(|_| !word.is_unquoted_expansion())?;
    test.comparison(word)
        .filter(|(operator, other)| operator.word == "STREQUAL" && other.literal == Some(""))?;
    let file = analysis.file;
    let last = analysis.writes_before(name, test.id).next()?;
    let source = &file.commands[last];
    let is_full = match (source.builtin, file.arguments(source)) {
        ("set", &[_, value]) => {
            analysis.always_precedes(last, test.id)
                && file.content(value).split_once("${").is_some_and(|(it, _)| is_identifier(it))
        }
        ("foreach", words) => {
            analysis.loop_over(name, test.id).is_some()
                && words
                    .iter()
                    .all(|&it| it.quoting == Quoting::Unquoted && file.raw(it) != "LISTS")
        }
        _ => false,
    };
    let lookup = format!("${{${{{name}}}}}");
    (is_full && analysis.looks_up(test, name)).then(|| {
        Diagnostic::new(
            &RULE,
            word.span,
            format!("`{name}` holds the name of a variable, and is never empty"),
        )
        .label(source.span(), "it gets that name here")
        .help(format!("write `\"{lookup}\"` for that variable's value"))
        .fix(Fix::repair([Edit::replace(word.span, format!("\"{lookup}\""))]))
    })
}

/// A word that nearly is one of the values that the file gives a variable, or offers for it.
fn other_choice(analysis: &Analysis<'_>, test: &Test<'_>, word: &Word<'_>) -> Option<Diagnostic> {
    let (name, value, (operator, other)) =
        (word.variable()?, word.value()?, test.comparison(word)?);
    let text = other.literal.filter(|text| {
        other.is_quoted
            && operator.word == "STREQUAL"
            && text.len() > 2
            && constant_truth(text).is_none()
    })?;
    let is_closed = !value.may_be_other;
    if !(is_closed || value.origin == Origin::CacheEntry) || name.starts_with("CMAKE_") {
        return None;
    }
    let mut choices: Vec<&str> = value.texts.iter().map(|known| &*known.text).collect();
    if choices.contains(&text) {
        return None;
    }
    if !is_closed {
        choices.extend(offered_choices(analysis, name, value));
    }
    // Names such as `armv7` and `armv8` are close on purpose.
    let is_slip = |choice: &&str| {
        choice.eq_ignore_ascii_case(text)
            || choice.replace('-', "_") == text.replace('-', "_")
            || (text.len() > 4 && are_swapped(choice, text))
    };
    let meant = choices.iter().copied().find(is_slip).filter(|_| !choices.contains(&text))?;
    let is_tested_too =
        |arm: &Arm| analysis.text(analysis.file.commands[arm.header].parentheses).contains(meant);
    (!test.block.arms().take(64).any(is_tested_too)).then(|| {
        let finding = Diagnostic::new(
            &RULE,
            other.span,
            format!("`{name}` is given \"{meant}\", and never \"{text}\""),
        )
        .help(format!("write \"{meant}\""))
        .fix(is_closed.then(|| Fix::repair([Edit::replace(other.span, format!("\"{meant}\""))])));
        value
            .place
            .into_iter()
            .fold(finding, |finding, place| finding.label(place, "it gets its value here"))
    })
}

/// The `STRINGS` property of a cache entry, which is set soon after the entry.
fn offered_choices<'a>(analysis: &Analysis<'a>, name: &str, value: &Value) -> Vec<&'a str> {
    const NEARBY: usize = 4;
    let (file, start) = (analysis.file, value.place.map_or(usize::MAX, |place| place.start));
    let following = file.commands
        [file.commands.partition_point(|command| command.name.start < start)..]
        .iter()
        .take(NEARBY);
    following
        .filter(|command| {
            command.builtin == "set_property"
                && analysis.argument(command, 1) == Some(name)
                && analysis.argument(command, 3) == Some("STRINGS")
        })
        .flat_map(|command| &file.arguments(command)[4..])
        .flat_map(|&choice| file.content(choice).split(';'))
        .collect()
}

/// Whether two words differ only in the order of two neighbouring letters.
fn are_swapped(one: &str, other: &str) -> bool {
    strsim::hamming(one, other) == Ok(2) && strsim::osa_distance(one, other) == 1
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
    same.or_else(|| values.iter().copied().find(|value| are_swapped(value, text)))
}
