//! The names and the numbers of parameters of a text's procedures, found without parsing it.

use std::ops::RangeInclusive;

use super::lines_from;
use crate::languages::tcl::syntax::{closing_brace, escape, list, place_of, qualifier, tail};

/// The most bytes beside a name that are read.
const LONGEST: usize = 1024;

pub(in crate::languages::tcl) struct Signature {
    /// The namespace that its name is written with.
    pub qualifier: Box<str>,
    /// Whether the definition starts its line, and so is hardly inside a namespace or a class.
    pub is_at_margin: bool,
    /// How many arguments it takes, if `proc` itself defines it.
    pub counts: Option<RangeInclusive<usize>>,
}

/// Each command that `proc`, or a command such as `ad_proc`, defines, by its name without namespace.
pub(super) fn signatures(text: &str) -> impl Iterator<Item = (&str, Signature)> {
    lines_from(text, "proc ").filter_map(|rest| {
        let start = place_of(rest, text).start;
        let before = text[..start - "proc ".len()].trim_end_matches(':');
        let written = rest.split_ascii_whitespace().find(|word| !word.starts_with('-'))?;
        let name = written.trim_matches(['"', '{', '}']);
        let indented = before.trim_end_matches([' ', '\t']);
        let is_plain = indented.is_empty() || indented.ends_with(['\n', '\r', ';', '{']);
        let parameters = text[place_of(written, text).end..].trim_start_matches([' ', '\t']);
        let signature = Signature {
            qualifier: qualifier(name).into(),
            is_at_margin: before.is_empty() || before.ends_with('\n'),
            counts: counts(parameters).filter(|_| is_plain),
        };
        let near = &before[before.floor_char_boundary(before.len().saturating_sub(LONGEST))..];
        let is_remark = near.rsplit('\n').next().is_some_and(|it| it.trim_start().starts_with('#'));
        (!is_remark).then(|| (tail(name), signature))
    })
}

/// How many arguments the list of parameters that starts a text allows.
fn counts(text: &str) -> Option<RangeInclusive<usize>> {
    let inner = text.strip_prefix('{')?;
    let inner = &inner[..inner.floor_char_boundary(LONGEST)];
    let list = escape::unbrace(&inner[..closing_brace(inner.as_bytes())?])?;
    let parameters = list::split(&list)?;
    let is_required = |it: &str| it != "args" && !it.trim_ascii().contains(char::is_whitespace);
    // In Jim, `args` and the optional ones may stand anywhere.
    let fewest = parameters.iter().filter(|it| is_required(it)).count();
    let is_open = parameters.iter().any(|it| it.split_ascii_whitespace().next() == Some("args"));
    Some(fewest..=if is_open { usize::MAX } else { parameters.len() })
}
