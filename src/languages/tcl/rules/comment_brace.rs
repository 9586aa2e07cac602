//! A brace in a comment that moves the end of the body around it.

use super::File;
use crate::frontend::diagnostic::{Diagnostic, merged};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::tcl::syntax::{Block, ErrorKind, Quoting, Word, brace_balance};
use crate::text::source::Span;

pub(super) static RULE: Rule = Rule {
    name: "tcl/comment-brace",
    severity: Severity::Error,
    on_by_default: true,
    page: include_str!("../../../../rules/tcl/comment-brace.md"),
};

const ENDS_BODY: &str = "the `}` in this comment ends the body";

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    let errors = &file.tree.errors;
    let last_stray = errors
        .iter()
        .rfind(|error| error.kind == ErrorKind::StrayBrace)
        .map(|error| error.span.start);
    let before = findings.len();
    for &(block, holder) in &file.parts.blocks {
        let Some(holder) = holder.filter(|holder| holder.quoting == Quoting::Braced) else {
            continue;
        };
        findings.extend(closing(file, block, holder, last_stray));
        if last_stray.is_some()
            && block.commands.iter().any(|command| command.words[0].text.starts_with('}'))
        {
            findings.extend(last_unclosed(file, own_comments(file, block)).map(opening));
        }
    }
    // The comments of one `if` were put there together.
    let works = |found: &mut Diagnostic| found.severity < RULE.severity;
    let mut working: Vec<_> = findings.extract_if(before.., works).collect();
    working.retain(|found| found.severity > Severity::Note || super::wants_harmless(file));
    let cause = |found: &Diagnostic| {
        let chain = file.parts.controls.iter().rfind(|it| it.span().contains(found.span.end - 1));
        chain.filter(|_| found.severity > Severity::Note).map(|it| it.span())
    };
    findings.extend(merged(working.into_iter().map(|it| (cause(&it), it)), |_| {
        "so does this one".into()
    }));
    // The unclosed word may be one that is not read as a script, such as the arms of a `switch`.
    let unclosed = errors.iter().find(|error| error.kind == ErrorKind::UnclosedBrace);
    if let Some(error) = unclosed.filter(|_| findings.len() == before) {
        findings.extend(last_unclosed(file, comment_lines(file.text, error.span.end)).map(opening));
    }
    if findings.len() == before {
        findings.extend(errors.first().and_then(|error| surplus_above(file, error.span.start)));
    }
}

/// A comment between the start of a top-level command and its error, which closes more than the
/// comments before it have opened. The parser may never get as far in as that comment.
fn surplus_above(file: &File<'_>, error: usize) -> Option<Diagnostic> {
    let start = file.top_command_around(error)?.start;
    let mut open = 0;
    let comment = comment_lines(&file.text[..error], start).find(|comment| {
        open += brace_balance(comment.of(file.text));
        open < 0
    })?;
    Some(finding(comment, ENDS_BODY))
}

fn opening(comment: Span) -> Diagnostic {
    finding(comment, "the `{` in this comment keeps the body open")
}

/// A comment that runs into the closing brace of a body of several lines.
fn closing(
    file: &File<'_>,
    block: &Block<'_>,
    holder: &Word<'_>,
    last_stray: Option<usize>,
) -> Option<Diagnostic> {
    let end = block.span.end;
    if holder.is_broken
        || !block
            .span
            .of(file.text)
            .bytes()
            .rev()
            .take_while(|&byte| byte != b'\n')
            .any(|byte| byte == b'#')
    {
        return None;
    }
    let comments = &file.tree.comments;
    let comment = comments[..comments.partition_point(|comment| comment.start < end)]
        .last()
        .filter(|comment| comment.end == end)?;
    let above = Span::new(block.span.start, comment.start).of(file.text);
    let goes_on = above.trim_end_matches([' ', '\t']).ends_with('\n')
        && !matches!(
            file.text[end + 1..].trim_start_matches([' ', '\t', '\r']).as_bytes(),
            [] | [b'\n', ..]
        );
    let is_slip = goes_on || above.contains('\n') && last_stray > Some(end);
    // These commands join their words, so the comment is whole again.
    let is_joined = || {
        let before = file.text[..holder.start].rsplit('\n').next().unwrap_or_default();
        let first = before.split_ascii_whitespace().next();
        file.tree.errors.is_empty() && matches!(first, Some("namespace" | "eval" | "uplevel"))
    };
    // A bare `#` at the end of a callback swallows the arguments that are appended to it.
    let hides_arguments = || {
        file.tree.errors.is_empty()
            && comment.of(file.text).trim_ascii_end() == "#"
            && file.text[end + 1..].trim_start_matches([' ', '\t']).starts_with(']')
    };
    (is_slip && !is_joined() && !hides_arguments()).then(|| {
        let severity = match file.tree.errors.is_empty() {
            true if opens_idle_branch(file, end) => Severity::Note,
            true => Severity::Warning,
            false => RULE.severity,
        };
        finding(Span::new(comment.start, end + 1), ENDS_BODY).severity(severity)
    })
}

/// Whether the comment only adds a last branch that has no commands.
fn opens_idle_branch(file: &File<'_>, brace: usize) -> bool {
    let mut chains = file.parts.controls.iter().rev().filter(|it| it.span().contains(brace));
    chains.next().is_some_and(|command| {
        let mut later = command.words.iter().filter(|it| it.start > brace).filter_map(Word::body);
        later.clone().next().is_some() && later.all(|body| body.block.commands.is_empty())
    })
}

fn finding(span: Span, message: &str) -> Diagnostic {
    Diagnostic::new(&RULE, span, message)
        .note("Tcl matches the braces of a body before it looks for comments in it")
        .help("put a backslash before the brace, or remove it")
}

/// The comments between a block's commands.
fn own_comments<'f>(file: &'f File<'_>, block: &'f Block<'_>) -> impl Iterator<Item = Span> {
    let comments = &file.tree.comments;
    let inside =
        comments[comments.partition_point(|comment| comment.start < block.span.start)..].iter();
    inside.take_while(|comment| comment.start < block.span.end).copied().filter(|comment| {
        let before = &block.commands
            [..block.commands.partition_point(|command| command.words[0].start < comment.start)];
        before.last().is_none_or(|command| command.span().end <= comment.start)
    })
}

/// Leaves out the comments that, by the layout, stand between two commands of the top level.
fn comment_lines(text: &str, mut start: usize) -> impl Iterator<Item = Span> {
    let mut is_at_top = false;
    text[start..].split_inclusive('\n').filter_map(move |line| {
        let code = line.trim_ascii_start();
        start += line.len();
        if !code.is_empty() && !code.starts_with('#') {
            is_at_top = line.trim_ascii_end() == "}";
        }
        (code.starts_with('#') && !(is_at_top && line.starts_with('#'))).then(|| {
            Span::new(start - code.len(), start - code.len() + code.trim_ascii_end().len())
        })
    })
}

/// The last comment with a `{` that no later comment closes.
fn last_unclosed(file: &File<'_>, comments: impl Iterator<Item = Span>) -> Option<Span> {
    let mut open = Vec::new();
    for comment in comments {
        let balance = brace_balance(comment.of(file.text));
        open.resize(open.len().saturating_add_signed(balance), comment);
    }
    open.pop()
}
