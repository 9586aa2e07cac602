//! A path or other text as a truth value, which is false however full it is.

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::{
    Analysis, Role, Test, Word, suggests_a_path, suggests_a_switch,
};
use crate::languages::cmake::builtins::modules::split_result;
use crate::languages::cmake::builtins::policy::{Policy, Status};
use crate::languages::cmake::builtins::text::constant_truth;
use crate::languages::cmake::builtins::variables::{holds_text, is_identifier, known_values};
use crate::languages::cmake::eval::Origin;
use crate::languages::cmake::syntax::{Argument, Command};

pub(super) static RULE: Rule = Rule {
    name: "cmake/text-as-truth",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/text-as-truth.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for (test, word) in analysis
        .operands()
        .filter(|(_, word)| word.role == Role::Truth && !word.content.contains("$<"))
    {
        let Some(severity) = severity(analysis, test, word) else { continue };
        let mend = match (word.reference, word.environment_reference()) {
            (Some(name), _) if test.can_name(name) => Some(name.to_owned()),
            (_, Some(name)) => Some(format!("DEFINED ENV{{{name}}}")),
            _ => None,
        };
        let message = if severity == Severity::Note {
            "this is true only for a value such as 1, ON or TRUE"
        } else {
            "this text is false as a condition, even when it is not empty"
        };
        findings.push(
            Diagnostic::new(&RULE, word.span, message)
                .severity(severity)
                .note(
                    "an expanded value is true only if it is a true constant or names a variable \
                     that is true",
                )
                .help(
                    mend.as_ref()
                        .map_or("use `EXISTS`, or compare it with `\"\"`".into(), |mend| {
                            format!("to test for any value, write `{mend}`")
                        }),
                )
                .fix(
                    mend.filter(|_| severity != Severity::Note)
                        .map(|mend| Fix::repair([Edit::replace(word.span, mend)])),
                ),
        );
    }
}

fn severity(analysis: &Analysis<'_>, test: &Test<'_>, word: &Word<'_>) -> Option<Severity> {
    if let Some(text) = word.literal {
        let is_path = text.starts_with('/') || (word.is_quoted && text.contains('/'));
        return (is_path && !word.names_a_set_variable()).then_some(Severity::Warning);
    }
    let value = word.value()?;
    let may_be_looked_up =
        !word.is_quoted || test.facts.policies.status(Policy::QuotedArguments) != Status::New;
    let is_text = |text: &str| {
        constant_truth(text).is_none()
            && if may_be_looked_up {
                text.contains(['/', '\\']) && !text.contains([';', ' '])
            } else {
                true
            }
    };
    let is_true = |text: &str| constant_truth(text) == Some(true);
    let texts = || value.texts.iter().map(|known| &*known.text);
    // A word that is put together is a name, whatever its parts hold.
    let is_built_name = may_be_looked_up
        && word.content.contains('_')
        && !(word.content.starts_with('$') && word.content.ends_with('}'))
        && !word.content.contains('/');
    if is_built_name {
        return None;
    }
    if matches!(value.origin, Origin::Path | Origin::Found)
        || (texts().any(is_text) && !texts().any(is_true))
        || !texts().any(is_true)
            && (is_used_as_text(analysis, test, word) || is_given_text(analysis, test, word))
    {
        return Some(Severity::Warning);
    }
    let name =
        word.content.strip_prefix("$ENV{")?.strip_suffix('}').filter(|_| value.texts.is_empty())?;
    // A helper that fetches any variable it is given cannot count on switches.
    let is_any_setting =
        name.starts_with("${") && analysis.mentions(analysis.branch(test), word.content);
    if suggests_a_path(name) && !suggests_a_switch(name) || is_any_setting {
        return Some(Severity::Warning);
    }
    // This works for a switch and for a number. A switch's value is of no use to the branch, and
    // what ends another word is mostly a number.
    let mut arguments = analysis.branch(test).iter().flat_map(|it| analysis.file.arguments(it));
    let is_used = arguments.any(|&it| analysis.file.content(it).starts_with(word.content));
    (is_identifier(name) && is_used && !suggests_a_switch(name) && !suggests_a_number(name))
        .then_some(Severity::Note)
}

/// Whether a variable's name, or what the branch does with it, shows that it holds text.
fn is_used_as_text(analysis: &Analysis<'_>, test: &Test<'_>, word: &Word<'_>) -> bool {
    const KINDS: &str = "DEFINITIONS DEPENDENCIES DEPENDS DIR DIRECTORY DIRS EXECUTABLE FILE FILES \
        FLAGS INCLUDES LIBRARIES LIBRARY LIBS PATH PREFIX ROOT SOURCES VERSION";
    const FOLDERS: [&str; 6] = [
        "_INCLUDE_DIR",
        "_INCLUDE_DIRS",
        "_LIBRARY_DIR",
        "_LIBRARY_DIRS",
        "_PREFIX_PATH",
        "_ROOT_DIR",
    ];
    let inner = word.content.strip_prefix("${").and_then(|it| it.strip_suffix('}'));
    if let Some((_, kind)) = inner.filter(|it| it.contains("${")).and_then(|it| it.rsplit_once('_'))
    {
        let kinds = ["DIR", "DIRS", "FLAGS", "LIBRARIES", "LIBRARY"];
        return kinds.iter().any(|it| it.eq_ignore_ascii_case(kind))
            && !suggests_a_switch(word.content)
            && analysis.mentions(analysis.branch(test), word.content);
    }
    let (Some(name), Some(value)) = (word.reference, word.value()) else { return false };
    // `if(${CMAKE_CXX_COMPILER_ID})` asks for the variable of that name, such as `MSVC`.
    if holds_text(name) {
        return word.is_quoted || known_values(name).is_empty() || name == "CMAKE_BUILD_TYPE";
    }
    let is_setting = (value.is_from_outside() || value.origin == Origin::CacheEntry)
        && name.rsplit_once('_').is_some_and(|(start, kind)| {
            !start.is_empty() && KINDS.split(' ').any(|it| it == kind)
        });
    let is_never_looked_up = word.is_quoted
        && matches!(
            test.facts.policies.status(Policy::QuotedArguments),
            Status::New | Status::Unknown
        );
    let reference = format!("${{{name}}}");
    let takes_it = |command: &Command| {
        let is_data = |argument: &Argument| {
            analysis.file.content(*argument).contains(&reference)
                && analysis.targets(command).all(|target| target.span != argument.span)
        };
        !matches!(command.builtin, "" | "message" | "set" | "option" | "if" | "elseif" | "else")
            && analysis.file.arguments(command).iter().any(is_data)
    };
    let gives_it = |command: &Command| {
        command.builtin == "set"
            && analysis.argument(command, 0) == Some(name)
            && analysis.argument(command, 1).is_some_and(|it| constant_truth(it).is_none())
    };
    // A branch that goes on to give the value is a matter for `cmake/vanishing-expansion`.
    let is_plain_folder = || {
        !word.is_quoted
            && FOLDERS.iter().any(|it| name.ends_with(it))
            && analysis.branch(test).iter().all(|it| analysis.argument(it, 0) != Some(name))
    };
    // Where switches are tested in quotes, the end of a name is too little to tell text from one.
    let quotes_switches = || {
        analysis.operands().any(|(_, other)| {
            other.role == Role::Truth
                && other.is_quoted
                && other.reference.is_some_and(|it| other.is_switch() || suggests_a_switch(it))
        })
    };
    (is_setting && is_never_looked_up && !name.ends_with("VERSION") && !quotes_switches()
        || is_setting && is_plain_folder()
        || is_setting && analysis.mentions(analysis.branch(test), &format!("{reference}/"))
        || is_setting
            && analysis.branch(test).iter().any(gives_it)
            && !analysis.looks_up(test, name)
        || (is_setting || is_never_looked_up) && analysis.branch(test).iter().any(takes_it))
        && !word.is_switch()
        && !suggests_a_switch(name)
        && !suggests_a_number(name)
        && !analysis.surroundings.is_option(name)
}

/// Whether the command that gave a variable its value gives only paths, lists or words.
fn is_given_text(analysis: &Analysis<'_>, test: &Test<'_>, word: &Word<'_>) -> bool {
    let Some(name) = word.reference else { return false };
    let Some(id) = analysis.writes_before(name, test.id).next() else {
        // The paths of a package.
        return split_result(name).is_some_and(|(package, end)| {
            !matches!(end, "_FOUND" | "_VERSION")
                && analysis.surroundings.uses(package).any(|it| it.is_package || it.is_prefix)
                && !suggests_a_switch(name)
                && !analysis.surroundings.sets(name)
        });
    };
    let source = &analysis.file.commands[id];
    let argument = |index| analysis.argument(source, index).unwrap_or_default();
    let is_list_in_branch = || {
        analysis
            .branch(test)
            .iter()
            .any(|it| it.builtin == "list" && analysis.argument(it, 1) == Some(name))
    };
    match (source.builtin, argument(0)) {
        ("file", "GLOB" | "GLOB_RECURSE") => true,
        ("list", "APPEND") => is_list_in_branch(),
        ("get_target_property", _) => {
            ["SOURCES", "LIBRARIES", "DIRECTORIES", "DEFINITIONS", "OPTIONS", "LOCATION"]
                .iter()
                .any(|it| argument(2).ends_with(it))
        }
        // A word of the pattern is in whatever it matches.
        ("string", "REGEX") if matches!(argument(1), "MATCH" | "MATCHALL") => {
            let start = argument(2).trim_start_matches(['^', '.', '*']);
            let letters = &start[..start.bytes().take_while(u8::is_ascii_alphabetic).count()];
            letters.len() > 2
                && !start.contains('|')
                && constant_truth(letters).is_none()
                && !analysis.surroundings.may_set(letters)
        }
        _ => false,
    }
}

fn suggests_a_number(name: &str) -> bool {
    let words = ["NUMBER", "NUM", "COUNT", "LEVEL", "JOBS", "THREADS", "SIZE", "TIMEOUT", "PORT"];
    name.split('_').any(|part| words.iter().any(|word| part.eq_ignore_ascii_case(word)))
}
