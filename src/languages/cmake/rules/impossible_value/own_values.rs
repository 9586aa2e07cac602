//! The values that a variable cannot have, by what the file itself gives it.

use super::{RULE, are_swapped};
use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::languages::cmake::analysis::{Analysis, Test, Word, suggests_a_name};
use crate::languages::cmake::builtins::text::{constant_truth, is_off};
use crate::languages::cmake::builtins::variables::is_identifier;
use crate::languages::cmake::eval::{Origin, Value};
use crate::languages::cmake::syntax::{Arm, Quoting};

pub(super) fn check(
    analysis: &Analysis<'_>,
    test: &Test<'_>,
    word: &Word<'_>,
) -> Option<Diagnostic> {
    wrong_case(test, word)
        .or_else(|| empty_flag(analysis, test, word))
        .or_else(|| other_verdict(analysis, test, word))
        .or_else(|| built_name(analysis, test, word))
        .or_else(|| other_choice(analysis, test, word))
        .or_else(|| other_target_type(analysis, test, word))
        .or_else(|| unstripped_output(analysis, test, word))
}

/// A word that the repository has nowhere else, and that is a slip of a value of the variable.
pub(super) fn mistyped(
    analysis: &Analysis<'_>,
    test: &Test<'_>,
    word: &Word<'_>,
) -> Option<Diagnostic> {
    let (name, (operator, other)) = (word.variable()?, test.comparison(word)?);
    // A bare word may be a variable, which has a rule of its own.
    let is_text = || other.is_quoted || operator.word == "MATCHES" || name.starts_with("CMAKE_");
    let text =
        other.literal.filter(|_| matches!(operator.word, "STREQUAL" | "MATCHES") && is_text())?;
    let meant = analysis.surroundings.proofreader().value(text, name)?;
    let message = format!("`{name}` is \"{meant}\" elsewhere, and never \"{text}\"");
    Some(Diagnostic::new(&RULE, other.span, message).help(format!("write \"{meant}\"")))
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

/// A flag of `cmake_parse_arguments()`, tested for being empty.
fn empty_flag(analysis: &Analysis<'_>, test: &Test<'_>, word: &Word<'_>) -> Option<Diagnostic> {
    let (name, (operator, other)) = (word.variable()?, test.comparison(word)?);
    let value = word.value().filter(|value| {
        value.origin == Origin::Switch && !value.may_be_other && !value.may_be_unset
    })?;
    let source = analysis.source_of(value).filter(|it| it.builtin == "cmake_parse_arguments")?;
    let is_alone = || test.neighbours(word).all(|near| near.variable() != Some(name));
    // A default of false is what the flag has anyway.
    let is_needless = || {
        matches!(analysis.branch(test), [only] if only.builtin == "set"
            && test.words.len() == 3
            && analysis.argument(only, 0) == Some(name)
            && analysis.argument(only, 1).is_some_and(is_off))
    };
    (operator.word == "STREQUAL" && other.literal == Some("") && is_alone() && !is_needless()).then(
        || {
            Diagnostic::new(&RULE, word.span, format!("the flag `{name}` is never empty"))
                .label(source.span(), "this makes it TRUE or FALSE")
                .help(format!("test `{name}` or `NOT {name}`"))
        },
    )
}

/// The result of a `check_...()`, against another way to say yes or no.
fn other_verdict(analysis: &Analysis<'_>, test: &Test<'_>, word: &Word<'_>) -> Option<Diagnostic> {
    let (name, (operator, other)) = (word.variable()?, test.comparison(word)?);
    let text = other.literal.filter(|text| {
        matches!(operator.word, "STREQUAL" | "EQUAL")
            && matches!(*text, "0" | "FALSE" | "OFF" | "ON" | "TRUE")
    })?;
    let check = analysis.check_before(name, test.id)?;
    test.neighbours(word).all(|near| near.variable() != Some(name)).then(|| {
        Diagnostic::new(&RULE, other.span, format!("`{name}` is never \"{text}\""))
            .label(check.span(), "this makes it 1 or empty")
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

/// The `TYPE` of a target, against the word with which `add_library()` makes it.
fn other_target_type(
    analysis: &Analysis<'_>,
    test: &Test<'_>,
    word: &Word<'_>,
) -> Option<Diagnostic> {
    let (name, (operator, other)) = (word.variable()?, test.comparison(word)?);
    let text = other.literal.filter(|it| {
        operator.word == "STREQUAL"
            && matches!(*it, "STATIC" | "SHARED" | "MODULE" | "OBJECT" | "INTERFACE")
    })?;
    let source = analysis.sure_source(test, word).filter(|it| {
        it.builtin == "get_target_property" && analysis.argument(it, 2) == Some("TYPE")
    })?;
    let meant = format!("\"{text}_LIBRARY\"");
    Some(
        Diagnostic::new(&RULE, other.span, format!("`{name}` is never \"{text}\""))
            .label(source.span(), "it gets a target's type here")
            .help(format!("CMake calls it {meant}"))
            .fix(Fix::repair([Edit::replace(other.span, meant)])),
    )
}

/// The line that a program has printed, against a text without the line break.
fn unstripped_output(
    analysis: &Analysis<'_>,
    test: &Test<'_>,
    word: &Word<'_>,
) -> Option<Diagnostic> {
    const PRINT_LINES: [&str; 12] = [
        "arch",
        "dpkg",
        "getconf",
        "git",
        "grep",
        "hostname",
        "id",
        "lsb_release",
        "pkg-config",
        "uname",
        "which",
        "whoami",
    ];
    let (name, (operator, other)) = (word.variable()?, test.comparison(word)?);
    let text = other.literal.filter(|it| {
        operator.word == "STREQUAL" && other.is_quoted && !it.is_empty() && !it.contains('\n')
    })?;
    let source = analysis.sure_source(test, word).filter(|it| it.builtin == "execute_process")?;
    let words: Vec<_> =
        analysis.file.arguments(source).iter().map(|&it| analysis.file.content(it)).collect();
    let after = |keyword| words.windows(2).rfind(|it| it[0] == keyword).map(|it| it[1]);
    let program = after("COMMAND")?.rsplit('/').next()?;
    let keeps_the_break = after("OUTPUT_VARIABLE") == Some(name)
        && (PRINT_LINES.contains(&program) || words.iter().any(|it| it.starts_with("-dump")))
        && !words.iter().any(|it| {
            *it == "OUTPUT_STRIP_TRAILING_WHITESPACE"
                || it.starts_with("${") && *it != program
                || it.contains("format")
        });
    keeps_the_break.then(|| {
        let message = format!("`{name}` ends with a line break, so it is never \"{text}\"");
        Diagnostic::new(&RULE, other.span, message)
            .label(source.span(), "it gets the program's whole output")
            .help("add `OUTPUT_STRIP_TRAILING_WHITESPACE`")
    })
}
