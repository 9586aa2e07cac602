//! A reference, a quote, a home folder or a list written as in another language.

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::{Analysis, Role, Test, Word};
use crate::languages::cmake::builtins::variables::{is_cmakes_own, is_identifier, is_name_byte};
use crate::languages::cmake::syntax::shape::Class;
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "cmake/shell-syntax",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/shell-syntax.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for (test, word) in analysis.operands() {
        findings.extend(
            broken_reference(word)
                .or_else(|| foreign_reference(analysis, test, word))
                .or_else(|| inner_braces(analysis, word))
                .or_else(|| stray_brace(analysis, word, &test.words))
                .or_else(|| opening_brace(word))
                .or_else(|| foreign_quotes(test, word))
                .or_else(|| home_folder(word))
                .or_else(|| wildcard(word)),
        );
    }
    // Where the policies make it an error for certain, another rule says so.
    for test in analysis.tests.iter().filter(|test| test.facts.failure.is_none()) {
        findings.extend(test.words.iter().find_map(unclosed_reference));
    }
    for (_, words) in analysis.loops() {
        let slip = words
            .iter()
            .find_map(|it| unclosed_reference(it).or_else(|| stray_brace(analysis, it, &words)));
        findings.extend(slip.or_else(|| commas(&words)));
    }
}

/// `${X`, or `${X }`, which ends at the blank.
fn unclosed_reference(word: &Word<'_>) -> Option<Diagnostic> {
    let mut rest = Some(word.content).filter(|_| word.literal.is_none())?;
    let mut depth = 0_usize;
    while let Some(at) = rest.find(['\\', '$', '}', ' ']) {
        let (special, tail) = rest[at..].split_at(1);
        let opened = ["{", "ENV{", "CACHE{"].iter().find_map(|start| tail.strip_prefix(start));
        (depth, rest) = match (special, opened) {
            ("\\", _) => (depth, tail.get(1..).unwrap_or(tail)),
            ("$", Some(inside)) => (depth + 1, inside),
            ("}", _) => (depth.saturating_sub(1), tail),
            (" ", _) if depth > 0 => break,
            _ => (depth, tail),
        };
    }
    (depth > 0).then(|| {
        Diagnostic::new(&RULE, word.span, "this reference has no `}` right after its name")
            .note("CMake stops here with a syntax error, or under old policies takes it for text")
            .help("close the reference")
    })
}

/// `X}`, which is left from `${X}`, and `${X}}` where no word before it is text that opens a brace.
fn stray_brace(analysis: &Analysis<'_>, word: &Word<'_>, words: &[Word<'_>]) -> Option<Diagnostic> {
    const REACH: usize = 64;
    let rest = word.content.strip_suffix('}')?;
    let near = &words[word.index.saturating_sub(REACH)..word.index];
    let is_reference = || {
        let open = |text: &str| text.matches('{').count().cmp(&text.matches('}').count());
        rest.starts_with("${")
            && rest.ends_with('}')
            && word.literal.is_none()
            && open(rest).is_eq()
            && !near.iter().any(|it| open(it.content).is_gt())
    };
    let message = match word.role {
        Role::Truth | Role::Name if !word.is_quoted && is_identifier(rest) => {
            "the `}` is part of the name, which nobody sets"
        }
        // Elsewhere the word may be a text, and either a name or a reference may have been meant.
        _ if word.role != Role::Regex
            && !word.is_quoted
            && is_identifier(rest)
            && analysis.surroundings.sets(rest) =>
        {
            let message = format!("the `}}` makes a plain text of the variable `{rest}`");
            let finding = Diagnostic::new(&RULE, word.span, message);
            return Some(finding.help(format!("write `${{{rest}}}`")));
        }
        _ if word.role != Role::Regex && is_reference() => "the last `}` is added to the value",
        _ => return None,
    };
    let end = word.span.end - usize::from(word.is_quoted);
    Some(
        Diagnostic::new(&RULE, word.span, message)
            .help(format!("write `{rest}`"))
            .fix(Fix::repair([Edit::delete(Span::new(end - 1, end))])),
    )
}

/// `{X` or `{${X}_Y`, which is left from a reference.
fn opening_brace(word: &Word<'_>) -> Option<Diagnostic> {
    let name = word.content.strip_prefix('{').filter(|_| !word.is_quoted)?;
    let is_name = name.matches("${").count() == name.matches('}').count()
        && is_identifier(&name.replace("${", "").replace('}', ""));
    (is_name && matches!(word.role, Role::Truth | Role::Name)).then(|| {
        Diagnostic::new(&RULE, word.span, "the `{` is part of the name, which nobody sets")
            .help(format!("write `{name}`"))
            .fix(Fix::repair([Edit::replace(word.span, name)]))
    })
}

/// `A_{x}_B`, for a variable `x` of the file.
fn inner_braces(analysis: &Analysis<'_>, word: &Word<'_>) -> Option<Diagnostic> {
    let is_in_a_name = |text: &str| text.bytes().all(|it| is_name_byte(it) || b"${}".contains(&it));
    let text = Some(word.content).filter(|text| word.role != Role::Regex && is_in_a_name(text))?;
    // Only the innermost braces are read, so deep nesting stays linear.
    let name = text.split_inclusive('}').find_map(|piece| {
        let (before, name) = piece.strip_suffix('}')?.rsplit_once('{')?;
        let is_plain = !["$", "ENV", "CACHE"].iter().any(|it| before.ends_with(it));
        (is_plain
            && text.len() > name.len() + 2
            && analysis.accesses().writes(name).is_some_and(|it| !it.is_empty()))
        .then_some(name)
    })?;
    Some(
        Diagnostic::new(&RULE, word.span, format!("CMake does not expand `{{{name}}}`"))
            .help(format!("write `${{{name}}}`")),
    )
}

/// `{$X}` and `$X}`, which no tool expands.
fn broken_reference(word: &Word<'_>) -> Option<Diagnostic> {
    let text = word.content;
    let (start, end) = (text.find('$').filter(|_| word.role != Role::Regex)?, text.find('}')?);
    let name = text.get(start + 1..end).filter(|name| is_identifier(name))?;
    let start = start - usize::from(text[..start].ends_with('{'));
    let mend = format!("${{{name}}}");
    let span = Span::new(word.span.start + start, word.span.start + end + 1);
    let quote = usize::from(word.is_quoted);
    let is_plain = word.span.end - word.span.start == text.len() + 2 * quote;
    is_plain.then(|| {
        Diagnostic::new(&RULE, word.span, format!("CMake does not expand `{}`", &text[start..=end]))
            .help(format!("write `{mend}`"))
            .fix((word.role != Role::Truth).then(|| {
                Fix::repair([Edit::replace(Span::new(span.start + quote, span.end + quote), mend)])
            }))
    })
}

fn foreign_reference(
    analysis: &Analysis<'_>,
    test: &Test<'_>,
    word: &Word<'_>,
) -> Option<Diagnostic> {
    let (name, rest) = leading_reference(word.content)?;
    let is_known = is_cmakes_own(name) || analysis.surroundings.sets(name);
    let is_misused = match (word.role, test.comparison(word)) {
        (Role::Truth, _) => rest.is_empty(),
        (Role::Subject(operator), _) => operator.class == Class::PathTest || is_known,
        // A value may well be `$ORIGIN` or `$(Configuration)`, which a build tool expands later.
        (_, Some((operator, other))) if rest.is_empty() && operator.class != Class::InList => {
            let is_text = other.literal.is_some_and(|text| {
                other.is_quoted || other.role == Role::Regex || !is_identifier(text)
            });
            is_text || (is_known && !word.content.starts_with("$("))
        }
        _ => false,
    };
    let written = &word.content[..word.content.len() - rest.len()];
    let source = if !is_known && matches!(name, "HOME" | "USER" | "PATH") { "ENV" } else { "" };
    let mend = match word.role {
        Role::Truth if source.is_empty() => name.to_owned(),
        Role::Truth => format!("DEFINED ENV{{{name}}}"),
        _ => format!("\"${source}{{{name}}}{rest}\""),
    };
    // A name that nothing sets may be meant for the environment's.
    let has_one_reading = (is_known || !source.is_empty() || written.starts_with('{'))
        && (word.role != Role::Truth || test.can_name(name));
    is_misused.then(|| {
        Diagnostic::new(&RULE, word.span, format!("CMake does not expand `{written}`"))
            .note(format!("only `${{{name}}}` and `$ENV{{{name}}}` are references"))
            .help(format!("write `{mend}`"))
            .fix(has_one_reading.then(|| Fix::repair([Edit::replace(word.span, mend)])))
    })
}

/// The name in a leading `$X`, `$(X)` or `{X}`, and the text after it.
fn leading_reference(text: &str) -> Option<(&str, &str)> {
    let (name, rest) = if let Some(inner) = text.strip_prefix("$(") {
        inner.split_once(')')?
    } else if let Some(inner) = text.strip_prefix('{') {
        inner.split_once('}')?
    } else {
        let inner = text.strip_prefix('$')?;
        inner.split_at(inner.find('/').unwrap_or(inner.len()))
    };
    is_identifier(name).then_some((name, rest))
}

fn foreign_quotes(test: &Test<'_>, word: &Word<'_>) -> Option<Diagnostic> {
    let inner = within_foreign_quotes(word.content).filter(|_| !word.is_quoted)?;
    // A pattern such as `'.*'` looks for text in quotes.
    if word.role == Role::Regex && inner.starts_with(['.', '[', '(']) && !inner.contains('|') {
        return None;
    }
    let other = match word.role {
        Role::Regex => test.words.get(word.index.checked_sub(2)?),
        _ => test.comparison(word).map(|(_, other)| other),
    };
    // The same quotes on both sides cancel out.
    other.is_none_or(|other| within_foreign_quotes(other.content).is_none()).then(|| {
        Diagnostic::new(&RULE, word.span, "these quotes are part of the text")
            .note("only `\"` quotes an argument in CMake")
            .help(format!("write `\"{inner}\"`"))
            .fix(Fix::repair([Edit::replace(word.span, format!("\"{inner}\""))]))
    })
}

fn within_foreign_quotes(text: &str) -> Option<&str> {
    text.strip_prefix(['\'', '‘', '“'])?
        .strip_suffix(['\'', '’', '”'])
        .filter(|inner| !inner.contains('"'))
}

fn home_folder(word: &Word<'_>) -> Option<Diagnostic> {
    let rest = word.content.strip_prefix("~/")?;
    let mend = format!("\"$ENV{{HOME}}/{rest}\"");
    matches!(word.role, Role::Subject(operator) if operator.word != "IS_ABSOLUTE").then(|| {
        Diagnostic::new(&RULE, word.span, "a condition does not expand `~`")
            .help(format!("write `{mend}`"))
            .fix(Fix::repair([Edit::replace(word.span, mend)]))
    })
}

fn wildcard(word: &Word<'_>) -> Option<Diagnostic> {
    let is_path =
        matches!(word.role, Role::Subject(it) if matches!(it.word, "EXISTS" | "IS_DIRECTORY"));
    (is_path && word.content.contains('*')).then(|| {
        Diagnostic::new(&RULE, word.span, "a condition does not expand `*`")
            .help("use `file(GLOB)`, and test its result")
    })
}

/// Commas between the items of a `foreach`.
fn commas(words: &[Word<'_>]) -> Option<Diagnostic> {
    let is_separator = |pair: &&[Word<'_>]| {
        let Some(item) = pair[1]
            .content
            .strip_suffix(',')
            .filter(|_| !pair[1].is_quoted && pair[1].index + 1 < words.len())
        else {
            return false;
        };
        // An option such as `-Wl,` ends in a comma of its own.
        match item {
            "" => pair[0].span.end == pair[1].span.start,
            _ => {
                !item.starts_with('-')
                    && item.ends_with(|last: char| last.is_ascii_alphanumeric() || last == '}')
            }
        }
    };
    let items: Vec<_> = words.windows(2).filter(is_separator).map(|pair| pair[1].span).collect();
    let edits = items.iter().map(|item| Edit::delete(Span::new(item.end - 1, item.end)));
    Some(
        Diagnostic::new(&RULE, *items.first()?, "a comma does not separate items in CMake")
            .note("it becomes part of the item before it, or an item of its own")
            .help("remove the comma")
            .fix(Fix::repair(edits)),
    )
}
