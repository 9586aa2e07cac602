//! Formatting, and the smallest edits that turn one text into another.

use gen_lsp_types::TextEdit;
use similar::{Algorithm, DiffTag};

use super::context::{Context, Trouble};
use crate::engine::format::format;
use crate::frontend::diagnostic::Edit;
use crate::frontend::{Change, Refusal};
use crate::text::source::Span;
use crate::workspace::run::Job;

/// The formatter's edits to the lines of a range. The editor's own indentation options do not count.
pub(super) fn layout(context: &Context<'_>, range: Span) -> Result<Vec<TextEdit>, Trouble> {
    let job @ &Job { language, script, .. } = context.job;
    let style = job.style().ok_or(Trouble::Skipped(job.why_unformatted()))?;
    let Some(formatted) = format(language, script, style).map_err(|it| context.refused(it))? else {
        return Ok(Vec::new());
    };
    let (source, text) = (script.source, &script.source.text);
    let mut edits = between(text, &formatted.text);
    let all = edits.len();
    // A selection of whole lines ends at the start of the next one.
    let last = if range.end == text.len() {
        range.end
    } else {
        range.end.saturating_sub(1).max(range.start)
    };
    let lines = source.line(range.start)..=source.line(last);
    edits.retain(|edit| lines.contains(&source.line(edit.span.start)));
    if edits.len() < all
        && !language.frontend().preserves(script, &applied(text, &edits), Change::Layout)
    {
        return Err(
            context.refused(Refusal::of_file("these lines cannot be formatted without the others"))
        );
    }
    Ok(for_editor(context, &edits))
}

pub(super) fn for_editor(context: &Context<'_>, edits: &[Edit]) -> Vec<TextEdit> {
    let convert = |edit: &Edit| TextEdit {
        range: context.positions.range(edit.span),
        new_text: context.job.script.source.with_line_endings(&edit.text),
    };
    edits.iter().map(convert).collect()
}

/// The text after edits that are in order and do not overlap.
pub(super) fn applied(text: &str, edits: &[Edit]) -> String {
    let (mut result, mut copied) = (String::with_capacity(text.len()), 0);
    for edit in edits {
        result += Span::new(copied, edit.span.start).of(text);
        result += &edit.text;
        copied = edit.span.end;
    }
    result + Span::new(copied, text.len()).of(text)
}

/// Lines are paired whatever their blanks and case, so that an edit stays in its own line.
pub(super) fn between(before: &str, after: &str) -> Vec<Edit> {
    let [(old_starts, old_keys), (new_starts, new_keys)] = [before, after].map(lines);
    let mut edits = Vec::new();
    for operation in similar::capture_diff_slices(Algorithm::Myers, &old_keys, &new_keys) {
        let (tag, old, new) = operation.as_tag_tuple();
        let mut compare = |old: (usize, usize), new: (usize, usize)| {
            let span = Span::new(old_starts[old.0], old_starts[old.1]);
            edits.extend(narrowed(span, before, &after[new_starts[new.0]..new_starts[new.1]]));
        };
        if tag == DiffTag::Equal || old.len() == new.len() {
            old.zip(new).for_each(|(old, new)| compare((old, old + 1), (new, new + 1)));
        } else {
            compare((old.start, old.end), (new.start, new.end));
        }
    }
    edits
}

/// Where each line starts, and the text ends; and each line without its layout.
fn lines(text: &str) -> (Vec<usize>, Vec<Vec<u8>>) {
    let (mut starts, mut keys, mut end) = (vec![0], Vec::new(), 0);
    for line in text.split_inclusive('\n') {
        end += line.len();
        starts.push(end);
        let code = line.bytes().filter(|byte| !byte.is_ascii_whitespace());
        keys.push(code.map(|byte| byte.to_ascii_lowercase()).collect());
    }
    (starts, keys)
}

/// A replacement without the start and the end that it keeps.
fn narrowed(span: Span, text: &str, new: &str) -> Option<Edit> {
    let old = span.of(text);
    let kept = |pairs: &mut dyn Iterator<Item = (char, char)>| -> usize {
        pairs.take_while(|(old, new)| old == new).map(|(same, _)| same.len_utf8()).sum()
    };
    let end = kept(&mut old.chars().rev().zip(new.chars().rev()));
    let (old, new) = (&old[..old.len() - end], &new[..new.len() - end]);
    let start = kept(&mut old.chars().zip(new.chars()));
    (old != new)
        .then(|| Edit::replace(Span::new(span.start + start, span.end - end), &new[start..]))
}
