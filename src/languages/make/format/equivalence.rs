//! The check before any write: the new text is read as the old one was.

use super::joins_lines;
use crate::frontend::Change;
use crate::languages::make::syntax::{Directive, Kind, Line, Makefile, Reading, is_blank, trim};
use crate::text::source::Span;

type Parsed<'a> = (&'a str, &'a Makefile);

pub(in crate::languages::make) fn preserves(
    before: Parsed<'_>,
    after: Parsed<'_>,
    change: Change,
) -> bool {
    let errors =
        |makefile: &Makefile| makefile.faults.iter().filter(|fault| fault.is_certain).count();
    if change == Change::Repairs {
        // Mending a misread directive can bring to light an imbalance that it had hidden.
        return errors(after.1) <= errors(before.1) || before.1.doubt.is_some();
    }
    let mut lines = before.1.lines.iter().zip(&after.1.lines);
    errors(after.1) <= errors(before.1)
        && before.1.lines.len() == after.1.lines.len()
        && lines.all(|(old, new)| is_same_line((before.0, old), (after.0, new)))
        && (change != Change::Layout || comments(before).eq(comments(after)))
}

fn comments<'a>((text, makefile): Parsed<'a>) -> impl Iterator<Item = &'a str> {
    makefile.comments.iter().map(move |comment| trim(comment.of(text)))
}

/// The physical lines, without the indentation that make drops when it joins them.
fn unindented(code: &str) -> Vec<&str> {
    let mut lines = code.split('\n');
    lines.next().into_iter().chain(lines.map(|line| line.trim_start_matches(is_blank))).collect()
}

fn is_same_line((old_text, old): (&str, &Line), (new_text, new): (&str, &Line)) -> bool {
    let may_take_prefix =
        old.skipped_context.is_closed() && matches!(old.kind, Kind::Blank | Kind::Assignment(_));
    let keeps_prefix = old.is_prefixed == new.is_prefixed
        || old.context.is_closed() && (old.is_prefixed || may_take_prefix);
    if (old.depth, old.context) != (new.depth, new.context) || !keeps_prefix {
        return false;
    }
    let code = |line: &Line, text| line.span.of(text).trim_start_matches(is_blank);
    let joins = joins_lines(old, old.span.of(old_text));
    match (&old.kind, &new.kind) {
        (Kind::Directive(first), Kind::Directive(second)) => {
            let test = |directive: &Directive, text| {
                directive
                    .test
                    .as_ref()
                    .map(|test| (test.keyword.of(text), unindented(test.span.of(text))))
            };
            let works = |reading| reading <= Reading::DirectiveWithItsKin;
            (first.role, first.next, first.is_plain_else())
                == (second.role, second.next, second.is_plain_else())
                && test(first, old_text) == test(second, new_text)
                && (first.reading == second.reading
                    || (works(first.reading) && works(second.reading)))
        }
        (Kind::Assignment(first), Kind::Assignment(second)) if first.is_define => {
            let head = |line: &Line, body: Span, text| {
                Span::new(line.indentation(text).end, body.end).of(text)
            };
            first.value.text == second.value.text
                && head(old, first.value.expression.span, old_text)
                    == head(new, second.value.expression.span, new_text)
        }
        (Kind::Recipe(_) | Kind::Junk, _) => old.span.of(old_text) == new.span.of(new_text),
        (first, second) => {
            std::mem::discriminant(first) == std::mem::discriminant(second)
                && (code(old, old_text) == code(new, new_text)
                    || joins && unindented(code(old, old_text)) == unindented(code(new, new_text)))
        }
    }
}
