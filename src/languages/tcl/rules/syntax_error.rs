//! A script that Tcl cannot split into commands and words.

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use super::File;
use crate::frontend::diagnostic::{Diagnostic, Edit, Fix, merged};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::syntax::{
    Command, ErrorKind, Form, Role, SyntaxError, Word, brace_balance,
};
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "tcl/syntax-error",
    severity: Severity::Error,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/syntax-error.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    // After a brace that is never closed, or that `else{` hides, what closes what is a guess.
    let errors = &file.tree.errors;
    let unclosed = errors.iter().filter(|error| error.kind == ErrorKind::UnclosedBrace);
    let hidden = file.parts.controls.iter().flat_map(|command| {
        let is_misshapen = matches!(command.form, Form::Misshapen);
        let words = command.words.iter().filter(|word| word.text.ends_with('{'));
        words.filter(move |word| is_misshapen || word.glued_keyword().is_some())
    });
    let doubt = unclosed.map(|error| error.span.start).chain(hidden.map(|word| word.start)).min();
    let culprit = OnceCell::new();
    let code = OnceCell::new();
    let mut expansions = Vec::new();
    for error in errors {
        if let Some(finding) = old_expansion(file, error) {
            expansions.push(((), finding));
            continue;
        }
        if error.kind == ErrorKind::StrayBrace
            && doubt.is_some_and(|start| start < error.span.start)
        {
            continue;
        }
        if matches!(error.kind, ErrorKind::StrayBrace | ErrorKind::UnclosedBrace) {
            // Only the first such error is traced back, since the others may follow from it.
            let (first, cause) = culprit.get_or_init(|| (error.span, cause_of(file, error)));
            if let Some((span, message)) = cause.filter(|_| *first == error.span) {
                let finding = Diagnostic::new(&RULE, span, message).replaces(&RULE, error.span);
                findings.push(finding.label(error.span, format!("and so {}", error.kind.cause())));
                continue;
            }
        }
        let finding = Diagnostic::new(&RULE, error.span, error.kind.cause());
        findings.push(match error.kind {
            ErrorKind::TextAfterBrace => {
                let is_word = code.get_or_init(|| code_starts(file)).contains(&error.span.start);
                finding
                    .note("Tcl stops with \"extra characters after close-brace\"")
                    .help("separate the two words with a blank")
                    .fix(is_word.then(|| Fix::repair([Edit::insert(error.span.start, " ")])))
            }
            ErrorKind::TextAfterQuote => finding
                .note("Tcl stops with \"extra characters after close-quote\"")
                .help(match ends_a_call_among_arms(file, error) {
                    true => "a command is not substituted in the arms of `switch`; use `if`",
                    false => "write `\\\"` for a quote inside a string",
                }),
            ErrorKind::UnclosedBrace => {
                finding.note("inside braces, Tcl also counts the braces in comments and strings")
            }
            ErrorKind::StrayBrace => finding.note("Tcl looks for a command called `}`"),
            ErrorKind::PatternWithoutBody => {
                finding.note("Tcl stops with \"extra switch pattern with no body\"")
            }
            _ => finding,
        });
    }
    findings.extend(merged(expansions, |_| "here too".into()));
}

/// Whether the error is the `]` of a pattern such as `[translate "Yes"]`.
fn ends_a_call_among_arms(file: &File<'_>, error: &SyntaxError) -> bool {
    let at = error.span.start;
    let has_it = |command: &&Command<'_>| match &command.form {
        Form::Switch(switch) => switch.arms(command).iter().any(|it| it.span().end == at),
        _ => false,
    };
    file.text[at..].starts_with(']')
        && file.parts.controls.iter().filter(|it| it.span().contains(at)).any(has_it)
}

/// `{expand}$list`, as the previews of Tcl 8.5 spelt it.
fn old_expansion(file: &File<'_>, error: &SyntaxError) -> Option<Diagnostic> {
    let start = file.text[..error.span.start].strip_suffix("{expand}")?.len();
    (error.kind == ErrorKind::TextAfterBrace).then(|| {
        Diagnostic::new(&RULE, error.span, "`{expand}` is spelt `{*}` since Tcl 8.5")
            .note("Tcl stops with \"extra characters after close-brace\"")
            .fix(Fix::repair([Edit::replace(Span::new(start, error.span.start), "{*}")]))
    })
}

/// Where the words start that make sense as words of their own.
fn code_starts(file: &File<'_>) -> FxHashSet<usize> {
    let is_code = |word: &&Word<'_>| {
        !matches!(word.role, Role::Data)
            || matches!(word.text, "else" | "elseif" | "then" | "on" | "trap" | "finally")
    };
    file.parts
        .commands()
        .flat_map(|command| command.words)
        .filter(is_code)
        .map(|word| word.start)
        .collect()
}

/// The line that explains why braces do not pair up, often far from where Tcl notices it.
fn cause_of(file: &File<'_>, error: &SyntaxError) -> Option<(Span, &'static str)> {
    let is_stray = error.kind == ErrorKind::StrayBrace;
    let (start, end) =
        if is_stray { (0, error.span.start) } else { (error.span.start, file.text.len()) };
    let mut offset = start;
    let mut causes = file.text[start..end].split_inclusive('\n').filter_map(|line| {
        offset += line.len();
        let code = line.trim_ascii();
        let first = offset - line.trim_ascii_start().len();
        Some((Span::new(first, first + code.len()), slip(code, is_stray)?))
    });
    if is_stray { causes.last() } else { causes.next() }
}

fn slip(line: &str, is_stray: bool) -> Option<&'static str> {
    let header = line.strip_prefix('}').unwrap_or(line).trim_ascii_start();
    let (keyword, rest) = header.split_once([' ', '\t'])?;
    if !matches!(keyword, "if" | "elseif" | "while") {
        return None;
    }
    let count = |character| rest.matches(character).count();
    let condition = rest.strip_suffix('{').unwrap_or(rest).trim_ascii_end();
    // A condition may go on in the next line, with a script or a list that opens here.
    let is_complete = rest.ends_with('{')
        && count('[') <= count(']')
        && !condition.ends_with(" in")
        && !condition.ends_with(" ni");
    match brace_balance(condition) {
        ..0 if is_stray => Some("a `}` on this line has no `{`"),
        0 if is_stray
            && !rest.ends_with(['{', '\\'])
            && count('{') == 1
            && rest.starts_with('{')
            && rest.ends_with('}') =>
        {
            Some("the `{` of the body is missing on this line")
        }
        1 if !is_stray && is_complete => Some("the condition on this line lacks its `}`"),
        _ => None,
    }
}
