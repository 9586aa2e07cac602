//! `ENV{X}` or `CACHE{X}` anywhere but after `DEFINED`.

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::{Analysis, Role, Test, Word, suggests_a_switch};
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "cmake/env-always-false",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/env-always-false.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for test in &analysis.tests {
        for word in test.words.iter().filter(|word| word.role != Role::Regex) {
            let Some((kind, name, span)) = special_name(test, word) else { continue };
            let spelling = format!("{kind}{{{name}}}");
            let is_compared_as_text = word.is_quoted
                && test
                    .comparison(word)
                    .is_some_and(|(_, other)| !(other.is_quoted && other.literal.is_some()));
            if is_compared_as_text || (word.role == Role::Name && word.content == spelling) {
                continue;
            }
            let follows_defined =
                word.index > 0 && test.words[word.index - 1].bare() == Some("DEFINED");
            let is_alone = word.role == Role::Truth
                || (span != word.span
                    && test
                        .keywords
                        .get(word.index + 4)
                        .copied()
                        .flatten()
                        .is_none_or(|next| !next.class.is_binary()));
            let (consequence, mend) = match word.role {
                _ if follows_defined => ("is never defined", Some(spelling.clone())),
                // A switch that is off is defined too.
                _ if is_alone && (kind == "CACHE" || suggests_a_switch(name)) => {
                    ("is always false", None)
                }
                _ if is_alone => ("is always false", Some(format!("DEFINED {spelling}"))),
                Role::ListName => ("names no list", None),
                _ => ("is taken as plain text", Some(format!("\"${spelling}\""))),
            };
            let place = if kind == "ENV" { "the environment" } else { "the cache" };
            findings.push(
                Diagnostic::new(
                    &RULE,
                    span,
                    format!("`{}` {consequence}: it does not read {place}", analysis.text(span)),
                )
                .note(format!(
                    "`{spelling}` is special only after `DEFINED`; anywhere else it names an \
                     ordinary variable that nobody sets"
                ))
                .help(format!("test `DEFINED {spelling}`, or compare the value `\"${spelling}\"`"))
                .fix(mend.map(|text| Fix::repair([Edit::replace(span, text)]))),
            );
        }
    }
}

/// Recognises `ENV{X}` and its misspellings, such as `ENV<X>`, `env{X}` and `$ENV(X)`.
fn special_name<'a>(test: &Test<'a>, word: &Word<'a>) -> Option<(&'static str, &'a str, Span)> {
    let text = word.content.strip_prefix('$').unwrap_or(word.content);
    let kind = ["ENV", "CACHE"].into_iter().find(|kind| {
        text.get(..kind.len()).is_some_and(|start| start.eq_ignore_ascii_case(kind))
    })?;
    let rest = &text[kind.len()..];
    if let (true, Some([open, name, close])) =
        (rest.is_empty() && !word.is_quoted, test.words.get(word.index + 1..word.index + 4))
    {
        return (open.content == "(" && close.content == ")" && open.span.start == word.span.end)
            .then(|| (kind, name.content, word.span.to(close.span)));
    }
    let brackets = [('{', '}'), ('<', '>'), ('[', ']'), ('(', ')')]
        .into_iter()
        .skip(usize::from(text.len() < word.content.len()));
    let name = brackets
        .filter_map(|(open, close)| rest.strip_prefix(open)?.strip_suffix(close))
        .find(|name| !name.is_empty() && !name.contains(['(', ')', ' ', '"']))?;
    Some((kind, name, word.span))
}
